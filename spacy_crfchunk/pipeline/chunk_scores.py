"""Where a Doc keeps its chunks' probabilities, and how they are computed when first asked for."""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.tokens import Doc, Span

from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder

# In a span group's attrs: the fingerprint of the model that found it, and its keep_whole.
MODEL, KEPT_WHOLE = "model", "keep_whole"
_EXTENSIONS = "._."  # `Doc.from_docs` shifts the offsets in keys of spaCy's own form


def score_key(spans_key: str, span: Span) -> Any:
    """Return the key under which `doc.user_data` holds a chunk's score."""
    return _EXTENSIONS, f"chunk_score/{spans_key}/{span.label_}", span.start_char, span.end_char


def write_scores(doc: Doc, spans_key: str, scored: Iterable[tuple[Span, float]]) -> None:
    """Store the scores of some chunks, in place of any that the Doc has for this span group."""
    prefix = f"chunk_score/{spans_key}/"
    for key in list(doc.user_data):
        if isinstance(key, tuple) and key[:1] == (_EXTENSIONS,) and key[1].startswith(prefix):
            del doc.user_data[key]
    doc.user_data.update((score_key(spans_key, span), score) for span, score in scored)


def compute_scores(
    doc: Doc, spans_key: str, finder: ChunkFinder, keep_whole: Sequence[str]
) -> None:
    """Compute and store the score of every chunk in a span group."""
    from spacy_crfchunk.tasks.chunk.probabilities import score_spans

    batch, allowed = finder.search_space(doc, keep_whole)
    write_scores(doc, spans_key, score_spans(finder.model, batch, doc.spans[spans_key], allowed))
