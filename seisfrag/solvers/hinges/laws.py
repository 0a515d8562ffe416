"""Moment against plastic rotation, as straight branches.

A hinge is on one branch at a time. The branch has a stiffness, which is infinite while the hinge
is rigid, and it ends at two moments. A branch with a `sense` holds only while the hinge turns that
way. The backbone is flat, since hardening comes from an elastic member in parallel.

Degrading hinges follow Clough and Johnston (1966), with the unloading stiffness of Takeda, Sozen
and Nielsen (1970). They are springs in series with a stiffened member. Counting the spring's
elastic rotation with the member leaves the frame's matrices as they are for rigid hinges.
"""

from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.solvers.hinges.inverse import RESIDUAL_STIFFNESS
from seisfrag.solvers.small_code import routine

RIGID = np.inf
_NEARLY_RIGID = 1e4  # times the member's stiffness; a stiffer branch would cost the inverse digits

HINGE = np.dtype(
    [
        ("rotation", float),  # this and the next two as of the last `take_stock`
        ("moment", float),
        ("furthest", float, 2),  # magnitudes; these pairs are positive, then negative
        ("strength", float, 2),
        ("capacity", float, 2),
        ("scale", float),  # the stiffness with which the frame resists the hinge's rotation
        ("spring", float),
        ("exponent", float),
        ("stiffness", float),
        ("sense", float),
        ("slot", np.int64),  # in the inverse, or -1 while rigid
        ("degrades", np.int64),
    ]
)


class Laws(NamedTuple):
    """The hinges of some samples."""

    strengths: Floats  # (samples, hinges, 2) magnitudes of the positive and negative yield moments
    capacities: Floats  # (samples, hinges, 2) rotations at which they fail
    scales: Floats  # (samples, hinges) the member's stiffness at the hinge
    springs: Floats  # (samples, hinges) initial stiffness of a degrading hinge
    exponents: Floats  # (samples,) of unloading; zero for Clough's rule
    degrades: Bools  # (hinges,)


@routine
def start(hinge: Any, laws: Laws, sample: int, index: int) -> None:
    """Make a hinge new and rigid."""
    for side in range(2):
        hinge["furthest"][side] = 0.0
        hinge["strength"][side] = laws.strengths[sample, index, side]
        hinge["capacity"][side] = laws.capacities[sample, index, side]
    hinge["scale"] = laws.scales[sample, index]
    hinge["spring"] = laws.springs[sample, index]
    hinge["exponent"] = laws.exponents[sample]
    hinge["degrades"] = laws.degrades[index]
    hinge["rotation"] = hinge["moment"] = hinge["sense"] = 0.0
    hinge["stiffness"] = RIGID
    hinge["slot"] = -1


@routine
def take_stock(hinge: Any, rotation: float, moment: float) -> float:
    """Bring a hinge along its branch to the present. Returns the work done on the way."""
    work = 0.5 * (hinge["moment"] + moment) * (rotation - hinge["rotation"])
    hinge["rotation"], hinge["moment"] = rotation, moment
    hinge["furthest"][0] = max(hinge["furthest"][0], rotation)
    hinge["furthest"][1] = max(hinge["furthest"][1], -rotation)
    return work


@routine
def load_on(hinge: Any, moment: float, sense: float) -> tuple[float, float]:
    """Pass the end of a branch, at ``moment``. Returns the new branch's lower and upper ends."""
    side = 0 if sense > 0 else 1
    strength = hinge["strength"][side]
    shortfall = strength - sense * moment
    if shortfall <= 0:
        hinge["stiffness"], hinge["sense"] = RESIDUAL_STIFFNESS * hinge["scale"], sense
        return -np.inf, np.inf
    distance = hinge["furthest"][side] - sense * hinge["rotation"]
    if shortfall >= _NEARLY_RIGID * hinge["scale"] * distance:
        hinge["stiffness"], hinge["sense"] = RIGID, 0.0
        return (0.0, strength) if sense > 0 else (-strength, 0.0)
    hinge["stiffness"] = max(shortfall / distance, RESIDUAL_STIFFNESS * hinge["scale"])
    hinge["sense"] = sense
    return (-np.inf, strength) if sense > 0 else (-strength, np.inf)


@routine
def unload(hinge: Any, moment: float) -> tuple[float, float]:
    """Turn back from ``moment``. Returns the new branch's lower and upper ends."""
    side = 0 if hinge["sense"] > 0 else 1
    hinge["stiffness"], hinge["sense"] = RIGID, 0.0
    if not hinge["degrades"]:
        return min(-hinge["strength"][1], moment), max(hinge["strength"][0], moment)
    ductility = 1 + hinge["furthest"][side] * hinge["spring"] / hinge["strength"][side]
    flexibility = (ductility ** hinge["exponent"] - 1) / hinge["spring"]
    if flexibility * hinge["scale"] * _NEARLY_RIGID > 1:
        hinge["stiffness"] = 1 / flexibility
    return min(0.0, moment), max(0.0, moment)
