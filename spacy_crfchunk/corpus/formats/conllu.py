"""CoNLL-U treebanks, as Universal Dependencies publishes them, and CoNLL-U Plus."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from spacy_crfchunk.corpus.arcs import move_arcs
from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.conllu_layers import (
    column_types,
    is_numbered,
    labels_in_misc,
    set_numbered,
)
from spacy_crfchunk.corpus.formats.rows import SAMPLE_LINES, Splitter, choose_splitter, split_spaces
from spacy_crfchunk.corpus.labels import Labelled, annotated, leave_unknown, note_blank_tokens
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.rules.dependencies import DependencyTree, Word, noun_chunks
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence
from spacy_crfchunk.errors import CorpusError

_FIELDS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_ID, _FORM, _LEMMA, _UPOS, _XPOS, _FEATS, _HEAD, _DEPREL, _DEPS, _MISC = range(10)
_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})")
_EMPTY_NODE = re.compile(r"\d+\.\d+")
_DECLARATION = re.compile(r"\s*#\s*global\.columns\s*=(.*)")
_TABBED_WORD = re.compile(r" *\d+ *\t")
_TREE = "the trees"  # the name of the layer that the noun chunk rule makes
_SAMPLE_SENTENCES = 1000

Row = tuple[int, list[str]]  # a line number, and the ten fields followed by any others


def declared_columns(lines: Sequence[str]) -> list[str] | None:
    """The names of the columns, if a comment among these lines gives them as CoNLL-U Plus does."""
    declarations = (match for line in lines[:10] if (match := _DECLARATION.match(line)))
    return next((match[1].upper().split() for match in declarations), None)


def conllu_splitter(lines: Sequence[str]) -> Splitter:
    """Splits at tabs, with no quoting, unless the file was plainly saved in another way."""
    return _split_fields if any(map(_TABBED_WORD.match, lines)) else choose_splitter(lines)[0]


def read_conllu(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each tree. Its chunks come from the tree, or from a column of labels."""
    return annotated(_labelled(lines, context), context)


def _split_fields(line: str) -> list[str]:
    if "\t" not in line.strip():
        return split_spaces(line)
    fields = line.strip(" \t").split("\t")
    return [field.strip(" ") for field in fields] if " " in line else fields


def _labelled(lines: Iterator[str], context: Context) -> Iterator[Labelled]:
    sample = list(islice(lines, SAMPLE_LINES))
    names = declared_columns(sample)
    if names and "FORM" not in names:
        raise CorpusError(f"{context.source} has no FORM among its global.columns; add the words")
    split = conllu_splitter(sample)
    if names and names[0] != "ID" and any("\t" in line for line in sample):
        split = _split_fields
    blocks = _blocks(chain(sample, lines), split, names or list(_FIELDS), context)
    first_blocks = list(islice(blocks, _SAMPLE_SENTENCES))
    others = [name for name in names or () if name not in _FIELDS]
    if names:
        context.guess(f"the columns {' '.join(names)}")
    rows = [fields for block in first_blocks for _, fields in block]
    layer = _choose_layer(rows, others, context)
    numbered = layer in others and is_numbered([_label(row, layer, others) for row in rows])
    for block in chain(first_blocks, blocks):
        sentence, sources = _sentence(block, context, from_tree=layer == _TREE)
        cells = [] if layer == _TREE else [_label(fields, layer, others) for fields in sources]
        if numbered:
            set_numbered(sentence, cells, context)
        yield sentence, None if numbered else ["O" if cell == "*" else cell for cell in cells]


def _label(fields: list[str], layer: str, others: list[str]) -> str:
    """A word's cell in one of the `others` columns, or under a key of MISC."""
    if layer in others:
        return fields[len(_FIELDS) + others.index(layer)]
    return labels_in_misc(fields[_MISC]).get(layer, "O")


def _choose_layer(rows: list[list[str]], others: list[str], context: Context) -> str:
    """Where the chunks come from: _TREE, one of the `others` columns, or a key of MISC."""
    options = context.options
    if not options.learns("chunks"):
        return _TREE
    keys = {key: None for fields in rows for key in labels_in_misc(fields[_MISC])}
    cells = {name: [_label(fields, name, others) for fields in rows] for name in (*others, *keys)}
    for name in cells:
        if name.upper() == (options.named_layer or "").upper():
            return name
    layers = {name: types for name, column in cells.items() if (types := column_types(column))}
    if not layers or any(fields[_HEAD] != "_" for fields in rows):
        layers[_TREE] = {NOUN_PHRASE}
    chosen = choose_layer(layers, options)
    if cells:
        context.guess(f"the chunks from {chosen}")
    for name, column in cells.items():
        if options.needs_chunks and name != chosen and not {*column} <= {"*", "_", "O"}:
            context.pass_over(f"{name} (see --spans-key)" if name in layers else f"column {name}")
    return chosen


def _blocks(
    lines: Iterator[str], split: Splitter, names: list[str], context: Context
) -> Iterator[list[Row]]:
    """Each sentence's rows, with their fields in CoNLL-U's order and _ for those left out."""
    order = [*_FIELDS, *(name for name in names if name not in _FIELDS)]
    rows: list[Row] = []
    started = False
    for number, line in enumerate(chain(lines, [""]), 1):
        fields = split(line)
        if not fields:
            if rows:
                yield rows
                rows = []
            continue
        # With no ID first, a word may start with #.
        if fields[0].startswith("#") and (names[0] == "ID" or "\t" not in line):
            if (declared := declared_columns([line])) and declared != names:
                raise context.error(number, "the columns change here; start another file")
            continue
        if not started and number <= 5 and names[0] == "ID" and not fields[0][:1].isdecimal():
            context.notice(f"skipped the title or header {excerpt(line)}")
            continue
        if len(fields) > len(names):  # a run of tabs may align the columns
            fields = list(filter(None, fields))
        if len(fields) != len(names):
            raise context.error(
                number,
                f"expected CoNLL-U's {len(names)} tab-separated columns but found {len(fields)} "
                f"in {excerpt(line)}; mend the row, writing _ for an empty field",
            )
        if names != order:
            named = {"ID": str(len(rows) + 1)} | dict(zip(names, fields, strict=True))
            fields = [named.get(name, "_") for name in order]
        if fields[_FORM] == '""""':
            context.notice('the word """" is read as it is; if a spreadsheet quoted it, write "')
        started = True
        rows.append((number, fields))


