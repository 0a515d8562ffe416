"""The backbone that several rules share: elastic, then hardening, then perhaps falling to a floor.

Its functions work on one side at a time, with signs turned so that the deformation ``x`` grows.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import Rule, Spring

# The first parameters of such a rule: three slopes, and then pairs for the two sides.
STIFFNESS, HARDENING, SOFTENING = range(3)
YIELD, OFFSET, CAP, RESIDUAL, OWN = range(3, 12, 2)
ROUNDING = 1e-9  # of the yield force: a force this near a line is on it


@dataclass(frozen=True, eq=False)
class Backbone:
    """Numbers broadcast to (samples, springs)."""

    stiffness: Floats
    strengths: tuple[Floats] | tuple[Floats, Floats]  # yield forces: of both sides, or of each
    hardening: ArrayLike = 0.0  # over the stiffness
    # Where the descent starts in yield deformations, its slope over the stiffness, and its floor
    # over the yield force.
    capping: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None

    def spring(self, rule: Rule, *own: ArrayLike) -> Spring:
        """A spring of ``rule``, whose ``own`` parameters follow the backbone's."""
        ductility, softening, floor = map(np.asarray, self.capping or (math.inf, 1.0, 0.0))
        ratio, sides = np.asarray(self.hardening), (self.strengths[0], self.strengths[-1])
        yields = sides[0] / self.stiffness, sides[1] / self.stiffness
        # The forces of the hardening and the falling line at zero, over the yield force.
        offset = 1 - ratio
        cap = offset + (ratio + softening) * ductility if self.capping else math.inf
        slopes = self.stiffness, ratio * self.stiffness, softening * self.stiffness
        forces = (share * side for share in (offset, cap, floor) for side in sides)
        return Spring(rule, (*slopes, *yields, *forces, *own), yields)


@routine
def envelope(parameters: Floats, side: int, reach: float, x: float) -> tuple[float, float, float]:
    """The most force that the spring can have at ``x``: its value, its slope, and where that ends.

    Strength lost on the way to ``reach``, the furthest deformation so far, is not regained. With
    capping the hardening line stops at zero force, or it would cross the other side's descent.
    """
    hardening, offset = parameters[HARDENING], parameters[OFFSET + side]
    cap, softening = parameters[CAP + side], parameters[SOFTENING]
    if cap == math.inf:
        return offset + hardening * x, hardening, math.inf
    floor, top = parameters[RESIDUAL + side], (cap - offset) / (hardening + softening)
    level = max(cap - softening * reach, floor)
    if hardening > 0 and x < -offset / hardening:
        return 0.0, 0.0, -offset / hardening
    if reach > top:
        top = (level - offset) / hardening if hardening > 0 else -math.inf
    if x < top:
        return offset + hardening * x, hardening, top
    if x < reach:
        return level, 0.0, reach
    if x < (cap - floor) / softening:
        return cap - softening * x, -softening, (cap - floor) / softening
    return floor, 0.0, math.inf


@routine
def meeting(x: float, y: float, slope: float, line: tuple[float, float, float]) -> float:
    """Where a path of ``slope`` from (x, y) meets a ``line`` above it, or else where that ends."""
    force, its_slope, end = line
    if slope <= its_slope:
        return end
    return min(x + max(force - y, 0.0) / (slope - its_slope), end)
