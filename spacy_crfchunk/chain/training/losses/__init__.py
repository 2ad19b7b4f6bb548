"""Loss functions. Each takes a block of sequences and its scores, and returns `Derivatives`."""
