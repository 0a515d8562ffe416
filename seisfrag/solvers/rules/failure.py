"""A spring that fails, and from then on carries nothing in either direction."""

import math

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import Branch, mirrored, side_of

ULTIMATE = 1  # after its stiffness, such a rule has the deformation at which each side fails
FAILED = 0  # and its memory starts with whether it has


@routine
def has_failed(parameters: Floats, memory: Floats, deformation: float, direction: float) -> bool:
    """Whether the spring failed earlier, or does now by going past its ultimate deformation."""
    ultimate = parameters[ULTIMATE + side_of(direction)]
    return memory[FAILED] != 0 or direction * deformation >= ultimate


@routine
def fail(memory: Floats, direction: float) -> Branch:
    """The last branch of all, by which solvers know a failure: no force, and no ends."""
    memory[FAILED] = 1.0
    return mirrored(direction, 0.0, 0.0, math.inf, -math.inf)


@routine
def intact(
    parameters: Floats, direction: float, force: float, slope: float, end: float, back: float
) -> Branch:
    """As `mirrored`, but cut short at the ultimate deformations."""
    side = side_of(direction)
    behind = -parameters[ULTIMATE + 1 - side]
    end, back = min(end, parameters[ULTIMATE + side]), behind if back < behind else back
    return mirrored(direction, force, slope, end, back)
