"""Force against deformation for steel and concrete, with tension positive.

Each law takes a trial deformation and the last accepted state, and returns the force, the tangent
and the new state. A state of zeros is the virgin one.
"""

from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lanes import Lanes, choose, some, spread
from seisfrag.solvers.simd.powers import exp2, log2

# Menegotto–Pinto: the exponent is R0 − a1 ξ / (a2 + ξ), with the values of Filippou et al. (1983).
_R0, _A1, _A2 = 20.0, 18.5, 0.15

RESIDUAL_STRENGTH = 0.2  # of concrete, over its peak
_CRUSHED_UNLOADING = 0.1  # the slope of unloading from the crushing point, over the initial one
_TENSION_SOFTENING = 0.1  # the slope after cracking, over the initial one


@inlined
def bilinear(
    deformation: Lanes,
    slip: Lanes,
    stiffness: Lanes,
    hardening: Lanes,
    upper: Lanes,
    lower: Lanes,
    buckles: Lanes,
) -> tuple[Lanes, Lanes, Lanes]:
    """An elastic spring beside an elastic–plastic one, which yield at ``upper`` and ``lower``.

    Its state ``slip`` is the stiffness times the plastic deformation. Where ``buckles`` is 1,
    shortening beyond ``lower`` is recovered on unloading.
    """
    trial = stiffness * deformation - slip
    held = min(max(trial, lower), upper)
    flows = (trial > upper) | ((trial < lower) & (buckles < 0.5))
    force = hardening * stiffness * deformation + (1.0 - hardening) * held
    tangent = choose((trial > upper) | (trial < lower), hardening * stiffness, stiffness)
    return force, tangent, choose(flows, slip + trial - held, slip)


@inlined
def menegotto_pinto(
    deformation: Lanes, state: tuple[Lanes, ...], stiffness: Lanes, hardening: Lanes, reach: Lanes
) -> tuple[Lanes, Lanes, tuple[Lanes, ...]]:
    """Menegotto and Pinto (1973): a curve from each reversal to the opposite hardening line.

    ``reach`` is the yield deformation. Forces in the state are divided by the stiffness.
    """
    last, last_force, way, origin, origin_force, least, most = state
    onward = choose(
        deformation < last, -1.0, choose((deformation > last) | (way > -0.5), 1.0, -1.0)
    )
    turned = onward * way < 0.5
    origin, origin_force = choose(turned, last, origin), choose(turned, last_force, origin_force)
    least, most = choose(turned, min(least, last), least), choose(turned, max(most, last), most)
    span = reach + onward * (hardening * origin - origin_force) / (1.0 - hardening)
    span = max(span, 1e-9 * reach)
    furthest = choose(onward > 0.0, max(most, reach), min(least, -reach))
    excursion = abs(furthest - origin - onward * span)
    exponent = _R0 - _A1 * excursion / (_A2 * reach + excursion)
    travel = deformation - origin
    bend = 1.0 + exp2(exponent * log2(min(max(abs(travel) / span, 1e-9), 1e9)))
    secant = (1.0 - hardening) * exp2(-log2(bend) / exponent)
    force = origin_force + travel * (hardening + secant)
    state = (deformation, force, onward, origin, origin_force, least, most)
    return stiffness * force, stiffness * (hardening + secant / bend), state


@inlined
def concrete(
    deformation: Lanes,
    state: tuple[Lanes, ...],
    stiffness: Lanes,
    peak: Lanes,
    crushing: Lanes,
    cracking: Lanes,
) -> tuple[Lanes, Lanes, tuple[Lanes, ...]]:
    """Kent and Park's (1971) envelope, with the cycles and the tension of Yassin (1994).

    ``peak``, ``crushing`` and ``cracking`` are the magnitudes of the deformations at the strength,
    at the residual strength and at the tensile strength. On a falling branch the tangent is given
    as zero. Forces are worked divided by the stiffness. The state is the last force less the last
    deformation, the least deformation, the widest opening, the share of stiffness lost on
    reloading, and the deformation at which cracks close.
    """
    offset, least, widest, softened, closed = state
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

    secant = spread(0.0)
    if some(cracking > 0.0):
        reach = max(max(widest, opening), 1e-9 * peak)
        secant = min(max((cracking - _TENSION_SOFTENING * (reach - cracking)) / reach, 0.0), 1.0)
    cracks = (opening > widest) & (opening > cracking)
    force = choose(opening > 0.0, secant * opening, force)
    tangent = choose(opening > 0.0, choose(cracks, 0.0, secant), tangent)

    force, tangent = choose(crushes, envelope, force), choose(crushes, slope, tangent)
    state = (force - deformation, min(least, deformation), max(widest, opening), softened, closed)
    return stiffness * force, stiffness * tangent, state
