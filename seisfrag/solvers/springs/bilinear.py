"""Bilinear hysteresis with kinematic hardening: elastic between two parallel lines."""

import math

from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import Lanes, choose
from seisfrag.solvers.springs.spring import Spring, State, lost, meet


@routine
def bilinear_force(spring: Spring, state: State, free: Lanes, give: Lanes) -> Lanes:
    """The force at the end of a step.

    With capping the two lines stop at zero force, or they would cross the descending ones.
    """
    share = 1.0 / (1.0 + lost(give, spring.hardening))
    centre = (share * spring.hardening) * (state.deformation + free)
    least, most = centre - share * spring.offset, centre + share * spring.offset
    floor = choose(spring.cap < math.inf, 0.0, -math.inf)
    elastic = meet(state.force, spring.stiffness, free, give)
    return max(min(elastic, max(most, floor)), min(least, -floor))
