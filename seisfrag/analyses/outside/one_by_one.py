"""Handing a batch to a user's model one run at a time, and judging each reply."""

import hashlib
import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Pace, Remains, Responses, Setting
from seisfrag.analyses.run_scaling import keep
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import IDENTIFIER
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.runs import Status
from seisfrag.structures.common.own_model import OwnModel


@dataclass(frozen=True)
class Ground:
    """The motion of one run. A Python model gets these attributes as its ``motion``."""

    name: str
    dt: float  # s
    acceleration_g: Floats
    across_g: Floats | None  # the second horizontal component, if the entry has one
    scale: float  # the factor on the record as it was read


@dataclass(frozen=True)
class Job:
    """The inputs of one run."""

    place: tuple[int, int, int]
    variables: dict[str, float]
    ground: Ground | None
    level: float | None
    intensity: float
    stream: int

    @property
    def label(self) -> str:
        """A name that follows from the inputs alone, and that no spreadsheet takes for a number."""
        # Ten digits, so that a machine which rounds the last one otherwise finds the same name.
        numbers = [f"{name}={value:.9e}" for name, value in sorted(self.variables.items())]
        ground = (self.ground.name, f"{self.ground.scale:.9e}") if self.ground else ()
        text = ascii((numbers, ground, self.level, self.stream))
        return "r" + hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Reply:
    """What came of one run."""

    values: Mapping[str, float | str]  # text stands for anything that is not a number
    failure: str = ""
    output: str = ""


class OneByOne(Evaluator):
    """A run that fails does so alone. A reply that lacks a needed response stops the study."""

    pace = Pace(1, 1)  # so that a checkpoint follows every run

    def __init__(self, model: OwnModel, setting: Setting) -> None:
        self._setting = setting
        self._taken = {"g", "pi", *setting.mean.values, *setting.derived}
        for name in model.responses.keys() & self._taken:
            cause = f"'{name}' is already the name of a variable or of a derived response"
            raise InputError(cause, "Rename one.", key=("structure", "responses"))
        needed = model.responses or dict.fromkeys(sorted(setting.wanted - self._taken), "")
        self.responses = {**needed, "collapsed": ""}
        self.records = tuple(motion.name for motion in setting.motions) or ("",)

    @abstractmethod
    def reply(self, job: Job) -> Reply:
        """Make one run."""

    def jobs(self, batch: Batch) -> Iterator[Job]:
        """The runs of a batch."""
        gravity, motions = batch.inputs.units.gravity, self._setting.motions
        for position, record in enumerate(batch.records):
            request, slots = batch.request(position, self._setting.gauge)
            motion = motions[record] if motions and len(slots) else None
            excitation, measured = motion.excitation(request) if motion else (None, request.levels)
            for run, (sample, slot) in enumerate(
                zip(request.samples.tolist(), slots.tolist(), strict=True)
            ):
                ground = None
                if motion and excitation:
                    column, scale = excitation.columns[run], float(excitation.scales[run] / gravity)
                    across = (
                        None if excitation.across is None else scale * excitation.across[:, column]
                    )
                    acceleration = scale * excitation.acceleration[:, column]
                    ground = Ground(motion.name, float(excitation.dt), acceleration, across, scale)
                yield Job(
                    (sample, position, slot),
                    {name: float(values[sample]) for name, values in batch.inputs.values.items()},
                    ground,
                    None if request.levels is None else float(request.levels[run]),
                    math.nan if measured is None else float(measured[run]),
                    int(batch.streams[sample]) if motion and motion.fresh else 0,
                )

    def evaluate(self, batch: Batch) -> Responses:
        values = {name: np.full(batch.shape, np.nan) for name in self.responses}
        status = np.full(batch.shape, Status.SKIPPED, np.int8)
        intensity = np.full(batch.shape, np.nan)
        remains = []
        for job in self.jobs(batch):
            reply = self.reply(job)
            intensity[job.place] = job.intensity
            if ground := job.ground:
                keep(values, batch, job.place, ground.scale, np.abs(ground.acceleration_g).max())
            if failure := reply.failure or self._fault(reply.values):
                status[job.place] = Status.FAILED
                remains.append(Remains(job.place, failure, reply.output))
                continue
            given = {**reply.values, "collapsed": float(bool(reply.values.get("collapsed")))}
            status[job.place] = Status.COLLAPSED if given["collapsed"] else Status.SURVIVED
            for name, value in given.items():
                if (
                    isinstance(value, float)
                    and IDENTIFIER.fullmatch(name)
                    and name not in self._taken
                ):
                    column = values.setdefault(name, np.full(batch.shape, np.nan))
                    column[job.place] = value if math.isfinite(value) else np.nan
        failures = tuple(dict.fromkeys(left.reason for left in remains))
        return Responses(values, status, intensity, failures, tuple(remains))

    def _fault(self, values: Mapping[str, float | str]) -> str:
        """Why a reply is no answer, if it is none."""
        for name in () if "collapsed" in values else values.keys() - self.responses.keys():
            if name.lower() in ("collapse", "collapsed"):
                raise InputError(
                    f"the model's reply has '{name}', which would not count as a collapse",
                    "Call it 'collapsed'.",
                    key=("structure",),
                )
        collapsed = values.get("collapsed", 0.0)
        if collapsed not in (0.0, 1.0):
            return f"collapsed is {collapsed}, and not 0 or 1"
        if collapsed:
            return ""  # a structure that fell need have no other response
        for name, value in values.items():
            if isinstance(value, float) and not math.isfinite(value):
                return f"{name} is {'NaN' if math.isnan(value) else 'infinite'}"
        for name in self.responses.keys() - {"collapsed"}:
            if name not in values:
                raise InputError(
                    f"the model's reply has no '{name}', which the study needs",
                    suggest(name, values) or "It has no responses at all.",
                    key=("structure",),
                )
        faults = (name for name in self.responses if isinstance(values.get(name), str))
        return next((f"{name} is {values[name]}, and not a number" for name in faults), "")
