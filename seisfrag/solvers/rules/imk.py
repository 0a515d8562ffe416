"""What the rules of Ibarra, Medina and Krawinkler (2005) share: a backbone, and its deterioration.

Each side has a hardening line and a falling line, which meet at a cap, and a floor. Every excursion
takes a share β of what is left of the spring, by the energy that it has dissipated (Rahnama and
Krawinkler, 1993), with the reference energy of Lignos and Krawinkler (2011). Functions work on one
side at a time, with signs turned so that the deformation ``x`` grows.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import Pair, Rule, Spring
from seisfrag.solvers.rules.failure import FAILED

# Parameters. Pairs for the virgin backbone; the reference energy of each mode; and the exponent.
YIELD, HARDENING, FALL, CAP_X, CAP_Y, FLOOR = range(3, 15, 2)
STRENGTH, POSTCAPPING, RELOADING, UNLOADING, _EXPONENT, OWN = range(15, 21)

# Memory. Up to `CAP_Y` it has the present backbone, in the same places. Then the last point, the
# work up to it, the energy dissipated by the last crossing of zero force, and the unloading slope.
YIELDED = 1
_X, _Y, _WORK, _SPENT, SLOPE, MEMORY = range(CAP_Y + 2, CAP_Y + 8)


@dataclass(frozen=True, eq=False)
class Backbone:
    """A virgin spring. Numbers broadcast to (samples, springs), and deformations are lengths."""

    stiffness: ArrayLike
    strengths: Pair  # at yield
    capping_ratio: Pair  # the force at the cap, over that at yield
    precapping: Pair  # from yield to the cap
    postcapping: Pair  # from the cap to zero force
    residual: Pair = (0.0, 0.0)  # the floor, over the force at yield
    ultimate: Pair = (math.inf, math.inf)  # from the origin


@dataclass(frozen=True, eq=False)
class Deterioration:
    """Each mode's Λ, which times the positive yield force is its reference energy."""

    strength: ArrayLike = math.inf
    postcapping: ArrayLike = math.inf
    reloading: ArrayLike = math.inf
    unloading: ArrayLike = math.inf
    exponent: ArrayLike = 1.0


def spring_on(backbone: Backbone, wear: Deterioration, rule: Rule, *own: ArrayLike) -> Spring:
    """A spring of ``rule``, whose ``own`` parameters come last."""
    stiffness, sides = np.asarray(backbone.stiffness), []
    for side in range(2):
        strength, rise = np.asarray(backbone.strengths[side]), backbone.precapping[side]
        cap = strength * backbone.capping_ratio[side]
        slopes = (cap - strength) / rise, -cap / backbone.postcapping[side]
        floor = strength * backbone.residual[side]
        sides.append((strength, *slopes, strength / stiffness + rise, cap, floor))
    pairs = (number for pair in zip(*sides, strict=True) for number in pair)
    modes = wear.strength, wear.postcapping, wear.reloading, wear.unloading
    energies = (sides[0][0] * mode for mode in modes)
    parameters = stiffness, *backbone.ultimate, *pairs, *energies, wear.exponent, *own
    return Spring(rule, parameters, (sides[0][0] / stiffness, sides[1][0] / stiffness))


@routine
def yield_deformation(parameters: Floats, side: int) -> float:
    """Of the virgin spring."""
    return parameters[YIELD + side] / parameters[0]


@routine
def first_yield(parameters: Floats, memory: Floats) -> None:
    """Start the memory."""
    memory[YIELDED], memory[SLOPE] = 1.0, parameters[0]
    for at in range(YIELD, FLOOR):
        memory[at] = parameters[at]


@routine
def arrive(memory: Floats, deformation: float, force: float) -> None:
    """Add the work done since the rule was last asked, which was along one straight line."""
    memory[_WORK] += 0.5 * (force + memory[_Y]) * (deformation - memory[_X])
    memory[_X], memory[_Y] = deformation, force


@routine
def envelope(parameters: Floats, memory: Floats, side: int, x: float) -> tuple[float, float, float]:
    """The present backbone at ``x``: its force, its slope, and where that ends."""
    cap_x, cap_y, floor = memory[CAP_X + side], memory[CAP_Y + side], parameters[FLOOR + side]
    if cap_y <= floor:
        return floor, 0.0, math.inf
    if x < cap_x:
        slope = memory[HARDENING + side]
        start = cap_x - (cap_y - floor) / slope if slope > 0 else -math.inf
        if x < start:
            return floor, 0.0, start
        return cap_y + slope * (x - cap_x), slope, cap_x
    end = foot(parameters, memory, side)
    if x < end:
        return cap_y + memory[FALL + side] * (x - cap_x), memory[FALL + side], end
    return floor, 0.0, math.inf


@routine
def foot(parameters: Floats, memory: Floats, side: int) -> float:
    """Where the falling line meets the floor."""
    drop, slope = memory[CAP_Y + side] - parameters[FLOOR + side], memory[FALL + side]
    return memory[CAP_X + side] - drop / slope if slope < 0 else math.inf


@routine
def share_lost(parameters: Floats, memory: Floats, mode: int) -> float:
    """The β of a mode, for the energy since the last crossing. The spring fails if it has none."""
    if parameters[mode] == math.inf:
        return 0.0
    dissipated = _dissipated(memory)
    excursion, left = max(dissipated - memory[_SPENT], 0.0), parameters[mode] - dissipated
    if excursion >= left:
        memory[FAILED] = 1.0
        return 0.0
    exponent = parameters[_EXPONENT]
    return excursion / left if exponent == 1 else math.pow(excursion / left, exponent)


@routine
def _dissipated(memory: Floats) -> float:
    return memory[_WORK] - 0.5 * memory[_Y] * memory[_Y] / memory[SLOPE]


@routine
def weaken(parameters: Floats, memory: Floats, side: int) -> float:
    """At a crossing, lower the side ahead. Returns its falling line's force at no deformation."""
    kept = 1.0 - share_lost(parameters, memory, STRENGTH)
    intercept = memory[CAP_Y + side] - memory[FALL + side] * memory[CAP_X + side]
    intercept *= 1.0 - share_lost(parameters, memory, POSTCAPPING)
    memory[YIELD + side] *= kept
    memory[HARDENING + side] *= kept
    memory[_SPENT] = _dissipated(memory)
    return intercept


@routine
def place_cap(parameters: Floats, memory: Floats, side: int, intercept: float) -> None:
    """Where the hardening line, through the present yield point, meets the falling line."""
    rise, fall = memory[HARDENING + side], memory[FALL + side]
    offset = memory[YIELD + side] * (1.0 - rise / parameters[0])
    memory[CAP_X + side] = cap_x = (intercept - offset) / (rise - fall) if rise > fall else 0.0
    memory[CAP_Y + side] = offset + rise * cap_x
