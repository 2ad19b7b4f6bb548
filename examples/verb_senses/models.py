"""The two independent models: senses from the words around a verb, and frames from its chunks."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from examples.verb_senses.frames import FRAMES
from examples.verb_senses.mentions import CUES, OFFSETS, Mentions

Floats = NDArray[np.float64]
Settings = Mapping[str, float]

# The paper's buckets of positions relative to the verb, and the bucket of each of OFFSETS.
BUCKETS = ("..-6", "-5..-3", "-2", "-1", "+1", "+2", "+3..+5", "+6..")
BUCKET_OF = np.digitize(OFFSETS, [-5, -2, -1, 0, 2, 3, 6])


class NaiveBayes:
    """P(terms | class) as a product over weighted terms, with a Dirichlet prior.

    With n(t, c) the weighted count of term t in class c, and P(t) its share over all classes,

        P(t | c) = (n(t, c) + smoothing P(t)) / (n(c) + smoothing).

    `terms` (N, K) holds hashes, and `labels` (N,) numbers below `classes`. `weights` (K,) says how
    much a term in each column counts, both in training and in inference.
    """

    def __init__(
        self,
        terms: NDArray[np.uint64],
        labels: NDArray[np.intp],
        classes: int,
        weights: Floats,
        smoothing: float,
    ) -> None:
        self.weights = weights
        self.vocabulary, rows = np.unique(terms.ravel(), return_inverse=True)
        cells = rows * classes + np.repeat(labels, len(weights))
        counts = np.bincount(cells, np.tile(weights, len(terms)), len(self.vocabulary) * classes)
        table = counts.reshape(-1, classes)
        shares = table.sum(axis=1, keepdims=True) / table.sum()
        self.ratios = (table / shares + smoothing) / (table.sum(axis=0) + smoothing)

    def evidence(self, terms: NDArray[np.uint64]) -> Floats:
        """Return the weighted sum of log P(t | c) / P(t), of shape (N, classes).

        Dividing by P(t) favours no class. Unseen terms and the padding 0 are left out.
        """
        rows = np.searchsorted(self.vocabulary, terms).clip(max=len(self.vocabulary) - 1)
        seen = (self.vocabulary[rows] == terms) & (terms != 0)
        return np.einsum("nk,nkc->nc", seen * self.weights, np.log(self.ratios[rows]))


class Classifier(Protocol):
    """A generative model of one kind of label, whose classes depend on the verb."""

    def classes(self, verb: str) -> NDArray[np.str_]:
        """Return the verb's C labels, in sorted order."""

    def prior(self, verb: str) -> Floats:
        """Return their probabilities in the model's own corpus, of shape (C,)."""

    def evidence(self, verb: str, mentions: Mentions) -> Floats:
        """Return log P(mention | label), up to a constant for each mention, of shape (N, C)."""


class SenseModel(Classifier):
    """A bag of words for each sense of each verb, in which a word's position sets its weight."""

    def __init__(self, training: Mentions, settings: Settings) -> None:
        weights = np.array([settings[bucket] for bucket in BUCKETS])[BUCKET_OF]
        self.attenuation = settings["word evidence"]
        self.senses, self.priors, self.bags = {}, {}, {}
        for verb, mentions in training.by_verb.items():
            senses, labels = np.unique(mentions.labels, return_inverse=True)
            self.senses[verb], self.priors[verb] = senses, np.bincount(labels) / len(labels)
            self.bags[verb] = NaiveBayes(
                mentions.words, labels, len(senses), weights, settings["word smoothing"]
            )

    def classes(self, verb: str) -> NDArray[np.str_]:
        return self.senses[verb]

    def prior(self, verb: str) -> Floats:
        return self.priors[verb]

    def evidence(self, verb: str, mentions: Mentions) -> Floats:
        return self.attenuation * self.bags[verb].evidence(mentions.words)


class FrameModel(Classifier):
    """P(chunks | frame), which stands in for the paper's grammar for each frame.

    Like those grammars it is learned from all verbs at once. Only the prior is the verb's own. As
    the treebank is small, that is smoothed towards the frames of all verbs.
    """

    def __init__(self, training: Mentions, settings: Settings) -> None:
        self.attenuation = settings["chunk evidence"]
        self.frames = np.sort(FRAMES)
        self.verbs, self.labels = training.verbs, np.searchsorted(self.frames, training.labels)
        overall = np.bincount(self.labels, minlength=len(FRAMES)) + 1
        self.pseudocounts = settings["frame smoothing"] * overall / overall.sum()
        weights = np.array([settings[cue] for cue in CUES])
        self.bag = NaiveBayes(
            training.cues, self.labels, len(FRAMES), weights, settings["chunk smoothing"]
        )

    def classes(self, verb: str) -> NDArray[np.str_]:
        return self.frames

    def prior(self, verb: str) -> Floats:
        own = self.labels[self.verbs == verb]
        counts = np.bincount(own, minlength=len(FRAMES)) + self.pseudocounts
        return counts / counts.sum()

    def evidence(self, verb: str, mentions: Mentions) -> Floats:
        return self.attenuation * self.bag.evidence(mentions.cues)


def independent_answers(model: Classifier, verb: str, mentions: Mentions) -> NDArray[np.str_]:
    """Return the likeliest label of each mention of a verb, by one model alone."""
    scores = np.log(model.prior(verb)) + model.evidence(verb, mentions)
    return model.classes(verb)[scores.argmax(axis=1)]
