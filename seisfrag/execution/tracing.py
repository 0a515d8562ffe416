"""Making a batch's runs again on the workers, this time keeping their histories."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Responses, Setting
from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Status
from seisfrag.execution import batches
from seisfrag.execution.engine import Engine

_TASK_VALUES = 2**20


@dataclass(frozen=True, eq=False)
class Traces:
    """The histories of some samples of a batch, under one record at one level."""

    samples: slice
    inputs: Inputs  # of those samples
    record: int  # among `Evaluator.records`
    slot: int  # among the levels
    values: dict[str, Floats]  # each (samples, points), NaN from where a run ends


class _Tracing(Evaluator):
    """Stands in for an evaluator on an engine, and gives histories in place of peaks."""

    def __init__(self, evaluator: Evaluator, names: Sequence[str]) -> None:
        self._evaluator, self._names = evaluator, names

    def evaluate(self, batch: Batch) -> Responses:
        values = self._evaluator.trace_all(batch, self._names)
        return Responses(values, np.array(Status.SURVIVED, np.int8))


class Tracer:
    """Gives some histories of whole batches, in pieces that do not depend on the workers."""

    def __init__(
        self, evaluator: Evaluator, setting: Setting, engine: Engine, names: Sequence[str]
    ) -> None:
        self._tracing, self._engine = _Tracing(evaluator, names), engine
        points = max(motion.points for motion in setting.motions)
        fitting = _TASK_VALUES // (points * len(names))
        self._samples = max(1, min(fitting, evaluator.pace.samples, evaluator.batch_runs))

    def stream(self, batch: Batch) -> Iterator[Traces]:
        """Every run of the batch, with a few tasks in memory at a time."""
        samples, records, levels = batch.shape
        places = (
            place
            for place in product(range(records), range(levels), range(0, samples, self._samples))
            if batch.levels is None or not np.isnan(batch.levels[place[2], place[0], place[1]])
        )
        running: deque[tuple[batches.Part, Batch, Future[Responses]]] = deque()
        try:
            while True:
                for record, slot, start in islice(places, self._engine.workers + 1 - len(running)):
                    some = slice(start, min(start + self._samples, samples))
                    part = some, slice(record, record + 1), slice(slot, slot + 1)
                    task = batches.take(batch, part)
                    running.append((part, task, self._engine.submit(self._tracing, task)))
                if not running:
                    return
                part, task, future = running.popleft()
                values = future.result().values
                yield Traces(part[0], task.inputs, task.records[0], part[2].start, values)
        finally:
            for *_, future in running:
                future.cancel()
