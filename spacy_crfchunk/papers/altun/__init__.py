"""The losses of Altun, Johnson and Hofmann (2003), and their boosting."""
