"""Masing's rule on a backbone of straight segments, as sliders in parallel (Iwan, 1966)."""

import math

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.backbone import ROUNDING
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Pair, Spring, straight
from seisfrag.solvers.rules.failure import fail, has_failed, intact
from seisfrag.solvers.rules.polyline import Polyline

MOST_POINTS = 6
_SLIDERS = 3  # where its parameters have each slider's yield deformation, and the slope beyond


def spring(backbone: Polyline, ultimate: Pair) -> Spring:
    """With this backbone on both sides."""
    slopes, reach = backbone.slopes, backbone.deformations[0]
    sliders = zip(backbone.deformations[:-1], slopes[1:], strict=True)
    parameters = slopes[0], *ultimate, *(number for slider in sliders for number in slider)
    return Spring(branch, parameters, (reach, reach))


@straight(memory=MOST_POINTS)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Its memory is the centre of each slider's elastic range. The ranges nest."""
    if has_failed(parameters, memory, deformation, direction):
        return fail(memory, direction)
    x, slope, end, back = direction * deformation, parameters[0], math.inf, -math.inf
    for slider in range((len(parameters) - _SLIDERS) // 2):
        reach = parameters[_SLIDERS + 2 * slider]
        centre = min(max(direction * memory[1 + slider], x - reach), x + reach)
        memory[1 + slider] = direction * centre
        if x - centre >= (1.0 - ROUNDING) * reach:
            slope, back = parameters[_SLIDERS + 2 * slider + 1], ONE_WAY
        else:
            end, back = min(end, centre + reach), back if slider else centre - reach
    return intact(parameters, direction, direction * force, slope, end, back)
