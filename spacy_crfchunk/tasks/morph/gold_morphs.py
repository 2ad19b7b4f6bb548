"""Morphological features as a task: list the bundles that each tag has, and learn to choose."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.features.reader import DocBatch, DocReader
from spacy_crfchunk.linear.online import Perceptron
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE
from spacy_crfchunk.linear.predicates.templates import attributes_of, parse_templates
from spacy_crfchunk.tasks.morph.bundles import NO_FEATURES, features_in, learn_bundles
from spacy_crfchunk.tasks.morph.morph_model import Inventory, MorphModel
from spacy_crfchunk.tasks.online_task import OnlineTask

# A word's ending says most. The rest is said by the words that agree with it or govern it.
_TEMPLATES = """
    tag[0] | plain[0] tag[0] | suffix1[0] tag[0] | suffix2[0] tag[0] | suffix3[0] tag[0]
    suffix4[0] tag[0] | prefix2[0] tag[0] | tag[-1] tag[0] tag[1] | tag[-2] tag[-1] tag[0]
    plain[-1] tag[0] | plain[-2] tag[-1] tag[0] | plain[1] tag[0] | plain[-1] suffix1[0]
    suffix2[-1] tag[-1] tag[0] | tag[0] suffix2[1] tag[1] | tag[0] tag[1] suffix2[2] tag[2]
    suffix1[-1] tag[-1] suffix1[0] | suffix1[0] suffix1[1] tag[1] | tag[-1] suffix2[0] tag[0]
"""
_MARGIN, _DROPOUT = 6, 0.1
_RAREST = 2e-4  # the least share of a tag's tokens that a bundle must have, or it is a slip


class MorphTask(OnlineTask[MorphModel]):
    """Learns `token.morph` where it is set. The model keeps its `most_weights` largest weights."""

    gold, attributes = "morphological features", ("MORPH",)

    def __init__(self, most_weights: int | None = None) -> None:
        self._most_weights = most_weights

    def start(
        self, docs: Sequence[Doc], inputs: Sequence[Doc], seed: int, base: MorphModel | None
    ) -> None:
        """List the bundles, after any that `base` has, and read the tokens that have one."""
        lines = _TEMPLATES.replace("|", "\n").splitlines()
        old = base.inventory if base else Inventory(parse_templates(lines, "morph"), [], {})
        self._reader = DocReader(attributes_of(old.templates))
        batch = self._reader(inputs)
        tagged = _tags_and_bundles(docs, inputs, batch)
        self._inventory = inventory = _extended(old, tagged)
        if not inventory.features:
            raise CorpusError("No word has a morphological feature. Give a corpus that has FEATS.")

        pairs = ((tag, bundle) for tag, some in inventory.by_tag.items() for bundle in some)
        number = {pair: i for i, pair in enumerate(pairs)}
        gold = np.array([number.get(pair, -1) for pair in tagged], np.int64)
        known = np.flatnonzero(gold >= 0)
        self._keys = inventory.make_keys(batch, 0, len(batch)).T[known]
        self._tags, self._gold = inventory.tags_of(batch)[known], gold[known]
        weights = base.weights if base else None
        self._perceptron = Perceptron(len(inventory.features), _MARGIN, _DROPOUT, seed, weights)
        self._random = np.random.default_rng(seed)

    def epoch(self) -> int:
        """Learn from each token once, in a new order."""
        perceptron, order = self._perceptron, self._random.permutation(len(self._keys))
        before, scores = perceptron.mistakes, np.empty(len(self._inventory.features), np.float32)
        for start in range(0, len(order), TOKENS_AT_ONCE):
            some = order[start : start + TOKENS_AT_ONCE]
            keys, tags, gold = self._keys[some], self._tags[some], self._gold[some]
            perceptron.reserve(keys.size)
            learn_bundles(perceptron.state, self._inventory.bundles, keys, tags, gold, scores)
        return perceptron.mistakes - before

    def model(self, meta: dict[str, Any]) -> MorphModel:
        """Return the model as it is now."""
        return MorphModel(self._inventory, self._perceptron.averaged(self._most_weights), meta)

    def judge(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Callable[[MorphModel], float]:
        """Score the share of tokens that get all of their features, and no others."""
        batch = self._reader(inputs)
        gold = np.array([bundle for _, bundle in _tags_and_bundles(docs, inputs, batch)])

        def accuracy(model: MorphModel) -> float:
            found = np.array(model.inventory.names)[model.predict(batch)]
            return float(np.mean((found == gold)[gold != ""]))

        return accuracy


def bundles_of(doc: Doc) -> list[str]:
    """Return each token's bundle, or "" where its features are not known."""
    return [(str(token.morph) or NO_FEATURES) if token.has_morph() else "" for token in doc]


def _tags_and_bundles(
    docs: Sequence[Doc], inputs: Sequence[Doc], batch: DocBatch
) -> list[tuple[str, str]]:
    tags = [token.tag_ for doc in inputs for token in doc]
    bundles = [bundle for doc in docs for bundle in bundles_of(doc)]
    return [(tags[i], bundles[i]) for i in batch.positions.tolist()]


def _extended(old: Inventory, tagged: Sequence[tuple[str, str]]) -> Inventory:
    """Return the inventory with the bundles of these tokens too. Its columns keep their places."""
    counts = Counter(pair for pair in tagged if all(pair))
    totals = Counter(tag for tag, _ in tagged)
    by_tag = {tag: dict.fromkeys(some) for tag, some in old.by_tag.items()}
    for (tag, bundle), count in counts.most_common():
        if count >= _RAREST * totals[tag]:
            by_tag.setdefault(tag, {})[bundle] = None
    used = (feature for some in by_tag.values() for each in some for feature in features_in(each))
    features = list(dict.fromkeys([*old.features, *used]))
    return Inventory(old.templates, features, {tag: list(some) for tag, some in by_tag.items()})
