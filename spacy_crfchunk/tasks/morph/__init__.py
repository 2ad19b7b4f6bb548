"""Finding the morphological features of each word, such as its case and its number."""
