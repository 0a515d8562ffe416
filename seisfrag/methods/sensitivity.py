"""What matters: a linear regression of responses and margins on the variables, and the records."""

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem

_MOST_ROWS = 2_000  # beyond this, only the responses that limit states and `derived` name
_ROUNDING = 1e-11  # of a target's size: a smaller standard deviation is no scatter
_SAMPLES_A_VARIABLE = 5  # with fewer, chance alone explains a fifth of any target


class Targets:
    """The responses and the limit states' margins whose variance is shared out."""

    def __init__(self, problem: Problem) -> None:
        responses = list(problem.responses)
        if len(responses) * max(len(problem.joint.names), 1) * len(problem.levels) > _MOST_ROWS:
            named = problem.setting.wanted | set(problem.derived)
            main: list[str] = [name for name in ("max_drift", "period_1") if name in responses]
            responses = [name for name in responses if name in named] or main or responses[:1]
        self._responses = responses
        self.states = [name for name in problem.limit_states if name not in responses]
        self.names = responses + self.states
        cut_short = problem.responses.keys() - problem.whole_at_collapse
        self.cut_short = [name in cut_short for name in responses]
        self.cut_short += [bool(problem.limit_states[n].names & cut_short) for n in self.states]

    def of(self, evaluation: Evaluation) -> list[tuple[Floats, Bools]]:
        """Each target's values, and the runs in which they mean something, as for the means."""
        values = [evaluation.responses[name] for name in self._responses]
        values += [evaluation.margin(name) for name in self.states]
        survived, answered = evaluation.status == Status.SURVIVED, evaluation.answered
        return [
            (target, survived if cut else answered)
            for target, cut in zip(values, self.cut_short, strict=True)
        ]


