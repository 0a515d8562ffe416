"""The tie between a hazard curve and fragility curves: both must be of one intensity measure.

A study and a table for ``seisfrag fit`` each give a `Gauge`; a table's may lack a name, a period or
a unit. A hazard curve gives a `Named`. `disagreement` is the one judge of the two.
"""

import math
from collections.abc import Sequence

from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.fragility.measure_names import (
    Named,
    averaged_periods,
    conversion,
    mentioned_measures,
    stated_period,
)
from seisfrag.motions.intensity import Gauge

_PERIODIC = ("sa", "sa_avg", "fiv3")
_SAME_PERIOD = 0.01  # relative
_SAME_RANGE = 0.05  # the ends of a range in a title are rounded


def named_by(gauge: Gauge) -> Named:
    """A study's measure, in the terms of a file's."""
    return Named(gauge.name, gauge.period, tuple(sorted(gauge.periods)), None, gauge.damping)


def spell(gauge: Gauge) -> str:
    """A measure in words."""
    return str(named_by(gauge))


def same_period(period: float, other: float, tolerance: float = _SAME_PERIOD) -> bool:
    """Whether two periods are one for the purposes of hazard."""
    return math.isclose(period, other, rel_tol=tolerance)


def disagreement(named: Named, gauge: Gauge) -> InputError | None:
    """Why a hazard curve of ``named`` cannot serve ``gauge``, if that can be seen."""
    mend = _mend(named, gauge)
    if mend is None:
        if None in (named.damping, gauge.damping) or named.damping == gauge.damping:
            return None
        return InputError(
            f"the hazard curve is for {100 * (named.damping or 0):g}% damping, but the study's "
            f"measure is for {gauge.damping:g}",
            f"Set intensity.damping to {named.damping:g}.",
            key=("hazard",),
        )
    return InputError(
        f"the hazard curve is for {named._replace(measure=named.measure or 'sa')}, but the study's "
        f"intensity measure is {spell(gauge)}",
        mend,
        key=("hazard",),
    )


def _mend(named: Named, gauge: Gauge) -> str | None:
    """What would make the two one measure; None if nothing shows that they are not."""
    if not gauge.name:
        return None
    if named.measure not in ("", gauge.name) or (named.period and gauge.name not in _PERIODIC):
        return "Use the same measure in both."
    own = sorted(gauge.periods)
    if own and named.periods:
        if len(own) == len(named.periods) and all(map(same_period, own, named.periods)):
            return None
        listed = ", ".join(f"{period:.4g}" for period in named.periods)
        return f"Average the curve's own periods: give intensity the key 'periods: [{listed}]'."
    if own and named.span:
        low, high = named.span
        if same_period(low, own[0], _SAME_RANGE) and same_period(high, own[-1], _SAME_RANGE):
            return None
        return f"Average the curve's own range: give intensity 'period_range: [{low:g}, {high:g}]'."
    if named.period and gauge.period and not same_period(named.period, gauge.period):
        return f"Set intensity.period to {named.period:g}, or use a curve for the study's period."
    if named.period and own and not own[0] <= named.period <= own[-1]:
        return f"Average periods on both sides of {named.period:g} s, as the curve does."
    return None


def tie(named: Named, titles: Sequence[str], gauge: Gauge) -> Findings:
    """Check a curve's measure, and say what had to be taken on trust.

    ``named`` is what a header or a key states. ``titles`` may speak of other things too, so where
    they alone disagree there is a warning.

    Raises:
        InputError: the curve is of another measure.
    """
    if error := disagreement(named, gauge):
        raise error
    findings = Findings()
    verdicts = {hint: disagreement(hint, gauge) for hint in _hinted(named, titles, gauge)}
    agreeing = [hint for hint, verdict in verdicts.items() if verdict is None]
    if not agreeing and (doubt := next(iter(verdicts.values()), None)):
        findings.warnings.append(f"By its title, {doubt.cause}. {doubt.mend}")
        return findings
    named = agreeing[0] if agreeing else named
    if not gauge.name:
        what = f"the hazard curve's measure, {named}" if named.measure else "the same measure"
        findings.notes.append(f"The fragility curves are taken to be for {what}.")
    elif not named.measure or (gauge.name == "sa" and not named.period):
        findings.notes.append(
            f"The hazard curve is taken to be for the study's measure, {spell(gauge)}."
        )
    elif gauge.name == "sa" and not gauge.period:
        findings.notes.append(f"The fragility curves are taken to be for {named}.")
    elif gauge.name == "sa_avg" and not (named.periods and gauge.periods):
        findings.notes.append(
            f"The hazard curve is taken to average the same periods as the study's {spell(gauge)}."
        )
    return findings


def _hinted(named: Named, titles: Sequence[str], gauge: Gauge) -> list[Named]:
    """The measures that the titles may mean, in so far as ``named`` leaves that open."""
    text = "\n".join(title.strip("#%!/ ").replace("\t", " ") for title in titles[:50])
    hints = mentioned_measures(text)
    if named.measure:
        hints = [hint for hint in hints if hint.measure == named.measure]
    kind = named.measure or gauge.name
    if kind == "sa_avg" and not (named.periods or named.span):
        averaged = averaged_periods(text.replace("_", " "), named.period or gauge.period)
        if averaged and not any(hint.periods or hint.span for hint in hints):
            return [averaged._replace(period=named.period)]
        return hints
    if named.measure and (kind != "sa" or named.period):
        return [named._replace(damping=hint.damping) for hint in hints if hint.damping]
    if all(hint.measure == "sa" and not hint.period for hint in hints) and kind == "sa":
        period = stated_period(text)
        return [Named("sa", period)] if period else hints
    return [hint for hint in hints if hint.period or hint.measure != "sa"] or hints


def unit_factor(unit: str, gauge: Gauge) -> float:
    """The factor from a curve's ``unit`` to the gauge's. Accelerations are in g unless stated.

    Raises:
        InputError: the two are not units of one kind.
    """
    unstated = not gauge.unit and gauge.name != "scale"
    factor = conversion(unit, "g" if unstated else gauge.unit) if unit else 1.0
    if factor is None:
        own = f"in {gauge.unit}" if gauge.unit else "of no stated unit"
        raise InputError(
            f"the hazard curve's levels are in {unit}, but the study's {gauge.name or 'measure'} "
            f"is {'a plain number' if gauge.name == 'scale' else own}",
            "State its unit." if unstated else "Convert the levels.",
            key=("hazard", "file"),
        )
    return factor


def shared_curve_warning(gauges: dict[str, Gauge]) -> str | None:
    """The doubt, if the cases that use one hazard curve, by name, differ in their measures."""
    (first, one), *others = gauges.items()
    for name, other in others:
        if disagreement(named_by(one), other):
            spelt = [spell(gauge) for gauge in (one, other)]
            if one.damping != other.damping and one.name == other.name:
                spelt = [
                    f"{spell(gauge)} with a damping of {gauge.damping}" for gauge in (one, other)
                ]
            return (
                f"The cases share one hazard curve, but not one measure: '{first}' has {spelt[0]}, "
                f"and '{name}' has {spelt[1]}. The curve can be right for only one, so the other's "
                "annual rates are wrong. Give all the curve's measure and intensity.period, or "
                "give each case its own hazard."
            )
    return None
