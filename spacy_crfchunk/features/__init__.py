"""Templates, and the way from token attributes to predicate keys to row numbers.

No feature string is ever built: a predicate is a 64-bit hash of its template's name and the
values that the template reads.
"""
