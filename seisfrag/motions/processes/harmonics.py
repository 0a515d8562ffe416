"""Sums of harmonics with random phases (Shinozuka and Jan, 1972)."""

import numpy as np
from numpy.typing import NDArray

from seisfrag.base.arrays import Floats, Ints

ROWS = 32  # motions transformed together, so that their spectra stay in the processor's cache


def cycle_points(points: int) -> int:
    """The period of the sum: a power of two, and so much longer than the motion that its ends are
    uncorrelated."""
    return 1 << int(np.ceil(np.log2(1.5 * points)))


def uniform_draws(streams: Ints, draws: int) -> Floats:
    """The first numbers in (0, 1) of each stream, as (streams, draws)."""
    from seisfrag.solvers.stochastic.noise import fill_uniform

    numbers = np.empty((len(streams), draws))
    fill_uniform(np.require(streams, np.int64, ["C", "W"]), numbers)
    return numbers


def random_phases(streams: Ints, harmonics: int) -> NDArray[np.complex128]:
    """exp(iθ) with θ uniform, as (streams, harmonics)."""
    # Single precision is ample for an angle drawn at random, and NumPy vectorises it.
    angles = (2 * np.pi * uniform_draws(streams, harmonics)).astype(np.float32)
    phases = np.empty(angles.shape, complex)
    phases.real, phases.imag = np.cos(angles), np.sin(angles)
    return phases


def add_harmonics(amplitudes: NDArray[np.complex128], points: int) -> Floats:
    """The real part of Σ Aₙ·exp(iωₙt) for n = 1, 2, … in each row, as (rows, points)."""
    cycle = cycle_points(points)
    spectrum = np.zeros((len(amplitudes), cycle // 2 + 1), complex)
    spectrum[:, 1 : amplitudes.shape[1] + 1] = amplitudes * (cycle / 2)
    return np.fft.irfft(spectrum, cycle)[:, :points]


def find_harmonics(signals: Floats, count: int) -> NDArray[np.complex128]:
    """The first ``count`` amplitudes Aₙ of each row, which is taken as zero after its end."""
    cycle = cycle_points(signals.shape[1])
    return np.fft.rfft(signals, cycle)[:, 1 : count + 1] * (2 / cycle)
