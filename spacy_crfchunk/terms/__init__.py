"""Terms: the phrases that say what a text is about, and how they are counted and ranked.

It reads only spaCy's own attributes, so it serves any pipeline that has noun chunks.
"""

TERMS_KEY = "terms"  # of the span group
ABBREVIATIONS = "abbreviations"  # in its attrs: each short form's long form
RANKS = ("c-value", "count", "tf-idf")
DEFAULT_RANK = "c-value"
