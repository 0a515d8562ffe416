"""The law of ln Sa over periods, given one intensity (Baker, 2011; Kohrangi et al., 2017)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.motions.scenarios.correlation import PERIOD_RANGE, baker_jayaram_2008


@dataclass(frozen=True, eq=False)
class Prediction:
    """The mean and standard deviation of ln Sa (g) in one scenario."""

    periods: Floats  # s, rising
    mean: Floats
    deviation: Floats

    def at(self, periods: Floats) -> Floats:
        """Both, as (2, periods), linearly in ln T."""
        x, known = np.log(periods), np.log(self.periods)
        return np.array([np.interp(x, known, each) for each in (self.mean, self.deviation)])


@dataclass(frozen=True, eq=False)
class Mixture:
    """Scenarios, each conditioned on the same level of the measure."""

    predictions: Sequence[Prediction]
    weights: Floats  # which add up to 1
    averaged: Floats  # s: the periods over which the measure averages ln Sa
    level: float  # g

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and longest periods (s) that every scenario has."""
        ends = np.array([PERIOD_RANGE, *(each.periods[[0, -1]] for each in self.predictions)])
        return float(ends[:, 0].max()), float(ends[:, 1].min())

    @property
    def epsilon(self) -> float:
        """The mean number of standard deviations by which the level exceeds the scenarios'."""
        centre, variance, _ = self._measure()
        return float(self.weights @ ((np.log(self.level) - centre) / np.sqrt(variance)))

    def moments(self, periods: Floats) -> tuple[Floats, Floats]:
        """The mean of ln Sa (g) and its covariance, at ``periods`` (s).

        Scenarios mix exactly, so the scatter between their means is part of it (Lin, Harmsen, Baker
        and Luco, 2013). The covariance is singular.
        """
        centre, variance, own_deviations = self._measure()
        means, deviations = self._at(periods)
        with_measure = own_deviations @ baker_jayaram_2008(self.averaged, periods)
        with_measure *= deviations / len(self.averaged)
        means = means + with_measure * ((np.log(self.level) - centre) / variance)[:, None]
        mean = self.weights @ means

        def expected_product(rows: Floats, weights: Floats) -> Floats:
            return (rows.T * weights) @ rows

        covariance = (
            baker_jayaram_2008(periods, periods) * expected_product(deviations, self.weights)
            - expected_product(with_measure, self.weights / variance)
            + expected_product(means - mean, self.weights)
        )
        return mean, covariance

    def _at(self, periods: Floats) -> Floats:
        return np.stack([each.at(periods) for each in self.predictions], axis=1)

    def _measure(self) -> tuple[Floats, Floats, Floats]:
        """In each scenario: the mean and variance of its logarithm, and its periods' deviations."""
        means, deviations = self._at(self.averaged)
        products = (deviations @ baker_jayaram_2008(self.averaged, self.averaged)) * deviations
        return means.mean(axis=1), products.sum(axis=1) / len(self.averaged) ** 2, deviations


def dispersion_of(covariance: Floats) -> Floats:
    """The standard deviations. Rounding can leave a variance slightly below zero."""
    variance = np.diag(covariance)
    return np.sqrt(np.where(variance > 1e-14, variance, 0))
