"""Which run each lane has, how far it has got, and what drives it there.

Lanes keep their own clocks: one that has converged moves on to its next step, and one that has
finished takes the next run. No run therefore waits for the slowest.

A shaken run goes on after its record, in free vibration. When that has died down, or has halved
with nothing yielding, a last step with no inertia finds where it rests. The tail is neither damped
more nor stepped more coarsely: the first moves the rest of a degrading structure, and the second
lets a cracked wall gain energy.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.jit import routine, shared
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.solvers.simd.lanes import WIDTH
from seisfrag.solvers.simd.vectors import aligned_zeros

STILL = 0.005  # the velocities left when a vibration has died down, over the greatest
_HALVING = math.log(0.5) / math.log(STILL)  # the share of a tail in which its amplitude halves
_TAIL_POINTS = 100_000

# Rows of `Schedule.places`. `ROW` is a run's if it has just ended, and otherwise a spare one.
RUN, SAMPLE, POINT, SUBSTEP, ROW = range(5)
# Rows of `Schedule.notes`. The kernel writes the first three.
OUTCOME, KINETIC, YIELDING, ALONG, ACROSS, BUSY, NEW, PHASE, SETTLED = range(9)
# The kinetic energy: its recent and its greatest, and what is left of the recent a step later. And
# the last point of the tail at which anything yielded.
_LATELY, _MOST, _FADING, _YIELDED = range(9, 13)
GRAVITY, RECORD, TAIL, REST = 0.0, 1.0, 2.0, 3.0  # phases


class Outcome(IntEnum):
    """Where a lane or a run stands."""

    ITERATING = 0
    CONVERGED = 1  # of a run: to the end
    COLLAPSED = 2  # a gauge reached its limit
    FAILED = 3


@bundle
class Schedule(NamedTuple):
    """Some runs, and the lanes that work through them."""

    along: Floats  # (points, columns)
    across: Floats  # likewise, or empty
    scales: Floats  # (runs,)
    runs: Ints  # (2, runs) their samples and columns
    substeps: int
    tails: Floats  # (samples,) the most points of free vibration, or zero
    places: Ints  # (rows, WIDTH)
    notes: Floats  # (rows, WIDTH)
    ends: Ints  # (2, runs) the `Outcome`, and how many points were reached


def new_schedule(signal: Excitation, substeps: int, tails: Floats) -> Schedule:
    """With every lane idle. ``tails`` are in s."""
    return Schedule(
        plain(signal.acceleration),
        plain(signal.acceleration[:0] if signal.across is None else signal.across),
        plain(signal.scales),
        np.stack([signal.samples, signal.columns]).astype(np.int64),
        int(substeps),
        np.minimum(tails / signal.dt, _TAIL_POINTS),
        np.zeros((ROW + 1, WIDTH), np.int64),
        aligned_zeros(_YIELDED + 1, WIDTH),
        np.zeros((2, len(signal.samples)), np.int64),
    )


@shared
def deal(schedule: Schedule, started: int) -> int:
    """Give the next runs to the idle lanes, and return how many runs have now started."""
    places, notes = schedule.places, schedule.notes
    for lane in range(WIDTH):
        notes[NEW, lane] = 0.0
        if notes[BUSY, lane] == 0.0 and started < len(schedule.scales):
            for row in range(len(notes)):
                notes[row, lane] = 0.0
            places[RUN, lane], places[SAMPLE, lane] = started, schedule.runs[0, started]
            places[POINT, lane] = places[SUBSTEP, lane] = 0
            notes[NEW, lane] = notes[BUSY, lane] = 1.0
            # Twice as fast as damping takes the energy away.
            steps = schedule.substeps * schedule.tails[places[SAMPLE, lane]]
            notes[_FADING, lane] = STILL ** (4 / steps)
            _read_signal(schedule, lane)
            started += 1
    return started


@shared
def advance(schedule: Schedule) -> tuple[int, bool]:
    """Move the converged lanes to their next step.

    Returns how many runs have ended, and whether any lane has a new phase. `SETTLED` marks
    those whose present readings are their last, or must stand in if no rest is found.
    """
    places, notes, ended, changed = schedule.places, schedule.notes, 0, False
    for lane in range(WIDTH):
        outcome, point, phase = int(notes[OUTCOME, lane]), places[POINT, lane], notes[PHASE, lane]
        places[ROW, lane], notes[SETTLED, lane] = len(schedule.scales), 0.0
        tail, beyond = schedule.tails[places[SAMPLE, lane]], point + 1 - len(schedule.along)
        if outcome == Outcome.CONVERGED and (beyond < 0 or (tail > 0 and phase != REST)):
            notes[PHASE, lane] = _next_phase(schedule, lane, beyond)
            notes[SETTLED, lane] = notes[PHASE, lane] == REST
            changed |= notes[PHASE, lane] != phase
            places[SUBSTEP, lane] += 1
            if places[SUBSTEP, lane] == schedule.substeps:
                places[POINT, lane], places[SUBSTEP, lane] = point + 1, 0
            _read_signal(schedule, lane)
        elif outcome != Outcome.ITERATING:
            run = places[ROW, lane] = places[RUN, lane]
            failed = outcome == Outcome.FAILED
            schedule.ends[0, run] = Outcome.CONVERGED.value if failed and phase == REST else outcome
            reached = point + (places[SUBSTEP, lane] > 0) + (not failed)
            schedule.ends[1, run] = min(reached, len(schedule.along))
            notes[BUSY, lane], notes[SETTLED, lane] = 0.0, not failed
            ended += 1
    return ended, changed


@routine
def _next_phase(schedule: Schedule, lane: int, beyond: int) -> float:
    """That of a lane which is so many points ``beyond`` its record."""
    notes, sample = schedule.notes, schedule.places[SAMPLE, lane]
    # The kinetic energy passes through zero, so its recent peaks are let fade.
    faded = notes[_LATELY, lane] * notes[_FADING, lane]
    notes[_LATELY, lane] = lately = max(notes[KINETIC, lane], faded)
    notes[_MOST, lane] = most = max(notes[_MOST, lane], lately)
    if beyond < 0:
        return RECORD
    tail = schedule.tails[sample]
    still = lately <= STILL**2 * most and beyond > tail / 40 + 1
    if notes[YIELDING, lane] > 0:
        notes[_YIELDED, lane] = beyond
    elastic = beyond - notes[_YIELDED, lane] > _HALVING * tail + 1
    return REST if still or elastic or beyond > tail else TAIL


@routine
def _read_signal(schedule: Schedule, lane: int) -> None:
    run, point = schedule.places[RUN, lane], schedule.places[POINT, lane]
    column, share = schedule.runs[1, run], schedule.places[SUBSTEP, lane] / schedule.substeps
    scale = schedule.scales[run]
    schedule.notes[ALONG, lane] = scale * _between(schedule.along, point, column, share)
    schedule.notes[ACROSS, lane] = scale * _between(schedule.across, point, column, share)


@routine
def _between(values: Floats, point: int, column: int, share: float) -> float:
    """Part of the way to the next point. Beyond the last, values are zero."""
    value = values[point, column] if point < len(values) else 0.0
    ahead = values[point + 1, column] if point + 1 < len(values) else 0.0
    return value + share * (ahead - value)
