"""A number for each of several runs, which kernels compute with as if it were one number.

Time is sequential but runs are not, so a kernel advances `WIDTH` runs together. `Lanes` is an LLVM
vector: ``+ - * /``, comparisons, ``abs``, ``min``, ``max`` and ``math.sqrt`` act on all its lanes,
and a float beside it stands for all of them. Vector code thus does not hang on the compiler proving
a loop safe, state stays in registers, and LLVM splits the vector to suit any processor. Every lane
meets the same instructions, so a run's digits cannot depend on its neighbours.

`choose` and `some` take plain numbers too, so that one formula serves lanes and scalars alike.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16  # two AVX-512 registers: enough independent work to hide an instruction's latency
STRIDE = 1 if config.DISABLE_JIT else WIDTH

Lanes: TypeAlias = Any  # these three exist only in compiled code
Mask: TypeAlias = Any
LaneArray: TypeAlias = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)
_INDEX = ir.IntType(32)


class _Vector(types.Type):
    """Numba's type of lanes, and of the masks that comparing them gives."""


LANES, _MASK = _Vector("Lanes"), _Vector("Mask")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == LANES else _BITS)


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    # Otherwise LLVM spills vectors to a stack aligned to 16 bytes, across cache lines.
    builder.function.attributes.alignstack = 64
    builder.function.attributes.add("nounwind")  # true of all kernels; alignment alone is dropped
    if isinstance(kind, _Vector):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _define(function: Any, result: _Vector, emit: Callable[..., Any], *operands: _Vector) -> None:
    """Teach numba ``function`` of vectors. Either of two lanes may be a plain number."""
    mixed = operands == (LANES, LANES)

    def fits(*kinds: Any) -> Any:
        vectors = [kind for kind in kinds if not (mixed and isinstance(kind, types.Number))]
        return result if vectors and all(kind == operands[0] for kind in vectors) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, *pair) for pair in pairs))

    typer = (lambda a: fits(a)) if len(operands) == 1 else (lambda a, b: fits(a, b))
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *(_Vector for _ in operands))(lower)
    if mixed:
        lower_builtin(function, _Vector, types.Number)(lower)
        lower_builtin(function, types.Number, _Vector)(lower)


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, flags=("contract",))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _extreme(sign: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        extreme = builder.select(builder.fcmp_ordered(sign, a, b), a, b)
        # Without the fence, a peak that is kept in memory is updated by a slow masked store.
        return _library("arithmetic.fence")(builder, extreme)

    return emit


def _library(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(values))
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, values)

    return emit


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), LANES, _instruction(_code), LANES, LANES)
    _define(getattr(operator, f"i{_name}"), LANES, _instruction(_code), LANES, LANES)
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _MASK, _comparison(_code), LANES, LANES)
_define(max, LANES, _extreme(">"), LANES, LANES)
_define(min, LANES, _extreme("<"), LANES, LANES)
_define(operator.neg, LANES, _instruction("fneg"), LANES)
_define(abs, LANES, _library("fabs"), LANES)
_define(math.sqrt, LANES, _library("sqrt"), LANES)
_define(operator.and_, _MASK, lambda builder, a, b: builder.and_(a, b), _MASK, _MASK)
_define(operator.or_, _MASK, lambda builder, a, b: builder.or_(a, b), _MASK, _MASK)
_define(operator.invert, _MASK, lambda builder, a: builder.not_(a), _MASK)


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """``number`` in every lane."""
    return LANES(number), lambda context, builder, _, got: _widen(context, builder, got[0], number)


