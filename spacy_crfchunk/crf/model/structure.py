"""Everything about a model but its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats, Ints
from spacy_crfchunk.crf.lattice.topology import Topology
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.memm import normalize_locally
from spacy_crfchunk.crf.model.tags import MAX_TAGS, TagSet
from spacy_crfchunk.crf.predicates.keys import KeyMaker
from spacy_crfchunk.crf.predicates.templates import Template, attributes_of
from spacy_crfchunk.crf.semimarkov.candidates import SegmentKeyMaker
from spacy_crfchunk.crf.semimarkov.states import SegmentStates
from spacy_crfchunk.errors import SettingsError


@dataclass(frozen=True, eq=False)
class Structure:
    templates: Sequence[Template]
    tags: TagSet
    order: int = 1
    local: bool = False  # an MEMM: normalised at each token
    max_lengths: Sequence[int] | None = None  # a semi-Markov model: the longest of each type

    @cached_property
    def attributes(self) -> list[str]:
        return attributes_of(self.templates)

    @cached_property
    def topology(self) -> Topology:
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
        return KeyMaker([t for t in self.templates if not t.of_segment], self.attributes)

    @cached_property
    def segment_states(self) -> SegmentStates:
        return SegmentStates(self.topology, self.tags.type_of)

    @cached_property
    def segment_keys(self) -> SegmentKeyMaker:
        return self._segment_key_maker(scope="")

    @cached_property
    def odds_keys(self) -> SegmentKeyMaker:
        return self._segment_key_maker(scope="odds")

    def _segment_key_maker(self, scope: str) -> SegmentKeyMaker:
        templates = [t for t in self.templates if t.of_segment and t.scope == scope]
        return SegmentKeyMaker(templates, self.attributes, self.segment_states.max_length)

    def normalize(self, transitions: Transitions, scores: Floats, bounds: Ints) -> None:
        """Ready an MEMM's scores for decoding. A CRF's are so already."""
        if self.local:
            normalize_locally(transitions, scores, bounds)
