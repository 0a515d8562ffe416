"""The runs of many cases, one after another in a few shared groups of results.h5."""

from collections.abc import Hashable

import h5py

from seisfrag.base.findings import Table
from seisfrag.methods.problem import Problem
from seisfrag.results.run_store import RunWriter, StoredRuns

_MOST_OPEN = 64


class RunPools:
    """A group of its own would cost a case more than its analyses, and its name may hold a /."""

    def __init__(self, parent: h5py.Group) -> None:
        self._parent, self._index = parent, Table()
        self._open: dict[Hashable, RunWriter] = {}
        self._numbers: dict[RunWriter, int] = {}

    def start(self, method: str, problem: Problem) -> RunWriter:
        """The writer for a case. Cases share one if their runs have the same columns."""
        names = problem.responses.items(), problem.origins, problem.limit_states
        kind = method, problem.evaluator.records, *map(tuple, names)
        if kind not in self._open:
            if len(self._open) == _MOST_OPEN:
                self._close(next(iter(self._open)))
            number = len(self._parent)
            group = self._parent.create_group(str(number), track_order=True)
            group.attrs["method"] = method
            self._open[kind] = RunWriter(group, problem)
            self._numbers[self._open[kind]] = number
        self._open[kind].next_case()
        return self._open[kind]

    def end(self, case: str, method: str, writer: RunWriter) -> StoredRuns:
        """Note where the case's runs are, and give them."""
        pool = self._numbers[writer]
        self._index.add(case=case, method=method, pool=pool, start=writer.start, stop=writer.count)
        return writer.since_start()

    def finish(self) -> Table:
        """Write what is still waiting, and give the index of all runs."""
        for kind in list(self._open):
            self._close(kind)
        return self._index

    def _close(self, kind: Hashable) -> None:
        writer = self._open.pop(kind)
        writer.finish()
        del self._numbers[writer]
