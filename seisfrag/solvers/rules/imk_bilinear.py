"""The bilinear rule of Ibarra, Medina and Krawinkler (2005), as OpenSees' IMKBilin has it.

The spring is elastic, with its unloading slope, between the two sides' present backbones.
"""

import math

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules import imk
from seisfrag.solvers.rules.backbone import ROUNDING, meeting
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, side_of, straight
from seisfrag.solvers.rules.failure import FAILED, fail, has_failed, intact

# Further memory. The way in which it is loading along a backbone, or zero; the sign of the force;
# whether it has reached a floor; whether further crossings would change nothing; and whether
# each side's hardening line has been turned about its cap.
_LOADING, _SIGN, _FLOORED, _SETTLED, _TURNED = range(imk.MEMORY, imk.MEMORY + 5)


def spring(backbone: imk.Backbone, wear: imk.Deterioration) -> Spring:
    """It has no reloading mode."""
    return imk.spring_on(backbone, wear, branch)


@straight(memory=_TURNED + 2)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """An elastic line ends at zero force, unless crossing there would change nothing."""
    if has_failed(parameters, memory, deformation, direction):
        return fail(memory, direction)
    side, x, y = side_of(direction), direction * deformation, direction * force
    if not memory[imk.YIELDED]:
        end = imk.yield_deformation(parameters, side)
        if x < end:
            back = -imk.yield_deformation(parameters, 1 - side)
            return intact(parameters, direction, y, parameters[0], end, back)
        imk.first_yield(parameters, memory)
    imk.arrive(memory, deformation, force)
    if abs(deformation) > imk.foot(parameters, memory, side_of(deformation)):
        memory[_FLOORED] = 1.0

    rounding = ROUNDING * parameters[imk.YIELD]
    if memory[_LOADING] == -direction:
        memory[imk.SLOPE] *= 1.0 - imk.share_lost(parameters, memory, imk.UNLOADING)
        if memory[_FLOORED]:
            memory[imk.SLOPE] = 0.5 * parameters[0]
    if abs(y) > rounding:
        memory[_SIGN] = math.copysign(1.0, force)
    elif memory[_SIGN] != direction and not memory[_SETTLED]:
        memory[_SIGN] = direction
        _cross(parameters, memory, side, x)
    if memory[FAILED]:
        return fail(memory, direction)

    slope, ahead = memory[imk.SLOPE], imk.envelope(parameters, memory, side, x)
    if memory[_SIGN] == direction and y >= ahead[0] - rounding and ahead[1] <= slope:
        if ahead[0] <= rounding and ahead[1] <= 0 and ahead[2] == math.inf:
            return fail(memory, direction)
        if memory[imk.FALL + side] == 0 and ahead[0] <= parameters[imk.FLOOR + side]:
            memory[_FLOORED] = 1.0
        memory[_LOADING], memory[_SETTLED] = direction, 0.0
        return intact(parameters, direction, ahead[0], ahead[1], ahead[2], ONE_WAY)

    memory[_LOADING], end, back = 0.0, x - y / slope, x - y / slope
    if memory[_SETTLED] or memory[_SIGN] == direction:
        end = _meeting(parameters, memory, side, x, y)
    if memory[_SETTLED] or memory[_SIGN] != direction:
        back = -_meeting(parameters, memory, 1 - side, -x, -y)
    return intact(parameters, direction, y, slope, end, back)


@routine
def _meeting(parameters: Floats, memory: Floats, side: int, x: float, y: float) -> float:
    """Where the elastic line meets a backbone, past any corners of that which it runs beneath."""
    slope = memory[imk.SLOPE]
    for _ in range(4):
        line = imk.envelope(parameters, memory, side, x)
        end = meeting(x, y, slope, line)
        if end < line[2] or end == math.inf:
            break
        x, y = end, y + slope * (end - x)
    return end


@routine
def _cross(parameters: Floats, memory: Floats, side: int, x: float) -> None:
    """Deteriorate the side ahead."""
    intercept, floor = imk.weaken(parameters, memory, side), parameters[imk.FLOOR + side]
    above = max(memory[imk.YIELD + side] - floor, 0.0) / (parameters[imk.YIELD + side] - floor)
    memory[imk.FALL + side] = parameters[imk.FALL + side] * above
    imk.place_cap(parameters, memory, side, intercept)
    if memory[imk.CAP_Y + side] < floor:
        memory[imk.YIELD + side] = memory[imk.CAP_Y + side] = floor
        memory[imk.HARDENING + side] = memory[imk.FALL + side] = memory[imk.CAP_X + side] = 0.0
    steepest = _steepest(parameters, memory, side, x)
    memory[_TURNED + side] = steepest < memory[imk.HARDENING + side]
    memory[imk.HARDENING + side] = steepest
    holds = _steepest(parameters, memory, 1 - side, -x) == memory[imk.HARDENING + 1 - side]
    memory[_SETTLED] = holds and not (memory[_TURNED] or memory[_TURNED + 1])


@routine
def _steepest(parameters: Floats, memory: Floats, side: int, x: float) -> float:
    """The hardening slope, cut so that a reloading from zero at ``x`` meets it above the floor."""
    floor, slope = parameters[imk.FLOOR + side], memory[imk.HARDENING + side]
    rise, run = memory[imk.CAP_Y + side] - floor, memory[imk.CAP_X + side] - x
    run -= floor / memory[imk.SLOPE]
    return rise / run if 0 < rise < slope * run else slope
