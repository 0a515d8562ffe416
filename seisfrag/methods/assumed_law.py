"""Probabilities from the first two moments of demand and capacity, and an assumed law."""

from typing import Literal

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import AnalysisError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.runs import Status
from seisfrag.methods.estimates import limit_state_row
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.moments import Moments
from seisfrag.methods.problem import Problem

Law = Literal["normal", "lognormal"]

_ROUNDING = 1e-9  # in a sum of weights


class AssumedLaw:
    """P = Pc + (1 − Pc)·Φ(−β) under each record, averaged over the records.

    β is that of the runs that survived: Cornell's (1969) for a normal margin, and its counterpart
    for lognormal demand and capacity. With several ``groups`` of independent samples, leaving out
    each in turn gives a standard error.
    """

    def __init__(self, problem: Problem, law: Law, unbiased: bool, groups: int = 1) -> None:
        self._problem, self._law, self._unbiased, self._groups = problem, law, unbiased, groups
        self._shape = len(problem.evaluator.records), len(problem.levels)
        columns = problem.cells_per_point
        self._collapse = Moments(columns, groups)
        sides = ("margin",) if law == "normal" else ("margin", "demand", "capacity")
        self._sides = {
            name: {side: Moments(columns, groups) for side in sides}
            for name in problem.limit_states
        }
        self._fallen = np.zeros(columns, int)
        self._filled: set[int] = set()
        self._negative_weight = False
        self._failed = Moments(columns)
        self._replaced: dict[str, Floats] = {}

    def alike(self, problem: Problem) -> "AssumedLaw":
        """An empty tally of other limit states, under the same law."""
        return AssumedLaw(problem, self._law, self._unbiased)

    def add(self, evaluation: Evaluation, replicates: Ints | None = None) -> None:
        """Take in some runs. ``replicates`` numbers the independent part that each sample is in."""
        shape, scope = evaluation.status.shape, evaluation.scope
        survived = evaluation.status == Status.SURVIVED
        self._negative_weight |= bool((evaluation.weights < -_ROUNDING).any())
        self._fallen += evaluation.collapsed.sum(axis=0).ravel()
        failed, asked = (
            each.reshape(shape[0], -1) for each in (evaluation.failed, evaluation.asked)
        )
        self._failed.add(failed.astype(float), evaluation.weights, asked)
        streams = [(self._collapse, evaluation.collapsed.astype(float), evaluation.answered)]
        for name, sides in self._sides.items():
            streams.append((sides["margin"], evaluation.checked_margin(name), survived))
            if self._law == "lognormal":
                condition = self._problem.limit_states[name]
                streams.append((sides["demand"], condition.demand.evaluate(scope), survived))
                streams.append((sides["capacity"], condition.capacity.evaluate(scope), survived))
        groups = np.zeros(shape[0], int) if replicates is None else replicates % self._groups
        for group in np.unique(groups).tolist():
            self._filled.add(group)
            rows = groups == group
            for moments, values, included in streams:
                chosen = np.broadcast_to(values, shape)[rows].reshape(-1, shape[1] * shape[2])
                mask = included[rows].reshape(chosen.shape)
                moments.add(chosen, evaluation.weights[rows], mask, group)

    def estimate(self, name: str) -> tuple[Floats, Floats]:
        """The probability at each level, and its standard error."""
        probability = self._probability(name, None)
        count = len(self._filled)
        if count < 2:
            return probability, np.full_like(probability, np.nan)
        left_out = np.array([self._probability(name, group) for group in sorted(self._filled)])
        return probability, np.sqrt((count - 1) * left_out.var(axis=0))

    def probability_at(self, name: str, index: Floats) -> Floats:
        """The probability at each level, were the survivors' β under each record ``index``."""
        return _over_records(*self._by_record(name, None, index))

    def replace_index(self, name: str, index: Floats) -> None:
        """Take a better β of the survivors than the margin's own moments give."""
        self._replaced[name] = index

    def report(self, findings: Findings) -> None:
        """Add the rows of ``limit_states``."""
        runs = self._collapse.result(False)[0].reshape(self._shape).sum(axis=0).astype(int)
        collapse = self._collapse.result(False)[2]
        estimates = {name: self.estimate(name) for name in self._sides}
        indices = {name: self.index(name) for name in self._sides}
        any_failed = runs.sum() < self._failed.result(False)[0].sum()
        for slot, level in enumerate(self._problem.levels):
            for name, (probability, error) in estimates.items():
                # One record's own index keeps its digits where the probability underflows.
                alone = self._shape[0] == 1 and collapse[slot] == 0
                beta = indices[name][slot] if alone and np.isfinite(indices[name][slot]) else None
                row = limit_state_row(
                    level, name, probability[slot], self._law, runs[slot], beta=beta
                )
                row["std_error"] = error[slot]
                if any_failed:
                    row["pf_with_failed"] = self._with_failed(name)[slot]
                findings.add("limit_states", **row)
        if min(self._shape) > 1:
            findings.series += [
                Series("record_pf", {"pf": self._by_record(name, None)[0]}, {"limit_state": name})
                for name in estimates
            ]
        self._warn({name: pf[runs > 0] for name, (pf, _) in estimates.items()}, findings)

    def _warn(self, probabilities: dict[str, Floats], findings: Findings) -> None:
        answered = self._collapse.result(False)[0]
        if self._negative_weight and ((self._fallen > 0) & (self._fallen < answered)).any():
            findings.warnings.append(
                "Some of Hong's points collapse and others do not. With his negative weight their "
                "share is a poor probability; check it with Rosenblueth's scheme, or with mc."
            )
        if lacking := [name for name, pf in probabilities.items() if np.isnan(pf).any()]:
            reason = (
                f"the margin of {', '.join(lacking)} has no finite, positive variance. That comes "
                "of an infinite margin, of a single answered run, or of Hong's negative weight "
                "with a strongly nonlinear or collapsing response; use Rosenblueth's scheme, or "
                "count with mc."
            )
            if all(np.isnan(pf).all() for pf in probabilities.values()):
                raise AnalysisError(reason)
            findings.warnings.append(f"Some probabilities are left empty, because {reason}")

    def _probability(self, name: str, without: int | None) -> Floats:
        return _over_records(*self._by_record(name, without))

    def _with_failed(self, name: str) -> Floats:
        each, answered = self._by_record(name, None)
        asked, _, share, _ = (part.reshape(self._shape) for part in self._failed.result(False))
        share = np.clip(share, 0, 1)
        return _over_records(np.where(answered, share + (1 - share) * each, 1), asked > 0)

    def _by_record(
        self, name: str, without: int | None, index: Floats | None = None
    ) -> tuple[Floats, Bools]:
        from scipy.special import ndtr

        answered, _, collapse, _ = self._collapse.result(False, without)
        survivors = self._sides[name]["margin"].result(False, without)[0]
        index = self.index(name, without) if index is None else index
        standing = np.where(collapse >= 1, 1.0, ndtr(-index))
        each = collapse + (1 - collapse) * standing
        if self._negative_weight:  # it can take the share of collapses out of a probability's range
            each[(collapse < -_ROUNDING) | (collapse > 1 - _ROUNDING)] = np.nan
        if self._problem.joint.names:
            each[answered == 1] = np.nan  # one run shows no scatter, though there is some
        each = np.where(survivors == 0, 1.0, np.clip(each, 0, 1))
        each[answered == 0] = np.nan
        return each.reshape(self._shape), answered.reshape(self._shape) > 0

    def index(self, name: str, without: int | None = None) -> Floats:
        """The survivors' β for each record and level, from all groups or from all but one."""
        if name in self._replaced:
            return self._replaced[name]
        sides = {
            side: moments.result(self._unbiased, without)[2:]
            for side, moments in self._sides[name].items()
        }
        margin, variance = sides["margin"]
        certain = np.where(self._problem.limit_states[name].holds(margin), -np.inf, np.inf)
        with np.errstate(all="ignore"):
            if self._law == "normal":
                return np.where(variance == 0, certain, margin / np.sqrt(variance))
            (demand, of_demand), (capacity, of_capacity) = sides["demand"], sides["capacity"]
            if ((variance > 0) & ((demand <= 0) | (capacity <= 0))).any():
                raise AnalysisError(
                    f"'assume: lognormal' needs both sides of limit state '{name}' to have a "
                    "positive mean. Write it as demand >= capacity, or assume normal."
                )
            covariance = (of_demand + of_capacity - variance) / 2
            log_demand = np.log1p(of_demand / demand**2)
            log_capacity = np.log1p(of_capacity / capacity**2)
            spread = log_demand + log_capacity - 2 * np.log1p(covariance / (demand * capacity))
            centre = np.log(capacity / demand) + (log_demand - log_capacity) / 2
            return np.where(variance == 0, certain, centre / np.sqrt(np.abs(spread)))


def _over_records(each: Floats, answered: Bools) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.where(answered, each, 0).sum(axis=0) / answered.sum(axis=0)
