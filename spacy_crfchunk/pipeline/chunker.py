"""`crf_chunker`."""

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, NOUN_PHRASE
from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.model.model import Model, TagChoices
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.errors import SettingsError, warn
from spacy_crfchunk.evaluation.alignment import Aligned, align
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.groups import write_group
from spacy_crfchunk.pipeline.noun_chunks import ChunkSource, source_of
from spacy_crfchunk.pretrained import KINDS, LANGUAGES, bundled_path, load_bundled
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.constraints import decode_whole, span_as_doc
from spacy_crfchunk.tasks.chunk.gold import GoldChunks, chunk_dataset, warn_if_entities_differ
from spacy_crfchunk.tasks.chunk.probabilities import best_chunkings, score_spans, write_scores
from spacy_crfchunk.tasks.predictor import Labeller, best_for


class Prediction(NamedTuple):
    """What one model found in some Docs of a batch."""

    indices: Sequence[int]  # of those Docs
    batch: DocBatch
    chunks: Ints  # [chunks, 3], in the batch's tokens
    labeller: Labeller
    scores: list[float] | None


class Chunker(Component):
    """Writes `doc.spans[spans_key]`, from which `doc.noun_chunks` then reads."""

    task = "chunk"
    schemes = ("bio", "bioes")

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        *,
        spans_key: str = CHUNKS_KEY,
        pretrained: str | None = "auto",
        threshold: float = 0.0,
        store_scores: bool = False,
        keep_whole: str | Sequence[str] | None = None,
        set_ents: bool = False,
    ) -> None:
        super().__init__(nlp, name, settings)
        if pretrained not in (None, "auto", *KINDS):
            raise SettingsError(
                f"pretrained cannot be {pretrained!r}. Use auto, {', '.join(KINDS)} or null."
            )
        if not 0 <= threshold <= 1:
            raise SettingsError(
                f"threshold cannot be {threshold}. Give a probability, from 0 to 1."
            )
        self.spans_key, self.threshold, self.store_scores = spans_key, threshold, store_scores
        self.keep_whole = [keep_whole] if isinstance(keep_whole, str) else list(keep_whole or ())
        self.set_ents, self._learns = set_ents, "ent_iob" if set_ents else None
        self._gold = GoldChunks(spans_key, entities=set_ents)
        only_np = settings.get("types") is None or self._settings.types == (NOUN_PHRASE,)
        if pretrained and nlp.lang in LANGUAGES and not set_ents:
            kinds = KINDS if pretrained == "auto" else [pretrained]
            paths = [bundled_path(str(nlp.lang), kind, all_types=not only_np) for kind in kinds]
            self._labellers = [Labeller(functools.partial(load_bundled, path)) for path in paths]
        self._is_bundled = bool(self._labellers)
        self._scored_types = (NOUN_PHRASE,) if only_np and self._labellers else self._settings.types
        self._has_noun_phrases = NOUN_PHRASE in (self._settings.types or [NOUN_PHRASE])
        self._attach(self.vocab)
        for other, pipe in nlp.pipeline:
            if isinstance(pipe, Chunker) and pipe.spans_key == spans_key and other != name:
                warn(
                    f"{other!r} and {name!r} both write doc.spans[{spans_key!r}], so the later "
                    "replaces what the earlier found. Give each its own spans_key."
                )

    @property
    def labels(self) -> tuple[str, ...]:
        labellers = self._current()
        if self._is_bundled and self._scored_types:  # spaCy asks early: load no weights for it
            return tuple(self._scored_types)
        known = labellers[-1].model.tags.types if labellers else ()
        return tuple(name for name in known if name in (self._settings.types or known))

    def predict(self, docs: Sequence[Doc]) -> list[Prediction]:
        labellers = self._trained()
        if len(labellers) == 1:
            return [self._predict_with(labellers[0], docs, range(len(docs)))]
        shares: dict[Labeller, list[int]] = {}
        for i, doc in enumerate(docs):
            shares.setdefault(best_for(doc, labellers), []).append(i)
        return [self._predict_with(each, docs, indices) for each, indices in shares.items()]

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Prediction]) -> None:
        for indices, batch, chunks, labeller, scores in predictions:
            located, cuts = batch.locate(chunks)
            columns = *located.T[:2], *batch.characters(chunks), labeller.label_ids[located[:, 2]]
            rows = zip(*(column.tolist() for column in columns), strict=True)
            words = batch.words.tobytes()
            vocab = source = None
            places = zip(indices, pairwise(cuts), pairwise(batch.doc_starts), strict=True)
            for index, (i, j), (first, stop) in places:
                doc = docs[index]
                if doc.vocab is not vocab:
                    vocab, source = doc.vocab, self._attach(doc.vocab)
                    for name in labeller.model.tags.types:
                        vocab.strings.add(name)
                doc.noun_chunks_iterator = source  # type: ignore[attr-defined]
                write_group(doc, self.spans_key, islice(rows, j - i), words[8 * first : 8 * stop])
                if scores or doc.user_data:
                    scored = (
                        zip(doc.spans[self.spans_key], scores[i:j], strict=True) if scores else ()
                    )
                    write_scores(doc, self.spans_key, scored)
                if self.set_ents:
                    _add_entities(doc, doc.spans[self.spans_key])

    def n_best(self, doc: Doc | Span, n: int = 5) -> list[tuple[list[Span], float]]:
        """The `n` most probable chunkings of a Doc or a sentence, each with its probability.

        They hold every type that the model knows, whatever `types` and `threshold` keep.
        """
        if n < 1:
            raise SettingsError(f"n cannot be {n}. Ask for at least one chunking.")
        model, batch, allowed = self._pose(
            doc if isinstance(doc, Doc) else span_as_doc(doc, self.keep_whole)
        )
        return best_chunkings(model, batch, doc[:], n, allowed)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        scores, prefix = Scores(), f"spans_{self.spans_key}"
        for example in examples:
            if aligned := self._align(example.reference, example.predicted):
                scores.add(*aligned)
        if not scores.tokens:
            warn(
                f"No example has gold chunks, so {self.name!r} has no score. spaCy's own reader "
                "drops span groups under gold_preproc and max_length: train with the reader "
                "crfchunk.Corpus.v1, and score gold tokens with `crfchunk evaluate`."
            )
            return dict.fromkeys(f"{prefix}_{name}" for name in ("p", "r", "f", "per_type"))

        def short(measures: dict[str, float]) -> dict[str, float]:
            return {name[0]: measures[name] for name in ("precision", "recall", "f")}

        result = scores.as_json()
        per_type = {name: short(measures) for name, measures in result["per_type"].items()}
        return {
            f"{prefix}_{key}": value
            for key, value in (short(result) | {"per_type": per_type}).items()
        }

    def _align(self, reference: Doc, predicted: Doc) -> Aligned | None:
        gold = self._gold(reference)
        if gold is None:
            return None
        found = predicted.spans.get(self.spans_key, ())
        return align(
            reference, gold[0], predicted, found, unknown=gold[1], types=self._scored_types
        )

    def _predict_with(
        self, labeller: Labeller, docs: Sequence[Doc], indices: Sequence[int]
    ) -> Prediction:
        docs = [docs[i] for i in indices]
        model, batch = labeller.model, labeller.read(docs)
        tags, allowed = self._decode(labeller, docs, batch)
        chunks, scores = model.tags.decode(tags), None
        if (wanted := self._wanted_kinds(model)) is not None:
            chunks = chunks[np.isin(chunks[:, 2], wanted)]
        if self.threshold or self.store_scores:
            probabilities = model.probabilities(batch, chunks, allowed)
            sure = probabilities >= self.threshold
            chunks, scores = chunks[sure], probabilities[sure].tolist()
        return Prediction(indices, batch, chunks, labeller, scores)

    def _pose(self, doc: Doc) -> tuple[Model, DocBatch, TagChoices | None]:
        """The model for one Doc, what it reads there, and the constraints that it is under."""
        labeller = best_for(doc, self._trained())
        batch = labeller.read([doc])
        allowed = self._decode(labeller, [doc], batch)[1] if self.keep_whole else None
        return labeller.model, batch, allowed

    def _decode(
        self, labeller: Labeller, docs: Sequence[Doc], batch: DocBatch
    ) -> tuple[Ints, TagChoices | None]:
        predict = functools.partial(labeller.predict, batch)
        if self.keep_whole:
            return decode_whole(docs, batch, self.keep_whole, labeller.model.tags, predict)
        return predict(), None

    def _wanted_kinds(self, model: Model) -> list[int] | None:
        """The numbers of the types to keep. None if that is all of them."""
        known, wanted = model.tags.types, self._settings.types
        if wanted is None or wanted == known:
            return None
        trained_for = (*known, *(model.meta.get("settings", {}).get("types") or ()))
        if unknown := [name for name in wanted if name not in trained_for]:
            raise SettingsError(
                f"The model of {self.name!r} finds {', '.join(known)}, not {', '.join(unknown)}. "
                "Change its types setting, or train it on chunks of that type."
            )
        return [number for number, name in enumerate(known) if name in wanted]

    def _score_chunks(self, doc: Doc) -> None:
        model, batch, allowed = self._pose(doc)
        write_scores(
            doc, self.spans_key, score_spans(model, batch, doc.spans[self.spans_key], allowed)
        )

    def _attach(self, vocab: Vocab) -> ChunkSource:
        source = source_of(vocab)
        source.keys[self.spans_key] = self._has_noun_phrases
        source.scorers[self.spans_key] = self._score_chunks
        return source

    def _use(self, labellers: list[Labeller]) -> None:
        super()._use(labellers)
        self._is_bundled = False
        if labellers:
            model = labellers[-1].model
            self._has_noun_phrases = NOUN_PHRASE in self.labels
            self._scored_types = self._settings.types or model.meta.get("settings", {}).get("types")
        self._attach(self.vocab)

    def _finish(
        self, model: Model, settings: Settings, train: Dataset, dev: Dataset | None
    ) -> Model:
        if settings.rerank is None:
            return model
        from spacy_crfchunk.tasks.chunk.rerank import add_reranker

        return add_reranker(model, settings, train, dev)

    def _has_gold(self, doc: Doc) -> bool:
        return self._gold(doc) is not None

    def _which_have_gold(self, corpus: Sequence[Doc]) -> list[bool]:
        """In a corpus that has this chunker's own annotation, "chunks" is another's output."""
        has_own = [self._gold.is_own(doc) for doc in corpus]
        return has_own if any(has_own) else super()._which_have_gold(corpus)

    def _gold_signature(self, doc: Doc) -> Hashable:
        return tuple((s.start, s.end, s.label) for spans in self._gold(doc) or () for s in spans)

    def _dataset(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        if self.set_ents:
            warn_if_entities_differ(docs, self.spans_key, self._settings.types)
        return chunk_dataset(docs, batch, self._gold, self._settings.types)


def _add_entities(doc: Doc, spans: Iterable[Span]) -> None:
    """Tokens that are in an entity, or that the user has blocked, stay so."""
    free = [span for span in spans if all(token.ent_iob_ in ("O", "") for token in span)]
    blocked = [doc[t.i : t.i + 1] for t in doc if t.ent_iob_ == "B" and not t.ent_type]
    doc.set_ents([*doc.ents, *free], blocked=blocked)
