"""Rules that derive chunks and their heads from a treebank's trees."""
