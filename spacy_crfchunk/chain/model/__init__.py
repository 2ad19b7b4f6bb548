"""A trained model: templates, an index, a topology and weights. It decodes, saves and loads."""
