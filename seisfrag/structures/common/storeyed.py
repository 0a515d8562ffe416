"""Floors stacked on springs: what oscillators and shear buildings have in common."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.dampers import Damper
from seisfrag.components.damping import DEFAULT_DAMPING, StoreyDamping
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.mechanics.damping import Inherent
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.fallback import WithFallback, push_again
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks.model import Model, PlanarModel
from seisfrag.mechanics.pushing import Loading, Pushable, Pushed
from seisfrag.mechanics.recorders import ISOLATOR, floor_recorders, response_units
from seisfrag.mechanics.storeys.devices import Devices, damper_force
from seisfrag.mechanics.storeys.dynamics import (
    DAMAGE_RESPONSES,
    YieldingDynamics,
    damage_units,
    storey_kinds,
)
from seisfrag.mechanics.storeys.model import DUCTILITY, StoreyModel, shear_stiffness
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.structures.common.roles import Modelled, Planar
from seisfrag.structures.common.structure import Vibrating


@dataclass(frozen=True, eq=False)
class Storeys:
    """Their numbers. Each array is (samples, storeys), from the ground up."""

    masses: Floats
    stiffnesses: Floats  # of the springs, without P-Δ
    heights: Floats | None
    ends: Floats | None = None  # deformations that are a collapse, whatever the springs' strength


class Storeyed(Vibrating, Pushable, Modelled, Planar):
    """A structure with one spring and one mass to a storey."""

    roof: ClassVar[str] = "roof_displacement"  # the name of the top floor's displacement

    damping: StoreyDamping = DEFAULT_DAMPING
    """The ratio in every elastic mode, or a `rayleigh` block. With an isolator, it is that of the
    building above."""
    p_delta: bool = False
    """Whether each storey loses the stiffness (weight at and above it) / height."""

    @property
    @abstractmethod
    def rules(self) -> tuple[Rule | None, ...]:
        """The hysteresis of each storey; None where it is elastic."""

    @property
    def storey_dampers(self) -> tuple[tuple[Damper, ...], ...]:
        """Those of each storey."""
        return ()

    def devices(self) -> dict[str, Key]:
        first = next((own[0] for own in self.storey_dampers if own), None)
        return {"dampers": first.coefficient.key[:-2]} if first else {}

    def damper_responses(self, units: Units, prefix: str = "") -> dict[str, str]:
        """The name and unit of the peak force in each storey that has dampers."""
        damped = (storey for storey, own in enumerate(self.storey_dampers) if own)
        return {damper_force(storey, prefix): units.force for storey in damped}

    @property
    @abstractmethod
    def has_heights(self) -> bool:
        """Whether there are drift ratios."""

    @abstractmethod
    def evaluate(self, inputs: Inputs) -> Storeys:
        """The storeys of each sample."""

    def geometric_stiffness(self, storeys: Storeys, units: Units) -> Floats:
        """What P-Δ takes from each storey, (samples, storeys), in force/length."""
        if not self.p_delta or storeys.heights is None:
            return np.zeros_like(storeys.masses)
        geometric = (
            units.gravity * np.cumsum(storeys.masses[:, ::-1], axis=1)[:, ::-1] / storeys.heights
        )
        buckled = geometric >= storeys.stiffnesses
        if buckled.any():
            sample, storey = np.argwhere(buckled)[0]
            raise InputError(
                f"storey {storey + 1} buckles under its own weight"
                f"{'' if buckled[:, storey].all() else ' in some samples'}: its stiffness is "
                f"{storeys.stiffnesses[sample, storey]:.4g}, and P-Δ takes away "
                f"{geometric[sample, storey]:.4g} {units.force}/{units.length}",
                f"Check that masses are in {units.force}·s²/{units.length}, and are not weights.",
                key=("structure", "p_delta"),
            )
        return geometric

    def linear_system(self, inputs: Inputs) -> LinearSystem:
        storeys = self.evaluate(inputs)
        return _system(storeys, self.geometric_stiffness(storeys, inputs.units))

    def history_responses(self, units: Units) -> dict[str, str]:
        kinds = storey_kinds(len(self.rules), self.has_heights, self.isolated, self.roof)
        responses = response_units(kinds, units) | self.damper_responses(units)
        return responses | damage_units(self.rules, self.has_heights, units)

    def key_for(self, response: str) -> str | None:
        needs = []
        if not self.has_heights and response in ("drift_1", "max_drift", "residual_drift"):
            needs.append("'height'")
        if not any(self.rules) and response in DAMAGE_RESPONSES:
            needs.append("'hysteresis'")
        if response == "park_ang":
            needs.append("an 'ultimate_ductility' in the hysteresis")
        if response.startswith("damper_force_"):
            needs.append("'dampers' in that storey")
        if response == ISOLATOR:
            needs.append("'isolator: true' in its first storey")
        return " and ".join(needs) or None

    def _elastic(self, inputs: Inputs) -> tuple[ElasticDynamics, Inherent, Storeys]:
        storeys = self.evaluate(inputs)
        geometric = self.geometric_stiffness(storeys, inputs.units)
        system = _system(storeys, geometric)
        damping = Inherent(self.damping, inputs, system, np.arange(1) if self.isolated else None)
        recorders = floor_recorders(system, self.roof)
        return ElasticDynamics(system, damping.ratios(), recorders, inputs.units), damping, storeys

    def assemble(self, inputs: Inputs) -> Dynamics:
        elastic, damping, storeys = self._elastic(inputs)
        if not (any(self.rules) or self.devices()):
            return elastic
        model = self.mechanics(inputs, storeys=storeys)
        fast = YieldingDynamics(elastic, model, damping, inputs, self.roof)
        return WithFallback(fast, self.on_newton, inputs, last_resort=True)

    def on_newton(self, inputs: Inputs) -> Dynamics:
        """The same time histories, by Newton's method."""
        from seisfrag.mechanics.networks.dynamics import NewtonDynamics

        model, (elastic, damping, _) = self.model(inputs), self._elastic(inputs)
        parts = elastic, damping.matrix(), inputs.units, damping.lag()
        newton = NewtonDynamics(model, model.network(), *parts)
        newton.toppling_drift = np.inf
        return newton

    def mechanics(
        self, inputs: Inputs, prefix: str = "", storeys: Storeys | None = None
    ) -> StoreyModel:
        """The model of each sample, whose ``storeys`` the caller may have already."""
        storeys = storeys or self.evaluate(inputs)
        geometric = self.geometric_stiffness(storeys, inputs.units) if self.p_delta else None
        springs = StoreySprings(self.rules, storeys.stiffnesses, inputs, storeys.ends)
        devices = Devices.of(self.storey_dampers, self.isolated, inputs)
        return StoreyModel(springs, geometric, storeys.masses, storeys.heights, devices, prefix)

    def model(self, inputs: Inputs) -> Model:
        return PlanarModel(self.mechanics(inputs), inputs, self.roof)

    @property
    def member_responses(self) -> dict[str, str]:
        rated = any(rule and rule.ultimate_ductility for rule in self.rules)
        return ({DUCTILITY: ""} if any(self.rules) else {}) | ({"park_ang": ""} if rated else {})

    def plane_floors(self, of_building: int) -> int:
        return len(self.rules)

    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> StoreyModel:
        return self.mechanics(inputs, prefix_of(name))

    def why_not_pushable(self) -> str:
        if any(self.rules):
            return ""
        return "the structure is elastic, so a pushover would never yield: give it 'hysteresis'"

    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        from seisfrag.mechanics.storeys.push import push_by_events, push_by_newton

        def by_newton(inputs: Inputs, loading: Loading) -> Pushed:
            return push_by_newton(self.mechanics(inputs), inputs, loading)

        pushed = push_by_events(self.mechanics(inputs), self.linear_system(inputs), loading)
        if pushed is None:
            return by_newton(inputs, loading)
        return push_again(pushed, by_newton, inputs, loading)


def prefix_of(plane: str) -> str:
    """That of the responses of a plane, from what messages call it."""
    return plane.replace(" ", "_") + "_"


def _system(storeys: Storeys, geometric: Floats) -> LinearSystem:
    stiffness = shear_stiffness(storeys.stiffnesses - geometric)
    mass = np.zeros_like(stiffness)
    for floor, masses in enumerate(storeys.masses.T):
        mass[:, floor, floor] = masses
    return LinearSystem(mass, stiffness, np.ones_like(storeys.masses), storeys.heights)
