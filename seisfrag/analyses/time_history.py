"""Step-by-step integration under ground motions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np

from seisfrag.analyses.analysis import Analysis, Batch, Evaluator, Pace, Responses, Setting
from seisfrag.analyses.capacity import Pushing
from seisfrag.analyses.member_table import member_table
from seisfrag.analyses.modal import ModalResponses, describe_modes, vibrating
from seisfrag.analyses.run_scaling import keep_scaling
from seisfrag.analyses.thresholds import (
    THRESHOLDS,
    can_push,
    describe_pushover,
    doubt_thresholds,
    roof_thresholds,
)
from seisfrag.base import limits
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Count, Identifier, one_or_many
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs, Quantity, Range
from seisfrag.base.runs import Status
from seisfrag.base.wording import some_of
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.members import COLUMNS, SHEARED, MemberOptions
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.simd.lanes import WIDTH
from seisfrag.structures.common.structure import Structure, Vibrating

Drift = Annotated[
    Quantity, Range("a drift ratio above 0 and at most 1, not a percentage", 0, 1 + 1e-9)
]

_MODES = 3  # reported beside the histories' own responses
_RETRIES = 4  # each halves the step
# The step suits structures this much stiffer than the mean one, so that nearly all samples share
# it: responses then vary smoothly between neighbouring samples, as gradients need.
_STEP_MARGIN = 1.15
_MEAN_STEP = "(mean step)"  # which cannot be a study's own name
_STABLE_STEP = np.sqrt(3) / np.pi  # of the shortest period, by linear acceleration (Newmark, 1959)
_TASK_NANOSECONDS = 8e7
_TASK_OVER_ASSEMBLY = 25
_TASK_BYTES = 48 * 2**20


class TimeHistory(Analysis):
    """Integrates the motion from rest under each record, which is interpolated linearly."""

    type: Literal["time_history"]
    integrator: Integrator | None = None
    """By default `exact` for a linear structure, and otherwise `average_acceleration`."""
    substeps: Count | None = None
    """Steps in each step of the record; by default enough for peaks within 1% of converged.

    Accelerations of a yielding `sdof` or `shear_building` converge more slowly, and may be 2% out.
    """
    collapse_drift: Drift | None = None
    """A storey drift ratio that ends a run as a collapse."""
    axial_force: Literal["gravity", "varying"] = "gravity"
    """Whether hinges with a P–M diagram keep their strength under `gravity`, or follow their
    `varying` axial force. Passing an end of the diagram is then a collapse."""
    thresholds: Literal["mean", "sample"] | None = None
    """Whose pushover gives `roof_threshold_1…4`: the `mean` structure's (default) or each one's."""
    pushover: Pushing = Pushing()
    """How that pushover is loaded."""
    histories: Annotated[tuple[Identifier, ...], one_or_many(Identifier)] = ()
    """Drifts, displacements, accelerations or `base_shear` to keep against time: their least, mean
    and greatest values over the runs of `deterministic`, `pem` or `mc`."""

    def prepare(self, setting: Setting) -> Evaluator:
        if not setting.motions:
            raise InputError(
                "a time history needs ground motions",
                "Add 'records', or use 'type: modal'.",
                key=("analysis", "type"),
            )
        return _Histories(self, setting)


def usual_substeps(dt: float, mean_step: Floats | float) -> Floats:
    """In each step ``dt`` of a record, given the mean structure's longest step (s)."""
    return np.ceil(dt * _STEP_MARGIN / mean_step - 1e-9).clip(1)


class _Steps(NamedTuple):
    """Some samples, with the time steps (s) that suit each and that suit its mean structure."""

    dynamics: Dynamics
    longest: Floats
    mean: Floats | float


