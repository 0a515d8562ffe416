"""Runs that have been made, and what they say of the limit states."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisfrag.analyses.analysis import Batch, Remains
from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.conditions import Condition
from seisfrag.base.errors import AnalysisError
from seisfrag.base.runs import Status


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A batch with its results. Arrays have the shape (samples, records, levels)."""

    batch: Batch
    responses: dict[str, Floats]  # derived ones included; NaN where a run failed or was skipped
    status: NDArray[np.int8]
    intensity: Floats
    limit_states: Mapping[str, Condition]
    weights: Floats  # (samples,)
    numbers: Ints | None = None  # (samples,) as `Points.numbers`
    failures: tuple[str, ...] = ()  # why runs failed, where that is known
    remains: tuple[Remains, ...] = ()
    scaling: Mapping[str, Floats] = field(default_factory=dict)  # `scale_factor` and `pga`

    @property
    def collapsed(self) -> Bools:
        """Which runs collapsed."""
        return self.status == Status.COLLAPSED

    @property
    def asked(self) -> Bools:
        """Which runs were made. A stripe skips the records of the others."""
        return self.status != Status.SKIPPED

    @property
    def failed(self) -> Bools:
        """Which runs were made, and gave no answer."""
        return self.status == Status.FAILED

    @property
    def answered(self) -> Bools:
        """Which runs survived or collapsed. The others say nothing of any limit state."""
        return self.status <= Status.COLLAPSED

    @property
    def scope(self) -> dict[str, Any]:
        """Variables and responses, for evaluating an expression in every run."""
        inputs = self.batch.inputs
        variables = {name: values[:, None, None] for name, values in inputs.values.items()}
        return {"g": inputs.units.gravity, **variables, **self.responses}

    def margin(self, limit_state: str) -> Floats:
        """Capacity less demand. It means something only in runs that survived."""
        return np.broadcast_to(self.limit_states[limit_state].margin(self.scope), self.status.shape)

    def checked_margin(self, limit_state: str) -> Floats:
        """The margin, which must have a value in every run that survived.

        Raises:
            AnalysisError: it has none in some run, which would otherwise read as safe.
        """
        margin = self.margin(limit_state)
        undefined = np.isnan(margin)
        if undefined.any() and (undefined := undefined & (self.status == Status.SURVIVED)).any():
            run = tuple(np.argwhere(undefined)[0])
            condition, scope = self.limit_states[limit_state], self.scope
            point = ", ".join(
                f"{name} = {np.broadcast_to(scope[name], margin.shape)[run]:.6g}"
                for name in sorted({*condition.names, *list(self.batch.inputs.values)[:12]})
            )
            raise AnalysisError(
                f"the margin of limit state '{limit_state}' ({condition.text}) is not a number at "
                f"{point}. Look for a root or logarithm of a negative value, or 0/0."
            )
        return margin

    def exceeded(self, limit_state: str, checked: bool = False) -> Bools:
        """Which runs exceeded a limit state. A collapse exceeds them all.

        With ``checked``, a margin that has no value is refused, as by `checked_margin`.
        """
        margin = self.checked_margin(limit_state) if checked else self.margin(limit_state)
        past = self.limit_states[limit_state].holds(margin)
        return self.collapsed | (past & self.answered)
