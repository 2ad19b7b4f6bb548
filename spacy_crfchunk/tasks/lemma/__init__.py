"""Finding the dictionary form of each word."""
