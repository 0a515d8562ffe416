"""The peak-oriented and the pinching rule of Ibarra, Medina and Krawinkler (2005).

Each side remembers L, the last point at which it left a loading branch, and G, the furthest. From
zero force the spring heads for G, by way of L if that is the steeper path. Pinching puts a low
point Q before them.
"""

import math

from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules import imk
from seisfrag.solvers.rules.backbone import ROUNDING, meeting
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, side_of, straight
from seisfrag.solvers.rules.failure import FAILED, fail, has_failed, intact

_PINCHES, _PINCH_FORCE, _PINCH_DEFORMATION = range(imk.OWN, imk.OWN + 3)

# Further memory. The sign of the force; whether it is unloading, and to where; the slope of a
# reloading line and its end; and pairs for the three points.
_SIGN, _UNLOADS, _ZERO, _RISE, _END = range(imk.MEMORY, imk.MEMORY + 5)
_LX, _LY, _GX, _GY, _QX, _QY, _MEMORY = range(_END + 1, _END + 15, 2)


def spring(
    backbone: imk.Backbone,
    wear: imk.Deterioration,
    pinching: tuple[ArrayLike, ArrayLike] | None = None,
) -> Spring:
    """``pinching`` is κF and κD, the shares of force and of deformation."""
    return imk.spring_on(backbone, wear, branch, float(bool(pinching)), *(pinching or (1.0, 1.0)))


@straight(memory=_MEMORY)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Unloading can be retraced, and reloading cannot."""
    if has_failed(parameters, memory, deformation, direction):
        return fail(memory, direction)
    side, x, y = side_of(direction), direction * deformation, direction * force
    if not memory[imk.YIELDED]:
        end = imk.yield_deformation(parameters, side)
        if x < end:
            back = -imk.yield_deformation(parameters, 1 - side)
            return intact(parameters, direction, y, parameters[0], end, back)
        imk.first_yield(parameters, memory)
        memory[_SIGN] = direction
        for each in range(2):
            memory[_LX + each] = memory[_GX + each] = imk.yield_deformation(parameters, each)
            memory[_LY + each] = memory[_GY + each] = parameters[imk.YIELD + each]
    imk.arrive(memory, deformation, force)

    if direction != memory[_SIGN]:
        if not memory[_UNLOADS]:
            _leave(parameters, memory, 1 - side, -x, -y)
            memory[_UNLOADS], memory[_ZERO] = 1.0, deformation - force / memory[imk.SLOPE]
        if x < direction * memory[_ZERO] and not memory[FAILED]:
            end, back = direction * memory[_ZERO], -memory[_LX + 1 - side]
            return intact(parameters, direction, y, memory[imk.SLOPE], end, back)
        memory[_SIGN], memory[_UNLOADS], y = direction, 0.0, 0.0
        _cross(parameters, memory, side, x)
    elif memory[_UNLOADS]:
        if x < memory[_LX + side]:
            end, back = memory[_LX + side], direction * memory[_ZERO]
            return intact(parameters, direction, y, memory[imk.SLOPE], end, back)
        memory[_UNLOADS] = 0.0
        _resume(parameters, memory, side, x, y)
    elif memory[_END] <= x < memory[_GX + side]:
        _aim(memory, side, x, y)

    if memory[FAILED]:
        return fail(memory, direction)
    if x < memory[_END]:
        return intact(parameters, direction, y, memory[_RISE], memory[_END], ONE_WAY)
    ahead, rounding = imk.envelope(parameters, memory, side, x), ROUNDING * parameters[imk.YIELD]
    if ahead[0] <= rounding and ahead[1] <= 0:
        return fail(memory, direction)
    if y < ahead[0] - 1e3 * rounding:  # a very soft unloading has crossed zero beyond G
        end = meeting(x, y, memory[imk.SLOPE], ahead)
        return intact(parameters, direction, y, memory[imk.SLOPE], end, ONE_WAY)
    return intact(parameters, direction, ahead[0], ahead[1], ahead[2], ONE_WAY)


@routine
def _leave(parameters: Floats, memory: Floats, side: int, x: float, y: float) -> None:
    """Turn back from a loading branch."""
    memory[_LX + side], memory[_LY + side] = x, y
    if x > memory[_GX + side]:
        memory[_GX + side], memory[_GY + side] = x, y
    memory[imk.SLOPE] *= 1.0 - imk.share_lost(parameters, memory, imk.UNLOADING)


@routine
def _cross(parameters: Floats, memory: Floats, side: int, x: float) -> None:
    """Deteriorate the side ahead, and set out for it from zero force."""
    reach = memory[_GX + side] * (1.0 + imk.share_lost(parameters, memory, imk.RELOADING))
    imk.place_cap(parameters, memory, side, imk.weaken(parameters, memory, side))
    target = imk.envelope(parameters, memory, side, reach)[0]
    memory[_GX + side], memory[_GY + side], memory[_END] = reach, target, -math.inf
    if target <= 0:
        memory[FAILED] = 1.0
    if x >= reach:
        return
    _aim(memory, side, x, 0.0)
    if parameters[_PINCHES]:
        pinch = (1.0 - parameters[_PINCH_DEFORMATION]) * (reach - target / memory[imk.SLOPE])
        slope = parameters[_PINCH_FORCE] * target / (reach - x)
        memory[_QX + side], memory[_QY + side] = pinch, slope * (pinch - x)
        if x < pinch:
            memory[_RISE], memory[_END] = slope, pinch


@routine
def _aim(memory: Floats, side: int, x: float, y: float) -> None:
    """Head for G, or for L if that lies above the way there."""
    slope, end = (memory[_GY + side] - y) / (memory[_GX + side] - x), memory[_GX + side]
    run, rise = memory[_LX + side] - x, memory[_LY + side] - y
    if run > 0 and rise > 0 and memory[_LY + side] < memory[_GY + side] and rise > slope * run:
        slope, end = rise / run, memory[_LX + side]
    memory[_RISE], memory[_END] = slope, end


@routine
def _resume(parameters: Floats, memory: Floats, side: int, x: float, y: float) -> None:
    """Go on from L, having come back up the unloading line."""
    memory[_END] = -math.inf
    if x >= memory[_GX + side]:
        return
    _aim(memory, side, x, y)
    run, rise = memory[_QX + side] - x, memory[_QY + side] - y
    if parameters[_PINCHES] and run > 0 and 0 <= rise < memory[_RISE] * run:
        memory[_RISE], memory[_END] = rise / run, memory[_QX + side]
