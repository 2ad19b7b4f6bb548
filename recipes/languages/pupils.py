"""Train a language's CRFs: its segmenter, senter, tagger and chunker."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product
from pathlib import Path
from typing import Any

from recipes.english.passages import Passage
from recipes.languages import styles
from recipes.languages.material import Material
from recipes.languages.rare_shapes import with_rare_shapes
from recipes.languages.scripts import in_each_script
from recipes.languages.tokenizers import blank, tokenizers
from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.features.template_sets import read_templates
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.pipeline.segmenter import segmenter_fitting
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.tasks.chunk.chunk_finder import BALANCED
from spacy_crfchunk.teaching.pupil import TrainingSet, pupil_settings, train_pupil

_SEGMENTER = {"model": "crf", "sigma": 2.0, "max_iter": 60, "tolerance": 0.003}
_SENTER = {"sigma": 2.0, "l1": 0.05, "min_count": 2, "max_iter": 30}
_TAGGER = {"task": "tag", "tag_column": "universal", "sigma": 0.85, "min_count": 2, "max_iter": 35}
_CHUNKER = {"types": "NP", "sigma": 0.45, "support": "complete", "max_iter": 45}
_ON_ONE_THREAD = {"threads": 1}  # so that a rebuild gives the same weights
_TAUGHT_WEIGHT = 0.6  # of a sentence that the teacher labelled; a gold one has 1
_SENTER_SENTENCES, _POS_PASSAGES = 4000, 4000  # the most that these small models learn from

# The most weights that each file keeps. All the languages must fit in one wheel.
_MOST_WEIGHTS = {"segment": 170_000, "sentences": 8000, "tag": 65_000, "chunk": 175_000}
_MOST_POS_WEIGHTS = 6000

_MAYBE_SEVERAL = re.compile(r"[.!?։۔؟]\W*\s+[^\sa-zа-я\d]")


def train_segmenter(material: Material) -> Model:
    """It learns the treebank's words, and the teacher's in raw text."""
    nlp, text = (
        blank(material.code),
        [*material.all_gold, *material.all_taught],
    )
    scripts = chain(*in_each_script(material.code, text))
    docs = [to_doc(Sentence(s.words, s.spaces), nlp.vocab) for s in scripts]
    fitting = segmenter_fitting(nlp, _SEGMENTER | _ON_ONE_THREAD, docs)
    fitting.trainer.train()
    return compacted(fitting.model(), _MOST_WEIGHTS["segment"])


def train_senter(material: Material) -> Model:
    """A line of raw text may hold several sentences, so only the plain ones are learned from."""
    code, nlp = material.code, blank(material.code)
    plain = [s for s in material.all_taught if not _MAYBE_SEVERAL.search(s.text)]
    text = _thinned(material.all_gold, _SENTER_SENTENCES) + _thinned(plain, _SENTER_SENTENCES // 2)
    passages = (styles.running_text(code, each) for each in in_each_script(code, text))
    senter: Any = nlp.add_pipe("crf_senter", config=_SENTER | _ON_ONE_THREAD)
    senter.fit(to_doc(passage, nlp.vocab) for passage in chain(*passages))
    return compacted(senter.predictors()[0].model, _MOST_WEIGHTS["sentences"])


def train_tagger(material: Material, restyled: Sequence[TrainingSet]) -> Model:
    """Its labels are the universal tags. `restyled` is what `restyled_sets` returns."""
    model = _trained(material, restyled, _TAGGER, "tagger")
    return compacted(model, _MOST_WEIGHTS["tag"])


def train_chunker(material: Material, restyled: Sequence[TrainingSet]) -> Model:
    """It reads no tags. The classes in its own lexicon stand in for them."""
    templates = "words" if LANGUAGES[material.code].spaced else "characters"
    model = _trained(material, restyled, _CHUNKER, templates)
    return compacted(replace(model, meta=model.meta | {BALANCED: True}), _MOST_WEIGHTS["chunk"])


def train_pos_model(restyled: Sequence[TrainingSet]) -> Model:
    """Return the weights to add for a Doc that has `pos_`: a small CRF that reads nothing else."""
    text = _thinned([passage for each in restyled for passage in each.sentences], _POS_PASSAGES)
    settings = pupil_settings(_CHUNKER | _ON_ONE_THREAD)
    model = train_pupil([TrainingSet(text)], settings, templates=read_set("pos"))
    return compacted(model, _MOST_POS_WEIGHTS)


def restyled_sets(material: Material) -> list[TrainingSet]:
    """Each file and source in each script and on each tokenizer's tokens, as a set of its own.

    So all copies of a sentence fall in the same fold, and none shows the lexicon another's tags.
    """
    code, training_sets = material.code, []
    weights = [1.0] * len(material.gold) + [_TAUGHT_WEIGHT] * len(material.taught)
    corpora = with_rare_shapes([*material.gold, *material.taught])
    for sentences, weight in zip(corpora, weights, strict=True):
        copies = list(_copies(code, sentences))
        training_sets += [TrainingSet(text, weight / len(copies) ** 0.5) for text in copies]
    return training_sets


def read_set(name: str) -> list[Template]:
    """The templates in one of this recipe's files."""
    path = Path(__file__).with_name("templates") / f"{name}.txt"
    return read_templates(path.read_text("utf-8").splitlines(), path.name)


def _copies(code: str, sentences: Sequence[Sentence]) -> Iterator[list[Sentence]]:
    copies = product(in_each_script(code, sentences), tokenizers(code).values())
    for seed, (script, tokenizer) in enumerate(copies):
        yield styles.restyled(code, script, tokenizer, seed)


def _trained(
    material: Material, restyled: Sequence[TrainingSet], settings: dict[str, Any], templates: str
) -> Model:
    code = material.code
    development = [
        styles.on_tokens(code, Passage.of([sentence]), tokenizer)
        for tokenizer in tokenizers(code).values()
        for sentence in material.development
    ]
    return train_pupil(
        restyled,
        pupil_settings(settings | _ON_ONE_THREAD),
        dev=development,
        choose_iteration=False,
        templates=read_set(templates),
    )


def _thinned(sentences: Sequence[Sentence], most: int) -> list[Sentence]:
    return list(sentences[:: len(sentences) // most + 1])
