"""Smooth hysteresis (Bouc, 1967; Wen, 1976).

The force is ``hardening·u + offset·z``, with ``dz = (1 - |z|^n (β sgn(z du) + 1 - β)) du/uy``.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import (
    CAP,
    HARDENING,
    OFFSET,
    OWN,
    RESIDUAL,
    SOFTENING,
    STIFFNESS,
    YIELD,
    Backbone,
)
from seisfrag.solvers.rules.contract import Spring, curved
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, first
from seisfrag.solvers.simd.packed import choose
from seisfrag.solvers.simd.powers import power

# Its own parameters. The pairs are one over the offsets and the yield deformations.
_EXPONENT, _BETA, _PER_FORCE, _PER_LENGTH = OWN, OWN + 1, OWN + 2, OWN + 4
_ANY_POWER, _ANY_CAP = OWN + 6, OWN + 7  # alike in all samples, so that one lane can answer
_DEFORMATION, _FORCE, _HIGHEST, _LOWEST = range(4)


def spring(backbone: Backbone, exponent: ArrayLike, beta: ArrayLike) -> Spring:
    """It tends to ``backbone``."""
    far = bilinear.spring(backbone)
    inverses = (1 / np.asarray(far.parameters[at]) for at in (OFFSET, OFFSET + 1, YIELD, YIELD + 1))
    needs = np.any(np.asarray(exponent) > 1), np.isfinite(far.parameters[CAP]).any()
    return replace(backbone.spring(trial, exponent, beta, *inverses, *needs), asymptote=far)


@curved(memory=4)
def trial(
    parameters: LaneArray, memory: LaneArray, updated: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """A step by a second-order rule that is stable at any length."""
    move, hardening = deformation - memory[_DEFORMATION], parameters[HARDENING]
    forward, exponent = move >= 0, parameters[_EXPONENT]
    sign, offset = (
        choose(forward, 1.0, -1.0),
        choose(forward, parameters[OFFSET], parameters[OFFSET + 1]),
    )
    z = (
        sign
        * (memory[_FORCE] - hardening * memory[_DEFORMATION])
        * choose(forward, parameters[_PER_FORCE], parameters[_PER_FORCE + 1])
    )
    size = raised = max(min(abs(z), 1.0), 1e-30)
    weight = bend = choose(z >= 0, -1.0, 1.0 - 2.0 * parameters[_BETA])
    if first(parameters[_ANY_POWER]):
        steepness = choose(exponent > 1, power(size, exponent - 1.0), 1.0)
        raised, bend = size * steepness, exponent * steepness * weight  # bend is d(rate)/dz
    rate = 1.0 + choose(z >= 0, weight, -weight) * raised  # dz/du, in yield deformations

    step = abs(move) * choose(forward, parameters[_PER_LENGTH], parameters[_PER_LENGTH + 1])
    half = 0.5 * bend * step
    rise = step * rate * (1.0 + max(half, 0.0)) / (1.0 - min(half, 0.0))
    rise = min(rise, max(1.0 - z, 0.0))  # however long the step, z does not pass 1
    force = memory[_FORCE] + hardening * move + sign * offset * rise
    tangent = hardening + (parameters[STIFFNESS] - hardening) * max(rate + bend * rise, 0.0)

    if first(parameters[_ANY_CAP]):  # strength lost on a falling branch is never regained
        updated[_HIGHEST] = highest = max(memory[_HIGHEST], deformation)
        updated[_LOWEST] = lowest = min(memory[_LOWEST], deformation)
        softening = parameters[SOFTENING]
        most, least = (
            parameters[CAP] - softening * highest,
            -softening * lowest - parameters[CAP + 1],
        )
        falling = ((deformation >= highest) & (most > parameters[RESIDUAL])) | (
            (deformation <= lowest) & (-least > parameters[RESIDUAL + 1])
        )
        most, least = max(most, parameters[RESIDUAL]), min(least, -parameters[RESIDUAL + 1])
        tangent = choose(
            (force > most) | (force < least), choose(falling, -softening, 0.0), tangent
        )
        force = max(min(force, most), least)
    updated[_DEFORMATION], updated[_FORCE] = deformation, force
    return force, tangent