@intrinsic
def choose(typing: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """``chosen if condition else otherwise``, lane by lane."""
    kinds = (chosen, otherwise)
    wide = condition == _MASK or LANES in kinds

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        options = [
            _widen(context, builder, value, kind)
            if wide
            else context.cast(builder, value, kind, types.float64)
            for value, kind in zip(values[1:], kinds, strict=True)
        ]
        return builder.select(values[0], *options)

    return (LANES if wide else types.float64)(condition, *kinds), emit


@intrinsic
def some(typing: Any, condition: Any) -> Any:
    """Whether ``condition`` holds in any lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if condition != _MASK:
            return values[0]
        bits = builder.bitcast(values[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(condition), emit


@intrinsic
def zeros(typing: Any, shape: Any) -> Any:
    """An array whose entries are lanes, all zero. ``shape`` is a tuple."""
    kind = types.Array(LANES, len(shape), "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        extents = cgutils.unpack_tuple(builder, values[0])
        strides = [context.get_constant(types.intp, 8 * WIDTH)]
        for extent in reversed(extents):
            strides.insert(0, builder.mul(strides[0], extent))
        memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], 8 * WIDTH)
        data = context.nrt.meminfo_data(builder, memory)
        cgutils.memset(builder, data, strides[0], 0)
        array = context.make_array(kind)(context, builder)
        data = builder.bitcast(data, array.data.type)
        context.populate_array(
            array,
            data=data,
            shape=extents,
            strides=strides[1:],
            itemsize=strides[-1],
            meminfo=memory,
        )
        return array._getvalue()

    return kind(types.UniTuple(types.intp, len(shape))), emit


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Where each lane's entry of an array is. An index is an integer, or one for each lane."""
    kind, index_kinds = signature.args[:2]
    array = context.make_array(kind)(context, builder, values[0])

    def position(index: Any, index_kind: Any, lane: int) -> Any:
        if not isinstance(index_kind, types.Array):
            return context.cast(builder, index, index_kind, types.intp)
        data = context.make_array(index_kind)(context, builder, index).data
        return builder.load(cgutils.gep(builder, data, lane))

    indices = list(zip(cgutils.unpack_tuple(builder, values[1]), index_kinds, strict=True))
    return [
        cgutils.get_item_pointer(
            context, builder, kind, array, [position(*index, lane) for index in indices]
        )
        for lane in range(WIDTH)
    ]


@intrinsic
def gather(typing: Any, array: Any, index: Any) -> Any:
    """``array[index]`` as lanes, where the tuple ``index`` holds an array of `WIDTH` integers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _DOUBLES(ir.Undefined)
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            result = builder.insert_element(result, builder.load(address), _INDEX(lane))
        return result

    return LANES(array, index), emit


@intrinsic
def scatter(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """``array[index] = lanes``: the reverse of `gather`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            builder.store(builder.extract_element(values[2], _INDEX(lane)), address)
        return context.get_dummy_value()

    return types.none(array, index, lanes), emit


@intrinsic
def first(typing: Any, lanes: Any) -> Any:
    """The number in the first lane."""
    return types.float64(lanes), lambda _, builder, __, got: builder.extract_element(
        got[0], _INDEX(0)
    )


@intrinsic
def as_lanes(typing: Any, array: Any) -> Any:
    """An `aligned_zeros` array whose last axis is `WIDTH` long, seen as an array of lanes."""
    kind = types.Array(LANES, array.ndim - 1, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(array)(context, builder, values[0])
        shape, strides = (
            cgutils.unpack_tuple(builder, x)[:-1] for x in (given.shape, given.strides)
        )
        return _view(context, builder, kind, given.data, shape, strides)

    return kind(array), emit


@intrinsic
def as_numbers(typing: Any, row: Any) -> Any:
    """A row of lanes, seen as plain numbers: those of one lane are `STRIDE` apart."""
    kind = types.float64[::1]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(row)(context, builder, values[0])
        count, size = builder.mul(given.nitems, given.nitems.type(WIDTH)), given.itemsize.type(8)
        return _view(context, builder, kind, given.data, [count], [size])

    return kind(row), emit


@intrinsic
def part(typing: Any, row: Any, start: Any, count: Any) -> Any:
    """``row[start : start + count]`` of numbers or of lanes, without a slice's checks."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(row)(context, builder, values[0])
        data = builder.gep(given.data, [values[1]], inbounds=True)
        return _view(context, builder, row, data, [values[2]], [given.itemsize])

    return row(row, types.intp, types.intp), emit


def _view(context: Any, builder: Any, kind: Any, data: Any, shape: Any, strides: Any) -> Any:
    """An array that does not own its data."""
    array = context.make_array(kind)(context, builder)
    data = builder.bitcast(data, array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


@intrinsic
def copy_into(typing: Any, row: Any, source: Any) -> Any:
    """``row[:] = source``, for rows that do not overlap."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        to, given = (context.make_array(row)(context, builder, value) for value in values)
        cgutils.raw_memcpy(builder, to.data, given.data, to.nitems, to.itemsize)
        return context.get_dummy_value()

    return types.none(row, row), emit


@intrinsic
def bits_of(typing: Any, mask: Any) -> Any:
    """A whole number with a bit for each lane of ``mask``, the first lane's lowest."""
    return types.int64(mask), lambda _, builder, __, got: builder.zext(
        builder.bitcast(got[0], ir.IntType(WIDTH)), ir.IntType(64)
    )


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The first lane among those of `bits_of`."""
    return types.int64(types.int64), lambda _, builder, __, got: builder.cttz(
        got[0], cgutils.true_bit
    )


if config.DISABLE_JIT:  # rules then run as plain Python, on one number at a time
    choose = lambda condition, chosen, otherwise: chosen if condition else otherwise  # noqa: E731
    part = lambda row, start, count: row[start : start + count]  # noqa: E731
    lowest_bit = lambda bits: 0  # noqa: E731
    some, bits_of, spread, first, zeros, as_numbers = (
        bool,
        int,
        np.float64,
        float,
        np.zeros,
        np.ravel,
    )
