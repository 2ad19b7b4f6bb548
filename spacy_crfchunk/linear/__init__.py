"""What every model shares: templates, hashed predicates, weights, their file and optimizers."""
