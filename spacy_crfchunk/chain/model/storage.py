"""A model to bytes and back. Kernels check no bounds, so loading checks everything first."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import MAX_TAGS, SCHEMES, TagSet
from spacy_crfchunk.errors import CrfChunkError, MissingPaperError, ModelError
from spacy_crfchunk.linear.container import (
    FORMAT_VERSION,
    Arrays,
    Damaged,
    TooNew,
    pack,
    require,
    take_array,
    unpack,
)
from spacy_crfchunk.linear.predicates.templates import parse_templates
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.settings import MAX_SEGMENT_LENGTH

_TABLE = "tables."

M = TypeVar("M")
Reader = Callable[[dict[str, Any], Arrays], M]


def save_model(model: Model, path: Path) -> None:
    """Write a model file, whole or not at all."""
    from spacy_crfchunk.files import atomic_file

    with atomic_file(path) as file:
        file.write(model_to_bytes(model))


def load_model(path: Path) -> Model:
    """Read a model file, or raise a `ModelError` that names it."""
    return load_file(path, read_chain_model)


def load_file(path: Path, read: Reader[M]) -> M:
    """As `load_model`, for the kind of model that `read` takes from an unpacked file."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ModelError(
            f"Cannot read the model {path}: {error.strerror}. Restore the file or train again."
        ) from None
    return read_bytes(data, str(path), read)


def model_to_bytes(model: Model) -> bytes:
    """Return a model file's bytes, from which exactly this model can be read again."""
    structure = model.structure
    header = {
        "templates": [str(template) for template in structure.templates],
        "scheme": structure.tags.scheme,
        "types": structure.tags.types,
        "order": structure.order,
        "local": structure.local,
        "max_lengths": structure.max_lengths,
        "meta": model.meta,
    }
    arrays = {**model.weights.arrays("tokens"), "transitions": model.transition_weights}
    arrays |= model.segments.arrays() if model.segments else {}
    arrays |= {_TABLE + name: table for name, table in model.tables.items()}
    return pack(header, arrays, deflate=model.weights.key_bits < 64)


def model_from_bytes(data: bytes, source: str) -> Model:
    """Return the model in a file's bytes, or raise a `ModelError` that calls them `source`."""
    return read_bytes(data, source, read_chain_model)


def read_bytes(data: bytes, source: str, read: Reader[M]) -> M:
    """As `model_from_bytes`, for the kind of model that `read` takes from an unpacked file."""
    try:
        with checking(source):
            return read(*unpack(data))
    except TooNew as version:
        raise ModelError(
            f"The model {source} has format version {version}, and this spacy_crfchunk reads up "
            f"to {FORMAT_VERSION}. Upgrade spacy_crfchunk."
        ) from None


@contextmanager
def checking(source: str) -> Iterator[None]:
    """Whatever the block finds wrong is reported as damage to the model `source`."""
    try:
        yield
    except MissingPaperError:
        raise
    except (Damaged, CrfChunkError) as problem:
        raise damaged(source, str(problem)) from None


def damaged(source: str, problem: str) -> ModelError:
    """The error for a model file with this `problem`."""
    return ModelError(
        f"The model {source} is damaged: {problem.rstrip('.')}. Restore it from a copy, or train "
        "it again."
    )


def read_chain_model(header: dict[str, Any], arrays: Arrays) -> Model:
    """Return the CRF in an unpacked file, after checking it."""
    structure = _read_structure(header)
    topology, segments = structure.topology, None
    weights = WeightMatrix.read(arrays, "tokens", len(topology.columns), topology.label_columns)
    transitions = take_array(arrays, "transitions", np.float32, (topology.transition_count,))
    if structure.max_lengths:
        from spacy_crfchunk.chain.semimarkov.segment_weights import SegmentWeights

        segments = SegmentWeights.read(arrays, structure)
    require(all(name.startswith(_TABLE) for name in arrays), "it has arrays that it cannot use")
    settings = header["meta"].get("settings") if isinstance(header.get("meta"), dict) else None
    require(isinstance(settings, dict), "it lacks its training settings")
    asked_for = header["meta"]["settings"].get("types")
    require(asked_for is None or _is_list_of(str, asked_for), "its settings are malformed")
    tables = {name.removeprefix(_TABLE): table for name, table in arrays.items()}
    return Model(structure, weights, transitions, segments, header["meta"], tables)


def _read_structure(header: dict[str, Any]) -> Structure:
    names = "templates", "types", "max_lengths", "scheme", "order", "local"
    require(header.keys() >= set(names), "its header is incomplete")
    lines, types, limits, scheme, order, local = (header[name] for name in names)
    require(_is_list_of(str, lines), "its templates are not text")
    require(_is_list_of(str, types) and len(types) <= MAX_TAGS, "its types are not a list of names")
    require(len(set(types)) == len(types) and all(types), "its types are not distinct names")
    require(isinstance(scheme, str) and scheme in SCHEMES, f"its scheme {scheme!r} is unknown")
    require(type(order) is int and order in (1, 2), f"its order is {order!r}")
    require(isinstance(local, bool), "it does not say how it is normalised")
    templates = parse_templates(lines, "templates")
    if limits is None:
        require(not any(t.of_segment for t in templates), "its segments have no length limits")
    else:
        sane = _is_list_of(int, limits) and all(1 <= n <= MAX_SEGMENT_LENGTH for n in limits)
        require(sane and len(limits) == len(types), "its length limits do not fit its types")
        require(
            scheme in ("bioes", "headed", "bies"), "its scheme does not mark where segments end"
        )
    return Structure(templates, TagSet(scheme, tuple(types)), order, local, limits)


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(type(item) is kind for item in value)
