"""Peak responses of many elastic oscillators, exact for a linearly interpolated record.

The state is the pseudo-acceleration x = ω²u and y = ωu', and time is the phase θ = ωt, so that
every coefficient is of order one whatever the period. The step is that of Nigam and Jennings
(1969). A peak that falls inside a step is read from the cubic through both ends' x and y, which
needs six steps a period where reading the ends alone would need thirty.
"""

import math

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined, kernel
from seisfrag.solvers.simd.lane_groups import deal, ground_at, plain
from seisfrag.solvers.simd.lanes import WIDTH, Lanes, gather, scatter, spread
from seisfrag.solvers.simd.packed import choose, some

LONGEST_PHASE = 1.0  # rad; the cubic then errs by θ⁴/384 = 0.26% of the free vibration at most
_MOST_SUBSTEPS = 256  # an oscillator stiffer than this resolves only follows the ground
BULGE = 4 / 27  # the most that a unit slope at one end lifts the cubic above both ends


def peak_pseudo_accelerations(
    acceleration: Floats, dt: float, columns: Ints, periods: Floats, dampings: Floats
) -> Floats:
    """ω²·max|u| of oscillator ``i`` under ``acceleration[:, columns[i]]``, in the record's unit.

    Periods are positive, in s, and damping ratios are from 0 to below 1.
    """
    phases, substeps = steps_of(periods, dt)
    ground, peaks = plain(acceleration), np.empty(len(periods))
    room = np.arange(WIDTH), np.empty((3, WIDTH))  # made here, since numba's are slow to compile
    for count in np.unique(substeps):
        groups = deal(np.flatnonzero(substeps == count))
        oscillators = phases[groups] / count, dampings[groups]
        _shake(ground, groups, columns[groups], oscillators, int(count), room, peaks)
    return peaks


def steps_of(periods: Floats, dt: float) -> tuple[Floats, Ints]:
    """The phase of each oscillator over a step of the record, and the substeps that it needs."""
    phases = 2 * np.pi * dt / np.maximum(periods, 1e-12 * dt)
    wanted = np.clip(phases / LONGEST_PHASE, 1, _MOST_SUBSTEPS)
    # Powers of two keep the groups few, and so their lanes full.
    return phases, 2 ** np.ceil(np.log2(wanted)).astype(np.int64)


@inlined
def free_vibration(phase: float, damping: float) -> tuple[float, float, float]:
    """After one step: x from a unit x, x from a unit y, and y from a unit y."""
    root = math.sqrt(1 - damping * damping)
    decay = math.exp(-damping * phase)
    cosine, sine = decay * math.cos(root * phase), decay * math.sin(root * phase) / root
    return cosine + damping * sine, sine, cosine - damping * sine


@inlined
def _crest(start: Lanes, end: Lanes, slope: Lanes, end_slope: Lanes) -> Lanes:
    """The height of a cubic's turning point that faces away from zero, held within the step."""
    cube = slope + end_slope - 2.0 * (end - start)
    square = end - start - slope - cube
    root = math.sqrt(abs(square * square - 3.0 * cube * slope))
    s = min(max(slope / (choose(start + end > 0.0, root, -root) - square), 0.0), 1.0)
    return abs(start + s * (slope + s * (square + s * cube)))


@kernel
def _shake(
    ground: Floats,
    groups: Ints,
    columns: Ints,
    oscillators: tuple[Floats, Floats],
    substeps: int,
    room: tuple[Ints, Floats],
    peaks: Floats,
) -> None:
    (phases, dampings), (lanes, free) = oscillators, room
    for group in range(len(groups)):
        for lane in range(WIDTH):
            step = free_vibration(phases[group, lane], dampings[group, lane])
            free[0, lane], free[1, lane], free[2, lane] = step
        xx, xy, yy = gather(free, (0, lanes)), gather(free, (1, lanes)), gather(free, (2, lanes))
        phase, damping = gather(phases, (group, lanes)), gather(dampings, (group, lanes))
        x_by_force = 1.0 - xx
        x_by_rise, y_by_rise = 1.0 - (2.0 * damping * x_by_force + xy) / phase, x_by_force / phase
        # Across a longer step the cubic would overshoot; with no slopes it stays between the ends.
        span = choose(phase < 1.001 * LONGEST_PHASE, phase, 0.0)

        x = y = peak = spread(0.0)
        own = columns[group]
        force = ground_at(ground, 0, own)
        for point in range(1, len(ground)):
            next_force = ground_at(ground, point, own)
            rise = (next_force - force) * (1.0 / substeps)
            for _ in range(substeps):
                new_x = x_by_force * force + x_by_rise * rise + xx * x + xy * y
                new_y = xy * force + y_by_rise * rise - xy * x + yy * y
                near = max(abs(x), abs(new_x)) + BULGE * span * (abs(y) + abs(new_y)) > peak
                if some(near):
                    reached = max(_crest(x, new_x, span * y, span * new_y), abs(new_x))
                    peak = choose(near, max(reached, peak), peak)
                x, y, force = new_x, new_y, force + rise
            force = next_force
        scatter(peaks, (groups[group],), peak)
