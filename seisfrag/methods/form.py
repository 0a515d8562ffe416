"""The first-order reliability method, and its second-order correction."""

import math
from collections.abc import Iterator, Sequence
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import StrictBool
from scipy.special import ndtr

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Count
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.methods.problem import Problem
from seisfrag.methods.reliability import each_limit_state as report
from seisfrag.methods.reliability.curvature import principal_curvatures, second_order_index
from seisfrag.methods.reliability.design_points import (
    OneSided,
    find_design_points,
    function_under_record,
)
from seisfrag.methods.reliability.limit_state_function import (
    DesignPoint,
    LimitStateFunction,
    Stalled,
)
from seisfrag.methods.reliability.margin import Margin

_MOST_FOR_SORM = 200  # variables; the curvatures take their square in runs
_NOTABLE = 0.05  # of the nearest design point's probability


class _Outcome(NamedTuple):
    """What the search under one record came to."""

    beta: float  # infinite where only one outcome is possible
    importance: Floats
    second_order: bool = False
    doubts: Sequence[str] = ()
    reach: float = math.inf  # of a search that met one outcome only


class Form(report.AimedMethod):
    """The first-order reliability method: the most likely failure point, and its distance β.

    It takes tens of runs however small the probability, and is exact when the limit surface is a
    plane in standard normal space. Each record gets its own search, and their probabilities are
    averaged.
    """

    type: Literal["form"]
    sorm: StrictBool = False
    """Correct the probability for the curvature of the limit surface at the design point."""
    design_points: Count = 8
    """The most design points to report. With 1, no runs are spent on looking for further ones."""

    source: ClassVar[str] = "Hasofer and Lind (1974); Rackwitz and Fiessler (1978)"

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.setting.fresh:
            raise InputError(
                "form needs a margin that the variables alone decide, but a synthetic process "
                "gives each run a fresh motion",
                "Give the process a count of fixed motions, or use rsm or importance_sampling.",
            )
        if self.sorm and len(problem.joint.names) > _MOST_FOR_SORM:
            raise InputError(
                f"curvatures in {len(problem.joint.names)} variables take too many runs",
                f"The limit is {_MOST_FOR_SORM}. Use importance_sampling.",
                key=("sorm",),
            )

    def estimate(self, margin: Margin, findings: Findings) -> None:
        outcomes = [self._search(margin, record, findings) for record in range(margin.records)]
        betas = np.array([outcome.beta for outcome in outcomes])
        probabilities = ndtr(-betas)
        _keep_by_record(margin, probabilities, findings)
        if np.isinf(betas).all() and (betas == betas[0]).all():
            reach = min(outcome.reach for outcome in outcomes)
            report.add_one_sided(findings, margin, OneSided(bool(betas[0] < 0), reach), "form")
            return
        _warn(margin, outcomes, findings)
        estimator = "sorm" if any(outcome.second_order for outcome in outcomes) else "form"
        beta = float(betas[0]) if len(betas) == 1 else None
        report.add_probability(findings, margin, float(probabilities.mean()), estimator, beta=beta)
        # A record weighs by how fast its probability moves with its index.
        weights = np.exp(((betas**2).min() - betas**2) / 2) if np.isfinite(betas).any() else None
        shares = np.average([outcome.importance for outcome in outcomes], axis=0, weights=weights)
        report.add_importance(findings, margin, shares)

    def _search(self, margin: Margin, record: int, findings: Findings) -> _Outcome:
        name = margin.record_names[record]
        subject = f"{margin}, under {name}" if margin.records > 1 else str(margin)
        function = function_under_record(margin, record)
        try:
            points = find_design_points(function, margin.size, self.design_points)
        except OneSided as outcome:
            infinite = -math.inf if outcome.certain else math.inf
            return _Outcome(infinite, np.zeros(margin.size), reach=outcome.reach)
        except Stalled as stall:
            raise AnalysisError(
                f"{subject}: the search for a design point did not converge. It stopped at "
                f"{margin.spell(stall.u)}, because {stall.reason}. Use importance_sampling or "
                "subset, which need no smooth margin."
            ) from None
        nearest = points[0]
        report.add_design_points(findings, margin, points, name)
        if margin.records == 1:
            report.add_convergence(findings, margin, nearest.history, ("runs", "beta"))
        beta = _corrected(margin, function, nearest) if self.sorm and nearest.smooth else None
        doubts = [*_doubt_further_points(points)]
        if self.sorm and beta is None:
            doubts.append("the limit surface bends too sharply for SORM, so FORM's result stands")
        elif not nearest.smooth:
            doubts.append("the design point is on a kink, where a plane overstates the tail")
        importance = margin.importance(nearest.alpha)
        return _Outcome(
            nearest.beta if beta is None else beta, importance, beta is not None, doubts
        )


def _keep_by_record(margin: Margin, probabilities: Floats, findings: Findings) -> None:
    """Fill in a level of the (records, levels) array that a fragility curve's band comes from."""
    levels, labels = margin.problem.levels, {"limit_state": margin.limit_state}
    if margin.level == levels[0]:
        unknown = np.full((len(margin.problem.evaluator.records), len(levels)), np.nan)
        findings.series.append(Series("record_pf", {"pf": unknown}, labels))
    kept = next(s for s in findings.series if s.kind == "record_pf" and s.labels == labels)
    kept.arrays["pf"][margin.positions, levels.index(margin.level)] = probabilities


def _corrected(margin: Margin, function: LimitStateFunction, point: DesignPoint) -> float | None:
    curvatures = principal_curvatures(function, point, 1e-3 if margin.is_formula else 0.2)
    return None if curvatures is None else second_order_index(point.beta, curvatures)


def _doubt_further_points(points: list[DesignPoint]) -> Iterator[str]:
    nearest = float(ndtr(-abs(points[0].beta)))
    others = [_added_tail(points[0], point) for point in points[1:]]
    if sum(others) > _NOTABLE * nearest:
        yield (
            f"there are {len(points)} design points, at β = "
            f"{', '.join(f'{point.beta:.3f}' for point in points)}; the result is the nearest "
            f"one's, and with the others the tail may be {1 + sum(others) / nearest:.2f} times as "
            "large"
        )


def _added_tail(first: DesignPoint, other: DesignPoint) -> float:
    """About how much probability lies past the plane of ``other``, but not past the first's."""
    cosine = float(first.alpha @ other.alpha)
    sine = math.sqrt(max(1 - cosine**2, 1e-12))
    return float(ndtr(-abs(other.beta)) * ndtr((abs(first.beta) - cosine * abs(other.beta)) / sine))


def _warn(margin: Margin, outcomes: list[_Outcome], findings: Findings) -> None:
    """One warning for all the records."""
    names = margin.record_names
    doubtful = [(n, outcome) for n, outcome in zip(names, outcomes, strict=True) if outcome.doubts]
    if doubtful:
        name, first = doubtful[0]
        more = f" (and {len(doubtful) - 1} more records are in doubt)" * (len(doubtful) > 1)
        findings.warnings.append(
            f"{margin}{f', under {name}' * (margin.records > 1)}: {'; '.join(first.doubts)}{more}. "
            "Check it with importance_sampling."
        )
