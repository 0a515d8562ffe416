"""The least, mean and greatest value of a response at each instant, over a method's runs."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Series
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem

_RUNS_DRAWN = 50


class _Envelope:
    """One response under one record at one level. A run counts until it ends."""

    def __init__(self, points: int, drawn: int) -> None:
        self.least, self.most = np.full((2, points), np.nan)
        self.runs = np.zeros(points, int)
        self._sum, self._weight = np.zeros((2, points))
        self.first_runs, self._drawn = np.empty((0, points), np.float32), drawn

    def add(self, values: Floats, weights: Floats) -> None:
        going = ~np.isnan(values)
        self.least = np.fmin(self.least, np.fmin.reduce(values))
        self.most = np.fmax(self.most, np.fmax.reduce(values))
        self.runs += going.sum(axis=0)
        self._sum += np.einsum("i,ij->j", weights, np.where(going, values, 0.0))
        self._weight += np.einsum("i,ij->j", weights, going)
        if room := self._drawn - len(self.first_runs):
            answered = values[going[:, 0]][:room].astype(np.float32)
            self.first_runs = np.concatenate([self.first_runs, answered])

    @property
    def mean(self) -> Floats:
        with np.errstate(all="ignore"):
            return np.where(self._weight > 0, self._sum / self._weight, np.nan)


class Histories:
    """The ``histories`` table, and the runs for its figure."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._units = problem.evaluator.histories
        self._tracer = problem.tracer(list(self._units))
        self._envelopes: dict[tuple[int, int, str], _Envelope] = {}  # by level, record and response
        middle = (len(problem.levels) - 1) // 2
        self._drawn = middle, problem.records_at(problem.levels[middle])[0]

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        for traces in self._tracer.stream(evaluation.batch):
            place = traces.slot, traces.record
            for name, values in traces.values.items():
                if (*place, name) not in self._envelopes:
                    drawn = _RUNS_DRAWN * (place == self._drawn)
                    self._envelopes[*place, name] = _Envelope(values.shape[1], drawn)
                self._envelopes[*place, name].add(values, evaluation.weights[traces.samples])

    def report(self, findings: Findings) -> None:
        """Add the table."""
        problem, cut_short = self._problem, False
        for slot, record, name in sorted(self._envelopes, key=lambda key: key[:2]):
            envelope, motion = self._envelopes[slot, record, name], problem.setting.motions[record]
            place = {"level": problem.levels[slot], "record": motion.name, "response": name}
            reached = envelope.runs > 0
            cut_short |= envelope.runs[-1] < envelope.runs[0]
            columns = {
                "time": (motion.dt * np.arange(len(reached))).round(10),
                "min": envelope.least,
                "mean": envelope.mean,
                "max": envelope.most,
                "runs": envelope.runs,
            }
            columns = {column: values[reached] for column, values in columns.items()}
            findings.add("histories", **place, **{c: v.tolist() for c, v in columns.items()})
            if len(envelope.first_runs):
                arrays = {**columns, "drawn": envelope.first_runs[:, reached]}
                labels = {**place, "unit": self._units[name]}
                findings.series.append(Series("all_runs", arrays, labels))
        if cut_short:
            findings.notes.append("In the table of histories, a run counts until it collapses.")
