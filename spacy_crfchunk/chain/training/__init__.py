"""From labelled sequences to a model: datasets, objectives and optimizers."""
