"""From a matrix of token attributes to the rows of the predicates that hold at each token.

No feature string is ever built: a predicate is a 64-bit hash of its template's name and the
values that the template reads.
"""
