"""Random numbers that depend on a stream and a position alone, and noise filtered from them.

Number k of a stream is a hash of the two (SplitMix64; Steele, Lea and Flood, 2014), so a sample's
motion is the same in any batch. Logarithm, sine and cosine are series, since calls to the maths
library would keep the loops over lanes from vectorising.
"""

import math

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined, kernel

STATES = 4  # of the largest filter
_LANES = 64

# One flat array holds every lane's numbers, at offsets that the compiler can see never overlap.
_TRANSITION = 0
_OUTPUT = _TRANSITION + STATES * STATES * _LANES
_GAIN = _OUTPUT + STATES * _LANES
_SPREAD = _GAIN + STATES * _LANES
_CHANGE = _SPREAD + _LANES
_STATE = _CHANGE + STATES * _LANES
_DRAWS = _STATE + STATES * _LANES
_VALUE = _DRAWS + 2 * _LANES
_SIZE = _VALUE + _LANES

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_ATANH = tuple(1 / k for k in range(15, 0, -2))
_SINE = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(15, 0, -2))
_COSINE = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(14, -1, -2))
_ROOT_HALF_BITS = np.float64(math.sqrt(0.5)).view(np.int64)

Eight = tuple[float, ...]
Vector = tuple[float, float, float, float]


@inlined
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def _series(c: Eight, x: float) -> float:
    high = ((c[0] * x + c[1]) * x + c[2]) * x + c[3]
    return (((high * x + c[4]) * x + c[5]) * x + c[6]) * x + c[7]


@inlined
def _log(value: float) -> float:
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio = (mantissa - 1) / (mantissa + 1)
    return exponent * math.log(2) + 2 * ratio * _series(_ATANH, ratio * ratio)


@inlined
def _normal_pair(bits: np.uint64) -> tuple[float, float]:
    """Box and Muller (1958), with 40 bits for the radius, which therefore reaches 7.5."""
    radius = math.sqrt(-2 * _log((np.int64(bits >> np.uint64(24)) + 0.5) * 2.0**-40))
    half = ((np.int64(bits & np.uint64(0xFFFFFF)) + 0.5) * 2.0**-24 - 0.5) * math.pi
    sine, cosine = half * _series(_SINE, half * half), _series(_COSINE, half * half)
    return 2 * radius * sine * cosine, radius * (cosine - sine) * (cosine + sine)


@kernel
def fill_uniform(streams: Ints, out: Floats) -> None:
    """Fill each row of ``out`` (streams, draws) with the first numbers in (0, 1) of its stream."""
    for row in range(len(streams)):
        key = _mix(np.uint64(streams[row]) + _GOLDEN)
        for draw in range(out.shape[1]):
            bits = _mix(key + np.uint64(draw + 1) * _GOLDEN)
            out[row, draw] = (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def _vector(work: Floats, at: int) -> Vector:
    return work[at], work[at + _LANES], work[at + 2 * _LANES], work[at + 3 * _LANES]


@inlined
def _dot(work: Floats, at: int, x: Vector) -> float:
    return (
        work[at] * x[0]
        + work[at + _LANES] * x[1]
        + work[at + 2 * _LANES] * x[2]
        + work[at + 3 * _LANES] * x[3]
    )


@kernel
def _draw(work: Floats, keys: Ints, pair: int) -> None:
    offset = np.uint64(pair + 1) * _GOLDEN
    for lane in range(_LANES):
        first, second = _normal_pair(_mix(np.uint64(keys[lane]) + offset))
        work[_DRAWS + lane] = first
        work[_DRAWS + _LANES + lane] = second


@kernel
def _advance(work: Floats) -> None:
    """One point: its prediction from the earlier points, plus an innovation."""
    for lane in range(_LANES):
        state, draw = _vector(work, _STATE + lane), work[_DRAWS + lane]
        work[_DRAWS + lane] = work[_DRAWS + _LANES + lane]
        work[_VALUE + lane] = _dot(work, _OUTPUT + lane, state) + work[_SPREAD + lane] * draw
        for i in range(STATES):
            moved = _dot(work, _TRANSITION + i * STATES * _LANES + lane, state)
            work[_STATE + i * _LANES + lane] = moved + work[_GAIN + i * _LANES + lane] * draw


@kernel
def _update_gains(work: Floats) -> None:
    """The next Kalman gain, by the square-root Chandrasekhar recursion (Morf and Kailath, 1975)."""
    for lane in range(_LANES):
        change = _vector(work, _CHANGE + lane)
        reflection = _dot(work, _OUTPUT + lane, change) / work[_SPREAD + lane]
        shrink = math.sqrt(1 - reflection * reflection)
        stretch = 1 / shrink
        work[_SPREAD + lane] *= shrink
        for i in range(STATES):
            at = i * _LANES + lane
            moved = _dot(work, _TRANSITION + i * STATES * _LANES + lane, change)
            gain = stretch * (work[_GAIN + at] - reflection * moved)
            work[_GAIN + at] = gain
            # The change dies away; the floor keeps it from slow subnormal numbers.
            work[_CHANGE + at] = shrink * moved - reflection * gain + 1e-100


@kernel
def fill_filtered(streams: Ints, filters: Floats, shape: Floats, out: Floats) -> None:
    """Fill ``out`` (points, streams) with a stationary Gaussian process times ``shape``.

    The points have exactly the covariance of the continuous filter's output, from one normal
    number each. A row of ``filters`` holds the transition matrix F over a step, the output vector
    c, then F·P·c/σ and σ, where P is the state's covariance and σ² = c·P·c. ``filters`` has one
    row or one for each stream, and ``shape`` one column or one for each stream.
    """
    points, count = out.shape
    shared = len(filters) == 1
    work = np.zeros(_SIZE)
    keys = np.zeros(_LANES, np.int64)
    gains = np.empty((points, STATES + 1))  # of a shared filter, kept from the first lanes
    for start in range(0, count, _LANES):
        used = min(_LANES, count - start)
        for lane in range(_LANES):
            column = start + min(lane, used - 1)
            keys[lane] = _mix(np.uint64(streams[column]) + _GOLDEN)
            for i in range(filters.shape[1]):
                work[i * _LANES + lane] = filters[0 if shared else column, i]
        for at in range(STATES * _LANES):
            work[_CHANGE + at] = work[_GAIN + at]
            work[_STATE + at] = 0.0
        for point in range(points):
            if point % 2 == 0:
                _draw(work, keys, point // 2)
            _advance(work)
            values, row = work[_VALUE:], out[point, start:]
            if shape.shape[1] == 1:
                factor = shape[point, 0]
                for lane in range(used):
                    row[lane] = factor * values[lane]
            else:
                factors = shape[point, start:]
                for lane in range(used):
                    row[lane] = factors[lane] * values[lane]
            if shared and start > 0:
                for i in range(STATES + 1):
                    gain = gains[point, i]
                    for lane in range(_LANES):
                        work[_GAIN + i * _LANES + lane] = gain
            else:
                _update_gains(work)
                for i in range(STATES + 1):
                    gains[point, i] = work[_GAIN + i * _LANES]
