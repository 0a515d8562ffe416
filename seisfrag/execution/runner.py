"""Keeping the workers busy with a stream of batches, and handing the results back in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, as_completed, wait
from dataclasses import dataclass, field

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Responses
from seisfrag.base.runs import Status
from seisfrag.execution import batches
from seisfrag.execution.engine import Engine
from seisfrag.execution.journal import Journal, digest


@dataclass
class _Job:
    """A batch on its way through the workers."""

    batch: Batch
    parts: list[batches.Part]
    results: dict[int, Responses | BaseException] = field(default_factory=dict)
    started: int = 0
    has_error: bool = False

    def outcome(self) -> list[Responses] | None:
        """Its results, once all are in. Of several errors the first part's is raised, so that the
        message does not depend on which worker was quicker."""
        if len(self.results) < len(self.parts) and not self.has_error:
            return None
        found = []
        for index in range(len(self.parts)):
            result = self.results.get(index)
            if result is None:
                return None
            if isinstance(result, BaseException):
                raise result
            found.append(result)
        return found


_Running = dict[Future[Responses], tuple[_Job, int, bytes, int]]


@dataclass(frozen=True)
class Runner:
    """Evaluates the batches of one method."""

    evaluator: Evaluator
    engine: Engine
    journal: Journal | None = None
    scope: str = ""  # sets this method's tasks apart from others' in the journal
    advance: Callable[[int], None] = lambda runs: None
    made: Mapping[bytes, Responses] = field(default_factory=dict)  # beforehand, by their digests

    def evaluate(self, wanted: Iterable[Batch]) -> Iterator[Responses]:
        """The results of each batch, in order, as arrays of its whole shape."""
        upcoming = iter(wanted)
        jobs: deque[_Job] = deque()
        running = _Running()
        try:
            while True:
                self._fill(upcoming, jobs, running)
                if not jobs:
                    return
                results = jobs[0].outcome()
                if results is not None:
                    job = jobs.popleft()
                    yield batches.join(
                        job.batch, list(self.evaluator.responses), job.parts, results
                    )
                elif running:
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        self._collect(future, *running.pop(future))
        finally:
            for future in running:
                future.cancel()

    def _fill(
        self,
        upcoming: Iterator[Batch],
        jobs: deque[_Job],
        running: _Running,
    ) -> None:
        """Start tasks until each worker has some in hand. Memory follows this, not the study."""
        workers = self.engine.workers
        # The tasks in hand must outlast the time that the caller spends on a finished batch.
        depth, most_jobs = (1, 1) if workers == 1 else (10 * workers, 3 * workers)
        while len(running) < depth and not any(job.has_error for job in jobs):
            if not jobs or jobs[-1].started == len(jobs[-1].parts):
                batch = next(upcoming, None) if len(jobs) < most_jobs else None
                if batch is None:
                    return
                jobs.append(self._job(batch))
                continue
            self._start(jobs[-1], running)

    def begin(self, batch: Batch) -> Callable[[], Responses]:
        """Hand all of a batch to the workers now. What it returns waits for the results."""
        job, running = self._job(batch), _Running()
        while job.started < len(job.parts):
            self._start(job, running)

        def outcome() -> Responses:
            for future in as_completed(running):
                self._collect(future, *running[future])
            results = job.outcome()
            assert results is not None
            return batches.join(batch, list(self.evaluator.responses), job.parts, results)

        return outcome

    def _job(self, batch: Batch) -> _Job:
        known = self.made.get(digest("", batch)) if self.made else None
        if known is None:
            return _Job(batch, batches.split(batch, self.evaluator))
        self.advance(batches.count_runs(batch))
        samples, records, levels = (slice(0, size) for size in batch.shape)
        return _Job(batch, [(samples, records, levels)], {0: known}, 1)

    def _start(self, job: _Job, running: _Running) -> None:
        index, job.started = job.started, job.started + 1
        task = batches.take(job.batch, job.parts[index])
        runs = batches.count_runs(task)
        key = digest(self.scope, task) if self.journal else b""
        known = self.journal.find(key) if self.journal else None
        if not runs:
            nothing = dict.fromkeys(self.evaluator.responses, np.array(np.nan))
            known = Responses(nothing, np.array(Status.SKIPPED, np.int8))
        if known is not None:
            job.results[index] = known
            self.advance(runs)
        elif (future := self.engine.submit(self.evaluator, task)).done():
            self._collect(future, job, index, key, runs)  # so that it is checkpointed now
        else:
            running[future] = job, index, key, runs

    def _collect(
        self, future: Future[Responses], job: _Job, index: int, key: bytes, runs: int
    ) -> None:
        error = future.exception()
        job.results[index] = error or future.result()
        if error:
            job.has_error = True
            return
        if self.journal:
            self.journal.keep(key, future.result())
        self.advance(runs)
