"""`merge_chunks`: make each chunk one token, with or without a parse."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token

from spacy_crfchunk.errors import ModelError, SettingsError
from spacy_crfchunk.pipeline.groups import checked_group
from spacy_crfchunk.settings import parse_types
from spacy_crfchunk.tasks.chunk.heads import head_by_rule


class _Entity(NamedTuple):
    start_char: int
    end_char: int
    label: int
    kb_id: int
    span_id: int


class ChunkMerger:
    """Merges each chunk of the wanted `types` into a token that has the tags of its head."""

    def __init__(self, spans_key: str, types: str | Collection[str], head: str) -> None:
        if head not in ("first", "last"):
            raise SettingsError(
                f"head cannot be {head!r}. Say which noun heads a chunk: first or last."
            )
        self.spans_key, self.types, self.head = spans_key, parse_types(types), head

    def __call__(self, doc: Doc) -> Doc:
        if self.spans_key not in doc.spans:
            raise ModelError(
                f"merge_chunks found no doc.spans[{self.spans_key!r}]. Put it after a crf_chunker "
                "with the same spans_key."
            )
        chunks = checked_group(doc, self.spans_key)
        merged = [c for c in chunks if len(c) > 1 and (not self.types or c.label_ in self.types)]
        heads = [self._head_of(chunk) for chunk in merged]
        entities = _entities_by_claim(doc, heads)
        with doc.retokenize() as retokenizer:
            for chunk, head in zip(merged, heads, strict=True):
                attrs: dict[str | int, Any] = {"TAG": head.tag, "POS": head.pos}
                if head.has_morph():
                    attrs["MORPH"] = str(head.morph)
                retokenizer.merge(chunk, attrs=attrs)
        if merged and doc.has_annotation("ENT_IOB"):
            _restore_entities(doc, entities)
        checked_group(doc, self.spans_key)
        return doc

    def _head_of(self, chunk: Span) -> Token:
        if self.head == "first" and not chunk[0].dep:
            return head_by_rule(chunk, first=True)
        return chunk.root


def _entities_by_claim(doc: Doc, heads: list[Token]) -> list[_Entity]:
    """Those that hold a head come first.

    A token can be in one entity only. When a chunk holds several, the one with its head wins.
    """
    head_positions = {head.i for head in heads}
    by_claim = sorted(
        doc.ents, key=lambda e: (head_positions.isdisjoint(range(e.start, e.end)), -e.start)
    )
    return [_Entity(e.start_char, e.end_char, e.label, e.kb_id, e.id) for e in by_claim]


def _restore_entities(doc: Doc, entities: list[_Entity]) -> None:
    """An entity grows to the whole tokens that it is now part of, less any already claimed."""
    starts = [token.idx for token in doc]
    spans: list[Span] = []
    claimed: set[int] = set()
    for start_char, end_char, label, kb_id, span_id in entities:
        tokens = range(bisect_right(starts, start_char) - 1, bisect_left(starts, end_char))
        if free := [i for i in tokens if i not in claimed]:
            claimed.update(free)
            spans.append(Span(doc, free[0], free[-1] + 1, label, kb_id=kb_id, span_id=span_id))
    doc.ents = spans  # type: ignore[assignment]
