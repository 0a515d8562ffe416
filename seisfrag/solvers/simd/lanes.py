"""A number for each of several runs, which kernels compute with as if it were one number.

Time is sequential but runs are not, so a kernel advances `WIDTH` runs together, as one `packed`
number. Every lane meets the same instructions, so a run's digits cannot depend on its neighbours.
"""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

from seisfrag.solvers.simd.packed import INDEX, Packed, spreader

WIDTH = 16  # two AVX-512 registers: enough independent work to hide an instruction's latency
STRIDE = 1 if config.DISABLE_JIT else WIDTH

Lanes: TypeAlias = Any  # these three exist only in compiled code
Mask: TypeAlias = Any
LaneArray: TypeAlias = Any

LANES = Packed(WIDTH)
spread = spreader(LANES)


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

    strides, common, own = cgutils.unpack_tuple(builder, array.strides), [], []
    indices = zip(cgutils.unpack_tuple(builder, values[1]), index_kinds, strides, strict=True)
    for index, index_kind, stride in indices:
        if isinstance(index_kind, types.Array):
            own.append((context.make_array(index_kind)(context, builder, index).data, stride))
            common.append(stride.type(0))
        else:
            common.append(context.cast(builder, index, index_kind, types.intp))
    base = cgutils.get_item_pointer(context, builder, kind, array, common)
    addresses = [builder.bitcast(base, cgutils.voidptr_t)] * WIDTH
    for data, stride in own:
        places = (builder.load(builder.gep(data, [INDEX(lane)])) for lane in range(WIDTH))
        addresses = [
            builder.gep(address, [builder.mul(place, stride)])
            for address, place in zip(addresses, places, strict=True)
        ]
    return [builder.bitcast(address, base.type) for address in addresses]


@intrinsic
def gather(typing: Any, array: Any, index: Any) -> Any:
    """``array[index]`` as lanes, where the tuple ``index`` holds an array of `WIDTH` integers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = LANES.machine(ir.Undefined)
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            result = builder.insert_element(result, builder.load(address), INDEX(lane))
        return result

    return LANES(array, index), emit


@intrinsic
def scatter(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """``array[index] = lanes``: the reverse of `gather`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            builder.store(builder.extract_element(values[2], INDEX(lane)), address)
        return context.get_dummy_value()

    return types.none(array, index, lanes), emit


@intrinsic
def first(typing: Any, lanes: Any) -> Any:
    """The number in the first lane."""
    return types.float64(lanes), lambda _, builder, __, got: builder.extract_element(
        got[0], INDEX(0)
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
    part = lambda row, start, count: row[start : start + count]  # noqa: E731
    lowest_bit = lambda bits: 0  # noqa: E731
    bits_of, spread, first, zeros, as_numbers = (
        int,
        np.float64,
        float,
        np.zeros,
        np.ravel,
    )
