"""The runs of one method in results.h5: a dataset for each column, written as they come."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from seisfrag.analyses.run_scaling import SCALING
from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem
from seisfrag.results.notebook import Glance, dataframe, some_of

Opener = Callable[[], AbstractContextManager[h5py.Group]]

_BUFFERED_VALUES = 2**20
_OF_EVERY_RUN = ("sample", "record", "level", "intensity", "weight", "status")


class RunWriter:
    """Appends evaluations to a group, in the order sample, record, level."""

    def __init__(self, group: h5py.Group, problem: Problem) -> None:
        self._group, self._problem = group, problem
        self._datasets: dict[str, h5py.Dataset] = {}
        self._waiting: list[dict[str, NDArray[Any]]] = []
        self._written = self._next_sample = 0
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
        if self.count - self._written >= self._chunk:
            self._flush()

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

    def __init__(self, opener: Opener) -> None:
        self._open = opener
        with opener() as group:
            self._count = len(group["status"]) if "status" in group else 0
            self._gravity = float(group.attrs["g"])
            self.responses = {name: str(d.attrs["unit"]) for name, d in group["responses"].items()}
            self.variables = tuple(group["variables"])
            self.records = tuple(group["record_names"].asstr()[()])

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
            return np.asarray(group[name][:first])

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
            states = {f"exceeded_{name}": flags[()] for name, flags in group["exceeded"].items()}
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
            return {name: group[name][index].item() for name in names}
