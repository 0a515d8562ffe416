"""A lognormal curve as the straight line Φ⁻¹(P) = a + b·ln(intensity), and the search for it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from seisfrag.base.arrays import Floats
from seisfrag.fragility.curve import Lognormal

_WIDEST = 10.0  # a dispersion past this is a flat line, whatever the measure
_FARTHEST = 30.0  # and so is one whose ln(median) is this far from the data
_STEPS = 200
_SINGULAR = 3e-8  # ratio of Cholesky's pivots, whose square is the rounding of a float
_SETTLED = 1e-6  # of the slope: a step after which some twelve digits are right


class Terms(NamedTuple):
    """An objective at one line (a, b), which may have further parameters."""

    value: float
    gradient: Floats
    information: Floats  # minus the second derivatives, or a positive stand-in for them


def log_density(z: Floats) -> Floats:
    """The logarithm of the standard normal density."""
    return -0.5 * (z * z + math.log(2 * math.pi))


def climb(objective: Callable[[Floats], Terms], line: Floats) -> Floats | None:
    """The line of positive slope that maximises ``objective``, by Newton's method with halving.

    It is None if the search does not settle.
    """
    here = objective(line)
    for _ in range(_STEPS):
        factor, step, fault = dposv(here.information, here.gradient)
        # These are a few numbers, on which Python is quicker than numpy.
        pivots, size = factor.diagonal().tolist(), sum(map(abs, step.tolist()))
        if fault or not (min(pivots) > _SINGULAR * max(pivots) and math.isfinite(size)):
            return None
        if size < _SETTLED * line[1]:
            return line + step
        while size > 1e-10 * (1 + sum(map(abs, line.tolist()))):
            trial = line + step
            if trial[1] > 0 and (there := objective(trial)).value > here.value:
                line, here = trial, there
                break
            step, size = step / 2, size / 2
        else:
            return line
    return None


def as_curve(line: Floats | None, centre: float) -> Lognormal | None:
    """The curve of a line in ln(intensity) − ``centre``; None if it is as good as flat."""
    if line is None or line[1] < 1 / _WIDEST or abs(line[0] / line[1]) > _FARTHEST:
        return None
    return Lognormal(math.exp(centre - line[0] / line[1]), float(1 / line[1]))


def jacobian(line: Floats) -> Floats:
    """The derivatives of ln(median) and dispersion with respect to a and b."""
    a, b = line
    return np.array([[-1 / b, a / b**2], [0, -1 / b**2]])
