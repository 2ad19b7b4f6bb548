"""How a Doc answers from its span groups: `doc.noun_chunks` and the extensions.

A group's attrs record what its chunker knew, and travel with the Doc. The vocab's `ChunkSource`
knows which groups hold chunks, and fills in for those that lack attrs: groups made by hand, by
`Doc.from_docs` or by version 0.1.
"""

import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.chunk_scores import KEPT_WHOLE, MODEL, compute_scores, score_key
from spacy_crfchunk.pipeline.groups import (
    HAS_NOUN_CHUNKS,
    checked_group,
    finder_of,
    groups_and_drafts,
    noun_phrases_of,
    span_at,
)
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder
from spacy_crfchunk.tasks.predictor import best_for

SyntaxIterator = Callable[[Doc | Span], Iterable[tuple[int, int, int]]]


class ChunkSource:
    """A vocab's noun chunk iterator. For a Doc that no chunker has seen, the old one answers."""

    def __init__(self, fallback: SyntaxIterator | None) -> None:
        self.__setstate__({"fallback": fallback, "keys": {}})

    def __getstate__(self) -> dict[str, Any]:
        """A pickled Doc holds its vocab, which must not drag a model along."""
        return {"fallback": self.fallback, "keys": self.keys, "installed": self.installed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _register_extensions()
        self.fallback: SyntaxIterator | None = state["fallback"]
        self.keys: dict[str, bool] = state["keys"]  # by span group: do noun chunks come from it?
        self.installed: set[str] = state.get("installed", set())  # the keys that a user named
        self._latest: dict[str, tuple[Sequence[ChunkFinder], Sequence[str]]] = {}
        self._finders: weakref.WeakSet[ChunkFinder] = weakref.WeakSet()

    def __call__(self, doclike: Doc | Span) -> Iterable[tuple[int, int, int]]:
        """Return the start, end and label of each noun chunk, as spaCy's own iterators do."""
        doc = doclike.doc
        for key, group in groups_and_drafts(doc.spans).items():  # in the pipeline's order
            if key not in self.keys:
                continue
            recorded = key in self.installed or group.attrs.get(HAS_NOUN_CHUNKS)
            if recorded is False:
                continue
            chunks = noun_phrases_of(doc, key, group)
            if recorded or chunks or self.keys[key]:
                if doclike is doc:
                    return chunks
                return [c for c in chunks if doclike.start <= c[0] and c[1] <= doclike.end]  # type: ignore[union-attr]
        if self.fallback is None:
            raise NotImplementedError(
                f"[E894] spaCy has no noun_chunks for language {doc.vocab.lang!r}, and no chunker "
                "has written NP spans to this Doc. Run a trained, enabled crf_chunker on it."
            )
        return self.fallback(doclike)

    def serve(
        self,
        key: str,
        finders: Sequence[ChunkFinder],
        keep_whole: Sequence[str],
        *,
        has_noun_chunks: bool,
    ) -> None:
        """Take note that a chunker with these models and constraints writes the group `key`."""
        self.keys[key], self._latest[key] = has_noun_chunks, (finders, keep_whole)
        self._finders.update(finders)

    def serves(self, key: str, finders: Sequence[ChunkFinder], keep_whole: Sequence[str]) -> bool:
        """Tell whether `serve` was last told of these very models and constraints."""
        latest = self._latest.get(key)
        return latest is not None and latest[0] is finders and latest[1] is keep_whole

    def search_for(self, doc: Doc, key: str) -> tuple[ChunkFinder | None, Sequence[str]]:
        """Return the model that found a group, if it is in this process, and its keep_whole."""
        attrs = doc.spans[key].attrs
        if MODEL not in attrs:
            finders, keep_whole = self._latest.get(key, ((), ()))
            return best_for(doc, finders) if finders else None, keep_whole
        alike = (each for each in list(self._finders) if each.fingerprint == attrs[MODEL])
        return finder_of(doc, key) or next(alike, None), attrs.get(KEPT_WHOLE, ())


def install_noun_chunks(vocab: Vocab, spans_key: str = CHUNKS_KEY) -> None:
    """Make `doc.noun_chunks` and the extensions read a span group.

    A chunker does this for its own vocab. Call it for another, such as one that is to load a
    DocBin, before its Docs are made.

    Args:
        vocab: The vocab of the Docs.
        spans_key: The name of the span group that holds their chunks.
    """
    source = source_of(vocab)
    source.keys[spans_key] = True
    source.installed.add(spans_key)


def source_of(vocab: Vocab) -> ChunkSource:
    """Return the vocab's `ChunkSource`, which it is given if it has none."""
    if not isinstance(vocab.get_noun_chunks, ChunkSource):
        vocab.get_noun_chunks = ChunkSource(vocab.get_noun_chunks)  # type: ignore[assignment,arg-type]
    return vocab.get_noun_chunks  # type: ignore[return-value]


def chunk_root(span: Span) -> Token:
    """The hook that version 0.2 pickled with a Doc. It writes the heads, and removes itself."""
    doc = span.doc
    doc.user_span_hooks.pop("root", None)
    for key in _chunk_keys(doc):
        checked_group(doc, key)
    return span.root


def _register_extensions() -> None:
    for kind, name, getter in [
        (Token, "chunk", _chunk_of),
        (Token, "chunk_iob", _iob_label_of),
        (Span, "chunk_score", _score_of),
    ]:
        if not kind.has_extension(name):  # type: ignore[attr-defined]
            kind.set_extension(name, getter=getter)  # type: ignore[attr-defined]


def _holds_chunks(doc: Doc, key: str, group: SpanGroup) -> bool:
    source = doc.vocab.get_noun_chunks
    return key in source.keys if isinstance(source, ChunkSource) else HAS_NOUN_CHUNKS in group.attrs


def _chunk_keys(doc: Doc) -> Iterator[str]:
    is_served = isinstance(doc.vocab.get_noun_chunks, ChunkSource)
    for key, group in doc.spans.data.items():
        if _holds_chunks(doc, key, group) or (key == CHUNKS_KEY and not is_served):
            yield key


def _chunk_of(token: Token) -> Span | None:
    chunks = (span_at(token.doc, key, token.i) for key in _chunk_keys(token.doc))
    return next((chunk for chunk in chunks if chunk is not None), None)


def _iob_label_of(token: Token) -> str:
    chunk = _chunk_of(token)
    return "O" if chunk is None else f"{'B' if token.i == chunk.start else 'I'}-{chunk.label_}"


def _score_of(span: Span) -> float | None:
    doc, extent = span.doc, (span.start, span.end, span.label)
    for key in _chunk_keys(doc):
        chunk = span_at(doc, key, span.start)
        if chunk is not None and (chunk.start, chunk.end, chunk.label) == extent:
            if score_key(key, span) not in doc.user_data:
                source: Any = doc.vocab.get_noun_chunks
                source = source if isinstance(source, ChunkSource) else ChunkSource(None)
                finder, keep_whole = source.search_for(doc, key)
                if finder is None:
                    raise ModelError(
                        "This Doc has no stored chunk scores, and its vocab has no chunker with "
                        "the model that found them. Set store_scores in the chunker's config, and "
                        "keep the Doc's user data."
                    )
                compute_scores(doc, key, finder, keep_whole)
            return doc.user_data.get(score_key(key, span))
    return None
