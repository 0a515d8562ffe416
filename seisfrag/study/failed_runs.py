"""How the runs of a method ended, so that no failed run goes unreported."""

from collections import Counter

import numpy as np

from seisfrag.base.errors import AnalysisError
from seisfrag.base.findings import Findings, Table
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem

_MOST_LISTED = 10_000


class RunCount:
    """Counts runs by status, in all and at each of the study's levels."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._levels = problem, problem.setting.levels
        self._totals = np.zeros(len(Status), int)
        self._failed_at: Counter[float | None] = Counter()
        self._failures = Table()
        self._reasons: dict[str, None] = {}

    @property
    def counts(self) -> dict[str, int]:
        """The cells ``runs``, ``collapsed`` and ``failed``."""
        survived, collapsed, failed, _ = self._totals.tolist()
        return {"runs": survived + collapsed + failed, "collapsed": collapsed, "failed": failed}

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        status = evaluation.status
        counts = np.array([np.count_nonzero(status == kind) for kind in Status])
        if counts[Status.FAILED]:
            failed, levels = status == Status.FAILED, evaluation.batch.levels
            self._list_failures(evaluation)
            if levels is None or not self._levels:
                self._failed_at[None] += int(counts[Status.FAILED])
            else:
                self._failed_at.update(levels[failed].tolist())
            if len(self._reasons) < 3:
                self._reasons |= dict.fromkeys(evaluation.failures[:20])
        self._totals += counts

    def _list_failures(self, evaluation: Evaluation) -> None:
        status, batch = evaluation.status, evaluation.batch
        numbers = (
            np.cumsum(status != Status.SKIPPED).reshape(status.shape) - 1 + self.counts["runs"]
        )
        remains = {left.place: left for left in evaluation.remains}
        for place in map(
            tuple, np.argwhere(status == Status.FAILED)[: _MOST_LISTED - len(self._failures)]
        ):
            left = remains.get(place)
            values = batch.inputs.values
            self._failures.add(
                run=numbers[place],
                record=self._problem.evaluator.records[batch.records[place[1]]],
                level=None if batch.levels is None else batch.levels[place],
                inputs=", ".join(
                    f"{n} = {values[n][place[0]]:.9g}" for n in self._problem.joint.names
                ),
                reason=left.reason if left else "; ".join(evaluation.failures),
                output=left.output if left else "",
            )

    def check(self) -> None:
        """Refuse to go on from no answer at all."""
        runs, failed = self.counts["runs"], self.counts["failed"]
        if failed and failed == runs:
            output = next(iter(self._failures))["output"].strip()
            # The traceback of a user's model is of no use here beyond its reason, given already.
            last = "" if "Traceback" in output else " ".join(output.splitlines()[-3:])[-300:]
            raise AnalysisError(
                f"all {runs:,} runs failed{self._why()}."
                + (f" The first printed: {last}" if last else "")
            )

    def report(self, findings: Findings) -> None:
        """Warn of failed runs, and count them beside the probabilities that lack them."""
        runs, failed = self.counts["runs"], self.counts["failed"]
        if not failed:
            return
        findings.warnings.insert(
            0,
            f"{failed:,} of {runs:,} runs failed{self._why()}. They count neither as survivors nor "
            "as collapses, so the results are those of the other runs. The table 'failures' "
            "lists them, with their inputs.",
        )
        findings.tables["failures"] = self._failures
        table = findings.table("limit_states")
        if table and "failed" not in table.columns:
            table.columns["failed"] = [self._failed_at[row.get("level")] for row in table]

    def _why(self) -> str:
        return f" ({'; '.join(list(self._reasons)[:3])})" if self._reasons else ""
