"""One limit state at one level, as a function of independent standard normal variables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import AnalysisError
from seisfrag.base.wording import some_of
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Points, Problem

# How far from the origin a search goes: to where Φ(−β) underflows for a formula, and to where it is
# 1e-16 for a structure, whose model means nothing further out.
_FORMULA_REACH = 37.0
_ANALYSIS_REACH = 8.2


def names_response(problem: Problem, names: Iterable[str]) -> bool:
    """Whether any of ``names`` needs the analysis, however indirectly."""
    return any(
        name in problem.evaluator.responses
        or (name in problem.derived and names_response(problem, problem.derived[name].names))
        for name in names
    )


def amplitude_names(problem: Problem) -> frozenset[str]:
    """The random variables behind the records' `pga` or `scale`."""
    amplitudes = [motion.amplitude for motion in problem.setting.motions if motion.amplitude]
    return frozenset(name for amplitude in amplitudes for name in amplitude.random_names)


class Margin:
    """Capacity less demand. The limit state is exceeded where it is zero or less.

    Its space holds only the variables that can reach it, so that an unused one changes nothing.
    The others stay at their means. With ``failed_exceed``, a run with no answer is a collapse.
    """

    def __init__(
        self, problem: Problem, limit_state: str, level: float | None, failed_exceed: bool = False
    ) -> None:
        self.problem, self.limit_state, self.level = problem, limit_state, level
        self.condition = problem.limit_states[limit_state]
        # A collapse exceeds every limit state, so whatever reaches the analysis reaches them all.
        self.joint = problem.joint.select(
            problem.random_names(self.condition.names) | problem.analysed | amplitude_names(problem)
        )
        self.size = len(self.joint.names)
        self.is_formula = not names_response(problem, self.condition.names)
        self.reach = _ANALYSIS_REACH if problem.evaluator.responses else _FORMULA_REACH
        self.positions = tuple(problem.records_at(level))  # of its records, among the study's
        self.records = len(self.positions)
        self.runs = self.unanswered = 0
        self._failed_margin = -np.inf if failed_exceed else np.nan
        self._columns = [problem.joint.names.index(name) for name in self.joint.names]
        self._means = problem.joint.means

    def __str__(self) -> str:
        at_level = "" if self.level is None else f" at level {self.level:g}"
        return f"limit state '{self.limit_state}'{at_level}"

    @property
    def record_names(self) -> list[str]:
        """Those of the records that its level meets."""
        return [self.problem.evaluator.records[position] for position in self.positions]

    def points(self, u: Floats, **more: Any) -> Points:
        """The runs at some points of the space, with any other fields of `Points`.

        ``records`` among those count within the margin's own.
        """
        own = more.get("records") or range(self.records)
        more["records"] = tuple(self.positions[record] for record in own)
        values = np.tile(self._means, (len(u), 1))
        values[:, self._columns] = self.joint.from_standard(u)
        levels = None if self.level is None else np.array([self.level])
        return replace(Points(values, levels=levels), **more)

    def evaluate(self, wanted: Iterable[Points]) -> Iterator[Evaluation]:
        """Make runs, and count them."""
        for evaluation in self.problem.stream(wanted):
            self.runs += evaluation.status.size
            self.unanswered += int(np.count_nonzero(~evaluation.answered))
            yield evaluation

    def read(self, evaluation: Evaluation) -> Floats:
        """The margins, (points, records): −∞ for a collapse, and NaN for a run with no answer.

        Raises:
            AnalysisError: a run that survived has no finite margin.
        """
        margin = evaluation.margin(self.limit_state)
        self.require_finite(margin, evaluation)
        if self.condition.strict:
            margin = np.where(margin == 0, np.finfo(float).tiny, margin)
        margin = np.where(evaluation.answered, margin, self._failed_margin)
        return np.where(evaluation.collapsed, -np.inf, margin)[:, :, 0]

    def sample(self, u: Floats, streams: Ints) -> Floats:
        """The margins of many points under every record, as `read` gives them."""
        step = self.problem.chunk
        parts = (slice(start, start + step) for start in range(0, len(u), step))
        evaluations = self.evaluate(self.points(u[part], streams=streams[part]) for part in parts)
        return np.concatenate([self.read(evaluation) for evaluation in evaluations])

    def under_record(self, record: int, u: Floats) -> Floats:
        """The margins under one fixed record, for a search: every run must have an answer."""
        (evaluation,) = self.evaluate([self.points(u, records=(record,))])
        self.require_answers(evaluation)
        return self.read(evaluation)[:, 0]

    def require_finite(self, values: Floats, evaluation: Evaluation) -> None:
        """Stop if a run that survived has no finite value."""
        undefined = ~np.isfinite(values) & evaluation.answered & ~evaluation.collapsed
        if undefined.any():
            raise AnalysisError(
                f"the margin of {self} ({self.condition.text}) is not finite at "
                f"{self.spell_run(evaluation, undefined)}. Look for a division by zero, or a root "
                "or logarithm of a negative value."
            )

    def require_answers(self, evaluation: Evaluation) -> None:
        """Stop if the solver failed in a run."""
        if not evaluation.answered.all():
            reason = f": {evaluation.failures[0]}" if evaluation.failures else ""
            point = self.spell_run(evaluation, ~evaluation.answered)
            raise AnalysisError(f"{self}: the analysis gave no answer at {point}{reason}")

    def require_most_answers(self, margins: Floats) -> None:
        """Stop if a round of sampling is left with too little. A few failed runs are left out."""
        if (missing := np.count_nonzero(np.isnan(margins))) > margins.size / 2:
            raise AnalysisError(
                f"{self}: the analysis gave no answer in {missing:,} of a round's "
                f"{margins.size:,} runs, so the others cannot stand for them."
            )

    def spell(self, u: Floats) -> str:
        """A point in physical units, for a message."""
        return _spell(
            dict(zip(self.joint.names, self.joint.from_standard(u[None])[0], strict=True))
        )

    def spell_run(self, evaluation: Evaluation, marked: Any) -> str:
        """The point of the first marked run, for a message."""
        batch, (sample, record, _) = evaluation.batch, np.argwhere(marked)[0]
        point = {name: batch.inputs.values[name][sample] for name in self.joint.names}
        if batch.amplitudes is not None:
            point = {"amplitude": batch.amplitudes[sample], **point}
        name = self.problem.evaluator.records[batch.records[record]]
        return _spell(point) + (f", under {name}" if name else "")

    def importance(self, direction: Floats) -> Floats:
        """Each variable's share in a direction of the space.

        These are the squares of Der Kiureghian's (2005) γ. Unlike the direction cosines, which they
        equal for independent variables, they do not depend on the order of correlated ones.
        """
        own, others = direction[: self.size], direction[self.size :]
        squares = np.concatenate([np.linalg.solve(self.joint.factor.T, own), others]) ** 2
        return squares / (squares.sum() or 1)


def _spell(point: Mapping[str, float]) -> str:
    parts = [f"{name} = {value:.6g}" for name, value in point.items()]
    return some_of(parts) or "the means"
