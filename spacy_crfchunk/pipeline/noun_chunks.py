"""`doc.noun_chunks` from a span group, and the extensions `token._.chunk`, `span._.chunk_score`."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import Any

from spacy.strings import StringStore
from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, NOUN_PHRASE
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.groups import checked_group, watched_group
from spacy_crfchunk.tasks.chunk.probabilities import score_key

SyntaxIterator = Callable[[Doc | Span], Iterable[tuple[int, int, int]]]

_NP = StringStore()[NOUN_PHRASE]


class ChunkSource:
    """A vocab's noun chunk iterator. For a Doc that no chunker has seen, the old one answers."""

    def __init__(self, fallback: SyntaxIterator | None) -> None:
        self.fallback = fallback
        self.keys: dict[str, bool] = {}  # span group: do noun chunks come from it?
        self.scorers: dict[str, Callable[[Doc], None]] = {}  # they write to its user data

    def __call__(self, doclike: Doc | Span) -> Iterable[tuple[int, int, int]]:
        doc = doclike.doc
        for key in doc.spans:  # in the order of writing, which is the pipeline's
            if self.keys.get(key):
                group = checked_group(doc, key)
                chunks = [(s.start, s.end, _NP) for s in group if s.label == _NP]
                if isinstance(doclike, Span):
                    return [c for c in chunks if doclike.start <= c[0] and c[1] <= doclike.end]
                return chunks
        if self.fallback is None:
            raise NotImplementedError(
                f"[E894] spaCy has no noun_chunks for language {doc.vocab.lang!r}, and no chunker "
                "has written NP spans to this Doc. Run a trained, enabled crf_chunker on it."
            )
        return self.fallback(doclike)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"scorers": {}}  # a pickled Doc must not drag a model along


def install_noun_chunks(vocab: Vocab, spans_key: str = CHUNKS_KEY) -> None:
    """Make `doc.noun_chunks` and `token._.chunk` read `doc.spans[spans_key]`.

    A chunker does this for its own vocab. Call it for another, such as one that is to load a
    DocBin, before its Docs are made.
    """
    source_of(vocab).keys[spans_key] = True


def source_of(vocab: Vocab) -> ChunkSource:
    if not isinstance(vocab.get_noun_chunks, ChunkSource):
        vocab.get_noun_chunks = ChunkSource(vocab.get_noun_chunks)  # type: ignore[assignment,arg-type]
    if not Token.has_extension("chunk"):
        Token.set_extension("chunk", getter=_chunk_of)
    if not Span.has_extension("chunk_score"):
        Span.set_extension("chunk_score", getter=_score_of)
    return vocab.get_noun_chunks  # type: ignore[return-value]


def _keys_in(doc: Doc) -> list[str]:
    source = doc.vocab.get_noun_chunks
    keys = source.keys if isinstance(source, ChunkSource) else [CHUNKS_KEY]
    return [key for key in doc.spans if key in keys]


def _chunk_at(doc: Doc, key: str, character: int) -> Span | None:
    group = watched_group(doc, key)
    i = bisect_right(group, character, key=lambda span: span.start_char) - 1  # type: ignore[call-overload]
    return group[i] if i >= 0 and character < group[i].end_char else None


def _chunk_of(token: Token) -> Span | None:
    chunks = (_chunk_at(token.doc, key, token.idx) for key in _keys_in(token.doc))
    return next((chunk for chunk in chunks if chunk is not None), None)


def _score_of(span: Span) -> float | None:
    doc, extent = span.doc, (span.start, span.end, span.label)
    for key in _keys_in(doc):
        chunk = _chunk_at(doc, key, span.start_char)
        if chunk is not None and (chunk.start, chunk.end, chunk.label) == extent:
            if (stored := doc.user_data.get(score_key(key, span))) is not None:
                return stored
            if scorer := getattr(doc.vocab.get_noun_chunks, "scorers", {}).get(key):
                scorer(doc)
                return doc.user_data.get(score_key(key, span))
            raise ModelError(
                "This Doc has no stored chunk scores, and its vocab has no chunker to compute "
                "them. Set store_scores in the chunker's config, and keep the Doc's user data."
            )
    return None
