"""Read gold Docs for `spacy train`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.corpus import ReadOptions, read_docs
from spacy_crfchunk.corpus.docs import joined_docs
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.components import TAGGERS as TAGGERS
from spacy_crfchunk.tasks.components import TAGGING_FACTORIES as TAGGING_FACTORIES
from spacy_crfchunk.tasks.components import annotate as annotate
from spacy_crfchunk.tasks.components import component_names
from spacy_crfchunk.tasks.components import components_before as components_before
from spacy_crfchunk.tasks.inputs import unchunked


def lacks_spaces(docs: Sequence[Doc]) -> bool:
    """Is the text written without spaces between words, so that no rules can tokenize it?"""
    spaced = [bool(token.whitespace_) for doc in docs[:200] for token in doc[:-1]]
    return sum(spaced) < 0.3 * len(spaced)


class Corpus:
    """Any corpus, for `spacy train`. spaCy's own reader gives the predicted Docs no tags.

    If one of our components finds sentences, neighbouring ones are joined, and the
    predicted Docs do not say where they start.
    """

    def __init__(self, path: Path | None, *, gold_tags: bool) -> None:
        self._path, self._gold_tags = path, gold_tags
        self._docs: list[Doc] = []

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self._path is None:
            raise CorpusError("A corpus has no path. Set paths.train and paths.dev in the config.")
        docs = self._docs
        size = max(
            (t.passage for t in TASKS.values() if component_names(nlp, t.factory or "")), default=1
        )
        if not docs or docs[0].vocab is not nlp.vocab:
            docs = read_docs(
                self._path, nlp.vocab, ReadOptions(require_chunks=False, keep_arcs=True)
            )
            # Docs that are made in a memory zone lose their strings when it ends.
            self._docs = [] if nlp.vocab.in_memory_zone else docs  # type: ignore[attr-defined]
            if isinstance(nlp.tokenizer, Tokenizer) and lacks_spaces(docs):
                warn(
                    f"{self._path} has no spaces between its words, so the pipeline's tokenizer "
                    "will not find them in raw text. Name one that does in [nlp.tokenizer], or "
                    "use `crfchunk train --config FILE`, which trains a segmenter too."
                )
        return (
            Example(unchunked(doc, gold_tags=self._gold_tags, sentences=size == 1), doc)
            for doc in joined_docs(docs, size)
        )
