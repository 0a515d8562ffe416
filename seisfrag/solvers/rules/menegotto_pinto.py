"""Menegotto and Pinto (1973): a curve from each reversal to the opposite hardening line."""

from dataclasses import replace

from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring, curved
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, choose
from seisfrag.solvers.simd.powers import power

# The exponent is R0 − a1 ξ / (a2 + ξ), with the values of Filippou et al. (1983).
_R0, _A1, _A2 = 20.0, 18.5, 0.15
_LAST, _LAST_FORCE, _WAY, _ORIGIN, _ORIGIN_FORCE, _LEAST, _MOST = range(7)


def spring(backbone: Backbone) -> Spring:
    """It tends to ``backbone``, which has one strength and no capping."""
    far = bilinear.spring(backbone)
    own = backbone.stiffness, backbone.hardening, far.yield_deformations[0]
    return replace(far, rule=trial, parameters=own, plain_hardening=None, asymptote=far)


@curved(memory=7)
def trial(
    parameters: LaneArray, memory: LaneArray, updated: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """Forces in its memory are divided by the stiffness."""
    stiffness, hardening, reach = parameters[0], parameters[1], parameters[2]
    last, way = memory[_LAST], memory[_WAY]
    onward = choose(
        deformation < last, -1.0, choose((deformation > last) | (way > -0.5), 1.0, -1.0)
    )
    turned = onward * way < 0.5
    updated[_ORIGIN] = origin = choose(turned, last, memory[_ORIGIN])
    updated[_ORIGIN_FORCE] = start = choose(turned, memory[_LAST_FORCE], memory[_ORIGIN_FORCE])
    updated[_LEAST] = least = choose(turned, min(memory[_LEAST], last), memory[_LEAST])
    updated[_MOST] = most = choose(turned, max(memory[_MOST], last), memory[_MOST])
    span = max(reach + onward * (hardening * origin - start) / (1.0 - hardening), 1e-9 * reach)
    furthest = choose(onward > 0.0, max(most, reach), min(least, -reach))
    excursion = abs(furthest - origin - onward * span)
    exponent = _R0 - _A1 * excursion / (_A2 * reach + excursion)
    travel = deformation - origin
    bend = 1.0 + power(min(max(abs(travel) / span, 1e-9), 1e9), exponent)
    secant = (1.0 - hardening) * power(bend, -1.0 / exponent)
    force = start + travel * (hardening + secant)
    updated[_LAST], updated[_LAST_FORCE], updated[_WAY] = deformation, force, onward
    return stiffness * force, stiffness * (hardening + secant / bend)
