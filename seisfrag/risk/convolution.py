"""Annual rates of exceedance, probabilities in a span of years, and expected annual loss."""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
from scipy.special import ndtri

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Row, Series
from seisfrag.fragility.curve import Fit, Lognormal, widening
from seisfrag.fragility.damage import Damage, state_probabilities
from seisfrag.fragility.probit import log_density
from seisfrag.risk.hazard_curve import HazardCurve

_CUT_SHORT = 0.01  # share of a rate that the hazard's range may leave out with no warning
EXTRAPOLATED = 0.25  # share of a rate that may come from beyond the intensities analysed
_COARSE = 0.05  # share by which the bend between the levels of a hazard may change a rate
_DRAWN = 200

Curve = Callable[[Floats], Floats]
"""A probability or a loss against intensity."""


def annual_rate(curve: Lognormal, hazard: HazardCurve) -> float:
    """The integral of the probability of exceedance over the rate of motions: ∫P(x)·|dλ(x)|."""
    return _integral(curve.probability, hazard)


def _integral(curve: Curve, hazard: HazardCurve) -> float:
    levels, rates = hazard.slices()
    return float(curve(levels) @ rates)


def risk_from_curves(
    fits: Mapping[str, Fit],
    hazard: HazardCurve,
    years: float,
    damage: Damage | None,
    confidence: float,
) -> Findings:
    """The tables ``risk`` and ``loss``, and what their figure needs."""
    findings = Findings(series=[_drawn(hazard)])
    if not hazard.rates.any():
        findings.warnings.append("The hazard curve is zero at every level, and so is every rate.")
    levels, rates = hazard.slices()
    for name, fit in fits.items():
        if fit.curve is None:
            row = _in_years(None, years) | _with_failed(fit, hazard)
            findings.add("risk", limit_state=name, **row)
            findings.warnings.append(f"'{name}' has no curve, and so no annual rate.")
            continue
        parts = fit.curve.probability(levels) * rates
        row = _in_years(float(parts.sum()), years) | _with_failed(fit, hazard)
        if row["annual_rate"]:
            row |= _interval(fit, hazard, confidence)
            row |= cut_short(f"'{name}'", fit.curve.probability, hazard, findings)
            row |= _extrapolated(name, fit, levels, parts, findings)
            row |= beyond_the_points(f"'{name}'", hazard, levels, parts, findings)
            findings.warnings += too_coarse(f"'{name}'", fit.curve.probability, hazard)
            findings.series.append(_accumulation(name, levels, parts))
        findings.add("risk", limit_state=name, **row)
    if damage and damage.factors:
        own = [fits[state] for state in damage.states]
        severe = [fit.with_failed or fit for fit in own]
        worst = None if severe == own else _exceedance(severe, levels)
        _add_loss(damage, _exceedance(own, levels), worst, rates, findings)
    return findings


def _drawn(hazard: HazardCurve) -> Series:
    """A fit is drawn only near its points."""
    levels, given = hazard.levels, hazard.fitted_to
    near = slice(None) if given is None else (levels > given[0] / 4) & (levels < given[-1] * 4)
    return Series("hazard", {"level": levels[near], "rate": hazard.rates[near]})


def beyond_the_points(
    subject: str,
    hazard: HazardCurve,
    levels: Floats,
    parts: Floats,
    findings: Findings,
    what: str = "rate",
) -> Row:
    """The share of an integral that a fitted hazard takes from outside its given points."""
    if hazard.fitted_to is None:
        return {}
    low, high = hazard.fitted_to[[0, -1]]
    below, above = (
        float(parts[side].sum() / parts.sum()) for side in (levels < low, levels > high)
    )
    findings.notes.append(
        f"{subject}: {below + above:.0%} of the annual {what} comes from the hazard's fit outside "
        f"its given points, {below:.0%} below {low:.3g} and {above:.0%} above {high:.3g}."
    )
    return {"outside_points_share": below + above}


def _exceedance(fits: list[Fit], levels: Floats) -> Floats:
    unknown = np.full(len(levels), np.nan)
    return np.array([fit.curve.probability(levels) if fit.curve else unknown for fit in fits])


def _with_failed(fit: Fit, hazard: HazardCurve) -> Row:
    if fit.with_failed is None:
        return {}
    curve = fit.with_failed.curve
    return {"annual_rate_with_failed": curve and annual_rate(curve, hazard)}


