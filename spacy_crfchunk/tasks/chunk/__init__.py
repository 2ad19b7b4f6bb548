"""Chunking: labelled spans of tokens that do not overlap, such as noun phrases or names."""