class Sensitivity:
    """Each variable's ``correlation`` with a target and ``share`` of it, and the ``record_share``.

    A share is the correlation times the standardised regression coefficient (Pratt, 1987). Shares
    add up to R², so a sum well below 1 means a nonlinear response, or scatter from fresh motions.
    For these two, a target is averaged over the records first.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._targets = problem, Targets(problem)
        cut = np.array(self._targets.cut_short, dtype=bool)
        # Targets that have a value in the same runs share one regression.
        groups = [np.flatnonzero(flags) for flags in (cut, ~cut) if flags.any()]
        self._groups = [
            (group, [_Sums(problem, len(group)) for _ in problem.levels]) for group in groups
        ]
        self._idle = not problem.joint.names and not problem.setting.fresh

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        if self._idle:
            return
        inputs, weights = evaluation.batch.inputs.values, evaluation.weights
        variables = np.array([inputs[name] for name in self._problem.joint.names])
        variables = variables.reshape(-1, len(weights))
        with np.errstate(all="ignore"):
            targets = self._targets.of(evaluation)
            for group, by_level in self._groups:
                for slot, sums in enumerate(by_level):
                    values = np.array([targets[position][0][:, :, slot] for position in group])
                    sums.add(variables, values, targets[group[0]][1][:, :, slot], weights)

    def report(self, findings: Findings) -> None:
        """Add the rows of ``sensitivity``, for the targets that vary."""
        names = self._problem.joint.names
        for slot, level in enumerate(self._problem.levels):
            found: dict[int, tuple[Floats, ...]] = {}
            for group, by_level in self._groups:
                with np.errstate(all="ignore"):
                    measures = *by_level[slot].regression(), by_level[slot].record_share()
                found |= dict(zip(group.tolist(), zip(*measures, strict=True), strict=True))
            for position, (correlation, share, of_records) in sorted(found.items()):
                place = {"level": level, "target": self._targets.names[position]}
                for variable, measure, value in (
                    (names, "correlation", correlation),
                    (names, "share", share),
                    ("record", "record_share", of_records),
                ):
                    if np.size(value) and np.isfinite(value).all():
                        findings.add(
                            "sensitivity", **place, variable=variable, measure=measure, value=value
                        )

    def doubt_few_samples(self, findings: Findings) -> None:
        """Say so if random samples are too few for a regression on so many variables."""
        size = len(self._problem.joint.names)
        counts = [sums.count for _, by_level in self._groups for sums in by_level]
        fewest = min((count for count in counts if count > size), default=0)
        if size > 1 and 0 < fewest < _SAMPLES_A_VARIABLE * size:
            findings.notes.append(
                f"Shares of variance rest on as few as {fewest} samples of {size} variables, in "
                f"which chance alone would explain {size / (fewest - 1):.0%} of a response."
            )


class _Sums:
    """Weighted sums for some targets at one level."""

    def __init__(self, problem: Problem, targets: int) -> None:
        self._size, records = len(problem.joint.names), len(problem.evaluator.records)
        self.count, self._weight = 0, 0.0
        self._origin: Floats | None = None
        self._sums, self._squares = np.zeros((2, self._size + targets))
        self._products = np.zeros((self._size, self._size + targets))
        # Targets are measured from each record's first mean. A sample that has lost its strongest
        # records to collapse then does not pass for a mild one.
        self._offsets, self._record_sums, self._record_squares = np.zeros((3, targets, records))
        self._record_weights, self._seen = np.zeros(records), np.zeros(records, dtype=bool)

    def add(self, variables: Floats, values: Floats, usable: Bools, weights: Floats) -> None:
        """Take in (variables, samples) and (targets, samples, records), which is overwritten."""
        met, whole = usable.sum(axis=1), bool(usable.all())
        if not met.any():
            return
        for record in np.flatnonzero(usable.any(axis=0) & ~self._seen):
            self._offsets[:, record] = values[:, usable[:, record], record].mean(axis=1)
            self._seen[record] = True
        values -= self._offsets[:, None]
        if not whole:
            values[:, ~usable] = 0
        if len(self._seen) > 1:
            self._record_weights += weights @ usable
            self._record_sums += weights @ values
            self._record_squares += weights @ values**2
        rows = np.vstack([variables, values.sum(axis=2) / met])
        if not whole:
            rows, weights = rows[:, met > 0], weights[met > 0]
        if self._origin is None:
            self._origin = rows[:, :1].copy()
        rows -= self._origin
        weighted = rows if (weights == 1).all() else rows * weights
        self.count += len(weights)
        self._weight += weights.sum()
        self._sums += weighted.sum(axis=1)
        self._squares += np.einsum("ij,ij->i", weighted, rows)
        self._products += weighted[: self._size] @ rows.T

    def regression(self) -> tuple[Floats, Floats]:
        """Correlations and shares, (targets, variables); NaN for a target that has none."""
        size = self._size
        unknown = np.full((len(self._offsets), size), np.nan)
        if self.count <= size or not size:
            return unknown, unknown
        mean = self._sums / self._weight
        std = np.sqrt(self._squares / self._weight - mean**2)
        covariance = self._products / self._weight - np.outer(mean[:size], mean)
        among, with_targets = np.hsplit(covariance / np.outer(std[:size], std), [size])
        if not np.isfinite(among).all():
            return unknown, unknown
        varies = np.isfinite(with_targets).all(axis=0) & (std[size:] > self._rounding)
        with_targets = np.where(varies, with_targets, 0)
        shares = with_targets * np.linalg.lstsq(among, with_targets)[0]
        # Hong's negative weight can leave a variance smaller than what a plane explains of it.
        varies &= shares.sum(axis=0) < 1.05
        return np.where(varies, with_targets, np.nan).T, np.where(varies, shares, np.nan).T

    def record_share(self) -> Floats:
        """The variance of the records' means over that of all runs, for each target."""
        met = self._record_weights > 0
        if met.sum() < 2 or self.count < 2:
            return np.full(len(self._offsets), np.nan)
        weights = self._record_weights[met]
        shifts = self._record_sums[:, met] / weights
        within = self._record_squares[:, met].sum(axis=1) - shifts**2 @ weights
        means = self._offsets[:, met] + shifts
        between = (means - (means @ weights / weights.sum())[:, None]) ** 2 @ weights
        total = between + np.maximum(within, 0)
        return np.where(np.sqrt(total / weights.sum()) > self._rounding, between / total, np.nan)

    @property
    def _rounding(self) -> Floats:
        return _ROUNDING * np.abs(self._offsets).max(axis=1)
