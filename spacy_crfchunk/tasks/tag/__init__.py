"""Tagging: one label for each token, such as its part of speech."""
