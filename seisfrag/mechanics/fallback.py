"""Runs that a fast solver cannot finish, made again by Newton's method.

The second model is built only when a run fails, and only of the samples that failed, so nothing is
compiled or assembled for a study that does not need it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.pushing import Interior, Loading, Pushed, Stop
from seisfrag.solvers.excitation import Excitation


class WithFallback(Dynamics):
    """The time histories of ``fast``, and of Newton's method at the same step where it fails.

    Args:
        newton: assembles some of ``inputs`` anew. It must give every response that ``fast`` does.
        last_resort: whether it waits for the `Stepping.finest` step, as it should where a shorter
            step is the cure.
    """

    def __init__(
        self,
        fast: Dynamics,
        newton: Callable[[Inputs], Dynamics],
        inputs: Inputs,
        last_resort: bool = False,
    ) -> None:
        self._waits = last_resort
        self._fast, self._newton, self._inputs = fast, newton, inputs
        self.system, self.integrators = fast.system, fast.integrators
        self.bytes_per_sample, self.step_cost = fast.bytes_per_sample, fast.step_cost
        self.batch_cost = fast.batch_cost

    def longest_step(self, integrator: Integrator) -> Floats:
        return self._fast.longest_step(integrator)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        peaks = self._fast.shake(excitation, stepping)
        if self._waits and not stepping.finest:
            return peaks
        # No method can follow a motion that is not a number.
        if not len(runs := np.flatnonzero(peaks.failed & np.isfinite(excitation.scales))):
            return peaks
        newton, excitation, stepping = self._again(excitation.take(runs), stepping)
        again = newton.shake(excitation, stepping)
        return Peaks(
            {name: _put(own, runs, again.responses[name]) for name, own in peaks.responses.items()},
            _put(peaks.collapsed, runs, again.collapsed),
            _put(peaks.failed, runs, again.failed),
        )

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        excitation = excitation.take(np.zeros(1, np.int64))
        traces = self._fast.trace(excitation, stepping)
        whole = all(len(values) == len(excitation.acceleration) for values, _ in traces.values())
        # A trace that stops short does not say whether its run collapsed or failed.
        if whole or not self._fast.shake(excitation, stepping).failed[0]:
            return traces
        newton, excitation, stepping = self._again(excitation, stepping)
        return newton.trace(excitation, stepping)

    def _again(
        self, excitation: Excitation, stepping: Stepping
    ) -> tuple[Dynamics, Excitation, Stepping]:
        samples, renumbered = np.unique(excitation.samples, return_inverse=True)
        return (
            self._newton(self._inputs.take(samples)),
            replace(excitation, samples=renumbered),
            replace(stepping, collapse_drift=stepping.collapse_drift[samples]),
        )


def push_again(
    pushed: Pushed, newton: Callable[[Inputs, Loading], Pushed], inputs: Inputs, loading: Loading
) -> Pushed:
    """``pushed``, with the curves of ``newton`` in place of those that failed.

    A push by several tangent modes stays as it is, since Newton's method follows only one.
    """
    if loading.modes > 1 or not len(samples := np.flatnonzero(pushed.stop == Stop.FAILED)):
        return pushed
    again = newton(inputs.take(samples), loading.take(samples))
    points = np.arange(max(pushed.base_shear.shape[1], again.base_shear.shape[1]))

    def curves(own: Floats, other: Floats) -> Floats:
        own, other = (one.take(points, axis=1, mode="clip") for one in (own, other))
        return _put(own, samples, other)

    return Pushed(
        pushed.system,
        curves(pushed.displacements, again.displacements),
        curves(pushed.base_shear, again.base_shear),
        _put(pushed.points, samples, again.points),
        _put(pushed.stop, samples, again.stop),
        {name: _put(own, samples, again.responses[name]) for name, own in pushed.responses.items()},
        pushed.interior and again.interior and _Mended(pushed.interior, again.interior, samples),
    )


@dataclass(frozen=True, eq=False)
class _Mended(Interior):
    first: Interior
    again: Interior
    samples: Ints  # ascending, that were pushed again

    def at(self, samples: Ints, point: Ints, share: Floats) -> dict[str, Floats]:
        own = ~np.isin(samples, self.samples)
        found = self.first.at(samples, point * own, share * own)
        if not len(runs := np.flatnonzero(~own)):
            return found
        others = self.again.at(
            np.searchsorted(self.samples, samples[runs]), point[runs], share[runs]
        )
        return {name: _put(values, runs, others[name]) for name, values in found.items()}


def _put(own: np.ndarray, rows: Ints, others: np.ndarray) -> np.ndarray:
    merged = own.copy()
    merged[rows] = others
    return merged
