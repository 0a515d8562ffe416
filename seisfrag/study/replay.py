"""Making one stored run again, this time keeping its histories."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Row
from seisfrag.base.runs import Status
from seisfrag.methods.problem import Points
from seisfrag.results.results import Results
from seisfrag.study.loading import reload

_OF_MOTION = ("level", "intensity", "scale_factor", "pga")


def stored_run(results: Results, case: str, method: str, index: int) -> Row:
    """Every stored column of a run, by its path in results.h5."""
    runs = results.runs(method, case)
    if not 0 <= index < len(runs):
        raise InputError(
            f"method {method} has no run {index}",
            f"It made {len(runs):,}, counted from 0.",
            str(results.path),
        )
    return dict(runs.row(index))


def describe_run(results: Results, case: str, method: str, index: int) -> Row:
    """A run's inputs and responses, for people and for JSON."""
    row, runs = stored_run(results, case, method, index), results.runs(method, case)
    parts = {
        part: {
            name.partition("/")[2]: value
            for name, value in row.items()
            if name.startswith(f"{part}/")
        }
        for part in ("variables", "responses", "exceeded")
    }
    return {
        "case": case,
        "method": method,
        "run": index,
        "sample": row["sample"],
        "record": runs.records[row["record"]],
        **{name: None if np.isnan(row.get(name, np.nan)) else row[name] for name in _OF_MOTION},
        "status": Status(row["status"]).name.lower(),
        **parts,
    }


def replay(results: Results, case: str, method: str, index: int) -> dict[str, tuple[Floats, str]]:
    """The histories of a run, each with its unit, from what results.h5 holds alone."""
    row = stored_run(results, case, method, index)
    loaded = reload(results.provenance, case)
    problem = loaded.problem
    points = Points(
        np.array([[row[f"variables/{name}"] for name in problem.joint.names]]),
        streams=np.array([row["stream"]]),
        records=(row["record"],),
        levels=None if np.isnan(row["level"]) else np.array([row["level"]]),
        amplitudes=None if np.isnan(row["amplitude"]) else np.array([row["amplitude"]]),
    )
    with loaded.document.placing_errors():
        return problem.evaluator.trace(problem.batch(points))
