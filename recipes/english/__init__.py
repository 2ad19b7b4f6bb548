"""Build the English pipeline."""
