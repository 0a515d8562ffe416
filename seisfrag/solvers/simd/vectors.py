"""Eight numbers at once, for kernels whose loops are too short for the compiler to vectorise.

The hinges of two runs yield at different times, so frames cannot be solved one run to a lane.
They are vectorised within a run instead, over rows padded to whole vectors. A vector is an LLVM
vector, which becomes whatever registers the processor has. With the compiler switched off it is a
NumPy array, and the plain functions here stand in.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from seisfrag.base.arrays import Floats
from seisfrag.solvers.simd.lanes import WIDTH

VECTOR = 8


def padded(count: int) -> int:
    """``count`` rounded up to whole vectors."""
    return -(-count // VECTOR) * VECTOR


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that neither vectors nor lanes straddle two."""
    size = int(np.prod(shape))
    room = np.zeros(size + WIDTH)
    start = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[start : start + size].reshape(shape)


def load(row: Floats, start: int) -> Floats:
    """The vector at ``start`` of a contiguous row."""
    return row[start : start + VECTOR].copy()


def store(row: Floats, start: int, vector: Floats) -> None:
    """Write a vector at ``start`` of a contiguous row."""
    row[start : start + VECTOR] = vector


def spread(value: float) -> Floats:
    """A vector of one value."""
    return np.full(VECTOR, value)


def larger(first: Floats, second: Floats) -> Floats:
    """The larger of each pair; the second if either is NaN."""
    return np.where(first > second, first, second)


def smaller(first: Floats, second: Floats) -> Floats:
    """The smaller of each pair; the second if either is NaN."""
    return np.where(first < second, first, second)


def magnitude(vector: Floats) -> Floats:
    """Absolute values."""
    return np.abs(vector)


def total(vector: Floats) -> float:
    """The sum of a vector."""
    return vector.sum()


def largest(vector: Floats) -> float:
    """The largest number of a vector."""
    return vector.max()


def any_above(first: Floats, second: Floats) -> bool:
    """Whether any number of the first vector is above its partner."""
    return bool((first > second).any())


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


_KIND = _VectorType()
_VECTOR = ir.VectorType(ir.DoubleType(), VECTOR)
_INDEX = ir.IntType(32)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _compiles(function: Any, result: Any, *kinds: Any) -> Callable[[Any], Any]:
    """Register ``emit(builder, *values)`` as the machine code of ``function`` on these types."""

    def typer(*given: Any) -> Any:
        return result if all(map(isinstance, given, kinds)) else None

    def register(emit: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            unwrapped = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            return emit(builder, *unwrapped) or context.get_dummy_value()

        typers = (
            lambda a: typer(a),
            lambda a, b: typer(a, b),
            lambda a, b, c: typer(a, b, c),
        )
        type_callable(function)(lambda context: typers[len(kinds) - 1])
        lower_builtin(function, *kinds)(lower)
        return emit

    return register


def _address(builder: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start], inbounds=True), _VECTOR.as_pointer())


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, VECTOR), order))


def _folded(builder: Any, vector: Any, join: Any) -> Any:
    for distance in (4, 2, 1):
        vector = join(
            builder, vector, _shuffled(builder, vector, [i ^ distance for i in range(VECTOR)])
        )
    return builder.extract_element(vector, _INDEX(0))


@_compiles(load, _KIND, types.Array, types.Integer)
def _load(builder: Any, data: Any, start: Any) -> Any:
    return builder.load(_address(builder, data, start), align=8)


@_compiles(store, types.none, types.Array, types.Integer, _VectorType)
def _store(builder: Any, data: Any, start: Any, vector: Any) -> None:
    builder.store(vector, _address(builder, data, start), align=8)


@_compiles(spread, _KIND, types.Float)
def _spread(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), value, _INDEX(0))
    return _shuffled(builder, vector, [0] * VECTOR)


@_compiles(operator.add, _KIND, _VectorType, _VectorType)
def _add(builder: Any, first: Any, second: Any) -> Any:
    return builder.fadd(first, second, flags=("contract",))


@_compiles(operator.sub, _KIND, _VectorType, _VectorType)
def _subtract(builder: Any, first: Any, second: Any) -> Any:
    return builder.fsub(first, second, flags=("contract",))


@_compiles(operator.mul, _KIND, _VectorType, _VectorType)
def _multiply(builder: Any, first: Any, second: Any) -> Any:
    return builder.fmul(first, second, flags=("contract",))


@_compiles(operator.truediv, _KIND, _VectorType, _VectorType)
def _divide(builder: Any, first: Any, second: Any) -> Any:
    return builder.fdiv(first, second, flags=("contract",))


@_compiles(larger, _KIND, _VectorType, _VectorType)
def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@_compiles(smaller, _KIND, _VectorType, _VectorType)
def _smaller(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", first, second), first, second)


@_compiles(magnitude, _KIND, _VectorType)
def _magnitude(builder: Any, vector: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, "llvm.fabs.v8f64"), [vector]
    )


@_compiles(total, types.float64, _VectorType)
def _total(builder: Any, vector: Any) -> Any:
    return _folded(builder, vector, _add)


@_compiles(largest, types.float64, _VectorType)
def _largest(builder: Any, vector: Any) -> Any:
    return _folded(builder, vector, _larger)


@_compiles(any_above, types.boolean, _VectorType, _VectorType)
def _any_above(builder: Any, first: Any, second: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", first, second), ir.IntType(VECTOR))
    return builder.icmp_unsigned("!=", bits, bits.type(0))
