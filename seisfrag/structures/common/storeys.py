"""An oscillator or a shear building as a network."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis import Springs
from seisfrag.mechanics.networks.layout import Layout, add_springs, lean, storey_pairs
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.springs.spring import Spring
from seisfrag.structures.common.storeyed import Storeyed, shear_stiffness
from seisfrag.structures.shear_building import ShearBuilding

DUCTILITY = "ductility"


class StoreyLayout(Layout):
    """One spring to a storey. As a plane it needs no masses or heights of its own."""

    def __init__(self, stack: Storeyed, inputs: Inputs, alone: bool) -> None:
        self._rules, self.floors, self.p_delta = stack.rules, len(stack.rules), stack.p_delta
        self._geometric: Floats | float = 0.0
        if isinstance(stack, ShearBuilding) and not (alone or stack.p_delta):
            stiffnesses = stack.column("stiffness", inputs)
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
        self._springs = Springs.of(stack.rules, stiffnesses, inputs)

    def add(self, network: Network, floors: Ints) -> None:
        links, fields = network.link(storey_pairs(floors), -1.0, 1.0), self._springs.fields
        with np.errstate(invalid="ignore"):  # in the storeys that stay elastic
            limits = self._springs.collapse_deformations(self._geometric) / fields.yield_deformation
        for storey, rule in enumerate(self._rules):
            own, spring = links[[storey]], Spring(*(field[:, [storey]] for field in fields))
            if rule is None:
                network.couple(own, own, spring.stiffness)
                continue
            add_springs(network, Role(rule.code), own, spring)
            weight, limit = 1 / spring.yield_deformation, limits[:, [storey]]
            network.add(Role.DEFORMATION, own, weight, -limit, limit, name=DUCTILITY)
        if self.p_delta:
            lean(network, floors, np.asarray(self._geometric))

    def stiffness(self, samples: int) -> Floats:
        return shear_stiffness(self._springs.fields.stiffness - self._geometric)
