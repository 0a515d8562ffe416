"""A run is one analysis: one sample of the variables, under one record, at one level."""

from enum import IntEnum
from typing import Any, Protocol

from numpy.typing import NDArray

from seisfrag.base.arrays import Bools, Floats


class Status(IntEnum):
    """How a run ended. The values are stored in results.h5."""

    SURVIVED = 0
    COLLAPSED = 1  # met a physical criterion, and so exceeds every limit state
    FAILED = 2  # the solver gave no answer: neither a survivor nor a collapse
    SKIPPED = 3  # not asked for, and never stored


class Runs(Protocol):
    """Every run that one method made. A column is read from disk when it is asked for."""

    def __len__(self) -> int: ...

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of each response."""

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables."""

    @property
    def records(self) -> tuple[str, ...]:
        """The names that the column ``record`` indexes."""

    def __getitem__(self, name: str) -> Floats:
        """A response or a variable in each run; ``g`` too, so that expressions can be evaluated."""

    def column(self, name: str) -> NDArray[Any]:
        """One of ``sample``, ``record``, ``level``, ``intensity``, ``weight`` and ``status``.

        ``level`` is NaN for a record used as it is, and ``intensity`` is then its own measure.
        ``scale_factor`` and ``pga`` (g) are those of its accelerogram, if it met one.
        ``weight`` is the sample's weight in a point estimate, and otherwise 1.
        """

    def exceeded(self, limit_state: str) -> Bools:
        """Whether each run exceeded a limit state. It is false for a failed run."""
