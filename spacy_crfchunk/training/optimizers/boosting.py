def minimize(objective, weights, options):
    raise NotImplementedError
