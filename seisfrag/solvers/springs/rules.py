"""A spring of any rule. ``rule`` is one of the codes in `spring`."""

import math

from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lanes import Lanes, some
from seisfrag.solvers.springs.bilinear import bilinear_force
from seisfrag.solvers.springs.bouc_wen import bouc_wen_force
from seisfrag.solvers.springs.peak_oriented import (
    crossed,
    further,
    peak_oriented_force,
    remember_peaks,
)
from seisfrag.solvers.springs.spring import BOUC_WEN, PEAK_ORIENTED, Spring, State, capped, moved


@inlined
def force_of(rule: int, spring: Spring, state: State, free: Lanes, give: Lanes) -> Lanes:
    """The force with which a step ends, when the deformation grows by ``free - give * force``."""
    force = force_before_capping(rule, spring, state, free, give)
    if some(spring.cap < math.inf):
        force = capped(spring, state, force, free, give)
    return force


@inlined
def force_before_capping(
    rule: int, spring: Spring, state: State, free: Lanes, give: Lanes
) -> Lanes:
    """As `force_of`, but not yet held within the descending branches."""
    if rule == PEAK_ORIENTED:
        return peak_oriented_force(spring, state, free, give)
    if rule == BOUC_WEN:
        return bouc_wen_force(spring, state, free, give)
    return bilinear_force(spring, state, free, give)


@inlined
def advance(rule: int, spring: Spring, state: State, step: Lanes, force: Lanes) -> State:
    """The state after deforming by ``step`` to ``force``."""
    after = moved(state, step, force)
    if rule == PEAK_ORIENTED:
        return remember_peaks(spring, state, after)
    return after


@inlined
def memorable(rule: int, before: State, after: State) -> bool:
    """Whether `advance` could give anything but ``after``, the state that `moved` gives."""
    return rule == PEAK_ORIENTED and some(crossed(before, after) | further(before, after))
