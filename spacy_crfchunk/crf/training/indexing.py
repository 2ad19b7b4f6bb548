"""Find the predicates of a training set, and the columns that each gets weights for."""

from collections.abc import Callable, Sequence

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.crf.lattice.emissions import unpaired
from spacy_crfchunk.crf.lattice.topology import Topology
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.counting import KeyCounter
from spacy_crfchunk.crf.predicates.keys import TOKENS_AT_ONCE, MakesKeys, keys_in_pieces
from spacy_crfchunk.crf.predicates.templates import Template
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.crf.training.support import (
    Predicates,
    as_bits,
    lay_out,
    renumber,
    seen_together,
    sizes_of,
)
from spacy_crfchunk.crf.training.twins import first_twins
from spacy_crfchunk.settings import OPTIMIZERS, Settings


def count_keys(
    make_keys: MakesKeys, batch: Batch, shape: tuple[int, int]
) -> tuple[KeyCounter, Ints]:
    """Count every key in the batch. Their numbers fill an array of `shape`."""
    counter, numbers, filled = KeyCounter(), np.empty(shape, np.uint32), 0
    for keys in keys_in_pieces(make_keys, batch, slice(0, len(batch))):
        numbers[filled : filled + keys.shape[1]] = counter.add(keys)
        filled += keys.shape[1]
    return counter, numbers


def index_tokens(
    structure: Structure,
    batch: Batch,
    gold: TagChoices,
    settings: Settings,
    check_size: Callable[[dict[str, Ints], Ints | None], None],
) -> tuple[Predicates, Ints]:
    """The predicates and their rows [tokens, templates].

    `check_size` is first shown how many weights each predicate would have, by kind of support,
    and its first twin.
    """
    topology, templates = structure.topology, structure.token_keys.templates
    counter, numbers = count_keys(structure.token_keys, batch, (len(batch), len(templates)))
    complete = _in_scope(templates, topology, numbers, counter.size)
    complete[counter.counts < settings.min_count] = 0
    column_sets, set_at = _gold_columns(topology, batch, gold)
    supported = complete & seen_together(numbers, counter.size, as_bits(column_sets), set_at)
    support = complete if settings.support == "complete" else supported
    twins = first_twins(numbers, support) if OPTIMIZERS[settings.optimizer].ties_twins else None
    check_size({"complete": sizes_of(complete), "supported": sizes_of(supported)}, twins)
    predicates, row_of = lay_out(
        counter.keys, counter.counts, support, topology.label_columns, twins
    )
    return predicates, renumber(numbers, row_of)


def index_segments(structure: Structure, dataset: Dataset, settings: Settings) -> Predicates:
    """The predicates of gold segments. Those of all candidates would be too many."""
    candidates, kinds = gold_candidates(dataset, structure.segment_keys.max_length), dataset.chunks
    counter, numbers = KeyCounter(), []
    span = TOKENS_AT_ONCE * structure.segment_keys.max_length
    pieces = keys_in_pieces(structure.segment_keys, dataset.batch, slice(0, len(dataset.batch)))
    for piece, keys in enumerate(pieces):
        first, stop = np.searchsorted(candidates, [piece * span, (piece + 1) * span])
        numbers.append(counter.add(keys.take(candidates[first:stop] - piece * span, axis=1)))
    type_count = len(structure.tags.types)
    complete = settings.support == "complete"
    column_sets = as_bits(np.eye(type_count, dtype=np.bool_) | complete)
    support = seen_together(np.concatenate(numbers), counter.size, column_sets, kinds[:, 2])
    support[counter.counts < settings.min_count] = 0
    return lay_out(counter.keys, counter.counts, support, unpaired(type_count))[0]


def gold_candidates(dataset: Dataset, max_length: int) -> Ints:
    start, stop, _ = dataset.chunks.T
    return (stop - 1) * max_length + stop - start - 1


def _in_scope(
    templates: Sequence[Template], topology: Topology, numbers: Ints, predicate_count: int
) -> Hashes:
    """[predicates, words]: the columns that each one's template allows."""
    is_tag = np.arange(len(topology.columns)) < topology.tag_count
    everything, tags, pairs = as_bits(np.array([np.ones_like(is_tag), is_tag, ~is_tag]))
    allowed = np.tile(everything, (predicate_count, 1))
    for k, template in enumerate(templates):
        if template.scope and topology.order == 2:
            allowed[numbers[:, k]] = tags if template.scope == "tag" else pairs
    return allowed


def _gold_columns(topology: Topology, batch: Batch, gold: TagChoices) -> tuple[Flags, Ints]:
    """The columns that the gold tags may switch on at each token, as sets and a choice of set."""
    informative = gold.sets & (gold.sets.sum(axis=1) < topology.tag_count)[:, None]
    if topology.tag_count == 1:
        informative = gold.sets
    if topology.order == 1:
        return informative, gold.choices
    # The last set holds the tag before a sequence, and the last tag stands for none (-1).
    previous_sets = np.pad(gold.sets, ((0, 1), (0, 1)))
    previous_sets[-1, topology.grammar.before_start] = True
    previous = np.roll(gold.choices, 1).astype(np.int64)
    previous[batch.bounds[:-1]] = len(gold.sets)
    codes = previous * len(gold.sets) + gold.choices
    occurs = np.bincount(codes) > 0
    before, here = np.divmod(np.flatnonzero(occurs), len(gold.sets))
    previous_tag, tag = np.array(topology.labels).T
    pairs = previous_sets[before][:, previous_tag] & informative[here][:, tag]
    return np.hstack([informative[here], pairs]), (np.cumsum(occurs) - 1)[codes]
