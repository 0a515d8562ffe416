"""What shakes a structure: each entry under ``records`` becomes one or more motions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError, Key
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.record import Record
from seisfrag.solvers.excitation import Excitation


@dataclass(frozen=True)
class Request:
    """The runs that a motion is asked to shake."""

    inputs: Inputs
    streams: Ints  # (samples,) seeds: a process draws each sample's motion from its own alone
    samples: Ints  # (runs,) the sample of each run, in ascending order
    gauge: Gauge | None = None  # None when the study names no intensity measure
    levels: Floats | None = None  # (runs,) in the gauge's unit; None leaves motions unscaled
    amplitudes: Floats | None = None  # (samples,) stands in for `Motion.amplitude`


class Motion(ABC):
    """A fixed accelerogram, or a process that gives each sample a fresh one."""

    name: str  # unique in the study
    dt: float  # s
    points: int
    records: tuple[Record, ...] = ()  # the fixed components as analysed; none if fresh
    amplitude: Quantity | None = None  # the entry's `pga` or `scale`, if it has one
    entry: int = 0  # its entry's position among all the study's
    key: Key = ("records", 0)  # where the study file has that entry

    @property
    def stored(self) -> tuple[Record, ...]:
        """The records that results.h5 must keep, to build it again without its files."""
        return self.records

    @property
    def fresh(self) -> bool:
        """Whether every sample meets a different accelerogram."""
        return not self.records

    def prepared(self, gauge: Gauge | None, levels: tuple[float, ...]) -> "Motion":
        """The motion to use with the study's measure and levels, or with a search's highest.

        Raises:
            InputError: it cannot be brought to them. The key leads on from its entry.
        """
        return self

    def describe(self) -> Findings:
        """What a report should show or say of it."""
        return Findings()

    @abstractmethod
    def excitation(self, request: Request) -> tuple[Excitation, Floats]:
        """The ground acceleration of each run, and its intensity (NaN with no gauge)."""


def unpaired(motion: Motion, gauge: Gauge) -> InputError:
    """The error for a motion of one component under a measure of two."""
    return InputError(
        f"{gauge.combine} combines a pair of components, and {motion.name} has only one",
        "Give every record its 'across', or leave 'combine' out.",
    )
