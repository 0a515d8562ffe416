"""The pinched, degrading rule of Lowes, Mitra and Altoontash (2003), as OpenSees has it.

Every reversal lays a path S → A → B → T, from where the spring is to a target on the backbone.
Three damage indices soften the unloading, push the target out and lower the backbone.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import inlined, routine, shared
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Pair, Spring, side_of, straight
from seisfrag.solvers.rules.failure import fail, has_failed, intact
from seisfrag.solvers.rules.polyline import FORCE, POINT, SLOPE, Polyline, height, spring_on
from seisfrag.solvers.simd.lanes import part

_Point = tuple[float, float]

# Parameters. Three pairs; five numbers for each index; and the backbones.
_RELOAD_X, _RELOAD_Y, _UNLOAD_Y = range(3, 9, 2)
_UNLOADING, _RELOADING, _STRENGTH, _CAPACITY = range(9, 25, 5)
_BY_CYCLES, _FURTHEST, _QUIET, _ROWS = range(_CAPACITY + 1, _CAPACITY + 5)
_ROW = 4 * POINT + 1

# Memory. The way of travel, which is zero at first; the last point and the work up to it; the count
# of cycles; whether it is on the backbone; the shares of stiffness and strength kept; the latest
# indices; each side's reach; and the path's four points.
_WAY, _X, _Y, _WORK, _CYCLES, _ON_BACKBONE, _STIFF, _STRONG = range(1, 9)
_GAMMA_K, _GAMMA_D, _GAMMA_F, _REACH = range(9, 13)
_S, _A, _B, _T, _MEMORY = range(_REACH + 2, _REACH + 12, 2)

_MOST_LOSS = 1 - 1e-9


def spring(
    sides: tuple[Polyline, Polyline],
    ultimate: Pair,
    pinching: Sequence[Pair],
    indices: Sequence[Sequence[ArrayLike]],
    capacity: ArrayLike,
    by_cycles: bool,
) -> Spring:
    """With backbones of two to four points.

    Args:
        pinching: rDisp, rForce and uForce.
        indices: g1, g2, g3, g4 and the limit, for unloading, reloading and strength.
        capacity: the energy that exhausts the spring, over the area under its backbone.
    """
    positive, negative = sides[0].with_points(4), sides[1].with_points(4)
    larger = np.maximum(positive.deformations, negative.deformations)
    return spring_on(
        (positive, negative),
        ultimate,
        branch,
        *(number for numbers in (*pinching, *indices) for number in numbers),
        capacity * np.maximum(positive.area, negative.area),
        float(by_cycles),
        larger[-1],
        1e-4 * larger[0],
    )


@straight(memory=_MEMORY)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Past a ten-thousandth of the yield deformation, no branch can be retraced."""
    if has_failed(parameters, memory, deformation, direction):
        return fail(memory, direction)
    side, x, y = side_of(direction), direction * deformation, direction * force
    if not memory[_WAY]:
        if x < 0:
            slope = _row(parameters, 1 - side)[SLOPE]
            return intact(parameters, direction, y, slope, 0.0, -parameters[_QUIET])
        if x < parameters[_QUIET]:
            slope = _row(parameters, side)[SLOPE]
            return intact(parameters, direction, y, slope, parameters[_QUIET], 0.0)
        memory[_WAY], memory[_STIFF], memory[_STRONG] = direction, 1.0, 1.0
        memory[_REACH], memory[_REACH + 1] = _row(parameters, 0)[0], _row(parameters, 1)[0]

    move, furthest = deformation - memory[_X], parameters[_FURTHEST]
    memory[_WORK] += 0.5 * (force + memory[_Y]) * move
    if parameters[_BY_CYCLES]:
        memory[_CYCLES] += abs(move) / (4.0 * max(memory[_REACH], memory[_REACH + 1]))
    turns = direction != memory[_WAY]
    if (turns and abs(x) < furthest) or (abs(x) == furthest and abs(memory[_X]) < furthest):
        _assess(parameters, memory, deformation, force)
    if turns:
        _turn(parameters, memory, x, y, direction)

    if x < memory[_T]:
        at = _S if x < memory[_A] else _A if x < memory[_B] else _B
        end = memory[at + 2]
        slope = (memory[at + 3] - memory[at + 1]) / (end - memory[at])
        y = memory[at + 1] + slope * (x - memory[at])
        if slope < -parameters[0]:
            # A tiny cycle may lose strength over no distance at all, and no step could follow it.
            y, slope = memory[at + 3], 0.0
    else:
        y, slope, end = height(_row(parameters, side), x)
        y, slope, memory[_ON_BACKBONE] = memory[_STRONG] * y, memory[_STRONG] * slope, 1.0
    if x < furthest:  # where the indices stop changing
        end = min(end, furthest)
    memory[_X], memory[_Y] = deformation, direction * y
    return intact(parameters, direction, y, slope, end, ONE_WAY)


