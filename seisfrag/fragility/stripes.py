"""Curves from exceedances counted at a set of intensities: multiple stripes."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from seisfrag.base.arrays import Floats, Ints
from seisfrag.fragility.bounds import FLAT, bound_median, is_guess, obstacle
from seisfrag.fragility.curve import Fit, Lognormal, Observed
from seisfrag.fragility.goodness import Goodness
from seisfrag.fragility.likelihood import Maximum
from seisfrag.fragility.probit import Terms, as_curve, climb, jacobian, log_density
from seisfrag.fragility.uncertainty import FRESH, Origin, Uncertainty, clustered


@dataclass(frozen=True, eq=False)
class Stripes:
    """Groups of runs, each at one level and from one origin. No group is empty."""

    levels: Floats  # ascending, all different, and each with a group
    stripe: Ints  # each group's index into `levels`
    runs: Floats
    exceedances: Floats
    origin: Origin | None = None  # None when all runs are independent

    @classmethod
    def gather(
        cls, level: Floats, runs: Floats, exceedances: Floats, origin: Origin | None = None
    ) -> "Stripes":
        """Arrange groups that come in any order, each with its level."""
        kept = runs > 0
        levels, stripe = np.unique(level[kept], return_inverse=True)
        return cls(levels, stripe, runs[kept], exceedances[kept], origin and origin.take(kept))

    def total(self, values: Floats) -> Floats:
        """The sum at each level of a value for each group."""
        return np.bincount(self.stripe, values, len(self.levels)).astype(float)

    def observed(self, kind: str) -> Observed:
        """The fraction of runs that exceed at each level."""
        span = (self.levels[0], self.levels[-1]) if len(self.levels) else (np.nan, np.nan)
        return Observed(
            kind, self.levels, self.total(self.exceedances) / self.total(self.runs), span
        )

    @property
    def motions(self) -> Floats:
        """The number of different motions at each level."""
        if self.origin is None:
            return self.total(self.runs)
        fresh = self.origin.record == FRESH
        width = len(self.levels)
        pairs = np.unique(self.origin.record[~fresh] * width + self.stripe[~fresh])
        return self.total(self.runs * fresh) + np.bincount(pairs % width, minlength=width)

    def goodness(self, curve: Lognormal, counted: bool = True) -> Goodness:
        """How a curve follows them. Worked-out probabilities are trials only across records."""
        runs = self.total(self.runs)
        trials = self.origin.trials(self.stripe, self.runs) if self.origin else runs
        return Goodness(
            self.levels,
            curve.probability(self.levels),
            self.total(self.exceedances) / runs,
            trials if counted or self.origin else None,
        )

    @property
    def lone(self) -> bool:
        """Whether it is all one structure under one record, which has a capacity but no scatter."""
        origin = self.origin
        return origin is not None and not (np.ptp(origin.record) or np.ptp(origin.sample))


def fit_stripes(stripes: Stripes, confidence: float, judged: bool = True) -> Fit:
    """Fit by binomial maximum likelihood (Baker, 2015). If not ``judged``, it has no goodness."""
    observed = stripes.observed("stripes")
    reason = obstacle(stripes.levels, observed.fractions, stripes.total(stripes.runs))
    if not reason and stripes.lone:
        reason = "one structure under one record has no scatter to fit"
    if not reason and (maximum := maximise_stripes(stripes)):
        fit = Fit(
            "likelihood",
            observed,
            maximum.curve,
            _uncertainty(stripes, maximum),
            goodness=stripes.goodness(maximum.curve) if judged else None,
        )
        if not is_guess(fit):
            return fit
    bound = bound_median(
        reason or FLAT, stripes.levels, observed.fractions, stripes.motions, confidence
    )
    return Fit("likelihood", observed, bound=bound)


def maximise_stripes(stripes: Stripes) -> Maximum | None:
    """The most likely curve. Its brackets are exceedance at each level, then survival at each."""
    exceedances, x = stripes.total(stripes.exceedances), np.log(stripes.levels)
    runs = stripes.total(stripes.runs)
    counts, centre = np.concatenate([exceedances, runs - exceedances]), runs @ x / runs.sum()
    exceeding = np.column_stack([np.ones_like(x), x - centre])
    design = np.vstack([exceeding, -exceeding])  # times a line, the normal score of each outcome
    seen, weights = design[counts > 0], counts[counts > 0]

    def objective(line: Floats) -> Terms:
        z = seen @ line
        values = log_ndtr(z)
        pull = np.exp(log_density(z) - values)
        information = (seen.T * (weights * pull * (pull + z))) @ seen
        return Terms(weights @ values, (weights * pull) @ seen, information)

    with np.errstate(all="ignore"):
        line = climb(objective, np.array([0, np.sqrt(runs.sum() / (runs @ (x - centre) ** 2))]))
        curve = as_curve(line, centre)
        if line is None or curve is None:
            return None
        scores = np.exp(log_density(design @ line) - log_ndtr(design @ line))[:, None] * design
    response = jacobian(line) @ np.linalg.inv(objective(line).information)
    return Maximum(curve, scores @ response.T, response @ jacobian(line).T)


def group_influence(stripes: Stripes, maximum: Maximum) -> Floats:
    """How far each group of runs moves ln(median) and dispersion."""
    exceeding, surviving = (half[stripes.stripe] for half in np.split(maximum.influence, 2))
    survivals = stripes.runs - stripes.exceedances
    return stripes.exceedances[:, None] * exceeding + survivals[:, None] * surviving


def _uncertainty(stripes: Stripes, maximum: Maximum) -> Uncertainty | None:
    if stripes.origin is None:
        return Uncertainty(maximum.covariance)
    return clustered(group_influence(stripes, maximum), stripes.origin)
