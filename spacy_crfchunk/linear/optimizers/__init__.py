"""Optimizers, a module each. One sees an objective of `protocols`, never a lattice."""
