"""A hazard curve: the annual rate at which each intensity is exceeded at a site."""

import functools
import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError

_SLICE = 1e-3  # of ln(intensity): a step-like fragility curve is then integrated within 0.2%
_MOST_SLICES = 50_000
_ROUNDING = 1e-3  # a rate may rise by this share of itself, as one printed with few digits does
_BEYOND = 100.0  # how far, as a factor, a curve is continued to see what its range leaves out
_FINE = 0.1  # a step of ln(intensity) across which no hazard bends noticeably
_STEEPEST = 20.0
_LARGEST = 1e100  # so that quotients of levels and of rates stay finite
_kept = functools.lru_cache(maxsize=16)  # every limit state of every case asks for the same


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """Rates that never rise, at positive levels. Only the last rate can be zero."""

    levels: Floats
    rates: Floats  # a year
    fitted_to: Floats | None = None  # the levels of the given points, if it is a fit to them

    @_kept
    def slices(self) -> tuple[Floats, Floats]:
        """Thin slices of intensity, and the annual rate of motions within each.

        The curve is a power law between its levels, or straight in ln(intensity) where it falls to
        zero. Motions beyond the last level are a last slice, at that level.
        """
        x = np.log(self.levels)
        width = max(_SLICE, np.ptp(x) / _MOST_SLICES)
        middles, rates = [], []
        for (left, right), (upper, lower) in zip(pairwise(x), pairwise(self.rates), strict=True):
            along = np.linspace(0, 1, math.ceil((right - left) / width) + 1)
            edges = upper * (lower / upper) ** along if lower else upper * (1 - along)
            middles.append(np.exp(left + (right - left) * (along[1:] + along[:-1]) / 2))
            rates.append(-np.diff(edges))
        return np.concatenate([*middles, self.levels[-1:]]), np.hstack([*rates, self.rates[-1:]])

    def rate_at(self, level: float) -> float | None:
        """The annual rate of exceeding ``level``; None outside the curve's positive rates."""
        x, y = self._logarithms()
        inside = len(x) > 0 and x[0] - 1e-9 <= math.log(level) <= x[-1] + 1e-9
        return math.exp(np.interp(math.log(level), x, y)) if inside else None

    def level_at(self, rate: float) -> float:
        """The intensity that is exceeded at an annual ``rate``.

        Raises:
            InputError: the curve does not reach that rate.
        """
        x, y = self._logarithms()
        if not (len(y) and y[-1] - _ROUNDING <= math.log(rate) <= y[0] + _ROUNDING):
            ends = " to ".join(f"{math.exp(-each):,.0f}" for each in (*y[:1], *y[-1:])) or "no"
            raise InputError(
                f"the hazard curve covers {ends} years, and has no level for {1 / rate:,.0f}",
                "Extend it, or give it 'fit: power_law'.",
            )
        return math.exp(np.interp(-math.log(rate), -y, x))

    def _logarithms(self) -> tuple[Floats, Floats]:
        count = np.count_nonzero(self.rates)
        return np.log(self.levels[:count]), np.log(self.rates[:count])

    @_kept
    def smoothed(self) -> "HazardCurve":
        """A curve through the same points that bends between them, as real hazard does.

        In logarithms it is a cubic with the slopes of parabolas through neighbouring points,
        limited so that it never rises (Fritsch and Carlson, 1980).
        """
        count = np.count_nonzero(self.rates)
        x, y = np.log(self.levels[:count]), np.log(self.rates[:count])
        if count < 3 or not 1e-9 < np.diff(x).min() <= np.diff(x).max() > _FINE:
            return self
        widths, falls = np.diff(x), np.diff(y)
        secants = falls / widths
        steepest = 3 * np.maximum(np.append(secants[0], secants), np.append(secants, secants[-1]))
        slopes = np.clip(np.gradient(y, x, edge_order=2), steepest, 0)
        t = np.linspace(0, 1, 8, endpoint=False)[:, None]
        bow = (slopes[:-1] - secants) * (1 - t) - (slopes[1:] - secants) * t
        levels = np.exp(x[:-1] + t * widths).T.ravel()
        rates = np.exp(y[:-1] + t * falls + widths * t * (1 - t) * bow).T.ravel()
        return HazardCurve(
            np.append(levels, self.levels[count - 1 :]), np.append(rates, self.rates[count - 1 :])
        )

    @_kept
    def continued(self, upward: bool) -> "HazardCurve":
        """The curve with one end carried on along the slope that it has there."""
        end = slice(-2, None) if upward else slice(2)
        levels, rates = self.levels[end], self.rates[end]
        if len(rates) < 2 or not rates.all():
            return self
        slope = math.log(rates[0] / rates[1]) / math.log(levels[1] / levels[0])
        growth = _BEYOND ** min(slope, _STEEPEST)
        if upward:
            return HazardCurve(
                np.append(self.levels, levels[1] * _BEYOND),
                np.append(self.rates, rates[1] / growth),
            )
        return HazardCurve(
            np.append(levels[0] / _BEYOND, self.levels), np.append(rates[0] * growth, self.rates)
        )


def rates_from_probabilities(probabilities: Floats, years: float) -> Floats:
    """Annual rates of a Poisson process, from the probability of an event in ``years``."""
    outside = probabilities[(probabilities < 0) | (probabilities > 1)]
    if len(outside):
        raise InputError(
            f"the probability {outside[0]:g} is not between 0 and 1", "Write 0.1 for 10%."
        )
    with np.errstate(divide="ignore", over="ignore"):
        return -np.log1p(-probabilities) / years


def tidy_curve(levels: Floats, rates: Floats) -> HazardCurve:
    """The curve through points in any order.

    A level of zero and an infinite rate (a probability of 1) hold nothing to integrate, and nor
    does a tail of zeros after its first.

    Raises:
        InputError: the points are not those of a hazard curve.
    """
    order = np.argsort(levels, kind="stable")
    levels, rates = levels[order], rates[order]
    if (levels < 0).any() or (rates < 0).any():
        raise InputError(f"a hazard curve cannot hold {min(levels.min(), rates.min()):g}")
    repeated = levels[1:][np.diff(levels) == 0]
    if len(repeated):
        raise InputError(f"the level {repeated[0]:g} is there twice", "Give one curve.")
    rises = np.flatnonzero(rates[1:] > np.minimum.accumulate(rates)[:-1] * (1 + _ROUNDING))
    if len(rises):
        raise InputError(
            f"the hazard rises between levels {levels[rises[0]]:g} and {levels[rises[0] + 1]:g}",
            "A stronger motion cannot be exceeded more often: check the values and their order.",
        )
    useful = (levels > 0) & np.isfinite(rates)
    if useful.sum() < 2:
        raise InputError(
            "a hazard curve needs two or more levels above 0 whose probabilities are below 1"
        )
    levels, rates = levels[useful], np.minimum.accumulate(rates[useful])
    for value in (levels[0], levels[-1], rates[0]):
        if value > _LARGEST or 0 < value < 1 / _LARGEST:
            raise InputError(f"{value:g} is beyond any physical size")
    rates[rates < 1 / _LARGEST] = 0
    count = np.count_nonzero(rates) + 1
    return HazardCurve(levels[:count], rates[:count])
