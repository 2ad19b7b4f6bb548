"""A model to bytes and back. Kernels check no bounds, so loading checks everything first."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.lattice.emissions import unpaired
from spacy_crfchunk.crf.model.container import (
    FORMAT_VERSION,
    Damaged,
    TooNew,
    pack,
    require,
    unpack,
)
from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.model.tags import MAX_TAGS, SCHEMES, TagSet
from spacy_crfchunk.crf.model.weights import SHORTEST_KEY, WeightMatrix
from spacy_crfchunk.crf.predicates.templates import parse_templates
from spacy_crfchunk.crf.semimarkov.segment_weights import OddsTable, SegmentWeights
from spacy_crfchunk.errors import CrfChunkError, ModelError
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.settings import MAX_SEGMENT_LENGTH

_LARGEST_WEIGHT = 1e15  # sums of these stay finite in float32
_TABLE = "tables."

Arrays = dict[str, np.ndarray]


def save_model(model: Model, path: Path) -> None:
    """Write a model file, whole or not at all."""
    with atomic_file(path) as file:
        file.write(model_to_bytes(model))


def load_model(path: Path) -> Model:
    """Read a model file, or raise a `ModelError` that names it."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ModelError(
            f"Cannot read the model {path}: {error.strerror}. Restore the file or train again."
        ) from None
    return model_from_bytes(data, str(path))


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
    arrays = {**_matrix_arrays("tokens", model.weights), "transitions": model.transition_weights}
    if segments := model.segments:
        arrays |= _matrix_arrays("segments", segments.indicators)
        arrays["odds.keys"], arrays["odds.values"] = segments.odds.keys, segments.odds.log_odds
        arrays["odds.weights"] = segments.odds_weights
    arrays |= {_TABLE + name: table for name, table in model.tables.items()}
    return pack(header, arrays, deflate=model.weights.key_bits < 64)


def model_from_bytes(data: bytes, source: str) -> Model:
    """Return the model in a file's bytes, or raise a `ModelError` that calls them `source`."""
    try:
        with checking(source):
            return _read_model(*unpack(data))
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
    except (Damaged, CrfChunkError) as problem:
        raise damaged(source, str(problem)) from None


def damaged(source: str, problem: str) -> ModelError:
    """The error for a model file with this `problem`."""
    return ModelError(
        f"The model {source} is damaged: {problem.rstrip('.')}. Restore it from a copy, or train "
        "it again."
    )


def _matrix_arrays(name: str, matrix: WeightMatrix) -> Arrays:
    """Short keys are stored as the gaps between them, and repeated values by their number."""
    arrays: Arrays = {
        "keys": matrix.keys,
        "sizes": matrix.sizes.astype(np.uint16),
        "columns": matrix.columns,
        "values": matrix.values,
    }
    if matrix.key_bits < 64:
        gaps = np.diff(arrays.pop("keys"), prepend=np.zeros(1, np.uint64))  # modulo 2^64
        arrays["gaps"] = gaps >> np.uint64(64 - matrix.key_bits)
        arrays["key_bits"] = np.array([matrix.key_bits], np.uint8)
        levels, codes, counts = np.unique(matrix.values, return_inverse=True, return_counts=True)
        if len(levels) <= 1 << 16:
            order = np.argsort(-counts, kind="stable")
            arrays["values"] = levels[order]
            arrays["codes"] = np.argsort(order)[codes].astype(np.uint16)
    return {f"{name}.{part}": array for part, array in arrays.items()}


def _read_model(header: dict[str, Any], arrays: Arrays) -> Model:
    structure = _read_structure(header)
    topology, types = structure.topology, len(structure.tags.types)
    weights = _read_matrix(arrays, "tokens", len(topology.columns), topology.label_columns)
    transitions = take_array(arrays, "transitions", np.float32, (topology.transition_count,))
    segments = None
    if structure.max_lengths:
        keys = take_array(arrays, "odds.keys", np.uint64)
        odds_shape = len(structure.odds_keys.templates), types
        segments = SegmentWeights(
            _read_matrix(arrays, "segments", types, unpaired(types)),
            OddsTable(keys, take_array(arrays, "odds.values", np.float32, keys.shape)),
            take_array(arrays, "odds.weights", np.float32, odds_shape),
        )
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


def _read_matrix(arrays: Arrays, name: str, column_count: int, label_columns: Ints) -> WeightMatrix:
    if f"{name}.gaps" in arrays:
        (key_bits,) = take_array(arrays, f"{name}.key_bits", np.uint8, (1,)).tolist()
        require(SHORTEST_KEY <= key_bits < 64, f"its keys cannot have {key_bits} bits")
        keys = take_array(arrays, f"{name}.gaps", np.uint64).cumsum() << np.uint64(64 - key_bits)
    else:
        keys, key_bits = take_array(arrays, f"{name}.keys", np.uint64), 64
    sizes = take_array(arrays, f"{name}.sizes", np.uint16, keys.shape).astype(np.int64)
    columns = take_array(arrays, f"{name}.columns", np.uint16, (int(sizes.sum()),))
    if f"{name}.codes" in arrays:
        levels = take_array(arrays, f"{name}.values", np.float32)
        codes = take_array(arrays, f"{name}.codes", np.uint16, columns.shape)
        require((codes < len(levels)).all(), "it has weights without values")
        values = levels[codes]
    else:
        values = take_array(arrays, f"{name}.values", np.float32, columns.shape)
    require((columns < column_count).all(), "it has weights for labels that it lacks")
    ordered = np.sort(keys)
    require((ordered[1:] != ordered[:-1]).all(), "it lists a predicate twice")
    matrix = WeightMatrix(keys, sizes, columns, values, label_columns, key_bits)
    rising = np.ones(len(columns) + 1, np.bool_)
    rising[1:-1] = columns[1:] > columns[:-1]
    rising[matrix.layout.offsets] = True
    require(rising.all(), "a predicate's weights are out of order")
    return matrix


def take_array(
    arrays: Arrays, name: str, dtype: type, shape: tuple[int, ...] | None = None
) -> np.ndarray:
    """Remove an array from `arrays` and check it. With no `shape`, any vector will do."""
    require(name in arrays, f"it lacks the array {name}")
    array = arrays.pop(name)
    fits = array.ndim == 1 if shape is None else array.shape == shape
    require(fits and array.dtype == dtype, f"the array {name} does not fit the rest")
    if array.dtype.kind == "f" and array.size:
        usable = array.min() >= -_LARGEST_WEIGHT and array.max() <= _LARGEST_WEIGHT
        require(usable, f"the array {name} holds numbers that are not finite weights")
    return array
