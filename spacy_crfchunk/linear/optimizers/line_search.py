"""How far to go along a descent direction.

Each search is given the value and slope at step 0 and a function that evaluates a step. It
returns the step and value that it evaluated last, or None if float32 can find no descent.
"""

import math
from collections.abc import Callable

_SUFFICIENT_DECREASE = 1e-4
_FLAT_ENOUGH = 0.2
_TRIALS = 25


def first_step(value: float, slope: float) -> float:
    """Where a loss that fell as it starts to would reach 0, which no loss passes."""
    return min(1.0, value / -slope) if slope < 0 < value else 1.0


def backtrack(
    evaluate: Callable[[float], tuple[float, float]], value: float, step: float
) -> tuple[float, float] | None:
    """Armijo's rule. `evaluate` gives a step's value and the change that the slope predicts."""
    for _ in range(_TRIALS):
        reached, predicted = evaluate(step)
        if reached < value and reached <= value + _SUFFICIENT_DECREASE * predicted:
            return step, reached
        if _is_negligible(predicted, value):
            break
        # Go to the minimum of the parabola through what is known, within limits.
        excess = reached - value - predicted
        step *= min(0.5, max(0.1, -predicted / (2 * excess))) if 0 < excess < math.inf else 0.1
    return None


def strong_wolfe(
    evaluate: Callable[[float], tuple[float, float]], value: float, slope: float, step: float
) -> tuple[float, float] | None:
    """Nearly to the line's minimum, as conjugacy needs. `evaluate` gives a value and a slope."""
    low, low_slope, high, high_slope = 0.0, slope, math.inf, math.nan
    for _ in range(_TRIALS):
        if _is_negligible(step * slope, value):
            break
        reached, new_slope = evaluate(step)
        descended = reached < value and reached <= value + _SUFFICIENT_DECREASE * step * slope
        if descended and abs(new_slope) <= -_FLAT_ENOUGH * slope:
            return step, reached
        if descended and new_slope < 0:
            low, low_slope = step, new_slope
        else:
            high, high_slope = step, new_slope
        # The secant method on the slope, kept clear of both ends of the bracket.
        if high == math.inf:
            step *= min(4.0, slope / (slope - new_slope)) if new_slope > slope else 4.0
        else:
            share = low_slope / (low_slope - high_slope) if high_slope > 0 else 0.1
            step = low + (high - low) * min(0.9, max(0.1, share))
    return (low, evaluate(low)[0]) if low else None


def _is_negligible(change: float, value: float) -> bool:
    return not -change > 1e-9 * abs(value)
