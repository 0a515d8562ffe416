"""How a study's records are scaled to its levels, and what is doubtful about that."""

from collections.abc import Iterator

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Series
from seisfrag.motions.motion import Motion
from seisfrag.motions.pairs import combined_spectrum, side_by_side
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.motions.repeats import warn_of_repeats
from seisfrag.motions.stripes import StripedRecord
from seisfrag.risk.hazard_curve import HazardCurve

_OFF_THE_CURVE = 1.5  # factor between a stripe's own rate and the hazard curve's at its level
_OFF_THE_LEVEL = 1.5  # factor between a stripe's level and the median of records kept as they are


def describe_scaling(
    setting: Setting, rescale: bool, hazard: HazardCurve | None, tabulated: bool
) -> Findings:
    """Its warnings, and if ``tabulated`` the table ``scaling``, with variables at their means."""
    findings, gauge = Findings(), setting.gauge
    for stripe in setting.sets if gauge and setting.motions and (tabulated or not rescale) else ():
        assert gauge is not None
        reached = []
        for motion in (setting.motions[index] for index in stripe.records):
            if not (isinstance(motion, RecordedMotion) and motion.records[0].file):
                continue
            factor = motion.factor_at(stripe.level, gauge, setting.mean)
            reached.append(motion.reading(gauge) * factor**gauge.exponent)
            findings.add(
                "scaling",
                level=stripe.level,
                return_period=stripe.return_period,
                record=motion.name,
                unscaled=motion.reading(gauge),
                scale_factor=factor,
                pga=factor * np.abs(motion.records[0].acceleration).max(),
            )
        middle = float(np.median(reached)) if reached and gauge.name != "scale" else stripe.level
        if not stripe.level / _OFF_THE_LEVEL < middle < stripe.level * _OFF_THE_LEVEL:
            findings.warnings.append(
                f"The stripe at {stripe.level:.4g} keeps its records' own scales, but their median "
                f"{gauge.name} is {middle:.3g}. Check 'level' and their 'scale', or leave "
                "'rescale' out."
            )
    findings.warnings += _repeats(setting, rescale)
    findings.warnings += _idle_amplitudes(setting, rescale)
    findings.warnings += _of_pairs(setting, hazard)
    findings.warnings += list(_off_the_curve(setting, hazard))[:1]
    return findings


def stripe_spectra(setting: Setting) -> Iterator[Series]:
    """The scaled spectra of each stripe that has a target, for their figure."""
    gauge, known = setting.gauge, dict[tuple[object, ...], Floats]()
    for stripe in setting.stripes:
        if not (gauge and stripe.target):
            continue
        periods, spectra = stripe.target.periods, []
        for motion in (setting.motions[index] for index in stripe.records):
            if not isinstance(motion, RecordedMotion):
                continue
            if (motion, periods) not in known:
                known[motion, periods] = combined_spectrum(
                    side_by_side(motion.records), motion.dt, np.array(periods), gauge.combine
                )
            spectra.append(
                known[motion, periods] * motion.factor_at(stripe.level, gauge, setting.mean)
            )
        if spectra and np.all(spectra):
            arrays = {
                name: np.array(values) for name, values in (*stripe.target, ("spectra", spectra))
            }
            yield Series(
                "stripe_spectra",
                arrays,
                {"level": stripe.level, "return_period": stripe.return_period},
            )


def _is_levelled(setting: Setting, rescale: bool) -> bool:
    """Whether levels, and not their own amplitudes, set the records' strength."""
    measured = setting.gauge is not None and setting.gauge.name != "scale"
    return measured and rescale and bool(setting.levels or setting.example_level)


def _repeats(setting: Setting, rescale: bool) -> list[str]:
    groups: list[list[Motion]] = [list(setting.motions)] if not setting.stripes else []
    for stripe in setting.stripes if setting.motions else ():
        own = (setting.motions[index] for index in stripe.records)
        groups.append([m.listings[stripe.level] for m in own if isinstance(m, StripedRecord)])
    levelled = _is_levelled(setting, rescale)
    return [text for group in groups for text in warn_of_repeats(group, setting.mean, levelled)]


def _idle_amplitudes(setting: Setting, rescale: bool) -> Iterator[str]:
    """A stripe's records are exempt, since a selected set always has its factors."""
    gauge = setting.gauge
    idle = _is_levelled(setting, rescale) and any(motion.amplitude for motion in setting.motions)
    if idle and gauge and gauge.name != "magnitude":
        yield (
            f"Records are scaled to levels of {gauge.name}, so their 'scale' or 'pga' has no "
            "effect."
        )


def _of_pairs(setting: Setting, hazard: HazardCurve | None) -> Iterator[str]:
    gauge, paired = setting.gauge, any(len(motion.records) > 1 for motion in setting.motions)
    if not paired or (gauge and gauge.combine != "first"):
        return
    if setting.structure and not setting.structure.spatial:
        yield "The structure is planar, so the records' 'across' component has no effect."
    if hazard and gauge and gauge.name not in ("scale", "magnitude"):
        yield (
            "Pairs are measured by their first component, which may be 40% from their RotD50, and "
            "most hazard curves are of RotD50 or the geometric mean. Set intensity.combine to the "
            "curve's: rotd50, geometric_mean or rotd100."
        )


def _off_the_curve(setting: Setting, hazard: HazardCurve | None) -> Iterator[str]:
    for stripe in setting.stripes:
        rate = hazard.rate_at(stripe.level) if hazard else None
        years = stripe.return_period
        if rate and years and not 1 / _OFF_THE_CURVE < rate * years < _OFF_THE_CURVE:
            yield (
                f"The stripe at {stripe.level:.4g} has a return period of {years:,.0f} years, but "
                f"the hazard curve gives that level {1 / rate:,.0f}. The annual rates use the "
                "curve. Check that both are of one site."
            )
