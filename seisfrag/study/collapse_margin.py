"""A study's ``p695``: its records as one set, its pushover, and the margin that follows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.analyses.analysis import Analysis
from seisfrag.analyses.capacity import Capacity, pushable
from seisfrag.analyses.stops import FAILURE
from seisfrag.analyses.time_history import TimeHistory
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError, suggest
from seisfrag.base.findings import Findings, Row, Series
from seisfrag.base.quantities import Inputs
from seisfrag.fragility.p695 import P695, acceptable_margin
from seisfrag.mechanics.networks.model import COLLAPSE_DRIFT
from seisfrag.mechanics.pushing import DEFAULT_RESIDUAL_STRENGTH, Loading, Stop
from seisfrag.methods.deterministic import Deterministic
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.intensity import Intensity
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.motions.set_scaling import set_intensity, velocity_factors
from seisfrag.motions.spectra import DAMPING
from seisfrag.structures.common.structure import Vibrating
from seisfrag.study.schema import StudyFile

_KEY = ("p695",)
_FAR_FIELD = 44  # components
_REACH = (
    50  # a structure with no height is pushed to this many times the MCE's elastic displacement
)


def set_measure(file: StudyFile) -> Intensity:
    """The study's intensity, at the period of its ``p695``.

    Raises:
        InputError: the study is not one that the standard can judge.
    """
    block, intensity = file.p695, file.intensity
    assert block is not None
    if not isinstance(file.analysis, TimeHistory):
        mend = "Give a 'structure' and 'records', and use 'type: time_history'."
        raise InputError("a collapse margin comes from time histories", mend, key=_KEY)
    if intensity is None or intensity.measure != "sa" or intensity.search is None:
        mend = "Write 'intensity: {measure: sa, search: {up_to: 8}}'."
        raise InputError("a collapse margin needs a search in 'sa'", mend, key=_KEY)
    for key, wanted in (("period", block.period), ("damping", DAMPING), ("combine", "first")):
        if getattr(intensity, key) not in (None, wanted):
            cause = f"'p695' measures the set by each component's 5% Sa at {block.period:g} s"
            raise InputError(cause, f"Leave '{key}' out.", key=("intensity", key))
    for index, method in enumerate(file.method):
        if not isinstance(method, Deterministic):
            raise InputError(
                "'p695' judges one structure, and takes its uncertainty from the ratings",
                "Use deterministic; or remove 'p695' to sample the structure.",
                key=("method", index),
            )
    if block.limit_state not in file.limit_states:
        usual = f"Add '{block.limit_state}: max_drift >= 0.1' to limit_states."
        raise InputError(
            f"there is no limit state '{block.limit_state}' to mean collapse",
            suggest(block.limit_state, file.limit_states) or usual,
            key=(*_KEY, "limit_state"),
        )
    return intensity.model_copy(update={"period": block.period})


@dataclass(frozen=True, eq=False)
class CollapseMargin:
    """The ``p695`` of one case."""

    block: P695
    analysis: TimeHistory
    motions: list[Motion]  # each scaled with the set
    factors: Floats  # that normalise them
    intensity: float  # S_NRT, in g

    @classmethod
    def of(
        cls,
        block: P695,
        analysis: Analysis | None,
        motions: list[Motion],
        gauge: Gauge,
        mean: Inputs,
    ) -> "CollapseMargin":
        """Normalise the records.

        Raises:
            InputError: they are not a fixed set, or not in pairs.
        """
        assert isinstance(analysis, TimeHistory)
        fixed = [motion for motion in motions if isinstance(motion, RecordedMotion)]
        if len(fixed) < len(motions):
            mend = "Give record files, or a process with a 'count'."
            raise InputError("'p695' scales a fixed set of records", mend, key=("records",))
        first = np.zeros(1, np.int64)
        factors = np.hstack([motion.own_factors(Request(mean, first, first)) for motion in fixed])
        try:
            factors = velocity_factors(fixed) if block.normalise == "pgv" else factors
            intensity = set_intensity(fixed, factors, gauge)
        except InputError as error:
            raise replace(error, key=("records",)) from None
        members: list[Motion] = [
            m.in_set(intensity / f) for m, f in zip(fixed, factors, strict=True)
        ]
        for member in members if block.normalise == "given" else ():
            member.amplitude = None  # it has had its effect
        return cls(block, analysis, members, factors, intensity)

    def check(self, problem: Problem) -> None:
        """Refuse a structure that has no pushover."""
        try:
            pushable(problem.setting.structure)
        except InputError as error:
            raise replace(
                error, cause=f"'p695' needs a pushover, but {error.cause}", key=_KEY
            ) from None

    def assess(self, problem: Problem, method: Method, searched: Findings) -> Findings:
        """The tables ``p695`` and ``p695_records``, from a method's search."""
        assert isinstance(method, Deterministic) and problem.search
        block, findings = self.block, Findings()
        rows = searched.table("ida").where(limit_state=block.limit_state)
        median = _median_capacity(rows, problem.search.up_to, findings)
        push = self._push(problem, problem.inputs(method.points(problem).values), findings)
        factor, margin = block.shape_factor(push["ductility"]), median / block.demand
        records, total = block.uncertainties(push["ductility"])
        acceptable = acceptable_margin(0.2, total)
        findings.add(
            "p695",
            period=block.period,
            period_1=push.pop("period_1"),
            s_nrt=self.intensity,
            s_mt=block.demand,
            s_ct=median,
            cmr=margin,
            **push,
            ssf=factor,
            acmr=factor * margin,
            beta_rtr=records,
            beta_total=total,
            acmr_10=acceptable_margin(0.1, total),
            acmr_20=acceptable,
            passes=None if math.isnan(margin) else int(factor * margin >= acceptable),
        )
        capacities = np.array([row["capacity"] for row in rows], float)
        findings.add(
            "p695_records",
            record=[row["record"] for row in rows],
            normalisation=self.factors,
            capacity=capacities,
            scale_factor=capacities * self.factors / self.intensity,
            censored=[row["censored"] for row in rows],
        )
        findings.notes += self._notes()
        return findings

    def _notes(self) -> list[str]:
        by = "their pairs' peak velocities" if self.block.normalise == "pgv" else "their 'scale'"
        notes = [
            f"Records are normalised by {by} and scaled together. Every intensity is the set's: "
            f"the geometric mean of their Sa at {self.block.period:g} s."
        ]
        if len(self.motions) != _FAR_FIELD:
            notes.append(
                "The spectral shape factor and the uncertainty from record to record are those of "
                f"the {_FAR_FIELD} far-field components, and this study has {len(self.motions)}."
            )
        if any(len(motion.records) > 1 for motion in self.motions):
            notes.append(
                "The margin does not take the factor of 1.2 for shaking in two directions."
            )
        return notes

    def _push(self, problem: Problem, inputs: Inputs, findings: Findings) -> dict[str, float]:
        """Its columns of the table. ``findings`` gains the curve, the mechanism and any doubt."""
        structure, limit = problem.setting.structure, self.analysis.collapse_drift
        assert isinstance(structure, Vibrating)
        drift = float(limit.evaluate(inputs)[0]) if limit else COLLAPSE_DRIFT
        heights, way = (
            structure.linear_system(inputs).heights,
            self.analysis.pushover.loading(inputs),
        )
        gravity = inputs.units.gravity
        elastic = self.block.demand * gravity * (self.block.period / (2 * np.pi)) ** 2
        furthest = np.full(1, _REACH * elastic) if heights is None else drift * heights.sum(axis=1)
        furthest = furthest if way.max_roof_displacement is None else way.max_roof_displacement
        loading = Loading("modal", furthest, direction=way.direction)
        capacity = Capacity(pushable(structure).push(inputs, loading))
        curves, own = capacity.curves, np.s_[0, : capacity.curves.points[0]]
        roof, shear, cut = _up_to_failure(
            curves.displacements[own], curves.base_shear[own], heights, drift
        )
        if not cut and curves.stop[0] == Stop.FAILED:
            raise AnalysisError(f"the pushover for 'p695' failed: {FAILURE}")
        if not cut and curves.stop[0] == Stop.DISPLACEMENT_LIMIT and heights is None:
            findings.warnings.append(
                f"The pushover has not lost a fifth of its strength at {roof[-1]:.4g} "
                f"{inputs.units.length}, where it ends, so 'ductility' is only a lower bound."
            )
        system = curves.system
        first = float(structure.first_period(inputs))
        mass = float(system.influence[0] @ system.mass[0] @ system.influence[0])
        spectral = shear.max() / mass * (max(self.block.period, first) / (2 * np.pi)) ** 2
        yielding = float(capacity.participation[0] * spectral)
        design = self.block.design_shear.evaluate(inputs)[0] if self.block.design_shear else np.nan
        findings.series.append(Series("p695", {"roof": roof, "shear": shear}))
        ended = pushable(structure).describe_push(
            inputs, replace(loading, max_roof_displacement=roof[-1:])
        )
        findings.series += [series for series in ended.series if series.kind == "mechanism"]
        return {
            "period_1": first,
            "max_shear": shear.max(),
            "overstrength": shear.max() / design,
            "yield_displacement": yielding,
            "ultimate_displacement": roof[-1],
            "ductility": roof[-1] / yielding,
        }


