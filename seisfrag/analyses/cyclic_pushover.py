"""A static push to and fro, along a given history of roof displacement."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisfrag.analyses.analysis import Analysis, Batch, Evaluator, Pace, Responses, Setting
from seisfrag.analyses.capacity import LoadPattern
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Count
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs, Number
from seisfrag.base.runs import Status
from seisfrag.mechanics.networks.model import Model
from seisfrag.mechanics.networks.statics import Driven, drive
from seisfrag.mechanics.pushing import Loading, Stop
from seisfrag.mechanics.recorders import response_units
from seisfrag.structures.common.roles import Modelled

_MOST_POINTS = 200_000
_TASK_NUMBERS = 2**21


class CyclicPushover(Analysis):
    """Leads the roof through a history of displacements after gravity, and records the loops.

    It takes any structure of storeys, members or walls. Responses are peaks over the history.
    """

    type: Literal["cyclic_pushover"]
    history: tuple[Number, ...] = Field(min_length=1)
    """The roof displacements at which the push turns or ends, length. It starts from zero."""
    pattern: LoadPattern = "triangular"
    """Floor forces in proportion to mass times height (`triangular`), to mass (`uniform`), to mass
    times the first mode (`modal`), or to a list of numbers from the ground up."""
    steps: Annotated[Count, Field(le=_MOST_POINTS)] = 200
    """Equal steps from each displacement to the next."""

    takes_levels: ClassVar[bool] = False

    def prepare(self, setting: Setting) -> Evaluator:
        if len(self.history) * self.steps > _MOST_POINTS:
            raise InputError(
                f"the history has {len(self.history) * self.steps:,} steps, and the limit is "
                f"{_MOST_POINTS:,}",
                "Lower 'steps'.",
                key=("analysis", "steps"),
            )
        return _Cycles(self, setting)


class _Cycles(Evaluator):
    def __init__(self, options: CyclicPushover, setting: Setting) -> None:
        self._options, self._structure, self._mean = options, setting.structure, setting.mean
        model, units = self._model(setting.mean), setting.mean.units
        kinds = {
            name: one.kind for name, one in model.readings.items() if one.kind != "acceleration"
        }
        members = (part.name for part in model.network().parts if part.name[:1].isalpha())
        self.responses = {
            **response_units(kinds, units),
            "base_shear_positive": units.force,
            "base_shear_negative": units.force,
            "hysteretic_energy": units.moment,
            **{name: "rad" if name.endswith("rotation") else "" for name in members},
            "collapsed": "",
        }
        points = len(options.history) * options.steps
        size = _TASK_NUMBERS // (points * (model.along.shape[1] + 1))
        size = int(np.clip(size, 1, 128))
        self.pace = Pace(size, size)

    def _model(self, inputs: Inputs) -> Model:
        if not isinstance(self._structure, Modelled):
            assert self._structure is not None
            raise InputError(
                f"a '{self._structure.type}' structure has no storeys or members to push",
                "Use sdof, shear_building, frame, wall or diaphragm_building.",
                key=("analysis", "type"),
            )
        return self._structure.model(inputs)

    def _drive(self, inputs: Inputs) -> Driven:
        options = self._options
        turns = np.array([np.zeros(inputs.count), *(x.evaluate(inputs) for x in options.history)])
        shares = np.linspace(0, 1, options.steps + 1)[1:, None]
        legs = turns[:-1, None] + shares * np.diff(turns, axis=0)[:, None]
        path = np.vstack([turns[:1], *legs])
        pattern = options.pattern
        loading = Loading(
            pattern
            if isinstance(pattern, str)
            else np.reshape([force.evaluate(inputs) for force in pattern], (-1, inputs.count)).T
        )
        return drive(self._model(inputs), loading, path, inputs.units)

    def evaluate(self, batch: Batch) -> Responses:
        driven = self._drive(batch.inputs)
        failed = driven.stop == Stop.FAILED
        collapsed = ~failed & (driven.stop != Stop.DISPLACEMENT_LIMIT)
        values = driven.peaks | {
            "base_shear_positive": driven.base_shear.max(axis=1),
            "base_shear_negative": driven.base_shear.min(axis=1),
            "hysteretic_energy": _dissipated(driven),
            "collapsed": collapsed.astype(float),
        }
        status = np.where(failed, Status.FAILED, collapsed).astype(np.int8)
        failures = ("no equilibrium, even in finer steps",) if failed.any() else ()
        values = {name: column[:, None, None] for name, column in values.items()}
        return Responses(values, status[:, None, None], failures=failures)

    def trace(self, batch: Batch) -> dict[str, tuple[Floats, str]]:
        driven, units = self._drive(batch.inputs), batch.inputs.units
        reached = np.s_[0, : driven.points[0]]
        return {
            "roof_displacement": (driven.displacements[reached][:, -1], units.length),
            "base_shear": (driven.base_shear[reached], units.force),
            "work": (driven.work[reached], units.moment),
        }

    def describe(self) -> Findings:
        driven, findings, steps = self._drive(self._mean), Findings(), self._options.steps
        count = int(driven.points[0])
        roof, shear = driven.displacements[0, :count, -1], driven.base_shear[0, :count]
        turns = np.arange(steps, count, steps)
        findings.add(
            "cycles",
            turn=turns // steps,
            roof_displacement=roof[turns],
            base_shear=shear[turns],
            peak_shear=[
                _peak(shear[turn - steps : turn + 1], roof[turn] - roof[turn - steps])
                for turn in turns
            ],
            work=driven.work[0, turns],
        )
        arrays = {"displacement": roof, "shear": shear, "work": driven.work[0, :count]}
        findings.series.append(Series("loops", {**arrays, "turns": turns}))
        if (stop := Stop(driven.stop[0])) != Stop.DISPLACEMENT_LIMIT and count:
            why = "finds no equilibrium" if stop == Stop.FAILED else "collapses"
            findings.warnings.append(
                f"The mean structure {why} at a roof displacement of {roof[-1]:.4g} "
                f"{self._mean.units.length}, on its way to displacement {len(turns) + 1} of the "
                "history. Its loops end there."
            )
        return findings


def _peak(shears: Floats, way: float) -> float:
    return shears.max() if way >= 0 else shears.min()


def _dissipated(driven: Driven) -> Floats:
    """The work done, less what unloading along the initial slope would give back."""
    return np.maximum(
        driven.work[:, -1] - driven.flexibility * driven.base_shear[:, -1] ** 2 / 2, 0
    )
