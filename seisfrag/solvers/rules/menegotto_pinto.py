"""Menegotto and Pinto (1973), with the isotropic hardening of Filippou, Popov and Bertero (1983).

A curve runs from each reversal to the opposite hardening line.
"""

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring, curved
from seisfrag.solvers.simd.lanes import LaneArray, Lanes
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.simd.powers import power

_STIFFNESS, _HARDENING, _YIELD, _R0, _CR1, _CR2, _ISOTROPIC = 0, 1, 2, 4, 5, 6, 7

# Its memory: the last point and way; and the present curve's origin, the inverse of its distance to
# its corner, and its exponent; and the furthest reversals.
_LAST, _LAST_FORCE, _WAY, _ORIGIN, _ORIGIN_FORCE, _SCALE, _EXPONENT, _LEAST, _MOST = range(9)


def spring(
    backbone: Backbone,
    transition: Sequence[ArrayLike] = (20.0, 0.925, 0.15),
    isotropic: Sequence[ArrayLike] = (0.0, 1.0, 0.0, 1.0),
) -> Spring:
    """It tends to ``backbone``, which has no capping.

    Args:
        transition: R0, cR1 and cR2; by default those of Filippou et al. for reinforcing bars.
        isotropic: a1 and a2 for the negative way, and a3 and a4 for the positive.
    """
    far = bilinear.spring(backbone)
    own = backbone.stiffness, backbone.hardening, *far.yield_deformations, *transition, *isotropic
    return replace(far, rule=trial, parameters=own, plain_hardening=None, asymptote=far)


@curved(memory=9)
def trial(
    parameters: LaneArray, memory: LaneArray, updated: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """Forces in its memory are divided by the stiffness."""
    stiffness, hardening = parameters[_STIFFNESS], parameters[_HARDENING]
    last, way = memory[_LAST], memory[_WAY]
    onward = choose(
        deformation < last, -1.0, choose((deformation > last) | (way > -0.5), 1.0, -1.0)
    )
    turned, forward = onward * way < 0.5, onward > 0.0
    updated[_ORIGIN] = origin = choose(turned, last, memory[_ORIGIN])
    updated[_ORIGIN_FORCE] = start = choose(turned, memory[_LAST_FORCE], memory[_ORIGIN_FORCE])
    least, most = memory[_LEAST], memory[_MOST]
    scale, exponent = memory[_SCALE], memory[_EXPONENT]
    if some(turned):
        least = choose(turned, min(min(least, last), -parameters[_YIELD + 1]), least)
        most = choose(turned, max(max(most, last), parameters[_YIELD]), most)
        shifted = reach = choose(forward, parameters[_YIELD], parameters[_YIELD + 1])
        growth = choose(forward, parameters[_ISOTROPIC + 2], parameters[_ISOTROPIC])
        if some(growth > 0.0):
            unit = choose(forward, parameters[_ISOTROPIC + 3], parameters[_ISOTROPIC + 1])
            growth = choose(abs(last) + abs(start) > 0.0, growth, 0.0)  # none on the first curve
            shifted = reach * (1.0 + growth * power((most - least) / (2.0 * unit * reach), 0.8))
        span = max(
            shifted + onward * (hardening * origin - start) / (1.0 - hardening), 1e-9 * reach
        )
        excursion = abs(choose(forward, most, least) - origin - onward * span)
        softened = parameters[_CR1] * excursion / (parameters[_CR2] * reach + excursion)
        scale = choose(turned, 1.0 / span, scale)
        exponent = choose(turned, parameters[_R0] * (1.0 - softened), exponent)
    updated[_LEAST], updated[_MOST] = least, most
    updated[_SCALE], updated[_EXPONENT] = scale, exponent
    travel = deformation - origin
    # Past the corner the ratio is turned over, so that its power cannot overflow.
    ratio = max(abs(travel) * scale, 1e-9)
    inverse = 1.0 / max(ratio, 1.0)
    raised = power(min(ratio, inverse), exponent)
    secant = (1.0 - hardening) * inverse * power(1.0 + raised, -1.0 / exponent)
    bend = choose(ratio > 1.0, raised, 1.0) / (1.0 + raised)
    force = start + travel * (hardening + secant)
    updated[_LAST], updated[_LAST_FORCE], updated[_WAY] = deformation, force, onward
    return stiffness * force, stiffness * (hardening + secant * bend)
