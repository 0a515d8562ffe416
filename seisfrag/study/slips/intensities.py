"""Intensities beyond any earthquake, and records stretched too far to reach them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.base.errors import InputError
from seisfrag.base.units import METRES, STANDARD_GRAVITY
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.motion import Motion
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.study.slips.dimensions import ACCELERATION, SPEED
from seisfrag.study.slips.ranges import DAMPING, HIGHEST_PGA, Usual
from seisfrag.study.slips.slip import Slip, figure

_LARGEST_FACTOR = 30  # collapse studies scale the weakest records of a set by about 20
_LONGEST_PERIOD, _COARSE_STEP = 15.0, 0.1  # s
_FAINTEST_PGA = 0.001  # g


def unusual_intensities(setting: Setting) -> Iterator[Slip]:
    """The top of a search is not judged: it is a ceiling, which few runs reach."""
    gauge, units = setting.gauge, setting.mean.units
    if gauge and gauge.damping:
        yield from DAMPING.judge({("intensity", "damping"): gauge.damping}, units)
    if gauge and gauge.period and gauge.period > _LONGEST_PERIOD and not _is_own(gauge, setting):
        cause = f"{figure(gauge.period)} s is implausibly long for the period of {gauge.name}."
        yield Slip(("intensity", "period"), cause, "It is in s. Leave it out for the first mode's.")
        return
    if gauge and setting.levels and (usual := _usual_levels(gauge)):
        slips = list(
            usual.judge(
                {("intensity", "stripes" if setting.stripes else "levels"): max(setting.levels)},
                units,
            )
        )
        yield from slips
        if slips:
            return
    recorded = [motion for motion in setting.motions if motion.records]
    if gauge and setting.levels and gauge.name != "scale" and setting.motions:
        for stripe in reversed(setting.stripes or setting.sets[-1:]):
            own = (setting.motions[index] for index in stripe.records)
            factors = [
                (motion, motion.factor_at(stripe.level, gauge, setting.mean))
                for motion in own
                if isinstance(motion, RecordedMotion)
            ]
            if slips := list(
                _overscaled(factors, f" to reach {figure(stripe.level)} {gauge.unit}")
            ):
                yield from slips
                return
    elif setting.example_level is None:
        top = max(setting.levels, default=1.0)
        scales = [(motion, top * _own_factor(motion, setting)) for motion in recorded]
        yield from [*_converted(recorded, setting), *_overscaled(scales, "")][:1]


def unusual_records(setting: Setting, assessed: bool) -> Iterator[Slip]:
    """A wrong step or unit. A faint record is a slip only if it is ``assessed`` against limits."""
    recorded = [motion for motion in setting.motions if motion.records]
    for motion in [m for m in recorded if m.dt >= _COARSE_STEP and m.points >= 200][:1]:
        yield Slip(
            motion.key,
            f"{motion.name} has a step of {figure(motion.dt)} s, and so holds no period below "
            f"{figure(2 * motion.dt)} s.",
            "Check its 'dt', which is in s: records are usually sampled every 0.005 to 0.02 s.",
        )
    unscaled = not setting.levels and setting.example_level is None
    if assessed and unscaled and recorded and not any(motion.amplitude for motion in recorded):
        strongest = max(recorded, key=_peak)
        if 0 < _peak(strongest) < _FAINTEST_PGA:
            yield Slip(
                strongest.key,
                f"{strongest.name}, the strongest record, peaks at {figure(_peak(strongest))} g, "
                "which damages nothing.",
                "Check the records' 'units', or give 'intensity' levels to scale them to.",
            )


def _is_own(gauge: Gauge, setting: Setting) -> bool:
    """Whether the measure's period is the structure's, which is judged with the structure."""
    with suppress(InputError):
        structure = setting.structure
        return structure is not None and gauge.period == structure.first_period(setting.mean)
    return False


def _usual_levels(gauge: Gauge) -> Usual | None:
    what = f"the highest level of {gauge.name}"
    if gauge.name == "pga":
        return Usual("", what, ACCELERATION, 0, HIGHEST_PGA)
    if gauge.unit == "g":
        # Spectra fall with the period, beyond their plateau.
        period = float(np.exp(np.log(gauge.spectral_periods).mean()))
        return Usual("", what, ACCELERATION, 0, float(np.clip(6 / period, 3, 8)))
    ranges = {"pgv": (0.01, 6), "arias": (0.001, 150)}  # m/s
    return Usual("", what, SPEED, *ranges[gauge.name]) if gauge.name in ranges else None


def _peak(motion: Motion) -> float:
    return float(np.abs(motion.records[0].acceleration).max())


def _own_factor(motion: Motion, setting: Setting) -> float:
    if motion.amplitude is None:
        return 1.0
    value = float(motion.amplitude.evaluate(setting.mean)[0])
    return value / _peak(motion) if motion.amplitude.key[-1] == "pga" else value


def _converted(motions: list[Motion], setting: Setting) -> Iterator[Slip]:
    """Other programs want a record multiplied by g, and the habit carries over."""
    for motion in motions:
        factor = _own_factor(motion, setting)
        if motion.amplitude is None or motion.amplitude.key[-1] != "scale":
            continue
        if any(math.isclose(factor * m, STANDARD_GRAVITY, rel_tol=0.002) for m in METRES.values()):
            yield Slip(
                motion.amplitude.key,
                f"{figure(factor)} is the acceleration of gravity, and takes {motion.name} to "
                f"{figure(factor * _peak(motion))} g.",
                "Records are converted to the study's units already: remove it.",
            )


def _overscaled(factors: Sequence[tuple[Motion, float]], aim: str) -> Iterator[Slip]:
    over = [pair for pair in factors if pair[1] > _LARGEST_FACTOR]
    if over:
        motion, factor = max(over, key=lambda pair: pair[1])
        others = f", and {len(over) - 1} more by over {_LARGEST_FACTOR}" * (len(over) > 1)
        yield Slip(
            motion.key,
            f"{motion.name} is scaled by {figure(factor)}{aim}{others}. So weak a motion does not "
            "stand for so strong a one.",
            "Check the records' units and the intensity asked of them, or choose stronger records.",
        )
