"""A cloud's collapses: their own curve, and its union with that of the survivors' demands."""

import math

import numpy as np
from scipy.special import expit, log_expit, ndtr

from seisfrag.base.arrays import Bools, Floats
from seisfrag.fragility.bounds import obstacle
from seisfrag.fragility.curve import SHARPEST, Estimate, Lognormal
from seisfrag.fragility.probit import Terms, as_curve, climb, jacobian
from seisfrag.fragility.stripes import Stripes, group_influence, maximise_stripes

_TARGETS = ndtr([-1.0, 0.0, 1.0])
_STEP = 1e-5


def fit_collapse(
    intensity: Floats, collapsed: Bools, stripes: Stripes, logistic: bool
) -> Estimate | None:
    """The probability of collapse. A ``logistic`` curve's dispersion is its scale in ln(intensity).

    ``stripes`` are the same runs, as stripes of one.
    """
    fell, stood = intensity[collapsed].min(), intensity[~collapsed].max()
    if stood <= fell:
        # With no overlap the most likely curve is a step, somewhere in the gap.
        step = Lognormal(math.sqrt(stood * fell), SHARPEST)
        return Estimate(step, np.zeros((len(intensity), 2)))
    if obstacle(stripes.levels, stripes.observed("").fractions, stripes.total(stripes.runs)):
        return None
    if logistic:
        return _fit_logistic(np.log(intensity), collapsed)
    maximum = maximise_stripes(stripes)
    return Estimate(maximum.curve, group_influence(stripes, maximum)) if maximum else None


def _fit_logistic(x: Floats, collapsed: Bools) -> Estimate | None:
    """Pc = 1 / (1 + exp(−α₀ − α₁·ln IM)), by likelihood (Jalayer et al., 2017)."""
    design, signs = np.column_stack([np.ones_like(x), x - x.mean()]), 2.0 * collapsed - 1

    def objective(line: Floats) -> Terms:
        chance = expit(design @ line)
        information = (design.T * (chance * (1 - chance))) @ design
        value = float(log_expit(signs * (design @ line)).sum())
        return Terms(value, (collapsed - chance) @ design, information)

    line = climb(objective, np.array([0, 1 / x.std()]))
    curve = as_curve(line, float(x.mean()))
    if line is None or curve is None:
        return None
    scores = (collapsed - expit(design @ line))[:, None] * design
    return Estimate(curve, scores @ np.linalg.inv(objective(line).information) @ jacobian(line).T)


def combine(survival: Estimate, collapse: Estimate, logistic: bool) -> Estimate:
    """The lognormal with the median and the 16–84% width of Pc + (1 − Pc)·P(given survival)."""
    curves = survival.curve, collapse.curve
    given = np.array([[math.log(curve.median), curve.dispersion] for curve in curves]).ravel()
    summaries = _summaries(given + _STEP * np.eye(5, 4, -1), logistic)
    log_median, dispersion = summaries[0]
    derivatives = (summaries[1:] - summaries[0]) / _STEP
    influence = np.hstack([survival.influence, collapse.influence]) @ derivatives
    return Estimate(Lognormal(math.exp(log_median), max(float(dispersion), SHARPEST)), influence)


def _summaries(given: Floats, logistic: bool) -> Floats:
    """The ln(median) and half-width for each row of two centres and widths, by bisection."""
    centre, width, fall, spread = given.T[:, :, None]
    low = np.minimum(centre - 3 * width, fall - 3 * spread).repeat(3, axis=1)
    gap = np.maximum(centre + 3 * width, fall + 3 * spread) - low
    law = expit if logistic else ndtr
    for _ in range(50):
        gap = gap / 2
        x = low + gap
        low = np.where(1 - ndtr((centre - x) / width) * law((fall - x) / spread) > _TARGETS, low, x)
    return np.column_stack([low[:, 1], (low[:, 2] - low[:, 0]) / 2])
