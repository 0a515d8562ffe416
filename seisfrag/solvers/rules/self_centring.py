"""Flag-shaped loops, which come back to the origin (Christopoulos, Filiatrault and Folz, 2002)."""

import math

from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.backbone import (
    HARDENING,
    OFFSET,
    OWN,
    ROUNDING,
    STIFFNESS,
    YIELD,
    Backbone,
)
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, mirrored, side_of, straight


def spring(backbone: Backbone, dissipation: ArrayLike) -> Spring:
    """``dissipation`` is the height of the flag, over the yield force."""
    return backbone.spring(branch, dissipation)


@straight(memory=0)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """It needs no memory: a flag's edges are fixed, and between them the spring is elastic."""
    stiffness, hardening = parameters[STIFFNESS], parameters[HARDENING]
    side, x, y = side_of(direction), direction * deformation, direction * force
    flag = side_of(deformation)
    rounding = ROUNDING * parameters[OFFSET + flag]
    behind, ahead = -parameters[YIELD + 1 - side], parameters[YIELD + side]
    if abs(y - stiffness * x) <= rounding and behind < x < ahead:
        return mirrored(direction, stiffness * x, stiffness, ahead, behind)

    # The forces at no deformation of the flag's edges: the one ahead, and the one behind.
    outer = parameters[OFFSET + flag]
    inner = (1.0 - parameters[OWN]) * outer
    above, below = (outer, inner) if flag == side else (-inner, -outer)
    offset, gap = y - hardening * x, stiffness - hardening
    if offset < above - rounding:
        end, back = x + (above - offset) / gap, x + (below - offset) / gap
        return mirrored(direction, y, stiffness, end, back)
    end = math.inf if flag == side else above / gap
    if x >= end:  # a flag of no height has closed
        return mirrored(direction, stiffness * x, stiffness, ahead, behind)
    return mirrored(direction, above + hardening * x, hardening, end, ONE_WAY)
