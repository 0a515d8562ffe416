"""Fits as rows of the ``fragility`` table, series for its figures, and warnings."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from seisfrag.base.findings import Findings, Row, Series
from seisfrag.fragility.curve import Bound, Fit
from seisfrag.motions.intensity import Gauge

_BAND_PROBABILITIES = ndtr(np.linspace(-3.2, 3.2, 65))
_POINTS_KEPT = 400
_LITTLE_LOWER = 0.95


def report_fits(fits: Mapping[str, Fit], gauge: Gauge, confidence: float) -> Findings:
    """What a study or ``seisfrag fit`` says of each limit state's curve."""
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
            extrapolated=fit.extrapolated,
            note=note,
            **_with_failed(name, fit, gauge.unit, findings),
        )
        findings.series.append(_series(name, fit, confidence))
        if note:
            findings.warnings.append(f"'{name}': {note}.")
        if fit.goodness:
            fit.goodness.report(findings, name)
    return findings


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
    elif band := fit.band(np.array([0.5]), confidence):
        low, high, stated = band[0][0], band[1][0], confidence
    return {"median_low": low, "median_high": high, "confidence": stated}


def _parts(fit: Fit) -> Row:
    record = model = None
    if fit.curve and fit.model_share is not None:
        record = fit.curve.dispersion * math.sqrt(1 - fit.model_share)
        model = fit.curve.dispersion * math.sqrt(fit.model_share)
    return {"dispersion_record": record, "dispersion_model": model}


def _note(fit: Fit, unit: str) -> str:
    if fit.bound:
        return f"no curve, because {fit.bound.reason}{_advice(fit.bound, unit)}"
    if fit.extrapolated:
        low, high = fit.observed.span
        return (
            "the median is extrapolated beyond the intensities analysed, "
            f"{low:.4g} to {high:.4g} {unit}".rstrip()
        )
    if fit.name == "regression" and set(fit.observed.fractions) in ({0}, {1}):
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
