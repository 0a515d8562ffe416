"""Fits each limit state's curve to whatever a method left: runs, capacities or probabilities."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.findings import Findings, Series, Table
from seisfrag.base.runs import Runs, Status
from seisfrag.fragility.cloud import COLLAPSES_BEND
from seisfrag.fragility.curve import Fit, Line
from seisfrag.fragility.experiment import Experiment, Sides
from seisfrag.fragility.options import LINES, Fragility
from seisfrag.fragility.probabilities import fit_probabilities
from seisfrag.fragility.reporting import doubt_fits
from seisfrag.fragility.stripes import Stripes
from seisfrag.fragility.uncertainty import Origin
from seisfrag.methods.mc import MonteCarlo
from seisfrag.methods.method import PLAIN_SAMPLES, Method
from seisfrag.methods.problem import Problem
from seisfrag.study.run_tables.curves import fit_as_table

_CLOUD_RUNS = 1_000_000  # past this, more samples add nothing that a regression could show
_CLOUD_POINTS_KEPT = 1_500


def fit_curves(
    options: Fragility,
    problem: Problem,
    method: Method,
    findings: Findings,
    runs: Runs,
    intensity: Floats | None = None,
) -> tuple[dict[str, Fit], Findings]:
    """The fits, if the study gives any, and what should be said or drawn of them.

    A cloud may be given each run's ``intensity`` in another measure than the study's.
    """
    remarks = Findings()
    levels = problem.setting.levels
    sampled = method.type in PLAIN_SAMPLES
    counted = sampled and not getattr(method, "assume", None)
    if problem.setting.gauge is None or len(levels) == 1 or not problem.limit_states:
        return {}, remarks
    if not (levels or sampled or problem.search):
        remarks.notes.append("Unscaled records give curves with mc or deterministic only.")
        return {}, remarks
    status = runs.column("status")
    if isinstance(method, MonteCarlo) and method.sensitivity == "sobol":
        extra = runs.column("sample") >= method.base_samples(problem)
        status = np.where(extra, Status.SKIPPED, status)

    def fitted(failed_exceed: bool, remarks: Findings) -> dict[str, Fit]:
        ends = status
        if failed_exceed:
            ends = np.where(status == Status.FAILED, Status.COLLAPSED, status)
        if problem.search:
            ida = findings.table("ida")
            return fit_searched(options, problem, ida, runs if failed_exceed else None)
        if sampled and (not levels or options.fit in LINES):
            measured = runs.column("intensity") if intensity is None else intensity
            return _from_cloud(options, problem, runs, measured, ends, remarks)
        if counted:
            return _from_stripes(options, problem, runs, ends)
        return _from_probabilities(options, problem, findings, failed_exceed)

    tabled = fit_as_table(options, problem, method, runs, remarks)
    fits = tabled or fitted(False, remarks)
    if (status == Status.FAILED).any() and not tabled:
        severe = fitted(True, Findings())
        fits = {name: replace(fit, with_failed=severe.get(name)) for name, fit in fits.items()}
    _remark(fits, options, problem, remarks)
    return {name: fit.widened(options.added_dispersion) for name, fit in fits.items()}, remarks


def _experiment(options: Fragility, problem: Problem, record: Ints, sample: Ints) -> Experiment:
    processes = {motion.name for motion in problem.setting.motions if motion.fresh}
    return Experiment(
        record.astype(np.int64, copy=False),
        sample.astype(np.int64, copy=False),
        np.array([name in processes for name in problem.evaluator.records]),
        bool(problem.joint.names),
        options,
        originals=_originals(problem),
    )


def _originals(problem: Problem) -> Ints:
    found, count = problem.setting.originals, len(problem.evaluator.records)
    return found if found is not None and len(found) == count else np.arange(count)


def _from_stripes(options: Fragility, problem: Problem, runs: Runs, status: Ints) -> dict[str, Fit]:
    answered, collapsed = status <= Status.COLLAPSED, status == Status.COLLAPSED
    kept = slice(None) if answered.all() else answered
    levels = np.array(problem.setting.levels)
    record, sample, level = (runs.column(name)[kept] for name in ("record", "sample", "level"))
    experiment = _experiment(options, problem, record, sample).at_levels(
        levels, np.searchsorted(levels, level)
    )
    return {
        name: experiment.stripes((runs.exceeded(name) | collapsed)[kept])
        for name in problem.limit_states
    }


def _from_cloud(
    options: Fragility,
    problem: Problem,
    runs: Runs,
    intensity: Floats,
    status: Ints,
    remarks: Findings,
) -> dict[str, Fit]:
    sample = runs.column("sample")
    samples = max(_CLOUD_RUNS // problem.runs_per_point, 1)
    usable = (status <= Status.COLLAPSED) & (intensity > 0)
    kept = usable & (sample < samples)
    intensity, collapsed = intensity[kept], status[kept] == Status.COLLAPSED
    if len(np.unique(intensity)) < 3 and not problem.setting.levels:
        remarks.notes.append("A curve from unscaled records needs three or more intensities.")
        return {}
    if kept.sum() < usable.sum():
        remarks.notes.append(f"Curves are fitted to the first {samples:,} samples.")
    experiment = _experiment(options, problem, runs.column("record")[kept], sample[kept])
    scope, fits = cast(Mapping[str, Floats], runs), {}
    cut = options.censor_at.expression.evaluate(scope) if options.censor_at else None
    for name, condition in problem.limit_states.items():
        sides = Sides(condition.demand.evaluate(scope), condition.capacity.evaluate(scope), cut)
        sides, exceeded = sides.take(kept), runs.exceeded(name)[kept] | collapsed
        fit = fits[name] = experiment.cloud(intensity, sides, exceeded, collapsed)
        if fit.line and not problem.setting.brief:
            remarks.series.append(_cloud_series(name, intensity, sides.ratio, collapsed, fit.line))
    if collapsed.any() and any(fit.name == "regression" for fit in fits.values()):
        remarks.notes.append(COLLAPSES_BEND)
    return fits


def _cloud_series(
    name: str, intensity: Floats, ratio: Floats, collapsed: Bools, fitted: Line
) -> Series:
    count, line = len(intensity), np.array([fitted.slope, fitted.intercept])
    shown = np.arange(count)
    if count > _CLOUD_POINTS_KEPT:
        shown = np.random.default_rng(0).choice(count, _CLOUD_POINTS_KEPT, replace=False)
    arrays = {"level": intensity[shown], "ratio": np.where(collapsed, np.inf, ratio)[shown]}
    return Series("cloud", {**arrays, "line": line}, {"limit_state": name, "runs": count})


def fit_searched(
    options: Fragility, problem: Problem, ida: Table, failing: Runs | None = None
) -> dict[str, Fit]:
    """The curves of a table ``ida``.

    With the runs ``failing``, each capacity is at most the first level at which one failed.
    """
    if not ida:
        return {}
    columns = ida.columns
    positions = {name: position for position, name in enumerate(problem.evaluator.records)}
    record = np.array([positions[str(name)] for name in columns["record"]])
    states, sample = np.array(columns["limit_state"]), np.array(columns["sample"])
    low, at_most = np.array(columns["capacity"], float), np.array(columns["at_most"], float)
    high = np.where(np.array(columns["censored"]), np.nan_to_num(at_most, nan=np.inf), low)
    if failing is not None:
        before, first = _first_failures(failing, sample, record)
        earlier = first < high
        low, high = np.where(earlier, before, low), np.where(earlier, first, high)
    fits = {}
    for name in problem.limit_states:
        kept = (states == name) & ~np.isnan(low)
        experiment = _experiment(options, problem, record[kept], sample[kept])
        fits[name] = experiment.capacities(low[kept], high[kept])
    return fits


def _first_failures(runs: Runs, sample: Ints, record: Ints) -> tuple[Floats, Floats]:
    """For some pairs, the last level run below their first failure, and the level of that."""
    level, failed = runs.column("level"), runs.column("status") == Status.FAILED
    pair = runs.column("sample") * len(runs.records) + runs.column("record")
    wanted = sample * len(runs.records) + record
    first = np.full(max(pair.max(), wanted.max()) + 1, np.inf)
    np.minimum.at(first, pair[failed], level[failed])
    before = np.zeros_like(first)
    np.maximum.at(before, pair, np.where(level < first[pair], level, 0))
    return before[wanted], first[wanted]


def _from_probabilities(
    options: Fragility, problem: Problem, findings: Findings, failed_exceed: bool
) -> dict[str, Fit]:
    by_record = {
        series.labels["limit_state"]: series.arrays["pf"]
        for series in findings.series
        if series.kind == "record_pf" and not failed_exceed
    }
    fits = {}
    for name in problem.limit_states:
        rows = findings.table("limit_states").where(limit_state=name)
        found = {
            row["level"]: (failed_exceed and row.get("pf_with_failed")) or row["pf"] for row in rows
        }
        pooled = np.array([[found.get(level) for level in problem.setting.levels]], dtype=float)
        pf = by_record.get(name, pooled)
        record, stripe = np.nonzero(~np.isnan(pf))
        origin = Origin(_originals(problem)[record], 0 * record) if len(pf) > 1 else None
        level = np.array(problem.setting.levels)[stripe]
        stripes = Stripes.gather(level, np.ones(len(level)), pf[record, stripe], origin)
        fits[name] = fit_probabilities(stripes, options.confidence)
    return fits


def _remark(
    fits: Mapping[str, Fit], options: Fragility, problem: Problem, remarks: Findings
) -> None:
    curves = [fit for fit in fits.values() if fit.curve]
    remarks.warnings += doubt_fits(fits, options, problem.limit_states)
    motions = problem.setting.motions
    if curves and len(motions) == 1 and not motions[0].fresh:
        remarks.notes.append(
            "The curves and their bands hold for this one record: they have no record-to-record "
            "scatter."
        )
