"""The table of word classes inside a language's bundled chunker, for uses other than chunking."""

from functools import cache

from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.pretrained import FOLDER, load_bundled


@cache
def bundled_lexicon(lang: str) -> Lexicon:
    """Return the language's lexicon, which is empty if it has no bundled chunker."""
    path = FOLDER / f"{lang}.crf"
    return (path.exists() and Lexicon.from_tables(load_bundled(path).tables)) or Lexicon()
