"""Kent and Park's (1971) envelope, with the cycles and the tension of Yassin (1994)."""

from numpy.typing import ArrayLike

from seisfrag.solvers.rules.contract import Spring, curved
from seisfrag.solvers.simd.lanes import LaneArray, Lanes
from seisfrag.solvers.simd.packed import choose, some

RESIDUAL_STRENGTH = 0.2  # over the peak
_CRUSHED_UNLOADING = 0.1  # the slope of unloading from the crushing point, over the initial one
_TENSION_SOFTENING = 0.1  # the slope after cracking, over the initial one


def spring(
    stiffness: ArrayLike, peak: ArrayLike, crushing: ArrayLike, cracking: ArrayLike
) -> Spring:
    """A strut, with tension positive.

    The last three are the magnitudes of its deformations at the strength, at the residual strength
    and at the tensile strength.
    """
    return Spring(trial, (stiffness, peak, crushing, cracking), (cracking, peak))


@curved(memory=5)
def trial(
    parameters: LaneArray, memory: LaneArray, updated: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """Forces are worked divided by the stiffness. On a falling branch the tangent is given as zero.

    Its memory is the last force less the last deformation, the least deformation, the widest
    opening, the share of stiffness lost on reloading, and the deformation at which cracks close.
    """
    stiffness, peak, crushing, cracking = parameters[0], parameters[1], parameters[2], parameters[3]
    offset, least, widest, softened, closed = memory[0], memory[1], memory[2], memory[3], memory[4]
    crushes, envelope, slope = deformation < least, least, least
    if some(crushes):
        rising, strength = -deformation < peak, 0.5 * peak
        residual = RESIDUAL_STRENGTH * strength
        ratio = (-deformation - choose(rising, 0.0, peak)) / choose(rising, peak, crushing - peak)
        falling = max(strength - (strength - residual) * ratio, residual)
        envelope = choose(rising, deformation * (1.0 - 0.5 * ratio), -falling)
        slope = choose(rising, 1.0 - ratio, 0.0)
        # Every reloading line points at one focus on the initial slope, in tension.
        focus = (_CRUSHED_UNLOADING * crushing - residual) * (1.0 / (1.0 - _CRUSHED_UNLOADING))
        aimed = (focus - envelope) / (focus - deformation)
        softened = choose(crushes, 1.0 - aimed, softened)
        closed = choose(crushes, deformation - envelope / aimed, closed)
    reloading, opening = 1.0 - softened, deformation - closed
    force = offset + deformation
    tangent = choose(force < reloading * opening, reloading, 1.0)
    force = max(force, reloading * opening)
    tangent = choose(force > 0.5 * reloading * opening, 0.5 * reloading, tangent)
    force = min(force, 0.5 * reloading * opening)

    secant = 0.0 * stiffness
    if some(cracking > 0.0):
        reach = max(max(widest, opening), 1e-9 * peak)
        secant = min(max((cracking - _TENSION_SOFTENING * (reach - cracking)) / reach, 0.0), 1.0)
    cracks = (opening > widest) & (opening > cracking)
    force = choose(opening > 0.0, secant * opening, force)
    tangent = choose(opening > 0.0, choose(cracks, 0.0, secant), tangent)

    force, tangent = choose(crushes, envelope, force), choose(crushes, slope, tangent)
    updated[0], updated[1] = force - deformation, min(least, deformation)
    updated[2], updated[3], updated[4] = max(widest, opening), softened, closed
    return stiffness * force, stiffness * tangent
