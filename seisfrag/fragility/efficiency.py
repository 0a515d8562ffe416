"""How well an intensity measure predicts a response (Luco and Cornell, 2007)."""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints

_ROUNDING = 1e-9  # in a logarithm


class Line(NamedTuple):
    """A straight line by least squares."""

    slope: float
    dispersion: float  # of the residuals, with the divisor n − 2
    slope_error: float
    residuals: Floats


def regress(x: Floats, y: Floats) -> Line | None:
    """The line of ``y`` on ``x``; None if there are under three points, or ``x`` does not vary."""
    if len(x) < 3 or np.ptp(x) < _ROUNDING:
        return None
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    residuals = y - slope * x
    dispersion = float(np.sqrt(residuals @ residuals / (len(x) - 2)))
    return Line(slope, dispersion, dispersion / float(np.sqrt(x @ x)), residuals)


def sufficiency(record: Ints, residuals: Floats, trait: Floats) -> float | None:
    """The two-sided p-value of the slope of the records' mean residuals on a ``trait`` of theirs.

    ``record`` indexes ``trait``, which is NaN where it is not known. Runs that share a record are
    not independent, so each record counts once.
    """
    from scipy.special import stdtr

    runs = np.bincount(record, minlength=len(trait))
    known = (runs > 0) & ~np.isnan(trait)
    means = np.bincount(record, residuals, len(trait))[known] / runs[known]
    line = regress(trait[known], means)
    if line is None or line.dispersion < _ROUNDING:
        return None
    return float(2 * stdtr(len(means) - 2, -abs(line.slope / line.slope_error)))
