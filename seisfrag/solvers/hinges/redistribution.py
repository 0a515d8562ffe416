"""Hinges that yield under gravity alone, and pass their excess moment on."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.hinges.complementarity import Hinges, new_hinges, reset, settle, take_stock
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.small_code import small_kernel


def redistribute(
    laws: Laws, sample: int, per_rotation: Floats, elastic: Floats
) -> tuple[Floats, Floats]:
    """The moments and rotations (hinges,) of one sample, as gravity grows to its full value.

    A mechanism shows as rotations that only the hinges' residual stiffness holds back.

    Args:
        per_rotation: (hinges, hinges) moments per unit rotation, with the floors free to sway.
        elastic: (hinges,) the moments, were no hinge to yield.
    """
    count = len(elastic)
    hinges = new_hinges(laws, 0)
    hinges.per_rotation[:, :count], hinges.demand[:count] = per_rotation, elastic
    _apply(hinges, laws, sample, np.zeros(count))
    return hinges.effects[:count], hinges.each["rotation"]


@small_kernel
def _apply(hinges: Hinges, laws: Laws, sample: int, unloaded: Floats) -> None:
    reset(hinges, laws, sample, unloaded)
    settle(hinges)
    take_stock(hinges)
