"""spaCy's DocBin files."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.docs import ENTITIES, from_doc
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.schemes import chunk_type
from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.runtime.files import atomic_file


def read_docbin(data: bytes, vocab: Vocab, context: Context) -> Iterator[tuple[Sentence, Doc]]:
    try:
        docs = list(DocBin(store_user_data=True).from_bytes(data).get_docs(vocab))
    except Exception as error:  # zlib, msgpack, NumPy and spaCy each fail in their own way
        raise CorpusError(
            f"{context.source} is damaged or not a DocBin ({type(error).__name__}); write it again"
        ) from error
    key = _choose_key(docs, context)
    annotated = any(key in doc.spans or (key == ENTITIES and doc.ents) for doc in docs)
    for number, doc in enumerate(docs, 1):
        if not len(doc):
            continue
        sentence = from_doc(doc, key)
        sentence.line = number
        if sentence.chunks is not None:
            spans = (span._replace(label=chunk_type(span.label)) for span in sentence.chunks)
            set_spans(sentence, spans, context)
        elif annotated and context.options.needs_chunks:
            sentence.chunks, sentence.unknown = [], list(range(len(doc)))
            context.repair(number, "unannotated Doc", f"no {key!r}", "their labels left unknown")
        yield sentence, doc


def _choose_key(docs: list[Doc], context: Context) -> str:
    key = context.options.spans_key
    groups = sorted({name for doc in docs for name in doc.spans})
    if key == ENTITIES or key in groups or not docs or not context.options.needs_chunks:
        return key
    others = f"; its groups are {', '.join(groups)}" if groups else ""
    if any(doc.ents for doc in docs):
        context.notice(f"no span group {key!r}, so its entities are read (--spans-key){others}")
        return ENTITIES
    raise CorpusError(
        f"{context.source} has no span group {key!r} and no entities{others}. "
        "Name the group that holds the chunks with --spans-key"
    )


def write_docbin(docs: Iterable[Doc], path: str | Path) -> None:
    """Save Docs with their user data. A failed write leaves an earlier file as it was."""
    try:
        with atomic_file(Path(path)) as file:
            file.write(DocBin(store_user_data=True, docs=docs).to_bytes())
    except OSError as error:
        raise CorpusError(f"Cannot write {path}: {error.strerror}; choose another path") from None
