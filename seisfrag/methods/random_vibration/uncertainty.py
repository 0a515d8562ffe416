"""Averaging over random parameters by point estimates.

A probability is too steep a function of the parameters to be averaged over a few points. The
logarithm of each quantile of demand over capacity is smooth in them, so it is taken as a sum of one
curve for each variable, and those curves are integrated finely.
"""

from functools import reduce
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from seisfrag.base.arrays import Floats

PROBITS = np.linspace(-6, 9, 61)
"""The standard normal values at which a demand's quantiles are taken."""

_FEW = 3  # leading axes that have the fine nodes
_FINE = np.arange(-3.0, 4)
_HERMITE = np.sqrt(3) * np.arange(-1.0, 2)
_NORMALS = np.linspace(-7, 7, 561)
_WEIGHTS = np.exp(-(_NORMALS**2) / 2) / np.exp(-(_NORMALS**2) / 2).sum()
_BIN = 0.01  # of the logarithm of demand
_FURTHEST = 7.0  # that one variable shifts that logarithm


class Axes:
    """Points along orthonormal directions, one to a row, of standard normal space.

    The directions that matter most come first. Every point is within every variable's range.
    """

    def __init__(self, directions: Floats) -> None:
        nodes = [_FINE if axis < _FEW else _HERMITE for axis in range(len(directions))]
        self._starts = np.cumsum([1, *(len(each) - 1 for each in nodes)])
        along = [each[each != 0, None] * way for each, way in zip(nodes, directions, strict=True)]
        self.points = np.vstack([np.zeros((1, directions.shape[1])), *along])  # the origin first

    def moments(self, values: Floats) -> tuple[float, float]:
        """The mean and variance of what has ``values`` at the points."""
        curves = [_curve(each) for each in self._by_axis(values - values[0])]
        variance = sum(_WEIGHTS @ (curve - _WEIGHTS @ curve) ** 2 for curve in curves)
        return float(values[0] + sum(_WEIGHTS @ curve for curve in curves)), float(variance)

    def ratios(self, values: Floats) -> tuple[Floats, Floats]:
        """The law of what has ``values`` at the points, over its value at the origin, which must
        be above zero: some ratios, and the probability of each."""
        shifts = (_binned(_shifts(each)) for each in self._by_axis(values))
        lowest, masses = reduce(_add, shifts, (0, np.ones(1)))
        return np.exp(_BIN * (lowest + np.arange(len(masses)))), masses

    def probability(self, quantiles: Floats) -> float:
        """That demand exceeds capacity, from the quantiles of their ratio as (points, `PROBITS`).

        Those at the origin must be above zero.
        """
        ratios = quantiles / quantiles[0]
        shifts = [_shifts(each) for each in self._by_axis(ratios[:, 1:] + ratios[:, :-1])]
        logarithms, total = np.log(quantiles[0]), 0.0
        # Each band between two quantiles has a distribution of shifts of its own.
        tails = ndtr(-np.r_[-np.inf, PROBITS[1:]])
        for band in range(len(PROBITS) - 1):
            lowest, masses = reduce(_add, (_binned(each[:, band]) for each in shifts))
            needed = np.interp(
                -_BIN * (lowest + np.arange(len(masses))), logarithms, PROBITS, -np.inf, np.inf
            )
            total += masses @ (ndtr(-needed).clip(tails[band + 1], tails[band]) - tails[band + 1])
        return min(float(total), 1.0)

    def _by_axis(self, values: Floats) -> list[Floats]:
        """The values at each axis's nodes, the origin's among them."""
        others = [values[start:stop] for start, stop in pairwise(self._starts)]
        return [np.insert(each, len(each) // 2, values[0], axis=0) for each in others]


def _curve(values: Floats) -> Floats:
    """A spline through the nodes' values, at `_NORMALS`. It runs straight on beyond ±3."""
    from scipy.interpolate import CubicSpline

    nodes = _FINE if len(values) == len(_FINE) else _HERMITE
    spline, within = CubicSpline(nodes, values), _NORMALS.clip(-3, 3)
    return spline(within) + (spline(within, 1).T * (_NORMALS - within)).T


def _shifts(values: Floats) -> Floats:
    """The logarithm of the values over that at the origin, at `_NORMALS`."""
    ratios = values / values[len(values) // 2]
    if ratios.min() > 0:
        return _curve(np.log(ratios)).clip(-_FURTHEST, _FURTHEST)
    # An amplitude that reaches zero has no smooth logarithm.
    return np.log(_curve(ratios).clip(np.exp(-_FURTHEST), np.exp(_FURTHEST)))


def _binned(shifts: Floats) -> tuple[int, Floats]:
    """The lowest bin, and the mass in each. A shift is shared by two bins, to keep its mean."""
    below, share = np.divmod(shifts / _BIN, 1)
    bins = (below - below.min()).astype(np.int64)
    masses = np.bincount(np.r_[bins, bins + 1], np.r_[_WEIGHTS * (1 - share), _WEIGHTS * share])
    return int(below.min()), masses.astype(float)


def _add(one: tuple[int, Floats], other: tuple[int, Floats]) -> tuple[int, Floats]:
    return one[0] + other[0], np.convolve(one[1], other[1])
