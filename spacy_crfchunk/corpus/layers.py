"""Which annotation to read, where a corpus has several: CoNLL-2003 has chunks and entities."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.corpus.schemes import PHRASE_TYPES

Layer = TypeVar("Layer")


def choose_layer(types_by_layer: Mapping[Layer, Iterable[str]], options: ReadOptions) -> Layer:
    """The first layer that has a wanted type.

    Failing that, the first of the wanted kind (entities or phrases), or with any type at all.
    """
    layers = {layer: set(map(str.upper, types)) for layer, types in types_by_layer.items()}
    wanted = set(map(str.upper, options.types or options.likely_types))
    tests: list[Callable[[set[str]], object]] = [
        wanted.intersection,
        lambda types: types and types.isdisjoint(PHRASE_TYPES) == options.wants_entities,
        len,
    ]
    passing = (layer for test in tests for layer, types in layers.items() if test(types))
    return next(passing, next(iter(layers)))
