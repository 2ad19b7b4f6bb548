"""The best path through a sequence that has a given chunk, and the best that lacks it."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints


class ScoredPath(NamedTuple):
    """A path through one sequence, and its unnormalised log score."""

    states: Ints  # [tokens]
    score: float


class ConstrainedPaths:
    """Viterbi from both ends: the best path through state s at t scores ahead[t, s] + rest[t, s].

    Written in NumPy, since it serves a sentence or two and should not wait for a compiler.
    """

    def __init__(self, transitions: Transitions, scores: Floats) -> None:
        self._topology = topology = transitions.topology
        self._weights = transitions.edge_weights.astype(np.float64)
        self._scores = scores[:, : len(topology.states)].astype(np.float64)
        source, target = topology.edge_source, topology.edge_target

        self._ahead = self._scores.copy()  # the best start, the token's own score included
        self._before = np.zeros(self._scores.shape, np.int64)
        for t in range(1, len(scores)):
            arrival, self._before[t] = self._step(self._ahead[t - 1], source, target)
            self._ahead[t] += arrival

        self._rest = np.zeros_like(self._scores)  # the best finish
        self._after = np.zeros_like(self._before)
        for t in range(len(scores) - 2, -1, -1):
            onward = self._scores[t + 1] + self._rest[t + 1]
            self._rest[t], self._after[t] = self._step(onward, target, source)

    def best_with(self, start: int, tags: Ints) -> ScoredPath:
        """Return the best path with the chunk that `tags` spell from token `start`."""
        topology, masks = self._topology, self._masks(start, tags)
        best, steps = np.where(masks[0], self._ahead[start], -np.inf), []
        for t, mask in enumerate(masks[1:], start + 1):
            arrival, before = self._step(best, topology.edge_source, topology.edge_target)
            best = np.where(mask, arrival + self._scores[t], -np.inf)
            steps.append(before)
        totals = best + self._rest[start + len(steps)]
        states = [int(totals.argmax())]
        for before in reversed(steps):
            states.append(before[states[-1]])
        return ScoredPath(self._completed(start, states[::-1]), float(totals.max()))

    def best_without(self, start: int, tags: Ints) -> ScoredPath | None:
        """Return the best path, if there is one, that leaves the chunk's states at some token."""
        masks = self._masks(start, tags)
        window = slice(start, start + len(masks))
        totals = np.where(masks, -np.inf, self._ahead[window] + self._rest[window])
        if totals.max() == -np.inf:
            return None
        offset, state = divmod(int(totals.argmax()), totals.shape[1])
        return ScoredPath(self._completed(start + offset, [state]), float(totals.max()))

    def _masks(self, start: int, tags: Ints) -> np.ndarray:
        """The states that spell the chunk, with any head, and then do not continue it."""
        outline, grammar = self._topology.state_outline, self._topology.grammar
        masks = np.vstack([grammar.outline[tags, None] == outline, ~grammar.continues[outline]])
        return masks[: len(self._scores) - start]

    def _step(self, best: Doubles, origin: Ints, end: Ints) -> tuple[Doubles, Ints]:
        """For each state: the best score over the edges that `end` in it, and its origin."""
        candidates = best[origin] + self._weights
        top, chosen = np.full(len(best), -np.inf), np.zeros(len(best), np.int64)
        np.maximum.at(top, end, candidates)
        winners = candidates == top[end]
        chosen[end[winners]] = origin[winners]
        return top, chosen

    def _completed(self, start: int, states: list[int]) -> Ints:
        """The best path that has these states from token `start`."""
        path, stop = np.empty(len(self._scores), np.int64), start + len(states)
        path[start:stop] = states
        for t in range(start, 0, -1):
            path[t - 1] = self._before[t, path[t]]
        for t in range(stop, len(path)):
            path[t] = self._after[t - 1, path[t - 1]]
        return path
