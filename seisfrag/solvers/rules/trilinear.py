"""Three straight lines, cycled by Masing's rule: two parts that yield, and an elastic one."""

import math

from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, mirrored, straight

_SLOPES, _CORNERS = 0, 3  # where they start among the parameters
_ROUNDING = 1e-12


def spring(slopes: tuple[ArrayLike, ...], corners: tuple[ArrayLike, ArrayLike]) -> Spring:
    """With three slopes, and the two deformations at which they change."""
    return Spring(branch, (*slopes, *corners), (corners[0], corners[0]))


@straight(memory=3)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Its memory is the elastic deformation of each part, and where the spring last was."""
    for part in range(2):
        reach = parameters[_CORNERS + part]
        memory[part] = min(max(memory[part] + deformation - memory[2], -reach), reach)
    memory[2], x, y = deformation, direction * deformation, direction * force
    for part in range(2):
        reach, held = parameters[_CORNERS + part], direction * memory[part]
        if reach - held > _ROUNDING * (reach + abs(x)):
            back = x - reach - held if part == 0 else ONE_WAY
            return mirrored(direction, y, parameters[_SLOPES + part], x + reach - held, back)
    return mirrored(direction, y, parameters[_SLOPES + 2], math.inf, ONE_WAY)
