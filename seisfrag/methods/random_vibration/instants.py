"""The ground and the response at chosen instants: their moments by theory, and by the check."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.methods.random_vibration.equations import Moments, Spread
from seisfrag.methods.random_vibration.model import Model
from seisfrag.methods.random_vibration.solution import Solution
from seisfrag.motions.motion import Motion

_POINTS_DRAWN = 120
_STENCIL = 5  # points; the slope of their polynomial is within 0.5% at ten points to a period


class Instants:
    """Under one process at one level. An instant is taken at the nearest point of the motion."""

    def __init__(
        self, times: Sequence[float], solution: Solution, motion: Motion, level: float | None
    ) -> None:
        self._times, self._motion, self._level = times, motion, level
        self._model, last = solution.models[0], motion.points - 1
        drawn = np.linspace(0, last, _POINTS_DRAWN)
        points = np.concatenate([np.array(times) / motion.dt, drawn])
        self._points = np.rint(points).astype(np.int64).clip(max=last)
        self._stencil = _slope_stencil(self._points, motion.points)
        self._theory = _averaged(solution, self._points[: len(times)] * motion.dt)
        self._simulated: dict[str, _Sums] = {}

    @property
    def histories(self) -> list[str]:
        """Those that `add` needs."""
        return ["ground_acceleration", self._model.roof, *self._model.spring_histories]

    def add(self, histories: Mapping[str, Floats], inputs: Inputs) -> None:
        """Take in the histories of some samples. A run counts until it ends."""
        roof, (neighbours, weights) = self._model.roof, self._stencil
        at = {name: values[:, self._points] for name, values in histories.items()}
        slopes = np.einsum("rtk,tk->rt", histories[roof][:, neighbours], weights)
        found = {
            "ground": at["ground_acceleration"],
            "displacement": at[roof],
            "velocity": slopes * (self._points > 0) / self._motion.dt,
            **self._model.elastic_parts(at, inputs),
        }
        for name, values in found.items():
            self._simulated.setdefault(name, _Sums(len(self._points))).add(values)

    def report(self, findings: Findings) -> None:
        """Add the rows of ``rvt_times``, and the kurtosis throughout for its figure."""
        simulated = {name: sums.result() for name, sums in self._simulated.items()}
        unchecked = np.full((3, len(self._times)), np.nan)
        for index, time in enumerate(self._times):
            for name, (mean, std) in self._theory.items():
                check = simulated.get(name, unchecked)[:, index]
                findings.add(
                    "rvt_times",
                    level=self._level,
                    time=time,
                    quantity=name,
                    mean=mean[index],
                    std=std[index],
                    simulated_mean=check[0],
                    simulated_std=check[1],
                    simulated_kurtosis=check[2],
                    record=self._motion.name,
                )
        if simulated:
            drawn = slice(len(self._times), None)
            arrays = {name: moments[2, drawn] for name, moments in simulated.items()}
            arrays["time"] = self._motion.dt * self._points[drawn]
            labels = {"record": self._motion.name, "level": self._level}
            findings.series.append(Series("rvt_kurtosis", arrays, labels))


def _averaged(solution: Solution, times: Floats) -> dict[str, tuple[Floats, Floats]]:
    """Each quantity's mean and deviation at some times, over the motions and the variables."""
    by_name: dict[str, list[tuple[Floats, Floats]]] = {}
    for model, moments, ground in zip(
        solution.models, solution.moments, solution.grounds, strict=True
    ):
        for name, spread in (("ground", ground), *_quantities(model, moments)):
            by_name.setdefault(name, []).append(spread.at(times))
    found = {}
    for name, by_point in by_name.items():
        of_means, of_deviations = (
            np.array([solution.axes.moments(instant) for instant in part]).T
            for part in np.transpose(by_point, (1, 2, 0))
        )
        variance = of_means[1] + of_deviations[0] ** 2 + of_deviations[1]
        found[name] = of_means[0] + 0.0, np.sqrt(variance)
    return found


def _quantities(model: Model, moments: Moments) -> Iterator[tuple[str, Spread]]:
    roof = model.readings[model.roof]
    for order, name in enumerate(("displacement", "velocity")):
        mean, second = moments.mean[:, roof.output], moments.second[:, roof.output]
        spread = Spread.of(moments.step, mean[:, order], second[:, order, order])
        yield name, spread.scaled(roof.factor)
    for name, spring in model.yielding_springs.items():
        assert moments.elastic is not None
        yield name, Spread.of(moments.step, *moments.elastic[:, spring].T).scaled(roof.factor)


def _slope_stencil(points: Ints, length: int) -> tuple[Ints, Floats]:
    """The neighbours of each point, and their weights in a history's change over one step."""
    size = min(_STENCIL, length)
    neighbours = (points - size // 2).clip(0, length - size)[:, None] + np.arange(size)
    powers = (neighbours - points[:, None])[:, :, None] ** np.arange(size, dtype=float)
    return neighbours, np.linalg.inv(powers)[:, 1]


class _Sums:
    """The first four powers of each column, summed about a value of its own, NaN left out."""

    def __init__(self, columns: int) -> None:
        self._origin, self._sums = np.full(columns, np.nan), np.zeros((5, columns))

    def add(self, rows: Floats) -> None:
        known = ~np.isnan(rows)
        first = rows[known.argmax(axis=0), np.arange(rows.shape[1])]
        self._origin = np.where(np.isnan(self._origin), first, self._origin)
        offsets, power = np.where(known, rows - self._origin, 0.0), known.astype(float)
        for sums in self._sums:
            sums += power.sum(axis=0)
            power *= offsets

    def result(self) -> Floats:
        """(3, columns): the mean, the deviation and the kurtosis."""
        count = self._sums[0]
        with np.errstate(all="ignore"):
            m1, m2, m3, m4 = self._sums[1:] / count
            variance = np.maximum(m2 - m1**2, 0)
            fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
            kurtosis = np.where(variance**2 > 0, fourth / variance**2, np.nan)
            return np.array([self._origin + m1, np.sqrt(variance * count / (count - 1)), kurtosis])
