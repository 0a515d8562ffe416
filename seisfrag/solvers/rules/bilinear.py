"""Bilinear hysteresis with kinematic hardening: elastic between two parallel lines."""

from dataclasses import replace

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.backbone import (
    HARDENING,
    OFFSET,
    ROUNDING,
    STIFFNESS,
    Backbone,
    envelope,
    meeting,
)
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, mirrored, side_of, straight


def spring(backbone: Backbone) -> Spring:
    """With this backbone."""
    made = backbone.spring(branch)
    if backbone.capping or len(backbone.strengths) > 1:
        return made
    return replace(made, plain_hardening=made.parameters[HARDENING])


@straight(memory=2)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Its memory is the furthest deformation on each side."""
    memory[0], memory[1] = max(memory[0], deformation), max(memory[1], -deformation)
    side, x, y = side_of(direction), direction * deformation, direction * force
    stiffness, ahead = parameters[STIFFNESS], envelope(parameters, side, memory[side], x)
    if y >= ahead[0] - ROUNDING * (parameters[OFFSET] + parameters[OFFSET + 1]):
        return mirrored(direction, ahead[0], ahead[1], ahead[2], ONE_WAY)
    behind = envelope(parameters, 1 - side, memory[1 - side], -x)
    end, back = meeting(x, y, stiffness, ahead), -meeting(-x, -y, stiffness, behind)
    return mirrored(direction, y, stiffness, end, back)
