"""Gold Docs in a pipeline: running its taggers on them, and reading them for `spacy train`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from spacy.language import FactoryMeta, Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.corpus import ReadOptions, read_docs
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.tasks.inputs import TOKEN_ANNOTATIONS, unchunked

TAGGERS = ("crf_tagger", "tagger", "morphologizer")
TAGGING_FACTORIES = (
    *TAGGERS,
    *("tok2vec", "transformer", "curated_transformer"),
    *("attribute_ruler", "lemmatizer", "trainable_lemmatizer"),
)


def annotate(
    nlp: Language, names: Iterable[str], docs: list[Doc], needed: Iterable[str] = ()
) -> None:
    """Run the taggers among the named components on the Docs.

    If more than tags is `needed`, such as "ent_iob", run all that do not change the tokens.
    """
    only_tags = all(name.upper() in TOKEN_ANNOTATIONS for name in needed)

    def is_run(meta: FactoryMeta) -> bool:
        return meta.factory in TAGGING_FACTORIES if only_tags else not meta.retokenizes

    run = [name for name in names if is_run(nlp.get_pipe_meta(name))]
    for _ in nlp.pipe(docs, disable=[name for name in nlp.pipe_names if name not in run]):
        pass


def components_before(nlp: Language, name: str) -> list[str]:
    """Return the enabled components before one, or all of them if it is not in the pipeline."""
    earlier = takewhile(name.__ne__, nlp.component_names)
    return [each for each in earlier if each not in nlp.disabled]


def lacks_spaces(docs: Sequence[Doc]) -> bool:
    """Is the text written without spaces between words, so that no rules can tokenize it?"""
    spaced = [bool(token.whitespace_) for doc in docs[:200] for token in doc[:-1]]
    return sum(spaced) < 0.3 * len(spaced)


def retag(nlp: Language, docs: Sequence[Doc]) -> None:
    """Replace the Docs' tags by those that the pipeline gives their tokens."""
    copies = [unchunked(doc, gold_tags=False) for doc in docs]
    annotate(nlp, nlp.pipe_names, copies)
    for doc, copy in zip(docs, copies, strict=True):
        if names := list(filter(copy.has_annotation, TOKEN_ANNOTATIONS)):
            doc.from_array(names, copy.to_array(names))  # type: ignore[arg-type]


class Corpus:
    """Any corpus, for `spacy train`. spaCy's own reader gives the predicted Docs no tags."""

    def __init__(self, path: Path | None, *, gold_tags: bool) -> None:
        self._path, self._gold_tags = path, gold_tags
        self._docs: list[Doc] = []

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self._path is None:
            raise CorpusError("A corpus has no path. Set paths.train and paths.dev in the config.")
        docs = self._docs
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
        return (Example(unchunked(doc, gold_tags=self._gold_tags), doc) for doc in docs)
