"""Teach numba the operations of `simd`, on LLVM's portable vector type.

LLVM picks the instructions: one AVX register a vector, or two of SSE or NEON.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from spacy_crfchunk.kernels import simd
from spacy_crfchunk.kernels.arrays import LANES

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(_INT, LANES)
_WORDS = ir.VectorType(ir.IntType(64), LANES)


class VectorType(types.Type):
    """numba's type for a vector."""

    def __init__(self) -> None:
        super().__init__(name=f"float32x{LANES}")


@register_model(VectorType)
class VectorModel(models.PrimitiveModel):
    """A vector is one LLVM value."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


class StripType(types.Type):
    """numba's type for a strip of some vectors."""

    def __init__(self, vectors: int) -> None:
        super().__init__(name=f"float32x{LANES}x{vectors}")
        self.vectors = vectors


@register_model(StripType)
class StripModel(models.PrimitiveModel):
    """A strip is a structure of pieces."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _pieces(numba_type.vectors))


def _pieces(vectors: int) -> Any:
    """Pairs of vectors, which fill an AVX-512 register, and then any odd one."""
    pair = ir.VectorType(ir.FloatType(), 2 * LANES)
    return ir.LiteralStructType([pair] * (vectors // 2) + [_FLOATS] * (vectors % 2))


_VECTOR = VectorType()


def _lowers(function: Any, result: Any, *kinds: Any) -> Callable[[Any], Any]:
    """Register `emit(builder, *arguments)` as the body of `function` for arguments of `kinds`.

    `result` is the type of the result, or a function from the arguments' types to it.
    """

    def accepts(*given: Any) -> Any:
        fits = all(
            isinstance(argument, kind) and getattr(argument, "layout", "C") == "C"
            for argument, kind in zip(given, kinds, strict=True)
        )
        if not fits:
            return None
        return result if isinstance(result, types.Type) else result(*given)

    # numba reads a typer's arity from its signature.
    typer: list[Any] = [
        lambda a: accepts(a),
        lambda a, b: accepts(a, b),
        lambda a, b, c: accepts(a, b, c),
        lambda a, b, c, d: accepts(a, b, c, d),
    ]

    def register(emit: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            arguments = [
                _unwrap(context, builder, kind, value)
                for kind, value in zip(signature.args, values, strict=True)
            ]
            value = emit(builder, *arguments)
            return context.get_dummy_value() if result is types.none else value

        type_callable(function)(lambda _: typer[len(kinds) - 1])
        lower_builtin(function, *kinds)(lower)
        return emit

    return register


def _unwrap(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Arrays become data pointers, integers int64 and floats float32."""
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    if isinstance(kind, types.Integer):
        return context.cast(builder, value, kind, types.int64)
    if isinstance(kind, types.Float):
        return context.cast(builder, value, kind, types.float32)
    return value


def _constant(value: float, kind: Any = _FLOATS) -> Any:
    return ir.Constant(kind, [value] * kind.count)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _vector_at(builder: Any, data: Any, position: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [position]), kind.as_pointer())


def _reduce(builder: Any, vector: Any, combine: Any) -> Any:
    stride = LANES // 2
    while stride:
        swap = ir.Constant(_INTS, [lane ^ stride for lane in range(LANES)])
        vector = combine(builder, vector, builder.shuffle_vector(vector, vector, swap))
        stride //= 2
    return builder.extract_element(vector, _INT(0))


_lowers(operator.add, _VECTOR, VectorType, VectorType)(ir.IRBuilder.fadd)
_lowers(operator.sub, _VECTOR, VectorType, VectorType)(ir.IRBuilder.fsub)
_lowers(operator.mul, _VECTOR, VectorType, VectorType)(ir.IRBuilder.fmul)


@_lowers(simd.load, _VECTOR, types.Array, types.Integer)
def _load(builder: Any, data: Any, position: Any) -> Any:
    return builder.load(_vector_at(builder, data, position), align=4)


@_lowers(simd.store, types.none, types.Array, types.Integer, VectorType)
def _store(builder: Any, data: Any, position: Any, vector: Any) -> None:
    builder.store(vector, _vector_at(builder, data, position), align=4)


@_lowers(simd.accumulate, types.none, types.Array, types.Integer, VectorType)
def _accumulate(builder: Any, data: Any, position: Any, vector: Any) -> None:
    doubles = ir.VectorType(ir.DoubleType(), vector.type.count)
    place = _vector_at(builder, data, position, doubles)
    total = builder.fadd(builder.load(place, align=8), builder.fpext(vector, doubles))
    builder.store(total, place, align=8)


def _places(builder: Any, data: Any, position: Any, strip: Any) -> list[Any]:
    """A pointer to each piece of a `strip`, an LLVM type, that starts at `position`."""
    first = builder.gep(data, [position])
    return [
        _vector_at(builder, first, _INT(2 * LANES * i), p) for i, p in enumerate(strip.elements)
    ]


@_lowers(
    simd.load_strip,
    lambda _, __, shape: StripType(len(shape)),
    types.Array,
    types.Integer,
    types.UniTuple,
)
def _load_strip(builder: Any, data: Any, position: Any, shape: Any) -> Any:
    places = _places(builder, data, position, _pieces(len(shape.type)))
    return cgutils.make_anonymous_struct(builder, [builder.load(p, align=4) for p in places])


