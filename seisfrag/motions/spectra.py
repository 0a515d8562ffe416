"""Elastic response spectra, and Fourier and evolutionary spectra, of accelerograms in g."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError

DAMPING = 0.05  # the ratio that spectra are quoted at
LONGEST_PERIOD = 1000.0  # s
_MOST_WINDOWS = 400


def default_periods() -> Floats:
    """A hundred periods from 0.02 to 10 s, evenly spaced in their logarithm."""
    return np.geomspace(0.02, 10, 100)


def check_oscillators(periods: Floats, dampings: Floats) -> None:
    """Raise `InputError` for a period or a damping ratio that no spectrum has."""
    for period in periods[~((periods >= 0) & (periods <= LONGEST_PERIOD))][:1]:
        raise InputError(f"a period must be from 0 to {LONGEST_PERIOD:g} s, not {period:g}")
    for damping in dampings[~((dampings >= 0) & (dampings < 1))][:1]:
        raise InputError(
            f"damping must be a ratio from 0 to below 1, not {damping:g}", "Write 0.05 for 5%."
        )


def pseudo_acceleration(
    acceleration: Floats,
    dt: float,
    periods: ArrayLike,
    damping: ArrayLike = DAMPING,
    columns: Ints | None = None,
) -> Floats:
    """ω² times the peak displacement of oscillators that start at rest, in the record's unit.

    One record (points,) gives an array shaped like ``periods`` (s). Several (points, columns) give
    (columns, periods), for all columns or those listed; ``periods`` and ``damping`` may then hold a
    row for each. The record is interpolated linearly, and peaks between its points count. A period
    of 0 gives its peak.
    """
    if acceleration.ndim == 1:
        periods, damping = np.broadcast_arrays(periods, damping)
        row = pseudo_acceleration(acceleration[:, None], dt, periods.ravel(), damping.ravel())
        return row.reshape(periods.shape)
    columns, periods, dampings = np.broadcast_arrays(
        (np.arange(acceleration.shape[1]) if columns is None else columns)[:, None],
        np.asarray(periods, float),
        np.asarray(damping, float),
    )
    check_oscillators(periods, dampings)
    ordinates = np.empty(periods.shape)
    flexible = periods > 0
    if not flexible.all():
        peaks = np.maximum(acceleration.max(axis=0), -acceleration.min(axis=0))
        ordinates[:] = np.abs(peaks)[columns]
    if flexible.any():
        from seisfrag.solvers.linear.response_spectrum import peak_pseudo_accelerations

        ordinates[flexible] = peak_pseudo_accelerations(
            acceleration, dt, columns[flexible], periods[flexible], dampings[flexible]
        )
    return ordinates


def spectral_displacement(psa: Floats, periods: Floats, gravity: float) -> Floats:
    """Sd from pseudo-acceleration in g, in the length of ``gravity`` (length/s²)."""
    return psa * gravity * (periods / (2 * np.pi)) ** 2


@dataclass(frozen=True, eq=False)
class ElasticSpectrum:
    """The peak responses of linear oscillators to one record."""

    periods: Floats  # s
    damping: float
    psa: Floats  # g
    psv: Floats  # length/s
    sd: Floats  # length

    @classmethod
    def of(cls, periods: Floats, damping: float, psa: Floats, gravity: float) -> Self:
        """From the pseudo-accelerations. ``gravity`` (length/s²) sets the unit of length."""
        psv = psa * gravity * periods / (2 * np.pi)
        return cls(periods, damping, psa, psv, spectral_displacement(psa, periods, gravity))


def fourier_spectrum(
    acceleration: Floats, dt: float, resolution: float | None = None
) -> tuple[Floats, Floats]:
    """Frequencies (Hz) and Fourier amplitudes (g·s), unsmoothed.

    Zeros are appended if frequencies would otherwise be more than ``resolution`` Hz apart.
    """
    points = max(len(acceleration), int(np.ceil(1 / (resolution * dt))) if resolution else 0)
    return _frequencies(points, dt), np.abs(np.fft.rfft(acceleration, points)) * dt


@dataclass(frozen=True, eq=False)
class EvolutionarySpectrum:
    """How a record's power is spread over time and frequency."""

    times: Floats  # s
    frequencies: Floats  # Hz
    density: Floats  # (times, frequencies), one-sided, in g²/Hz


def evolutionary_spectrum(
    acceleration: Floats, dt: float, window: float = 2.0
) -> EvolutionarySpectrum:
    """The power spectral density in a moving Hann window, ``window`` s long.

    Summed over frequency it gives the local mean square, and then over time the record's ∫a² dt.
    """
    duration = (len(acceleration) - 1) * dt
    if not 8 * dt <= window <= duration:
        raise InputError(
            f"the window must be from {8 * dt:g} s to the record's {duration:g} s, not {window:g} s"
        )
    half = round(window / dt / 2)
    taper = np.hanning(2 * half + 1)[:-1]
    # Windows must overlap by two thirds or more for their squares to add up to a constant.
    hop = max(1, half // 4, min(len(acceleration) // _MOST_WINDOWS, half // 2))
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(acceleration, half), 2 * half)[::hop]
    density = np.abs(np.fft.rfft(frames * taper)) ** 2 * dt / (taper @ taper)
    density[:, 1:-1] *= 2
    return EvolutionarySpectrum(
        np.arange(len(frames), dtype=float) * (hop * dt), _frequencies(2 * half, dt), density
    )


def _frequencies(points: int, dt: float) -> Floats:
    return np.asarray(np.fft.rfftfreq(points, dt), float)
