"""Dashpots between floors that are the damping of a building on isolators."""

import math
from typing import Any

import numpy as np
from scipy.linalg import eigh

from seisfrag.base.arrays import Floats
from seisfrag.importers.opensees.chain import Storey
from seisfrag.importers.opensees.laws import Law
from seisfrag.importers.opensees.remarks import Unsupported
from seisfrag.mechanics.storeys.model import shear_stiffness


def above_isolator(
    storeys: list[Storey],
    bridges: list[Storey],
    floor_of: dict[int, int],
    masses: Floats,
    net: Floats,
) -> Any:
    """The ``damping`` of a building on isolators, if that is what dashpots between floors make up.

    Those between neighbours are taken out of their storeys. ``net`` stiffnesses are less P-Δ.
    """
    refusal = Unsupported("a damper that passes over a floor", bridges[0].place)
    given = np.zeros((len(masses), len(masses)))
    for bridge in bridges:
        ends = [floor_of.get(end, -1) for end in (bridge.below, bridge.above)]
        if -1 in ends or any(d["exponent"] != 1 or "stiffness" in d for d in bridge.law.dampers):
            raise refusal
        given[tuple(np.sort(ends))] = sum(each["coefficient"] for each in bridge.law.dampers)
    values, shapes = eigh(shear_stiffness(net[None, 1:])[0], np.diag(masses[1:]))
    momenta, relative = masses[1:, None] * shapes, np.eye(len(masses))[1:] - np.eye(len(masses))[0]
    for by_mode in (False, True):
        own = (momenta * 2 * np.sqrt(values)) @ momenta.T if by_mode else np.diag(masses[1:])
        unit = -relative.T @ own @ relative
        far = np.triu(unit, 2)
        factor = float((far * given).sum() / ((far**2).sum() or 1.0))
        if factor > 0 and np.allclose(factor * far, given, atol=1e-4 * np.abs(given).max()):
            for storey, share in zip(storeys[1:], factor * unit.diagonal(1), strict=True):
                others = [
                    d
                    for d in storey.law.dampers
                    if not math.isclose(d["coefficient"], share, rel_tol=1e-4)
                ]
                if share and len(others) != len(storey.law.dampers) - 1:
                    raise refusal
                storey.law = Law(storey.law.springs, tuple(others))
            return factor if by_mode else {"type": "rayleigh", "mass": factor}
    raise refusal
