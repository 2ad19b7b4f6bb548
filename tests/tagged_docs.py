"""Docs whose analysis is written out, so that tests of terms depend on no model."""

import numpy as np
import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk import install_noun_chunks

_VOCABS = {}


def tagged(text, lang="en"):
    """A token is word/POS or word/POS/lemma, with ~ after it if no space follows.

    A chunk stands between [ and ], and its head is its last token or the one with ^ before it.
    """
    if lang not in _VOCABS:
        _VOCABS[lang] = spacy.blank(lang).vocab
        install_noun_chunks(_VOCABS[lang])
    rows, chunks, heads, head = [], [], [], None
    for item in text.split():
        if item == "[":
            start, head = len(rows), None
        elif item == "]":
            chunks.append((start, len(rows)))
            heads[start:] = [len(rows) - 1 if head is None else head] * (len(rows) - start)
        else:
            head = len(rows) if item.startswith("^") else head
            word, pos, lemma = [*item.strip("^~").split("/"), "", ""][:3]
            heads.append(len(rows))
            rows.append((word, pos, lemma or word * bool(pos), not item.endswith("~")))
    words, pos, lemmas, spaces = map(list, zip(*rows, strict=True))
    doc = Doc(
        _VOCABS[lang],
        words,
        spaces,
        pos=pos,
        lemmas=lemmas,
        tags=["POS" if word == "'s" else "" for word in words],
    )
    doc.from_array(["HEAD"], (np.array(heads) - np.arange(len(doc))).astype("uint64"))
    doc.spans["chunks"] = [Span(doc, start, end, "NP") for start, end in chunks]
    return doc
