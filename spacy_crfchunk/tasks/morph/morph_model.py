"""A morphologizer's model: each tag's bundles of features, and the weights that choose one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from spacy.strings import get_string_id

from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.linear.container import Arrays, is_text, pack, require
from spacy_crfchunk.linear.emissions import unpaired
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE, KeyMaker
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of, parse_templates
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.tasks.morph.bundles import NO_FEATURES, Bundles, choose_bundles, features_in


@dataclass(frozen=True, eq=False)
class Inventory:
    """All of a model but its weights."""

    templates: Sequence[Template]
    features: Sequence[str]  # the columns of the weights
    by_tag: Mapping[str, Sequence[str]]  # each tag's bundles, the commonest first

    @cached_property
    def attributes(self) -> list[str]:
        """The rows that a batch must have. One of them is "tag"."""
        return attributes_of(self.templates)

    @cached_property
    def make_keys(self) -> KeyMaker:
        """Evaluates the templates."""
        return KeyMaker(self.templates, self.attributes)

    @cached_property
    def bundles(self) -> Bundles:
        """`by_tag`, as kernels read it."""
        return Bundles.of(self.by_tag, self.features)

    @cached_property
    def names(self) -> list[str]:
        """The text of each of the `bundles`. The last is the empty one."""
        return [*(bundle for some in self.by_tag.values() for bundle in some), NO_FEATURES]

    def tags_of(self, batch: Batch) -> Ints:
        """Return the number of each token's tag. One that is not known gets the last number."""
        matches = batch.values[self.attributes.index("tag"), :, None] == self._tag_ids
        return np.where(matches.any(axis=1), matches.argmax(axis=1), len(self.by_tag))

    @cached_property
    def _tag_ids(self) -> Hashes:
        return np.array(list(map(get_string_id, self.by_tag)), np.uint64)


@dataclass(frozen=True, eq=False)
class MorphModel:
    """Gives each tagged token its features, from its spelling and its neighbours."""

    inventory: Inventory
    weights: WeightMatrix
    meta: dict[str, Any]

    @property
    def weight_count(self) -> int:
        """How many weights it has."""
        return len(self.weights.values)

    def predict(self, batch: Batch) -> Ints:
        """Return each token's bundle, as an index into the inventory's `names`."""
        inventory, chosen = self.inventory, np.empty(len(batch), np.int64)
        tags = inventory.tags_of(batch)
        for start in range(0, len(batch), TOKENS_AT_ONCE):
            part = slice(start, min(start + TOKENS_AT_ONCE, len(batch)))
            scores = self.weights.token_scores(inventory.make_keys, batch, part)
            choose_bundles(inventory.bundles, tags[part], scores, chosen[part])
        return chosen

    def to_bytes(self) -> bytes:
        """Return the bytes of a model file."""
        header = {
            "templates": list(map(str, self.inventory.templates)),
            "features": self.inventory.features,
            "bundles": self.inventory.by_tag,
            "meta": self.meta,
        }
        return pack(header, self.weights.arrays("features"), deflate=True)

    @classmethod
    def read(cls, header: dict[str, Any], arrays: Arrays) -> "MorphModel":
        """Return the model in an unpacked file. Kernels check no bounds, so this checks it all."""
        require("bundles" in header, "it was trained for another kind of component")
        lines, features, by_tag = (header.get(k, ()) for k in ("templates", "features", "bundles"))
        require(is_text(lines) and is_text(features) and features, "its header is malformed")
        are_lists = isinstance(by_tag, dict) and all(b and is_text(b) for b in by_tag.values())
        require(are_lists and by_tag, "its bundles are malformed")
        used = {
            feature for some in by_tag.values() for each in some for feature in features_in(each)
        }
        require(used <= set(features), "its bundles have features that it lacks")
        require(isinstance(header.get("meta"), dict), "it lacks its training settings")
        inventory = Inventory(parse_templates(lines, "its templates"), features, by_tag)
        require("tag" in inventory.attributes, "its templates read no tags")
        weights = WeightMatrix.read(arrays, "features", len(features), unpaired(len(features)))
        require(not arrays, "it has arrays that it cannot use")
        return cls(inventory, weights, header["meta"])
