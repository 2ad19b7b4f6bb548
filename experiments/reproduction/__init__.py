"""The parts of `experiments.reproduce`: training runs, and the tables and figures of them."""
