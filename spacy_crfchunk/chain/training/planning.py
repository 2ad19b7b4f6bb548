"""Decide a model's structure from the settings and the data, and pose the problem."""

from collections.abc import Sequence

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.settings import MODELS, OPTIMIZERS, Settings, load_code


def plan(
    settings: Settings, templates: Sequence[Template], dataset: Dataset, base: Model | None
) -> Problem:
    """The problem of learning `dataset`. A `base` model keeps its templates, scheme and order."""
    _require_labels(settings, dataset, base)
    if base:
        _warn_of_absent_types(settings, dataset, base)
        dataset = dataset.with_types(base.tags.types)
        templates, order, scheme = base.structure.templates, base.structure.order, base.tags.scheme
    else:
        # A CRF++ bigram template is weighted by pairs of tags, which are the labels of order 2.
        order = 2 if any(template.scope == "pair" for template in templates) else settings.order
        scheme = "headed" if _learns_heads(settings, dataset, order) else settings.scheme
    kind = load_code(MODELS[settings.model])
    structure = Structure(templates, TagSet(scheme, dataset.types), order)
    structure, dataset = kind.adapt(structure, dataset, settings, base)
    return kind(structure, dataset, settings, base.extended(structure) if base else None)


def _learns_heads(settings: Settings, dataset: Dataset, order: int) -> bool:
    """Only the plain first-order CRF has tags that mark heads. Other models ignore them."""
    plain = (settings.scheme, settings.model, order) == ("bioes", "crf", 1) and not settings.stages
    copes = OPTIMIZERS[settings.optimizer].partial_labels or not dataset.open_heads.any()
    return plain and copes and bool(dataset.head_flags.any())


def _require_labels(settings: Settings, dataset: Dataset, base: Model | None) -> None:
    if not len(dataset.batch):
        raise CorpusError("There is no text to train on. Give at least one sentence.")
    if not dataset.types:
        wanted = f" of type {' or '.join(settings.types)}" if settings.types else ""
        raise CorpusError(
            "No token of the training data has a tag. Give tagged text."
            if settings.scheme == "tags"
            else f"The training data has no chunk{wanted}. Gold chunks are read from the "
            "reference Doc's span group, the one that spans_key names."
        )
    absent = set(settings.types or ()) - set(dataset.types) - set(base.tags.types if base else ())
    if absent:
        warn(f"The training data has no chunk of type {', '.join(sorted(absent))}.")


def _warn_of_absent_types(settings: Settings, dataset: Dataset, base: Model) -> None:
    if "types" in settings.spec.settings and (absent := set(base.tags.types) - set(dataset.types)):
        warn(
            f"The new data has no {', '.join(sorted(absent))}, so it teaches the model that its "
            "sentences have none. If they do, annotate them or mark them unknown."
        )
