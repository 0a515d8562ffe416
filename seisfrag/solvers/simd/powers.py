"""Logarithms and powers of lanes. LLVM's own call the C library once for every lane."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from seisfrag.solvers.simd.lanes import Lanes

_FUSE = ("contract",)
_MANTISSA = 52  # bits
_ROOT_HALF = int(np.array(math.sqrt(0.5)).view(np.int64))
_ROUNDER = 1.5 * 2**_MANTISSA  # a sum with it holds the nearest whole number in its lowest bits


@intrinsic
def log2(typing: Any, lanes: Any) -> Any:
    """The binary logarithm of positive, normal numbers, to about 1e-12."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reals, wholes = _kinds(values[0])
        bits = builder.bitcast(values[0], wholes)
        exponent = builder.ashr(builder.sub(bits, wholes(_ROOT_HALF)), wholes(_MANTISSA))
        rest = builder.bitcast(builder.sub(bits, builder.shl(exponent, wholes(_MANTISSA))), reals)
        # With √½ ≤ rest < √2, the series of ln(rest) = 2 artanh(z) is short.
        z = builder.fdiv(builder.fsub(rest, reals(1.0)), builder.fadd(rest, reals(1.0)))
        terms = [2 / math.log(2) / (2 * k + 1) for k in range(7)]
        fraction = builder.fmul(z, _polynomial(builder, builder.fmul(z, z), terms))
        return builder.fadd(builder.sitofp(exponent, reals), fraction)

    return lanes(lanes), emit


@intrinsic
def exp2(typing: Any, lanes: Any) -> Any:
    """Two to a power between −1000 and 1000, to about 1e-12."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reals, wholes = _kinds(values[0])
        rounded = builder.fadd(values[0], reals(_ROUNDER))
        rest = builder.fsub(values[0], builder.fsub(rounded, reals(_ROUNDER)))
        terms = [math.log(2) ** k / math.factorial(k) for k in range(11)]
        fraction = builder.bitcast(_polynomial(builder, rest, terms), wholes)
        exponent = builder.shl(builder.bitcast(rounded, wholes), wholes(_MANTISSA))
        return builder.bitcast(builder.add(fraction, exponent), reals)

    return lanes(lanes), emit


def power(base: Lanes, exponent: Lanes) -> Lanes:
    """A positive ``base`` to a power, for lanes or plain numbers. It stops at 2⁻¹⁰⁰⁰."""
    return base**exponent


@overload(power, inline="always")
def _compiled_power(base, exponent):  # type: ignore[no-untyped-def]  # numba compares signatures
    if isinstance(base, types.Number):
        return lambda base, exponent: base**exponent
    return lambda base, exponent: exp2(max(exponent * log2(base), -1000.0))


def _kinds(vector: Any) -> tuple[Any, Any]:
    return vector.type, ir.VectorType(ir.IntType(64), vector.type.count)


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    total = x.type(coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total = builder.fadd(builder.fmul(total, x, flags=_FUSE), x.type(coefficient), flags=_FUSE)
    return total
