"""Segment templates, as token templates.

Once the length is fixed, a segment's template is an ordinary one at the segment's last token.
So the candidates of each length share the kernels that tokens use.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.semimarkov.states import SegmentStates
from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import KeyMaker
from spacy_crfchunk.linear.predicates.templates import Part, Template, attributes_of


def at_length(template: Template, length: int) -> Template:
    """The token template that reads a segment of this length from its last token."""
    offsets = {"first": [1 - length], "last": [0], "all": list(range(1 - length, 1))}
    parts = tuple(
        Part(part.attribute, offset + part.offset)
        for part in template.parts
        for offset in offsets[part.anchor]
    )
    name = template.name or template.body
    return Template(parts, name=f"{name}={length}" if template.by_length else name)


class SegmentKeyMaker:
    """Candidate `t * max_length + length - 1` is the segment of that length that ends at t."""

    def __init__(
        self, templates: Sequence[Template], attributes: Sequence[str], max_length: int
    ) -> None:
        self.templates, self.max_length = templates, max_length
        self._make_keys = KeyMaker(
            [at_length(t, length) for t in templates for length in range(1, max_length + 1)],
            attributes,
        )

    def __call__(self, batch: Batch, start: int, stop: int) -> Hashes:
        """[templates, candidates] for the segments that end from `start` up to `stop`."""
        keys = self._make_keys(batch, start, stop).reshape(-1, self.max_length, stop - start)
        by_token = np.ascontiguousarray(keys.transpose(0, 2, 1))
        return by_token.reshape(len(self.templates), (stop - start) * self.max_length)

    def fits(self, batch: Batch) -> Flags:
        """[candidates]: does it start inside its sequence?"""
        return (np.arange(self.max_length) <= batch.before[:, None]).reshape(-1)


class SegmentCandidates(NamedTuple):
    """What a semi-Markov structure has beyond a Markov one."""

    states: SegmentStates
    keys: SegmentKeyMaker  # for the templates whose predicates have weights
    odds_keys: SegmentKeyMaker  # for those whose predicates have log odds

    @classmethod
    def of(
        cls, templates: Sequence[Template], topology: Topology, type_of_tag: Ints
    ) -> "SegmentCandidates":
        """For all of a model's templates, and its topology with limited lengths."""
        states = SegmentStates(topology, type_of_tag)

        def keys(scope: str) -> SegmentKeyMaker:
            chosen = [t for t in templates if t.of_segment and t.scope == scope]
            return SegmentKeyMaker(chosen, attributes_of(templates), states.max_length)

        return cls(states, keys(""), keys("odds"))
