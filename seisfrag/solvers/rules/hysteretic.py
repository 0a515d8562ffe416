"""Pinched, peak-oriented loops with damage, as OpenSees' Hysteretic has them.

From zero force the spring reloads through a pinching point to the backbone at its furthest earlier
excursion. Damage pushes that target out.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import inlined, routine
from seisfrag.solvers.rules.backbone import ROUNDING, meeting
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Pair, Spring, side_of, straight
from seisfrag.solvers.rules.failure import fail, has_failed, intact
from seisfrag.solvers.rules.polyline import FORCE, POINT, Polyline, height, spring_on
from seisfrag.solvers.simd.lanes import part

# Parameters. Its own five; pairs for the steepest slope and for where a backbone ends at no force;
# and the backbones.
_PINCH_X, _PINCH_Y, _EXPONENT, _BY_DUCTILITY, _BY_ENERGY, _STEEPEST = range(3, 9)
_SPENT, _ROWS, _ROW = _STEEPEST + 2, _STEEPEST + 4, 3 * POINT + 1

# Memory. The way of travel, the last point and the work up to it. Then pairs: the reach, the force
# there, the slope of unloading, and where reloading starts.
_WAY, _X, _Y, _WORK = range(1, 5)
_REACH, _TARGET, _UNLOADING, _ZERO, _MEMORY = range(5, 15, 2)


def spring(
    sides: tuple[Polyline, Polyline],
    ultimate: Pair,
    pinching: Pair,
    exponent: ArrayLike,
    damage: Pair,
) -> Spring:
    """With backbones of two or three points.

    Args:
        pinching: pinchX and pinchY.
        damage: the factors on ductility and on energy.
    """
    both = sides[0].with_points(3), sides[1].with_points(3)
    return spring_on(
        both,
        ultimate,
        branch,
        *pinching,
        exponent,
        damage[0],
        np.asarray(damage[1]) / (both[0].area + both[1].area),
        *(side.slopes.max(axis=0) for side in both),
        *(np.where(side.forces[-1] > 0, math.inf, side.deformations[-1]) for side in both),
    )


@straight(memory=_MEMORY)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """No branch can be retraced, since damage comes with every reversal."""
    if has_failed(parameters, memory, deformation, direction):
        return fail(memory, direction)
    side, x, y = side_of(direction), direction * deformation, direction * force
    memory[_WORK] += 0.5 * (force + memory[_Y]) * (deformation - memory[_X])
    if memory[_WAY] == -direction:
        _turn(parameters, memory, side, x, y)

    reach, zero = memory[_REACH + side], memory[_ZERO + side]
    if x >= reach:
        y, slope, end = height(_row(parameters, side), x)
    elif x < zero:
        slope = memory[_UNLOADING + 1 - side] if y < 0 else 0.0
        y, end = min(y, 0.0), min(zero, reach)
    else:
        line, slope = _reloading(parameters, memory, side, x), memory[_UNLOADING + side]
        if y >= line[0] - ROUNDING * _row(parameters, side)[FORCE] and line[1] <= slope:
            y, slope, end = line
        else:
            y = min(y, line[0])
            end = meeting(x, y, slope, line)
    memory[_WAY], memory[_X], memory[_Y] = direction, deformation, direction * y
    return intact(parameters, direction, y, slope, end, ONE_WAY)


@inlined
def _row(parameters: Floats, side: int) -> Floats:
    return part(parameters, _ROWS + side * _ROW, _ROW)


@routine
def _turn(parameters: Floats, memory: Floats, side: int, x: float, y: float) -> None:
    """Note how far the other side went, and set the target on this one."""
    behind, reach = 1 - side, memory[_REACH + side]
    if -x > memory[_REACH + behind]:
        _extend(parameters, memory, behind, -x)
    if y <= 0:
        slope = memory[_UNLOADING + behind]
        memory[_ZERO + side] = x - y / slope
        excess = memory[_REACH + behind] / _row(parameters, behind)[0] - 1.0
        if excess > 0:
            dissipated = memory[_WORK] - 0.5 * y * y / slope
            reach *= 1.0 + parameters[_BY_DUCTILITY] * excess + parameters[_BY_ENERGY] * dissipated
    reach = max(reach, _row(parameters, side)[0])
    if reach != memory[_REACH + side]:
        _extend(parameters, memory, side, min(reach, 1e100))


@routine
def _extend(parameters: Floats, memory: Floats, side: int, reach: float) -> None:
    row, slope = _row(parameters, side), parameters[_STEEPEST + side]
    memory[_REACH + side], memory[_TARGET + side] = reach, height(row, reach)[0]
    if parameters[_EXPONENT] > 0 and reach > row[0]:
        slope *= math.pow(row[0] / reach, parameters[_EXPONENT])
    # Below the secant, a cycle would give out more energy than it took in.
    memory[_UNLOADING + side] = max(slope, memory[_TARGET + side] / reach)


@routine
def _reloading(
    parameters: Floats, memory: Floats, side: int, x: float
) -> tuple[float, float, float]:
    """The pinched path at ``x``: its force, its slope, and where that ends."""
    reach, target = memory[_REACH + side], memory[_TARGET + side]
    start = max(memory[_ZERO + side], -parameters[_SPENT + 1 - side])
    if x < start:
        return 0.0, 0.0, start
    force = parameters[_PINCH_Y] * target
    unpinched = reach - (target - force) / memory[_UNLOADING + side]
    pinch = min(start + parameters[_PINCH_X] * (unpinched - start), reach)
    if x < pinch:
        slope = force / (pinch - start)
        return slope * (x - start), slope, pinch
    slope = (target - force) / (reach - pinch)
    return force + slope * (x - pinch), slope, reach
