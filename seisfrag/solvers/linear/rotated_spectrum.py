"""Peak responses of elastic oscillators to a pair of components, in every direction.

An oscillator is linear, so each component is solved once and the responses are rotated (Boore,
2010). The state and the step are those of `response_spectrum`.
"""

import math

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import inlined, kernel
from seisfrag.solvers.linear.response_spectrum import BULGE, LONGEST_PHASE, free_vibration, steps_of

_FINE_PHASE = 0.06  # rad between the points at which a peak is sought; it errs by θ²/8 = 0.05%


def rotated_pseudo_accelerations(
    pair: Floats, dt: float, periods: Floats, damping: float, directions: Floats
) -> Floats:
    """ω²·max|u| as (periods, directions), in the unit of ``pair``, which is (points, 2).

    ``directions`` is (2, directions), of cosines and sines. Periods are positive, in s.
    """
    phases, substeps = steps_of(periods, dt)
    ground, axes = (np.require(each, np.float64, ["C", "W"]) for each in (pair, directions))
    peaks = np.zeros((len(periods), axes.shape[1]))
    for phase, count, row in zip(phases / substeps, substeps.tolist(), peaks, strict=True):
        _shake(ground, float(phase), float(damping), count, axes, row)
    return peaks


@inlined
def _cubic(start: float, end: float, slope: float, end_slope: float, s: float) -> float:
    cube = slope + end_slope - 2.0 * (end - start)
    return start + s * (slope + s * (end - start - slope - cube + s * cube))


@inlined
def _raise(peaks: Floats, directions: Floats, first: float, second: float) -> None:
    for each in range(len(peaks)):
        reach = abs(first * directions[0, each] + second * directions[1, each])
        peaks[each] = max(peaks[each], reach)


@kernel
def _shake(
    ground: Floats, phase: float, damping: float, substeps: int, directions: Floats, peaks: Floats
) -> None:
    xx, xy, yy = free_vibration(phase, damping)
    x_by_force = 1.0 - xx
    x_by_rise, y_by_rise = 1.0 - (2.0 * damping * x_by_force + xy) / phase, x_by_force / phase
    span = phase if phase < 1.001 * LONGEST_PHASE else 0.0
    parts = max(1, math.ceil(span / _FINE_PHASE))
    # The first pass finds the furthest points along four axes. No peak is below the least that they
    # give, so the second pass rotates only the few points that lie further out than that.
    furthest, least = np.zeros((4, 3)), 0.0
    for rotating in (False, True):
        x1 = y1 = x2 = y2 = 0.0
        for point in range(1, len(ground)):
            force1, force2 = ground[point - 1, 0], ground[point - 1, 1]
            rise1 = (ground[point, 0] - force1) / substeps
            rise2 = (ground[point, 1] - force2) / substeps
            for _ in range(substeps):
                u1 = x_by_force * force1 + x_by_rise * rise1 + xx * x1 + xy * y1
                v1 = xy * force1 + y_by_rise * rise1 - xy * x1 + yy * y1
                u2 = x_by_force * force2 + x_by_rise * rise2 + xx * x2 + xy * y2
                v2 = xy * force2 + y_by_rise * rise2 - xy * x2 + yy * y2
                if rotating:
                    most1 = max(abs(x1), abs(u1)) + BULGE * span * (abs(y1) + abs(v1))
                    most2 = max(abs(x2), abs(u2)) + BULGE * span * (abs(y2) + abs(v2))
                    for part in range(parts if most1 * most1 + most2 * most2 > least else 0):
                        first = _cubic(x1, u1, span * y1, span * v1, (part + 1) / parts)
                        second = _cubic(x2, u2, span * y2, span * v2, (part + 1) / parts)
                        if first * first + second * second > least:
                            _raise(peaks, directions, first, second)
                else:
                    for axis, reach in enumerate((abs(u1), abs(u2), abs(u1 + u2), abs(u1 - u2))):
                        if reach > furthest[axis, 0]:
                            furthest[axis, 0], furthest[axis, 1], furthest[axis, 2] = reach, u1, u2
                x1, y1, x2, y2, force1, force2 = u1, v1, u2, v2, force1 + rise1, force2 + rise2
        for axis in range(4):
            _raise(peaks, directions, furthest[axis, 1], furthest[axis, 2])
        least = peaks.min() ** 2
