"""The semi-Markov model, whose features may describe a whole segment (Andrew 2006)."""
