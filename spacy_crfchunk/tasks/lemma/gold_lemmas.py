"""Lemmatizing as a task: learn edits from a corpus's distinct words, and list the exceptions."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.corpus.docs import known_lemmas
from spacy_crfchunk.linear.online import Perceptron
from spacy_crfchunk.tasks.lemma.edits import KEEP, Edit, wrong_edits
from spacy_crfchunk.tasks.lemma.lemma_model import LemmaModel, TaggedWord, word_keys
from spacy_crfchunk.tasks.online_task import OnlineTask

_MOST_EDITS = 400  # rarer ones are left to the lexicon
_FEWEST_WORDS = 2  # as are those that fewer distinct words have
_MARGIN, _DROPOUT = 4, 0.2


class LemmaTask(OnlineTask[LemmaModel]):
    """Each distinct word counts once, since the words that a model never saw are like rare ones.

    The classifier keeps its `most_weights` largest weights.
    """

    gold, attributes = "lemmas", ("LEMMA",)

    def __init__(self, most_weights: int | None = None) -> None:
        self._most_weights = most_weights

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell which Docs have any lemma."""
        return [known_lemmas(doc) is not None for doc in docs]

    def start(
        self, docs: Sequence[Doc], inputs: Sequence[Doc], seed: int, base: LemmaModel | None
    ) -> None:
        """Choose each word's commonest lemma, and the edits that are to be classes."""
        counts = Counter(_tokens(docs, inputs))
        self._lemmas = dict(entry for entry, _ in reversed(counts.most_common()))
        self._earlier = base.lexicon if base else {}
        needed = {word: Edit.between(word[0], lemma) for word, lemma in self._lemmas.items()}
        common = Counter(needed.values()).most_common(_MOST_EDITS)
        edits = [*(base.edits if base else [KEEP]), *(e for e, n in common if n >= _FEWEST_WORDS)]
        self._edits = tuple(dict.fromkeys(edits))

        number = {edit: i for i, edit in enumerate(self._edits)}
        regular = [word for word, edit in needed.items() if edit in number]
        self._keys = word_keys(regular).T
        self._answers = np.array([number[needed[word]] for word in regular], np.int64)
        words, lemmas = [word for word, _ in regular], [self._lemmas[word] for word in regular]
        self._rivals = wrong_edits(self._edits, words, lemmas)
        weights = base.weights if base else None
        self._perceptron = Perceptron(len(number), _MARGIN, _DROPOUT, seed, weights)
        self._random = np.random.default_rng(seed)

    def epoch(self) -> int:
        """Learn from each word once, in a new order."""
        before, order = self._perceptron.mistakes, self._random.permutation(len(self._keys))
        self._perceptron.train(self._keys[order], self._answers[order], self._rivals[order])
        return self._perceptron.mistakes - before

    def model(self, meta: dict[str, Any]) -> LemmaModel:
        """Return the classifier with a lexicon that makes it right on every word of the corpus."""
        lexicon = dict(self._earlier)
        model = LemmaModel(
            self._edits, self._perceptron.averaged(self._most_weights), lexicon, meta
        )
        # Words in lower case come first, since their entries serve other spellings too.
        words = sorted(self._lemmas, key=lambda word: word[0] != word[0].lower())
        for word, edited in zip(words, model.by_edits(words), strict=True):
            if (model.listed(*word) or edited) != self._lemmas[word]:
                lexicon[word] = self._lemmas[word]
        return model

    def judge(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Callable[[LemmaModel], float]:
        """Score the share of tokens that get their lemma."""
        words, gold = zip(*_tokens(docs, inputs), strict=True)
        return lambda model: sum(map(str.__eq__, model.lemmas(words), gold)) / len(gold)


def _tokens(docs: Sequence[Doc], inputs: Sequence[Doc]) -> Iterator[tuple[TaggedWord, str]]:
    for doc, tagged in zip(docs, inputs, strict=True):
        pairs = zip(tagged, known_lemmas(doc) or [""] * len(doc), strict=True)
        yield from (((token.text, token.tag_), lemma) for token, lemma in pairs if lemma)
