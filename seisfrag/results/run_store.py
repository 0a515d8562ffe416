"""The runs of one method in results.h5: a dataset for each column, written as they come."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from seisfrag.analyses.run_scaling import SCALING
from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.runs import Status
from seisfrag.base.wording import some_of
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem
from seisfrag.results.notebook import Glance, dataframe

Opener = Callable[[], AbstractContextManager[h5py.Group]]

_BUFFERED_VALUES = 2**20
_MOST_WAITING = 1024
_OF_EVERY_RUN = ("sample", "record", "level", "intensity", "weight", "status")


class _Names(NamedTuple):
    gravity: float
    responses: dict[str, str]  # with their units
    variables: tuple[str, ...]
    records: tuple[str, ...]


class RunWriter:
    """Appends evaluations to a group, in the order sample, record, level."""

    def __init__(self, group: h5py.Group, problem: Problem) -> None:
        self._group, self._problem = group, problem
        self._datasets: dict[str, h5py.Dataset] = {}
        self._waiting: list[dict[str, NDArray[Any]]] = []
        self._written = self._next_sample = self.start = self._earlier = 0
        self.count = 0
        columns = len(problem.responses) + len(problem.origins) + 8
        self._chunk = max(256, min(2**15, 1 << (_BUFFERED_VALUES // columns).bit_length()))
        group.attrs["g"] = problem.setting.mean.units.gravity
        group.create_dataset(
            "record_names", data=problem.evaluator.records, dtype=h5py.string_dtype()
        )
        for name in ("variables", "responses", "exceeded"):
            group.create_group(name, track_order=True)

    def add(self, evaluation: Evaluation) -> None:
        """Keep the runs that were not skipped."""
        batch, status = evaluation.batch, evaluation.status
        numbers = evaluation.numbers
        if numbers is None:
            numbers = np.arange(self._next_sample, self._next_sample + len(status))
        self._next_sample = max(self._next_sample, int(numbers.max(initial=-1)) + 1)
        by_sample = {
            "sample": numbers,
            "weight": evaluation.weights.astype(float, copy=False),
            "stream": batch.streams,
            "amplitude": np.array([np.nan]) if batch.amplitudes is None else batch.amplitudes,
            **{f"variables/{name}": values for name, values in batch.inputs.values.items()},
        }
        columns = {
            **{name: values[:, None, None] for name, values in by_sample.items()},
            "record": np.array(batch.records, np.int32)[:, None],
            "level": np.array(np.nan) if batch.levels is None else batch.levels,
            "intensity": evaluation.intensity,
            **evaluation.scaling,
            "status": status,
            **{f"responses/{name}": values for name, values in evaluation.responses.items()},
            **{f"exceeded/{name}": evaluation.exceeded(name) for name in evaluation.limit_states},
        }
        made = status != Status.SKIPPED
        whole = made.all()
        spread = {name: np.broadcast_to(values, status.shape) for name, values in columns.items()}
        self._waiting.append({n: v.reshape(-1) if whole else v[made] for n, v in spread.items()})
        self.count += int(np.count_nonzero(made))
        if self.count - self._written >= self._chunk or len(self._waiting) >= _MOST_WAITING:
            self._flush()

    def next_case(self) -> None:
        """Go on with another case's runs, from `start`."""
        self.start, self._next_sample, self._earlier = self.count, 0, len(self._waiting)

    def since_start(self) -> "StoredRuns":
        """The last case's runs. Those that are still in memory are read from there."""
        own = self._waiting[self._earlier :]
        if self._written > self.start or len(own) != 1:
            self._flush()
            return StoredRuns.of(lambda: nullcontext(self._group)).part(self.start, self.count)
        folders: dict[str, list[str]] = {"responses": [], "variables": []}
        for folder, _, name in (path.partition("/") for path in own[0]):
            folders.get(folder, []).append(name)
        units, setting = self._problem.responses, self._problem.setting
        names = _Names(
            setting.mean.units.gravity,
            {name: units.get(name, "") for name in folders["responses"]},
            tuple(folders["variables"]),
            self._problem.evaluator.records,
        )
        return StoredRuns(lambda: nullcontext(own[0]), names, 0, self.count - self.start)

    def finish(self) -> None:
        """Write what is still waiting."""
        self._flush()
        self._datasets.clear()

    def _flush(self) -> None:
        if self.count == self._written:
            return
        names = (name for columns in self._waiting for name in columns)
        for name in dict.fromkeys((*self._datasets, *names)):
            # A user's model need not give the same further responses in every run.
            parts = [
                columns[name] if name in columns else np.full(len(columns["status"]), np.nan)
                for columns in self._waiting
            ]
            values = parts[0] if len(parts) == 1 else np.concatenate(parts)
            if name not in self._datasets:
                self._datasets[name] = self._create(name, values)
            dataset = self._datasets[name]
            dataset.resize((self.count,))
            # A stretch that is never written reads as the fill value, and takes no space.
            if not _is_all(values, dataset.fillvalue):
                dataset[self._written :] = values
        self._waiting.clear()
        self._earlier = 0
        self._written = self.count

    def _create(self, name: str, values: NDArray[Any]) -> h5py.Dataset:
        dataset = self._group.create_dataset(
            name,
            (0,),
            values.dtype,
            maxshape=(None,),
            chunks=(min(self._chunk, len(values)),),
            fillvalue=np.nan if self._written else values[0],
            fletcher32=True,
        )
        folder, _, response = name.partition("/")
        if folder == "responses":
            dataset.attrs["unit"] = self._problem.responses.get(response, "")
        return dataset


