"""The density of the roof's local maxima when its variance is largest, and the check's count."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.methods.random_vibration.first_passage import Response
from seisfrag.methods.random_vibration.solution import Solution
from seisfrag.motions.motion import Motion

_DRAWN = np.linspace(-3, 6, 46)  # the histogram's edges, in largest rms displacements


class PeakDensity:
    """Under one process at one level.

    With random parameters, the law is that of the variables' medians, stretched by the scatter of
    the largest rms displacement.
    """

    def __init__(
        self,
        values: Sequence[float],
        solution: Solution,
        motion: Motion,
        level: float | None,
        coupled: bool,
    ) -> None:
        self._values, self._motion, self._level = np.array(values), motion, level
        self._model = model = solution.models[0]
        self._roof = roof = model.readings[model.roof]
        response = Response(solution.moments[0], roof.output, (1,), coupled)
        self._time = round(response.strongest * solution.moments[0].step, 10)
        self._maxima = response.maxima() if response.largest_rms > 0 else None
        sizes = [
            moments.rms(own.readings[own.roof].output).max() * own.readings[own.roof].factor
            for own, moments in zip(solution.models, solution.moments, strict=True)
        ]
        self._edges = sizes[0] * _DRAWN
        self._stretches = solution.axes.ratios(np.array(sizes)) if self._maxima else None
        period = 2 * np.pi / abs(model.equations.roots[0])
        first, last = (round((self._time + side * period) / motion.dt) for side in (-1, 1))
        self._window = slice(max(first - 1, 0), last + 2)
        self._count = 0
        self._beyond = np.zeros(len(values) + len(self._edges), int)

    @property
    def histories(self) -> list[str]:
        """Those that `add` needs."""
        return [self._model.roof]

    def add(self, histories: Mapping[str, Floats], inputs: Inputs) -> None:
        """Count the maxima of some samples, within one period either side of the instant."""
        roof = histories[self._model.roof][:, self._window]
        inner = roof[:, 1:-1]
        maxima = np.sort(inner[(inner > roof[:, :-2]) & (inner >= roof[:, 2:])])
        self._count += len(maxima)
        heights = np.concatenate([self._values, self._edges])
        self._beyond += len(maxima) - np.searchsorted(maxima, heights, "right")

    def report(self, findings: Findings) -> None:
        """Add the rows of ``peak_density``, and the whole curve for its figure."""
        shares = self._beyond / (self._count or np.nan)
        density, exceedance = self._law(self._values)
        findings.add(
            "peak_density",
            level=self._level,
            time=self._time,
            value=self._values,
            density=density,
            exceedance=exceedance,
            simulated_exceedance=shares[: len(self._values)],
            simulated_peaks=self._count or None,
            record=self._motion.name,
        )
        if self._maxima:
            heights = np.linspace(self._edges[0], self._edges[-1], 4 * len(self._edges))
            arrays = {"value": heights, "density": self._law(heights)[0], "edges": self._edges}
            arrays["histogram"] = -np.diff(shares[len(self._values) :]) / np.diff(self._edges)
            labels = {"record": self._motion.name, "level": self._level, "time": self._time}
            labels |= {"response": self._model.roof, "unit": self._roof.unit}
            findings.series.append(Series("rvt_peaks", arrays, labels))

    def _law(self, heights: Floats) -> Floats:
        """(2, heights): the density, and the share of maxima beyond. With no motion it has none."""
        if self._maxima is None or self._stretches is None:
            return np.full((2, len(heights)), np.nan)
        ratios, masses = self._stretches
        factors = self._roof.factor * ratios
        own = heights[:, None] / factors
        return np.array([self._maxima.density(own) / factors, self._maxima.beyond(own)]) @ masses
