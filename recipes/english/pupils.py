"""Train the bundled chunker and tagger on gold sentences and on those that the teacher labelled."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from recipes.english import styles
from recipes.english.ambiguities import Ambiguities
from recipes.english.constructions import Constructions
from recipes.english.conventions import commonest_pairs, tag_pairs
from recipes.english.passages import Passage, on_spacy_tokens
from recipes.english.treebanks import craft, ewt, gum
from recipes.english.word_classes import dictionary_entries, with_classes, word_class
from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.features.template_sets import read_templates
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.tasks.chunk.chunk_finder import BALANCED
from spacy_crfchunk.tasks.predictor import JOINS_POSSESSIVES
from spacy_crfchunk.tasks.tag.tag_finder import MORPHS
from spacy_crfchunk.teaching.pupil import TrainingSet, pupil_settings, train_pupil

_STYLES: dict[styles.Style, float] = {
    styles.running_text: 0.51,
    styles.hard_wrapped: 0.05,
    styles.hyphenated: 0.02,
    styles.without_commas: 0.08,
    styles.lower_case: 0.08,
    styles.chat: 0.07,
    styles.listed: 0.07,
    styles.headlines: 0.04,
    styles.markdown: 0.03,
    styles.spoken: 0.02,
    styles.with_addresses: 0.02,
    styles.upper_case: 0.01,
}
_CHUNKER = {"types": "NP", "sigma": 0.7, "l1": 0.06, "min_count": 2, "max_iter": 45}
_TAGGER = {"task": "tag", "sigma": 1.0, "min_count": 2, "max_iter": 50}
_TO_THE_END = {"threads": 1, "tolerance": 1e-4, "patience": 0}
_QUICKLY = {"max_iter": 30}
_CHUNKER_WEIGHTS, _TAGGER_WEIGHTS = 1_280_000, 700_000  # the most that a file keeps
_TAUGHT_WEIGHT = 0.4  # of a taught sentence in the chunker's loss, where a gold one has 1
# What a Penn tag says of a word's form. spaCy's lemmatizer reads it to leave base forms alone.
_MORPHS = {
    **dict.fromkeys(["NN", "NNP"], "Number=Sing"),
    **dict.fromkeys(["NNS", "NNPS"], "Number=Plur"),
    **dict.fromkeys(["JJR", "RBR"], "Degree=Cmp"),
    **dict.fromkeys(["JJS", "RBS"], "Degree=Sup"),
    "JJ": "Degree=Pos",
    "VB": "VerbForm=Inf",
    "VBP": "Tense=Pres|VerbForm=Fin",
    "VBZ": "Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
    "VBD": "Tense=Past|VerbForm=Fin",
    "VBG": "Aspect=Prog|Tense=Pres|VerbForm=Part",
    "VBN": "Aspect=Perf|Tense=Past|VerbForm=Part",
}


def train_gold_chunker() -> Model:
    """A quick chunker from gold alone, which shows what raw text is worth labelling."""
    gold = [ewt("train"), gum("train"), craft("train")[::8]]
    counted = [list(map(with_classes, corpus)) for corpus in gold]
    return train_pupil(
        [
            *(TrainingSet(_untagged(_restyled(corpus))) for corpus in gold),
            *map(TrainingSet, counted),
        ],
        pupil_settings({"threads": 1, "min_count": 2}),
        word_list=dictionary_entries(chain(*counted), word_class),
        classes="tags",
    )


def train_quick_pair(corpus: Sequence[Sentence]) -> tuple[Model, Model]:
    """A tagger and a chunker like the bundled ones, which have seen only this corpus."""
    labels, text = commonest_pairs(corpus), _as_written(corpus)
    tagged, counted = _with_pairs(text, labels), list(map(with_classes, text))
    tagger = _trained_tagger([TrainingSet(tagged)], tagged, labels, _QUICKLY)
    chunker = train_pupil(
        [TrainingSet(_untagged(text)), TrainingSet(counted)],
        pupil_settings(_CHUNKER | _TO_THE_END | _QUICKLY),
        word_list=dictionary_entries(counted, word_class),
        templates=_templates("chunker"),
        classes="tags",
    )
    return tagger, replace(chunker, meta=chunker.meta | {BALANCED: True})


def train_chunker(taught: Sequence[Sentence]) -> Model:
    """The lexicon counts each text once, as it was written. The weights learn from its copies."""
    corpora = ewt("train"), gum("train"), taught, craft("train")
    web, genres, taught, medical = ([s for s in each if not _cuts_a_word(s)] for each in corpora)
    counted = [list(map(with_classes, corpus)) for corpus in (web, genres, taught, medical)]
    gold = [_restyled(corpus, seed) for corpus in (web, genres) for seed in range(3)]
    made = [kind(corpus) for kind in (Constructions, Ambiguities) for corpus in (web, genres)]
    gold += map(_restyled, (medical, *made, Ambiguities(taught)))
    training_sets = [TrainingSet(_untagged(text)) for text in gold]
    for text in taught, Constructions(taught):
        training_sets.append(TrainingSet(_untagged(_restyled(text)), _TAUGHT_WEIGHT))
    model = train_pupil(
        [*training_sets, *map(TrainingSet, counted)],
        pupil_settings(_CHUNKER | _TO_THE_END),
        word_list=dictionary_entries(chain(*counted), word_class),
        dev=_untagged(_as_written([*ewt("dev"), *gum("dev"), *craft("dev")])),
        templates=_templates("chunker"),
        classes="tags",
    )
    model = replace(model, meta=model.meta | {JOINS_POSSESSIVES: True, BALANCED: True})
    return compacted(model, _CHUNKER_WEIGHTS)


def train_tagger(taught: Sequence[Sentence]) -> Model:
    """Its labels are the commonest pairs of a Penn tag and a universal one."""
    labels = commonest_pairs(ewt("train"))
    mix = {styles.running_text: 0.88, styles.lower_case: 0.06, styles.chat: 0.06}
    corpora = ewt("train"), gum("train"), taught
    texts = [_with_pairs(_restyled(corpus, 0, mix), labels) for corpus in corpora]
    made = _with_pairs(_as_written(chain(Constructions(taught[::3]), Ambiguities(taught))), labels)
    training_sets = [*map(TrainingSet, texts, (3, 3, 1)), TrainingSet(made, 0.4)]
    dev = _with_pairs(_as_written([*ewt("dev"), *gum("dev")]), labels)
    model = _trained_tagger(training_sets, chain(*texts), labels, dev=dev)
    return compacted(replace(model, meta=model.meta | {MORPHS: _MORPHS}), _TAGGER_WEIGHTS)


def _trained_tagger(
    training_sets: Sequence[TrainingSet],
    counted: Iterable[Sentence],
    labels: Sequence[str],
    settings: dict[str, int] | None = None,
    dev: Sequence[Sentence] = (),
) -> Model:
    usual = _usual_pairs(labels)
    return train_pupil(
        training_sets,
        pupil_settings(_TAGGER | _TO_THE_END | (settings or {})),
        word_list=dictionary_entries(counted, lambda _, tag: usual.get(tag, "")),
        dev=dev,
        templates=_templates("tagger"),
        classes="tags",
    )


def _usual_pairs(labels: Sequence[str]) -> dict[str, str]:
    return {pair.split(" ")[0]: pair for pair in reversed(labels)}


def _with_pairs(sentences: Iterable[Sentence], labels: Sequence[str]) -> list[Sentence]:
    """A rare pair becomes its Penn tag's usual one. Without that, the sentence is dropped."""
    kept, usual = [], _usual_pairs(labels)
    for sentence in sentences:
        tags = [p if p in labels else usual.get(p.split(" ")[0], "") for p in tag_pairs(sentence)]
        if all(tag or word.isspace() for tag, word in zip(tags, sentence.words, strict=True)):
            kept.append(Sentence(sentence.words, sentence.spaces, tags))
    return kept


