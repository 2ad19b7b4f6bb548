"""Everything about a model but its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from spacy_crfchunk.chain.lattice.masks import close_ends
from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.model.tags import MAX_TAGS, TagSet
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.kernels.arrays import Floats, Ints
from spacy_crfchunk.linear.predicates.keys import KeyMaker
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of
from spacy_crfchunk.settings import LOCAL_NORMALIZATION, load_code

if TYPE_CHECKING:
    from spacy_crfchunk.chain.semimarkov.candidates import SegmentCandidates


@dataclass(frozen=True, eq=False)
class Structure:
    """What a model reads, which tags it predicts, and which lattice joins them."""

    templates: Sequence[Template]
    tags: TagSet
    order: int = 1  # how many earlier tags a weight may depend on
    local: bool = False  # an MEMM: normalised at each token
    max_lengths: Sequence[int] | None = None  # a semi-Markov model: the longest of each type

    @cached_property
    def attributes(self) -> list[str]:
        """The names of a batch's rows."""
        return attributes_of(self.templates)

    @cached_property
    def topology(self) -> Topology:
        """The states and edges of the lattice."""
        if len(self.tags) > MAX_TAGS:
            raise SettingsError(
                f"There are {len(self.tags):,} tags, such as {self.tags.names[-1]!r}, and the "
                f"limit is {MAX_TAGS:,}. Check that the right column holds the labels "
                "(--columns), or keep fewer types (--types)."
            )
        # O is a segment of one token: its type, -1, takes the last entry.
        limits = self.max_lengths and np.array([*self.max_lengths, 1])[self.tags.type_of]
        return Topology(self.tags.grammar, self.order, limits)  # type: ignore[arg-type]

    @cached_property
    def token_keys(self) -> KeyMaker:
        """Evaluates the templates that are about a token."""
        return KeyMaker([t for t in self.templates if not t.of_segment], self.attributes)

    @cached_property
    def candidates(self) -> "SegmentCandidates":
        """The segments that a semi-Markov model scores."""
        from spacy_crfchunk.chain.semimarkov.candidates import SegmentCandidates

        return SegmentCandidates.of(self.templates, self.topology, self.tags.type_of)

    def ready(self, transitions: Transitions, scores: Floats, bounds: Ints) -> None:
        """Turn the predicates' `scores` [tokens, width] into a lattice's, in place."""
        close_ends(self.topology, scores, bounds)
        if self.local:
            load_code(LOCAL_NORMALIZATION)(transitions, scores, bounds)

    def best_tags(self, transitions: Transitions, scores: Floats, bounds: Ints) -> Ints:
        """Return the best tags [tokens] for the predicates' `scores`, which are overwritten."""
        self.ready(transitions, scores, bounds)
        return self.topology.state_tag.take(best_paths(transitions, scores, bounds))
