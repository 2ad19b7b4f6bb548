"""Train the teacher's network on a sample of every language's gold, in a run that can resume."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from recipes.languages.conventions import FEATURES, conformed
from recipes.languages.gold import read_gold, sample
from recipes.languages.teacher import GOLD_WORDS, outputs
from recipes.languages.teacher.encoder import encoded
from recipes.languages.teacher.network import RELATIONS, Network, Reading, batches
from recipes.languages.teacher.outputs import Example
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.teaching.countdown import Countdown
from spacy_crfchunk.teaching.shards import fingerprint
from spacy_crfchunk.teaching.targets import NO_TARGET


class Schedule(NamedTuple):
    epochs: int
    batch_tokens: int
    rate: float  # at its peak


_TOGETHER, _ALONE = Schedule(4, 700, 2e-3), Schedule(2, 400, 1.2e-3)
_WARM_UP = 0.03  # the share of the steps over which the rate rises
_LONE_WORDS = 200  # of each language
_STEPS_BETWEEN_CHECKPOINTS = 500
_WEIGHTS = {"chunks": 2.0, **dict.fromkeys(FEATURES, 0.3)}  # in the loss; other outputs have 1

Targets = NDArray[np.int16]  # [outputs + 1, tokens]: numbers of labels, and last the governors


def train_teacher(codes: Sequence[str], path: Path) -> None:
    """Learn from the gold of these languages, and write the network to `path`."""
    examples, readings = _read(codes)
    found: dict[str, set[str | None]] = {}
    for output, column in chain.from_iterable(example.labels.items() for example in examples):
        found.setdefault(output, set()).update(column)
    labels = {output: sorted(filter(None, each)) for output, each in found.items()}
    targets = _targets(examples, labels)
    run = fingerprint([_TOGETHER, labels, [each.tobytes() for each in targets]])

    torch.manual_seed(0)
    network = Network(labels, readings[0].states.shape[1])
    some = torch.from_numpy(np.concatenate([each.states for each in readings[::20]])).float()
    network.mean, network.deviation = some.mean(dim=0), some.std(dim=0)
    checkpoint = path.with_name(f"{run}.checkpoint")
    _train(network, readings, targets, _TOGETHER, checkpoint)
    with atomic_file(path) as file:
        torch.save({"labels": labels, "network": network.state_dict()}, file)
    checkpoint.unlink(missing_ok=True)


def specialize(network: Network, code: str) -> None:
    """Go on learning from one language's gold, whose conventions the others' have blurred."""
    examples, readings = _read([code])
    _train(network, readings, _targets(examples, network.labels), _ALONE)


def _read(codes: Sequence[str]) -> tuple[list[Example], list[Reading]]:
    examples: list[Example] = []
    readings: list[Reading] = []
    for code in codes:
        own = list(_examples(code))
        states = encoded(code, [example.sentence.text for example in own])
        readings += map(Reading.of, (example.sentence for example in own), states)
        examples += own
    return examples, readings


def _examples(code: str) -> Iterator[Example]:
    row = LANGUAGES[code]
    drawn = sample(code, read_gold(code).training, GOLD_WORDS * row.text_share)
    gold = [s for s in (conformed(code, s) for s in drawn) if _has_only_words(s)]
    for _, group in groupby(gold, key=lambda sentence: sentence.source):
        features = outputs.marked_features(file := list(group))
        yield from (outputs.annotated(sentence, features) for sentence in file)
    if not row.spaced:
        yield from map(outputs.segmented, gold)
    yield from _lone_words(gold)


def _has_only_words(sentence: Sentence) -> bool:
    return not any(map(str.isspace, sentence.words))


def _lone_words(sentences: Sequence[Sentence]) -> Iterator[Example]:
    """Words out of context and in lower case, as a query or a heading may be."""
    tags = {
        word.lower(): tag
        for sentence in sentences
        for word, tag in zip(sentence.words, sentence.pos or (), strict=True)
        if word[0].isalpha()
    }
    for word in Random(0).sample(sorted(tags), min(_LONE_WORDS, len(tags))):
        yield Example(Sentence([word], [False]), {"pos": [tags[word]]})


def _targets(examples: Sequence[Example], labels: Mapping[str, Sequence[str]]) -> list[Targets]:
    numbers = {output: {name: i for i, name in enumerate(each)} for output, each in labels.items()}
    tables = []
    for sentence, columns in examples:
        tables.append(table := np.full((len(labels) + 1, len(sentence.words)), NO_TARGET, np.int16))
        for row, (output, number) in zip(table, numbers.items(), strict=False):
            if column := columns.get(output):
                row[:] = [number[label] if label else NO_TARGET for label in column]
        if sentence.governors:
            table[-1] = [i if head < 0 else head for i, head in enumerate(sentence.governors)]
    return tables


def _train(
    network: Network,
    readings: Sequence[Reading],
    targets: Sequence[Targets],
    schedule: Schedule,
    checkpoint: Path | None = None,
) -> None:
    network.train()
    random, steps = Random(0), []
    for _ in range(schedule.epochs):
        order = random.sample(range(len(readings)), len(readings))
        epoch = list(batches(readings, order, schedule.batch_tokens))
        steps += random.sample(epoch, len(epoch))
    optimizer = torch.optim.AdamW(
        network.parameters(), betas=(0.9, 0.98), weight_decay=0.05, fused=True
    )
    done = 0
    if checkpoint and checkpoint.is_file():
        done, weights, moments = torch.load(checkpoint, weights_only=True)
        network.load_state_dict(weights)
        optimizer.load_state_dict(moments)

    countdown, mean_loss = Countdown("Training the teacher", len(steps), done), 0.0
    for step in range(done, len(steps)):
        torch.manual_seed(step)  # so that a resumed run drops what an unbroken one does
        progress = (step + 0.5) / len(steps)
        optimizer.param_groups[0]["lr"] = schedule.rate * min(progress / _WARM_UP, 1 - progress)
        wanted = torch.from_numpy(np.stack([targets[i] for i in steps[step]], axis=1)).long()
        loss = _loss(network, [readings[i] for i in steps[step]], wanted) / schedule.batch_tokens
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        optimizer.step()
        optimizer.zero_grad()
        mean_loss += 0.02 * (loss.item() - mean_loss)
        countdown.advance(1, f", loss {mean_loss:.3f}")
        if checkpoint and (step + 1) % _STEPS_BETWEEN_CHECKPOINTS == 0:
            with atomic_file(checkpoint) as file:
                torch.save((step + 1, network.state_dict(), optimizer.state_dict()), file)


def _loss(network: Network, batch: Sequence[Reading], targets: torch.Tensor) -> torch.Tensor:
    """The cross-entropy of all outputs. Relations are learned on the gold arcs."""
    vectors, governors = network(batch), targets[-1]
    scores = network.tag_scores(vectors)
    scores[RELATIONS] = network.relation_scores(vectors, governors.clamp(min=0))
    scores["arcs"] = network.arc_scores(vectors)
    total = torch.zeros(())
    for name, wanted in zip([*network.labels, "arcs"], targets, strict=True):
        total += _WEIGHTS.get(name, 1.0) * torch.nn.functional.cross_entropy(
            scores[name].flatten(0, 1), wanted.flatten(), ignore_index=NO_TARGET, reduction="sum"
        )
    return total
