"""The part of a step that dampers and tangent damping have, one run to a lane.

Dampers near rest lock their storeys together, so that solving each in turn would hardly converge.
They are corrected all at once instead, by Newton's method against the floors' masses. That matrix
is tridiagonal, and it leaves out only stiffness, so it never overshoots.
"""

from typing import Any, NamedTuple

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers import dampers as law
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.jit import inlined, routine
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, as_lanes, gather, spread, zeros
from seisfrag.solvers.simd.packed import choose
from seisfrag.solvers.storeys import newmark as step

_TOLERANCE = 2e-3  # of the last correction, over the largest force so far
_LOCKED = 1e-6  # the least give of a damper, over that of the floors beside it


@bundle
class Dashpots(NamedTuple):
    """What damps single storeys, in some samples."""

    firsts: Ints  # (storeys + 1,) where each storey's dampers start, and where the last's end
    laws: Floats  # (samples, dampers, 3): C, α, and one over the brace's stiffness
    lags: Floats  # (samples, storeys): the a1 (s) of a dashpot on the tangent stiffness


class Moving(NamedTuple):
    """Working arrays."""

    firsts: Ints
    dampers: LaneArray  # (dampers, columns)
    storeys: LaneArray  # (storeys + 1, columns), with the ground in row 0


# Of a damper: its law; and a force, the storey's velocity at which it has it, and dF/dv there.
_COEFFICIENT, _EXPONENT, _GIVE, _CARRY, _FORCE, _VELOCITY, _SLOPE = range(7)
# Of a storey: a1, and its dashpot; the velocity that a force gives its floor in a step; the force
# that the floors feel; the peak of its dampers' force; and two columns for elimination.
_LAG, _DASHPOT, _LIGHTNESS, _APPLIED, PEAK, _CORRECTION, _COUPLING = range(7)


@inlined
def start(dashpots: Dashpots, work: LaneArray, sample: Ints, dt: float) -> Moving:
    """A group's dampers, at rest."""
    dampers, storeys = zeros((dashpots.laws.shape[1], 7)), zeros((len(work) + 1, 7))
    for j in range(len(dampers)):
        dampers[j, _COEFFICIENT] = gather(dashpots.laws, (sample, j, 0))
        dampers[j, _EXPONENT] = gather(dashpots.laws, (sample, j, 1))
        dampers[j, _GIVE] = 2.0 / dt * gather(dashpots.laws, (sample, j, 2))
    for s in range(len(work)):
        storeys[s + 1, _LAG] = gather(dashpots.lags, (sample, s))
        storeys[s + 1, _LIGHTNESS] = 0.5 * dt / work[s, step.MASS]
    return Moving(dashpots.firsts, dampers, storeys)


@routine
def correct(
    moving: Moving, ahead: LaneArray, influence: LaneArray, active: Mask, dt: float, anew: bool
) -> Mask:
    """One step of Newton's method, and the lanes that need another.

    Unless ``anew``, it takes the dampers' lines as they last were, which costs no powers.
    """
    firsts, dampers, storeys = moving
    count = len(storeys) - 1
    for s in range(count):
        own, below = storeys[s + 1], storeys[s]
        velocity, beside = ahead[s + 1] - ahead[s], own[_LIGHTNESS] + below[_LIGHTNESS]
        slope = own[_DASHPOT]
        excess = slope * velocity - own[_APPLIED]
        for j in range(firsts[s], firsts[s + 1]):
            damper = dampers[j]
            if anew:
                _follow(damper, velocity, beside, active)
            excess += damper[_FORCE] + damper[_SLOPE] * (velocity - damper[_VELOCITY])
            slope += damper[_SLOPE]
        pull = slope * below[_LIGHTNESS]
        pivot = 1.0 / (1.0 + slope * beside - pull * below[_COUPLING])
        own[_CORRECTION] = (excess + pull * below[_CORRECTION]) * pivot
        own[_COUPLING] = slope * own[_LIGHTNESS] * pivot

    above = largest = scale = spread(0.0)
    for s in range(count - 1, -1, -1):
        own = storeys[s + 1]
        own[_CORRECTION] = above = choose(active, own[_CORRECTION] + own[_COUPLING] * above, 0.0)
        own[_APPLIED] += above
        largest, scale = max(largest, abs(above)), max(scale, max(own[PEAK], abs(own[_APPLIED])))
    gain_below = spread(0.0)
    for s in range(count):
        own = storeys[s + 1]
        above = storeys[s + 2, _CORRECTION] if s + 1 < count else spread(0.0)
        gain = own[_LIGHTNESS] * (above - own[_CORRECTION])
        velocity, gain_below = ahead[s + 1] - ahead[s] + gain - gain_below, gain
        for j in range(firsts[s], firsts[s + 1]):
            damper = dampers[j]
            move = choose(active, velocity - damper[_VELOCITY], 0.0)
            damper[_FORCE] += damper[_SLOPE] * move
            damper[_VELOCITY] += move
    for s in range(count):
        step.relieve(ahead, influence, s, -0.5 * dt * storeys[s + 1, _CORRECTION])
    return active & (largest > _TOLERANCE * scale)


@routine
def _follow(damper: LaneArray, velocity: Lanes, beside: Lanes, active: Mask) -> None:
    """Put a damper on its law, where that meets the floors ``beside`` it."""
    last, give = damper[_FORCE], damper[_GIVE]
    free = velocity + damper[_CARRY] + beside * last
    force, slope = law.resist(
        damper[_COEFFICIENT], damper[_EXPONENT], give + beside, free, last, active
    )
    damper[_FORCE] = choose(active, force, last)
    damper[_VELOCITY] = choose(active, velocity + beside * (last - force), damper[_VELOCITY])
    slope = slope / (1.0 + slope * (give + _LOCKED * beside))
    damper[_SLOPE] = choose(active, slope, damper[_SLOPE])


@routine
def commit(moving: Moving, springs: Any, work: LaneArray, dt: float) -> None:
    """End a step, and load the next with the forces as they are."""
    firsts, dampers, storeys = moving
    for s in range(len(work)):
        own, total = storeys[s + 1], spread(0.0)
        for j in range(firsts[s], firsts[s + 1]):
            damper = dampers[j]
            carry = law.carried(damper[_GIVE], damper[_FORCE], damper[_CARRY])
            damper[_VELOCITY] += damper[_CARRY] - carry
            damper[_CARRY], total = carry, total + damper[_FORCE]
        own[PEAK] = max(own[PEAK], abs(total))
        tangent = as_lanes(springs.cells)[s, rules.SLOPE] - work[s, step.GEOMETRIC]
        own[_DASHPOT] = own[_LAG] * max(tangent, 0.0)
        work[s, step.LOAD] -= 0.5 * dt * own[_APPLIED]
        if s:
            work[s - 1, step.LOAD] += 0.5 * dt * own[_APPLIED]
