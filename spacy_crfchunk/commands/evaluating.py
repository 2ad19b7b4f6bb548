"""Run a pipeline on a gold corpus, and line its output up with the gold."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Literal

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from spacy_crfchunk.commands.loading import (
    chunker_for,
    component_names,
    first_component,
    unknown_types,
)
from spacy_crfchunk.corpus import CHUNKS_KEY
from spacy_crfchunk.corpus.open_labels import open_labels
from spacy_crfchunk.corpus.sentence import HEADS, NOUN_PHRASE
from spacy_crfchunk.errors import ModelError, warn
from spacy_crfchunk.evaluation.alignment import Aligned, align, judge_heads, visible_words
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.examples import (
    TAGGERS,
    annotate,
    components_before,
)
from spacy_crfchunk.tasks.chunk.heads import stored_head
from spacy_crfchunk.tasks.inputs import lacking, unchunked

# What a pipeline is given: the corpus's tokens and tags, its tokens alone, or its text.
Feed = Literal["tagged", "tokens", "text"]
Types = Collection[str] | None

_PARSERS = ("parser", "beam_parser")
_WORD = "word"


def task_of(nlp: Language) -> str:
    """Return what a pipeline is scored on by default: its chunks, or else its tags or words."""
    if component_names(nlp, "crf_chunker"):
        return "chunk"
    if component_names(nlp, "crf_tagger"):
        return "tag"
    if nlp.config["nlp"]["tokenizer"].get("@tokenizers") == "crfchunk.Segmenter.v1":
        return "segment"
    if component_names(nlp, *_PARSERS):
        return "chunk"
    raise ModelError(
        "The pipeline has no parser and no CRF chunker, tagger or segmenter. Name one that "
        "`crfchunk train` wrote, or score its tags or words with --task."
    )


def scored_types(nlp: Language) -> Types:
    """Return the chunk types that the pipeline is meant to find. None stands for all."""
    chunker = first_component(nlp, "crf_chunker")
    return chunker.scored_types if chunker else (NOUN_PHRASE,)


def predict(
    nlp: Language, references: Sequence[Doc], task: str, feed: Feed, types: Types
) -> list[Aligned]:
    """Run the pipeline on some gold Docs, and return each one's gold beside what was found.

    Args:
        nlp: The pipeline.
        references: The gold Docs, in its vocab. They are not changed.
        task: "chunk", "tag" or "segment".
        feed: What the pipeline is given of each.
        types: The chunk types to score, or None for all.
    """
    if task == "chunk":
        return predict_chunks(nlp, references, feed, types)
    return predict_tags(nlp, references, feed) if task == "tag" else predict_words(nlp, references)


def predict_chunks(
    nlp: Language, references: Sequence[Doc], feed: Feed = "tagged", types: Types = None
) -> list[Aligned]:
    """Do `predict` with the chunker that finds the types, or with the parser if there is none.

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


def predict_tags(nlp: Language, references: Sequence[Doc], feed: Feed = "tokens") -> list[Aligned]:
    """Do `predict` with the pipeline's CRF tagger, or else with its first tagger of any kind."""
    tagger = first_component(nlp, "crf_tagger") or first_component(nlp, *TAGGERS)
    if not tagger:
        raise ModelError("The pipeline has no tagger. Name another, or another --task.")
    universal = tagger.name in component_names(nlp, "morphologizer")
    attribute = getattr(tagger, "attribute", "POS" if universal else "TAG")
    if not any(reference.has_annotation(attribute) for reference in references):
        raise ModelError("The tagger sets universal tags, and the corpus has none. Use a treebank.")
    inputs = inputs_to(nlp, tagger.name, references, "text" if feed == "text" else "tokens")
    pairs = zip(references, tagger.pipe(inputs, batch_size=1000), strict=True)
    return [align_tags(reference, doc, attribute) for reference, doc in pairs]


def predict_words(nlp: Language, references: Sequence[Doc]) -> list[Aligned]:
    """Do `predict` with the pipeline's tokenizer, on the text of each gold Doc."""
    tokenizer: Any = nlp.tokenizer
    texts = (reference.text for reference in references)
    docs = tokenizer.pipe(texts) if hasattr(tokenizer, "pipe") else map(tokenizer, texts)
    return [align_words(reference, doc) for reference, doc in zip(references, docs, strict=True)]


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


def align_tags(reference: Doc, doc: Doc, attribute: str = "TAG") -> Aligned:
    """Line tags up with the gold, by taking each token for a chunk whose label is its tag."""

    def tokens(of: Doc) -> list[Span]:
        tags = of.to_array(attribute).tolist()  # type: ignore[arg-type]
        return [Span(of, i, i + 1, tag) for i, tag in enumerate(tags)]

    gold = tokens(reference)
    return align(reference, gold, doc, tokens(doc), unknown={s.start for s in gold if not s.label})


def align_words(reference: Doc, doc: Doc) -> Aligned:
    """Line words up with the gold, by taking each for a chunk. Accuracy is then by character."""
    gold, found = ([Span(d, i, i + 1, _WORD) for i in range(len(d))] for d in (reference, doc))
    characters = sum(map(len, visible_words(token.text for token in reference)))
    return align(reference, gold, doc, found)._replace(token_starts=list(range(characters)))


def recall_by_vocabulary(
    texts: Iterable[Aligned], words: Iterable[Sequence[str]], knows: Callable[[str], bool]
) -> dict[str, dict[str, float]]:
    """Return a segmenter's recall of the gold words that it was trained on, and of the others."""
    outcomes: dict[str, list[bool]] = {"known": [], "unknown": []}
    for text, its_words in zip(texts, words, strict=True):
        found = set(text.predicted)
        for chunk, word in zip(text.gold, its_words, strict=True):
            outcomes["known" if knows(word) else "unknown"].append(chunk in found)
    return {
        name: {"recall": sum(hits) / max(len(hits), 1), "gold": len(hits)}
        for name, hits in outcomes.items()
    }


def inputs_to(nlp: Language, name: str, references: Sequence[Doc], feed: Feed) -> list[Doc]:
    """Return new Docs for the gold ones, in the state in which they reach the named component."""
    earlier = components_before(nlp, name)
    if feed == "text":
        others = nlp.pipe_names[len(earlier) :]
        return list(nlp.pipe((doc.text for doc in references), disable=others))
    docs = [unchunked(reference, gold_tags=feed == "tagged") for reference in references]
    needed = ["tag"]
    if isinstance(component := nlp.get_pipe(name), Component):
        needed += component.predictors()[-1].reader.annotations
        if getattr(component, "keep_whole", None):
            needed.append("ent_iob")  # or span groups: either way, more than taggers set
    annotate(nlp, earlier, [doc for doc in docs if lacking(doc, needed)], needed)
    return docs


def _parsed(nlp: Language, references: Sequence[Doc], feed: Feed) -> Iterable[Doc]:
    if (
        not component_names(nlp, *_PARSERS)
        or nlp.Defaults.syntax_iterators.get("noun_chunks") is None
    ):
        raise ModelError(
            "The pipeline has no CRF chunker, nor a parser in a language that spaCy has noun "
            "chunks for. Name another, or another --task."
        )
    if feed == "text":
        return nlp.pipe(reference.text for reference in references)
    return nlp.pipe(unchunked(reference, gold_tags=feed == "tagged") for reference in references)