def _up_to_failure(
    floors: Floats, shear: Floats, heights: Floats | None, drift: float
) -> tuple[Floats, Floats, bool]:
    """A curve, cut where it has lost a fifth of its strength or a storey reaches ``drift``.

    Returns:
        Its roof displacements and base shears, and whether it was cut.
    """
    spare = (shear - DEFAULT_RESIDUAL_STRENGTH * np.maximum.accumulate(shear))[:, None]
    if heights is not None:
        spare = np.hstack([spare, drift - np.abs(np.diff(floors, prepend=0.0)) / heights])
    roof = floors[:, -1]
    for point in np.flatnonzero((spare < 0).any(axis=1))[:1]:
        before, after = spare[point - 1 : point + 1, spare[point] < 0]
        share = (before / (before - after)).min()
        ends = (
            np.append(x[:point], x[point - 1] + share * (x[point] - x[point - 1]))
            for x in (roof, shear)
        )
        return next(ends), next(ends), True
    return roof, shear, False


def _median_capacity(rows: list[Row], up_to: float, findings: Findings) -> float:
    """S_CT, the lowest intensity at which half the records have collapsed; NaN if none is known."""
    least = np.array([row["capacity"] or 0.0 for row in rows])
    most = np.array(
        [(row["at_most"] or np.inf) if row["censored"] else row["capacity"] for row in rows]
    )
    low, high = (np.sort(bounds)[(len(rows) - 1) // 2] for bounds in (least, most))
    if low >= up_to and np.isinf(high):
        findings.warnings.append(
            f"Only {np.isfinite(most).sum()} of the {len(rows)} records collapse the structure by "
            f"{up_to:g} g, so it has no median collapse intensity or margin. Raise 'up_to'."
        )
    elif low < high:
        findings.warnings.append(
            f"Some capacities stay open, so the median collapse intensity lies between {low:.3g} "
            f"and {high:.3g} g. The margin takes the lower."
        )
    return float(low) if 0 < low < up_to or low == high else np.nan
