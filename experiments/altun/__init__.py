"""Altun, Johnson and Hofmann's comparison of losses and optimizers."""
