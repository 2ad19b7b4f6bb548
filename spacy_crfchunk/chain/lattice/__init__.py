"""Topologies and the dynamic programs over them. Arrays in, arrays out.

Throughout, `scores` is float32 [tokens, width]: the log potential of each state at each token,
with rows padded to whole vectors and -inf for what is impossible. `bounds` is int64
[sequences + 1]: sequence i is the tokens from `bounds[i]` up to `bounds[i + 1]`, at least one.
"""