def _as_written(sentences: Iterable[Sentence]) -> list[Sentence]:
    return on_spacy_tokens(Passage.of([sentence]) for sentence in sentences)


def _restyled(
    sentences: Iterable[Sentence], seed: int = 0, mix: dict[styles.Style, float] = _STYLES
) -> list[Sentence]:
    return on_spacy_tokens(styles.mixed(list(sentences), seed, mix))


def _untagged(sentences: Iterable[Sentence]) -> list[Sentence]:
    """With chunks and heads alone, and no chunk that holds a URL, which the search forbids."""
    bare = []
    for sentence in sentences:
        words = sentence.words
        chunks = [c for c in sentence.chunks or () if "://" not in "".join(words[c.start : c.end])]
        bare.append(replace(sentence, tags=None, pos=None, chunks=chunks))
    return bare


def _cuts_a_word(sentence: Sentence) -> bool:
    """Whether a chunk stops at a hyphen, as in "[face]-to-[face]", which no user wants."""
    if "-" not in sentence.words:
        return False
    text, offsets = sentence.text, sentence.offsets()
    edges = (
        at for i, j, _ in sentence.chunks or () for at in (offsets[i][0] - 1, offsets[j - 1][1])
    )
    return any(at > 0 and re.fullmatch(r"\w-\w", text[at - 1 : at + 2]) for at in edges)


def _templates(name: str) -> list[Template]:
    path = Path(__file__).with_name("templates") / f"{name}.txt"
    return read_templates(path.read_text("utf-8").splitlines(), path.name)
