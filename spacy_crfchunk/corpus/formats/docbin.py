"""spaCy's DocBin files."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import srsly
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.docs import from_doc
from spacy_crfchunk.corpus.labels import leave_unknown, set_spans
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.schemes import chunk_type
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, ENTITIES, Sentence
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.files import atomic_file


def read_docbin(data: bytes, vocab: Vocab, context: Context) -> Iterator[tuple[Sentence, Doc]]:
    """Each Doc that has tokens, with its annotation as a Sentence."""
    try:
        with _cached_msgpack_hooks():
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
            spans = [span._replace(label=chunk_type(span.label)) for span in sentence.chunks]
            found, partial = sentence.chunks, sentence.partial
            set_spans(sentence, spans, context, sentence.unknown)
            if sentence.chunks == found:
                sentence.partial = partial  # which may also know the start of an uncertain chunk
        elif annotated and context.options.needs_chunks:
            leave_unknown(sentence, "unannotated Doc", f"no {key!r}", context)
        yield sentence, doc


def _choose_key(docs: list[Doc], context: Context) -> str:
    key, options = context.options.spans_key, context.options
    groups = sorted({name for doc in docs for name in doc.spans})
    is_named = key == ENTITIES or (key in groups and key != CHUNKS_KEY)
    if is_named or not docs or not options.needs_chunks:
        return key
    layers = {key: _types(docs, key)} if key in groups else {}
    if entities := _types(docs, ENTITIES):
        layers[ENTITIES] = entities
    for name in groups if key == CHUNKS_KEY else ():
        if (types := _types(docs, name)).intersection(options.types or options.likely_types):
            layers.setdefault(name, types)
    others = f"; its groups are {', '.join(groups)}" if groups else ""
    if not layers:
        raise CorpusError(
            f"{context.source} has no span group {key!r} and no entities{others}. "
            "Name the group that holds the chunks with --spans-key"
        )
    chosen = choose_layer(layers, options)
    if chosen != key and not (chosen == ENTITIES and options.entities):
        read = "entities are" if chosen == ENTITIES else f"span group {chosen!r} is"
        context.notice(f"its {read} read, not a group {key!r} (--spans-key){others}")
    elif unread := [name for name in layers if name != chosen and layers[name] - layers[chosen]]:
        context.guess(f"the chunks in {chosen!r} and not {unread[0]!r}")
    return chosen


def _types(docs: list[Doc], key: str) -> set[str]:
    layers = (doc.ents if key == ENTITIES else doc.spans.get(key, ()) for doc in docs)
    return {span.label_ for spans in layers for span in spans}


def write_docbin(docs: Iterable[Doc], path: str | Path) -> None:
    """Save Docs with their user data. A failed write leaves an earlier file as it was."""
    try:
        with atomic_file(Path(path)) as file, _cached_msgpack_hooks():
            file.write(DocBin(store_user_data=True, docs=docs).to_bytes())
    except OSError as error:
        raise CorpusError(f"Cannot write {path}: {error.strerror}; choose another path") from None


@contextmanager
def _cached_msgpack_hooks() -> Iterator[None]:
    """Have srsly look up its encoders and decoders once, and not three times for every Doc.

    Each look-up goes through all installed entry points and all of spaCy's registry.
    """
    names = ("msgpack_encoders", "msgpack_decoders")  # older releases of srsly have neither
    registries = [getattr(srsly, name) for name in names if hasattr(srsly, name)]
    try:
        for registry in registries:
            registry.get_all = registry.get_all().copy
        yield
    finally:
        for registry in registries:
            vars(registry).pop("get_all", None)
