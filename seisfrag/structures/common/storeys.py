"""An oscillator or a shear building as a network."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.networks.layout import Layout, lean, storey_pairs
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.structures.common.storeyed import Storeyed, shear_stiffness
from seisfrag.structures.shear_building import ShearBuilding

DUCTILITY = "ductility"


class StoreyLayout(Layout):
    """One spring to a storey. As a plane it needs no masses or heights of its own."""

    def __init__(self, stack: Storeyed, inputs: Inputs, alone: bool) -> None:
        self._rules, self.floors, self.p_delta = stack.rules, len(stack.rules), stack.p_delta
        if isinstance(stack, ShearBuilding) and not (alone or stack.p_delta):
            stiffnesses = stack.column("stiffness", inputs)
            self._geometric = np.zeros_like(stiffnesses)
            if all(storey.height for storey in stack.storeys):
                self.heights = stack.column("height", inputs)
        else:
            storeys = stack.evaluate(inputs)
            stiffnesses, self.masses, self.heights = (
                storeys.stiffnesses,
                storeys.masses,
                storeys.heights,
            )
            self._geometric = stack.geometric_stiffness(storeys, inputs.units)
        self._springs = StoreySprings(stack.rules, stiffnesses, inputs)

    def add(self, network: Network, floors: Ints) -> None:
        links, springs = network.link(storey_pairs(floors), -1.0, 1.0), self._springs
        limits = springs.collapse_deformations(self._geometric)
        for storey, (rule, spring) in enumerate(zip(self._rules, springs.each, strict=True)):
            own = links[[storey]]
            if rule is None:
                network.couple(own, own, spring.parameters[0])
                continue
            network.add_springs(own, spring)
            weight = 1 / springs.yield_deformations[0][:, [storey]]
            limit = weight * limits[:, [storey]]
            network.add(Role.DEFORMATION, own, weight, -limit, limit, name=DUCTILITY)
        if self.p_delta:
            lean(network, floors, self._geometric)

    def stiffness(self, samples: int) -> Floats:
        return shear_stiffness(self._springs.stiffnesses - self._geometric)
