"""Eight numbers at once, for kernels whose loops are too short for the compiler to vectorise.

The hinges of two runs yield at different times, so frames cannot be solved one run to a lane.
They are vectorised within a run instead, over rows padded to whole `packed` numbers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from seisfrag.base.arrays import Floats
from seisfrag.solvers.lowering import data_of
from seisfrag.solvers.simd.lanes import WIDTH
from seisfrag.solvers.simd.packed import INDEX, Packed, extreme, instruction, spreader

VECTOR = 8

_KIND = Packed(VECTOR)
spread = spreader(_KIND)


def padded(count: int) -> int:
    """``count`` rounded up to whole vectors."""
    return -(-count // VECTOR) * VECTOR


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that neither vectors nor lanes straddle two."""
    size = int(np.prod(shape))
    room = np.zeros(size + WIDTH)
    start = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[start : start + size].reshape(shape)


@intrinsic
def load(typing: Any, row: Any, start: Any) -> Any:
    """The vector at ``start`` of a contiguous row."""
    return _KIND(row, types.intp), lambda _, builder, __, got: builder.load(
        _address(builder, *got), align=8
    )


@intrinsic
def store(typing: Any, row: Any, start: Any, vector: Any) -> Any:
    """Write a vector at ``start`` of a contiguous row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(builder, *values[:2]), align=8)
        return context.get_dummy_value()

    return types.none(row, types.intp, _KIND), emit


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum of a vector."""
    return types.float64(_KIND), lambda _, builder, __, got: _fold(
        builder, got[0], instruction("fadd")
    )


@intrinsic
def largest(typing: Any, vector: Any) -> Any:
    """The largest number of a vector."""
    return types.float64(_KIND), lambda _, builder, __, got: _fold(builder, got[0], extreme(">"))


def _address(builder: Any, row: Any, start: Any) -> Any:
    address = builder.gep(data_of(builder, row), [start], inbounds=True)
    return builder.bitcast(address, _KIND.machine.as_pointer())


def _fold(builder: Any, vector: Any, join: Any) -> Any:
    for distance in (4, 2, 1):
        order = ir.VectorType(INDEX, VECTOR)([i ^ distance for i in range(VECTOR)])
        vector = join(builder, vector, builder.shuffle_vector(vector, vector, order))
    return builder.extract_element(vector, INDEX(0))
