"""From any source to Sentences or Docs: picks the reader, applies the options, checks the whole."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_crfchunk.corpus import labels
from spacy_crfchunk.corpus.arcs import tree_fault
from spacy_crfchunk.corpus.character_labels import chunks_are_words, join_characters
from spacy_crfchunk.corpus.character_positions import pairs_without_positions, without_positions
from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.decoding import open_text
from spacy_crfchunk.corpus.detection import TEXT, bare_label_columns, first_lines, sniff
from spacy_crfchunk.corpus.docs import set_chunks, to_doc
from spacy_crfchunk.corpus.formats.brat import annotation_file, read_brat
from spacy_crfchunk.corpus.formats.conll import read_conll, read_conlleval
from spacy_crfchunk.corpus.formats.conllu import read_conllu
from spacy_crfchunk.corpus.formats.docbin import read_docbin
from spacy_crfchunk.corpus.formats.iob import read_iob
from spacy_crfchunk.corpus.formats.jsonl import read_jsonl
from spacy_crfchunk.corpus.formats.opennlp import read_opennlp
from spacy_crfchunk.corpus.formats.penn import read_penn
from spacy_crfchunk.corpus.formats.segmented import read_segmented, read_tagged, unspaced
from spacy_crfchunk.corpus.options import FORMATS, ReadOptions
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.sentence import Chunk, Sentence
from spacy_crfchunk.corpus.sources import is_folder, list_files, read_blocks, source_name
from spacy_crfchunk.corpus.summary import Summary
from spacy_crfchunk.errors import CorpusError

_READERS: dict[str, Callable[[Iterator[str], Context], Iterator[Sentence]]] = {
    "conll": read_conll,
    "conllu": read_conllu,
    "iob": read_iob,
    "penn": read_penn,
    "jsonl": read_jsonl,
    "brat": read_brat,
    "opennlp": read_opennlp,
    "segmented": read_segmented,
    "tagged": read_tagged,
}
_FEWEST_AT_ONCE = 2000  # sentences
_DEFAULTS = ReadOptions()
_UNSPACED = ("zh", "ja", "th")  # languages that are written without spaces between words
_SAMPLE_SENTENCES = 200
_NO_ARCS = "their arcs left unknown"


def read_sentences(source: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[Sentence]:
    """Read a file, a gzip file, a folder or "-". Repairs are reported after the last sentence."""
    return (sentence for sentence, _ in _read(source, options, None))


def read_docs(source: str | Path, vocab: Vocab, options: ReadOptions = _DEFAULTS) -> list[Doc]:
    """A Doc for each sentence or record. A DocBin's Docs keep all else that they hold."""
    return _docs(_read(source, options, vocab), vocab, options)


def read_corpus(source: str | Path, vocab: Vocab, options: ReadOptions) -> Sequence[Doc]:
    """The same Docs as `read_docs`, but as a `PlainCorpus` if one can hold them."""
    corpus, read = PlainCorpus(vocab), _read(source, options, vocab)
    for sentence, doc in read:
        if doc is not None or not corpus.accepts(sentence):
            return [*corpus, *_docs(chain([(sentence, doc)], read), vocab, options)]
        corpus.append(sentence)
    return corpus


def _docs(
    read: Iterator[tuple[Sentence, Doc | None]], vocab: Vocab, options: ReadOptions
) -> list[Doc]:
    docs = []
    for sentence, doc in _with_words_added(read, vocab):
        if doc is None or (options.wants_arcs and tree_fault(sentence)):
            doc = to_doc(sentence, vocab, arcs=options.wants_arcs)
        else:
            set_chunks(doc, sentence)
            if sentence.pos and not sentence.tags:
                for token in doc:
                    token.tag_ = token.pos_
        docs.append(doc)
    return docs


