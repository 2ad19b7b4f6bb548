"""What `crfchunk train --init` gains: the scores of the models that it continues."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.building import continued_tasks, start_pipeline, train_pipeline
from spacy_crfchunk.commands.systems import scorer_for
from spacy_crfchunk.corpus.docs import from_doc, joined_docs
from spacy_crfchunk.errors import CrfChunkWarning, logger
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.components import Feed, first_component, not_set_before
from spacy_crfchunk.tasks.recipe import Recipe

_HELD_OUT_EVERY = 5
_FEWEST_TEXTS = 20  # a score on a fifth of fewer would be noise


class Gain(NamedTuple):
    """How continued models score on texts that they did not learn from.

    Attributes:
        before: The measure of each task that was continued, from 0 to 1, at the start.
        after: The same once it was trained.
        texts: How many texts were scored.
        feed: What the pipeline was given of them.
        is_trial: Whether they were held out of the corpus, for want of a development set.
    """

    before: Mapping[str, float]
    after: Mapping[str, float]
    texts: int
    feed: Feed
    is_trial: bool = False


class Yardstick:
    """Scores a pipeline now, to be compared with itself once it is trained.

    Args:
        nlp: The pipeline that `recipe` is about to continue.
        recipe: What is to be trained.
        gold: The texts to score on. They are copied, since training may retag them.
    """

    def __init__(self, nlp: Language, recipe: Recipe, gold: Sequence[Doc]) -> None:
        self._nlp, self._types, self._gold = nlp, recipe.settings.types, _copies(gold, nlp)
        self._feed = _feed(nlp, recipe, self._gold)
        self._before = self._scores(continued_tasks(nlp, recipe))

    def gain(self) -> Gain | None:
        """Score the pipeline again. Return None if no continued model had gold to be scored on."""
        after = self._scores(list(self._before))
        return Gain(self._before, after, len(self._gold), self._feed) if after else None

    def _scores(self, tasks: Sequence[str]) -> dict[str, float]:
        scores = {}
        for task in tasks:
            spec = TASKS[task]
            scorer = scorer_for(task, self._types if "types" in spec.settings else None)
            gold = [doc for doc in self._gold if from_doc(doc).has(spec.gold)]
            tagger = first_component(self._nlp, "crf_tagger") if task == "tag" else None
            if tagger and tagger.attribute == "POS":  # other tags cannot score it
                gold = [doc for doc in gold if doc.has_annotation("POS")]
            with warnings.catch_warnings():  # such as that of a type which is yet to be learned
                warnings.simplefilter("ignore", CrfChunkWarning)
                passages = joined_docs(gold, spec.passage)
                texts = scorer.predict(self._nlp, passages, self._feed) if gold else []
            if any(text.gold for text in texts):
                scores[task] = Scores.of(texts).f
        return scores


def trial_gain(nlp: Language, recipe: Recipe, docs: Sequence[Doc]) -> Gain | None:
    """Train a second copy of the pipeline on four texts in five, and score it on the fifth.

    The pipeline that is saved can then learn from all of them, which matters when they are few.
    A text that is repeated is held out every time or never.
    """
    if not continued_tasks(nlp, recipe):
        return None
    texts = list(dict.fromkeys(doc.text for doc in docs))
    if len(texts) < _FEWEST_TEXTS:
        logger.info(f"To see what it gains, give --dev or at least {_FEWEST_TEXTS} texts.")
        return None
    held_out, trial = set(texts[_HELD_OUT_EVERY - 1 :: _HELD_OUT_EVERY]), start_pipeline(recipe)
    gold = [doc for doc in docs if doc.text in held_out]
    logger.info(f"Holding out {len(gold):,} of {len(docs):,} texts, for a trial.")
    yardstick = Yardstick(trial, recipe, gold)
    with warnings.catch_warnings():  # the real run gives them, with the whole corpus's counts
        warnings.simplefilter("ignore", CrfChunkWarning)
        train_pipeline(trial, recipe, _copies([d for d in docs if d.text not in held_out], trial))
    gain = yardstick.gain()
    return gain and gain._replace(is_trial=True)


def _feed(nlp: Language, recipe: Recipe, gold: Sequence[Doc]) -> Feed:
    """Raw text, as users will give it, unless the pipeline is for tokens that come with tags."""
    chunker: Any = first_component(nlp, "crf_chunker")
    needed = chunker.predictors()[-1].reader.annotations if chunker and chunker.labels else ()
    lacks_tags = needed and not_set_before(nlp, chunker.name, needed, gold)
    return "tagged" if recipe.tagger == "none" or lacks_tags else "text"


def _copies(docs: Sequence[Doc], nlp: Language) -> list[Doc]:
    return [Doc(nlp.vocab).from_bytes(doc.to_bytes()) for doc in docs]
