"""What every structure that runs on the Newton solver has in common."""

from abc import abstractmethod

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.damping import DEFAULT_DAMPING, Damping
from seisfrag.mechanics.damping import Inherent
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.members import shear_collapse_units
from seisfrag.mechanics.networks import statics
from seisfrag.mechanics.networks.dynamics import NewtonDynamics, elastic_dynamics
from seisfrag.mechanics.networks.model import Model
from seisfrag.mechanics.pushing import Loading, Pushable, Pushed
from seisfrag.mechanics.recorders import Kind, damage_units, response_units
from seisfrag.structures.common.roles import Modelled
from seisfrag.structures.common.structure import Vibrating

PARK_ANG_KEYS = "an 'ultimate_strain' in its steel, or an 'ultimate_ductility' in a hysteresis"


class Networked(Vibrating, Pushable, Modelled):
    """A structure whose every analysis follows from its `Model`."""

    damping: Damping = DEFAULT_DAMPING
    """The ratio in every elastic mode, or a `rayleigh` block. The damping matrix is constant."""

    @property
    @abstractmethod
    def kinds(self) -> dict[str, Kind]:
        """The name and kind of each of its model's readings."""

    def vibrating_model(self, inputs: Inputs) -> Model:
        """The model, which must have masses of its own."""
        model = self.model(inputs)
        if not model.has_masses:
            raise InputError(
                f"the {self.type} has no mass, and so no modes",
                "Give every floor a 'mass'.",
                key=("structure",),
            )
        return model

    def linear_system(self, inputs: Inputs) -> LinearSystem:
        return self.vibrating_model(inputs).system

    def history_responses(self, units: Units) -> dict[str, str]:
        responses, members = response_units(self.kinds, units), self.member_responses
        members = members | shear_collapse_units(members)
        return responses | damage_units(units) | members if members else responses

    def key_for(self, response: str) -> str | None:
        return PARK_ANG_KEYS if response == "park_ang" else None

    def assemble(self, inputs: Inputs) -> Dynamics:
        model, units = self.vibrating_model(inputs), inputs.units
        base = model.freedoms_of(0) if self.isolated else None
        damping = Inherent(self.damping, inputs, model.system, base)
        elastic = elastic_dynamics(model, damping.ratios(), units, self.member_responses)
        if not (self.member_responses or self.devices()):
            return elastic
        network = model.network()
        return NewtonDynamics(model, network, elastic, damping.matrix(), units, damping.lag())

    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        return statics.push(self.model(inputs), loading, inputs.units)[0]

    def push_batch(self) -> int:
        return 128

    def why_not_pushable(self) -> str:
        if self.member_responses:
            return ""
        return f"the {self.type} is elastic, so a pushover would never yield: give it strengths"
