"""One training run of a component: from its examples and config to a model."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.predicates.templates import Template, attributes_of, check_attributes
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.crf.training.trainer import Trainer
from spacy_crfchunk.errors import CorpusError, SettingsError, warn
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.examples import annotate, components_before, lacking, unchunked
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.predictor import INPUT_TAGS, Labeller, best_for

Gold = Example | Doc

_SAMPLE = 100  # examples, which show what annotation a corpus has


def mostly_have(annotation: str, docs: Sequence[Doc]) -> bool:
    sample = list(filter(len, docs[:_SAMPLE]))
    return 2 * sum(doc.has_annotation(annotation.upper()) for doc in sample) > len(sample)


def reference_of(example: Gold) -> Doc:
    if not isinstance(example, (Example, Doc)):
        raise CorpusError(f"Cannot train on a {type(example).__name__}. Give Docs or Examples.")
    return example if isinstance(example, Doc) else example.reference


def templates_for(settings: Settings, *, has_tags: bool) -> list[Template]:
    templates = choose_templates(
        replace(settings, features=settings.features or ("rich" if has_tags else "words"))
    )
    check_attributes(templates, is_token_attribute, EXAMPLES)
    return templates


class Fitting:
    def __init__(
        self,
        component: Component,
        examples: Sequence[Gold],
        dev: Sequence[Gold] = (),
        *,
        bases: Sequence[Labeller] = (),
    ) -> None:
        """With `bases`, continues the one that the pipeline would use on raw text."""
        self._component = component
        examples = self._required(examples, "learn from")
        dev = self._required(dev, "score on") if dev else ()
        sample = [each for each in examples[:_SAMPLE] if len(reference_of(each))] or examples[:1]
        self.settings, base = component._settings, None
        if bases:
            (raw,) = self._inputs([unchunked(reference_of(sample[0]), gold_tags=False)], ["tag"])
            base = best_for(raw, bases).model
            self.settings = Settings.continuing(component._given, base.meta["settings"])
            self.templates = list(base.structure.templates)
        else:
            has_tags = self.settings.features is not None or mostly_have(
                "tag", self._inputs(sample, ["tag"])
            )
            features = self.settings.features or ("rich" if has_tags else "words")
            self.settings = replace(self.settings, features=features)
            self.templates = templates_for(self.settings, has_tags=has_tags)
        self._base = base
        self._reader = DocReader(attributes_of(self.templates))
        if component._learns in self._reader.annotations:
            answers = "entities" if component._learns == "ent_iob" else "tags"
            raise SettingsError(
                f"The features read the {answers} that {component.name!r} is to learn, so it would "
                "only copy them. Leave --features out, or choose templates that do not."
            )
        self._input_tags = set(base.meta.get(INPUT_TAGS, ()) if base else ())
        self.train = self.dataset(examples, note_tags=True)
        self.dev = self.dataset(dev) if dev else None
        self.trainer = Trainer(self.settings, self.templates, self.train, self.dev, base)

    def model(self, *, rerank: bool = True) -> Model:
        model, settings = self.trainer.model(), self.settings
        if settings.l1 and self.trainer.kept is None and not self._base:
            warn(
                f"With l1 = {settings.l1:g}, every weight is zero and nothing is learned. Lower it."
            )
        if settings.rerank and not rerank:
            settings = settings.updated(rerank=None)
            model = replace(model, meta=model.meta | {"settings": settings.as_json()})
        if self._base:
            model = replace(model, meta=model.meta | {"continued": True}, tables=self._base.tables)
        model = self._component._finish(model, settings, self.train, self.dev)
        tags = {INPUT_TAGS: sorted(self._input_tags)} if self._input_tags else {}
        return replace(model, meta=model.meta | tags)

    def _required(self, examples: Sequence[Gold], purpose: str) -> list[Gold]:
        if kept := self.annotated(examples):
            return kept
        gold = "chunks in its reference Doc's span group, the one that spans_key names"
        raise CorpusError(
            f"There is nothing for {self._component.name!r} to {purpose}: no example has "
            f"{'tags' if self._component.task == 'tag' else gold}."
        )

    def annotated(self, examples: Sequence[Gold]) -> list[Gold]:
        references = [reference_of(each) for each in examples]
        kept = list(compress(examples, self._component._which_have_gold(references)))
        if kept and len(kept) < len(examples):
            warn(
                f"{len(examples) - len(kept):,} of {len(examples):,} examples have no annotation "
                f"for {self._component.name!r} and were left out. A text with no chunks needs an "
                "empty span group."
            )
        return kept

    def dataset(self, examples: Sequence[Gold], *, note_tags: bool = False) -> Dataset:
        inputs = self._inputs(examples, self._reader.annotations)
        batch = self._reader(inputs)
        if note_tags and "tag" in self._reader.names:
            ids, first = np.unique(batch.values[self._reader.names.index("tag")], return_index=True)
            owners = np.searchsorted(batch.doc_starts, batch.positions[first], side="right") - 1
            tags = zip(owners, ids.tolist(), strict=True)
            self._input_tags |= {inputs[owner].vocab.strings[tag] for owner, tag in tags if tag}
        return self._component._dataset([reference_of(each) for each in examples], batch)

    def _inputs(self, examples: Sequence[Gold], annotations: Sequence[str]) -> list[Doc]:
        """The gold tokens with these annotations: the reference's own, else the predicted Doc's,
        else those that the components before this one give."""
        docs, bare = [], []
        for example in examples:
            doc = reference_of(example)
            if lacking(doc, annotations):
                predicted = example.predicted if isinstance(example, Example) else doc
                same_tokens = [t.text for t in predicted] == [t.text for t in doc]
                if same_tokens and not lacking(predicted, annotations):
                    doc = predicted
                else:
                    bare.append(doc := unchunked(doc))
            docs.append(doc)
        nlp = self._component._nlp and self._component._nlp()
        if bare and nlp:
            annotate(nlp, components_before(nlp, self._component.name), bare, annotations)
        return docs
