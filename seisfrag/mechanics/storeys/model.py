"""The one model of an oscillator or a shear building, from which each solver starts."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.networks.layout import Layout, lean, storey_pairs
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.solvers.newton.network import Network, Role

DUCTILITY = "ductility"


class StoreyModel(Layout):
    """One spring to a storey, in some samples. Arrays are (samples, storeys).

    Args:
        geometric: the stiffness that P-Δ takes away; None without it.
        masses, heights: which a plane of a building may lack.
    """

    def __init__(
        self,
        springs: StoreySprings,
        geometric: Floats | None,
        masses: Floats | None,
        heights: Floats | None,
    ) -> None:
        self.springs, self.masses, self.heights = springs, masses, heights
        self.floors, self.p_delta = len(springs.each), geometric is not None
        self.geometric = np.zeros_like(springs.stiffnesses) if geometric is None else geometric

    def add(self, network: Network, floors: Ints) -> None:
        links, springs = network.link(storey_pairs(floors), -1.0, 1.0), self.springs
        most, least = (springs.collapse_deformations(self.geometric, way) for way in (1.0, -1.0))
        weights = springs.park_ang_weights()
        for storey, (rule, spring) in enumerate(zip(springs.rules, springs.each, strict=True)):
            own, column = links[[storey]], np.s_[:, [storey]]
            if rule is None:
                network.couple(own, own, springs.stiffnesses[column])
                continue
            network.add_springs(own, spring)
            if weights is not None and rule.ultimate_ductility:
                network.rate_damage(weights[0][column], weights[1][column])
            weight = 1 / springs.yield_deformations[0][column]
            limits = -weight * least[column], weight * most[column]
            network.add(Role.DEFORMATION, own, weight, *limits, name=DUCTILITY)
        if self.p_delta:
            lean(network, floors, self.geometric)

    def stiffness(self, samples: int) -> Floats:
        return shear_stiffness(self.springs.stiffnesses - self.geometric)


def shear_stiffness(stiffnesses: Floats) -> Floats:
    """The matrix (samples, floors, floors) of springs (samples, storeys) that join the floors."""
    samples, count = stiffnesses.shape
    matrix = np.zeros((samples, count, count))
    for storey, stiffness in enumerate(stiffnesses.T):
        matrix[:, storey, storey] = stiffness
        if storey:
            matrix[:, storey - 1, storey - 1] += stiffness
            matrix[:, storey - 1, storey] = matrix[:, storey, storey - 1] = -stiffness
    return matrix
