"""The probability that a Gaussian response passes a barrier."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from seisfrag.base.arrays import Floats, Ints
from seisfrag.methods.random_vibration.equations import Moments

Formula = Literal["vanmarcke", "poisson", "local_peak"]

_NEGLIGIBLE = 1e-5  # of the largest rms: at such instants the moments are mostly rounding
_ALMOST_ONE = 1 - 1e-9
_HEIGHTS = np.linspace(3.3, 0.15, 32) ** 2  # in largest rms values: where a peak may lie
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True, eq=False)
class Response:
    """One output of the moment equations, to be held against barriers."""

    moments: Moments
    output: int
    sides: tuple[int, ...]  # +1, -1, or both
    about_mean: bool  # whether the mean is kept apart, or counted in the mean square

    @cached_property
    def largest_rms(self) -> float:
        """Over time."""
        return float(self.moments.rms(self.output).max())

    def probability(self, formula: Formula, barrier: float) -> float:
        """Of passing a positive ``barrier`` at any time; or of one peak lying beyond it."""
        if not self.largest_rms > barrier / 1e3:
            return 0.0
        barrier = max(barrier, 1e-6 * self.largest_rms)
        if formula == "local_peak":
            return float(self.maxima().beyond(np.array([barrier]))[0])
        rate = sum(self._crossing_rate(barrier, side) for side in self.sides)
        if formula == "vanmarcke":
            rate = rate * self._share_that_start_clumps(barrier)
        return float(-np.expm1(-np.sum(rate) * self.moments.step))

    def quantiles(self, formula: Formula, probits: Floats) -> Floats:
        """The peaks that are not passed with the probabilities of standard normal ``probits``."""
        barriers = _HEIGHTS * self.largest_rms
        passing = np.maximum.accumulate([self.probability(formula, each) for each in barriers])
        return np.interp(-probits, ndtri(passing.clip(1e-300, 1 - 1e-16)), barriers)

    @cached_property
    def _centred(self) -> tuple[Floats, Floats]:
        """The mean (times, 3) and covariance (times, 3, 3) that the formulas take."""
        mean = self.moments.mean[:, self.output] * self.about_mean
        return mean, self.moments.second[:, self.output] - mean[:, :, None] * mean[:, None, :]

    @cached_property
    def _active(self) -> Ints:
        """The instants at which there is motion."""
        covariance = self._centred[1]
        moving = covariance[:, 0, 0] > (_NEGLIGIBLE * self.largest_rms) ** 2
        return np.flatnonzero(moving & (covariance[:, 1, 1] > 0))

    @cached_property
    def _marginals(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """At those instants: the means and deviations of x and v, and their correlation."""
        mean, covariance = (part[self._active] for part in self._centred)
        spread, pace = np.sqrt(covariance[:, 0, 0]), np.sqrt(covariance[:, 1, 1])
        rho = np.clip(covariance[:, 0, 1] / (spread * pace), -_ALMOST_ONE, _ALMOST_ONE)
        return mean[:, 0], mean[:, 1], spread, pace, rho

    def _crossing_rate(self, barrier: float, side: int) -> Floats:
        """Outward crossings a second (Rice, 1945)."""
        centre, speed, spread, pace, rho = self._marginals
        gap, rest = (barrier - side * centre) / spread, np.sqrt(1 - rho**2)
        outward = _mean_positive_part((side * speed / pace + rho * gap) / rest)
        return pace / spread * _density(gap) * rest * outward

    def _share_that_start_clumps(self, barrier: float) -> Floats:
        """Crossings of a narrow-band response come in clumps (Vanmarcke, 1975)."""
        height = barrier / self.moments.rms(self.output)[self._active]
        bandwidth = self.moments.bandwidth[self._active, self.output]
        spacing = np.sqrt(2 * np.pi) / len(self.sides)
        return np.expm1(-spacing * bandwidth * height) / np.expm1(-(height**2) / 2)

    @cached_property
    def strongest(self) -> int:
        """The instant of largest variance."""
        return int(np.argmax(self._centred[1][:, 0, 0]))

    def maxima(self) -> "Maxima":
        """The law of the local maxima, on the first of its sides, at that instant."""
        mean, covariance = (part[self.strongest] for part in self._centred)
        mean = self.sides[0] * mean
        slope = covariance[1] / covariance[1, 1]  # given that the velocity is zero:
        mean, covariance = mean - slope * mean[1], covariance - np.outer(slope, covariance[1])
        spread, bend = np.sqrt(covariance[0, 0]), np.sqrt(covariance[2, 2])
        rho = min(-covariance[0, 2] / (spread * bend), _ALMOST_ONE)
        return Maxima(mean[0], spread, rho, -mean[2] / bend)


@dataclass(frozen=True)
class Maxima:
    """The heights of a Gaussian response's local maxima: f(u) ∝ ∫ |a|·p(u, 0, a) da over a < 0.

    It is Rice's (1945) law when the response is stationary. The fields hold where v is zero.
    """

    centre: float  # the mean of x
    spread: float  # its deviation
    rho: float  # its correlation with −a
    lean: float  # the mean of −a, over its deviation

    def density(self, heights: Floats) -> Floats:
        """For each unit of height."""
        return self._standard((heights - self.centre) / self.spread) / self.spread

    def beyond(self, heights: Floats) -> Floats:
        """The share of maxima above each height."""
        start = np.maximum((heights - self.centre) / self.spread, -8.0)
        # A narrow band's density has a corner where −a changes sign, so the integral breaks there.
        corner = np.maximum(start, min(-self.lean / self.rho, 8.0) if self.rho > 0 else -8.0)
        total = np.zeros_like(start)
        for low, high in ((start, corner), (corner, np.hypot(np.maximum(corner, 0), 8))):
            half = (high - low) / 2
            nodes = low[..., None] + half[..., None] * (_NODES + 1)
            total += half * (self._standard(nodes) @ _WEIGHTS)
        return np.minimum(total, 1.0)

    def _standard(self, heights: Floats) -> Floats:
        rest = np.sqrt(1 - self.rho**2)
        bending = rest * _mean_positive_part((self.lean + self.rho * heights) / rest)
        return _density(heights) * bending / _mean_positive_part(np.array(self.lean))


def _density(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def _mean_positive_part(mean: Floats) -> Floats:
    """E[max(X, 0)] for a normal X of unit variance."""
    return np.maximum(mean * ndtr(mean) + _density(mean), 0)
