"""Fits as rows of the ``fragility`` table, series for its figures, and warnings."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from seisfrag.base.conditions import Condition
from seisfrag.base.findings import Findings, Row, Series
from seisfrag.base.wording import some_of
from seisfrag.fragility.curve import Bound, Fit
from seisfrag.fragility.options import LINES, Fragility
from seisfrag.motions.intensity import Gauge

_BAND_PROBABILITIES = ndtr(np.linspace(-3.2, 3.2, 65))
_POINTS_KEPT = 400
_LITTLE_LOWER = 0.95


def report_fits(
    fits: Mapping[str, Fit], gauge: Gauge, confidence: float, drawn: bool = True
) -> Findings:
    """What a study or ``seisfrag fit`` says of each limit state's curve, and if ``drawn`` shows."""
    findings = Findings()
    for name, fit in fits.items():
        note = _note(fit, gauge.unit)
        findings.add(
            "fragility",
            limit_state=name,
            measure=gauge.name,
            unit=gauge.unit,
            period=gauge.period,
            damping=gauge.damping,
            median=fit.curve and fit.curve.median,
            dispersion=fit.curve and fit.curve.dispersion,
            **_interval(fit, confidence),
            fit=fit.name,
            **_parts(fit),
            **_of_cloud(name, fit, confidence, findings),
            extrapolated=fit.extrapolated,
            note=note,
            **_with_failed(name, fit, gauge.unit, findings),
        )
        if drawn:
            findings.series.append(_series(name, fit, confidence))
        if note:
            findings.warnings.append(f"'{name}': {note}.")
        if fit.goodness:
            fit.goodness.report(findings, name)
    return findings


def doubt_fits(
    fits: Mapping[str, Fit], options: Fragility, limits: Mapping[str, Condition]
) -> list[str]:
    """Warnings of options that could not be followed, or that cannot suit every limit state."""
    asked = options.fit or ("regression" if options.key_of_a_line else None)
    # A collapse has no demand, so its outcomes are all that any fit could use.
    demands = {n: c.demand.text for n, c in limits.items() if c.names != {"collapsed"}}
    exempt = limits.keys() - demands.keys() if asked in LINES else ()
    others = {n: fit.name for n, fit in fits.items() if fit.curve and asked not in (None, fit.name)}
    lost = ", without the threshold's dispersion" * (options.threshold_dispersion > 0)
    warnings = [
        f"'{name}' cannot be fitted by {asked}, so {used} is used{lost}."
        for name, used in others.items()
        if name not in exempt
    ]
    if options.censor_at and len(distinct := dict.fromkeys(demands.values())) > 1:
        warnings.append(
            f"One value, {options.censor_at.expression.text}, censors different demands: "
            f"{some_of(distinct, 4)}. Write the limit states on one demand, or each as a "
            "ratio to its own ultimate value."
        )
    return warnings


def _of_cloud(name: str, fit: Fit, confidence: float, findings: Findings) -> Row:
    """A line's figures, and a warning if the runs' outcomes contradict its median."""
    outcomes = fit.outcomes or (fit if fit.observed.kind == "cloud" else None)
    median = outcomes.curve.median if outcomes and outcomes.curve else None
    band = fit.outcomes and fit.outcomes.median_band(confidence)
    if band and fit.curve and not band[0] <= fit.curve.median <= band[1]:
        findings.warnings.append(
            f"'{name}': the line's median, {fit.curve.median:.3g}, is outside the band of the "
            f"runs' outcomes, {band[0]:.3g} to {band[1]:.3g}. No straight line suits a cloud "
            "that bends: with enough runs, use the fit 'likelihood'."
        )
    line = fit.line
    return {
        "slope": line and line.slope,
        "scatter": line and line.scatter,
        "median_outcomes": median,
    }


def _with_failed(name: str, fit: Fit, unit: str, findings: Findings) -> Row:
    if fit.with_failed is None:
        return {}
    curve = fit.with_failed.curve
    if curve and not (fit.curve and curve.median > _LITTLE_LOWER * fit.curve.median):
        instead = f", not {fit.curve.median:.3g}" if fit.curve else ""
        findings.warnings.append(
            f"'{name}': if the failed runs count as exceeding, the median is "
            f"{f'{curve.median:.3g} {unit}'.strip()}{instead}. Find out why they failed, and mark "
            "those that collapsed."
        )
    return {
        "median_with_failed": curve and curve.median,
        "dispersion_with_failed": curve and curve.dispersion,
    }


def _interval(fit: Fit, confidence: float) -> Row:
    low = high = stated = None
    if fit.bound:
        low, high = fit.bound.low, fit.bound.high
        stated = confidence if fit.bound.confident else None
    elif band := fit.median_band(confidence):
        (low, high), stated = band, confidence
    return {"median_low": low, "median_high": high, "confidence": stated}


def _parts(fit: Fit) -> Row:
    record = model = None
    if fit.curve and fit.model_share is not None:
        fitted = math.sqrt(fit.curve.dispersion**2 - fit.added**2)
        record, model = (fitted * math.sqrt(s) for s in (1 - fit.model_share, fit.model_share))
    added = fit.curve and fit.added
    return {"dispersion_record": record, "dispersion_model": model, "dispersion_added": added}


def _note(fit: Fit, unit: str) -> str:
    if fit.bound:
        return f"no curve, because {fit.bound.reason}{_advice(fit.bound, unit)}"
    if fit.extrapolated:
        low, high = fit.observed.span
        return (
            "the median is extrapolated beyond the intensities analysed, "
            f"{low:.4g} to {high:.4g} {unit}".rstrip()
        )
    if fit.line and set(fit.observed.fractions) in ({0}, {1}):
        return "every run has the same outcome, so the curve is extrapolated from their demands"
    return ""


def _advice(bound: Bound, unit: str) -> str:
    unit = f" {unit}".rstrip()
    if bound.low is not None and bound.high is not None:
        if bound.low == bound.high:
            return f"; the capacity is {bound.low:.4g}{unit}"
        return f"; the median is between {bound.low:.4g} and {bound.high:.4g}{unit}"
    if bound.low is not None:
        return f"; the median is above {bound.low:.4g}{unit}, so analyse higher intensities"
    if bound.high is not None:
        return f"; the median is below {bound.high:.4g}{unit}, so analyse lower intensities"
    return ""


def _series(name: str, fit: Fit, confidence: float) -> Series:
    observed = fit.observed
    count = len(observed.levels)
    kept = np.linspace(0, count - 1, min(count, _POINTS_KEPT)).round().astype(int)
    arrays = {
        "level": observed.levels[kept],
        "fraction": observed.fractions[kept],
        "span": np.array(observed.span, dtype=float),
    }
    if band := fit.band(_BAND_PROBABILITIES, confidence):
        arrays |= {"probability": _BAND_PROBABILITIES, "low": band[0], "high": band[1]}
    return Series("fragility", arrays, {"limit_state": name, "data": observed.kind})
