"""The component `crf_chunker`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, NOUN_PHRASE
from spacy_crfchunk.errors import SettingsError, warn
from spacy_crfchunk.pipeline.chunk_scores import KEPT_WHOLE, MODEL, write_scores
from spacy_crfchunk.pipeline.component import Component, Scorer
from spacy_crfchunk.pipeline.groups import HAS_NOUN_CHUNKS, Draft, write_chunks
from spacy_crfchunk.pipeline.noun_chunks import ChunkSource, source_of
from spacy_crfchunk.pipeline.tokenizer import enlarge_cache
from spacy_crfchunk.pretrained import bundled_chunkers
from spacy_crfchunk.settings import parse_types
from spacy_crfchunk.tasks.chunk.chunk_finder import (
    ChunkFinder,
    ChunkRequest,
    FoundChunks,
)
from spacy_crfchunk.tasks.chunk.names import span_as_doc
from spacy_crfchunk.tasks.predictor import best_for

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.chunk.gold import ChunkTask


class Prediction(NamedTuple):
    """What one model found in some Docs of a batch."""

    indices: Sequence[int]  # of those Docs
    finder: ChunkFinder
    found: FoundChunks


class Chunker(Component[ChunkFinder]):
    """Finds chunks with a CRF, and writes them to `doc.spans`, from which `doc.noun_chunks` reads.

    Make one with `nlp.add_pipe("crf_chunker", config={...})`.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config, and `types`. None stands for a default.
        spans_key: The span group to write.
        pretrained: Which bundled model to use until it is trained or loaded, or None for none.
        threshold: Chunks that are less probable than this are left out.
        store_scores: Compute each chunk's probability at once, and keep it in the Doc.
        keep_whole: Span groups, or "ents", whose spans no chunk may cut. A name is in a chunk.
        set_ents: Also write the chunks to `doc.ents`.
        scorer: A function of some Examples and `spans_key` that returns scores, for `score`.
    """

    task = "chunk"
    predictor_class = ChunkFinder
    _merges_in_vain = False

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
        scorer: Scorer | None = None,
    ) -> None:
        types = settings.get("types")
        self._only_np = types is None or parse_types(types) == (NOUN_PHRASE,)
        bundled = bundled_chunkers(str(nlp.lang), pretrained, only_np=self._only_np)
        super().__init__(nlp, name, settings, scorer, [] if set_ents else bundled)
        if not 0 <= threshold <= 1:
            raise SettingsError(
                f"threshold cannot be {threshold}. Give a probability, from 0 to 1."
            )
        self.spans_key, self.threshold, self.store_scores = spans_key, threshold, store_scores
        self.keep_whole = [keep_whole] if isinstance(keep_whole, str) else list(keep_whole or ())
        self.set_ents = set_ents
        self._attach(self.vocab)
        for other, pipe in nlp.pipeline:
            if isinstance(pipe, Chunker) and pipe.spans_key == spans_key and other != name:
                warn(
                    f"{other!r} and {name!r} both write doc.spans[{spans_key!r}], so the later "
                    "replaces what the earlier found. Give each its own spans_key."
                )

    @property
    def labels(self) -> tuple[str, ...]:
        """The types of the chunks that it finds or, just after `initialize`, is about to learn."""
        finders = self.predictors(required=False)
        if awaited := self._labels_to_learn():
            return awaited
        if self._is_bundled and (self._only_np or self.settings.types):  # spaCy asks early
            return self.settings.types or (NOUN_PHRASE,)
        return self._types_of(finders[-1]) if finders else ()

    @property
    def scored_types(self) -> Sequence[str] | None:
        """The gold types that it is meant to find, and so is scored on. None stands for all."""
        finders = self.predictors(required=False)
        if self._is_bundled and self._only_np:
            return (NOUN_PHRASE,)
        trained_for = finders[-1].model.meta["settings"].get("types") if finders else None
        return self.settings.types or trained_for

    def predict(self, docs: Sequence[Doc]) -> list[Prediction]:
        """Find the chunks of some Docs, without changing them.

        Returns:
            An entry for each model that was used, to be given to `set_annotations`.
        """
        finders = self.predictors()
        request = ChunkRequest(
            self.settings.types, self.keep_whole, self.threshold, self.store_scores
        )
        if len(finders) == 1:
            return [Prediction(range(len(docs)), finders[0], finders[0].find(docs, request))]
        shares: dict[ChunkFinder, list[int]] = {}
        for i, doc in enumerate(docs):
            shares.setdefault(best_for(doc, finders), []).append(i)
        return [
            Prediction(indices, finder, finder.find([docs[i] for i in indices], request))
            for finder, indices in shares.items()
        ]

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Prediction]) -> None:
        """Write chunks to `doc.spans[spans_key]`, any scores, and heads if there is no parse.

        Args:
            docs: The Docs that `predict` was given.
            predictions: What it returned.
        """
        key = self.spans_key
        for indices, finder, found in predictions:
            vocab = source = None
            attrs, starts = self._group_attrs(finder), found.doc_starts
            for number, index in enumerate(indices):
                doc = docs[index]
                if doc.vocab is not vocab:
                    vocab, source = doc.vocab, self._attach(doc.vocab)
                    for name in finder.model.tags.types:  # a memory zone may have dropped them
                        vocab.strings.add(name)
                doc.noun_chunks_iterator = source  # type: ignore[attr-defined]
                head_offsets = found.head_offsets[starts[number] : starts[number + 1]]
                write_chunks(doc, key, Draft(found, number, attrs, finder), head_offsets)
                if found.scores:
                    scores = found.scores[found.cuts[number] : found.cuts[number + 1]]
                    write_scores(doc, key, zip(doc.spans[key], scores, strict=True))
                elif doc.user_data:
                    write_scores(doc, key, ())
                if self.set_ents:
                    _add_entities(doc, doc.spans[key])
        if self._merges_in_vain:
            self._warn_of_idle_merger(docs)

    def n_best(self, doc: Doc | Span, n: int = 5) -> list[tuple[list[Span], float]]:
        """Find the most probable chunkings of a text, without changing it.

        Args:
            doc: A Doc, or one sentence of it.
            n: How many chunkings to return at most.

        Returns:
            Each chunking's spans and its probability, best first. They hold every type that the
            model knows, whatever `types` and `threshold` keep.
        """
        from spacy_crfchunk.tasks.chunk.probabilities import best_chunkings

        if n < 1:
            raise SettingsError(f"n cannot be {n}. Ask for at least one chunking.")
        text = doc if isinstance(doc, Doc) else span_as_doc(doc, self.keep_whole)
        finder = best_for(text, self.predictors())
        batch, allowed = finder.search_space(text, self.keep_whole)
        return best_chunkings(finder.model, batch, doc[:], n, allowed)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Score the predicted chunks of some Examples against those of their references.

        Returns:
            `spans_{spans_key}_p`, `_r`, `_f` and `_per_type`, or what the config's scorer returns.
        """
        if self.scorer is not None:
            return self.scorer(examples, **{"spans_key": self.spans_key, **kwargs})
        from spacy_crfchunk.evaluation.scores import score_examples

        gold_of = self.new_task().gold_of
        return score_examples(examples, self.spans_key, gold_of, self.scored_types)

    def new_task(self) -> "ChunkTask":
        """Return what the chunker learns, for one training run."""
        from spacy_crfchunk.tasks.chunk.gold import ChunkTask

        return ChunkTask(self.spans_key, self.settings.types, entities=self.set_ents)

    def join_pipeline(self, nlp: Language, name: str) -> None:
        """Prepare its vocab and tokenizer, and see whether `merge_noun_chunks` lacks a parser."""
        super().join_pipeline(nlp, name)
        self._attach(nlp.vocab)
        enlarge_cache(nlp.tokenizer)
        later = nlp.component_names[nlp.component_names.index(name) :]
        factories = [nlp.get_pipe_meta(each).factory for each in later if each not in nlp.disabled]
        self._merges_in_vain = "merge_noun_chunks" in factories and not any(
            "parser" in each for each in factories[: factories.index("merge_noun_chunks")]
        )

    def _warn_of_idle_merger(self, docs: Sequence[Doc]) -> None:
        if any(len(doc) and not doc.has_annotation("DEP") for doc in docs):
            self._merges_in_vain = False
            warn(
                "merge_noun_chunks does nothing without a parser. Use nlp.add_pipe"
                '("merge_chunks") in its place, which needs none.'
            )

    def _also_assigns(self) -> list[str]:
        return ["doc.ents", "token.ent_iob", "token.ent_type"] if self.set_ents else []

    def _updates_resume(self) -> bool:
        return super()._updates_resume() or self.vocab.lang == "en"

    def _types_of(self, finder: ChunkFinder) -> tuple[str, ...]:
        known = finder.model.tags.types
        return tuple(name for name in known if name in (self.settings.types or known))

    def _group_attrs(self, finder: ChunkFinder) -> dict[str, Any]:
        """What a Doc records of this run, so that its answers depend on no later one."""
        known = finder.model.tags.types
        finds_nps = NOUN_PHRASE in known and NOUN_PHRASE in (self.settings.types or known)
        attrs = {HAS_NOUN_CHUNKS: finds_nps, MODEL: finder.fingerprint}
        return attrs | {KEPT_WHOLE: list(self.keep_whole)} if self.keep_whole else attrs

    def _attach(self, vocab: Vocab) -> ChunkSource:
        source, finders = source_of(vocab), self._predictors
        if not source.serves(self.spans_key, finders, self.keep_whole):
            is_own = finders and not self._is_bundled
            types = self._types_of(finders[-1]) if is_own else self.settings.types
            finds_nps = NOUN_PHRASE in (types or [NOUN_PHRASE])
            source.serve(self.spans_key, finders, self.keep_whole, has_noun_chunks=finds_nps)
        return source

    def _swap_in(self, predictors: Sequence[ChunkFinder]) -> None:
        super()._swap_in(predictors)
        self._attach(self.vocab)


def _add_entities(doc: Doc, spans: Iterable[Span]) -> None:
    """Tokens that are in an entity, or that the user has blocked, stay so."""
    free = [span for span in spans if all(token.ent_iob_ in ("O", "") for token in span)]
    blocked = [doc[t.i : t.i + 1] for t in doc if t.ent_iob_ == "B" and not t.ent_type]
    doc.set_ents([*doc.ents, *free], blocked=blocked)
