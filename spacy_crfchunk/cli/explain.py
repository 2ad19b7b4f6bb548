"""`crfchunk explain`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import JsonFlag
from spacy_crfchunk.cli.texts import ModelFlag, TypesFlag, text_argument
from spacy_crfchunk.commands.batch.pipelines import chunker_of, labels_for, open_pipeline
from spacy_crfchunk.commands.explaining import Explanation, explain_chunks, is_reranked
from spacy_crfchunk.corpus import format_brackets, from_doc
from spacy_crfchunk.errors import SettingsError

_RERANKED = (
    "A re-ranker had the last word. The probabilities and weights are those of the model whose "
    "best chunkings it chose from."
)


def explain(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A sentence or a paragraph.")],
    model: ModelFlag = None,
    top: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many features to list for each chunk.")
    ] = 5,
    types: TypesFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Show each chunk's probability, and the features that decided it.

    A chunk is set against the best chunking that lacks it. A positive weight speaks for the
    chunk, and a negative one for that rival. Together they make the margin between the two.
    """
    text = text_argument(text)
    nlp = open_pipeline(model, types=types)
    if len(text) > nlp.max_length:
        raise SettingsError(
            f"TEXT is longer than {nlp.max_length:,} characters. Give a part of it."
        )
    chunker, labels, doc = chunker_of(nlp), labels_for(nlp, types), nlp(text)
    chunks = [c for c in explain_chunks(chunker, doc) if labels is None or c.label in labels]
    reranked = is_reranked(chunker, doc)
    if as_json:
        records = [_record(chunk, top) for chunk in chunks]
        result = {"text": text, "reranked": reranked, "chunks": records}
        report = json.dumps(result, ensure_ascii=False)
    else:
        sentence = from_doc(doc, chunker.spans_key)
        sentence.chunks = [c for c in sentence.chunks or () if labels is None or c.label in labels]
        paragraphs = [format_brackets(sentence).strip(), *[_RERANKED] * reranked]
        paragraphs += ["\n".join(_lines(chunk, top)) for chunk in chunks] or ["No chunks."]
        report = "\n\n".join(filter(None, paragraphs))
    sys.stdout.buffer.write(f"{report}\n".encode())


def _record(chunk: Explanation, top: int) -> dict[str, Any]:
    record = asdict(chunk)
    contributions = record.pop("contributions")
    rest = sum((each["weight"] for each in contributions[top:]), 0.0)
    return record | {"contributions": contributions[:top], "rest": rest}


def _lines(chunk: Explanation, top: int) -> Iterator[str]:
    yield f"[{chunk.label} {_one_line(chunk.text)}]  probability {chunk.probability:.3f}"
    if chunk.margin is None:
        yield "  The constraints allow no chunking without it."
        return
    yield f"  chosen  {chunk.chunking}"
    yield f"  rival   {chunk.rival}"
    shown, rest = chunk.contributions[:top], chunk.contributions[top:]
    width = max((len(_one_line(each.text)) for each in shown), default=0)
    for each in shown:
        yield f"  {each.weight:+6.2f}  {_one_line(each.text):{width}}  {each.feature}"
    if rest:
        yield f"  {sum(each.weight for each in rest):+6.2f}  from {len(rest):,} more"
    overruled = ": the re-ranker overruled the model" if chunk.margin < -1e-4 else ""
    yield f"  {chunk.margin:+6.2f}  margin{overruled}"


def _one_line(text: str) -> str:
    return " ".join(text.split())
