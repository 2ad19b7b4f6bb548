"""Scores of predicted chunks, and whether two systems' scores truly differ."""
