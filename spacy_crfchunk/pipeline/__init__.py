"""What spaCy registers, and whole pipelines made of it."""