def _is_all(values: NDArray[Any], fill: Any) -> bool:
    bits = f"u{values.itemsize}"  # compared as bits, so that NaN equals NaN
    wanted = np.array([fill], values.dtype).view(bits)[0]
    return bool(values.view(bits)[-1] == wanted and (values.view(bits) == wanted).all())


class StoredRuns(Glance):
    """Reads what `RunWriter` wrote, a column at a time."""

    def __init__(self, opener: Opener, names: _Names, start: int, stop: int) -> None:
        self._open, self._names, self._start, self._count = opener, names, start, stop - start
        self._gravity, self.responses, self.variables, self.records = names

    @classmethod
    def of(cls, opener: Opener) -> "StoredRuns":
        """All the runs of a group."""
        with opener() as group:
            names = _Names(
                float(group.attrs["g"]),
                {name: str(dataset.attrs["unit"]) for name, dataset in group["responses"].items()},
                tuple(group["variables"]),
                tuple(group["record_names"].asstr()[()]),
            )
            return cls(opener, names, 0, len(group["status"]) if "status" in group else 0)

    def part(self, start: int, stop: int) -> "StoredRuns":
        """Those of one of the cases that share a group."""
        return StoredRuns(self._open, self._names, start, stop)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, name: str) -> Floats:
        return self.values(name)

    def values(self, name: str, first: int | None = None) -> Floats:
        """A response or a variable in every run, or in the ``first`` so many."""
        if name in self.responses:
            return self.column(f"responses/{name}", first)
        if name in self.variables:
            return self.column(f"variables/{name}", first)
        if name == "g" or not self._count:
            return np.full(self._count, self._gravity)[:first]
        raise KeyError(name)

    def column(self, name: str, first: int | None = None) -> NDArray[Any]:
        """One of ``sample``, ``record``, ``level``, ``intensity``, ``weight`` and ``status``.

        ``scale_factor`` and ``pga`` are NaN where a run met no accelerogram, and in older files.
        """
        if not self._count:
            return np.empty(0, int)
        with self._open() as group:
            if name in SCALING.values() and name not in group:
                return np.full(self._count, np.nan)[:first]
            count = len(range(self._count)[:first])
            return np.asarray(group[name][self._start : self._start + count])

    def exceeded(self, limit_state: str) -> Bools:
        """Whether each run exceeded a limit state. It is false for a failed run."""
        return self.column(f"exceeded/{limit_state}").astype(bool, copy=False)

    def dataframe(self) -> Any:
        """A pandas DataFrame with a row for each run, and records and statuses by name."""
        own = {name: self.column(name) for name in _OF_EVERY_RUN}
        own["record"] = np.array(self.records, object)[own["record"]]
        own["status"] = np.array([status.name.lower() for status in Status], object)[own["status"]]
        values = {name: self[name] for name in (*self.variables, *self.responses)}
        with self._open() as group:
            names = list(group["exceeded"])
        states = {f"exceeded_{name}": self.exceeded(name) for name in names}
        # A variable may well be called `weight`.
        return dataframe({"run_" * (n in values) + n: c for n, c in own.items()} | values | states)

    def _glance(self) -> tuple[str, Mapping[str, str]]:
        return f"Runs: {self._count:,}", {
            "variables": some_of(self.variables),
            "responses": some_of(self.responses),
            "records": some_of(self.records, 4),
        }

    def row(self, index: int) -> Mapping[str, Any]:
        """Every column of one run, by its path in the group."""
        with self._open() as group:
            names = [name for name, item in group.items() if isinstance(item, h5py.Dataset)]
            names.remove("record_names")
            for folder in ("variables", "responses", "exceeded"):
                names += [f"{folder}/{name}" for name in group[folder]]
            return {name: group[name][self._start + index].item() for name in names}
