"""Forces in a frame's members, read at every step of a history.

Each is linear in the modes and in the hinges' rotations. The rotations' part is carried among the
hinges' effects, so reading costs one short product.
"""

from typing import NamedTuple

from seisfrag.base.arrays import Floats
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.simd.packed import some
from seisfrag.solvers.simd.rows import combine, copy
from seisfrag.solvers.simd.vectors import VECTOR, aligned_zeros, load, padded, store
from seisfrag.solvers.small_code import routine

LEAST, MOST, NOW, _INITIAL, _LOWER, _UPPER = range(6)  # rows of `Readings.rows`


@bundle
class Gauges(NamedTuple):
    """Those of some samples. There may be none."""

    per_mode: Floats  # (samples, modes, gauges)
    per_rotation: Floats  # (samples, hinges, gauges)
    initial: Floats  # (samples, gauges)
    limits: Floats  # (samples, 2, gauges) the least and greatest readings short of collapse


@bundle
class Readings(NamedTuple):
    """One run's, padded to whole vectors."""

    per_mode: Floats
    rows: Floats


def new_readings(gauges: Gauges) -> Readings:
    """Room for these gauges."""
    _, modes, count = gauges.per_mode.shape
    return Readings(aligned_zeros(modes, padded(count)), aligned_zeros(6, padded(count)))


@routine
def start(readings: Readings, gauges: Gauges, sample: int) -> None:
    """Begin a run, under gravity."""
    rows = readings.rows
    for gauge in range(gauges.initial.shape[1]):
        for mode in range(len(readings.per_mode)):
            readings.per_mode[mode, gauge] = gauges.per_mode[sample, mode, gauge]
        rows[_INITIAL, gauge] = gauges.initial[sample, gauge]
        rows[_LOWER, gauge] = gauges.limits[sample, 0, gauge]
        rows[_UPPER, gauge] = gauges.limits[sample, 1, gauge]
    for row in range(_INITIAL):
        copy(rows[row], rows[_INITIAL], rows.shape[1])


@routine
def read(readings: Readings, positions: Floats, effects: Floats) -> bool:
    """Take a step's readings. Returns whether one has passed its limits."""
    rows, width, beyond = readings.rows, readings.rows.shape[1], False
    carried = len(effects) - width
    modes = len(readings.per_mode)
    combine(rows[NOW], rows[_INITIAL], positions, readings.per_mode, None, modes, width)
    for at in range(0, width, VECTOR):
        now = load(rows[NOW], at) + load(effects, carried + at)
        store(rows[NOW], at, now)
        store(rows[LEAST], at, min(load(rows[LEAST], at), now))
        store(rows[MOST], at, max(load(rows[MOST], at), now))
        beyond |= some(now > load(rows[_UPPER], at)) | some(load(rows[_LOWER], at) > now)
    return beyond
