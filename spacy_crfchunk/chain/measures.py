"""The F measure, for every place that counts right and wrong chunks."""


def f_measure(right: int, predicted: int, gold: int) -> float:
    """Return the harmonic mean of precision (right / predicted) and recall (right / gold)."""
    return 2 * right / max(predicted + gold, 1)
