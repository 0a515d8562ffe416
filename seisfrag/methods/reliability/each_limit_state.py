"""A method that aims its runs at one limit state and level at a time, and how it reports."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.methods.estimates import limit_state_row
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.methods.reliability.design_points import OneSided
from seisfrag.methods.reliability.limit_state_function import DesignPoint
from seisfrag.methods.reliability.margin import Margin
from seisfrag.methods.spot_checks import check_about_design_points

MOTION = "(motion)"  # labels the scatter between motions, and cannot be a variable's name


class AimedMethod(Method):
    """A method whose runs gather near failure, and so say nothing of the usual response."""

    approximate: ClassVar[bool] = True  # it puts a simpler surface in place of the limit state's

    def plan(self, problem: Problem) -> int | None:
        if problem.search is not None:
            raise InputError(
                f"{self.type} needs fixed intensities, and cannot follow intensity.search",
                "Give intensity.levels, or use mc or pem for incremental dynamic analysis.",
            )
        if not problem.limit_states:
            raise InputError(
                f"{self.type} looks for the failure of a limit state, and the study has none",
                "Add one under limit_states, such as 'fails: max_drift >= 0.01'.",
            )
        self.check(problem)
        return None

    def check(self, problem: Problem) -> None:
        """Refuse a problem that this method in particular cannot work on."""
        if not problem.joint.names:
            raise InputError(
                f"{self.type} needs random variables, and the study has none",
                "Give a variable a dist, or use mc or deterministic.",
            )

    def solve(self, problem: Problem) -> Findings:
        findings = Findings()
        for level in problem.levels:
            for limit_state in problem.limit_states:
                self.estimate(Margin(problem, limit_state, level), findings)
        if self.approximate:
            check_about_design_points(problem, findings)
        findings.notes = list(dict.fromkeys(findings.notes))
        return findings

    @abstractmethod
    def estimate(self, margin: Margin, findings: Findings) -> None:
        """Add one row to ``limit_states``, and whatever goes with it."""


def add_probability(
    findings: Findings, margin: Margin, pf: float, estimator: str, **more: float | None
) -> None:
    """Add the margin's row of ``limit_states``."""
    row = limit_state_row(margin.level, margin.limit_state, pf, estimator, margin.runs, **more)
    findings.add("limit_states", **row)


def add_one_sided(findings: Findings, margin: Margin, outcome: OneSided, estimator: str) -> None:
    """Report that a search met one outcome only, and so has no index to give."""
    certain = outcome.certain
    add_probability(findings, margin, float(certain), estimator)
    findings.warnings.append(
        f"{margin}: failure is {'certain' if certain else 'impossible'} as far as the search can "
        f"tell, so there is no reliability index. It found no point that "
        f"{'is safe' if certain else 'fails'} within {outcome.reach:.2g} standard deviations."
    )


def add_importance(findings: Findings, margin: Margin, shares: Floats) -> None:
    """Add importance factors. One beyond the variables' own belongs to the motion."""
    if shares.any():
        findings.add(
            "sensitivity",
            level=margin.level,
            target=margin.limit_state,
            variable=[*margin.joint.names, MOTION][: len(shares)],
            measure="importance",
            value=shares,
        )


def add_design_points(
    findings: Findings, margin: Margin, points: Sequence[DesignPoint], record: str = ""
) -> None:
    """Add design points, nearest first, in physical units and in the standard normal space."""
    for number, point in enumerate(points, 1):
        own, others = point.u[: margin.size], point.u[margin.size :]
        findings.add(
            "design_points",
            level=margin.level,
            limit_state=margin.limit_state,
            record=record,
            point=number,
            beta=point.beta,
            variable=[*margin.joint.names, MOTION][: len(point.u)],
            value=[*margin.joint.from_standard(own[None])[0], *others],
            standard=point.u,
            alpha=point.alpha,
        )


def add_convergence(
    findings: Findings, margin: Margin, history: Sequence[Sequence[float]], columns: Sequence[str]
) -> None:
    """Keep the estimate as it stood after each step, for the convergence figure."""
    if history:
        arrays = dict(zip(columns, np.array(history, dtype=float).T, strict=True))
        labels = {"limit_state": margin.limit_state, "level": margin.level}
        findings.series.append(Series("reliability_convergence", arrays, labels))
