"""Point estimates: the moments of the responses from a few weighted runs."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.methods.assumed_law import AssumedLaw, Law
from seisfrag.methods.method import Method
from seisfrag.methods.moments import ResponseStatistics
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.reliability.margin import Margin
from seisfrag.methods.sensitivity import Sensitivity
from seisfrag.methods.series_system import SeriesSystem
from seisfrag.methods.spot_checks import check_by_counting
from seisfrag.probability.cross_checks import SMALLEST_ON_A_CURVE
from seisfrag.probability.point_estimates import hong_points, rosenblueth_points

_LINEAR = 0.7  # R²; the larger of two like variables has 2/3, and their product nearly 1


class PointEstimates(Method):
    """Moments from a few weighted runs, and probabilities from a law assumed for the margin."""

    type: Literal["pem"]
    scheme: Literal["rosenblueth", "hong"] = "rosenblueth"
    """`rosenblueth` takes 2ⁿ points for n random variables, and `hong` 2n + 1."""
    variance: Literal["weighted", "sample"] = "weighted"
    """`sample` divides by N − 1, as some papers do. It overstates the variance."""
    assume: Law = "normal"
    """The law of the margin, or with `lognormal` of both demand and capacity."""

    representative: ClassVar[bool] = True
    source: ClassVar[str] = "Rosenblueth (1975, 1981); Hong (1998)"

    def plan(self, problem: Problem) -> int:
        variables = len(problem.joint.names)
        if problem.search:
            raise InputError(
                "point estimates cannot search for capacities",
                "Give 'levels' in place of 'search', or use mc or deterministic.",
                key=("type",),
            )
        if problem.setting.fresh:
            raise InputError(
                "point estimates need the same motions at each point, and a process draws new ones",
                "Give the process a 'count', or use mc.",
                key=("type",),
            )
        if self.scheme == "hong":
            if self.variance == "sample":
                raise InputError(
                    "the N − 1 variance has no meaning for Hong's unequal weights",
                    "Leave 'variance' out.",
                    key=("variance",),
                )
            return (2 * variables + 1) * problem.runs_per_point
        if 2**variables > limits.POINT_ESTIMATES:
            raise InputError(
                f"{variables} random variables need 2^{variables} of Rosenblueth's points, and the "
                f"limit is {limits.POINT_ESTIMATES:,}",
                f"Use 'scheme: hong', which needs {2 * variables + 1}, or mc.",
                key=("scheme",),
            )
        return int(2**variables * problem.runs_per_point)

    def design(self, problem: Problem) -> Iterator[Points]:
        scheme = hong_points if self.scheme == "hong" else rosenblueth_points
        values, weights = scheme(problem.joint)
        for start in range(0, len(values), problem.chunk):
            part = slice(start, start + problem.chunk)
            yield Points(values[part], weights=weights[part])

    def solve(self, problem: Problem) -> Findings:
        unbiased = self.variance == "sample"
        law, sensitivity = AssumedLaw(problem, self.assume, unbiased), Sensitivity(problem)
        tallies = ResponseStatistics(problem, weighted=True, unbiased=unbiased), law, sensitivity
        systems: dict[str, SeriesSystem] = {}
        whole = True
        for evaluation in problem.stream(self.design(problem)):
            whole &= not evaluation.failed.any()
            for tally in tallies:
                tally.add(evaluation)
            for name in problem.limit_states if problem.joint.names else ():
                if name not in systems:
                    systems[name] = SeriesSystem(problem, name, law, evaluation)
                systems[name].add(evaluation)
        findings = Findings()
        unchecked = [name for name, system in systems.items() if not system.correct(findings)]
        for tally in tallies:
            tally.report(findings)
        check_by_counting(problem, findings)
        findings.warnings += _doubt_rough_margins(problem, unchecked, findings)
        if not whole:
            findings.warnings.append(
                "Point estimates need every point. Without those that failed, the rest no longer "
                "have the variables' moments, so means, variances and probabilities are biased."
            )
        return findings


def _doubt_rough_margins(problem: Problem, names: list[str], findings: Findings) -> Iterator[str]:
    """Warn of a margin that is far from linear, unless enough samples have confirmed its tail.

    A kink or a turning point between the points leaves them with the wrong variance.
    """
    smallest = SMALLEST_ON_A_CURVE if len(problem.levels) > 1 else 0
    for name in names:
        explained: dict[float | None, float] = {}
        for row in findings.table("sensitivity").where(target=name, measure="share"):
            explained[row["level"]] = explained.get(row["level"], 0) + row["value"]
        counted = findings.table("cross_checks").where(limit_state=name)
        for row in findings.table("limit_states").where(limit_state=name):
            level, pf = row["level"], row["pf"]
            checks = [check for check in counted if check["level"] == level]
            if pf is None or pf < smallest or pf > 0.5 or any(check["check"] for check in checks):
                continue
            if explained.get(level, 1) < _LINEAR:
                reason = f"a plane explains only {explained[level]:.0%} of the margin's variance"
            elif not pf and level not in explained and not smallest and _is_random(problem, name):
                reason = "the margin is the same at every point"
            else:
                continue
            at = "" if level is None else f" at level {level:.4g}"
            yield (
                f"'{name}': {reason}{at}. Point estimates need a smooth, nearly linear margin, so "
                f"their probability of {pf:.3g} may be far out. Check it with mc."
            )
            break


def _is_random(problem: Problem, limit_state: str) -> bool:
    return Margin(problem, limit_state, None).size > 0
