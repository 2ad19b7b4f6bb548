"""The tokens of a partly labelled Doc that training and scoring must treat as uncertain."""

from collections.abc import Collection

from spacy.tokens import Doc

from spacy_crfchunk.corpus.docs import partial_labels
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY


def open_labels(
    doc: Doc, spans_key: str = CHUNKS_KEY, types: Collection[str] | None = None
) -> dict[int, str | None]:
    """Return, by index, what is known of each token that is neither in a chunk nor surely outside.

    That is None if nothing is. It is a label such as "B-NP" if the token is in a chunk of one of
    the wanted `types` whose extent is uncertain.
    """
    labels = partial_labels(doc, spans_key)
    if labels is None:
        return {}
    spans = doc.spans.get(spans_key, doc.ents)
    certain = {i for span in spans for i in range(span.start, span.end)}
    wanted = types and {name.casefold() for name in types}
    return {
        i: label
        for i, label in enumerate(labels)
        if label != "O" and i not in certain
        if label is None or not wanted or label[2:].casefold() in wanted
    }
