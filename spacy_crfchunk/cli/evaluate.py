"""`crfchunk evaluate`."""

import json
from dataclasses import replace
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, CorpusArgument, JsonFlag, with_flags
from spacy_crfchunk.corpus import read_docs
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.pipeline.evaluating import predict_chunks, predict_tags, predict_words, task_of
from spacy_crfchunk.pipeline.loading import load_pipeline
from spacy_crfchunk.pipeline.reading import reading_options


@with_flags(reading=READING)
def evaluate(
    pipeline: Annotated[str, typer.Argument(help="A pipeline's folder or package.")],
    corpus: CorpusArgument,
    reading: dict[str, Any],
    retag: Annotated[
        bool, typer.Option("--retag", help="Use the pipeline's tags, not the corpus's.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Score a pipeline on a gold corpus."""
    nlp = load_pipeline(pipeline)
    task = task_of(nlp)
    docs = read_docs(corpus, nlp.vocab, replace(reading_options(nlp, reading), task=task))
    if task == "chunk":
        texts = predict_chunks(nlp, docs, "tokens" if retag else "tagged")
    else:
        texts = (predict_tags if task == "tag" else predict_words)(nlp, docs)
    scores = Scores()
    for aligned in texts:
        scores.add(*aligned)
    result = scores.as_json()
    print(json.dumps(result) if as_json else {k: v for k, v in result.items() if k != "per_type"})
