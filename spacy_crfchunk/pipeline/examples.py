"""Gold Docs as spaCy's Examples."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.corpus import COLUMNS_KEY, ReadOptions, read_docs
from spacy_crfchunk.errors import CorpusError

TAGGERS = ("crf_tagger", "tagger", "morphologizer")
TAGGING_FACTORIES = (
    *TAGGERS,
    *("tok2vec", "transformer", "curated_transformer"),
    *("attribute_ruler", "lemmatizer", "trainable_lemmatizer"),
)

_ANNOTATIONS = ("TAG", "POS", "MORPH", "LEMMA")


def unchunked(reference: Doc, *, gold_tags: bool = True) -> Doc:
    """The reference's tokens, sentences and extra columns, and its tags if asked."""
    words, spaces = [t.text for t in reference], [bool(t.whitespace_) for t in reference]
    doc = Doc(reference.vocab, words=words, spaces=spaces)
    names = ["SENT_START", *filter(reference.has_annotation, _ANNOTATIONS if gold_tags else ())]
    doc.from_array(names, reference.to_array(names))  # type: ignore[arg-type]
    if COLUMNS_KEY in reference.user_data:
        doc.user_data[COLUMNS_KEY] = reference.user_data[COLUMNS_KEY]
    return doc


def annotate(nlp: Language, names: Iterable[str], docs: list[Doc]) -> None:
    """Run those of the named components that tag tokens. Tokens and sentences stay as they are."""
    taggers = [name for name in names if nlp.get_pipe_meta(name).factory in TAGGING_FACTORIES]
    for _ in nlp.pipe(docs, disable=[name for name in nlp.pipe_names if name not in taggers]):
        pass


def retag(nlp: Language, docs: Sequence[Doc]) -> None:
    """Replace the Docs' tags by those that the pipeline gives their tokens."""
    copies = [unchunked(doc, gold_tags=False) for doc in docs]
    annotate(nlp, nlp.pipe_names, copies)
    for doc, copy in zip(docs, copies, strict=True):
        if names := list(filter(copy.has_annotation, _ANNOTATIONS)):
            doc.from_array(names, copy.to_array(names))  # type: ignore[arg-type]


class Corpus:
    """Any corpus, for `spacy train`. spaCy's own reader gives the predicted Docs no tags."""

    def __init__(self, path: Path | None, *, gold_tags: bool) -> None:
        self._path, self._gold_tags = path, gold_tags
        self._docs: list[Doc] = []

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self._path is None:
            raise CorpusError("A corpus has no path. Set paths.train and paths.dev in the config.")
        if not self._docs or self._docs[0].vocab is not nlp.vocab:
            options = ReadOptions(require_chunks=False)
            self._docs = read_docs(self._path, nlp.vocab, options)
        return (Example(unchunked(doc, gold_tags=self._gold_tags), doc) for doc in self._docs)
