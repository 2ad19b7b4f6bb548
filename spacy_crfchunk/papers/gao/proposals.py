"""Lists of likely taggings for a re-ranker, in blocks of bounded size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.model.model import Candidates, Model, TagChoices
from spacy_crfchunk.kernels.arrays import Doubles, Ints, offsets_of, run_indices
from spacy_crfchunk.linear.predicates.batch import Batch, blocks

# A few alternatives say little about a long text, so one longer than this is ranked in pieces.
LONGEST = 120
_PINNED = 2  # tokens on each side of a cut, whose features would miss their neighbours
_BLOCK_TOKENS = 4096


class Proposals(NamedTuple):
    """Lists of candidates, end to end. Each list starts with the model's own choice."""

    tokens: Ints  # [cells]: for each token of each candidate, its position in the batch
    tags: Ints  # [cells]
    bounds: Ints  # [candidates + 1]: into the cells
    lists: Ints  # [lists + 1]: into the candidates
    log_probabilities: Doubles  # [candidates], less that of the list's first


def propose(
    model: Model, batch: Batch, n: int, beam: float, allowed: TagChoices | None = None
) -> Iterator[Proposals]:
    """Up to `n` candidates a list, none more than `beam` below the best in log probability.

    The lists cover the batch's tokens in order.
    """
    bounds, best = batch.bounds, None
    if np.diff(bounds).max(initial=0) > LONGEST:
        best = model.predict(batch, allowed)
        bounds, allowed = _cut(model, batch, best, allowed)
    for tokens, local in blocks(bounds, _BLOCK_TOKENS):
        starts, sizes = tokens.start + local[:-1], np.diff(local)
        short = sizes <= LONGEST
        inside = run_indices(starts[short], sizes[short])
        pieces = Batch(batch.values.take(inside, axis=1), offsets_of(sizes[short]))
        limits = allowed and allowed._replace(choices=allowed.choices[inside])
        found = model.n_best(pieces, n, limits, beam)
        lists = []
        for start, size in zip(starts.tolist(), sizes.tolist(), strict=True):
            candidates = next(found) if size <= LONGEST else None
            if candidates is None or not len(candidates.tags):  # one huge chunk, or no legal path
                best = model.predict(batch, allowed) if best is None else best
                candidates = Candidates(best[None, start : start + size], np.zeros(1))
            lists.append(candidates)
        counts = [len(each.tags) for each in lists]
        yield Proposals(
            run_indices(starts.repeat(counts), sizes.repeat(counts)),
            np.concatenate([each.tags.reshape(-1) for each in lists]),
            offsets_of(sizes.repeat(counts)),
            offsets_of(counts),
            np.concatenate([each.scores - each.scores[0] for each in lists]),
        )


def _cut(
    model: Model, batch: Batch, best: Ints, allowed: TagChoices | None
) -> tuple[Ints, TagChoices]:
    """Bounds that split long sequences between the chunks of `best`, whose tags stay near a cut."""
    sizes = np.diff(batch.bounds)
    breaks = np.flatnonzero(~model.tags.grammar.continues[best] & (sizes > LONGEST).repeat(sizes))
    stretch = batch.before[breaks] // (LONGEST // 2)
    cuts = breaks[1:][np.diff(stretch) > 0]
    near = np.minimum((cuts[:, None] + np.arange(-_PINNED, _PINNED)).reshape(-1), len(batch) - 1)

    tag_count = len(model.tags)
    sets, choices = allowed or (np.ones((1, tag_count), np.bool_), np.zeros(len(batch), np.int32))
    pinned = np.arange(tag_count) == best[near].reshape(-1, *[1] * (sets.ndim - 1))
    sets, choices = np.concatenate([sets, sets[choices[near]] & pinned]), choices.copy()
    choices[near] = np.arange(len(sets) - len(near), len(sets))
    return np.union1d(batch.bounds, cuts), TagChoices(sets, choices)
