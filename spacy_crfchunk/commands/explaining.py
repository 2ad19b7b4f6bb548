"""What decided each chunk of a Doc, in the Doc's own words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import COLUMNS_KEY, Chunk, Sentence, format_brackets
from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.model.contrasts import OTHER_HEADS, TRANSITION, Contrast, Contrasts, Term
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.templates import Part, Template
from spacy_crfchunk.features.attributes import attribute, is_column, spelled
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder
from spacy_crfchunk.tasks.predictor import best_for


@dataclass(frozen=True)
class Contribution:
    weight: float  # positive: for the chunk. Negative: for its rival
    feature: str
    text: str  # where the feature holds; `start` and `end` count characters
    start: int
    end: int


@dataclass(frozen=True)
class Explanation:
    text: str
    label: str
    start: int
    end: int
    probability: float
    chunking: str | None = None  # the best with the chunk, where it differs from the rival
    rival: str | None = None  # the best without. None if the constraints allow none
    margin: float | None = None
    contributions: tuple[Contribution, ...] = ()  # largest first; they sum to the margin


def is_reranked(chunker: Chunker, doc: Doc) -> bool:
    """Did a re-ranker choose the chunks? Explanations are still those of the model under it."""
    finder = best_for(doc, chunker.predictors())
    return finder.decoder is not finder.model


def explain_chunks(chunker: Chunker, doc: Doc) -> Iterator[Explanation]:
    """For a Doc that the chunker has just annotated."""
    finder = best_for(doc, chunker.predictors())
    model, (batch, allowed) = finder.model, finder.search_space(doc, chunker.keep_whole)
    spans = list(doc.spans[chunker.spans_key])
    extents = batch.place(np.array([(s.start, s.end) for s in spans], np.int64).reshape(-1, 2))
    sequences = batch.bounds.searchsorted(extents[:, 0], side="right") - 1
    for number, members in groupby(range(len(spans)), key=sequences.__getitem__):
        sequence, tokens = batch.select(np.array([number]))
        limits = allowed and TagChoices(allowed.sets, allowed.choices[tokens])
        contrasts = Contrasts(model, sequence, limits)
        wording = _Wording(finder, doc, sequence, batch.positions[tokens])
        for i in members:
            span, (start, stop) = spans[i], (extents[i] - tokens[0]).tolist()
            found = Explanation(
                span.text, span.label_, span.start_char, span.end_char, span._.chunk_score
            )
            contrast = contrasts.of(start, stop, model.tags.types.index(span.label_))
            yield found if contrast is None else wording.completed(found, contrast, start, stop)


class _Wording:
    """Puts one sequence's contrasts into words."""

    def __init__(self, finder: ChunkFinder, doc: Doc, sequence: Batch, positions: Ints) -> None:
        self._model, self._doc, self._sequence = finder.model, doc, sequence
        self._lexicon = finder.reader.lexicon
        self._tokens = [doc[i] for i in positions.tolist()]

    def completed(
        self, found: Explanation, contrast: Contrast, start: int, stop: int
    ) -> Explanation:
        contributions = []
        for term, weight in sorted(contrast.terms.items(), key=lambda item: -abs(item[1])):
            span, feature = self._span(term.start, term.stop), self._feature(term, contrast)
            contributions.append(
                Contribution(weight, feature, span.text, span.start_char, span.end_char)
            )
        # Show the chunk and every token that differs, widened until no chunk of either is cut.
        taggings = contrast.tags, contrast.rival_tags
        differing = np.flatnonzero(taggings[0] != taggings[1])
        continues = self._model.tags.grammar.continues[np.array(taggings)].any(axis=0)
        cuts = np.flatnonzero(np.append(~continues, True))
        start = cuts[cuts <= min(start, differing[0])][-1]
        stop = cuts[cuts >= max(stop, differing[-1] + 1)][0]
        chunking, rival = (self._bracketed(tags, start, stop) for tags in taggings)
        return replace(
            found,
            chunking=chunking,
            rival=rival,
            margin=contrast.margin,
            contributions=tuple(contributions),
        )

    def _span(self, start: int, stop: int) -> Span:
        return self._doc[self._tokens[start].i : self._tokens[stop - 1].i + 1]

    def _bracketed(self, tags: Ints, start: int, stop: int) -> str:
        tokens, tag_set = self._tokens[start:stop], self._model.tags
        spaces = [a.idx + len(a) < b.idx for a, b in pairwise(tokens)] + [False]
        chunks = [Chunk(i, j, tag_set.types[k]) for i, j, k in tag_set.decode(tags[start:stop])]
        return format_brackets(Sentence([t.text for t in tokens], spaces, chunks=chunks)).strip()

    def _feature(self, term: Term, contrast: Contrast) -> str:
        if isinstance(term.source, Template):
            return self._predicate(term.source, term.start, term.stop)
        if term.source == OTHER_HEADS:
            return OTHER_HEADS
        names, order = self._model.tags.names, self._model.structure.order
        remembered = order + (term.source == TRANSITION)
        window = slice(max(term.stop - remembered, 0), term.stop)
        ours, theirs = (
            " ".join(names[tag] for tag in tags[window])
            for tags in (contrast.tags, contrast.rival_tags)
        )
        return f"{term.source} {ours}, not {theirs}"

    def _predicate(self, template: Template, start: int, stop: int) -> str:
        def values(part: Part) -> str:
            anchors = {"all": range(start, stop), "last": [stop - 1]}.get(part.anchor, [start])
            return "|".join(self._value(part.attribute, t + part.offset) for t in anchors)

        words = [f"{part}={values(part)}" for part in template.parts]
        words += [f"length={stop - start}"] * template.by_length
        return " ".join(words or ["bias"]) + (f" @{template.scope}" if template.scope else "")

    def _value(self, name: str, t: int) -> str:
        if not 0 <= t < len(self._tokens):
            return "<start>" if t < 0 else "<end>"
        token, (source, spellings) = self._tokens[t], attribute(name, self._lexicon) or (name, ())
        if source == "word":
            text = token.text
        elif source == "morph":
            text = str(token.morph)
        elif is_column(source):
            text = self._doc.user_data[COLUMNS_KEY][source.removeprefix("col")][token.i]
        else:  # a flag or a number has no name with an underscore
            number = self._sequence.values[self._model.structure.attributes.index(name), t]
            text = getattr(token, f"{source}_", str(number))
        return spelled(text, spellings)
