"""Chunks in brackets, for people to read."""

from collections.abc import Sequence

from spacy_crfchunk.corpus.sentence import Sentence


def format_brackets(sentence: Sentence, scores: Sequence[float] | None = None) -> str:
    """One line such as "[NP The cat] [VP sat] .", with a score after each label if given."""
    pieces = list(sentence.words)
    for i, (start, end, label) in enumerate(sentence.chunks or ()):
        score = "" if scores is None else f":{scores[i]:.2f}"
        pieces[start] = f"[{label}{score} {pieces[start]}"
        pieces[end - 1] += "]"
    # Keep the text's own spacing, except beside a bracket.
    edges = {edge for chunk in sentence.chunks or () for edge in chunk[:2]}
    spaces = sentence.spaces and [space or i in edges for i, space in enumerate(sentence.spaces, 1)]
    return " ".join(Sentence(pieces, spaces).text.split()) + "\n"
