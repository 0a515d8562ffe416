"""A cloud's line by maximum likelihood, with the largest demands known only to pass a value.

Dropping collapses flattens a line, and keeping the demands near them bends it (Lallemant,
Kiremidjian and Burton, 2015; Martins and Silva, 2021).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from seisfrag.base.arrays import Bools, Floats
from seisfrag.fragility.curve import SHARPEST, Estimate, Line
from seisfrag.fragility.probit import Terms, as_curve, climb, log_density


@dataclass(frozen=True, eq=False)
class CensoredLine:
    """ln D = a + b·ln IM + ε, held as (a/s, 1/s, b/s), in which the likelihood is concave."""

    parameters: Floats
    centres: tuple[float, float]  # of ln IM and ln D, which both are measured from
    influence: Floats  # (runs, 3): each run's pull on the parameters

    def estimate(self, limit: float, threshold_dispersion: float) -> Estimate | None:
        """The curve of a demand's passing ``limit``; None if the line is as good as flat."""
        a, h, b = self.parameters.tolist()
        y = math.log(limit) - self.centres[1]
        widening = math.hypot(1, h * threshold_dispersion)
        curve = as_curve(np.array([a - h * y, b]) / widening, self.centres[0])
        if curve is None:
            return None
        on_median = [-1 / b, y / b, (a - h * y) / b**2]
        on_dispersion = [0, h * threshold_dispersion**2 / (widening * b), -widening / b**2]
        return Estimate(curve, self.influence @ np.array([on_median, on_dispersion]).T)

    def line(self, limit: float) -> Line:
        """That of the demand over ``limit``."""
        a, h, b = self.parameters.tolist()
        return Line((a - b * self.centres[0]) / h + self.centres[1] - math.log(limit), b / h, 1 / h)


def fit_censored_line(
    intensity: Floats, demand: Floats, cut: Floats, collapsed: Bools
) -> CensoredLine | None:
    """A demand below its ``cut`` gives its density, and any other run the chance of reaching that.

    It is None if a demand has no logarithm, or too few are below the cut to make a line.
    """
    censored = collapsed | (demand >= cut)
    known, values = ~censored, np.where(censored, cut, demand)
    if not (np.isfinite(values) & (values > 0)).all() or len(np.unique(intensity[known])) < 3:
        return None
    x, y = np.log(intensity), np.log(values)
    centres = float(x[known].mean()), float(y[known].mean())
    x, y = x - centres[0], y - centres[1]
    slope = (x[known] @ y[known]) / (x[known] @ x[known])
    scatter = float(np.std(y[known] - slope * x[known]))
    exact = np.column_stack([-np.ones_like(x), y, -x])  # times the parameters, the normal score
    exact, beyond = exact[known], exact[censored]
    squares, count = exact.T @ exact, len(exact)
    if scatter < SHARPEST and (beyond @ [0, 1, slope] <= SHARPEST).all():
        # Runs that lie on a line have a likelihood with no maximum, and a step for a curve.
        return CensoredLine(np.array([0, 1, slope]) / SHARPEST, centres, np.zeros((len(x), 3)))

    def objective(parameters: Floats) -> Terms:
        z, h, pull = beyond @ parameters, parameters[1], squares @ parameters
        tails = log_ndtr(-z)
        hazard = np.exp(log_density(z) - tails)
        gradient = -pull - hazard @ beyond
        information = squares + (beyond.T * (hazard * (hazard - z))) @ beyond
        gradient[1] += count / h
        information[1, 1] += count / h**2
        value = count * math.log(h) - parameters @ pull / 2 + tails.sum()
        return Terms(float(value), gradient, information)

    with np.errstate(all="ignore"):
        parameters = climb(objective, np.array([0, 1, slope]) / max(scatter, 0.05))
    if parameters is None:
        return None
    scores, z = np.empty((len(x), 3)), beyond @ parameters
    scores[known] = [0, 1 / parameters[1], 0] - (exact @ parameters)[:, None] * exact
    scores[censored] = -np.exp(log_density(z) - log_ndtr(-z))[:, None] * beyond
    influence = scores @ np.linalg.inv(objective(parameters).information)
    return CensoredLine(parameters, centres, influence)
