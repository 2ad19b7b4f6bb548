"""A training set, indexed and cut into blocks that threads can sweep."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.lattice.masks import close_ends
from spacy_crfchunk.chain.lattice.paths import Paths, spell
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.indexing import index_tokens
from spacy_crfchunk.chain.training.losses.derivatives import Loss
from spacy_crfchunk.chain.training.memory import MemoryPlan, release_freed_memory
from spacy_crfchunk.chain.training.parameters import Inputs, Parameters, Sums
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.kernels.threads import Workers, available_cores
from spacy_crfchunk.linear.predicate_counts import Predicates
from spacy_crfchunk.linear.predicates.batch import blocks
from spacy_crfchunk.settings import LOSSES, Settings, load_code

# A block's arrays should stay in the processor's cache, yet outweigh the calls that fill them.
_BLOCK_CELLS, _BLOCK_TOKENS = 1 << 17, 1 << 14

Visit = Callable[[Block, Transitions, Floats, Sums], float]


class Problem:
    """A dataset made ready for training a CRF. Other kinds of model are subclasses.

    Sequences with unknown tags take two passes, so they are moved to the end, into blocks of
    their own. `bounds`, `inputs` and `sequence_weights` are in that order; `dataset` is as given.
    """

    general = True  # can it learn from unknown tags and from weighted sequences?

    def __init__(
        self, structure: Structure, dataset: Dataset, settings: Settings, base: Model | None = None
    ) -> None:
        self.structure, self.topology, self.dataset = structure, structure.topology, dataset
        self.workers = Workers(settings.threads or available_cores())
        gold = dataset.gold(structure.tags)
        partial = np.maximum.reduceat(gold.choices, dataset.batch.bounds[:-1]) >= len(
            structure.tags
        )
        self.known_sequences = int((~partial).sum())
        if partial[: self.known_sequences].any():
            dataset = dataset.select(np.argsort(partial, kind="stable"))
            gold = dataset.gold(structure.tags)
        self.bounds, self.sequence_weights = dataset.batch.bounds, dataset.sequence_weights
        known_bounds = self.bounds[: self.known_sequences + 1]
        self._gold_paths = spell(self.topology, gold.choices[: known_bounds[-1]], known_bounds)
        self._masks, self._choices = self.topology.tag_mask(gold.sets), gold.choices

        threads = self.workers.count
        memory = MemoryPlan(self.topology, self.bounds, self._token_bytes(), settings, threads)
        predicates = index_tokens(structure, dataset.batch, gold, settings, memory)
        release_freed_memory()
        self.parameters, self.inputs = self._encode(predicates, dataset, settings, base)

    @classmethod
    def adapt(
        cls, structure: Structure, dataset: Dataset, settings: Settings, base: Model | None
    ) -> tuple[Structure, Dataset]:
        """Turn a CRF's structure into this kind's, and the dataset into what that can learn."""
        return structure, dataset

    def _token_bytes(self) -> int:
        """About how much memory each token of the corpus takes."""
        return 4 * len(self.structure.token_keys.templates) + 8 * len(self.structure.attributes)

    def _encode(
        self, predicates: Predicates, dataset: Dataset, settings: Settings, base: Model | None
    ) -> tuple[Parameters, Inputs]:
        parameters = Parameters(self.structure, [predicates], base)
        return parameters, parameters.encode(dataset.batch)

    def loss(self, settings: Settings) -> Loss:
        """The function that `settings.loss` names."""
        return load_code(LOSSES[settings.loss])

    @property
    def sequence_count(self) -> int:
        """How many sequences there are."""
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
        """All the sequences, in as many blocks for each thread, of much the same size."""
        threads, result = self.workers.count, []
        most_tokens = min(_BLOCK_TOKENS, _BLOCK_CELLS // self.topology.width + 1)
        for first, stop in (0, self.known_sequences), (self.known_sequences, self.sequence_count):
            bounds = self.bounds[first : stop + 1]
            tokens = int(bounds[-1] - bounds[0])
            count = threads * (1 + tokens // (most_tokens * threads))
            for _, block_bounds in blocks(bounds, max(tokens // count + 1, 1024)):
                result.append(self.block(first, first + len(block_bounds) - 1))
                first += len(block_bounds) - 1
        return result

    @cached_property
    def _sums(self) -> list[Sums]:
        threads = min(self.workers.count, len(self.blocks))
        return [self.parameters.new_sums() for _ in range(threads)]

    def scores(self, block: Block) -> Floats:
        """[tokens, width]: a block's scores, under the weights that were last loaded."""
        scores = self.parameters.scores(block.inputs)
        close_ends(self.topology, scores, block.bounds)
        return scores

    def sweep(self, weights: Floats, visit: Visit, total: Floats) -> float:
        """Call `visit` with each block, its scores under `weights`, and sums to add into.

        Returns the total of what `visit` returns, and writes that of the sums to `total`.
        """
        transitions, all_sums = self.parameters.load(weights, self.workers), self._sums
        all_blocks = self.blocks

        def visit_share(share: int) -> float:
            mine, sums = all_blocks[share :: len(all_sums)], all_sums[share]
            return sum(visit(block, transitions, self.scores(block), sums) for block in mine)

        value = sum(self.workers.run(visit_share, len(all_sums)))
        self.parameters.collect(all_sums, total, self.workers)
        return value
