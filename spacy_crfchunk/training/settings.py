"""A name that pickles of version 0.1 import."""


class Settings:
    """Receives a member of a pickled component, which is rebuilt without it."""
