"""The component `chunk_parser`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import DEP, HEAD, SENT_START
from spacy.language import Language
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.training import Example

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, NOUN_PHRASE
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.pipeline.component import Scorer
from spacy_crfchunk.pipeline.groups import Draft, checked_group, groups_and_drafts, noun_phrases_of
from spacy_crfchunk.pipeline.later_step import LaterStep
from spacy_crfchunk.pipeline.noun_chunks import source_of
from spacy_crfchunk.tasks.chunk.heads import head_by_rule, stored_head
from spacy_crfchunk.tasks.inputs import unchunked
from spacy_crfchunk.tasks.parse.arc_finder import READS_CHUNKS, ArcFinder, HeadedChunk

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.parse.gold_trees import ParseTask

# The forms that spaCy reads fastest.
_DEP: Any = int(DEP)
_SENT_START: Any = int(SENT_START)
_HEAD: Any = [int(HEAD)]
_ARC: Any = [int(HEAD), int(DEP)]


class FoundArcs(list[Hashes]):
    """Each Doc's HEAD and DEP, with the names of the relations, which its vocab must be given."""

    labels: Sequence[str]


class ChunkParser(LaterStep[ArcFinder]):
    """Sets `token.head` and `token.dep_`, in one tree for each sentence, around its noun chunks.

    Make one with `nlp.add_pipe("chunk_parser")`. Each chunk's tokens hang under its head, and the
    sentences stay as they are. A Doc that lacks sentences, tags or chunks first gets those of the
    bundled models.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        spans_key: The span group that holds the chunks.
        pretrained: "auto" uses the language's bundled model until it is trained or loaded.
        scorer: A function of some Examples that returns scores, for `score`.
    """

    task = "parse"
    predictor_class = ArcFinder

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        *,
        spans_key: str = CHUNKS_KEY,
        pretrained: str | None = "auto",
        scorer: Scorer | None = None,
    ) -> None:
        super().__init__(nlp, name, settings, pretrained, scorer)
        self.spans_key = spans_key

    @property
    def labels(self) -> tuple[str, ...]:
        """The relations that it assigns or, just after `initialize`, is about to learn."""
        finders = self.predictors(required=False)
        return self._labels_to_learn() or tuple(sorted({*finders[0].labels} if finders else ()))

    def predict(self, docs: Sequence[Doc]) -> list[Hashes]:
        """Return each Doc's HEAD and DEP [tokens, 2], after supplying the steps that it lacks."""
        finder = self.predictors()[0]
        self._supply("sentences", docs, _has_sentences)
        self._supply_annotations(docs, finder.reader.annotations)
        if finder.model.meta.get(READS_CHUNKS):
            self._supply("chunk", docs, self._has_chunks, spans_key=self.spans_key)
        found = FoundArcs(finder.find(docs, list(map(self.chunks_of, docs))))
        found.labels = finder.labels
        return found

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Hashes]) -> None:
        """Write the trees that `predict` found, in place of any that the Docs have."""
        labels = predictions.labels if isinstance(predictions, FoundArcs) else self.labels
        for vocab in {doc.vocab for doc in docs}:
            for name in labels:
                vocab.strings.add(name)
        for doc, arcs in zip(docs, predictions, strict=True):
            doc.from_array(_ARC, arcs)  # type: ignore[arg-type]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Return `dep_uas`, `dep_las` and `dep_las_per_type`, or what the config's scorer does."""
        if self.scorer is not None:
            return self.scorer(examples, **kwargs)
        scores = parser_score(examples, **kwargs)
        return {name: value for name, value in scores.items() if name.startswith("dep_")}

    def join_pipeline(self, nlp: Language, name: str) -> None:
        """Let its vocab read the chunks that it supplies, in Docs from another process too."""
        super().join_pipeline(nlp, name)
        source_of(nlp.vocab).keys.setdefault(self.spans_key, False)

    def new_task(self) -> "ParseTask":
        """Return what the parser learns, for one training run."""
        from spacy_crfchunk.tasks.parse.gold_trees import ParseTask

        return ParseTask(self._training_chunks)

    def _training_chunks(self, docs: Sequence[Doc]) -> list[list[HeadedChunk]]:
        """A gold Doc's own chunks, or else those of the chunker before this component, if any."""
        chunked = [doc if self._has_chunks(doc) else unchunked(doc) for doc in docs]
        self.learner().annotate([doc for doc in chunked if not self._has_chunks(doc)], ["chunks"])
        return list(map(self.chunks_of, chunked))

    def _has_chunks(self, doc: Doc) -> bool:
        return self.spans_key in groups_and_drafts(doc.spans)

    def chunks_of(self, doc: Doc) -> list[HeadedChunk]:
        """Return the start, the end and the head of each chunk that it would parse around."""
        if (found := groups_and_drafts(doc.spans).get(self.spans_key)) is None:
            return []
        if type(found) is Draft and not doc.has_annotation(_DEP):  # HEAD is as the chunker left it
            extents = noun_phrases_of(doc, self.spans_key, found)
            offsets = doc.to_array(_HEAD).view(np.int64).tolist()
            return [(start, end, start + offsets[start]) for start, end, _ in extents]
        group = checked_group(doc, self.spans_key)
        chunks = (chunk for chunk in group if chunk.label_ == NOUN_PHRASE and len(chunk))
        return [(c.start, c.end, _head_of(c, group).i) for c in chunks]


def _head_of(chunk: Span, group: SpanGroup) -> Token:
    """The head that the chunker chose or, for a chunk that a user made, the best that is known."""
    if (stored := stored_head(chunk, group)) is not None:
        return stored
    root = chunk.root
    is_known = chunk.doc.has_annotation(_DEP) or all(token.head == root for token in chunk)
    return root if is_known else head_by_rule(chunk)


def _has_sentences(doc: Doc) -> bool:
    return doc.has_annotation(_SENT_START, require_complete=True)