@inlined
def _row(parameters: Floats, side: int) -> Floats:
    return part(parameters, _ROWS + side * _ROW, _ROW)


@routine
def _assess(parameters: Floats, memory: Floats, deformation: float, force: float) -> None:
    """Bring the three indices up to date."""
    ductility = max(memory[_REACH], memory[_REACH + 1]) / parameters[_FURTHEST]
    wear = memory[_CYCLES]
    if not parameters[_BY_CYCLES]:
        unloading = memory[_STIFF] * _row(parameters, side_of(deformation))[SLOPE]
        wear = max(memory[_WORK] - 0.5 * force * force / unloading, 0.0) / parameters[_CAPACITY]
    spent = memory[_WORK] >= parameters[_CAPACITY]
    for index in range(3):
        g = part(parameters, _UNLOADING + 5 * index, 5)
        gamma = g[4] if spent else _term(g[0], ductility, g[2]) + _term(g[1], wear, g[3])
        memory[_GAMMA_K + index] = min(gamma, g[4])
    for side in range(2 if memory[_GAMMA_K] > 0 else 0):  # no softer than the secants
        row, reach = _row(parameters, side), memory[_REACH + side]
        secant = memory[_STRONG] * height(row, reach)[0] / (reach * row[SLOPE])
        memory[_GAMMA_K] = min(memory[_GAMMA_K], max(1.0 - secant, 0.0))


@routine
def _term(factor: float, base: float, exponent: float) -> float:
    if factor == 0 or exponent == 0:
        return factor
    return factor * (base if exponent == 1 else math.pow(base, exponent))


@routine
def _turn(parameters: Floats, memory: Floats, x: float, y: float, direction: float) -> None:
    """Let the indices take effect, and lay the path."""
    side, stretch = side_of(direction), 1.0 + memory[_GAMMA_D]
    if memory[_ON_BACKBONE]:
        memory[_REACH + 1 - side] = max(-x, memory[_REACH + 1 - side] * stretch)
    memory[_WAY], memory[_ON_BACKBONE] = direction, 0.0
    memory[_STIFF] = 1.0 - min(memory[_GAMMA_K], _MOST_LOSS)
    memory[_STRONG] = 1.0 - min(memory[_GAMMA_F], _MOST_LOSS)
    reach = memory[_REACH + side] * stretch
    start, target = (x, y), (reach, memory[_STRONG] * height(_row(parameters, side), reach)[0])
    a, b = (start, start) if x >= 0 else _pinch(parameters, memory, start, target, direction)
    for at, point in ((_S, start), (_A, a), (_B, b), (_T, target)):
        memory[at], memory[at + 1] = point


@shared
def _pinch(
    parameters: Floats, memory: Floats, s: _Point, t: _Point, direction: float
) -> tuple[_Point, _Point]:
    """The points A and B between S and T. Both are S if the path is straight."""
    side = side_of(direction)
    row = _row(parameters, side)
    ahead, behind = memory[_STIFF] * row[SLOPE], memory[_STIFF] * _row(parameters, 1 - side)[SLOPE]
    third, fourth = (
        memory[_STRONG] * row[2 * POINT + FORCE],
        memory[_STRONG] * row[3 * POINT + FORCE],
    )
    late, unload = memory[_REACH + side] > row[2 * POINT], parameters[_UNLOAD_Y + side]

    force = parameters[_RELOAD_Y + side] * t[1]
    if parameters[_RELOAD_Y + side] <= unload:
        force = 1.000001 * max(fourth, unload * (t[1] if late else third))
    b = min(parameters[_RELOAD_X + side] * t[0], t[0] - (t[1] - force) / ahead), force
    if b[0] < s[0]:
        return s, s

    force = unload * (fourth if late else third)
    a = s[0] + (force - s[1]) / behind, force
    if a[0] < s[0]:
        a = _midway(s, b)
    elif _slope(a, b) > max(ahead, behind):
        return s, s
    elif b[0] < a[0] or b[1] < a[1]:
        if a[0] > 0:
            a = _midway(s, b)
        elif b[0] < 0:
            b = _midway(a, t)
        else:
            mean = 0.5 * (a[1] + b[1])
            low, high = mean - abs(mean) / 100, mean + abs(mean) / 100
            a, b = (s[0] + (low - s[1]) / behind, low), (t[0] - (t[1] - high) / _slope(b, t), high)

    if s[0] <= a[0] <= b[0] <= t[0] and s[1] <= a[1] <= b[1] <= t[1]:
        return a, b
    negative = s if direction > 0 else t  # so it is in OpenSees, though it is not symmetric
    if 0 < _slope(s, t) < negative[1] / negative[0]:
        return (0.0, 0.0), (0.0, 0.0)
    return s, s


@routine
def _midway(one: _Point, other: _Point) -> _Point:
    return 0.5 * (one[0] + other[0]), 0.5 * (one[1] + other[1])


@routine
def _slope(one: _Point, other: _Point) -> float:
    return (other[1] - one[1]) / (other[0] - one[0])
