"""What analyses ask of a structure."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Self

from seisfrag.base.blocks import Block, Family
from seisfrag.base.errors import InputError, Key
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.members import MemberOptions


class Structure(Block):
    """Any block that can stand under ``structure``."""

    type: str

    spatial: ClassVar[bool] = False  # whether it feels a second horizontal component
    runs_code: ClassVar[bool] = False  # the user's own, which needs their leave
    takes_all_variables: ClassVar[bool] = False  # and not only those that its keys name

    def default_analysis(self, has_records: bool) -> str:
        """The type of analysis for a study that names none."""
        return "time_history" if has_records else "modal"

    @property
    def isolated(self) -> bool:
        """Whether its first storey is an isolation layer."""
        return False

    def devices(self) -> dict[str, Key]:
        """The place of its first ``dampers`` and ``isolator``, by those names, if it has them."""
        return {}

    def refuse_devices(self, analysis: str, mend: str) -> None:
        """For an ``analysis`` of uncoupled modes, which could only ignore them."""
        for name, key in self.devices().items():
            cause = f"{analysis} cannot take '{name}': it damps each elastic mode by itself"
            raise InputError(cause, mend, key=key)

    def first_period(self, mean: Inputs) -> float:
        """T1 of the mean structure, in s, for an intensity measure that names no period."""
        raise InputError(
            "this structure has no first period for the measure to use",
            "Give 'period'.",
            key=("intensity",),
        )

    def describe(self, mean: Inputs) -> Findings:
        """What a report should show or say of the mean structure."""
        return Findings()

    @property
    def has_diagrams(self) -> bool:
        """Whether some hinge's strength depends on its axial force."""
        return False

    @property
    def checks_members(self) -> bool:
        """Whether some member has a shear strength."""
        return False

    def member_list(self, mean: Inputs) -> list[tuple[str, str]]:
        """The name and section of each member, if its analyses can list their forces."""
        return []

    def with_members(self, options: MemberOptions) -> Self:
        """The same structure, whose analyses do that with its members."""
        return self


AnyStructure = Annotated[Structure, Family("seisfrag.structures")]


class Vibrating(Structure):
    """A structure with mass and stiffness, and so with modes and time histories."""

    @abstractmethod
    def linear_system(self, inputs: Inputs) -> LinearSystem:
        """The initial, elastic structure of each sample."""

    def first_period(self, mean: Inputs) -> float:
        return float(self.linear_system(mean).modes.periods[0, 0])

    @abstractmethod
    def history_responses(self, units: Units) -> dict[str, str]:
        """The name and unit of each response that `Dynamics.shake` gives."""

    def key_for(self, response: str) -> str | None:
        """What a study must add to this structure to have a response that it lacks, if anything."""
        return None

    @abstractmethod
    def assemble(self, inputs: Inputs) -> Dynamics:
        """Everything that the time histories of these samples share."""
