"""The limited-memory BFGS estimate of the inverse Hessian, in two passes over its vectors.

The two-loop recursion (Nocedal and Wright 1999) makes four passes for each remembered pair of a
step s and a change of gradient y, and with millions of weights those cost more than the gradient.
But it only ever forms combinations of these vectors. So one pass takes all their inner products,
the recursion runs on coefficients, and a second pass makes the direction.
"""

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Doubles, Floats, Ints, untouched_zeros
from spacy_crfchunk.kernels.jit import kernel, summing_kernel
from spacy_crfchunk.kernels.simd import load, multiply_add, splat, splat_from, store
from spacy_crfchunk.kernels.threads import Workers

PAIRS = 5
_STRETCH = 2048  # elements of each vector that are worked on while they are in the cache


class History:
    """The estimate starts from gamma * D, with D the inverse of a typical diagonal."""

    def __init__(self, curvature: Floats, workers: Workers) -> None:
        self._scaling = np.reciprocal(curvature, out=curvature)
        self._workers = workers
        size = PAIRS * len(curvature)
        buffer = untouched_zeros(2 * size + LANES)  # the last load of a vector may run past its end
        self._s, self._y = buffer[: 2 * size].reshape(2, PAIRS, len(curvature))
        self._sy, self._ydy = np.zeros((PAIRS, PAIRS)), np.zeros((PAIRS, PAIRS))
        self._slots: list[int] = []  # oldest first
        self._pending, self._has_new_pair = 0, False

    def __len__(self) -> int:
        return len(self._slots)

    def clear(self) -> None:
        """Forget every pair, so that the next direction is the scaled gradient."""
        self._slots.clear()

    @property
    def trial_gradient(self) -> Floats:
        """Room for the gradient at a step along the last direction. It becomes that pair's y."""
        return self._y[self._pending]

    def accept_trial(self, gradient: Floats) -> None:
        """Bring `gradient` up to `trial_gradient`, and remember the change with the step."""
        trial = self.trial_gradient
        self._workers.over_range(len(trial), lambda i, j: _advance(gradient[i:j], trial[i:j]))
        self._has_new_pair = True

    def direction(self, gradient: Floats) -> tuple[Floats, float]:
        """-H gradient, and its slope.

        The direction is also the next pair's s: scale it in place to the step that is taken.
        """
        newest, is_new, self._has_new_pair = self._pending, self._has_new_pair, False
        slots = np.array([*self._slots, newest] if is_new else self._slots, np.int64)

        def measure(start: int, stop: int) -> Doubles:
            products = np.zeros((4, PAIRS))
            vectors = gradient, self._scaling, self._s, self._y
            _inner_products(*vectors, slots, newest, start, stop, _scratch(), products)
            return products

        sg, ydg, sy, ydy = np.sum(self._workers.over_range(len(gradient), measure), axis=0)
        if is_new and sy[newest] > 0 and ydy[newest] > 0:  # else H would not be positive
            self._slots.append(newest)
            self._sy[:, newest] = sy
            self._ydy[:, newest] = self._ydy[newest] = ydy
        gamma, of_y, of_s = self._two_loops(sg, ydg)

        slots = np.array(self._slots, np.int64)
        free = [slot for slot in range(PAIRS) if slot not in self._slots]
        self._pending = free[0] if free else self._slots.pop(0)
        direction = self._s[self._pending]

        def combine(start: int, stop: int) -> float:
            vectors = gradient, self._scaling, self._s, self._y
            coefficients = np.float32(gamma), of_y.astype(np.float32), of_s.astype(np.float32)
            return _combine(*vectors, slots, *coefficients, start, stop, _scratch(), direction)

        return direction, sum(self._workers.over_range(len(gradient), combine))

    def _two_loops(self, sg: Doubles, ydg: Doubles) -> tuple[float, Doubles, Doubles]:
        """gamma, a and b such that H g = gamma D (g - sum a_i y_i) + sum b_i s_i."""
        sy, ydy, a, b = self._sy, self._ydy, np.zeros(PAIRS), np.zeros(PAIRS)
        for i in reversed(self._slots):
            a[i] = (sg[i] - sy[i] @ a) / sy[i, i]
        gamma = 1.0
        if self._slots:
            newest = self._slots[-1]
            gamma = sy[newest, newest] / ydy[newest, newest]
        for i in self._slots:
            b[i] = a[i] - (gamma * (ydg[i] - ydy[i] @ a) + b @ sy[:, i]) / sy[i, i]
        return gamma, a, b


def _scratch() -> Floats:
    return np.empty((2, _STRETCH), np.float32)


@kernel
def _advance(gradient: Floats, trial: Floats) -> None:
    for i in range(len(gradient)):
        gradient[i], trial[i] = trial[i], trial[i] - gradient[i]


@summing_kernel
def _inner_products(
    gradient: Floats,
    scaling: Floats,
    all_s: Floats,
    all_y: Floats,
    slots: Ints,
    newest: int,
    start: int,
    stop: int,
    scratch: Floats,
    products: Doubles,
) -> None:
    """Take s.g, y.D.g, s.y_newest and y.D.y_newest for each slot."""
    for at in range(start, stop, _STRETCH):
        count = min(_STRETCH, stop - at)
        g, d, new_y = gradient[at:], scaling[at:], all_y[newest, at:]
        dg, dy = scratch[0], scratch[1]
        for i in range(count):
            dg[i], dy[i] = d[i] * g[i], d[i] * new_y[i]
        for slot in slots:
            s, y = all_s[slot, at:], all_y[slot, at:]
            sg = ydg = sy = ydy = np.float32(0)
            for i in range(count):
                sg += s[i] * g[i]
                ydg += y[i] * dg[i]
                sy += s[i] * new_y[i]
                ydy += y[i] * dy[i]
            products[0, slot] += sg
            products[1, slot] += ydg
            products[2, slot] += sy
            products[3, slot] += ydy


@summing_kernel
def _combine(
    gradient: Floats,
    scaling: Floats,
    all_s: Floats,
    all_y: Floats,
    slots: Ints,
    gamma: np.float32,
    of_y: Floats,
    of_s: Floats,
    start: int,
    stop: int,
    scratch: Floats,
    direction: Floats,
) -> float:
    slope = 0.0
    for at in range(start, stop, _STRETCH):
        count = min(_STRETCH, stop - at)
        g, d, out, ys, ss = gradient[at:], scaling[at:], direction[at:], scratch[0], scratch[1]
        for i in range(0, count, LANES):  # memory is fastest when all vectors are read at once
            y_sum = s_sum = splat(0.0)
            for slot in slots:
                place = slot * len(gradient) + at + i
                y_sum = multiply_add(splat_from(of_y, slot), load(all_y, place), y_sum)
                s_sum = multiply_add(splat_from(of_s, slot), load(all_s, place), s_sum)
            store(ys, i, y_sum)
            store(ss, i, s_sum)
        part = np.float32(0)
        for i in range(count):
            out[i] = gamma * d[i] * (ys[i] - g[i]) - ss[i]
            part += out[i] * g[i]
        slope += float(part)
    return slope
