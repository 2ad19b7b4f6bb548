"""`crfchunk explain`."""

import json
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spacy_crfchunk.cli.flags import JsonFlag, PretrainedOption, option
from spacy_crfchunk.cli.messages import show
from spacy_crfchunk.cli.texts import ModelOption, ShownTypesOption, TextLangOption, text_argument
from spacy_crfchunk.commands.legend import legend_for

if TYPE_CHECKING:
    from spacy_crfchunk.commands.explaining import Explanation

_RERANKED = (
    "A re-ranker had the last word. The probabilities and weights are those of the model whose "
    "best chunkings it chose from."
)


def explain(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A sentence or a paragraph.")],
    lang: TextLangOption = None,
    model: ModelOption = None,
    pretrained: PretrainedOption = None,
    types: ShownTypesOption = None,
    top: Annotated[
        int, option("How many features to list for each chunk. Default: 5.", min=0, metavar="N")
    ] = 5,
    as_json: JsonFlag = False,
) -> None:
    """Show each chunk's probability, and what decided it.

    A chunk is set against the best chunking that lacks it. A positive weight speaks for the
    chunk, and a negative one for that rival. Together they make the margin between the two.

    \b
    Example:
      crfchunk explain "The old bank fell." --top 3
    """
    from spacy_crfchunk.commands.batch.pipelines import open_pipeline
    from spacy_crfchunk.commands.explaining import explain_text

    text = text_argument(text)
    brackets, chunks, reranked = explain_text(
        open_pipeline(model, lang, types, pretrained), text, types
    )
    legend = legend_for(each.feature for chunk in chunks for each in chunk.contributions[:top])
    if as_json:
        records = [_record(chunk, top) for chunk in chunks]
        result = {"text": text, "reranked": reranked, "chunks": records, "legend": legend}
        show(json.dumps(result, ensure_ascii=False))
        return
    paragraphs = [brackets, *[_RERANKED] * reranked]
    paragraphs += ["\n".join(_lines(chunk, top)) for chunk in chunks] or ["No chunks."]
    show("\n\n".join(filter(None, [*paragraphs, "\n".join(_legend_lines(legend))])))


def _legend_lines(legend: dict[str, str]) -> Iterator[str]:
    if legend:
        yield "Legend"
    width = max(map(len, legend), default=0)
    for name, meaning in legend.items():
        start = f"  {name:{width}}  "
        yield textwrap.fill(meaning, 100, initial_indent=start, subsequent_indent=" " * len(start))


def _record(chunk: "Explanation", top: int) -> dict[str, Any]:
    record = asdict(chunk)
    contributions = record.pop("contributions")
    rest = sum((each["weight"] for each in contributions[top:]), 0.0)
    return record | {"contributions": contributions[:top], "rest": rest}


def _lines(chunk: "Explanation", top: int) -> Iterator[str]:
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
