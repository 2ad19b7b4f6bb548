"""A training set, indexed and cut into blocks that threads can sweep."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats
from spacy_crfchunk.crf.kernels.threads import Workers, available_cores
from spacy_crfchunk.crf.lattice.masks import close_ends
from spacy_crfchunk.crf.lattice.paths import Paths, spell
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.predicates.batch import blocks
from spacy_crfchunk.crf.semimarkov.odds import count_odds
from spacy_crfchunk.crf.training.block import Block
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.crf.training.indexing import index_segments, index_tokens
from spacy_crfchunk.crf.training.memory import MemoryPlan
from spacy_crfchunk.crf.training.parameters import Parameters, Sums
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.settings import Settings

# A block's arrays should stay in the processor's cache, yet outweigh the calls that fill them.
_BLOCK_CELLS = 1 << 17

Visit = Callable[[Block, Transitions, Floats, Sums], float]


class Problem:
    def __init__(
        self, structure: Structure, dataset: Dataset, settings: Settings, base: Model | None = None
    ) -> None:
        self.structure, self.topology = structure, structure.topology
        self.workers = Workers(settings.threads or available_cores())
        # Sequences with unknown tags take two passes, so they get blocks of their own.
        gold = dataset.gold(structure.tags)
        starts = dataset.batch.bounds[:-1]
        partial = np.maximum.reduceat(gold.choices, starts) >= len(structure.tags)
        if partial.any():
            dataset = dataset.select(np.argsort(partial, kind="stable"))
            gold = dataset.gold(structure.tags)
        self.dataset, self.bounds = dataset, dataset.batch.bounds
        self.sequence_weights = dataset.sequence_weights
        self.known_sequences = int((~partial).sum())
        known_bounds = self.bounds[: self.known_sequences + 1]
        self._gold_paths = spell(self.topology, gold.choices[: known_bounds[-1]], known_bounds)
        self._masks, self._choices = self.topology.tag_mask(gold.sets), gold.choices

        plan = MemoryPlan(structure, self.bounds, settings, self.workers.count)
        predicates, rows = index_tokens(structure, dataset.batch, gold, settings, plan.check)
        if not len(predicates.keys):
            raise CorpusError(
                "No feature occurs often enough on a labelled token to be trained. "
                "Label more text, or lower min_count."
            )
        segments = odds = None
        if structure.max_lengths:
            table, odds = count_odds(structure, dataset)
            segments = index_segments(structure, dataset, settings), table
        self.parameters = Parameters(structure, predicates, segments, base)
        self.inputs = self.parameters.encode(dataset.batch, rows, odds)

    @property
    def sequence_count(self) -> int:
        return len(self.bounds) - 1

    def block(self, first: int, stop: int) -> Block:
        """The sequences from `first` up to `stop`."""
        tokens = slice(self.bounds[first], self.bounds[stop])
        states, edges = self._gold_paths
        gold = Paths(states[tokens], edges[tokens]) if stop <= self.known_sequences else None
        bounds = self.bounds[first : stop + 1] - tokens.start
        choices, weights = self._choices[tokens], self.sequence_weights[first:stop]
        return Block(self.inputs[tokens], bounds, gold, self._masks, choices, weights)

    @cached_property
    def blocks(self) -> list[Block]:
        """As many for each thread, and of much the same size."""
        threads, result = self.workers.count, []
        for first, stop in (0, self.known_sequences), (self.known_sequences, self.sequence_count):
            bounds = self.bounds[first : stop + 1]
            tokens = int(bounds[-1] - bounds[0])
            count = threads * (1 + tokens * self.topology.width // (_BLOCK_CELLS * threads))
            for _, block_bounds in blocks(bounds, max(tokens // count + 1, 1024)):
                result.append(self.block(first, first + len(block_bounds) - 1))
                first += len(block_bounds) - 1
        return result

    @cached_property
    def _sums(self) -> list[Sums]:
        threads = min(self.workers.count, len(self.blocks))
        return [self.parameters.new_sums() for _ in range(threads)]

    def scores(self, block: Block, parameters: Parameters | None = None) -> Floats:
        """Under the weights that were last loaded."""
        scores = (parameters or self.parameters).scores(block.inputs)
        close_ends(self.topology, scores, block.bounds)
        return scores

    def sweep(self, weights: Floats, visit: Visit, total: Floats) -> float:
        """Visit every block. Returns the sum of the results; `total` gets that of the sums."""
        transitions, all_sums = self.parameters.load(weights, self.workers), self._sums
        all_blocks = self.blocks

        def visit_share(share: int) -> float:
            mine, sums = all_blocks[share :: len(all_sums)], all_sums[share]
            return sum(visit(block, transitions, self.scores(block), sums) for block in mine)

        value = sum(self.workers.run(visit_share, len(all_sums)))
        self.parameters.collect(all_sums, total, self.workers)
        return value
