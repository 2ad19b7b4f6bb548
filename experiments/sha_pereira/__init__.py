"""Sha and Pereira's training runs, and the tables and figures of them."""
