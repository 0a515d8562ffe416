"""What methods ask of an analysis: a table of inputs in, a table of responses out."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.base.runs import Runs
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.stripes import RecordSet
from seisfrag.structures.common.structure import Structure


@dataclass(frozen=True)
class Setting:
    """What the rest of the study gives an analysis to work with."""

    structure: Structure | None
    motions: tuple[Motion, ...]
    gauge: Gauge | None  # the study's intensity measure
    levels: tuple[float, ...]  # empty with unscaled records, and in a search
    mean: Inputs  # one sample, with every variable at its mean
    wanted: frozenset[str] = frozenset()  # responses and variables in limit states and `derived`
    example_level: float | None = None  # in a search, a level at which to show one run
    # The names that each declared random variable has in runs: its own, or those of its copies.
    copies: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    derived: frozenset[str] = frozenset()  # names that the study keeps for its own responses
    originals: Ints | None = None  # for each motion, the first that is the same but for its scale
    stripes: tuple[RecordSet, ...] = ()  # one for each level, if levels have records of their own
    brief: bool = False  # one of many cases, which get no figures or long tables of their own

    @property
    def sets(self) -> tuple[RecordSet, ...]:
        """Each level with its records, whether they are its own or all the study's."""
        every = tuple(range(len(self.motions)))
        return self.stripes or tuple(RecordSet(level, None, every) for level in self.levels)

    def levels_of(self, record: int) -> tuple[float, ...]:
        """The levels that a record meets."""
        own = tuple(stripe.level for stripe in self.stripes if record in stripe.records)
        return own or self.levels

    def level_grid(self, records: Sequence[int]) -> Floats:
        """The levels of some records, (records, levels), with NaN where a stripe skips one."""
        grid = np.tile(self.levels, (len(records), 1))
        for column, stripe in zip(grid.T, self.stripes, strict=False):
            column[~np.isin(records, stripe.records)] = np.nan
        return grid

    @property
    def fresh(self) -> bool:
        """Whether two runs at one point can meet different motions."""
        return any(motion.fresh for motion in self.motions)


@dataclass(frozen=True)
class Batch:
    """A grid of runs: samples × records × levels."""

    inputs: Inputs
    streams: Ints  # (samples,) seeds of the samples' fresh motions
    records: tuple[int, ...] = (0,)  # indices into `Evaluator.records`
    levels: Floats | None = None  # (samples, records, levels); NaN skips a run. None: unscaled
    amplitudes: Floats | None = None  # (samples,) stands in for the records' `pga` or `scale`

    @property
    def shape(self) -> tuple[int, int, int]:
        """Samples, records and levels."""
        levels = 1 if self.levels is None else self.levels.shape[2]
        return self.inputs.count, len(self.records), levels

    def request(self, position: int, gauge: Gauge | None) -> tuple[Request, Ints]:
        """The runs under the batch's record at ``position``, and each run's index among levels."""
        if self.levels is None:
            samples = np.arange(self.inputs.count)
            slots, levels = np.zeros_like(samples), None
        else:
            samples, slots = np.nonzero(~np.isnan(self.levels[:, position]))
            samples, levels = np.ascontiguousarray(samples), self.levels[samples, position, slots]
        return Request(self.inputs, self.streams, samples, gauge, levels, self.amplitudes), slots


class Remains(NamedTuple):
    """What one failed run of a user's model left behind."""

    place: tuple[int, int, int]  # its sample, record and level in the batch
    reason: str
    output: str


@dataclass(frozen=True)
class Responses:
    """The results of a batch. Every array broadcasts to the batch's shape.

    A user's model may give ``values`` beyond `Evaluator.responses`, and not the same in every run.
    """

    values: dict[str, Floats]
    status: NDArray[np.int8]  # of `Status`
    intensity: Floats | None = None  # the gauge's reading of each run's motion
    failures: tuple[str, ...] = ()  # why runs failed, where that is known
    remains: tuple[Remains, ...] = ()


class Pace(NamedTuple):
    """What an analysis costs: how much of it takes a fraction of a second, and tens of MB."""

    runs: int
    samples: int  # each with its own matrices and motions


class Evaluator(ABC):
    """An analysis bound to its structure and records.

    Threads share it and a cluster pickles it. A run's responses must not depend on its batch.
    """

    responses: dict[str, str]  # name and unit; a ratio's unit is empty
    records: tuple[str, ...] = ("",)  # an analysis that takes no records has one, unnamed
    pace: Pace = Pace(4096, 4096)  # an estimate from the study alone, so results may depend on it
    fewest_samples: int = 1  # that a task needs to fill a kernel's lanes, if its levels cannot
    whole_at_collapse: frozenset[str] = frozenset()  # responses that a collapse does not cut short
    collapse_drift: Quantity | None = None  # the storey drift that ends a run, if one does
    histories: Mapping[str, str] = MappingProxyType({})  # to keep against time, with their units
    # If like cases can be the samples of one such evaluator: what this one took from its mean
    # structure, under the names by which a batch's inputs may then give it for each sample.
    from_mean: Mapping[str, float] | None = None
    made_beforehand: bool = False  # its runs are looked up, so a method cannot choose them

    @cached_property
    def batch_runs(self) -> int:
        """The runs of one task. No result may depend on it."""
        return self.pace.runs

    @abstractmethod
    def evaluate(self, batch: Batch) -> Responses:
        """Make the runs of a batch."""

    def start(self) -> None:  # noqa: B027
        """Get ready for batches, also after `stop`."""

    def stop(self) -> None:  # noqa: B027
        """End any process that the batches started, even in the middle of one."""

    def describe(self) -> Findings:
        """What a report should show or say of this analysis of the mean structure."""
        return Findings()

    def tabulate(self, batch: Batch) -> Findings:
        """Tables that go into the runs of a batch of one sample, which are made again for them."""
        return Findings()

    def summarise(self, runs: Runs) -> Findings:
        """Statistics over a method's runs that only this analysis has a use for."""
        return Findings()

    def compare(self, runs: Mapping[str, Runs]) -> Findings:
        """The same across methods, which ``runs`` holds by label."""
        return Findings()

    def trace(self, batch: Batch) -> dict[str, tuple[Floats, str]]:
        """The histories of a batch of one run: equally long columns, each with its unit."""
        raise InputError("this analysis has no histories to replay")

    def trace_all(self, batch: Batch, names: Sequence[str]) -> dict[str, Floats]:
        """Some columns of `trace` for a batch of one record and one level, as (samples, points).

        A run is NaN from where it ends, and throughout if it failed.
        """
        raise InputError("this analysis has no histories to keep")


class Analysis(Block):
    """Any block that can stand under ``analysis``."""

    type: str

    takes_levels: ClassVar[bool] = True  # false where no ground motion enters

    @abstractmethod
    def prepare(self, setting: Setting) -> Evaluator:
        """Bind to a structure and records. This is quick, since ``seisfrag check`` does it too.

        Raises:
            InputError: the analysis cannot work with them; it says why.
        """
