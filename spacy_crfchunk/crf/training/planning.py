"""Decide a model's structure from the settings and the data."""

from collections.abc import Sequence

import numpy as np

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.model.tags import TagSet
from spacy_crfchunk.crf.predicates.templates import Template
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.errors import CorpusError, SettingsError, warn
from spacy_crfchunk.settings import OPTIMIZERS, Settings


def plan(
    settings: Settings, templates: Sequence[Template], dataset: Dataset, base: Model | None
) -> tuple[Structure, Dataset]:
    """The structure to train, and the dataset as that structure can learn it."""
    _require_labels(settings, dataset, base)
    if base:
        return _plan_continuation(settings, dataset, base)
    # A CRF++ bigram template is weighted by pairs of tags, which are the labels of order 2.
    order = 2 if any(template.scope == "pair" for template in templates) else settings.order
    limits = None
    if settings.model == "semicrf":
        dataset, limits = _limit_lengths(dataset, settings.max_length)
    scheme = "headed" if _learns_heads(settings, dataset, order) else settings.scheme
    tags = TagSet(scheme, dataset.types)
    return Structure(templates, tags, order, settings.model == "memm", limits), dataset


def _learns_heads(settings: Settings, dataset: Dataset, order: int) -> bool:
    """Only the plain first-order CRF has tags that mark heads. Other models ignore them."""
    plain = (settings.scheme, settings.model, order) == ("bioes", "crf", 1) and not settings.rerank
    copes = OPTIMIZERS[settings.optimizer].partial_labels or not dataset.open_heads.any()
    return plain and copes and bool(dataset.head_flags.any())


def _require_labels(settings: Settings, dataset: Dataset, base: Model | None) -> None:
    if not len(dataset.batch):
        raise CorpusError("There is no text to train on. Give at least one sentence.")
    if not dataset.types:
        wanted = f" of type {' or '.join(settings.types)}" if settings.types else ""
        raise CorpusError(
            "No token of the training data has a tag. Give tagged text."
            if settings.task == "tag"
            else f"The training data has no chunk{wanted}. Gold chunks are read from the "
            "reference Doc's span group, the one that spans_key names."
        )
    absent = set(settings.types or ()) - set(dataset.types) - set(base.tags.types if base else ())
    if absent:
        warn(f"The training data has no chunk of type {', '.join(sorted(absent))}.")


def _plan_continuation(
    settings: Settings, dataset: Dataset, base: Model
) -> tuple[Structure, Dataset]:
    old = base.structure
    if base.segments or settings.model == "semicrf":
        raise SettingsError(
            "A semicrf model cannot be continued, as its log odds count one whole corpus. Train "
            "it anew on the old and the new data together."
        )
    if settings.task == "chunk" and (absent := set(old.tags.types) - set(dataset.types)):
        warn(
            f"The new data has no {', '.join(sorted(absent))}, so it teaches the model that its "
            "sentences have none. If they do, annotate them or mark them unknown."
        )
    dataset = dataset.with_types(old.tags.types)
    tags = TagSet(old.tags.scheme, dataset.types)
    return Structure(old.templates, tags, old.order, old.local), dataset


def _limit_lengths(dataset: Dataset, max_length: int) -> tuple[Dataset, list[int]]:
    """Each type's limit is twice its longest chunk, which keeps the short types cheap."""
    lengths = dataset.chunks[:, 1] - dataset.chunks[:, 0]
    longest = np.ones(len(dataset.types), np.int64)
    np.maximum.at(longest, dataset.chunks[:, 2], lengths)
    if dataset.hints:  # a chunk may be longer than any that is certain
        longest[:] = max_length
    too_long = lengths > max_length
    if too_long.any():
        warn(
            f"{too_long.sum():,} of {len(lengths):,} gold chunks are longer than max_length "
            f"({max_length}); the longest has {lengths.max()} tokens. Their tokens are trained "
            "as unknown, and such chunks cannot be found. Raise --max-length to find them."
        )
        dataset = dataset.forgetting(too_long)
    return dataset, np.minimum(2 * longest, max_length).tolist()
