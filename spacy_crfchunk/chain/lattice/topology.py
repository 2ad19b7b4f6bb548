"""Which states a lattice has, and which may follow which."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.tiles import Tiles, Tiling
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.kernels.arrays import Flags, Floats, Ints, offsets_of, padded
from spacy_crfchunk.linear.emissions import unpaired

MAX_STATES = 20_000
MAX_EDGES = 2_000_000
NO_TAG = -1


@dataclass(frozen=True, eq=False)
class Grammar:
    """The legal sequences of some tags."""

    follows: Flags  # [tags, tags]: may the second come directly after the first?
    first: Flags  # [tags]: may it start a sequence?
    last: Flags  # [tags]: may it end one?
    continues: Flags  # [tags]: does it extend the segment of the tag before it?
    outline: Ints  # [tags]: one tag stands for all that differ only in where they put the head
    before_start: int = NO_TAG  # the tag imagined before a sequence


class State(NamedTuple):
    """What the lattice remembers at a token."""

    previous: int  # the tag before, at order 2
    tag: int
    length: int  # of the segment so far, when lengths are limited
    level: int = 0  # see `Topology`


class Topology:
    """The automaton that reads a grammar's tags. Illegal sequences have no path in it.

    A *label* is what token features are weighted by: a tag at order 1, and a pair of tags at
    order 2 (Sha and Pereira 2003, section 4.2). A *state* is a label, unless `max_lengths`
    gives each tag a longest segment. States then count the segment's tokens too, so that the
    state in which a segment ends can carry the score of all of it: a semi-Markov model, at
    the usual cost of a factor of the length limit, on the same kernels.

    With several `levels`, each state has a copy at each level, and a segment stays on the level
    at which it starts. Masks can then tie how a segment ends to how it began, as brackets need.
    State s of the topology without levels becomes the states s * levels + level.
    """

    def __init__(
        self, grammar: Grammar, order: int, max_lengths: Ints | None = None, levels: int = 1
    ) -> None:
        self.grammar, self.order, self.max_lengths = grammar, order, max_lengths
        self.tag_count, self.levels = len(grammar.first), levels
        openers = [
            self._state(grammar.before_start, tag, 1, level)
            for tag in np.flatnonzero(grammar.first).tolist()
            for level in range(levels)
        ]
        successors = self._explore(openers)
        self.states = sorted(successors)
        self.width = padded(len(self.states))
        number = {state: i for i, state in enumerate(self.states)}
        self.state_tag = np.array([state.tag for state in self.states], np.int32)
        self.state_outline = grammar.outline[self.state_tag]

        pairs = {state[:2] for state in self.states}
        self.labels = sorted(pairs) if order == 2 else [(NO_TAG, t) for t in range(self.tag_count)]
        label_number = {label: i for i, label in enumerate(self.labels)}
        self.state_label = np.array([label_number[s[:2]] for s in self.states], np.int32)

        # Edges are sorted by target; those into state s are incoming[s] to incoming[s + 1].
        edges = sorted((number[to], number[at]) for at in self.states for to in successors[at])
        self.edge_target, self.edge_source = np.array(edges, np.int32).reshape(-1, 2).T.copy()
        self.incoming = offsets_of(np.bincount(self.edge_target, minlength=len(self.states)))

        # Edges that differ only in length share the weight of their transition.
        origins = self.state_label[self.edge_source].astype(np.int64) * self.tag_count
        self._transition_codes, self.edge_transition = np.unique(
            origins + self.state_tag[self.edge_target], return_inverse=True
        )
        self.transition_count = len(self._transition_codes)

        self.openers = np.array([number[state] for state in openers], np.int32)
        self.first_mask = self.state_mask(np.isin(np.arange(len(self.states)), self.openers))
        self.last_mask = self.state_mask(grammar.last[self.state_tag])

    def _state(self, previous: int, tag: int, length: int, level: int) -> State:
        counted = self.max_lengths is not None
        return State(previous if self.order == 2 else NO_TAG, tag, length if counted else 0, level)

    def _explore(self, openers: list[State]) -> dict[State, list[State]]:
        followers = [np.flatnonzero(row).tolist() for row in self.grammar.follows]
        continues = self.grammar.continues.tolist()
        successors: dict[State, list[State]] = {}
        pending, edge_count = list(openers), 0
        while pending:
            state = pending.pop()
            if state in successors:
                continue
            reached = [
                self._state(state.tag, tag, state.length + 1 if continues[tag] else 1, level)
                for tag in followers[state.tag]
                for level in ([state.level] if continues[tag] else range(self.levels))
            ]
            successors[state] = [to for to in reached if self._fits(to)]
            pending.extend(successors[state])
            edge_count += len(reached)
            if len(successors) > MAX_STATES or edge_count > MAX_EDGES:
                raise SettingsError(
                    f"{self.tag_count:,} tags at order {self.order} need a lattice of more than "
                    f"{MAX_STATES:,} states or {MAX_EDGES:,} edges. Use order 1, the bio scheme, "
                    "or fewer types or tags."
                )
        return successors

    def _fits(self, state: State) -> bool:
        if self.max_lengths is None:
            return True
        shortest = state.length + (not self.grammar.last[state.tag])
        return bool(shortest <= self.max_lengths[state.tag])

    @property
    def columns(self) -> list[tuple[int, ...]]:
        """What a predicate may have a weight for: each tag and, at order 2, each pair."""
        tags: list[tuple[int, ...]] = [(tag,) for tag in range(self.tag_count)]
        return tags + self.labels if self.order == 2 else tags

    @property
    def transitions(self) -> list[tuple[int, ...]]:
        """The two or three tags that each transition weight belongs to."""
        labels, tags = np.divmod(self._transition_codes, self.tag_count)
        return [
            (*self.labels[label][-self.order :], tag)
            for label, tag in zip(labels.tolist(), tags.tolist(), strict=True)
        ]

    @cached_property
    def label_columns(self) -> Ints:
        """[labels, 2]: the columns of each label's tag and of its pair."""
        tags = [tag for _, tag in self.labels]
        if self.order == 1:
            return unpaired(self.tag_count)
        return np.column_stack([tags, np.arange(len(tags)) + self.tag_count]).astype(np.uint32)

    @cached_property
    def tiling(self) -> Tiling:
        """The edges, cut to suit vectors of targets."""
        return Tiling(self.edge_source, self.edge_target, len(self.states))

    @cached_property
    def reverse_tiling(self) -> Tiling:
        """The edges reversed, for a backward pass."""
        return Tiling(self.edge_target, self.edge_source, len(self.states))

    @cached_property
    def fastest_tilings(self) -> tuple[Tiling, Tiling]:
        """Those two with tiles of any width, for forward-backward."""
        sources, targets, count = self.edge_source, self.edge_target, len(self.states)
        return Tiling.fastest(sources, targets, count), Tiling.fastest(targets, sources, count)

    @property
    def tiles(self) -> Tiles:
        """The tiling's arrays, as kernels read them."""
        return self.tiling.tiles

    @property
    def edge_cell(self) -> Ints:
        """[edges]: the position of each in a flattened [tiles, LANES] array."""
        return self.tiling.edge_cell

    def state_mask(self, allowed: Flags) -> Floats:
        """Scores of 0 for the allowed states and -inf for the rest: [..., states] to width."""
        mask = np.full((*allowed.shape[:-1], self.width), -np.inf, np.float32)
        mask[..., : len(self.states)][allowed] = 0
        return mask

    def tag_mask(self, allowed: Flags) -> Floats:
        """As `state_mask`, from [..., tags], or from [..., levels, tags] if there are levels."""
        if self.levels == 1:
            return self.state_mask(allowed[..., self.state_tag])
        level = np.arange(len(self.states)) % self.levels
        return self.state_mask(allowed[..., level, self.state_tag])

    def edge_counts(self, path: Ints) -> Ints:
        """How often the states of one sequence take each edge."""
        steps = path[1:].astype(np.int64) * len(self.states) + path[:-1]
        return np.bincount(self._edge_codes.searchsorted(steps), minlength=len(self._edge_codes))

    @cached_property
    def _edge_codes(self) -> Ints:
        return self.edge_target.astype(np.int64) * len(self.states) + self.edge_source

    def per_transition(self, edge_values: np.ndarray) -> np.ndarray:
        """Sum values of edges, such as counts, for each transition weight."""
        return np.bincount(self.edge_transition, edge_values, self.transition_count)
