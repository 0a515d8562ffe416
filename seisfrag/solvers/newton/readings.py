"""What is kept of a network's gauges: their peaks, and their first, last and traced readings.

Lanes are marked by numbers, 1 or 0, rather than by masks. Without AVX-512, a mask that is made
before a loop is unpacked anew on every turn.
"""

import math
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.jit import routine, shared
from seisfrag.solvers.newton.elements import ENERGY, REACH
from seisfrag.solvers.newton.equations import Equations
from seisfrag.solvers.newton.schedule import (
    OUTCOME,
    PHASE,
    POINT,
    RECORD,
    RUN,
    SUBSTEP,
    Outcome,
    Schedule,
)
from seisfrag.solvers.simd.lanes import WIDTH, LaneArray, Lanes, Mask, as_lanes, scatter, spread
from seisfrag.solvers.simd.packed import choose
from seisfrag.solvers.simd.vectors import aligned_zeros

_LEAST, _MOST, _FIRST, _LAST = range(4)


@bundle
class Readings(NamedTuple):
    """Lanes write together, and those with nothing to say write to a spare last run."""

    limited: Ints  # the gauges that can end a run
    traced: Ints  # those that are kept at every point
    peaks: Floats  # (gauges, 4, WIDTH) of the lanes' present runs
    extremes: Floats  # (4, runs + 1, gauges) the least, greatest, first and last readings
    accounts: Floats  # (2, runs + 1, elements' links) the reach and the energy
    traces: Floats  # (runs + 1, points, traced)
    places: Ints  # (2, WIDTH) the run and the point that each lane traces


def new_readings(
    equations: Equations, limits: Floats, traced: Ints, runs: int, points: int
) -> Readings:
    """Room for some runs. ``limits`` are (samples, gauges, 2)."""
    gauges = len(equations.gauges)
    return Readings(
        np.flatnonzero(np.isfinite(limits).any(axis=(0, 2))).astype(np.int64),
        np.array(traced, dtype=np.int64),
        aligned_zeros(gauges, 4, WIDTH),
        np.zeros((4, runs + 1, gauges)),
        np.zeros((2, runs + 1, len(equations.accounts))),
        np.zeros((runs + 1, points, len(traced))),
        np.zeros((2, WIDTH), np.int64),
    )


@routine
def _read(memory: LaneArray, equations: Equations, gauge: int) -> tuple[Lanes, Lanes]:
    """The least and the greatest of a gauge's weighted readings."""
    gauges, slots = equations.gauges, equations.readings
    low = high = memory[slots[gauges[gauge, 0]]]
    for other in range(gauges[gauge, 0] + 1, gauges[gauge, 1]):
        low, high = min(low, memory[slots[other]]), max(high, memory[slots[other]])
    low, high = memory[gauges[gauge, 2]] * low, memory[gauges[gauge, 2]] * high
    return min(low, high), max(low, high)


@shared
def raise_peaks(memory: LaneArray, equations: Equations, readings: Readings, marked: Lanes) -> None:
    """Of the lanes ``marked``."""
    peaks, void = as_lanes(readings.peaks), choose(marked > 0, 0.0, math.nan)
    for gauge in range(len(peaks)):
        low, high = _read(memory, equations, gauge)
        peaks[gauge, _LEAST] = min(low + void, peaks[gauge, _LEAST])
        peaks[gauge, _MOST] = max(high + void, peaks[gauge, _MOST])


@shared
def beyond_limits(memory: LaneArray, equations: Equations, readings: Readings) -> Mask:
    """The lanes in which some gauge has reached a limit."""
    excess = spread(-1.0)
    for at in range(len(readings.limited)):
        gauge = readings.limited[at]
        low, high = _read(memory, equations, gauge)
        least, most = memory[equations.gauges[gauge, 3]], memory[equations.gauges[gauge, 4]]
        excess = max(least - low, max(high - most, excess))
    return excess >= 0


@shared
def begin(memory: LaneArray, equations: Equations, readings: Readings, marked: Lanes) -> None:
    """Take the present readings of the lanes ``marked`` as all that they have had."""
    peaks = as_lanes(readings.peaks)
    for gauge in range(len(peaks)):
        low, high = _read(memory, equations, gauge)
        for kind in range(_LAST + 1):
            reading = low if kind == _LEAST else high
            peaks[gauge, kind] = choose(marked > 0, reading, peaks[gauge, kind])


@shared
def note_last(memory: LaneArray, equations: Equations, readings: Readings, marked: Lanes) -> None:
    """Take the present readings of the lanes ``marked`` as their last."""
    peaks = as_lanes(readings.peaks)
    for gauge in range(len(peaks)):
        reading = _read(memory, equations, gauge)[1]
        peaks[gauge, _LAST] = choose(marked > 0, reading, peaks[gauge, _LAST])


@shared
def trace(memory: LaneArray, equations: Equations, readings: Readings, schedule: Schedule) -> None:
    """Write the readings at the point that each converged lane has reached, or is on its way to."""
    places, notes, own = schedule.places, schedule.notes, readings.places
    for lane in range(WIDTH):
        outcome = int(notes[OUTCOME, lane])
        told = outcome == Outcome.CONVERGED or outcome == Outcome.COLLAPSED
        told &= notes[PHASE, lane] <= RECORD
        own[0, lane] = places[RUN, lane] if told else len(readings.traces) - 1
        own[1, lane] = told * (places[POINT, lane] + (places[SUBSTEP, lane] > 0))
    for column in range(len(readings.traced)):
        reading = _read(memory, equations, readings.traced[column])[1]
        scatter(readings.traces, (own[0], own[1], column), reading)


@shared
def hand_over(memory: LaneArray, equations: Equations, readings: Readings, runs: Ints) -> None:
    """Copy each lane's peaks and accounts to its entry of ``runs``."""
    peaks, slots = as_lanes(readings.peaks), equations.accounts
    for gauge in range(len(peaks)):
        for kind in range(_LAST + 1):
            scatter(readings.extremes, (kind, runs, gauge), peaks[gauge, kind])
    for link in range(len(slots)):
        for kind in range(ENERGY - REACH + 1):
            scatter(readings.accounts, (kind, runs, link), memory[slots[link, 4] + REACH + kind])
