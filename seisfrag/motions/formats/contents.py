"""From a file's channels, and what the user adds of units and step, to records in g."""

import math
import re
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.formats.channel import Channel, resample_uneven, too_long
from seisfrag.motions.formats.units import IN_G
from seisfrag.motions.record import Record

_LOWEST_PEAK = 1e-15  # g
_PEAK_IN_DOUBT, _PEAK_WRONG = 1.1, 2.0  # factors between the stated peak and that of the values
_SUFFIX = re.compile(r"(?:\.(?:at2|txt|csv|tsv|dat|asc|acc|smc|sac|mseed|xlsx))?(?:\.gz)?$", re.I)


@dataclass(frozen=True, eq=False)
class Contents:
    """The channels of one file, which may be a member of an archive."""

    file: str
    format: str
    checksum: str
    channels: list[Channel]

    @property
    def base_name(self) -> str:
        """The file's name without its folder."""
        return PurePosixPath(self.file.replace("\\", "/")).name

    def record(self, channel: Channel, units: str | None, dt: float | None) -> Record:
        """A channel in g, given the user's ``units`` (a key of `IN_G`) and ``dt`` (s), if any.

        Raises:
            InputError: neither the file nor the user gives them, or the two disagree.
        """
        try:
            if not (channel.unit or units or channel.dt or dt) and channel.times is None:
                raise InputError(
                    "states neither its units nor its time step",
                    "Give 'units' (--units), such as g or cm/s2, and 'dt' (--dt), in s.",
                )
            values, step, notes = _spaced_evenly(channel, dt)
            acceleration = _in_g(values, channel, units)
            doubts = (*channel.warnings, *_against_stated_peak(channel, units))
        except InputError as error:
            raise error.in_file(self.file) from None
        name = _SUFFIX.sub("", self.base_name, count=1) or self.base_name
        if len(self.channels) > 1:
            name = f"{name}_{channel.component}"
        described = (channel.component, channel.vertical, self.file, self.checksum)
        warnings = tuple(f"{self.label(channel)}: {doubt}." for doubt in doubts)
        return Record(name, step, acceleration, *described, notes, self.format, warnings=warnings)

    def label(self, channel: Channel) -> str:
        """What a message calls one of its channels."""
        if len(self.channels) == 1:
            return self.file
        twins = sum(other.component == channel.component for other in self.channels) > 1
        place = f" ({channel.aliases[0]})" if twins and channel.aliases else ""
        return f"{self.file}, component {channel.component}{place}"


def _against_stated_peak(channel: Channel, units: str | None) -> tuple[str, ...]:
    """A warning if the values do not have the peak that their header states.

    Raises:
        InputError: they are far from it in the ``units`` that the user gave.
    """
    unit = channel.unit or units
    if not channel.peaks or unit is None:
        return ()
    misfit, _, stated = min(
        (peak.misfit(channel.values, unit), index, peak) for index, peak in enumerate(channel.peaks)
    )
    if misfit <= _PEAK_IN_DOUBT:
        return ()
    shown = stated.unit or unit
    found = float(np.abs(channel.values).max()) * IN_G[unit] / IN_G[shown]
    cause = (
        f"its header states a peak of {stated.text}{f' {shown}' if stated.unit else ''},"
        f" but read in {unit} its values peak at {found:.{3 if found < 100 else 4}g} {shown}"
    )
    if units and stated.unit and not channel.factor and misfit > _PEAK_WRONG:
        raise InputError(cause, "Check 'units'. If the values were scaled, mend the header.")
    return (f"{cause}. Check the units, and whether the values were scaled",)


def _spaced_evenly(channel: Channel, dt: float | None) -> tuple[Floats, float, tuple[str, ...]]:
    values, notes = channel.values, channel.notes
    if len(values) < 2:
        raise InputError("holds fewer than two values")
    if len(values) > limits.RECORD_POINTS:
        raise too_long()
    step = channel.dt or dt
    if channel.times is not None:
        step = dt or channel.dt
        if step is None:
            steps = np.diff(channel.times)
            at = channel.times[np.argmax(np.abs(steps - np.median(steps)))]
            raise InputError(
                f"its times are unevenly spaced, most of all after {at:g} s",
                "Check for missing rows, or give 'dt' (--dt) to interpolate at that step.",
            )
        values, note = resample_uneven(channel.times, values, step)
        notes += (note,)
    if step is None:
        raise InputError("does not state its time step", "Give 'dt' (--dt), in s.")
    if dt is not None and not math.isclose(dt, step, rel_tol=1e-3):
        raise InputError(
            f"its time step is {step:g} s, but 'dt' is {dt:g} s",
            "Leave 'dt' out. To change the step, use 'resample'.",
        )
    if not limits.RECORD_STEPS[0] <= step <= limits.RECORD_STEPS[1] or len(values) < 2:
        raise InputError(f"a time step of {step:g} s is not an accelerogram's", "Times are in s.")
    return values, step, notes


def _in_g(values: Floats, channel: Channel, units: str | None) -> Floats:
    subject = f"component {channel.component} " if channel.component else ""
    peak = float(np.abs(values).max())
    if peak < _LOWEST_PEAK:
        raise InputError(f"{subject}is all zeros", "Use a channel that recorded the motion.")
    unit = channel.unit or units
    if unit is None and channel.factor:
        raise InputError(
            f"'{channel.factor}' leaves its units in doubt (its peak is {peak:.4g})",
            "Give 'units' (--units), and 'scale' if the values still need a factor.",
        )
    if unit is None:
        raise InputError(
            f"does not state its units (its peak is {peak:.4g})",
            "Give 'units' (--units): g, m/s2, cm/s2, mm/s2, in/s2 or ft/s2.",
        )
    if units not in (None, unit):
        raise InputError(f"states that it is in {unit}, not {units}", "Leave 'units' out.")
    if not peak * IN_G[unit] <= limits.RECORD_PEAK:
        raise InputError(
            f"read in {unit}, {subject or 'it '}peaks at {peak * IN_G[unit]:.4g} g,"
            " which no ground motion does",
            "Check the units.",
        )
    return values * IN_G[unit]
