"""Curves from probabilities that were worked out rather than counted, as point estimates are."""

import numpy as np
from scipy.special import ndtr, ndtri

from seisfrag.base.arrays import Floats
from seisfrag.fragility.bounds import FLAT, bound_median, is_guess, obstacle
from seisfrag.fragility.curve import Fit, Observed
from seisfrag.fragility.probit import Terms, as_curve, climb, jacobian, log_density
from seisfrag.fragility.stripes import Stripes
from seisfrag.fragility.uncertainty import clustered

# A tail this thin reflects the law assumed for the margin, and says nothing of a curve's slope.
_NEGLIGIBLE = 1e-6


def fit_probabilities(stripes: Stripes, confidence: float) -> Fit:
    """Fit by least squares on the probabilities, every level with the same weight.

    A group's probability is its ``exceedances`` over its ``runs``. Only groups with an origin give
    a band.
    """
    observed = stripes.observed("probabilities")
    fractions = observed.fractions
    nearest = np.round(fractions)
    rounded = np.where(np.abs(fractions - nearest) < _NEGLIGIBLE, nearest, fractions)
    reason = obstacle(stripes.levels, rounded, np.ones_like(rounded))
    if not reason and (fit := _least_squares(stripes, observed)) and not is_guess(fit):
        return fit
    bound = bound_median(reason or FLAT, stripes.levels, rounded, None, confidence)
    return Fit("least_squares", observed, bound=bound)


def _least_squares(stripes: Stripes, observed: Observed) -> Fit | None:
    centre = float(np.log(stripes.levels).mean())
    design = np.column_stack([np.ones_like(stripes.levels), np.log(stripes.levels) - centre])

    def slopes(line: Floats) -> Floats:
        return np.exp(log_density(design @ line))[:, None] * design

    def objective(line: Floats) -> Terms:
        misfit, derivative = observed.fractions - ndtr(design @ line), slopes(line)
        return Terms(-misfit @ misfit / 2, misfit @ derivative, derivative.T @ derivative)

    # The sum of squares can have several minima, so the search starts from the best of many lines.
    start = max(_trial_lines(design[:, 1], observed.fractions), key=lambda x: objective(x).value)
    line = climb(objective, start)
    curve = as_curve(line, centre)
    if line is None or curve is None:
        return None
    goodness = stripes.goodness(curve, counted=bool((stripes.runs > 1).any()))
    if stripes.origin is None:
        return Fit("least_squares", observed, curve, goodness=goodness)
    response = slopes(line) @ np.linalg.inv(objective(line).information) @ jacobian(line).T
    surplus = stripes.exceedances - stripes.runs * observed.fractions[stripes.stripe]
    shift = surplus / stripes.total(stripes.runs)[stripes.stripe]
    uncertainty = clustered(shift[:, None] * response[stripes.stripe], stripes.origin)
    return Fit("least_squares", observed, curve, uncertainty, goodness=goodness)


def _trial_lines(x: Floats, fractions: Floats) -> list[Floats]:
    """Lines through pairs of points, and a gentle one through the middle of them all."""
    mixed = np.flatnonzero((fractions > _NEGLIGIBLE) & (fractions < 1 - _NEGLIGIBLE))
    mixed = mixed[:: len(mixed) // 20 + 1]
    z = ndtri(fractions)
    lines = [np.array([ndtri(fractions.mean()), 1 / np.ptp(x)])]
    for position, first in enumerate(mixed):
        for second in mixed[position + 1 :]:
            slope = (z[second] - z[first]) / (x[second] - x[first])
            if slope > 0:
                lines.append(np.array([z[first] - slope * x[first], slope]))
    return lines