def _sentence(
    rows: list[Row], context: Context, *, from_tree: bool
) -> tuple[Sentence, list[list[str]]]:
    """The sentence, and for each token the fields of the word that annotates it."""
    words, multiwords = _words(rows, context)
    tree = _tree(words, context)
    sentence = Sentence([], line=rows[0][0])
    sentence.spaces = []
    sources: list[int] = []  # the word that annotates each token
    places: list[int] = []  # the token in which each word lies
    for form, word, space, end in _tokens(words, multiwords, tree):
        places += [len(sources)] * (end - len(places))
        sentence.words.append(form)
        sentence.spaces.append(space)
        sources.append(word)
    note_blank_tokens(sentence, context)
    sentence.spaces[-1] = False

    def column(field: int) -> list[str] | None:
        values = ["" if (value := words[i][1][field]) == "_" else value for i in sources]
        return values if any(values) else None

    sentence.tags, sentence.lemmas = column(_XPOS), column(_LEMMA)
    sentence.pos = (pos := column(_UPOS)) and [tag.upper() for tag in pos]
    sentence.morphs = column(_FEATS) or (pos and [""] * len(pos))  # words may have no features
    if tree is not None:
        move_arcs(_syntactic_words(words, tree), sentence, places)
    if tree is not None and from_tree and len(tree.top_down) < len(tree):
        if context.options.needs_chunks:
            leave_unknown(sentence, "heads that form a cycle", excerpt(sentence.text), context)
    elif tree is not None and from_tree:
        sentence.chunks, sentence.heads = [], []
        for (first, last, label), head in noun_chunks(tree, context.options):
            start, end = bisect_left(sources, first), bisect_left(sources, last)
            if start < end:
                sentence.chunks.append(Chunk(start, end, label))
                sentence.heads.append(min(bisect_left(sources, head), end - 1))
    return sentence, [words[i][1] for i in sources]


def _syntactic_words(words: list[Row], tree: DependencyTree) -> Sentence:
    """The file's words with their arcs, before multiword tokens are put together."""
    relations = ["" if fields[_DEPREL] == "_" else fields[_DEPREL] for _, fields in words]
    return Sentence(
        [word.form for word in tree],
        governors=[word.head for word in tree],
        relations=relations if any(relations) else None,
    )


def _words(rows: list[Row], context: Context) -> tuple[list[Row], dict[int, tuple[int, list[str]]]]:
    """The syntactic words, and each multiword token's end and fields by its first word."""
    words: list[Row] = []
    multiwords = {}
    covered = 0
    for number, fields in rows:
        expected = len(words) + 1
        if fields[_ID] == str(expected):
            words.append((number, fields))
        elif (match := _RANGE.fullmatch(fields[_ID])) and (
            covered < expected == int(match[1]) <= int(match[2])
        ):
            covered = int(match[2])
            multiwords[len(words)] = covered, fields
        elif not _EMPTY_NODE.fullmatch(fields[_ID]):
            raise context.error(
                number,
                f"expected word {expected} but found {excerpt(fields[_ID])}; number each "
                "sentence's words from 1, and put a blank line between sentences",
            )
    if len(words) < max(covered, 1):
        raise context.error(rows[-1][0], "the sentence ends before its words do; restore them")
    return words, multiwords


def _tree(words: list[Row], context: Context) -> DependencyTree | None:
    if all(fields[_HEAD] == "_" for _, fields in words):
        return None
    heads = {str(i + 1): i for i in range(-1, len(words))}
    for number, fields in words:
        if fields[_HEAD] not in heads:
            raise context.error(
                number,
                f"the head {excerpt(fields[_HEAD])} is not a word of this sentence; "
                f"write 0 to {len(words)}",
            )
    return DependencyTree(
        [
            Word(
                f[_FORM] or " ",  # a blank token is left out later
                f[_UPOS].upper(),
                heads[f[_HEAD]],
                f[_DEPREL].lower(),
                f[_XPOS],
                f[_FEATS],
                _has_space(f),
                f[_LEMMA],
            )
            for _, f in words
        ]
    )


def _tokens(
    words: list[Row], multiwords: dict[int, tuple[int, list[str]]], tree: DependencyTree | None
) -> Iterator[tuple[str, int, bool, int]]:
    """Each token's text, the word that annotates it, whether a space follows, and its words' end.

    A multiword token is split when its words spell it (do + n't). Otherwise (Spanish "del")
    no tokenizer could find its words, so it stays whole and stands for the one that heads it.
    """
    start = 0
    while start < len(words):
        end, fields = multiwords.get(start) or (start + 1, words[start][1])
        space = _has_space(fields)
        parts = [part[_FORM] for _, part in words[start:end]]
        if "".join(parts) == fields[_FORM]:
            for i, part in enumerate(parts, start):
                yield part, i, space and i == end - 1, i + 1
        else:
            tops = (i for i in range(start, end) if not (tree and start <= tree[i].head < end))
            yield fields[_FORM], next(tops, start), space, end
        start = end


def _has_space(fields: list[str]) -> bool:
    return "SpaceAfter=No" not in fields[_MISC].split("|")
