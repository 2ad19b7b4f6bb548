"""`crfchunk explain`: what decided each chunk of a text, put in the text's own words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.model.score_differences import (
    OTHER_HEADS,
    TRANSITION,
    ScoreDifference,
    ScoreDifferences,
    Term,
)
from spacy_crfchunk.commands.batch.pipelines import chunker_of, labels_for, require_raw_text_support
from spacy_crfchunk.commands.batch.wrong_language import warn_of_wrong_language
from spacy_crfchunk.corpus import COLUMNS_KEY, Chunk, Sentence, format_brackets, from_doc
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.attributes import attribute, is_column
from spacy_crfchunk.features.spelling import spelled
from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Part, Template
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder
from spacy_crfchunk.tasks.predictor import best_for


@dataclass(frozen=True)
class Contribution:
    """What one feature adds to the margin between a chunk and its rival.

    Attributes:
        weight: Positive if it speaks for the chunk, and negative if for the rival.
        feature: The feature with the values that it read, such as "word[-1]=the".
        text: The words at which it holds.
        start: Their first character in the whole text.
        end: The character after their last.
    """

    weight: float
    feature: str
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Explanation:
    """A chunk, set against its rival: the best chunking of its sentence that lacks it.

    Attributes:
        text: The chunk's words.
        label: Its type.
        start: Its first character in the whole text.
        end: The character after its last.
        probability: Its probability, which counts every rival.
        chunking: The best chunking that has it, in brackets, as far as it differs from the rival.
        rival: The same stretch of the rival. None if the constraints allow no rival.
        margin: The score of `chunking` less that of `rival`.
        contributions: The terms that sum to the margin, the largest first.
    """

    text: str
    label: str
    start: int
    end: int
    probability: float
    chunking: str | None = None
    rival: str | None = None
    margin: float | None = None
    contributions: tuple[Contribution, ...] = ()


class ExplainedText(NamedTuple):
    """A text in brackets, each chunk's explanation, and whether a re-ranker chose the chunks."""

    brackets: str
    chunks: list[Explanation]
    reranked: bool


def explain_text(nlp: Language, text: str, types: str | None = None) -> ExplainedText:
    """Chunk a text with a pipeline that ends in a chunker, and explain its chunks of `types`."""
    if len(text) > nlp.max_length:
        raise SettingsError(
            f"TEXT is longer than {nlp.max_length:,} characters. Give a part of it."
        )
    chunker, labels = chunker_of(nlp), labels_for(nlp, types)
    require_raw_text_support(nlp)
    warn_of_wrong_language(text, str(nlp.lang))
    doc = nlp(text)
    sentence = from_doc(doc, chunker.spans_key)
    sentence.chunks = [c for c in sentence.chunks or () if labels is None or c.label in labels]
    chunks = [c for c in explain_chunks(chunker, doc) if labels is None or c.label in labels]
    return ExplainedText(format_brackets(sentence).strip(), chunks, is_reranked(chunker, doc))


def is_reranked(chunker: Chunker, doc: Doc) -> bool:
    """Tell whether a re-ranker chose the chunks. Explanations are those of the model under it."""
    finder = best_for(doc, chunker.predictors())
    return finder.decoder is not finder.model


def explain_chunks(chunker: Chunker, doc: Doc) -> Iterator[Explanation]:
    """Yield an explanation of each chunk in a Doc that the chunker has just annotated."""
    finder = best_for(doc, chunker.predictors())
    model, (batch, allowed) = finder.model, finder.search_space(doc, chunker.keep_whole)
    spans = list(doc.spans[chunker.spans_key])
    extents = batch.place(np.array([(s.start, s.end) for s in spans], np.int64).reshape(-1, 2))
    sequences = batch.bounds.searchsorted(extents[:, 0], side="right") - 1
    for number, members in groupby(range(len(spans)), key=sequences.__getitem__):
        sequence, tokens = batch.select(np.array([number]))
        limits = allowed and TagChoices(allowed.sets, allowed.choices[tokens])
        differences = ScoreDifferences(model, sequence, limits)
        wording = _Wording(finder, doc, sequence, batch.positions[tokens])
        for i in members:
            span, (start, stop) = spans[i], (extents[i] - tokens[0]).tolist()
            found = Explanation(
                span.text, span.label_, span.start_char, span.end_char, span._.chunk_score
            )
            difference = differences.of(start, stop, model.tags.types.index(span.label_))
            yield found if difference is None else wording.completed(found, difference, start, stop)


class _Wording:
    """Puts one sequence's differences into words."""

    def __init__(self, finder: ChunkFinder, doc: Doc, sequence: Batch, positions: Ints) -> None:
        self._model, self._doc, self._sequence = finder.model, doc, sequence
        self._lexicon = finder.reader.lexicon
        self._tokens = [doc[i] for i in positions.tolist()]

    def completed(
        self, found: Explanation, difference: ScoreDifference, start: int, stop: int
    ) -> Explanation:
        """Add to the explanation of the chunk from token `start` to `stop` what its rival shows."""
        contributions = []
        for term, weight in sorted(difference.terms.items(), key=lambda item: -abs(item[1])):
            span, feature = self._span(term.start, term.stop), self._feature(term, difference)
            contributions.append(
                Contribution(weight, feature, span.text, span.start_char, span.end_char)
            )
        # Show the chunk and every token that differs, widened until no chunk of either is cut.
        taggings = difference.tags, difference.rival_tags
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
            margin=difference.margin,
            contributions=tuple(contributions),
        )

    def _span(self, start: int, stop: int) -> Span:
        return self._doc[self._tokens[start].i : self._tokens[stop - 1].i + 1]

    def _bracketed(self, tags: Ints, start: int, stop: int) -> str:
        tokens, tag_set = self._tokens[start:stop], self._model.tags
        spaces = [a.idx + len(a) < b.idx for a, b in pairwise(tokens)] + [False]
        chunks = [Chunk(i, j, tag_set.types[k]) for i, j, k in tag_set.decode(tags[start:stop])]
        return format_brackets(Sentence([t.text for t in tokens], spaces, chunks=chunks)).strip()

    def _feature(self, term: Term, difference: ScoreDifference) -> str:
        if isinstance(term.source, Template):
            return self._predicate(term.source, term.start, term.stop)
        if term.source == OTHER_HEADS:
            return OTHER_HEADS
        names, order = self._model.tags.names, self._model.structure.order
        remembered = order + (term.source == TRANSITION)
        window = slice(max(term.stop - remembered, 0), term.stop)
        ours, theirs = (
            " ".join(names[tag] for tag in tags[window])
            for tags in (difference.tags, difference.rival_tags)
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
