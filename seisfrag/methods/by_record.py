"""The table ``by_record``: each record's mean response at each level."""

import re

import numpy as np

from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem

_MOST_ROWS = 3_000  # with more, only the responses that the study names and the main ones are kept
_MAIN = ("max_drift", "roof_displacement", "displacement", "base_shear", "sd")
_OF_THE_STRUCTURE = re.compile(r"(period|eigenvalue|shape)_[\d_]+")  # the same under every record


class RecordMeans:
    """Means are of the runs that ``responses`` takes, so they average to its means."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        shape = len(problem.evaluator.records), len(problem.levels)
        names = [name for name in problem.responses if not _OF_THE_STRUCTURE.fullmatch(name)]
        if len(names) * problem.runs_per_point > _MOST_ROWS:
            wanted = {*problem.setting.wanted, *problem.derived, *_MAIN}
            names = [name for name in names if name in wanted] or names[:1]
        self._sums = {name: np.zeros(shape) for name in names}
        # Of the runs that survived, and of those that collapsed too.
        self._counts, self._weights = np.zeros((2, *shape), int), np.zeros((2, *shape))

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        records = np.array(evaluation.batch.records)
        kinds = evaluation.status == Status.SURVIVED, evaluation.answered
        for index, included in enumerate(kinds):
            self._counts[index, records] += np.count_nonzero(included, axis=0)
            self._weights[index, records] += np.einsum("i,ijk->jk", evaluation.weights, included)
        whole = kinds[0].all()
        for name, sums in self._sums.items():
            values = evaluation.responses[name]
            if not whole:
                values = np.where(kinds[name in self._problem.whole_at_collapse], values, 0)
            with np.errstate(all="ignore"):
                sums[records] += np.einsum("i,ijk->jk", evaluation.weights, values)

    def report(self, findings: Findings) -> None:
        """Add the table."""
        problem = self._problem
        records = problem.evaluator.records
        pairs = [
            (record, slot)
            for slot, level in enumerate(problem.levels)
            for record in problem.records_at(level)
        ]
        met = tuple(np.transpose(pairs))
        for name, sums in self._sums.items():
            kind = int(name in problem.whole_at_collapse)
            with np.errstate(all="ignore"):
                means = sums / self._weights[kind]
            findings.add(
                "by_record",
                level=[problem.levels[slot] for _, slot in pairs],
                record=[records[record] for record, _ in pairs],
                response=name,
                mean=means[met].tolist(),
                runs=self._counts[kind][met].tolist(),
                collapsed=(self._counts[1] - self._counts[0])[met].tolist(),
            )
