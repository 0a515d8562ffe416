"""What importance sampling and subset simulation share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Count, Seed
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.methods.problem import Problem
from seisfrag.methods.reliability import each_limit_state as report
from seisfrag.methods.reliability.margin import Margin

RoundSize = Annotated[Count, Field(ge=50)]
TargetCov = Annotated[float, Field(gt=0, lt=1, strict=True)]

NEGLIGIBLE = 1e-16  # a probability below which a sampler stops looking for failure
STEP_SHARE = 0.1  # of a round's samples, those nearest failure, that lead to the next round
_MOST_VALUES = 50_000_000  # in one round, which is held in memory


@dataclass(frozen=True, eq=False)
class Estimate:
    """A sampled probability."""

    history: list[tuple[int, float, float]]  # runs, probability and standard error, round by round
    direction: Floats  # the mean of the points that failed


@dataclass(eq=False)
class NoFailure(Exception):
    """No sample failed."""

    bound: float  # on the probability


def fresh_streams(rng: np.random.Generator, count: int) -> Ints:
    """Seeds for as many new motions."""
    return rng.integers(2**63, size=count)


def next_threshold(margins: Floats) -> float | None:
    """The margin, never below 0, that the share of the samples nearest failure stay within.

    It is None when they are all alike and safe, and so show no way to failure.
    """
    ordered = np.sort(margins[~np.isnan(margins)])
    threshold = ordered[max(0, int(STEP_SHARE * len(ordered)) - 1)]
    if threshold > 0 and threshold == ordered[-1]:
        if ordered[0] == threshold:
            return None
        threshold = ordered[ordered < threshold][-1]
    return max(float(threshold), 0.0)


class RareEventSampler(report.AimedMethod):
    """A method that samples in rounds, until its estimate is close enough."""

    samples: RoundSize
    target_cov: TargetCov
    seed: Seed = 0
    """The same seed gives the same numbers."""

    approximate: ClassVar[bool] = False

    def check(self, problem: Problem) -> None:
        super().check(problem)
        most = _MOST_VALUES // (len(problem.joint.names) + len(problem.evaluator.records))
        if self.samples > most:
            raise InputError(
                f"a round of {self.samples:,} samples is more than the limit of {most:,} here",
                "Lower target_cov instead: rounds are added until it is met.",
                key=("samples",),
            )

    @abstractmethod
    def sample(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        """Estimate the probability.

        Raises:
            NoFailure: none was met.
        """

    def estimate(self, margin: Margin, findings: Findings) -> None:
        try:
            # Each starts afresh, so that adding a limit state leaves the others' numbers alone.
            found = self.sample(margin, np.random.default_rng(self.seed))
        except NoFailure as outcome:
            report.add_probability(
                findings,
                margin,
                0.0,
                self.type,
                pf_upper=outcome.bound,
                **self._with_failed(margin, 0.0),
            )
            findings.warnings.append(
                f"{margin}: none of {margin.runs:,} runs failed, so there is no reliability index. "
                f"Failure is impossible, or its probability is below about {outcome.bound:.1g}."
            )
            return
        _, pf, error = found.history[-1]
        report.add_probability(
            findings, margin, pf, self.type, std_error=error, **self._with_failed(margin, pf)
        )
        report.add_convergence(findings, margin, found.history, ("runs", "pf", "std_error"))
        if pf < 0.5:
            report.add_importance(findings, margin, margin.importance(found.direction))
        if error > self.target_cov * pf:
            findings.warnings.append(
                f"{margin}: sampling stopped at a coefficient of variation of {error / pf:.2g}, "
                f"short of the target {self.target_cov:g}. Raise samples."
            )

    def _with_failed(self, margin: Margin, pf: float) -> dict[str, float]:
        """If runs gave no answer, sample again with them counted as exceeding."""
        if not margin.unanswered:
            return {}
        severe = Margin(margin.problem, margin.limit_state, margin.level, failed_exceed=True)
        try:
            found = self.sample(severe, np.random.default_rng(self.seed)).history[-1][1]
        except NoFailure as outcome:
            found = outcome.bound
        return {"pf_with_failed": max(found, pf)}
