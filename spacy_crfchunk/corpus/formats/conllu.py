"""CoNLL-U treebanks, as Universal Dependencies publishes them."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, islice

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.rows import SAMPLE_LINES, choose_splitter, split_tabs
from spacy_crfchunk.corpus.rules.dependencies import DependencyTree, Word, noun_chunks
from spacy_crfchunk.corpus.sentence import Chunk, Sentence

_ID, _FORM, _LEMMA, _UPOS, _XPOS, _FEATS, _HEAD, _DEPREL, _DEPS, _MISC = range(10)
_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})")
_EMPTY_NODE = re.compile(r"\d+\.\d+")

Row = tuple[int, list[str]]  # a line number and ten fields


def read_conllu(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    sample = list(islice(lines, SAMPLE_LINES))
    split, width, _ = choose_splitter(sample)
    split = split if width == 10 else split_tabs
    rows: list[Row] = []
    started = False
    for number, line in enumerate(chain(sample, lines, [""]), 1):
        fields = split(line)
        if not fields:
            if rows:
                yield _sentence(rows, context)
                rows = []
        elif fields[_ID].startswith("#"):
            continue
        elif not started and not fields[_ID][:1].isdecimal() and number <= 5:
            context.notice(f"skipped the title or header {excerpt(line)}")
        elif len(fields) != 10 or not fields[_FORM]:
            raise context.error(
                number,
                f"expected CoNLL-U's 10 tab-separated columns but found {len(fields)} in "
                f"{excerpt(line)}; mend the row, writing _ for an empty field",
            )
        else:
            started = True
            rows.append((number, fields))


def _sentence(rows: list[Row], context: Context) -> Sentence:
    words, multiwords = _words(rows, context)
    tree = _tree(words, context)
    sentence = Sentence([], line=rows[0][0])
    sentence.spaces, annotated = [], []  # annotated: the word whose annotation each token takes
    for form, word, space in _tokens(words, multiwords, tree):
        sentence.words.append(form)
        sentence.spaces.append(space)
        annotated.append(word)
    sentence.spaces[-1] = False

    def column(field: int) -> list[str] | None:
        values = ["" if (value := words[i][1][field]) == "_" else value for i in annotated]
        return values if any(values) else None

    sentence.tags, sentence.lemmas = column(_XPOS), column(_LEMMA)
    sentence.pos = (pos := column(_UPOS)) and [tag.upper() for tag in pos]
    sentence.morphs = column(_FEATS) or (pos and [""] * len(pos))  # words may have no features
    if tree is not None:
        sentence.chunks, sentence.heads = [], []
        for (first, last, label), head in noun_chunks(tree, context.options):
            start, end = bisect_left(annotated, first), bisect_left(annotated, last)
            if start < end:
                sentence.chunks.append(Chunk(start, end, label))
                sentence.heads.append(min(bisect_left(annotated, head), end - 1))
    return sentence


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
    tree = DependencyTree(
        [
            Word(
                f[_FORM],
                f[_UPOS].upper(),
                heads[f[_HEAD]],
                f[_DEPREL].lower(),
                f[_XPOS],
                f[_FEATS],
                _has_space(f),
            )
            for _, f in words
        ]
    )
    if len(tree.top_down) < len(words):
        stray = min(set(range(len(words))) - set(tree.top_down))
        raise context.error(words[stray][0], "the heads form a cycle; make them a tree")
    return tree


def _tokens(
    words: list[Row], multiwords: dict[int, tuple[int, list[str]]], tree: DependencyTree | None
) -> Iterator[tuple[str, int, bool]]:
    """Each token's text, the word that annotates it, and whether a space follows.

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
                yield part, i, space and i == end - 1
        else:
            tops = (i for i in range(start, end) if not (tree and start <= tree[i].head < end))
            yield fields[_FORM], next(tops), space
        start = end


def _has_space(fields: list[str]) -> bool:
    return "SpaceAfter=No" not in fields[_MISC].split("|")
