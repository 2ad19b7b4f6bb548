"""Find the predicates of a training set's tokens, and the columns that each gets weights for."""

import numpy as np

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.training.memory import MemoryPlan
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.kernels.arrays import Flags, Ints
from spacy_crfchunk.linear.predicate_counts import PredicateCounter, Predicates
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import keys_in_pieces
from spacy_crfchunk.settings import OPTIMIZERS, Settings


def index_tokens(
    structure: Structure, batch: Batch, gold: TagChoices, settings: Settings, memory: MemoryPlan
) -> Predicates:
    """The token predicates of `batch`. Refuses if there are none, or too many for `memory`."""

    def count_predicates(support: str) -> PredicateCounter:
        column_sets, set_at = _gold_columns(structure.topology, batch, gold)
        column_sets = column_sets | (support == "complete")
        counter, start = PredicateCounter(column_sets, _scopes(structure), settings.min_count), 0
        for keys in keys_in_pieces(structure.token_keys, batch, slice(0, len(batch))):
            counter.add(keys, set_at[start : start + keys.shape[1]])
            start += keys.shape[1]
        return counter

    counter, method = count_predicates(settings.support), OPTIMIZERS[settings.optimizer]
    twins = counter.first_twins() if method.ties_twins else None
    memory.check(counter.sizes(), twins, lambda: count_predicates("supported").sizes())
    predicates = counter.predicates(structure.topology.label_columns, twins, table=method.sweeps)
    if not len(predicates.keys):
        raise CorpusError(
            "No feature occurs often enough on a labelled token to be trained. "
            "Label more text, or lower min_count."
        )
    return predicates


def _scopes(structure: Structure) -> Flags:
    """[templates, columns]: at order 2, a template may be limited to tags, or to pairs."""
    topology = structure.topology
    is_tag = np.arange(len(topology.columns)) < topology.tag_count
    limits = {"tag": is_tag, "pair": ~is_tag} if topology.order == 2 else {}
    everything = np.ones_like(is_tag)
    scopes = [limits.get(t.scope, everything) for t in structure.token_keys.templates]
    return np.array(scopes, np.bool_).reshape(-1, len(is_tag))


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