def _with_words_added(
    read: Iterator[tuple[Sentence, Doc | None]], vocab: Vocab
) -> Iterator[tuple[Sentence, Doc | None]]:
    """Add the words of many sentences to the vocab at once, before their Docs are made.

    Words outlive Docs. Were they scattered among them, Python could return none of that memory to
    the system when training frees the Docs. The runs grow, so that there are few of them.
    """
    done = 0
    while some := deque(islice(read, max(_FEWEST_AT_ONCE, done // 2))):
        done += len(some)
        for word in dict.fromkeys(chain.from_iterable(s.words for s, doc in some if doc is None)):
            vocab[word]
        while some:
            yield some.popleft()


def read_predictions(
    source: str | Path, options: ReadOptions = _DEFAULTS
) -> Iterator[tuple[Sentence, list[Chunk]]]:
    """Read a file for conlleval: each sentence with its gold chunks, and the predicted ones."""
    return ((gold, predicted.chunks or []) for gold, predicted in read_pairs(source, options))


def read_pairs(source: str | Path, options: ReadOptions) -> Iterator[tuple[Sentence, Sentence]]:
    """Read a file for conlleval: each sentence as the gold has it, and as it was predicted.

    Where it has only labels, each word is a stand-in, and a single column serves as both.
    """
    context = Context(replace(options, require_chunks=False))
    summary = Summary(source_name(source), context)
    for file in list_files(source):
        context.source = source_name(file)
        bare, lines = bare_label_columns(file, options.encoding), open_text(file, options.encoding)
        if bare:
            lines = (line.strip() and f"... {line} {line * (bare == 1)}" for line in lines)
        pairs = pairs_without_positions(read_conlleval(lines, context), context)
        sample = list(islice(pairs, _SAMPLE_SENTENCES if options.learns("words") else 0))
        joins = chunks_are_words([gold for gold, _ in sample], context)
        for pair in chain(sample, pairs):
            gold, predicted = (
                _finished(join_characters(each, context) if joins else each, context)
                for each in pair
            )
            if gold.words:
                summary.add(gold)
                yield gold, predicted
    summary.report(is_folder=is_folder(source))


def _read(
    source: str | Path, options: ReadOptions, vocab: Vocab | None
) -> Iterator[tuple[Sentence, Doc | None]]:
    if vocab is not None:
        options = replace(options, lang=options.lang or vocab.lang or None)
    context = Context(options)
    summary, in_folder = Summary(source_name(source), context), is_folder(source)
    for file in list_files(source):
        if (annotations := annotation_file(file)) and options.format in (None, "brat"):
            if in_folder:
                continue  # brat's text is read with its annotations
            if options.format or (options.needs_chunks and sniff(file, options.encoding) == TEXT):
                file = annotations
        context.source = source_name(file)
        for sentence, doc in _read_file(file, context, vocab, in_folder=in_folder):
            if sentence.chunks is None and options.needs_chunks:
                context.report(source_name(source))  # what was passed over may be the cause
                raise context.error(
                    sentence.line,
                    "no chunk annotation; a corpus needs labels such as B-NP (name their "
                    "column with --columns), spans or trees",
                )
            sentence = _finished(sentence, context)
            if sentence.words:
                summary.add(sentence)
                yield sentence, doc
    summary.report(is_folder=in_folder)


def _read_file(
    file: str | Path, context: Context, vocab: Vocab | None, *, in_folder: bool
) -> Iterator[tuple[Sentence, Doc | None]]:
    name = _format_of(file, context.options, in_folder=in_folder)
    context.unit = "Doc" if name == "docbin" else "line"
    if name == "docbin":
        vocab = Vocab() if vocab is None else vocab
        yield from read_docbin(b"".join(read_blocks(file)), vocab, context)
    elif name == TEXT:
        context.pass_over(f"{Path(file).name}, which is in no corpus format")
    else:
        # Annotation tools export a whole project as one line of JSON.
        lines = open_text(file, context.options.encoding, long_lines=name == "jsonl")
        sentences = _READERS[name](lines, context)
        if name in ("conll", "iob", "jsonl"):
            sentences = without_positions(sentences, context)
        if context.options.learns("words") and name in ("conll", "iob", "jsonl"):
            sample = list(islice(sentences, _SAMPLE_SENTENCES))
            sentences = chain(sample, sentences)
            if chunks_are_words(sample, context):
                sentences = (join_characters(sentence, context) for sentence in sentences)
        yield from ((sentence, None) for sentence in sentences)


def _format_of(file: str | Path, options: ReadOptions, *, in_folder: bool) -> str:
    """One of FORMATS, or TEXT for a file of prose that its folder can do without."""
    if options.format:
        return options.format
    name = sniff(file, options.encoding)
    if options.columns and name in (TEXT, "conllu"):
        return "conll"
    if name == TEXT and options.learns("words"):
        return "segmented"
    if name != TEXT or in_folder:
        return name
    lines = first_lines(file, options.encoding)
    if any(len(line.split()) > 5 for line in lines if not line.startswith("#")):
        raise CorpusError(
            f"{source_name(file)} looks like plain text, not an annotated corpus; "
            f"if it is one, name its format with --input-format ({', '.join(FORMATS)})"
        )
    return "conll"  # rows too few or too irregular to be recognised get its precise error


def _finished(sentence: Sentence, context: Context) -> Sentence:
    """Apply what holds for every format: the checks of its tokens, and the user's options."""
    options = context.options
    sentence.source = context.source
    if "" in sentence.words:
        had_arcs, sentence = bool(sentence.governors), labels.without_blank_tokens(sentence)
        if options.wants_arcs and had_arcs and sentence.governors is None:
            context.repair(
                sentence.line, "an arc from a blank token", excerpt(sentence.text), _NO_ARCS
            )
    labels.check_morphs(sentence, context)
    if options.wants_arcs and (fault := tree_fault(sentence)):
        context.repair(sentence.line, fault, excerpt(sentence.text), _NO_ARCS)
    if options.join_possessives:
        labels.join_possessives(sentence)
    if options.types:
        labels.keep_types(sentence, context)
    labels.keep_heads(sentence)
    if sentence.spaces is None and (options.learns("words") or options.lang in _UNSPACED):
        sentence.spaces = unspaced(sentence.words)
    return sentence
