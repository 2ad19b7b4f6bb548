"""A model that finds words, with what it keeps of its corpus."""

from dataclasses import dataclass

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import checking, model_from_bytes, take_array
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.linear.container import require
from spacy_crfchunk.tasks.segment.affixes import AFFIX_TABLES
from spacy_crfchunk.tasks.segment.characters import check_character_attributes, read_characters
from spacy_crfchunk.tasks.segment.units import find_units

WORD_TAGS = TagSet("bies", ("word",))
JOIN_RUNS = "join_runs"  # in the model's meta: is a run of letters and digits one unit?
KNOWN_WORDS = "words"  # in its tables: the sorted hashes of the training words


@dataclass(frozen=True)
class WordFinder:
    """Finds words with a model, whose tables hold the affixes and words of its corpus."""

    model: Model

    @classmethod
    def from_bytes(cls, data: bytes, source: str) -> "WordFinder":
        """Load and check a model file. `source` names it in errors."""
        model = model_from_bytes(data, source)
        tables = dict(model.tables)
        with checking(source):
            require(model.tags == WORD_TAGS, "it was trained for another kind of component")
            check_character_attributes(model.structure.templates)
            require(isinstance(model.meta.get(JOIN_RUNS), bool), "it does not define its units")
            for name in (*AFFIX_TABLES, KNOWN_WORDS):
                table = take_array(tables, name, np.uint64)
                require((table[1:] > table[:-1]).all(), f"the array {name} is out of order")
        return cls(model)

    def find_words(self, text: str) -> tuple[Ints, Ints]:
        """The offsets where words start and stop. They cover all of the text but its whitespace."""
        model = self.model
        units = find_units(text, join_runs=model.meta[JOIN_RUNS])
        batch = read_characters(units, model.structure.attributes, model.tables)
        start, stop, _ = model.tags.decode(model.predict(batch)).T
        return units.starts[start], units.stops[stop - 1]
