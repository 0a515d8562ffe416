"""Single numbers that describe a record. Integrals are trapezoidal, and nothing is corrected."""

import math
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.units import STANDARD_GRAVITY
from seisfrag.motions.pairs import Combine, combined
from seisfrag.motions.spectra import fourier_spectrum

CUTOFF = 1.0  # Hz, of FIV3 (Dávalos, Heresi and Miranda, 2020)
_WINDOW = 0.7  # of FIV3, as a share of the period


@dataclass(frozen=True)
class Measures:
    """The measures of one record."""

    pga: float  # g
    pgv: float  # length/s
    pgd: float  # length
    arias: float  # length/s
    cav: float  # length/s, cumulative absolute velocity
    significant_duration: float  # s, from 5 to 95% of the Arias intensity
    mean_period: float | None  # s; None if the record has nothing from 0.25 to 20 Hz


def measure(acceleration: Floats, dt: float, gravity: float = STANDARD_GRAVITY) -> Measures:
    """Measure a record in g. ``gravity`` (length/s²) sets the unit of length."""
    return measure_components(acceleration[:, None], dt, "first", gravity)


def measure_components(components: Floats, dt: float, combine: Combine, gravity: float) -> Measures:
    """Measure a motion whose one or two components (g) are the columns.

    A pair's duration and mean period are the geometric means of its components'.
    """

    def peak(integrations: int) -> float:
        values = components
        for _ in range(integrations):
            values = running_integral(values, dt)
        return combined(lambda columns: np.abs(columns).max(axis=0), values, combine)

    def integral(power: int) -> float:
        return combined(
            lambda a: np.trapezoid(np.abs(a) ** power, dx=dt, axis=0), components, combine
        )

    own = components.T[:1] if combine == "first" else components.T
    periods = [mean_period(each, dt) or 0 for each in own]
    return Measures(
        pga=peak(0),
        pgv=gravity * peak(1),
        pgd=gravity * peak(2),
        arias=np.pi / 2 * gravity * integral(2),
        cav=gravity * integral(1),
        significant_duration=math.prod(significant_duration(a, dt) for a in own) ** (1 / len(own)),
        mean_period=math.prod(periods) ** (1 / len(own)) or None,
    )


def fiv3(acceleration: Floats, dt: float, period: float, cutoff: float = CUTOFF) -> Floats:
    """The filtered incremental velocity of each column (Dávalos and Miranda, 2019), in g·s.

    The record passes once through a second-order Butterworth low-pass, and V(t) is its integral
    over 0.7·period. FIV3 is the sum of V's three highest maxima or of its three lowest minima,
    whichever is larger in size. It is zero for a record that is shorter than that window.
    """
    from scipy.signal import butter, sosfilt

    if not 1e-6 < cutoff * dt < 0.5:
        raise InputError(
            f"a cutoff of {cutoff:g} Hz is not within what a time step of {dt:g} s holds",
            f"Give one below {0.5 / dt:g} Hz.",
        )
    filtered = sosfilt(butter(2, cutoff, fs=1 / dt, output="sos"), acceleration, axis=0)
    running = running_integral(filtered, dt)
    steps, part = divmod(_WINDOW * period / dt, 1)
    ends = running[int(steps) :]
    if len(ends) < 6:
        return np.zeros(acceleration.shape[1])
    gains = (1 - part) * ends[:-1] + part * ends[1:] - running[: len(ends) - 1]

    def three_highest(values: Floats) -> Floats:
        inner = values[1:-1]
        crests = np.where((inner > values[:-2]) & (inner >= values[2:]), inner, 0)
        return sum(np.sort(np.partition(crests, -3, axis=0)[-3:], axis=0))  # type: ignore[return-value]

    return np.maximum(three_highest(gains), three_highest(-gains))


def running_integral(values: Floats, dt: float) -> Floats:
    """The integral up to each point, along the first axis."""
    integral = np.zeros(values.shape)
    np.cumsum((values[1:] + values[:-1]) * (dt / 2), axis=0, out=integral[1:])
    return integral


def running_arias(acceleration: Floats, dt: float, gravity: float = STANDARD_GRAVITY) -> Floats:
    """π/(2g)·∫a² dt up to each point of a record in g (Arias, 1970), in length/s."""
    return np.pi / 2 * gravity * running_integral(acceleration**2, dt)


def arias_times(
    acceleration: Floats, dt: float, start: float = 0.05, end: float = 0.95
) -> tuple[float, float]:
    """The times (s) at which two fractions of the Arias intensity are first reached."""
    if not 0 <= start < end <= 1:
        raise InputError(
            f"Arias fractions must rise within 0 to 1, not from {start:g} to {end:g}",
            "Write 0.05 for 5%.",
        )
    running = running_arias(acceleration, dt)
    if not running[-1] > 0:
        raise InputError("the record is zero throughout")

    def reached(fraction: float) -> float:
        wanted = fraction * running[-1]
        after = int(np.searchsorted(running, wanted))
        if after == 0:
            return 0.0
        overshoot = (running[after] - wanted) / (running[after] - running[after - 1])
        return float((after - overshoot) * dt)

    return reached(start), reached(end)


def significant_duration(
    acceleration: Floats, dt: float, start: float = 0.05, end: float = 0.95
) -> float:
    """The time (s) between two fractions of the Arias intensity (Trifunac and Brady, 1975)."""
    first, last = arias_times(acceleration, dt, start, end)
    return last - first


def mean_period(acceleration: Floats, dt: float) -> float | None:
    """Σ(C²/f)/ΣC² over Fourier amplitudes C from 0.25 to 20 Hz (Rathje et al., 1998), in s."""
    # Their spacing of 0.05 Hz would pad a record with a mistyped, tiny step beyond all memory.
    frequencies, amplitudes = fourier_spectrum(acceleration, dt, max(0.05, 1e-6 / dt))
    band = (frequencies >= 0.25) & (frequencies <= 20)
    power = amplitudes[band] ** 2
    return float((power / frequencies[band]).sum() / power.sum()) if power.any() else None
