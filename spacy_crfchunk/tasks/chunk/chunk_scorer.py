"""Score the chunks of a chunker or a parser, and their heads."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from spacy_crfchunk.corpus.open_labels import open_labels
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, HEADS, NOUN_PHRASE
from spacy_crfchunk.errors import ModelError, warn
from spacy_crfchunk.evaluation.alignment import (
    Aligned,
    align,
    judge_heads,
)
from spacy_crfchunk.tasks.chunk.heads import stored_head
from spacy_crfchunk.tasks.components import (
    Feed,
    component_names,
    first_component,
    inputs_to,
)
from spacy_crfchunk.tasks.inputs import lacking, mostly_have, unchunked
from spacy_crfchunk.tasks.predictor import best_for
from spacy_crfchunk.tasks.scorer import TaskScorer, Types, starting_point

PARSERS = ("parser", "beam_parser")


class ChunkScorer(TaskScorer):
    """Precision, recall and F over exact chunks, as conlleval counts them."""

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the span groups of two Docs."""
        return align_chunks(reference, doc, doc.spans.get(CHUNKS_KEY, ()), self.types)

    def predict(self, nlp: Language, references: Sequence[Doc], feed: Feed) -> list[Aligned]:
        """Use the chunker that finds the types, or the parser if there is none."""
        return predict_chunks(nlp, references, feed, self.types)

    def describe(
        self, nlp: Language, name: str, references: Sequence[Doc], feed: Feed, bundled: str | None
    ) -> str:
        """Say too whose tags the chunks are found from."""
        start = starting_point(feed)
        if chunker := chunker_for(nlp, self.types):
            docs = inputs_to(nlp, chunker.name, references, feed)
            reads = [best_for(doc, chunker.predictors()).reader.annotations for doc in docs]
            is_gold = any(
                n and not lacking(doc, n) for doc, n in zip(references, reads, strict=True)
            )
            part, reads_tags = bundled or f"the {chunker.name} of {name}", any(reads)
        else:
            part, reads_tags = f"the noun chunks of the parser in {name}", True
            is_gold = mostly_have("tag", references)
        if not reads_tags:
            return f"{part}, from {start}. It reads no tags."
        if is_gold and feed == "tagged":
            return f"{part}, from {start} and gold tags. --retag or --raw uses its own tags."
        return f"{part}, from {start} and the pipeline's own tags."


def chunker_for(nlp: Language, types: Iterable[str] | None) -> Any:
    """Return the chunker that finds the most of these types, the first of equals, or None."""
    chunkers = map(nlp.get_pipe, component_names(nlp, "crf_chunker"))
    return min(chunkers, key=lambda chunker: len(unknown_types(chunker, types)), default=None)


def unknown_types(chunker: Any, types: Iterable[str] | None) -> list[str]:
    """Return those of the types that the chunker does not find, whatever their case."""
    return [
        name for name in types or () if name.casefold() not in map(str.casefold, chunker.labels)
    ]


def scored_types(nlp: Language) -> Types:
    """Return the chunk types that the pipeline is meant to find. None stands for all."""
    chunker = first_component(nlp, "crf_chunker")
    return chunker.scored_types if chunker else (NOUN_PHRASE,)


def predict_chunks(
    nlp: Language, references: Sequence[Doc], feed: Feed = "tagged", types: Types = None
) -> list[Aligned]:
    """Return each gold Doc's chunks beside those that the pipeline finds.

    Docs that have no tags get the pipeline's.
    """
    if chunker := chunker_for(nlp, types):
        if unknown := unknown_types(chunker, types):
            warn(
                f"{chunker.name!r} finds {', '.join(chunker.labels)}, so every "
                f"{' and '.join(unknown)} counts as missed. To leave them out, change --types."
            )
        docs = chunker.pipe(inputs_to(nlp, chunker.name, references, feed), batch_size=1000)
        found = ((doc, doc.spans[chunker.spans_key]) for doc in docs)
    else:
        found = ((doc, doc.noun_chunks) for doc in _parsed(nlp, references, feed))
    pairs = zip(references, found, strict=True)
    return [align_chunks(gold, doc, list(spans), types, _root) for gold, (doc, spans) in pairs]


def _root(chunk: Span) -> Token:
    return chunk.root


def align_chunks(
    reference: Doc,
    doc: Doc,
    predicted: Sequence[Span],
    types: Types,
    head_of: Callable[[Span], Token] | None = None,
) -> Aligned:
    """Line chunks up with the gold. With `head_of`, judge their heads too if the gold has heads."""
    gold, unknown = reference.spans[CHUNKS_KEY], open_labels(reference, CHUNKS_KEY, types)
    text = align(reference, gold, doc, predicted, unknown=unknown, types=types)
    if head_of is None or HEADS not in gold.attrs:
        return text
    gold_heads = filter(None, (stored_head(chunk, gold) for chunk in gold))
    return judge_heads(text, gold_heads, map(head_of, predicted))


def _parsed(nlp: Language, references: Sequence[Doc], feed: Feed) -> Iterable[Doc]:
    if (
        not component_names(nlp, *PARSERS)
        or nlp.Defaults.syntax_iterators.get("noun_chunks") is None
    ):
        raise ModelError(
            "The pipeline has no CRF chunker, nor a parser in a language that spaCy has noun "
            "chunks for. Name another, or another --task."
        )
    if feed == "text":
        return nlp.pipe(reference.text for reference in references)
    return nlp.pipe(unchunked(reference, gold_tags=feed == "tagged") for reference in references)