def risk_from_events(
    limit_states: Iterable[Row], rate: float, years: float, damage: Damage | None
) -> Findings:
    """The same tables from rows of ``limit_states``, each run being one of ``rate`` events a year.

    Events are a Poisson process, so P = 1 − exp(−rate·pf·years).
    """
    findings = Findings()
    chances, severe = {}, {}
    for row in limit_states:
        pf, error = row["pf"], row.get("std_error")
        chances[row["limit_state"]] = np.nan if pf is None else pf
        cells = _in_years(None if pf is None else rate * pf, years)
        if pf is not None and error is not None:
            error = error * rate * years * (1 - cells["probability"])
        if bound := row.get("pf_upper"):
            cells["annual_rate_high"] = rate * bound
        if (with_failed := row.get("pf_with_failed")) is not None:
            severe[row["limit_state"]] = with_failed
            cells["annual_rate_with_failed"] = rate * with_failed
        findings.add(
            "risk",
            limit_state=row["limit_state"],
            **cells,
            std_error=error,
            event_probability=pf,
            event_beta=_index(pf),
        )
    if damage and damage.factors:
        exceedance, worst = (
            np.array([[found.get(state, np.nan)] for state in damage.states])
            for found in (chances, chances | severe)
        )
        _add_loss(damage, exceedance, worst if severe else None, np.array([rate]), findings)
    return findings


def _in_years(rate: float | None, years: float) -> Row:
    probability = None if rate is None else -math.expm1(-rate * years)
    return {
        "annual_rate": rate,
        "years": years,
        "probability": probability,
        "beta": _index(probability),
        "return_period": 1 / rate if rate and rate > 1e-300 else None,
    }


def _index(probability: float | None) -> float | None:
    """The reliability index, which a probability of 0 or 1 does not have."""
    return float(-ndtri(probability)) if probability and probability < 1 else None


def _interval(fit: Fit, hazard: HazardCurve, confidence: float) -> Row:
    """The band on the rate that the curve's own band gives, by the delta method on its log."""
    if fit.curve is None or fit.uncertainty is None:
        return {}
    levels, rates = hazard.slices()
    z = np.log(levels / fit.curve.median) / fit.curve.dispersion
    weights = np.exp(log_density(z)) * rates / fit.curve.dispersion
    rate = annual_rate(fit.curve, hazard)
    gradient = -np.array([weights.sum(), weights @ z]) / rate
    factor = float(widening(fit.uncertainty.margin(gradient, confidence)))
    return {
        "annual_rate_low": rate / factor,
        "annual_rate_high": min(rate * factor, float(hazard.rates[0])),
    }


def cut_short(
    subject: str, curve: Curve, hazard: HazardCurve, findings: Findings, what: str = "rate"
) -> Row:
    """Estimate what lies outside the hazard's range by continuing the curve at either end."""
    rate = _integral(curve, hazard)
    below, above = (_integral(curve, hazard.continued(up)) - rate for up in (False, True))
    if len(hazard.rates) > 1 and hazard.rates[-1] == hazard.rates[-2]:
        # A flat end has no slope to follow, so all that is known is the most it could add.
        above = hazard.rates[-1] * float(np.ptp(curve(np.array([hazard.levels[-1], np.inf]))))
    whole = rate + below + above
    ends = (
        (below, "starts", hazard.levels[0], "lower"),
        (above, "ends", hazard.levels[-1], "higher"),
    )
    findings.warnings += [
        f"{subject}: the hazard curve {verb} at {level:.4g}, which cuts the integral short and "
        f"leaves out about {part / whole:.0%} of the annual {what}. Extend it to {way} "
        "intensities."
        for part, verb, level, way in ends
        if part > _CUT_SHORT * whole
    ]
    return {"missed_share": max(1 - rate / whole, 0.0)}


def too_coarse(subject: str, curve: Curve, hazard: HazardCurve, what: str = "rate") -> list[str]:
    rate, smooth = _integral(curve, hazard), _integral(curve, hazard.smoothed())
    if abs(smooth - rate) <= _COARSE * rate:
        return []
    return [
        f"{subject}: the hazard curve is too coarse for its bend. Power laws between its "
        f"{len(hazard.levels)} levels give an annual {what} of {rate:.3g}, but a smooth curve "
        f"through them gives {smooth:.3g}. Give it more levels."
    ]


def _extrapolated(name: str, fit: Fit, levels: Floats, parts: Floats, findings: Findings) -> Row:
    share = float(parts[~fit.observed.covers(levels)].sum() / parts.sum())
    if share > EXTRAPOLATED:
        findings.warnings.append(
            f"'{name}': {share:.0%} of the annual rate comes from intensities that were not "
            "analysed, where the curve is extrapolated."
        )
    return {"extrapolated_share": share}


def _accumulation(name: str, levels: Floats, parts: Floats) -> Series:
    kept = np.linspace(0, len(levels) - 1, _DRAWN).round().astype(int)
    arrays = {"level": levels[kept], "share": np.cumsum(parts)[kept] / parts.sum()}
    return Series("risk", arrays, {"limit_state": name})


def _add_loss(
    damage: Damage,
    exceedance: Floats,
    with_failed: Floats | None,
    rates: Floats,
    findings: Findings,
) -> None:
    def expected(exceedance: Floats) -> float:
        return float(np.array(damage.factors) @ state_probabilities(exceedance)[1:] @ rates)

    loss = expected(exceedance)
    upper = (
        {} if with_failed is None else {"expected_annual_loss_with_failed": expected(with_failed)}
    )
    findings.add("loss", expected_annual_loss=loss, **upper)
    if math.isnan(loss):
        findings.warnings.append("There is no expected annual loss, since a state has no rate.")
