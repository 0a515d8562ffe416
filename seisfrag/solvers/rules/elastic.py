"""A spring that never yields."""

import math

from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.contract import Branch, Spring, mirrored, straight


def spring(stiffness: ArrayLike) -> Spring:
    """Of this stiffness."""
    return Spring(branch, (stiffness,), (math.inf, math.inf), plain_hardening=0.0)


@straight(memory=0)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Its only one."""
    return mirrored(direction, direction * force, parameters[0], math.inf, -math.inf)
