"""The trained teacher, which gives sentences their words, tags, features, chunks and trees."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import torch

from recipes.languages.conventions import FEATURES
from recipes.languages.teacher import outputs
from recipes.languages.teacher.encoder import encoded
from recipes.languages.teacher.network import RELATIONS, Network, Reading, batches
from recipes.languages.teacher.trees import best_trees
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.teaching.targets import annotate

_BATCH_TOKENS = 2000
_CHUNKS_AND_TAGS = ("chunks", "heads", "pos")


class Teacher:
    """A trained network, for the text of one language.

    The language only says where the encoder's states are kept. The network is not told it.
    """

    def __init__(self, network: Network, code: str) -> None:
        self._network = network.eval().requires_grad_(False)
        self._code, self._labels = code, network.labels

    def segment(self, texts: Sequence[str]) -> list[Sentence]:
        """Split texts that are written without spaces into words."""
        lines, found = list(map(outputs.characters, texts)), {}
        starts = self._labels[outputs.WORD_STARTS].index(outputs.STARTS)
        for numbers, vectors in self._vectors(lines):
            best = self._network.tag_scores(vectors)[outputs.WORD_STARTS].argmax(dim=2)
            for i, flags in zip(numbers, (best == starts).tolist(), strict=True):
                found[i] = _joined(lines[i], flags)
        return [found[i] for i in range(len(lines))]

    def label(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Return annotated copies of sentences, which must have no token of white space."""
        network, found = self._network, {}
        for numbers, vectors in self._vectors(sentences):
            scores = {
                n: s.log_softmax(dim=2).numpy() for n, s in network.tag_scores(vectors).items()
            }
            trees = best_trees(network.arc_scores(vectors).log_softmax(dim=2).numpy())
            relations = self._relations(vectors, torch.from_numpy(trees))
            for row, i in enumerate(numbers):
                own = {name: each[row] for name, each in scores.items()}
                taught = annotate(sentences[i], own, {n: self._labels[n] for n in _CHUNKS_AND_TAGS})
                columns = [
                    [self._labels[name][best] for best in own[name].argmax(axis=1).tolist()]
                    if name in own
                    else [outputs.NO_FEATURE] * len(taught.words)
                    for name in FEATURES
                ]
                taught.morphs = list(map(_morph, zip(*columns, strict=True)))
                taught.governors, taught.relations = trees[row].tolist(), relations[row]
                found[i] = taught
        return [found[i] for i in range(len(sentences))]

    def _vectors(self, sentences: Sequence[Sentence]) -> Iterator[tuple[list[int], torch.Tensor]]:
        """Yield the numbers of some sentences of one length, and their tokens' vectors."""
        states = encoded(self._code, [sentence.text for sentence in sentences])
        readings = list(map(Reading.of, sentences, states))
        for numbers in batches(readings, range(len(readings)), _BATCH_TOKENS):
            yield numbers, self._network([readings[i] for i in numbers])

    def _relations(self, vectors: torch.Tensor, trees: torch.Tensor) -> list[list[str]]:
        """Only the root may have the relation "root", and it must."""
        names, is_root = self._labels[RELATIONS], trees < 0
        governors = torch.where(is_root, torch.arange(trees.shape[1]), trees)
        scores = self._network.relation_scores(vectors, governors)
        scores[:, :, names.index("root")] = torch.where(is_root, torch.inf, -torch.inf)
        return [[names[i] for i in row] for row in scores.argmax(dim=2).tolist()]


def _morph(values: Sequence[str]) -> str:
    pairs = zip(FEATURES, values, strict=True)
    return "|".join(f"{name}={value}" for name, value in pairs if value != outputs.NO_FEATURE)


def _joined(characters: Sentence, starts: Sequence[bool]) -> Sentence:
    """The words that start at these characters, or after a space."""
    spaces = characters.spaces or []
    edges = [i for i, flag in enumerate(starts) if flag or i == 0 or spaces[i - 1]] + [len(starts)]
    words = ["".join(characters.words[i:j]) for i, j in pairwise(edges)]
    return Sentence(words, [spaces[j - 1] for j in edges[1:]])
