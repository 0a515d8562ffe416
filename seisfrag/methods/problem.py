"""A study as a method sees it: random variables in, responses and margins out."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Responses, Setting
from seisfrag.analyses.run_scaling import SCALING
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.conditions import Condition
from seisfrag.base.expressions import Expression
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Status
from seisfrag.execution.engine import Threads
from seisfrag.execution.runner import Runner
from seisfrag.execution.tracing import Tracer
from seisfrag.methods.evaluation import Evaluation
from seisfrag.motions.intensity import Search
from seisfrag.probability.joint import Joint


@dataclass(frozen=True)
class Points:
    """The runs that a method wants. By default a point meets each level's records."""

    values: Floats  # (points, random variables), physical, in the order of `Joint.names`
    streams: Ints | None = None  # (points,) seeds of fresh motions; equal seeds, equal motions
    weights: Floats | None = None  # (points,) kept with the runs
    records: tuple[int, ...] | None = None
    levels: Floats | None = None  # broadcasts to (points, records, levels); NaN skips a run
    amplitudes: Floats | None = None  # (points,) stands in for the records' `pga` or `scale`
    numbers: Ints | None = None  # (points,) their `sample` in stored runs; by default new ones


@dataclass(frozen=True)
class Problem:
    """Every run made through it is spread over the workers, counted, and kept in results.h5."""

    joint: Joint
    limit_states: Mapping[str, Condition]
    derived: Mapping[str, Expression]  # each after those that it names
    setting: Setting  # `setting.levels` are the study's levels
    evaluator: Evaluator
    search: Search | None
    analysed: frozenset[str]  # random variables that reach the analysis, amplitudes apart
    inputs: Callable[[Floats], Inputs]  # all variables, from (points, random variables)
    origins: Mapping[str, frozenset[str]]  # the random variables behind each variable
    runner: Runner | None = None  # None runs in the caller's thread
    observe: Callable[[Evaluation], None] = lambda evaluation: None

    @property
    def levels(self) -> tuple[float | None, ...]:
        """The ``level`` cell for each index along an evaluation's last axis."""
        return self.setting.levels or (None,)

    @property
    def runs_per_point(self) -> int:
        """The runs of one point: at each level, one for each of its records."""
        return sum(len(self.records_at(level)) for level in self.levels)

    @property
    def cells_per_point(self) -> int:
        """Records times levels, as arrays hold them. Stripes skip some of these."""
        return len(self.evaluator.records) * len(self.levels)

    def records_at(self, level: float | None) -> Sequence[int]:
        """The positions of the records that a level meets."""
        own = (stripe.records for stripe in self.setting.stripes if stripe.level == level)
        return next(own, range(len(self.evaluator.records)))

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of each response. A derived one's unit is not known."""
        return {**self.evaluator.responses, **dict.fromkeys(self.derived, "")}

    @property
    def whole_at_collapse(self) -> frozenset[str]:
        """The responses that still mean something in a run that collapsed."""
        return self.evaluator.whole_at_collapse | {"collapsed"}

    @property
    def chunk(self) -> int:
        """How many points to ask for at a time, so that memory does not grow with the study."""
        columns = len(self.responses) + len(self.origins) + 1
        return max(1, min(2**16, 2**21 // columns) // self.cells_per_point)

    def random_names(self, names: Iterable[str]) -> frozenset[str]:
        """The random variables that some variables or derived responses name, however indirectly.

        Those that act through the analysis are `analysed`.
        """
        wanted = set(names)
        for name, expression in reversed(list(self.derived.items())):
            if name in wanted:
                wanted |= expression.names
        return frozenset().union(*(self.origins.get(name, ()) for name in wanted))

    def stream(self, wanted: Iterable[Points]) -> Iterator[Evaluation]:
        """One evaluation for each set of points, in order. It reads ahead to keep workers busy."""
        waiting: deque[tuple[Points, Batch]] = deque()

        def batches() -> Iterator[Batch]:
            for points in wanted:
                waiting.append((points, self.batch(points)))
                yield waiting[-1][1]

        runner = self.runner or Runner(self.evaluator, Threads(1))
        for responses in runner.evaluate(batches()):
            evaluation = self._complete(*waiting.popleft(), responses)
            self.observe(evaluation)
            yield evaluation

    def evaluate(self, points: Points) -> Evaluation:
        """Make the runs of one set of points."""
        (evaluation,) = self.stream([points])
        return evaluation

    def tracer(self, names: Sequence[str]) -> Tracer:
        """What makes an evaluation's runs again, for some of their histories."""
        engine = self.runner.engine if self.runner else Threads(1)
        return Tracer(self.evaluator, self.setting, engine, names)

    def batch(self, points: Points) -> Batch:
        """The points as an analysis takes them."""
        count = len(points.values)
        records = points.records or tuple(range(len(self.evaluator.records)))
        levels = points.levels
        if levels is None and self.setting.levels:
            levels = self.setting.level_grid(records)
        if levels is not None:
            levels = np.atleast_1d(np.asarray(levels, float))
            levels = np.broadcast_to(levels, (count, len(records), levels.shape[-1]))
        streams = np.zeros(count, np.int64) if points.streams is None else points.streams
        return Batch(self.inputs(points.values), streams, records, levels, points.amplitudes)

    def _complete(self, points: Points, batch: Batch, results: Responses) -> Evaluation:
        """Add the derived responses, and blank whatever a run with no answer left behind."""
        status, values = results.status, results.values
        if batch.levels is not None:
            status[np.isnan(batch.levels)] = Status.SKIPPED
        assert results.intensity is not None
        scaling = {name: values.pop(key) for key, name in SCALING.items() if key in values}
        weights = np.ones(batch.inputs.count) if points.weights is None else points.weights
        evaluation = Evaluation(
            batch,
            values,
            status,
            results.intensity,
            self.limit_states,
            weights,
            points.numbers,
            results.failures,
            results.remains,
            scaling,
        )
        for name, expression in self.derived.items():
            values[name] = np.full(batch.shape, expression.evaluate(evaluation.scope))
        unanswered = ~evaluation.answered
        if unanswered.any():
            for column in values.values():
                column[unanswered] = np.nan
        return evaluation
