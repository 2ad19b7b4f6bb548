"""Read a `PlainCorpus` into the batch that a `DocReader` would make of its Docs."""

import numpy as np
from numpy.typing import ArrayLike

from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.features.attributes import Attribute
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.spelling_cache import SpellingCache
from spacy_crfchunk.linear.predicates.batch import Batch


def plain_batch(corpus: PlainCorpus, reader: DocReader) -> Batch | None:
    """Return the reader's attributes of every token, or None if they need more than the arrays."""
    columns = {"word": corpus.words} | ({"tag": corpus.tags} if corpus.tags else {})
    if not reader.sources <= columns.keys():
        return None
    rows: dict[Attribute, ArrayLike] = {}
    for source, ids in columns.items():
        rows[Attribute(source, ())] = ids
        if spelled := [a for a in reader.attributes if a.source == source and a.spelling]:
            distinct, numbers = np.unique(ids, return_inverse=True)
            spell = SpellingCache([each.spelling for each in spelled])
            table = spell(distinct[:, None], 0, lambda new: [corpus.vocab.strings[i] for i in new])
            rows |= zip(spelled, table.T.take(numbers, axis=1), strict=True)
    values = np.array([rows[each] for each in reader.attributes], np.uint64)
    return Batch(values.reshape(-1, len(corpus.words)), np.array(corpus.bounds, np.int64))
