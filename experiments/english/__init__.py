"""Build and measure the bundled English models. See docs/english-models.md."""
