"""Finding the head and the relation of each token."""
