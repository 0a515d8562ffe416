"""Means and variances, gathered a chunk at a time."""

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem


class Moments:
    """Weighted moments of each column of a stream of rows, kept for several groups of rows."""

    def __init__(self, columns: int, groups: int = 1) -> None:
        self._sums = np.zeros((groups, 4, columns))  # count, weight, first and second moment
        # Sums are taken about each column's first value, so that a constant has no variance.
        self._origin = np.full(columns, np.nan)

    def add(
        self, rows: Floats, weights: Floats | None, included: Bools | None, group: int = 0
    ) -> None:
        """Take in ``rows``. ``weights`` has one for each row, ``included`` one for each cell."""
        if not len(rows):
            return
        unset = np.flatnonzero(np.isnan(self._origin))
        first = np.zeros_like(unset) if included is None else included[:, unset].argmax(axis=0)
        self._origin[unset] = rows[first, unset]
        sums = self._sums[group]
        with np.errstate(all="ignore"):
            offsets = rows - self._origin
            if included is None:
                counts = np.full(rows.shape[1], len(rows))
                totals = counts if weights is None else weights.sum()
            else:
                self._origin[unset[~included[first, unset]]] = np.nan
                offsets[~included] = 0
                counts = np.count_nonzero(included, axis=0)
                totals = counts if weights is None else np.einsum("i,ij->j", weights, included)
            weighted = offsets if weights is None else offsets * weights[:, None]
            sums[0] += counts
            sums[1] += totals
            sums[2] += np.einsum("ij->j", weighted)
            sums[3] += np.einsum("ij,ij->j", weighted, offsets)

    def result(self, unbiased: bool, without: int | None = None) -> tuple[Floats, ...]:
        """Count, total weight, mean and variance, of all groups or of all but one.

        ``unbiased`` scales the variance by n / (n − 1). A column with no rows has NaN moments.
        """
        kept = self._sums if without is None else np.delete(self._sums, without, axis=0)
        count, weight, first, second = kept.sum(axis=0)
        with np.errstate(all="ignore"):
            offset = np.where(weight > 0, first / weight, np.nan)
            variance = second / weight - offset**2
            rounding = 1e-13 * np.abs(second / weight)
            variance = np.where(np.abs(variance) <= rounding, 0.0, variance)
            if unbiased:
                variance = variance * count / np.maximum(count - 1, 1)
            return count, weight, self._origin + offset, variance


class ResponseStatistics:
    """The ``responses`` table: each level's moments over its samples and records.

    A collapsed run's responses stop wherever the criterion was met, so they are left out, save
    those that a collapse does not cut short.
    """

    def __init__(self, problem: Problem, weighted: bool, unbiased: bool) -> None:
        self._problem, self._weighted, self._unbiased = problem, weighted, unbiased
        self._moments = {name: Moments(len(problem.levels)) for name in problem.responses}
        self._units = problem.responses
        self._collapsed = np.zeros(len(problem.levels), int)

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        _, records, levels = evaluation.status.shape
        weights = np.repeat(evaluation.weights, records) if self._weighted else None
        status = evaluation.status.reshape(-1, levels)
        survived = answered = None
        if status.any():
            survived, answered = status == Status.SURVIVED, status <= Status.COLLAPSED
            self._collapsed += np.count_nonzero(survived != answered, axis=0)
        for name, values in evaluation.responses.items():
            rows = values.reshape(-1, levels)
            if name not in self._units:  # a user's model gave it unasked, and perhaps not always
                given = (status == Status.SURVIVED) & ~np.isnan(rows)
                self._moments.setdefault(name, Moments(levels)).add(rows, weights, given)
                continue
            whole = name in self._problem.whole_at_collapse
            self._moments[name].add(rows, weights, answered if whole else survived)

    def report(self, findings: Findings) -> None:
        """Add the table."""
        units = {name: self._units.get(name, "") for name in self._moments}
        if not units:
            return
        results = np.array([moments.result(self._unbiased) for moments in self._moments.values()])
        count, _, mean, variance = results.transpose(1, 2, 0)
        with np.errstate(all="ignore"):
            std = np.sqrt(variance)
            cov = np.where(mean == 0, np.nan, std / np.abs(mean))
        cut_short = np.array([name not in self._problem.whole_at_collapse for name in units])
        for index, level in enumerate(self._problem.levels):
            findings.add(
                "responses",
                level=level,
                response=list(units),
                unit=list(units.values()),
                mean=mean[index],
                std=std[index],
                cov=cov[index],
                runs=count[index].astype(int),
                collapsed=self._collapsed[index] * cut_short,
            )
        if self._collapsed.any():
            findings.notes.append(
                "Statistics of peak responses are of the runs that did not collapse."
            )
        for name, undefined in zip(units, ((count > 0) & ~np.isfinite(mean)).T, strict=True):
            if name in self._problem.derived and undefined.any():
                findings.warnings.append(f"'{name}' has no finite value in some runs, so no mean.")
