"""Noun chunks and shallow parsing for spaCy, with conditional random fields."""
