"""Sums over each level's runs, gathered a batch at a time so that memory does not grow."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError
from seisfrag.base.runs import Status
from seisfrag.methods.evaluation import Evaluation
from seisfrag.risk.demands import GROUND

Measure = Callable[[Mapping[str, Floats]], Mapping[str, Floats]]
"""From the responses of some survivors to the numbers that are summed over them."""


class Tally:
    """Only survivors are measured, since a collapsed run's peaks stop at the collapse."""

    def __init__(self, levels: int, responses: Iterable[str], measure: Measure) -> None:
        self._responses, self._measure = tuple(responses), measure
        self._counts = np.zeros((len(Status), levels), int)
        self._sums = {
            name: np.zeros(levels) for name in measure(dict.fromkeys(self._responses, np.empty(0)))
        }

    @property
    def runs(self) -> Floats:
        """Those that gave an answer, at each level."""
        return self._counts[Status.SURVIVED] + self._counts[Status.COLLAPSED]

    @property
    def any_failed(self) -> bool:
        """Whether some run gave no answer."""
        return bool(self._counts[Status.FAILED].any())

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs.

        Raises:
            AnalysisError: a survivor has no value for one of the responses.
        """
        levels = self._counts.shape[1]
        # Each level's runs are put together, so that one pass sums them all.
        status = evaluation.status.reshape(-1, levels).T
        counts = np.array([np.count_nonzero(status == kind, axis=1) for kind in Status])
        self._counts += counts
        survivors = counts[Status.SURVIVED]
        kept = (
            slice(None) if survivors.sum() == status.size else (status == Status.SURVIVED).ravel()
        )
        demands = {}
        for name in self._responses:
            values = _response(evaluation, name).reshape(-1, levels).T.ravel()[kept]
            if not np.isfinite(values).all():
                raise AnalysisError(f"'{name}' has no finite value in some runs that survived")
            demands[name] = values
        starts = (np.cumsum(survivors) - survivors)[survivors > 0]
        for name, values in self._measure(demands).items():
            self._sums[name][survivors > 0] += np.add.reduceat(values, starts, dtype=float)

    def means(self, failed_collapse: bool = False) -> tuple[dict[str, Floats], Floats]:
        """Each sum over the runs with an answer, and the share of those that collapsed.

        Both are NaN at a level with no answer. Failed runs are left out, or counted as collapses.
        """
        collapsed = self._counts[Status.COLLAPSED] + failed_collapse * self._counts[Status.FAILED]
        runs = self._counts[Status.SURVIVED] + collapsed
        with np.errstate(invalid="ignore"):
            return {name: sums / runs for name, sums in self._sums.items()}, collapsed / runs


def _response(evaluation: Evaluation, name: str) -> Floats:
    if name == GROUND and name not in evaluation.responses:
        return evaluation.scaling.get("pga", np.full(evaluation.status.shape, np.nan))
    return evaluation.responses[name]
