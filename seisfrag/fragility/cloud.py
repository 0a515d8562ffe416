"""Curves from records used as they are: a cloud of demands against intensity."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.fragility.bounds import is_guess
from seisfrag.fragility.censored import CensoredLine
from seisfrag.fragility.collapse import combine, fit_collapse
from seisfrag.fragility.curve import SHARPEST, Bound, Estimate, Fit, Line, Lognormal, Observed
from seisfrag.fragility.goodness import Goodness
from seisfrag.fragility.options import FitName
from seisfrag.fragility.probit import as_curve
from seisfrag.fragility.stripes import Stripes, fit_stripes
from seisfrag.fragility.uncertainty import FRESH, Origin, clustered
from seisfrag.probability.cross_checks import binomial_tail

COLLAPSES_BEND = (
    "Near collapse, demands leave the straight line of a cloud's regression. That can move a "
    "median by some 10%, which its band does not include; the likelihood fit has no such bias."
)
_BINS = 10
_REACH = 2.0  # factor beyond its intensities to which a cloud with one outcome is trusted


@dataclass(frozen=True, eq=False)
class Cloud:
    """Runs that gave an answer, each at a positive intensity."""

    intensity: Floats
    ratio: Floats  # demand over capacity; it means nothing in a collapse
    exceeded: Bools
    collapsed: Bools
    origin: Origin

    def outcomes(self, happened: Bools) -> Stripes:
        """The runs as stripes of one."""
        ones = np.ones(len(happened))
        return Stripes.gather(self.intensity, ones, ones * happened, self.origin)

    @cached_property
    def bins(self) -> Ints:
        """Each run's bin, some five intensities to a bin."""
        levels, which = np.unique(self.intensity, return_inverse=True)
        count = len(levels)
        return which * min(max(count // 5, min(count, 3)), _BINS) // count

    @cached_property
    def binned(self) -> Observed:
        """The fraction that exceeds among runs of like intensity."""
        runs = np.bincount(self.bins)
        centres = np.exp(np.bincount(self.bins, np.log(self.intensity)) / runs)
        fractions = np.bincount(self.bins, self.exceeded) / runs
        return Observed("cloud", centres, fractions, (self.intensity.min(), self.intensity.max()))


def fit_cloud(
    cloud: Cloud, confidence: float, threshold_dispersion: float = 0.0, logistic: bool = False
) -> Fit:
    """Regress ln(demand/capacity) on ln(intensity), with collapses (Jalayer et al., 2017).

    The line of a cloud that lies wholly to one side of the limit is extrapolated, but not far.
    Where there is no such line, as for a demand that can be zero, only the outcomes are fitted.
    """
    plain = _regress(cloud, 0.0)
    wide = _regress(cloud, threshold_dispersion) if threshold_dispersion else plain
    if plain is None or wide is None:
        return fit_outcomes(cloud, confidence)
    line, both = plain[0], [plain[1], wide[1]][: 1 + bool(threshold_dispersion)]
    if cloud.collapsed.any():
        stripes = cloud.outcomes(cloud.collapsed)
        collapse = fit_collapse(cloud.intensity, cloud.collapsed, stripes, logistic)
        if collapse is None:
            return fit_outcomes(cloud, confidence)
        both = [combine(survival, collapse, logistic) for survival in both]
    if not _within_reach(cloud, both[0].curve):
        return fit_outcomes(cloud, confidence)
    return _of_line("regression", cloud, line, both[0], both[-1], confidence)


def fit_censored(
    cloud: Cloud, found: CensoredLine | None, limit: float, threshold: float, confidence: float
) -> Fit:
    """The curve that a censored line gives for ``limit``, or else that of the outcomes."""
    if found is None or not 0 < limit < math.inf:
        return fit_outcomes(cloud, confidence)
    plain, wide = found.estimate(limit, 0.0), found.estimate(limit, threshold)
    if plain is None or wide is None:
        return fit_outcomes(cloud, confidence)
    return _of_line("censored", cloud, found.line(limit), plain, wide, confidence)


def _of_line(
    name: FitName, cloud: Cloud, line: Line, plain: Estimate, wide: Estimate, confidence: float
) -> Fit:
    """``wide`` has the threshold's dispersion, which the runs themselves do not show."""
    outcomes = fit_stripes(cloud.outcomes(cloud.exceeded), confidence, judged=False)
    fit = Fit(
        name,
        cloud.binned,
        wide.curve,
        clustered(wide.influence, cloud.origin),
        goodness=_goodness(cloud, plain.curve),
        line=line,
        outcomes=outcomes if outcomes.curve else None,
        added=math.sqrt(max(wide.curve.dispersion**2 - plain.curve.dispersion**2, 0)),
    )
    return fit_outcomes(cloud, confidence) if is_guess(fit) else fit


def _within_reach(cloud: Cloud, curve: Lognormal) -> bool:
    if cloud.exceeded.any() and not cloud.exceeded.all():
        return True
    return bool(cloud.intensity.min() / _REACH <= curve.median <= cloud.intensity.max() * _REACH)


def fit_outcomes(cloud: Cloud, confidence: float) -> Fit:
    """Fit by the likelihood of which runs exceeded, whatever their demands."""
    fit = fit_stripes(cloud.outcomes(cloud.exceeded), confidence, judged=False)
    if not len(cloud.intensity):
        return fit
    return replace(
        fit,
        observed=cloud.binned,
        bound=fit.bound and _supported_bound(cloud, fit.bound.reason, confidence),
        goodness=_goodness(cloud, fit.curve) if fit.curve else None,
    )


def _supported_bound(cloud: Cloud, reason: str, confidence: float) -> Bound:
    """Each intensity has one motion, which may be lucky, so a bound rests on all those beyond it.

    Were the median below an intensity, at least half the motions above it would exceed.
    """

    def bound(x: Floats, contrary: Bools) -> float | None:
        order = np.argsort(-x, kind="stable")
        record = cloud.origin.record[order]
        new = np.full(len(x), not np.ptp(record)) | (record == FRESH)
        new[np.unique(record, return_index=True)[1]] = True
        ends = np.flatnonzero(np.diff(x[order], append=-np.inf))
        fraction = np.cumsum(contrary[order])[ends] / (ends + 1)
        chance = binomial_tail(np.array(0.5), fraction, np.cumsum(new)[ends].astype(float))
        clear = ends[(fraction < 0.5) & (chance <= 1 - confidence)]
        return float(abs(x[order[clear[0]]])) if len(clear) else None

    low, high = bound(cloud.intensity, cloud.exceeded), bound(-cloud.intensity, ~cloud.exceeded)
    if low and high and low > high:
        return Bound(reason)
    return Bound(reason, low, high, bool(low or high))


def residuals(cloud: Cloud) -> Floats:
    """The scatter of the survivors' ln(demand/capacity) about their line."""
    x, y = np.log(cloud.intensity[~cloud.collapsed]), np.log(cloud.ratio[~cloud.collapsed])
    x, y = x - x.mean(), y - y.mean()
    return y - x * (x @ y) / (x @ x)


def _regress(cloud: Cloud, threshold_dispersion: float) -> tuple[Line, Estimate] | None:
    """The line, and the curve given survival (Cornell et al., 2002)."""
    stood = ~cloud.collapsed
    ratio, x = cloud.ratio[stood], np.log(cloud.intensity[stood])
    if not (np.isfinite(ratio) & (ratio > 0)).all() or len(np.unique(x)) < 3:
        return None
    count, centre, y = len(x), float(x.mean()), np.log(ratio)
    x = x - centre
    slope, errors = (x @ y) / (x @ x), residuals(cloud)
    scatter = max(math.sqrt(errors @ errors / (count - 2)), SHARPEST)
    widened = math.hypot(scatter, threshold_dispersion)
    curve = as_curve(np.array([y.mean(), slope]) / widened, centre)
    if curve is None:
        return None

    # The line leans towards each record, which hides part of that record's error.
    leverage, record = 1 / count + x**2 / (x @ x), cloud.origin.record[stood]
    if len(np.unique(record)) > 2 and record.min() != FRESH:
        leverage = np.bincount(record, leverage).astype(float)[record]
    restored = errors / np.sqrt(np.maximum(1 - leverage, 0.01))
    on_mean, on_slope = restored / count, restored * x / (x @ x)
    on_scatter = (errors**2 - np.mean(errors**2)) / (2 * widened * count)
    influence = np.zeros((len(stood), 2))
    influence[stood, 0] = (y.mean() / slope * on_slope - on_mean) / slope
    influence[stood, 1] = (on_scatter - curve.dispersion * on_slope) / slope
    line = Line(float(y.mean() - slope * centre), float(slope), scatter)
    return line, Estimate(curve, influence)


def _goodness(cloud: Cloud, curve: Lognormal) -> Goodness:
    bins, observed = cloud.bins, cloud.binned
    fitted = np.bincount(bins, curve.probability(cloud.intensity)) / np.bincount(bins)
    trials = cloud.origin.trials(bins, np.ones(len(bins)))
    return Goodness(observed.levels, fitted, observed.fractions, trials)
