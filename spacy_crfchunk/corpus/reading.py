"""From any source to Sentences or Docs: picks the reader, applies the options, checks the whole."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.decoding import open_text
from spacy_crfchunk.corpus.detection import TEXT, bare_label_columns, first_lines, sniff
from spacy_crfchunk.corpus.docs import set_chunks, to_doc
from spacy_crfchunk.corpus.formats.conll import read_conll, read_conlleval
from spacy_crfchunk.corpus.formats.conllu import read_conllu
from spacy_crfchunk.corpus.formats.docbin import read_docbin
from spacy_crfchunk.corpus.formats.jsonl import read_jsonl
from spacy_crfchunk.corpus.formats.penn import read_penn
from spacy_crfchunk.corpus.formats.segmented import read_segmented, read_tagged, unspaced
from spacy_crfchunk.corpus.labels import check_morphs, join_possessives, keep_heads, keep_types
from spacy_crfchunk.corpus.options import FORMATS, ReadOptions
from spacy_crfchunk.corpus.sentence import Chunk, Sentence
from spacy_crfchunk.corpus.sources import is_folder, list_files, read_blocks, source_name
from spacy_crfchunk.errors import CorpusError

_READERS: dict[str, Callable[[Iterator[str], Context], Iterator[Sentence]]] = {
    "conll": read_conll,
    "conllu": read_conllu,
    "penn": read_penn,
    "jsonl": read_jsonl,
    "segmented": read_segmented,
    "tagged": read_tagged,
}
_DEFAULTS = ReadOptions()
_UNSPACED = ("zh", "ja", "th")  # languages that are written without spaces between words


def read_sentences(source: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[Sentence]:
    """Read a file, a gzip file, a folder or "-". Repairs are reported after the last sentence."""
    return (sentence for sentence, _ in _read(source, options, None))


def read_docs(source: str | Path, vocab: Vocab, options: ReadOptions = _DEFAULTS) -> list[Doc]:
    """A Doc for each sentence or record. A DocBin's Docs keep all else that they hold."""
    docs = []
    options = replace(options, lang=options.lang or vocab.lang or None)
    for sentence, doc in _read(source, options, vocab):
        if doc is None:
            doc = to_doc(sentence, vocab)
        else:
            set_chunks(doc, sentence)
            if sentence.pos and not sentence.tags:
                for token in doc:
                    token.tag_ = token.pos_
        docs.append(doc)
    return docs


def read_predictions(
    source: str | Path, options: ReadOptions = _DEFAULTS
) -> Iterator[tuple[Sentence, list[Chunk]]]:
    """Read a file for conlleval: each sentence with its gold chunks, and the predicted ones.

    Where it has only labels, each word is a stand-in, and a single column serves as both.
    """
    context, count = Context(options), 0
    for file in list_files(source):
        context.source = source_name(file)
        bare, lines = bare_label_columns(file, options.encoding), open_text(file, options.encoding)
        if bare:
            lines = (line.strip() and f"... {line} {line * (bare == 1)}" for line in lines)
        for gold, predicted in read_conlleval(lines, context):
            _finish(gold, context)
            _finish(predicted, context)
            count += 1
            yield gold, predicted.chunks or []
    if not count:
        raise _empty(source)
    context.report_repairs()


def _read(
    source: str | Path, options: ReadOptions, vocab: Vocab | None
) -> Iterator[tuple[Sentence, Doc | None]]:
    context = Context(options)
    has_words = has_chunks = has_tags = False
    for file in list_files(source):
        context.source = source_name(file)
        for sentence, doc in _read_file(file, context, vocab, in_folder=is_folder(source)):
            if sentence.chunks is None and options.needs_chunks:
                raise context.error(
                    sentence.line,
                    "no chunk annotation; a corpus needs labels such as B-NP (name their "
                    "column with --columns), spans or trees",
                )
            _finish(sentence, context)
            has_words = True
            has_chunks = has_chunks or bool(
                sentence.chunks or {*(sentence.partial or ())} - {"O", None}
            )
            has_tags = has_tags or any(sentence.tags or sentence.pos or ())
            yield sentence, doc
    if not has_words:
        raise _empty(source)
    if options.task == "tag" and not has_tags:
        raise CorpusError(
            f"{source_name(source)} has no part-of-speech tags; "
            "if a column holds them, name it with --columns, as in word,tag"
        )
    context.report_repairs()
    _check_types(source_name(source), has_chunks, context)


def _read_file(
    file: str | Path, context: Context, vocab: Vocab | None, *, in_folder: bool
) -> Iterator[tuple[Sentence, Doc | None]]:
    options = context.options
    name = options.format or sniff(file, options.encoding)
    if options.columns and not options.format and name in (TEXT, "conllu"):
        name = "conll"
    if name == TEXT and options.task == "segment":
        name = "segmented"
    context.unit = "Doc" if name == "docbin" else "line"
    if name == "docbin":
        vocab = Vocab() if vocab is None else vocab
        yield from read_docbin(b"".join(read_blocks(file)), vocab, context)
    elif name != TEXT:
        for sentence in _READERS[name](open_text(file, options.encoding), context):
            yield sentence, None
    elif in_folder:
        context.notice(f"skipped {Path(file).name}, which is in no corpus format")
    else:
        # Rows too few or too irregular to be recognised get the column reader's precise error.
        lines = [line for line in first_lines(file, options.encoding) if line.strip()]
        if any(len(line.split()) > 5 for line in lines if not line.startswith("#")):
            raise CorpusError(
                f"{context.source} looks like plain text, not an annotated corpus; "
                f"if it is one, name its format with --input-format ({', '.join(FORMATS)})"
            )
        for sentence in read_conll(open_text(file, options.encoding), context):
            yield sentence, None


def _finish(sentence: Sentence, context: Context) -> None:
    sentence.source = context.source
    check_morphs(sentence, context)
    if context.options.join_possessives:
        join_possessives(sentence)
    if context.options.types:
        keep_types(sentence, context)
    keep_heads(sentence)
    options = context.options
    if sentence.spaces is None and (options.task == "segment" or options.lang in _UNSPACED):
        sentence.spaces = unspaced(sentence.words)


def _check_types(name: str, has_chunks: bool, context: Context) -> None:
    if not context.options.needs_chunks:
        return
    seen = {label.casefold() for label in context.types_seen}
    missing = [label for label in context.options.types or () if label.casefold() not in seen]
    if missing and seen:
        message = (
            f"no chunk of type {', '.join(missing)}; "
            f"--types can choose from {', '.join(sorted(context.types_seen))}"
        )
        if not has_chunks:
            raise CorpusError(f"{name} has {message}")
        context.source = name
        context.notice(message)
    elif not has_chunks:
        raise CorpusError(f"{name} has no chunks; annotate some, or check --columns or --spans-key")


def _empty(source: str | Path) -> CorpusError:
    return CorpusError(f"{source_name(source)} is empty: it holds no sentences; check the path")
