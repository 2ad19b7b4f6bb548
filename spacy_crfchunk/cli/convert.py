"""`crfchunk convert`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, CorpusArgument, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.corpus import CHUNKS_KEY, ReadOptions, read_docs, write_docbin
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.corpus.sources import list_files
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.files import refuse_overwriting
from spacy_crfchunk.settings import TASKS, parse_types


@with_flags(reading=READING)
def convert(
    corpus: CorpusArgument,
    output: Annotated[Path, typer.Argument(metavar="OUT.spacy", help="The DocBin to write.")],
    reading: dict[str, Any],
    types: Annotated[str, typer.Option(help="Chunk types to keep, such as NP,VP.")] = "all",
    lang: Annotated[str, typer.Option(help="The language's code.")] = "en",
    task: Annotated[
        str, typer.Option(metavar="|".join(TASKS), help="Which annotation the corpus must have.")
    ] = "chunk",
) -> None:
    """Convert any corpus to a DocBin, with its chunks in doc.spans["chunks"]."""
    if output.suffix != ".spacy" or output.is_dir():
        raise SettingsError(f"The output {output} must be a file whose name ends in .spacy.")
    refuse_overwriting(map(Path, list_files(corpus)), [output])
    options = ReadOptions(task=task, types=parse_types(types), **reading)
    docs = read_docs(corpus, blank_pipeline(lang).vocab, options)
    write_docbin(docs, output)
    chunks = sum(len(doc.spans.get(CHUNKS_KEY, ())) for doc in docs)
    say(f"Saved {output}: {describe_docs(docs)}, {chunks:,} chunks.")
