"""Train the CRF that users run, on gold sentences and on those that a teacher has labelled."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from spacy.lang.lex_attrs import LEX_ATTRS
from spacy.vocab import Vocab

from spacy_crfchunk.chain.model.compaction import scaled
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.trainer import Observer, Trainer
from spacy_crfchunk.corpus.docs import to_doc
from spacy_crfchunk.corpus.schemes import known_tags
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, Sentence
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.features.attributes import reads_lexicon
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.features.word_counts import FOLDS, WordCounts
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.gold import GoldChunks, chunk_dataset
from spacy_crfchunk.tasks.tag.gold_tags import TagTask

TAUGHT_WEIGHT = 0.25

_MOST_HELD_OUT = 200  # sentences, which are enough to fit one number
_SCALES = (0.25, 2.0)  # the range in which calibration looks


class TrainingSet(NamedTuple):
    """Annotated sentences, each of which counts `weight` times in the loss."""

    sentences: Sequence[Sentence]
    weight: float = 1.0


def pupil_settings(given: Mapping[str, Any]) -> Settings:
    """Training settings, with the defaults that suit a pupil for whatever is not given."""
    given = {name: value for name, value in given.items() if value is not None}
    return Settings.resolve({**(Settings.resolve(given).spec.pupil_defaults or {}), **given})


def train_pupil(
    training_sets: Sequence[TrainingSet],
    settings: Settings,
    *,
    word_list: Sequence[Sentence] = (),
    dev: Sequence[Sentence] = (),
    choose_iteration: bool = True,
    templates: Sequence[Template] = (),
    classes: str = "pos",
    vocab: Vocab | None = None,
    observer: Observer | None = None,
) -> Model:
    """Train a chunker or a tagger with calibrated probabilities. The first set is gold.

    `templates` stand in for `settings.features`. If they read a lexicon, one is counted from the
    sets and the tagged `word_list`, and stored in the model. Its classes come from the field
    of a Sentence that `classes` names: "pos", "tags" or "chunks". Each set is cut into folds
    in order, so copies of one text should be neighbours, or lie alike in sets of their own.

    Gold `dev` sentences calibrate the model and, with `choose_iteration`, choose the iteration,
    which does harm if they are only a hundred or so. Without them, the last tenth of the first
    set is held out to calibrate it. `vocab` is the language's, and matters only to templates
    that read such attributes as is_stop.
    """
    templates = list(templates or choose_templates(settings))
    names, vocab = attributes_of(templates), vocab or Vocab(lex_attr_getters=LEX_ATTRS)
    held_out = dev
    if not dev:
        gold, weight = training_sets[0]
        cut = len(gold) - min(len(gold) // FOLDS, _MOST_HELD_OUT)
        training_sets, held_out = [TrainingSet(gold[:cut], weight), *training_sets[1:]], gold[cut:]
    folds = list(zip(*map(_folds, training_sets), strict=True))
    counts = None
    if reads_lexicon(names):
        texts = [[s for training_set in fold for s in training_set.sentences] for fold in folds]
        pairs = [_tagged_words(text, classes) for text in (*texts, word_list)]
        counts = WordCounts(pairs[:-1], pairs[-1])

    parts = []
    for number, fold in enumerate(folds):
        reader = DocReader(names, counts.lexicon(without=number) if counts else None)
        parts += [
            _dataset(training_set, reader, settings, vocab)
            for training_set in fold
            if training_set.sentences
        ]
    if not parts:
        raise CorpusError("The pupil has nothing to learn from: it was given no sentence.")
    train = Dataset.join(parts)
    del parts
    reader = DocReader(names, counts.lexicon() if counts else None)
    check = _dataset(TrainingSet(held_out), reader, settings, vocab)
    trainer = Trainer(
        settings,
        templates,
        train.with_types(sorted(train.types)),
        check if dev and choose_iteration else None,
    )
    model = _calibrated(trainer.train(observer).model(), check)
    return replace(model, tables=reader.lexicon.as_tables() if reader.lexicon else {})


def agreement(gold: Sequence[Sentence], labelled: Sequence[Sentence], settings: Settings) -> float:
    """F, from 0 to 1, of another labelling of the gold's tokens, as a pupil's dev F is counted."""
    pairs = zip(gold, labelled, strict=True)
    labelled = [s for g, s in pairs if settings.spec.gold == "tags" or g.chunks is not None]
    reader, vocab = DocReader(["word"]), Vocab(lex_attr_getters=LEX_ATTRS)
    right, found = (
        _dataset(TrainingSet(each), reader, settings, vocab) for each in (gold, labelled)
    )
    return right.f_score(found.with_types(right.types).chunks)


def _folds(training_set: TrainingSet) -> list[TrainingSet]:
    """Runs of neighbouring sentences, so that a document's own words mostly share a fold."""
    edges = np.linspace(0, len(training_set.sentences), FOLDS + 1).astype(int)
    return [
        TrainingSet(training_set.sentences[a:b], training_set.weight) for a, b in pairwise(edges)
    ]


def _tagged_words(sentences: Sequence[Sentence], classes: str) -> Iterator[tuple[str, str]]:
    for sentence in sentences:
        if (tags := getattr(sentence, classes)) is not None:
            if classes == "chunks":
                tags = [tag and (tag[2:] or tag) for tag in known_tags(sentence)]
            yield from ((word, tag) for word, tag in zip(sentence.words, tags, strict=True) if tag)


def _dataset(
    training_set: TrainingSet, reader: DocReader, settings: Settings, vocab: Vocab
) -> Dataset:
    sentences = training_set.sentences
    learns_tags = settings.spec.gold == "tags"
    if not learns_tags:
        sentences = [sentence for sentence in sentences if sentence.chunks is not None]
    docs = [to_doc(sentence, vocab, arcs=False) for sentence in sentences]
    batch = reader(docs)
    if learns_tags:
        attribute = "POS" if settings.tag_column == "universal" else "TAG"
        dataset = TagTask(attribute).read_gold(docs, batch)
    else:
        dataset = chunk_dataset(docs, batch, GoldChunks(CHUNKS_KEY, entities=False), settings.types)
    return replace(dataset, weights=np.full(len(batch.bounds) - 1, float(training_set.weight)))


def _calibrated(model: Model, held_out: Dataset) -> Model:
    """The trained model, scaled so that its chunks' mean probability is their precision on gold.

    A teacher's labels are more regular than gold ones, which makes a pupil too sure. Multiplying
    every weight by one number (temperature scaling) mends that, and changes no best chunking.
    """
    batch = held_out.batch
    held_out = held_out.with_types(model.tags.types)
    found = model.tags.decode(model.predict(batch))
    right, counts = held_out.judge(found)
    if not counts.any() or model.structure.local:
        return model
    precision = (right.sum() + 1) / (counts.sum() + 2)  # never 1, which no scale would reach
    low, high = _SCALES
    for _ in range(7):  # bisection, to within 2%
        scale = (low * high) ** 0.5
        too_sure = scaled(model, scale).probabilities(batch, found[counts]).mean() > precision
        low, high = (low, scale) if too_sure else (scale, high)
    return replace(scaled(model, scale), meta=model.meta | {"calibration": round(scale, 3)})
