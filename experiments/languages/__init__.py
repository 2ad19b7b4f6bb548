"""Measure the models of the languages besides English."""
