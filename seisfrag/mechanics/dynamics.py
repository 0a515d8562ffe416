"""What a time history asks of a structure, whichever solver runs it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from seisfrag.base.arrays import Bools, Floats
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.solvers.excitation import Excitation

Integrator = Literal["exact", "average_acceleration", "linear_acceleration"]


@dataclass(frozen=True)
class Stepping:
    """How a time history is integrated."""

    integrator: Integrator
    substeps: int  # per step of the record
    collapse_drift: Floats  # (samples,) ratio; infinite where the study sets none
    finest: bool = False  # whether a run that fails will be tried at no shorter step


@dataclass(frozen=True)
class Peaks:
    """What is kept of some time histories. Every array has shape (runs,)."""

    responses: dict[str, Floats]  # as `Vibrating.history_responses` names them
    collapsed: Bools  # responses are then those up to the instant of collapse
    failed: Bools  # the solver gave no answer at this step


class Dynamics(ABC):
    """Some samples of a structure, assembled once for all their records and levels.

    A run's result must not depend, even in its last digit, on the runs beside it.
    """

    system: LinearSystem  # the initial, elastic structure
    integrators: tuple[Integrator, ...]  # those it supports, the default first
    bytes_per_sample: int = 1024  # roughly; with `step_cost` it sizes the batches
    step_cost: float = 2.0  # roughly, in ns for one step of one run
    batch_cost: float = 0.0  # likewise, to assemble a batch however small, where that is long
    proportional: bool = False  # whether runs that differ only in scale share one integration

    @abstractmethod
    def longest_step(self, integrator: Integrator) -> Floats:
        """For each sample, the time step (s) that keeps peaks within 1% of converged."""

    @abstractmethod
    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        """Integrate each run from rest, keeping peaks only."""

    @abstractmethod
    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        """Histories of a single run at the record's points, each with its unit.

        They come from the kernel that `shake` uses, and include ``roof_displacement`` (or
        ``displacement``) and ``base_shear``.
        """
