"""Build and measure the bundled English models. See docs/measurements/english-models.md.

The default chunker and the tagger are made here, and the models that follow CoNLL-2000 in `conll`.
"""
