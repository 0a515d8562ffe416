"""Peak-oriented hysteresis: Clough and Johnston (1966), with the unloading of Takeda et al. (1970).

From zero force the spring reloads straight to the backbone at its furthest earlier excursion that
way. After partial unloading it climbs the unloading slope until it meets that line again. A force
unloads with the slope k·μ^-exponent, where μ is the ductility reached on its own side.
"""

import math
from dataclasses import replace

from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import (
    OFFSET,
    OWN,
    ROUNDING,
    STIFFNESS,
    YIELD,
    Backbone,
    envelope,
    meeting,
)
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, mirrored, side_of, straight

# Its memory. Pairs: the furthest deformation, the strength there, and the slope of unloading. Then
# the deformation at which the force last changed sign, and whether the spring has yielded.
_REACH, _TARGET, _UNLOADING, _ORIGIN = range(0, 8, 2)
_YIELDED = _ORIGIN + 1


def spring(backbone: Backbone, exponent: ArrayLike = 0.0) -> Spring:
    """With an ``exponent`` of zero, it is Clough's."""
    made = backbone.spring(branch, exponent)
    return replace(made, unloads_softly=True, asymptote=bilinear.spring(backbone))


@straight(memory=8)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Unloading can be retraced, and reloading cannot."""
    side, x, y = side_of(direction), direction * deformation, direction * force
    stiffness = parameters[STIFFNESS]
    if not memory[_YIELDED]:
        if x < parameters[YIELD + side]:
            back = -parameters[YIELD + 1 - side]
            return mirrored(direction, y, stiffness, parameters[YIELD + side], back)
        memory[_YIELDED] = 1.0
        for each in range(2):
            memory[_REACH + each], memory[_UNLOADING + each] = parameters[YIELD + each], stiffness
            memory[_TARGET + each] = stiffness * parameters[YIELD + each]
    if abs(deformation) > memory[_REACH + side_of(deformation)]:
        _extend(parameters, memory, side_of(deformation), abs(deformation))

    rounding = ROUNDING * parameters[OFFSET + side]
    if y < -rounding:
        slope = memory[_UNLOADING + 1 - side]
        back = -meeting(-x, -y, slope, _loading(parameters, memory, -direction, -x))
        return mirrored(direction, y, slope, x - y / slope, back)
    if y <= rounding:
        memory[_ORIGIN], y = deformation, 0.0
    slope, ahead = memory[_UNLOADING + side], _loading(parameters, memory, direction, x)
    if y >= ahead[0] - rounding and ahead[1] <= slope:
        return mirrored(direction, ahead[0], ahead[1], ahead[2], ONE_WAY)
    return mirrored(direction, y, slope, meeting(x, y, slope, ahead), x - y / slope)


@routine
def _extend(parameters: Floats, memory: Floats, side: int, reach: float) -> None:
    memory[_REACH + side] = reach
    memory[_TARGET + side] = target = max(envelope(parameters, side, reach, reach)[0], 0.0)
    if parameters[OWN] > 0:
        slope = parameters[STIFFNESS] * (parameters[YIELD + side] / reach) ** parameters[OWN]
        # Below the secant, a cycle would give out more energy than it took in.
        memory[_UNLOADING + side] = max(slope, target / reach)


@routine
def _loading(
    parameters: Floats, memory: Floats, direction: float, x: float
) -> tuple[float, float, float]:
    """The reloading line and then the backbone, as `envelope` gives them."""
    side = side_of(direction)
    reach, origin = memory[_REACH + side], direction * memory[_ORIGIN]
    if x < reach:
        target = memory[_TARGET + side]
        slope = target / max(reach - origin, target / parameters[STIFFNESS] + 1e-300)
        return slope * (x - origin), slope, reach
    force, slope, end = envelope(parameters, side, reach, x)
    if slope < 0:  # to no less than zero
        if force <= ROUNDING * parameters[OFFSET + side]:
            return 0.0, 0.0, math.inf
        end = min(end, x - force / slope)
    return force, slope, end
