"""The fragility curves of a ``run_table``, by the rules of ``seisfrag fit``."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Runs, Status
from seisfrag.fragility.curve import Fit
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.run_curves import fit_limits, stripe_marks
from seisfrag.fragility.run_table import RunTable
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.study.run_tables.lookup import TabledRuns


@dataclass(frozen=True, eq=False)
class _Evaluated(RunTable):
    """The table with the study's own responses and variables, in its units, for columns."""

    values: Callable[[str], Floats]

    def response(self, name: str) -> tuple[Floats, str]:
        return self.values(name), ""


def fit_as_table(
    options: Fragility, problem: Problem, method: Method, runs: Runs, findings: Findings
) -> dict[str, Fit]:
    """The curves, if the method made one run of each row. A cloud is left to the study's own way,
    which gives the same curve and draws the points too."""
    tabled = problem.evaluator
    if not isinstance(tabled, TabledRuns) or method.type != "deterministic":
        return {}
    table, marked = tabled.table, stripe_marks(tabled.table.sheet)
    if tabled.layout.kind == "cloud" and not marked:
        return {}
    rows = tabled.layout.rows[tabled.layout.rows >= 0]

    def by_row(values: Floats) -> Floats:
        spread = np.zeros(len(table.levels))
        spread[rows] = values
        return spread

    status = by_row(runs.column("status"))
    evaluated = _Evaluated(
        table.sheet,
        table.level,
        table.levels,
        status == Status.COLLAPSED,
        status == Status.FAILED,
        table.flags,
        (),
        lambda name: by_row(runs[name]),
    )
    said, limits = Findings(), problem.limit_states
    fits = fit_limits(evaluated, limits, (), options, said, "stripes" if marked else None)
    named = {name: fit for name, (_, fit) in zip(limits, fits, strict=True)}
    findings.warnings += dict.fromkeys(said.warnings)
    return named
