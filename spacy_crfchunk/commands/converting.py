"""`crfchunk convert`: any corpus to a DocBin."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.corpus import CHUNKS_KEY, ReadOptions, read_docs, write_docbin
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.corpus.sources import list_files
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.files import refuse_overwriting
from spacy_crfchunk.settings import parse_types


def convert_corpus(
    corpus: str, output: Path, reading: Mapping[str, Any], *, types: str, lang: str, task: str
) -> str:
    """Write a corpus to the DocBin `output`, and return its size in words.

    Args:
        corpus: A file in any format, a folder, or "-".
        output: A file whose name ends in .spacy.
        reading: The flags for reading the corpus, as fields of `ReadOptions`.
        types: The chunk types to keep, as in "NP,VP", or "all".
        lang: The language of the Docs.
        task: Which annotation the corpus must have.
    """
    if output.suffix != ".spacy" or output.is_dir():
        raise SettingsError(f"The output {output} must be a file whose name ends in .spacy.")
    refuse_overwriting(map(Path, list_files(corpus)), [output])
    options = ReadOptions(task=task, types=parse_types(types), keep_arcs=True, **reading)
    docs = read_docs(corpus, blank_pipeline(lang).vocab, options)
    write_docbin(docs, output)
    chunks = sum(len(doc.spans.get(CHUNKS_KEY, ())) for doc in docs)
    return f"{describe_docs(docs)}, {chunks:,} chunks"
