"""Train a language's model on its gold sentences and on those that the teacher labelled."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import Any, NamedTuple

from recipes.english.passages import Passage
from recipes.languages.gold import read_gold
from recipes.languages.scripts import other_script
from recipes.languages.styles import on_tokens, restyled
from recipes.languages.tokenizers import main_tokenizer, tokenizers
from recipes.workspace import bundled, workspace
from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.features.template_sets import read_templates
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.teaching.pupil import TrainingSet, pupil_settings, train_pupil
from spacy_crfchunk.teaching.shards import read_shards

_SETTINGS: dict[str, Any] = {
    "types": "NP",
    "sigma": 0.4,
    "min_count": 2,
    "max_iter": 60,
    "threads": 1,
}
_TAUGHT_WEIGHT = 0.5  # of a sentence that the teacher labelled; a gold one has 1
_MOST_WEIGHTS = 300_000
_MOST_POS_WEIGHTS = 10_000


class TrainingData(NamedTuple):
    """All that a pupil learns from, on the tokens that users have."""

    training_sets: list[TrainingSet]
    word_list: list[Sentence]  # tagged words that only the lexicon learns from
    development: list[Sentence]


def gather(code: str) -> TrainingData:
    """The teacher must have labelled the language's text."""
    gold, taught = read_gold(code), read_taught(code)
    development = [
        on_tokens(code, Passage.of([retokenize(sentence, main_tokenizer(code))]), tokenizer)
        for tokenizer in tokenizers(code).values()
        for sentence in gold.development
    ]
    training_sets = list(_training_sets(code, gold.training, list(taught.values())))
    words = _in_each_script(code, list(read_shards(word_list_folder(code))))
    return TrainingData(training_sets, list(chain(*words)), development)


def train_language(code: str, data: TrainingData) -> Model:
    """Return the model to bundle."""
    model = train_pupil(
        data.training_sets,
        pupil_settings(_SETTINGS),
        word_list=data.word_list,
        dev=data.development,
        choose_iteration=False,
        templates=_templates("words.txt" if LANGUAGES[code].spaced else "characters.txt"),
    )
    return compacted(replace(model, meta=model.meta | {"balanced": True}), _MOST_WEIGHTS)


def train_pos_model(code: str) -> Model:
    """Return the weights to add for a Doc that has `pos_`: a small CRF that reads nothing else.

    It learns from the gold's and the teacher's tags.
    """
    gold = [retokenize(sentence, main_tokenizer(code)) for sentence in read_gold(code).training]
    training_sets = [
        TrainingSet(gold),
        TrainingSet(list(chain(*read_taught(code).values())), _TAUGHT_WEIGHT),
    ]
    model = train_pupil(training_sets, pupil_settings(_SETTINGS), templates=_templates("pos.txt"))
    return compacted(model, _MOST_POS_WEIGHTS)


def _templates(name: str) -> list[Template]:
    text = (Path(__file__).with_name("templates") / name).read_text("utf-8")
    return read_templates(text.splitlines(), name)


def model_path(code: str) -> Path:
    """Where the package keeps the language's model."""
    return bundled(f"{code}.crf")


def pos_model_path(code: str) -> Path:
    """Where it keeps the weights for a Doc that has `pos_`."""
    return bundled(f"{code}-pos.crf")


def labels_folder(code: str) -> Path:
    """Where the teacher's labels are kept, in a folder for each source."""
    return workspace("languages") / "labels" / code


def word_list_folder(code: str) -> Path:
    """Where the teacher's tags for words out of context are kept."""
    return workspace("languages") / "words" / code


def read_taught(code: str) -> dict[str, list[Sentence]]:
    """The teacher's labels by source."""
    return {path.name: list(read_shards(path)) for path in sorted(labels_folder(code).glob("*"))}


def _training_sets(
    code: str, gold: Sequence[Sentence], taught: Sequence[Sequence[Sentence]]
) -> Iterator[TrainingSet]:
    """Each file and source in each script and on each tokenizer's tokens, as a set of its own.

    So all copies of a sentence fall in the same fold, and none shows the lexicon another's tags.
    """
    corpora = [
        TrainingSet([retokenize(sentence, main_tokenizer(code)) for sentence in file])
        for _, file in groupby(gold, key=lambda sentence: sentence.source)
    ]
    for sentences, weight in [
        *corpora,
        *(TrainingSet(source, _TAUGHT_WEIGHT) for source in taught),
    ]:
        copies = [
            (s, t) for s in _in_each_script(code, sentences) for t in tokenizers(code).values()
        ]
        for seed, (script, tokenizer) in enumerate(copies):
            yield TrainingSet(restyled(code, script, tokenizer, seed), weight / len(copies) ** 0.5)


def _in_each_script(code: str, sentences: Sequence[Sentence]) -> list[Sequence[Sentence]]:
    respell: Callable[[str], str] | None = other_script(code)
    if respell is None:
        return [sentences]
    return [sentences, [replace(s, words=list(map(respell, s.words))) for s in sentences]]
