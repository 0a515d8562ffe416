"""A fragility curve, and what is known of it after a fit."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from seisfrag.base.arrays import Bools, Floats
from seisfrag.fragility.goodness import Goodness
from seisfrag.fragility.options import FitName
from seisfrag.fragility.uncertainty import Uncertainty

SHARPEST = 1e-3  # the dispersion of a step: nothing, here or in other programs, divides by zero
_LARGEST_LOG = 50.0  # keeps the ends of a hopelessly wide band finite


@dataclass(frozen=True)
class Lognormal:
    """A fragility curve: the probability that capacity is at most a given intensity."""

    median: float  # in the intensity measure's unit
    dispersion: float  # standard deviation of ln(capacity)

    @property
    def mean(self) -> float:
        """The arithmetic mean of the capacity."""
        return self.median * math.exp(self.dispersion**2 / 2)

    @property
    def std(self) -> float:
        """The arithmetic standard deviation of the capacity."""
        return self.mean * math.sqrt(math.expm1(self.dispersion**2))

    def probability(self, intensity: Floats) -> Floats:
        """The probability of exceedance at positive intensities."""
        return ndtr(np.log(intensity / self.median) / self.dispersion)

    def intensity(self, probability: Floats) -> Floats:
        """The intensity at which the curve reaches each probability."""
        return self.median * np.exp(self.dispersion * ndtri(probability))


class Estimate(NamedTuple):
    """A curve, and each run's pull on its ln(median) and dispersion."""

    curve: Lognormal
    influence: Floats  # (runs, 2)


class Line(NamedTuple):
    """A cloud's ln(demand/capacity) = intercept + slope·ln(intensity), give or take ``scatter``."""

    intercept: float
    slope: float
    scatter: float


@dataclass(frozen=True, eq=False)
class Observed:
    """The raw probabilities that a curve is fitted to."""

    kind: str  # stripes, probabilities, capacities or cloud; or given, with no data
    levels: Floats  # ascending
    fractions: Floats
    span: tuple[float, float]  # the lowest and highest intensity analysed

    def probability(self, intensity: Floats) -> Floats:
        """The raw probability, which is NaN outside the span of the analyses."""
        if not len(self.levels):
            return np.full(len(intensity), np.nan)
        if self.kind == "capacities":
            steps = np.searchsorted(self.levels, intensity, side="right")
            inside = np.append(0.0, self.fractions)[steps]
        else:
            inside = np.interp(intensity, self.levels, self.fractions)
        return np.where(self.covers(intensity), inside, np.nan)

    def covers(self, intensity: Floats) -> Bools:
        """Whether each intensity is within the span of the analyses."""
        return (self.span[0] <= intensity) & (intensity <= self.span[1])


@dataclass(frozen=True)
class Bound:
    """What data that define no curve still say of the median."""

    reason: str
    low: float | None = None
    high: float | None = None
    confident: bool = False  # enough motions stand behind it for the confidence asked


@dataclass(frozen=True, eq=False)
class Fit:
    """One limit state's curve, or else the bound that takes its place."""

    name: FitName | Literal["given"]
    observed: Observed
    curve: Lognormal | None = None
    uncertainty: Uncertainty | None = None
    bound: Bound | None = None
    model_share: float | None = None  # of the squared dispersion; the rest is record to record
    goodness: Goodness | None = None
    with_failed: "Fit | None" = None  # if runs gave no answer, the fit with them as exceeding
    line: Line | None = None  # of a cloud's demands
    outcomes: "Fit | None" = None  # beside a line, the fit of the same runs' outcomes alone
    added: float = 0.0  # the part of the dispersion that the study adds to that of its runs

    def widened(self, dispersion: float) -> "Fit":
        """The fit with a further, independent ``dispersion`` of ln(intensity). The median stays."""
        if not dispersion:
            return self
        fit = replace(self, with_failed=self.with_failed and self.with_failed.widened(dispersion))
        if self.curve is None:
            return fit
        total, uncertainty = math.hypot(self.curve.dispersion, dispersion), self.uncertainty
        if uncertainty:
            shares = np.array([1, self.curve.dispersion / total])
            covariance = uncertainty.covariance * np.outer(shares, shares)
            uncertainty = replace(uncertainty, covariance=covariance)
        curve, added = Lognormal(self.curve.median, total), math.hypot(self.added, dispersion)
        return replace(fit, curve=curve, uncertainty=uncertainty, added=added)

    @property
    def extrapolated(self) -> bool:
        """Whether the median lies outside the intensities analysed."""
        low, high = self.observed.span
        return self.curve is not None and not low <= self.curve.median <= high

    def median_band(self, confidence: float) -> tuple[float, float] | None:
        """The confidence interval of the median."""
        if self.curve is None or self.uncertainty is None:
            return None
        error = math.sqrt(max(self.uncertainty.covariance[0, 0], 0))
        factor = math.exp(min(self.uncertainty.quantile(confidence) * error, _LARGEST_LOG))
        return self.curve.median / factor, self.curve.median * factor

    def band(self, probability: Floats, confidence: float) -> tuple[Floats, Floats] | None:
        """The confidence interval of the intensity at which the curve has each probability."""
        if self.curve is None or self.uncertainty is None:
            return None
        gradient = np.column_stack([np.ones_like(probability), ndtri(probability)])
        factor = widening(self.uncertainty.margin(gradient, confidence))
        centre = self.curve.intensity(probability)
        return centre / factor, centre * factor


def widening(log_margin: Floats) -> Floats:
    """The factor between an estimate and the ends of an interval that is even in its logarithm."""
    return np.exp(np.minimum(log_margin, _LARGEST_LOG))
