"""The best projective tree, given a score for every arc (Eisner, 1996).

A span is complete if one of its ends heads all the rest of it, and open if an arc joins its ends
while the dependent may still take more dependents on its far side. With h the head's end:

    open[h, d]     = score[d, h] + max over m of complete[h, m] + complete[d, m + 1 towards d]
    complete[h, e] = max over d of open[h, d] + complete[d, e]

A span needs only narrower ones, so all spans of one width are computed at once, in all sentences.
"""

import numpy as np
from numpy.typing import NDArray


def best_trees(scores: NDArray[np.float32]) -> NDArray[np.int64]:
    """Return each token's governor [sentences, tokens], with -1 for a sentence's one root.

    `scores[s, d, h]` is that of h governing d. Where they are one token, it is that of the root.
    """
    count, size, _ = scores.shape
    complete, opened = np.zeros((2, count, size, size), np.float32)
    complete_at, open_at = np.zeros((2, count, size, size), np.int64)  # the best d, and the best m
    for width in range(1, size):
        left, right, steps = np.arange(size - width), np.arange(width, size), np.arange(width)
        for head, end, step in (left, right, 1), (right, left, -1):
            h, e = head[:, None], end[:, None]
            m = h + step * steps
            ways = complete[:, h, m] + complete[:, e, m + step]
            opened[:, head, end] = scores[:, end, head] + ways.max(axis=2)
            open_at[:, head, end] = head + step * ways.argmax(axis=2)
            ways = opened[:, h, m + step] + complete[:, m + step, e]
            complete[:, head, end] = ways.max(axis=2)
            complete_at[:, head, end] = head + step * (1 + ways.argmax(axis=2))

    roots = (complete[:, :, 0] + complete[:, :, -1] + scores.diagonal(0, 1, 2)).argmax(axis=1)
    governors = np.full((count, size), -1)
    for s, root in enumerate(roots):
        spans = [(root, 0), (root, size - 1)]
        for top, edge in spans:
            if top != edge:
                dependent = complete_at[s, top, edge]
                governors[s, dependent], split = top, open_at[s, top, dependent]
                spans += [(top, split), (dependent, split + np.sign(edge - top)), (dependent, edge)]
    return governors
