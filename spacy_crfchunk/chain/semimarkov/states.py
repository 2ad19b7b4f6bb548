"""Scores of a semi-Markov lattice: each state's label, plus the segment that ends in it.

Token scores reach a segment one state at a time, so they cost no more than they do in a Markov
lattice. That is the saving of Andrew (2006, Figure 1), made by the topology.
"""

import numpy as np

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.kernels.arrays import Floats, Ints, padded
from spacy_crfchunk.kernels.jit import kernel


class SegmentStates:
    """Segment scores are [tokens * max_length, padded types], by last token and length."""

    def __init__(self, topology: Topology, type_of_tag: Ints) -> None:
        self._topology = topology
        self.max_length = max(state.length for state in topology.states)
        self.type_count = int(type_of_tag.max()) + 1
        self._type_width = padded(self.type_count)
        ends = [
            (number, (state.length - 1) * self._type_width + type_of_tag[state.tag])
            for number, state in enumerate(topology.states)
            if topology.grammar.last[state.tag] and type_of_tag[state.tag] >= 0
        ]
        self._ends = np.array(ends, np.uint32)  # [(state, cell among a token's segment scores)]
        self._labels = topology.state_label.astype(np.uint32)

    def combine(self, label_scores: Floats, segment_scores: Floats) -> Floats:
        """Return the states' scores [tokens, width], from the labels' and the segments'."""
        scores = np.zeros((len(label_scores), self._topology.width), np.float32)
        by_token = segment_scores.reshape(len(scores), -1)
        _combine(label_scores, by_token, self._labels, self._ends, scores)
        return scores

    def separate(self, derivatives: Floats) -> tuple[Floats, Floats]:
        """The transpose of `combine`."""
        count = len(derivatives)
        by_label = np.zeros((count, padded(len(self._topology.labels))), np.float32)
        by_token = np.zeros((count, self.max_length * self._type_width), np.float32)
        _separate(derivatives, self._labels, self._ends, by_label, by_token)
        return by_label, by_token.reshape(-1, self._type_width)


@kernel
def _combine(
    by_label: Floats, by_segment: Floats, labels: Ints, ends: Ints, scores: Floats
) -> None:
    for t in range(len(scores)):
        for state in range(len(labels)):
            scores[t, state] = by_label[t, labels[state]]
        for i in range(len(ends)):
            scores[t, ends[i, 0]] += by_segment[t, ends[i, 1]]


@kernel
def _separate(
    scores: Floats, labels: Ints, ends: Ints, by_label: Floats, by_segment: Floats
) -> None:
    for t in range(len(scores)):
        for state in range(len(labels)):
            by_label[t, labels[state]] += scores[t, state]
        for i in range(len(ends)):
            by_segment[t, ends[i, 1]] += scores[t, ends[i, 0]]
