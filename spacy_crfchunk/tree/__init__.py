"""The dependency parser: its transitions and oracle, its predicates, decoding and training."""
