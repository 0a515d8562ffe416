"""Runs whose displacement is where a demand spectrum meets the capacity spectrum."""

from collections.abc import Callable

import numpy as np

from seisfrag.analyses.analysis import Batch, Pace, Responses, Setting
from seisfrag.analyses.member_table import member_table
from seisfrag.analyses.performance.assessor import Assessor, Rules
from seisfrag.analyses.performance.capacity_spectra import CapacitySpectra, of_pushover
from seisfrag.analyses.performance.demands import Demand, RecordDemand, record_demand, target_demand
from seisfrag.analyses.performance.points import Points
from seisfrag.analyses.run_scaling import keep_scaling
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings, Series
from seisfrag.base.runs import Status
from seisfrag.motions.spectra import spectral_displacement
from seisfrag.motions.targets.target import Target
from seisfrag.structures.common.structure import Structure

_SHAKEN_AT_ONCE = 128  # samples whose record spectra take a fraction of a second
_TASK_BYTES = 48 * 2**20


class Static(Assessor):
    """The point is where a demand spectrum meets the capacity. Beyond its end is a collapse."""

    def __init__(
        self,
        setting: Setting,
        rules: Rules,
        target: Target | None,
        find_points: Callable[[CapacitySpectra, Demand], Points],
    ) -> None:
        super().__init__(setting, rules)
        self._target, self._find_points = target, find_points
        units = setting.mean.units
        self._at_point = {"sd": units.length, "sa": "g", "elastic_sd": units.length}
        self._at_point |= {"roof_displacement": units.length} if self._has_roof else {}
        self._at_point |= {"base_shear": units.force} if self._has_shear else {}
        self._at_point |= self._inside
        self.responses = {**self._at_point, **self.responses, "several_points": ""}
        self.whole_at_collapse |= {"elastic_sd", "several_points"}
        motions = () if target else setting.motions
        self.records = tuple(motion.name for motion in motions) or ("",)
        levels = max(1, len(setting.levels))
        drawn = max((24 * motion.points * levels for motion in motions if motion.fresh), default=1)
        samples = min(self.pace.samples, _SHAKEN_AT_ONCE) if motions else self.pace.samples
        self.pace = Pace(2**15, max(1, min(samples, _TASK_BYTES // drawn)))
        # A task takes all the runs of its samples, so that each is pushed only once.
        self.batch_runs = max(64 * len(self.records) * levels, self.pace.runs)

    def _demand(self, batch: Batch, position: int) -> tuple[Demand, Floats, tuple[np.ndarray, ...]]:
        request, slots = batch.request(position, self._setting.gauge)
        place = request.samples, np.full(len(slots), position), slots
        if self._target:
            return *target_demand(self._target, request), place
        return *record_demand(self._setting.motions[batch.records[position]], request), place

    def _respond(self, batch: Batch, spectra: CapacitySpectra) -> Responses:
        names = ("sd", "sa", "elastic_sd", "several_points", "capacity_exceeded")
        values = {name: np.full(batch.shape, np.nan) for name in (*names, *self._inside)}
        intensity = np.full(batch.shape, np.nan)
        wanted = np.full(batch.shape, True) if batch.levels is None else ~np.isnan(batch.levels)
        spectra = spectra.with_stand_ins()
        for position in np.flatnonzero(wanted.any(axis=(0, 2))):
            demand, measured, place = self._demand(batch, int(position))
            points, samples = self._find_points(spectra, demand), place[0]
            sd = np.minimum(points.sd, spectra.du[samples])
            sa = spectra.at(samples, sd[:, None])[0][:, 0]
            found = sd, sa, points.elastic_sd, points.several, points.sd > sd
            for name, column in zip(names, found, strict=True):
                values[name][place] = column
            if spectra.curves:
                inside = spectra.curves.at(samples, _roof(spectra, samples, points))
                for name in self._inside:
                    values[name][place] = inside[name]
            intensity[place] = measured
            if isinstance(demand, RecordDemand):
                keep_scaling(values, batch, place, demand.excitation)
        values["roof_displacement"] = values["sd"] * spectra.participation[:, None, None]
        values["base_shear"] = values["sa"] * spectra.weight[:, None, None]
        status = np.where(wanted, values["capacity_exceeded"] == 1, Status.SKIPPED)
        return Responses(values, status.astype(np.int8), intensity)

    def tabulate(self, batch: Batch) -> Findings:
        pushed: list[CapacitySpectra] = []

        def runs(structure: Structure, position: int) -> dict[str, Floats]:
            if not pushed:
                capacity = self._rules.pushing.capacity(structure, batch.inputs)
                pushed.append(of_pushover(capacity, batch.inputs.units.gravity).with_stand_ins())
            (spectra,), (demand, _, (samples, *_)) = pushed, self._demand(batch, position)
            assert spectra.curves
            roof = _roof(spectra, samples, self._find_points(spectra, demand))
            return spectra.curves.at(samples, roof)

        return member_table(self._setting, batch, self.records, runs)

    def describe(self) -> Findings:
        findings = super().describe()
        if self._target and self._setting.motions:
            findings.warnings.append("The records are not used, since 'demand' names a spectrum.")
        if self._setting.structure and "dampers" in self._setting.structure.devices():
            findings.warnings.append(
                "The 'dampers' carry no static force, so this performance point leaves them out. "
                "Use 'performance_point: time_history' to count them."
            )
        findings.series.append(self._example())
        return findings

    def _example(self) -> Series:
        """The demand on the mean structure, from the first record, at up to four levels."""
        setting = self._setting
        shown = np.array(setting.levels_of(0) or [setting.example_level or np.nan])
        shown = shown[np.unique(np.linspace(len(shown) - 1, 0, 4).round().astype(int))]
        levels = None if np.isnan(shown[0]) else shown[None, None]
        demand, _, _ = self._demand(Batch(setting.mean, np.zeros(1, np.int64), (0,), levels), 0)
        spectra = self._mean.with_stand_ins()
        periods = np.geomspace(0.02, max(4, 3 * spectra.period[0]), 160).clip(*demand.period_range)
        sa = demand.scales[:, None] * demand.elastic(
            demand.rows, periods[None].repeat(len(shown), 0)
        )
        arrays = {
            "sd": spectral_displacement(sa, periods, setting.mean.units.gravity),
            "sa": sa,
            "levels": shown,
            "points": self._find_points(spectra, demand).sd,
        }
        title = self._target.title if self._target else self.records[0]
        return Series("demand_spectra", arrays, {"demand": title})


def _roof(spectra: CapacitySpectra, samples: Ints, points: Points) -> Floats:
    """The roof's displacement at the performance points; zero where the pushover failed."""
    return np.nan_to_num(points.sd * spectra.participation[samples])
