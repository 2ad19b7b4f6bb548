"""From labelled sequences to a model: datasets, objectives and the optimizers that minimise them."""
