"""Build the four English models that follow CoNLL-2000."""
