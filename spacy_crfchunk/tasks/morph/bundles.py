"""Choose a word's features together, as one of the bundles that words with its tag have.

A language has hundreds of bundles, such as Case=Gen|Gender=Fem|Number=Sing, but only dozens of
features. So weights belong to the features, and a bundle's score is the sum of its features'. What
is learned of the genitive then serves every gender, and no word gets a bundle that cannot exist.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Floats, Hashes, Ints, offsets_of
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.linear.online import PerceptronState, finish_step, score, update

NO_FEATURES = "_"  # as spaCy spells the empty bundle


class Bundles(NamedTuple):
    """The bundles of all tags, one tag after another, as kernels read them."""

    tag_starts: Ints  # [tags + 1], into the bundles
    starts: Ints  # [bundles + 1], into `features`
    features: Ints  # the columns of the weights

    @classmethod
    def of(cls, by_tag: Mapping[str, Sequence[str]], features: Sequence[str]) -> "Bundles":
        """Number each tag's bundles. One more tag, for any that is not known, has the empty one."""
        column = {feature: i for i, feature in enumerate(features)}
        lists = [*by_tag.values(), [NO_FEATURES]]
        members = [[column[f] for f in features_in(each)] for some in lists for each in some]
        flat = np.array([number for each in members for number in each], np.int64)
        return cls(offsets_of(list(map(len, lists))), offsets_of(list(map(len, members))), flat)


def features_in(bundle: str) -> list[str]:
    """Return the features of a bundle, such as "Case=Gen"."""
    return [] if bundle == NO_FEATURES else bundle.split("|")


@kernel
def choose_bundles(bundles: Bundles, tags: Ints, scores: Floats, chosen: Ints) -> None:
    """Write each token's best bundle, given its features' `scores` [tokens, features or more]."""
    for t in range(len(tags)):
        chosen[t] = _best(bundles, tags[t], scores[t])


@kernel
def learn_bundles(
    state: PerceptronState, bundles: Bundles, keys: Hashes, tags: Ints, gold: Ints, scores: Floats
) -> None:
    """Learn the `gold` bundles of some tokens, whose predicates are `keys` [tokens, templates].

    Every wrong feature, and every missing one, adds the margin to a rival's score. A feature that
    the rival and the gold share is raised and then lowered, so only their difference is learned.
    """
    for t in range(len(tags)):
        score(state, keys[t], scores)
        right = bundles.features[bundles.starts[gold[t]] : bundles.starts[gold[t] + 1]]
        for feature in range(len(scores)):
            scores[feature] += state.margin
        for feature in right:
            scores[feature] -= 2 * state.margin
        rival = _best(bundles, tags[t], scores)
        if rival != gold[t]:
            for feature in right:
                update(state, keys[t], feature, 1.0)
            for i in range(bundles.starts[rival], bundles.starts[rival + 1]):
                update(state, keys[t], bundles.features[i], -1.0)
        finish_step(state, rival != gold[t])


@helper
def _best(bundles: Bundles, tag: int, scores: Floats) -> int:
    """Of equals, the first wins, which is the commoner."""
    best, highest = bundles.tag_starts[tag], -np.inf
    for bundle in range(bundles.tag_starts[tag], bundles.tag_starts[tag + 1]):
        total = 0.0
        for i in range(bundles.starts[bundle], bundles.starts[bundle + 1]):
            total += scores[np.uint64(bundles.features[np.uint64(i)])]
        if total > highest:
            best, highest = bundle, total
    return best