class _Histories(Evaluator):
    def __init__(self, options: TimeHistory, setting: Setting) -> None:
        self._options, self._setting = options, setting
        self._structure, self._varying = vibrating(setting, "time_history"), False
        if options.axial_force == "varying" and self._structure.has_diagrams:
            self._structure = self._structure.with_members(MemberOptions(varying=True))
            self._varying = True
        mean = self._structure.assemble(setting.mean)
        self._integrator = options.integrator or mean.integrators[0]
        self.collapse_drift = options.collapse_drift
        self._check(mean)
        self._mean_step = float(mean.longest_step(self._integrator)[0])
        self._mean_system = mean.system
        self._modal = ModalResponses(mean.system, _MODES, setting.wanted)
        self._mean_thresholds = self._find_mean_thresholds()
        units = setting.mean.units
        self._own = self._structure.history_responses(units)
        self._check_wanted()
        self.responses = {
            **self._own,
            "collapsed": "",
            **dict.fromkeys(self._mean_thresholds, units.length),
            **self._modal.units,
        }
        self.whole_at_collapse = frozenset(self.responses).difference(self._own.keys() - {SHEARED})
        self.records = tuple(motion.name for motion in setting.motions)
        self.from_mean = {_MEAN_STEP: self._mean_step}
        self.from_mean |= {f"({name})": own[0] for name, own in self._mean_thresholds.items()}
        longest, steps_of = dict[float, int](), self._steps(mean, setting.mean)
        for motion in setting.motions:
            longest[motion.dt] = max(motion.points, longest.get(motion.dt, 0))
        self._counts = {dt: int(self._substeps(steps_of, dt, n)[0]) for dt, n in longest.items()}
        steps = [motion.points * self._counts[motion.dt] for motion in setting.motions]
        task = max(_TASK_NANOSECONDS, _TASK_OVER_ASSEMBLY * mean.batch_cost)
        groups = max(1, round(task / mean.step_cost / np.mean(steps) / WIDTH))
        levels = max(1, len(setting.levels)) if mean.proportional else 1
        self.fewest_samples = 4 * WIDTH if mean.proportional else 1
        drawn = max((motion.points for motion in setting.motions if motion.fresh), default=0)
        if setting.gauge and setting.gauge.name == "magnitude":  # each level has its own motion
            drawn *= max(1, len(setting.levels))
        samples = max(1, _TASK_BYTES // (mean.bytes_per_sample + 24 * drawn))
        self.pace = Pace(min(groups * WIDTH * levels, 2**15), samples)
        self.histories = self._find_histories() if options.histories else {}

    def _check(self, mean: Dynamics) -> None:
        if self._integrator not in mean.integrators:
            reason = (
                " yields, or has dampers or isolators, so it" if self._integrator == "exact" else ""
            )
            raise InputError(
                f"this structure{reason} cannot be integrated by '{self._integrator}'",
                f"Use {' or '.join(mean.integrators)}.",
                key=("analysis", "integrator"),
            )
        if self._options.collapse_drift and mean.system.heights is None:
            raise InputError(
                "the structure has no height, and so no drift",
                "Give it one, or leave 'collapse_drift' out.",
                key=("analysis", "collapse_drift"),
            )

    def _check_wanted(self) -> None:
        setting = self._setting
        for name in sorted(
            setting.wanted.difference(self._own, setting.mean.values, setting.copies)
        ):
            if key := self._structure.key_for(name):
                raise InputError(
                    f"the study names '{name}', which this structure does not have as it stands",
                    f"Give it {key}.",
                    key=("structure",),
                )

    def _find_histories(self) -> dict[str, str]:
        setting, key = self._setting, ("analysis", "histories")
        names = dict.fromkeys(self._options.histories)
        if setting.example_level is not None:
            raise InputError(
                "'histories' are kept at levels, and a search has none",
                "Leave it out, or give 'levels'.",
                key=key,
            )
        points = sum(motion.points for motion in setting.motions)
        if (rows := points * len(names) * max(1, len(setting.levels))) > limits.HISTORY_ROWS:
            raise InputError(
                f"the histories would fill {rows:,} rows, and the limit is {limits.HISTORY_ROWS:,}",
                "Keep fewer responses, records or levels. 'seisfrag show' replays any one run.",
                key=key,
            )
        units = {name: unit for name, (_, unit) in self._trace_mean()[1].items() if name != "time"}
        for name in names:
            if name not in units:
                raise InputError(
                    f"'{name}' has no history in this structure",
                    f"It is a peak, or an end value. Choose from {some_of(units)}."
                    if name in self.responses
                    else suggest(name, units),
                    key=key,
                )
        return {name: units[name] for name in names}

    def _find_mean_thresholds(self) -> dict[str, Floats]:
        asked = self._options.thresholds or "pushover" in self._options.model_fields_set
        if not asked and self._setting.wanted.isdisjoint(THRESHOLDS):
            return {}
        if not can_push(self._structure):
            raise InputError(
                f"roof thresholds come from a pushover, which this '{self._structure.type}' "
                "structure does not have",
                "Write the limits as numbers.",
                key=("analysis",) if asked else ("limit_states",),
            )
        return roof_thresholds(self._structure, self._setting.mean, self._options.pushover)

    def _steps(self, dynamics: Dynamics, inputs: Inputs) -> _Steps:
        mean = inputs.values.get(_MEAN_STEP, self._mean_step)
        longest = mean if inputs is self._setting.mean else dynamics.longest_step(self._integrator)
        return _Steps(dynamics, np.broadcast_to(longest, inputs.count), mean)

    def _substeps(self, steps: _Steps, dt: float, points: int) -> Ints:
        """For each sample. It depends on that sample and the mean one alone, never on the batch."""
        given, dynamics = self._options.substeps, steps.dynamics
        if given is None:
            usual = usual_substeps(dt, steps.mean)
            shortfall = dt / usual / steps.longest
            counts = usual * 2 ** np.ceil(np.log2(np.maximum(shortfall, 1)))
        else:
            counts = np.full(len(dynamics.system.mass), float(min(given, 2**53)))
            if self._integrator == "linear_acceleration":
                shortest = dynamics.system.modes.periods.min()
                if dt / given >= _STABLE_STEP * shortest:
                    raise InputError(
                        f"linear acceleration is unstable at a step of {dt / given:.3g} s, since "
                        f"the shortest period is {shortest:.3g} s",
                        "Raise 'substeps' or leave it out, or use average_acceleration.",
                        key=("analysis", "substeps"),
                    )
        if not counts.max() * points <= limits.TIME_STEPS:
            raise InputError(
                f"a run would take {counts.max() * points:.3g} time steps, and the limit is "
                f"{limits.TIME_STEPS:,}",
                "Lower 'substeps'." if given else "Check the units of mass and stiffness.",
                key=("analysis", "substeps") if given else ("structure",),
            )
        return counts.astype(np.int64)

    def _stepping(self, inputs: Inputs) -> Stepping:
        drift = self._options.collapse_drift
        limit = drift.evaluate(inputs) if drift else np.full(inputs.count, np.inf)
        return Stepping(self._integrator, 1, limit)

    def _shake(
        self, steps: _Steps, excitation: Excitation, stepping: Stepping
    ) -> tuple[Peaks, Ints]:
        """The peaks of each run, and the substeps it took in the end."""
        points, dynamics = len(excitation.acceleration), steps.dynamics
        substeps = self._substeps(steps, excitation.dt, points)[excitation.samples]
        runs = len(substeps)
        found = Peaks({}, np.zeros(runs, bool), np.ones(runs, bool))
        for attempt in range(_RETRIES + 1):
            open_runs = found.failed & (
                2 * substeps * points <= limits.TIME_STEPS if attempt else True
            )
            if not open_runs.any():
                break
            substeps[open_runs] *= 2 if attempt else 1
            counts = substeps[open_runs]
            for count in counts[:1] if counts.min() == counts.max() else np.unique(counts):
                chosen = np.flatnonzero(open_runs & (substeps == count))
                whole = len(chosen) == runs
                peaks = dynamics.shake(
                    excitation if whole else excitation.take(chosen),
                    replace(stepping, substeps=int(count), finest=attempt == _RETRIES),
                )
                if whole and not peaks.failed.any():
                    return peaks, substeps
                for name, values in peaks.responses.items():
                    room = np.empty((runs, *values.shape[1:]))
                    found.responses.setdefault(name, room)[chosen] = values
                found.collapsed[chosen], found.failed[chosen] = peaks.collapsed, peaks.failed
        return found, substeps

    def evaluate(self, batch: Batch) -> Responses:
        dynamics, stepping = self._structure.assemble(batch.inputs), self._stepping(batch.inputs)
        steps = self._steps(dynamics, batch.inputs)
        values = {name: np.full(batch.shape, np.nan) for name in self._own}
        status = np.full(batch.shape, Status.SKIPPED, np.int8)
        intensity = np.full(batch.shape, np.nan)
        for position, record in enumerate(batch.records):
            request, slots = batch.request(position, self._setting.gauge)
            if not len(slots):
                continue
            excitation, measured = self._setting.motions[record].excitation(request)
            peaks, _ = self._shake(steps, excitation, stepping)
            complete = len(slots) == batch.shape[0] * batch.shape[2]
            place = np.s_[:, position] if complete else (request.samples, position, slots)
            shape = (batch.shape[0], -1) if complete else (-1,)
            status[place] = np.where(peaks.failed, Status.FAILED, peaks.collapsed).reshape(shape)
            intensity[place] = measured.reshape(shape)
            for name in self._own:
                values[name][place] = peaks.responses[name].reshape(shape)
            keep_scaling(values, batch, (request.samples, position, slots), excitation)
        values["collapsed"] = (status == Status.COLLAPSED).astype(float)
        given = batch.inputs.values
        thresholds = {n: given.get(f"({n})", own) for n, own in self._mean_thresholds.items()}
        if self._options.thresholds == "sample":
            thresholds = roof_thresholds(self._structure, batch.inputs, self._options.pushover)
        values |= {name: column[:, None, None] for name, column in thresholds.items()}
        reason = f"no convergence, even with a step {2**_RETRIES} times finer"
        failures = (reason,) if (status == Status.FAILED).any() else ()
        return Responses(values | self._modal.of(dynamics.system), status, intensity, failures)

    def trace(self, batch: Batch) -> dict[str, tuple[Floats, str]]:
        dynamics, stepping = self._structure.assemble(batch.inputs), self._stepping(batch.inputs)
        request, _ = batch.request(0, self._setting.gauge)
        excitation, _ = self._setting.motions[batch.records[0]].excitation(request)
        _, substeps = self._shake(self._steps(dynamics, batch.inputs), excitation, stepping)
        histories = dynamics.trace(excitation, replace(stepping, substeps=int(substeps[0])))
        ground = excitation.acceleration[:, excitation.columns[0]] * excitation.scales[0]
        points = min(len(ground), *(len(values) for values, _ in histories.values()))
        columns = {
            "time": (excitation.dt * np.arange(points), "s"),
            "ground_acceleration": (ground / batch.inputs.units.gravity, "g"),
            **histories,
        }
        return {name: (values[:points], unit) for name, (values, unit) in columns.items()}

    def trace_all(self, batch: Batch, names: Sequence[str]) -> dict[str, Floats]:
        dynamics, stepping = self._structure.assemble(batch.inputs), self._stepping(batch.inputs)
        request, _ = batch.request(0, self._setting.gauge)
        excitation, _ = self._setting.motions[batch.records[0]].excitation(request)
        peaks, substeps = self._shake(self._steps(dynamics, batch.inputs), excitation, stepping)
        shape = batch.inputs.count, len(excitation.acceleration)
        found = {name: np.full(shape, np.nan) for name in names}
        for run in np.flatnonzero(~peaks.failed):
            one = excitation.take(np.array([run]))
            histories = dynamics.trace(one, replace(stepping, substeps=int(substeps[run])))
            for name, values in found.items():
                if name == "ground_acceleration":
                    scale = one.scales[0] / batch.inputs.units.gravity
                    history = one.acceleration[:, one.columns[0]] * scale
                else:
                    history = histories[name][0][: shape[1]]
                values[one.samples[0], : len(history)] = history
        return found

    def tabulate(self, batch: Batch) -> Findings:
        assembled: list[Dynamics] = []

        def runs(structure: Structure, position: int) -> dict[str, Floats]:
            assert isinstance(structure, Vibrating)
            assembled[:] = assembled or [structure.assemble(batch.inputs)]
            request, _ = batch.request(position, self._setting.gauge)
            excitation, _ = self._setting.motions[batch.records[position]].excitation(request)
            stepping, steps = self._stepping(batch.inputs), self._steps(assembled[0], batch.inputs)
            if stepping.integrator == "exact":  # which does not read the members
                stepping = replace(stepping, integrator="average_acceleration")
                steps = steps._replace(longest=steps.dynamics.longest_step(stepping.integrator))
            peaks, _ = self._shake(steps, excitation, stepping)
            return {k: np.where(peaks.failed[:, None], np.nan, peaks.responses[k]) for k in COLUMNS}

        return member_table(self._setting, batch, self.records, runs, self._varying)

    def describe(self) -> Findings:
        setting = self._setting
        findings, counts = describe_modes(self._mean_system), set(self._counts.values())
        spelt = f"{min(counts)}" if len(counts) == 1 else f"{min(counts)} to {max(counts)}"
        findings.notes.append(
            f"Time histories use the {self._integrator.replace('_', ' ')} integrator, with {spelt} "
            f"{'step' if max(counts) == 1 else 'steps'} in each step of a record."
        )
        if self._options.substeps:
            step = max(motion.dt for motion in setting.motions) / self._options.substeps
            if step > 1.5 * self._mean_step:
                findings.warnings.append(
                    f"The time step of {step:.3g} s is coarse for this structure, whose peaks need "
                    f"about {self._mean_step:.2g} s to be within 1%. Leave 'substeps' out to have "
                    "it chosen."
                )
        if self._options.axial_force == "varying" and not self._varying:
            findings.warnings.append(
                "'axial_force: varying' has no effect, since no hinge has a P–M diagram. Give a "
                "section a 'diagram', or 'type: concrete'."
            )
        elif self._structure.has_diagrams and not self._varying:
            findings.notes.append(
                "In time histories, hinges keep the strength that they have under gravity. "
                "'axial_force: varying' lets them follow their P–M diagrams."
            )
        if not setting.brief:
            findings.series.append(self._example())
        if self._mean_thresholds:
            findings.merge(describe_pushover(self._structure, setting.mean, self._options.pushover))
            findings.warnings += doubt_thresholds(self._structure)
        return findings

    def _trace_mean(self) -> tuple[float | None, dict[str, tuple[Floats, str]]]:
        """The middle level, and the mean structure's histories there under the first record."""
        setting = self._setting
        own = setting.levels_of(0)
        level = own[(len(own) - 1) // 2] if own else setting.example_level
        levels = None if level is None else np.full((1, 1, 1), level)
        return level, self.trace(Batch(setting.mean, np.zeros(1, np.int64), (0,), levels))

    def _example(self) -> Series:
        setting, (level, columns) = self._setting, self._trace_mean()
        moving = "roof_displacement" if "roof_displacement" in columns else "displacement"
        shown = {"ground": "ground_acceleration", "displacement": moving, "shear": "base_shear"}
        arrays = {key: columns[name][0] for key, name in shown.items()}
        labels = {"record": self.records[0], "level": level, "dt": setting.motions[0].dt}
        return Series("time_history", arrays, {**labels, "response": moving})
