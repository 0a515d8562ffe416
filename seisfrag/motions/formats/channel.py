"""What a reader finds in a file, before the user's units, step and choice of component."""

import re
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.formats.peaks import StatedPeak
from seisfrag.motions.formats.times import even_step

BY_ROWS = "rows"  # the `component` that reads one series along the lines of a text
_FINE_STEPS = (0.005, 0.002, 0.001, 0.0005)  # s
_UP = r"(?:up(?:[-_ ]?do?wn)?|u|u-?d[12]?|do?wn|dn|v|ver|vrt|vert\w*|z)"
_ACCELERATION = r"(?:ac+el(?:eration|eraci[oó]n)?|acce?)"
_VERTICAL = re.compile(
    rf"(?:^|[\W_])(?:{_ACCELERATION}?{_UP}|{_UP}{_ACCELERATION}|az|[a-z][hnlg]z)(?:$|[\W_])"
    "|上下|鉛直|垂直|[竖豎][向直]",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Channel:
    """One series of accelerations, as its file gives it."""

    component: str
    values: Floats
    dt: float | None  # s; None if the file does not say
    unit: str | None  # a key of `units.IN_G`; None if the file does not say
    aliases: tuple[str, ...] = ()  # other names that `component` may call it by
    notes: tuple[str, ...] = ()
    corrected: bool = True  # false for an agency's unprocessed volume
    times: Floats | None = None  # s, if uneven; `dt` is then the step to resample at by default
    factor: str = ""  # words of the file, such as "g x 10", that leave its unit in doubt
    place: str = ""  # of a sensor that is off the ground, such as "Roof"
    peaks: tuple[StatedPeak, ...] = ()  # that the header gives; one of them should be the values'
    warnings: tuple[str, ...] = ()  # reasons to doubt it

    @property
    def vertical(self) -> bool:
        """Whether its name says that it is vertical."""
        return "vertical" in self.aliases or is_vertical(self.component)


def noted(channel: Channel, *notes: str) -> Channel:
    """The channel with more notes."""
    return replace(channel, notes=(*channel.notes, *notes))


def is_vertical(component: str) -> bool:
    """Whether a name, such as UP, AccUD or HNZ, is that of a vertical component."""
    return _VERTICAL.search(component) is not None


class NotAccelerationError(InputError):
    """A sound file of something else. One in an archive is passed over."""


def not_acceleration(what: str) -> NotAccelerationError:
    """The error for a file that holds, say, "velocities"."""
    return NotAccelerationError(
        f"holds {what}, not accelerations in time", "Use the acceleration file of this record."
    )


def check_count(found: int, stated: int, spare: int = 0) -> None:
    """Compare the values read with the header's count, which may be short by ``spare``."""
    if found < stated:
        raise InputError(
            f"is truncated: its header promises {stated} values, but it holds {found}",
            "Fetch it again.",
        )
    if found > stated + spare:
        raise InputError(
            f"holds {found} values, but its header promises {stated}",
            "Mend the count, or remove what was added.",
        )


def timed(channel: Channel, times: Floats) -> Channel:
    """A channel whose format gives each value its time, as records digitised from film do."""
    if dt := even_step(times):
        return replace(channel, dt=dt)
    steps = np.diff(times)
    if not len(steps) or steps.min() < 0 or not np.median(steps) > 0:
        raise InputError("its times do not increase")
    fine = [step for step in _FINE_STEPS if step <= np.median(steps)] or _FINE_STEPS[-1:]
    return replace(channel, dt=fine[0], times=times)


def resample_uneven(times: Floats, values: Floats, dt: float) -> tuple[Floats, str]:
    """Values interpolated linearly at a step of ``dt``, and a note that says so."""
    steps = np.diff(times)
    span = float(times[-1] - times[0])
    if span > dt * limits.RECORD_POINTS:
        raise too_long()
    even = times[0] + dt * np.arange(int(span / dt + 1e-9) + 1)
    note = (
        f"resampled to {dt:g} s from {len(times)} unevenly spaced points"
        f" ({steps.min():.3g} to {steps.max():.3g} s apart)"
    )
    return np.interp(even, times, values), note


def too_long() -> InputError:
    """The error for a record past the limit."""
    return InputError(f"has more than the limit of {limits.RECORD_POINTS:,} points")
