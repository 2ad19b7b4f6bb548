"""Measure the bundled English models. See docs/measurements/english-models.md."""
