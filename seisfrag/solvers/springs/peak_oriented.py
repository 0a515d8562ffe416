"""Peak-oriented hysteresis: Clough and Johnston (1966), with the unloading of Takeda et al. (1970).

From zero force the spring reloads straight to the backbone at its furthest earlier excursion that
way. After partial unloading it climbs the unloading slope until it meets that line again. A force
unloads with the slope k·μ^-exponent, where μ is the ductility reached on its own side.
"""

from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import Lanes, Mask, choose, some
from seisfrag.solvers.simd.powers import power
from seisfrag.solvers.springs.spring import Spring, State, lost, meet, strength, unloading_slope


@routine
def peak_oriented_force(spring: Spring, state: State, free: Lanes, give: Lanes) -> Lanes:
    """The force at the end of a step."""
    # Mirror the spring so that it moves in the positive direction.
    forward = free >= lost(give, state.force)
    sign = choose(forward, 1.0, -1.0)
    deformation, force, ahead = sign * state.deformation, sign * state.force, sign * free
    reach = max(choose(forward, state.highest, -state.lowest), spring.yield_deformation)
    slope = unloading_slope(state)
    elastic = (force + slope * ahead) / (1.0 + lost(give, slope))

    origin, pulled = sign * state.origin, force > 0
    if some(~pulled & (elastic > 0)):
        origin = choose(pulled, origin, deformation - force / slope)
    target, end = strength(spring, reach), deformation + ahead
    # Reloading is never steeper than the initial stiffness. Scaling by that spares a division.
    rise, span = spring.stiffness * target, max(spring.stiffness * (reach - origin), target)
    reloading = rise * (end - origin) / (span + lost(give, rise) + 1e-300)
    hardening = meet(spring.offset + spring.hardening * deformation, spring.hardening, ahead, give)
    loading = choose(end - lost(give, target) > reach, max(hardening, 0.0), reloading)
    crossing = choose(elastic > 0, loading, elastic)
    return sign * choose(pulled, min(elastic, loading), crossing)


@routine
def crossed(before: State, after: State) -> Mask:
    """Whether the force passed through zero."""
    return before.force * after.force <= 0


@routine
def further(before: State, after: State) -> Mask:
    """Whether the spring went further than ever."""
    return (after.highest > before.highest) | (after.lowest < before.lowest)


@routine
def remember_peaks(spring: Spring, before: State, after: State) -> State:
    """``after``, with its origin and its unloading slopes brought up to date."""
    origin, turned = before.origin, crossed(before, after)
    if some(turned):
        unloaded = before.deformation - before.force / unloading_slope(before)
        origin = choose(turned, unloaded, origin)
    positive, negative = before.unloading_positive, before.unloading_negative
    reach = abs(after.deformation)
    softer = further(before, after) & (reach > spring.yield_deformation) & (spring.exponent > 0)
    if some(softer):
        slope = spring.stiffness * power(spring.yield_deformation / reach, spring.exponent)
        # Below the secant, a cycle would give out more energy than it took in.
        slope = max(slope, strength(spring, reach) / reach)
        positive = choose(softer & (after.deformation > 0), slope, positive)
        negative = choose(softer & (after.deformation < 0), slope, negative)
    return State(
        after.deformation, after.force, after.highest, after.lowest, origin, positive, negative
    )
