"""Curves from the capacities that incremental dynamic analysis finds."""

from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.fragility.bounds import FLAT, UNANSWERED, bound_median, is_guess
from seisfrag.fragility.curve import SHARPEST, Bound, Fit, Lognormal, Observed
from seisfrag.fragility.goodness import Goodness
from seisfrag.fragility.likelihood import distinct, maximise_likelihood
from seisfrag.fragility.uncertainty import FRESH, Origin, clustered


def fit_capacities(low: Floats, high: Floats, origin: Origin, confidence: float) -> Fit:
    """Fit by censored maximum likelihood (Baker, 2015).

    Each capacity lies between ``low`` and ``high``. They are equal for one that was found, and
    ``high`` is infinite for a run that never reached the limit state.
    """
    if not (low > 0).any() and np.isinf(high).all():
        nothing = Observed("capacities", np.empty(0), np.empty(0), (np.nan, np.nan))
        return Fit("likelihood", nothing, bound=Bound(UNANSWERED))
    observed = _observed(low, high)
    if len(low) > 2 and low.min() == high.max():
        # An elastic oscillator against its own spectral acceleration, for one, has no scatter.
        return Fit("likelihood", observed, Lognormal(float(low[0]), SHARPEST))
    reason = _obstacle(low, high)
    if not reason:
        lows, highs, which = distinct(low, high)
        if maximum := maximise_likelihood(lows, highs, np.bincount(which).astype(float)):
            uncertainty = clustered(maximum.influence[which], origin)
            fit = Fit(
                "likelihood",
                observed,
                maximum.curve,
                uncertainty,
                goodness=_goodness(maximum.curve, low, high, origin),
            )
            if not is_guess(fit):
                return fit
    return Fit("likelihood", observed, bound=_bound(reason or FLAT, low, high, origin, confidence))


def _goodness(curve: Lognormal, low: Floats, high: Floats, origin: Origin) -> Goodness:
    """At the curve's deciles. Where brackets leave the fraction open, it favours the curve."""
    fitted = np.arange(1, 10) / 10
    levels = curve.intensity(fitted)
    surely, perhaps = (np.searchsorted(np.sort(ends), levels) / len(low) for ends in (high, low))
    trials = origin.trials(np.zeros(len(low), np.int64), np.ones(len(low)))
    return Goodness(levels, fitted, np.clip(fitted, surely, perhaps), trials.repeat(9), True)


def _obstacle(low: Floats, high: Floats) -> str:
    if np.isinf(high).all():
        return "no run reached the limit state"
    if not low.any():
        return "the limit state is always exceeded, even at the lowest intensity"
    if low.max() <= high.min():
        return "there are too few different capacities to show a scatter"
    if np.isfinite(high).sum() == 1:
        return "only one run reached the limit state"
    return ""


def _observed(low: Floats, high: Floats) -> Observed:
    """The fraction of runs known to have exceeded by each intensity."""
    reached = np.sort(high[np.isfinite(high)])
    top = float(max(low.max(), reached.max(initial=0)))
    levels = np.unique(np.append(reached, top))
    fractions = np.searchsorted(reached, levels, side="right") / len(high)
    # Once every run has exceeded, nothing is left to learn at higher intensities.
    return Observed("capacities", levels, fractions, (0.0, np.inf if fractions[-1] == 1 else top))


def _bound(reason: str, low: Floats, high: Floats, origin: Origin, confidence: float) -> Bound:
    fresh = origin.record == FRESH
    motions = float(fresh.sum() + len(np.unique(origin.record[~fresh])))

    def bound_by(ends: Floats, side: Literal["left", "right"]) -> Bound:
        levels = np.unique(ends[np.isfinite(ends) & (ends > 0)])
        fractions = np.searchsorted(np.sort(ends), levels, side=side) / len(ends)
        return bound_median(reason, levels, fractions, np.full(len(levels), motions), confidence)

    # Below the median, count all that may have exceeded; above it, all that surely have.
    below, above = bound_by(low, "left"), bound_by(high, "right")
    confident = (below.low is None or below.confident) and (above.high is None or above.confident)
    return Bound(reason, below.low, above.high, confident)
