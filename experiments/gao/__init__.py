"""Gao, Andrew, Johnson and Toutanova's comparison of five estimators."""
