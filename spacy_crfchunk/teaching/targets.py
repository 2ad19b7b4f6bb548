"""A sentence's annotation as one label a token in each of the teacher's outputs, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from spacy_crfchunk.corpus.schemes import known_tags, tags_to_chunks
from spacy_crfchunk.corpus.sentence import Chunk, Sentence
from spacy_crfchunk.teaching.windows import visible

Scores = NDArray[np.float32]  # (visible tokens, labels) log probabilities

OUTPUTS = ("chunks", "heads", "pos", "tags")  # fields of a Sentence
NO_TARGET = -100
_HEAD, _DEPENDENT = "head", "dependent"
_SPACE_TAGS = {"pos": "SPACE", "tags": "_SP"}
_IOB = {"B": "B", "S": "B", "I": "I", "E": "I", "O": "O"}


def gold_labels(sentence: Sentence, output: str) -> list[str | None]:
    """Each visible token's label in one output, or None where the sentence does not say."""
    labels: list[str | None] = [None] * len(sentence.words)
    if getattr(sentence, output) is None:
        pass
    elif output == "chunks":
        labels = [tag and _IOB[tag[0]] + tag[1:] for tag in known_tags(sentence)]
    elif output == "heads":
        heads = set(sentence.heads or ())
        for start, end, _ in sentence.chunks or ():
            if not heads.isdisjoint(range(start, end)):
                labels[start:end] = [_HEAD if i in heads else _DEPENDENT for i in range(start, end)]
    else:
        labels = [tag or None for tag in getattr(sentence, output)]
    return [labels[i] for i in visible(sentence)]


def collect_labels(sentences: Sequence[Sentence], outputs: Sequence[str]) -> dict[str, list[str]]:
    """The labels of each output that the sentences say anything about."""
    found = {}
    for output in outputs:
        labels = {label for s in sentences for label in gold_labels(s, output) if label}
        if labels and output == "chunks":
            labels |= {"O"} | {f"B{label[1:]}" for label in labels - {"O"}}
        if labels:
            found[output] = [_DEPENDENT, _HEAD] if output == "heads" else sorted(labels)
    return found


def encode_targets(
    sentences: Sequence[Sentence], labels: Mapping[str, Sequence[str]]
) -> list[NDArray[np.int64]]:
    """For each sentence, (visible tokens, outputs) numbers of labels, or NO_TARGET."""
    numbers = {name: {label: i for i, label in enumerate(labels[name])} for name in labels}

    def column(sentence: Sentence, output: str) -> list[int]:
        number = numbers[output]
        return [number[label] if label else NO_TARGET for label in gold_labels(sentence, output)]

    return [np.array([column(s, name) for name in labels], dtype=np.int64).T for s in sentences]


def annotate(
    sentence: Sentence, scores: Mapping[str, Scores], labels: Mapping[str, Sequence[str]]
) -> Sentence:
    """A copy of the sentence with the likeliest annotation that the scores allow.

    White space neither starts, ends nor heads a chunk.
    """
    tokens, taught = visible(sentence), replace(sentence)
    for output in _SPACE_TAGS.keys() & labels.keys():
        tags = [_SPACE_TAGS[output]] * len(sentence.words)
        for token, best in zip(tokens, scores[output].argmax(axis=1), strict=True):
            tags[token] = labels[output][best]
        setattr(taught, output, tags)
    if "chunks" in labels:
        chunks = tags_to_chunks(best_legal_tags(scores["chunks"], labels["chunks"]))
        taught.chunks = [Chunk(tokens[a], tokens[b - 1] + 1, label) for a, b, label in chunks]
        taught.heads = taught.partial = None
        if "heads" in labels:
            odds = scores["heads"][:, 1] - scores["heads"][:, 0]
            taught.heads = [tokens[a + int(odds[a:b].argmax())] for a, b, _ in chunks]
    return taught


def best_legal_tags(scores: Scores, tags: Sequence[str]) -> list[str]:
    """The likeliest IOB2 sequence in which every I continues a chunk of its type (Viterbi)."""
    barred = np.array([[b[0] == "I" and a[1:] != b[1:] for b in tags] for a in tags])
    outside = tags.index("O")
    path = scores.argmax(axis=1)
    if barred[np.append(outside, path)[:-1], path].any():
        transitions = np.where(barred, -np.inf, 0.0)
        best, back = transitions[outside] + scores[0], []
        for row in scores[1:]:
            ways = best[:, None] + transitions
            back.append(ways.argmax(axis=0))
            best = ways.max(axis=0) + row
        path[-1] = best.argmax()
        for i in reversed(range(len(back))):
            path[i] = back[i][path[i + 1]]
    return [tags[i] for i in path]
