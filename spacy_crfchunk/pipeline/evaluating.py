"""Run a pipeline on a gold corpus, and line its output up with the gold."""

from collections.abc import Sequence
from typing import Any, Literal

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.corpus import Chunk
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.evaluation.alignment import Aligned, align
from spacy_crfchunk.pipeline.examples import annotate, unchunked
from spacy_crfchunk.pipeline.loading import component_names

# What a pipeline is given: the corpus's tokens and tags, its tokens alone, or its text.
Feed = Literal["tagged", "tokens", "text"]


def task_of(nlp: Language) -> str:
    """What the last of our components in the pipeline does."""
    if component_names(nlp, "crf_chunker"):
        return "chunk"
    if component_names(nlp, "crf_tagger"):
        return "tag"
    if nlp.config["nlp"]["tokenizer"].get("@tokenizers") == "crfchunk.Segmenter.v1":
        return "segment"
    raise ModelError(
        "The pipeline has no CRF chunker, tagger or segmenter. Name one that `crfchunk train` wrote."
    )


def predict_chunks(
    nlp: Language, references: Sequence[Doc], feed: Feed = "tagged"
) -> list[Aligned]:
    """With the pipeline's first chunker. Docs that the corpus gives no tags get the pipeline's."""
    name = component_names(nlp, "crf_chunker")[0]
    chunker: Any = nlp.get_pipe(name)
    earlier = nlp.pipe_names[: nlp.pipe_names.index(name)]
    if feed == "text":
        later = [other for other in nlp.pipe_names if other not in earlier]
        docs = list(nlp.pipe((reference.text for reference in references), disable=later))
    else:
        docs = [unchunked(reference, gold_tags=feed == "tagged") for reference in references]
        annotate(nlp, earlier, [doc for doc in docs if not doc.has_annotation("TAG")])
    pairs = zip(references, chunker.pipe(docs, batch_size=1000), strict=True)
    return [aligned for reference, doc in pairs if (aligned := chunker._align(reference, doc))]


def predict_tags(nlp: Language, references: Sequence[Doc]) -> list[Aligned]:
    """Each gold token is a chunk whose label is its tag."""
    tagger: Any = nlp.get_pipe(component_names(nlp, "crf_tagger")[0])
    attribute = f"{tagger._attribute.lower()}_"
    docs = tagger.pipe((unchunked(doc, gold_tags=False) for doc in references), batch_size=1000)
    results = []
    for reference, doc in zip(references, docs, strict=True):
        words = [token.i for token in reference if not token.is_space]
        gold, found = ([getattr(each[i], attribute) for i in words] for each in (reference, doc))
        results.append(
            Aligned(
                [Chunk(i, i + 1, tag) for i, tag in enumerate(gold) if tag],
                [Chunk(i, i + 1, tag) for i, tag in enumerate(found)],
                list(range(len(words))),
                {i for i, tag in enumerate(gold) if not tag},
            )
        )
    return results


def predict_words(nlp: Language, references: Sequence[Doc]) -> list[Aligned]:
    """Each word is a chunk with no label."""

    def words(doc: Doc) -> list[Any]:
        return [doc[i : i + 1] for i in range(len(doc))]

    docs = nlp.tokenizer.pipe(reference.text for reference in references)  # type: ignore[attr-defined]
    pairs = zip(references, docs, strict=True)
    return [align(reference, words(reference), doc, words(doc)) for reference, doc in pairs]
