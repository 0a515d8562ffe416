"""What every structure that runs on the Newton solver has in common."""

from abc import abstractmethod

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.damping import DEFAULT_DAMPING, Damping
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks import statics
from seisfrag.mechanics.networks.dynamics import dynamics_of
from seisfrag.mechanics.networks.model import Model
from seisfrag.mechanics.pushing import Loading, Pushable, Pushed
from seisfrag.mechanics.recorders import Kind, response_units
from seisfrag.structures.common.structure import Vibrating


class Networked(Vibrating, Pushable):
    """A structure whose every analysis follows from its `Model`."""

    damping: Damping = DEFAULT_DAMPING
    """The ratio in every elastic mode, or a `rayleigh` block. The damping matrix is constant."""

    @abstractmethod
    def model(self, inputs: Inputs) -> Model:
        """The structure of each sample."""

    @property
    @abstractmethod
    def kinds(self) -> dict[str, Kind]:
        """The name and kind of each of its model's readings."""

    @property
    @abstractmethod
    def member_responses(self) -> dict[str, str]:
        """The name and unit of what its yielding members report; empty if it is elastic."""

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
        return response_units(self.kinds, units) | self.member_responses

    def assemble(self, inputs: Inputs) -> Dynamics:
        model = self.vibrating_model(inputs)
        return dynamics_of(model, self.damping, inputs, self.member_responses)

    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        return statics.push(self.model(inputs), loading, inputs.units)

    def push_batch(self) -> int:
        return 128

    def why_not_pushable(self) -> str:
        if self.member_responses:
            return ""
        return f"the {self.type} is elastic, so a pushover would never yield: give it strengths"
