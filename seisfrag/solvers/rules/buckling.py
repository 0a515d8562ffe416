"""A bar that yields in tension, and buckles elastically in compression."""

import math

from seisfrag.base.arrays import Floats
from seisfrag.solvers.rules.backbone import HARDENING, STIFFNESS, YIELD, Backbone
from seisfrag.solvers.rules.contract import ONE_WAY, Branch, Spring, straight


def spring(backbone: Backbone) -> Spring:
    """Its negative strength is the buckling load."""
    return backbone.spring(branch)


@straight(memory=1)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """Its memory is the stretch at which it will next yield."""
    memory[0] = taut = max(memory[0], max(deformation, parameters[YIELD]))
    slack = taut - parameters[YIELD] - parameters[YIELD + 1]
    stiffness, hardening = parameters[STIFFNESS], parameters[HARDENING]
    if direction < 0:
        if deformation > slack:
            return Branch(force, stiffness, slack, taut)
        return Branch(force, hardening, -math.inf, slack)
    if deformation < slack:
        return Branch(force, hardening, slack, -math.inf)
    if deformation < taut:
        return Branch(force, stiffness, taut, slack)
    return Branch(force, hardening, math.inf, ONE_WAY)
