"""Whether stripes' records give back the site's hazard (Lin, Haselton and Baker, 2013)."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.fragility.measure_names import Named
from seisfrag.motions.gauge import Measure
from seisfrag.risk.hazard import Hazard, SiteHazard
from seisfrag.risk.hazard_measure import spell

_TOLERATED = 2.0  # factor between the implied rate and the site's
_MARGIN = 10.0  # factor inside the stripes' own rates, within which the two should agree
_MEASURES = ("pga", "pgv", "sa", "sa_avg", "fiv3", "arias")


def measure_of(hazard: Hazard) -> Measure:
    """The measure that a hazard curve is of.

    Raises:
        InputError: it names none, or one that records do not have.
    """
    named = Named("") if hazard.rate else hazard.own_measure()
    if named.measure not in _MEASURES:
        mend = f"Give a hazard curve of {', '.join(_MEASURES)}."
        raise InputError(
            f"records have no {named.measure or 'rate'} to check", mend, key=("hazard",)
        )
    spans = {"periods": named.periods, "period_range": named.span, "period": named.period}
    keys = dict([(key, value) for key, value in spans.items() if value][:1])
    return Measure.model_validate({"measure": named.measure, **keys})


def implied_rates(years: Sequence[float], values: Sequence[Floats], levels: Floats) -> Floats:
    """The annual rate at which the stripes' records exceed each of ``levels``.

    Each stripe has a return period, rising, and the ``values`` of its scaled records. It stands
    for the motions between the geometric means of its rate with its neighbours'.
    """
    rates = 1 / np.array(years)
    edges = np.concatenate([rates[:1], np.sqrt(rates[:-1] * rates[1:]), [0]])
    shares = [(each[:, None] > levels).mean(axis=0) for each in values]
    return -np.diff(edges) @ np.array(shares)


def check_consistency(
    site: SiteHazard, years: Sequence[float], values: Sequence[Floats]
) -> Findings:
    """The rows of ``consistency`` for one curve, given the stripes' records in its measure."""
    gauge = site.gauge
    levels, rates = site.curve.levels, site.curve.rates
    if site.fit:
        levels, rates = site.fit.levels, np.exp(site.fit.log_rate(np.log(site.fit.levels)))
    implied = implied_rates(years, values, levels)
    ratios = implied / np.where(rates > 0, rates, np.nan)
    findings = Findings(warnings=list(site.warnings))
    findings.add(
        "consistency",
        measure=gauge.name,
        period=gauge.period,
        level=levels,
        annual_rate=rates,
        implied_rate=implied,
        ratio=ratios,
    )
    # The sum must fall short near the first stripe's rate and beyond the last stripe.
    judged = (rates >= _MARGIN / years[-1] * (1 - 1e-9)) & (
        rates <= (1 + 1e-9) / years[0] / _MARGIN
    )
    gaps = np.where(judged, np.abs(np.log(np.maximum(ratios, 1e-300))), 0)
    if gaps.max() > np.log(_TOLERATED):
        worst = int(gaps.argmax())
        findings.warnings.append(
            f"The stripes' records are not consistent with the hazard of {spell(gauge)}: they "
            f"exceed {levels[worst]:.3g} {gauge.unit} at {ratios[worst]:.2g} times the site's "
            "rate. A response that depends on that measure is biased likewise. Select larger sets, "
            "or check the targets' scenarios."
        )
    elif not judged.any():
        findings.notes.append(
            f"The consistency of {spell(gauge)} is not judged: that takes a level whose return "
            "period is ten times the first stripe's, and a tenth of the last one's."
        )
    return findings
