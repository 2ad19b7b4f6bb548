"""`doc.noun_chunks` from a span group, and the extensions `token._.chunk`, `span._.chunk_score`."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import NOUN_PHRASE
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.groups import checked_group, is_aligned

SyntaxIterator = Callable[[Doc | Span], Iterable[tuple[int, int, int]]]


class ChunkSource:
    """A vocab's noun chunk iterator. For a Doc that no chunker has seen, the old one answers."""

    def __init__(self, fallback: SyntaxIterator | None) -> None:
        self.fallback = fallback
        self.keys: dict[str, bool] = {}  # span group: do noun chunks come from it?
        self.scorers: dict[str, Callable[[Span], float | None]] = {}

    def __call__(self, doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
        doc = doclike.doc
        start, end = (doclike.start, doclike.end) if isinstance(doclike, Span) else (0, len(doc))
        for key, has_noun_phrases in self.keys.items():
            if has_noun_phrases and key in doc.spans:
                for span in checked_group(doc, key):
                    if span.label_ == NOUN_PHRASE and start <= span.start and span.end <= end:
                        yield span.start, span.end, span.label
                return
        if self.fallback is None:
            raise NotImplementedError(
                f"[E894] spaCy has no noun_chunks for language {doc.vocab.lang!r}, and no chunker "
                "has written NP spans to this Doc. Run a trained, enabled crf_chunker on it."
            )
        yield from self.fallback(doclike)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"scorers": {}}  # a pickled Doc must not drag a model along


def install_noun_chunks(vocab: Vocab, spans_key: str = "chunks") -> None:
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


def score_key(spans_key: str, span: Span) -> tuple[str, str, int, int]:
    """Where `doc.user_data` holds a score. `Doc.from_docs` knows how to shift keys of this form."""
    return "._.", f"chunk_score/{spans_key}/{span.label_}", span.start_char, span.end_char


def _keys_in(doc: Doc) -> list[str]:
    source = doc.vocab.get_noun_chunks
    keys = source.keys if isinstance(source, ChunkSource) else ["chunks"]
    return [key for key in keys if key in doc.spans]


def _chunk_at(doc: Doc, key: str, character: int) -> Span | None:
    group = doc.spans[key]
    i = bisect_right(group, character, key=lambda span: span.start_char) - 1  # type: ignore[call-overload]
    if i < 0 or character >= group[i].end_char:
        return None
    if is_aligned(group[i]):
        return group[i]
    return next(
        (s for s in checked_group(doc, key) if s.start_char <= character < s.end_char), None
    )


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
                return scorer(span)
            raise ModelError(
                "This Doc has no stored chunk scores, and its vocab has no chunker to compute "
                "them. Set store_scores in the chunker's config, and keep the Doc's user data."
            )
    return None
