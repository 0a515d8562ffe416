"""The demands of one level's runs, from stored results."""

import math
from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.runs import Status
from seisfrag.base.wording import some_of
from seisfrag.methods.mc import MonteCarlo
from seisfrag.methods.method import PLAIN_SAMPLES
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.motion import Request
from seisfrag.results.exports.pelicun_demands import DemandSample
from seisfrag.results.results import Results
from seisfrag.results.run_store import StoredRuns
from seisfrag.risk.demands import GROUND, RESIDUAL, isolation_layers, storey_count
from seisfrag.study.loading import reload

_AT_A_TIME = 1024  # runs, whose fresh motions must fit in memory


def demand_sample(
    results: Results, case: str | None, method: str | None, level: float | None
) -> DemandSample:
    """The survivors at a level. Each of the three may be None where there is only one.

    Raises:
        InputError: the choice is unclear, or the runs are no sample of storeys' demands.
    """
    case = _one("case", case, list(dict.fromkeys(name for name, _ in results.stored_runs)))
    methods = {row["method"]: row for row in results.table("methods", case=case)}
    method = _one("method", method, list(methods))
    if methods[method]["type"] not in PLAIN_SAMPLES or results.table("ida", case=case):
        raise InputError(
            f"the runs of '{method}' go where it sent them, and are no plain sample of demands",
            "Run the study with deterministic or mc, and with levels in place of a search.",
        )
    runs = results.runs(method, case)
    chosen = _at_level(runs.column("level"), level)
    if "sensitivity: sobol" in (methods[method]["settings"] or ""):
        loaded = reload(results.provenance, case)
        (sampler,) = (each for each in loaded.file.method if each.label == method)
        assert isinstance(sampler, MonteCarlo)
        chosen &= runs.column("sample") < sampler.base_samples(loaded.problem)
    status = runs.column("status")
    kept = np.flatnonzero(chosen & (status == Status.SURVIVED))
    if not len(kept):
        raise InputError("has no run that survived at this level", "Choose a lower one.")
    layers = isolation_layers(runs.responses)  # pelicun gets the building above them
    storeys = range(layers + 1, storey_count(runs.responses) + 1)
    if not storeys:
        raise InputError(
            "has no response 'drift_1' or 'acceleration_1' to export",
            "Run a time history of a structure with storeys.",
        )
    drifts, accelerations = (
        _by_storey(runs, name, storeys, kept) for name in ("drift", "acceleration")
    )
    if accelerations:
        base = _response(runs, "acceleration_1", kept) if layers else None
        accelerations = {
            0: _ground(results, case, runs, kept) if base is None else base
        } | accelerations
    levels = runs.column("level")[kept]
    rows = results.table("intensity", case=case)
    gauge = (
        Gauge(*(rows[0][key] for key in ("measure", "unit", "period", "damping"))) if rows else None
    )
    return DemandSample(
        accelerations,
        drifts,
        _response(runs, RESIDUAL, kept) if RESIDUAL in runs.responses else None,
        gauge,
        np.where(np.isnan(levels), runs.column("intensity")[kept], levels),
        collapsed=int(np.sum(chosen & (status == Status.COLLAPSED))),
        failed=int(np.sum(chosen & (status == Status.FAILED))),
        isolated=bool(layers),
    )


def _one(option: str, given: str | None, choices: list[str]) -> str:
    if given in choices or (given is None and len(choices) == 1):
        return given or choices[0]
    cause = f"has {len(choices)} {option}s" if given is None else f"has no {option} '{given}'"
    listed = some_of(choices, 40)
    raise InputError(cause, f"Give --{option}, one of {listed}." if listed else "Leave it out.")


def _at_level(levels: Floats, level: float | None) -> Bools:
    distinct = np.unique(levels[~np.isnan(levels)]).tolist()
    names = {f"{each:.6g}": each for each in distinct}
    spelt = None if level is None else f"{level:.6g}"
    # The terminal and the report show a level to four digits.
    close = [name for name, each in names.items() if math.isclose(each, level or 0, rel_tol=5e-4)]
    name = _one("level", close[0] if len(close) == 1 else spelt, list(names) or [""])
    return levels == names[name] if names else np.ones(len(levels), bool)


def _by_storey(
    runs: StoredRuns, kind: str, storeys: Sequence[int], kept: Ints
) -> dict[int, Floats]:
    if not any(f"{kind}_{storey}" in runs.responses for storey in storeys):
        return {}
    # No storey stands on the roof, so a table of runs may leave its acceleration out.
    needed = storeys[:-1] if kind == "acceleration" else storeys
    wanted = [n for n in storeys if n in needed or f"{kind}_{n}" in runs.responses]
    return {n - storeys[0] + 1: _response(runs, f"{kind}_{n}", kept) for n in wanted}


def _response(runs: StoredRuns, name: str, kept: Ints) -> Floats:
    values = np.abs(runs[name][kept]) if name in runs.responses else np.array([np.nan])
    if np.isnan(values).any():
        raise InputError(f"has no '{name}' in some runs that survived", "Give it, and run again.")
    return values


def _ground(results: Results, case: str, runs: StoredRuns, kept: Ints) -> Floats:
    if GROUND in runs.responses:
        return _response(runs, GROUND, kept)
    peaks = runs.column("pga")[kept]
    return _from_records(results, case, runs, kept) if np.isnan(peaks).any() else peaks


def _from_records(results: Results, case: str, runs: StoredRuns, kept: Ints) -> Floats:
    """Early results hold no peak ground accelerations, but do hold their records."""
    problem = reload(results.provenance, case).problem
    setting = problem.setting
    if not setting.motions or not results.table("records", case=case):
        raise InputError(
            f"has no '{GROUND}', the ground's peak acceleration, which pelicun needs for the "
            "first storey",
            "Give the study records, or that response, and run it again.",
        )
    record, level, stream = (runs.column(name)[kept] for name in ("record", "level", "stream"))
    points = np.array([runs[name][kept] for name in problem.joint.names]).reshape(-1, len(kept)).T
    peaks = np.empty(len(kept))
    for index in np.unique(record):
        own = np.flatnonzero(record == index)
        for some in np.array_split(own, math.ceil(len(own) / _AT_A_TIME)):
            levels = None if np.isnan(level[some[0]]) else level[some]
            inputs, samples = problem.inputs(points[some]), np.arange(len(some))
            request = Request(inputs, stream[some], samples, setting.gauge, levels)
            ground, _ = setting.motions[index].excitation(request)
            largest = np.abs(ground.acceleration).max(axis=0)[ground.columns]
            peaks[some] = largest * np.abs(ground.scales) / inputs.units.gravity
    return peaks
