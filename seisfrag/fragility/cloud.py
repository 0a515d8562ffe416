"""Curves from records used as they are: a cloud of demands against intensity."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.fragility.bounds import is_guess, obstacle
from seisfrag.fragility.curve import SHARPEST, Bound, Fit, Lognormal, Observed
from seisfrag.fragility.goodness import Goodness
from seisfrag.fragility.probit import as_curve
from seisfrag.fragility.stripes import Stripes, fit_stripes, group_influence, maximise_stripes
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


@dataclass(frozen=True, eq=False)
class _Part:
    """A curve, and each run's pull on its ln(median) and dispersion."""

    curve: Lognormal
    influence: Floats


def fit_cloud(cloud: Cloud, confidence: float) -> Fit:
    """Regress ln(demand/capacity) on ln(intensity), with collapses (Jalayer et al., 2017).

    The line of a cloud that lies wholly to one side of the limit is extrapolated, but not far.
    Where there is no such line, as for a demand that can be zero, only the outcomes are fitted.
    """
    whole = _regress(cloud)
    if whole and cloud.collapsed.any():
        collapse = _collapse(cloud)
        whole = collapse and _combine(whole, collapse)
    if whole and _within_reach(cloud, whole.curve):
        uncertainty = clustered(whole.influence, cloud.origin)
        fit = Fit(
            "regression",
            _binned(cloud),
            whole.curve,
            uncertainty,
            goodness=_goodness(cloud, whole.curve),
        )
        if not is_guess(fit):
            return fit
    return fit_outcomes(cloud, confidence)


def _within_reach(cloud: Cloud, curve: Lognormal) -> bool:
    if cloud.exceeded.any() and not cloud.exceeded.all():
        return True
    return bool(cloud.intensity.min() / _REACH <= curve.median <= cloud.intensity.max() * _REACH)


def fit_outcomes(cloud: Cloud, confidence: float) -> Fit:
    """Fit by the likelihood of which runs exceeded, whatever their demands."""
    fit = fit_stripes(cloud.outcomes(cloud.exceeded), confidence)
    if not len(cloud.intensity):
        return fit
    return replace(
        fit,
        observed=_binned(cloud),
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


def _regress(cloud: Cloud) -> _Part | None:
    """The curve given survival (Cornell et al., 2002)."""
    stood = ~cloud.collapsed
    ratio, x = cloud.ratio[stood], np.log(cloud.intensity[stood])
    if not (np.isfinite(ratio) & (ratio > 0)).all() or len(np.unique(x)) < 3:
        return None
    count, centre, y = len(x), float(x.mean()), np.log(ratio)
    x = x - centre
    slope, errors = (x @ y) / (x @ x), residuals(cloud)
    scatter = max(math.sqrt(errors @ errors / (count - 2)), SHARPEST)
    curve = as_curve(np.array([y.mean(), slope]) / scatter, centre)
    if curve is None:
        return None

    # The line leans towards each record, which hides part of that record's error.
    leverage, record = 1 / count + x**2 / (x @ x), cloud.origin.record[stood]
    if len(np.unique(record)) > 2 and record.min() != FRESH:
        leverage = np.bincount(record, leverage).astype(float)[record]
    restored = errors / np.sqrt(np.maximum(1 - leverage, 0.01))
    on_mean, on_slope = restored / count, restored * x / (x @ x)
    on_scatter = (errors**2 - np.mean(errors**2)) / (2 * scatter * count)
    influence = np.zeros((len(stood), 2))
    influence[stood, 0] = (y.mean() / slope * on_slope - on_mean) / slope
    influence[stood, 1] = (on_scatter - curve.dispersion * on_slope) / slope
    return _Part(curve, influence)


def _collapse(cloud: Cloud) -> _Part | None:
    """The probability of collapse, as a lognormal curve of its own."""
    fell, stood = cloud.intensity[cloud.collapsed].min(), cloud.intensity[~cloud.collapsed].max()
    if stood <= fell:
        # With no overlap the most likely curve is a step, somewhere in the gap.
        step = Lognormal(math.sqrt(stood * fell), SHARPEST)
        return _Part(step, np.zeros((len(cloud.intensity), 2)))
    stripes = cloud.outcomes(cloud.collapsed)
    if obstacle(stripes.levels, stripes.observed("").fractions, stripes.total(stripes.runs)):
        return None
    maximum = maximise_stripes(stripes)
    return _Part(maximum.curve, group_influence(stripes, maximum)) if maximum else None


def _combine(survival: _Part, collapse: _Part) -> _Part:
    """The lognormal with the median and the 16–84% width of Pc + (1 − Pc)·P(given survival)."""
    curves = survival.curve, collapse.curve
    given = np.array([[math.log(curve.median), curve.dispersion] for curve in curves]).ravel()
    steps = 1e-5 * np.eye(4)
    log_median, dispersion = centre = _summary(given)
    derivatives = np.array([_summary(given + step) - centre for step in steps]) / 1e-5
    influence = np.hstack([survival.influence, collapse.influence]) @ derivatives
    return _Part(Lognormal(math.exp(log_median), max(float(dispersion), SHARPEST)), influence)


def _summary(given: Floats) -> Floats:
    centres, widths = given[0::2], given[1::2]
    targets = ndtr([-1.0, 0.0, 1.0])
    low, high = np.full(3, np.min(centres - 2 * widths)), np.full(3, np.max(centres + 2 * widths))
    for _ in range(60):
        middle = (low + high) / 2
        past = 1 - ndtr((centres - middle[:, None]) / widths).prod(axis=1) > targets
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.array([high[1], (high[2] - high[0]) / 2])


def _bins(cloud: Cloud) -> Ints:
    """Each run's bin, some five intensities to a bin."""
    levels, which = np.unique(cloud.intensity, return_inverse=True)
    return which * int(np.clip(len(levels) // 5, min(len(levels), 3), _BINS)) // len(levels)


def _goodness(cloud: Cloud, curve: Lognormal) -> Goodness:
    bins, observed = _bins(cloud), _binned(cloud)
    fitted = np.bincount(bins, curve.probability(cloud.intensity)) / np.bincount(bins)
    trials = cloud.origin.trials(bins, np.ones(len(bins)))
    return Goodness(observed.levels, fitted, observed.fractions, trials)


def _binned(cloud: Cloud) -> Observed:
    """The fraction that exceeds among runs of like intensity."""
    bins = _bins(cloud)
    runs = np.bincount(bins)
    centres = np.exp(np.bincount(bins, np.log(cloud.intensity)) / runs)
    fractions = np.bincount(bins, cloud.exceeded) / runs
    return Observed("cloud", centres, fractions, (cloud.intensity.min(), cloud.intensity.max()))
