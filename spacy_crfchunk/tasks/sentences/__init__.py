"""Finding where sentences start."""
