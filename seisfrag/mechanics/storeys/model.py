"""The one model of an oscillator or a shear building, from which each solver starts."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.networks.gauges import BEARING
from seisfrag.mechanics.networks.layout import Layout, lean, storey_pairs
from seisfrag.mechanics.storeys.devices import Devices, damper_force
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.solvers.newton.network import Network, Role

DUCTILITY = "ductility"

# Newton's method cannot find a locked damper's force from its velocity, so a rigid brace is given
# this many times its storey's stiffness.
_RIGID_BRACE = 1e3


class StoreyModel(Layout):
    """One spring to a storey, in some samples. Arrays are (samples, storeys).

    Args:
        geometric: the stiffness that P-Δ takes away; None without it.
        masses, heights: which a plane of a building may lack.
        prefix: of the names of its dampers' responses.
    """

    def __init__(
        self,
        springs: StoreySprings,
        geometric: Floats | None,
        masses: Floats | None,
        heights: Floats | None,
        devices: Devices,
        prefix: str = "",
    ) -> None:
        self.devices, self.isolated, self._prefix = devices, devices.isolated, prefix
        self.springs, self.masses, self.heights = springs, masses, heights
        self.floors, self.p_delta = len(springs.each), geometric is not None
        self.geometric = np.zeros_like(springs.stiffnesses) if geometric is None else geometric
        self.leaning = np.zeros_like(self.geometric)  # its share of a building's own P-Δ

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
            network.add(Role.VITAL, own, 0.0)
            isolator = self.isolated and not storey
            for way, reach, limit in zip(
                (1, -1), springs.yield_deformations, (most, least), strict=True
            ):
                gauge = own, way / reach[column], -np.inf, limit[column] / reach[column]
                network.add(Role.DEFORMATION, *gauge, name=BEARING if isolator else DUCTILITY)
            if isolator:  # so that the response is there, even if nothing above can yield
                network.add(Role.DEFORMATION, own, 0.0, -np.inf, np.inf, name=DUCTILITY)
            else:
                slopes = springs.stiffnesses[column], self.geometric[column] + self.leaning[column]
                network.add(Role.TANGENT_DASHPOT, own, *slopes)
        self._add_dampers(network, links)
        if self.p_delta:
            lean(network, floors, self.geometric)

    def _add_dampers(self, network: Network, links: Ints) -> None:
        storeys, (coefficients, exponents, gives) = self.devices.storeys, self.devices.laws.T.mT
        gives = np.where(
            gives > 0, gives, 1 / (_RIGID_BRACE * self.springs.stiffnesses[:, storeys])
        )
        network.add(Role.DAMPER, links[storeys], coefficients, exponents, gives)
        for storey in np.unique(storeys):
            name = damper_force(storey, self._prefix)
            network.add(Role.DAMPER_FORCE, links[[storey]], 1.0, -np.inf, np.inf, name=name)

    def braces(self) -> Floats | None:
        braces = self.devices.braces(self.floors)
        return shear_stiffness(braces) if braces.any() else None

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