@_lowers(simd.splat_strip, lambda _, shape: StripType(len(shape)), types.Float, types.UniTuple)
def _splat_strip(builder: Any, value: Any, shape: Any) -> Any:
    pieces = [_splat(builder, value, kind) for kind in _pieces(len(shape.type)).elements]
    return cgutils.make_anonymous_struct(builder, pieces)


def _by_piece(emit: Any) -> Any:
    """Extend an operation on vectors to strips."""

    def on_strips(builder: Any, *strips: Any) -> Any:
        pieces = zip(*(cgutils.unpack_tuple(builder, strip) for strip in strips), strict=True)
        return cgutils.make_anonymous_struct(builder, [emit(builder, *each) for each in pieces])

    return on_strips


_lowers(operator.add, lambda left, _: left, StripType, StripType)(_by_piece(ir.IRBuilder.fadd))


@_lowers(simd.accumulate, types.none, types.Array, types.Integer, StripType)
def _accumulate_strip(builder: Any, data: Any, position: Any, strip: Any) -> None:
    first = builder.gep(data, [position])
    for i, piece in enumerate(cgutils.unpack_tuple(builder, strip)):
        _accumulate(builder, first, _INT(2 * LANES * i), piece)


@_lowers(simd.store, types.none, types.Array, types.Integer, StripType)
def _store_strip(builder: Any, data: Any, position: Any, strip: Any) -> None:
    for i, place in enumerate(_places(builder, data, position, strip.type)):
        builder.store(builder.extract_value(strip, i), place, align=4)


@_lowers(simd.prefetch, types.none, types.Array, types.Integer)
def _prefetch(builder: Any, data: Any, position: Any) -> None:
    address = builder.bitcast(builder.gep(data, [position]), cgutils.voidptr_t)
    read, keep_close, data_cache = _INT(0), _INT(3), _INT(1)
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, read, keep_close, data_cache)


@_lowers(simd.splat, _VECTOR, types.Float)
def _splat(builder: Any, value: Any, kind: Any = _FLOATS) -> Any:
    first = builder.insert_element(ir.Constant(kind, None), value, _INT(0))
    return builder.shuffle_vector(first, first, _constant(0, ir.VectorType(_INT, kind.count)))


@_lowers(simd.matching, types.uint64, types.Array, *[types.Integer] * 3)
def _matching(builder: Any, data: Any, position: Any, pattern: Any, ignored: Any) -> Any:
    words = builder.load(_vector_at(builder, data, position, _WORDS), align=8)
    compared = builder.and_(words, _splat(builder, builder.not_(ignored), _WORDS))
    matches = builder.icmp_unsigned("==", compared, _splat(builder, pattern, _WORDS))
    return _reduce(builder, builder.select(matches, words, _constant(0, _WORDS)), ir.IRBuilder.or_)


@_lowers(simd.splat_from, _VECTOR, types.Array, types.Integer)
def _splat_from(builder: Any, data: Any, position: Any) -> Any:
    return _splat(builder, builder.load(builder.gep(data, [position])))


@_lowers(simd.multiply_add, _VECTOR, VectorType, VectorType, VectorType)
def _multiply_add(builder: Any, left: Any, right: Any, addend: Any) -> Any:
    return _call(builder, f"llvm.fmuladd.v{left.type.count}f32", left.type, left, right, addend)


_lowers(simd.multiply_add, lambda left, *_: left, *[StripType] * 3)(_by_piece(_multiply_add))


@_lowers(simd.maximum, _VECTOR, VectorType, VectorType)
def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


@_lowers(simd.lane_sum, types.float32, VectorType)
def _lane_sum(builder: Any, vector: Any) -> Any:
    return _reduce(builder, vector, ir.IRBuilder.fadd)


@_lowers(simd.lane_max, types.float32, VectorType)
def _lane_max(builder: Any, vector: Any) -> Any:
    return _reduce(builder, vector, _maximum)


@_lowers(simd.exp, _VECTOR, VectorType)
def _exp(builder: Any, vector: Any) -> Any:
    """e^x = 2^n e^r, with n = round(x / ln 2) and |r| <= ln 2 / 2.

    Seven terms of the series leave e^r a relative error near 1e-7. Adding 1.5 * 2^23 rounds to
    an integer and leaves it in the low bits, from where a shift makes it the exponent of 2^n.
    """
    rounder = _constant(1.5 * 2**23 + 127)  # 127 is the exponent's bias
    x = _maximum(builder, vector, _constant(-87.0))
    biased = _multiply_add(builder, x, _constant(1 / math.log(2)), rounder)
    n = builder.fsub(biased, rounder)
    short_ln2 = 355 / 512  # few bits, so that n times it is exact
    r = _multiply_add(builder, n, _constant(-short_ln2), x)
    r = _multiply_add(builder, n, _constant(short_ln2 - math.log(2)), r)
    series = _constant(1 / math.factorial(6))
    for power in range(5, -1, -1):
        series = _multiply_add(builder, series, r, _constant(1 / math.factorial(power)))
    exponent = builder.shl(builder.bitcast(biased, _INTS), _constant(23, _INTS))
    result = builder.fmul(series, builder.bitcast(exponent, _FLOATS))
    is_normal = builder.fcmp_ordered(">=", vector, _constant(-87.0))
    return builder.select(is_normal, result, _constant(0.0))
