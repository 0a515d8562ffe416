"""Linear time histories by superposing modes, with one run to a lane."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined, kernel
from seisfrag.solvers.simd.lane_groups import deal, ground_at, plain
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, first, gather, scatter, spread, zeros
from seisfrag.solvers.simd.packed import some

_BLOCK = 16  # steps that a mode takes in registers before the next has its turn; a multiple of 4
_EXACT_DOUBLINGS = 26
_ROUNDING = 1 + 1e-9


def superpose(
    modes: Floats,
    weights: Floats,
    signed: int,
    accelerations: int,
    components: tuple[Floats, ...],
    runs: tuple[Ints, Ints],
    step: tuple[float, int, float | None],
    histories: Floats | None = None,
) -> Floats:
    """The least and greatest value (2, outputs, runs) of weighted sums of modal responses.

    Args:
        modes: (samples, 2, modes): each mode's ω² in 1/s², and its 2ζω in 1/s.
        weights: (samples, outputs, components × modes), participation factors included.
        signed: how many of the outputs, the first ones, keep their sign. Of the others, the least
            is zero and the greatest is that of the absolute value.
        accelerations: how many of the outputs, the last ones, sum the modes' absolute
            accelerations. The others sum their displacements.
        components: one or two ground accelerations, each (points, columns).
        runs: the sample and the column of each run.
        step: the record's step in s, the substeps in it, and Newmark's β. With None for β, the
            solution is exact for a ground acceleration that is linear between points.
        histories: (outputs, points), to be filled with those of the first run.
    """
    samples, columns = runs
    dt, substeps, beta = step
    extremes = np.empty((2, weights.shape[1], len(samples)))
    _superpose(
        plain(modes),
        plain(weights),
        signed,
        weights.shape[1] - accelerations,
        plain(components[0]),
        plain(components[-1]),
        deal(np.arange(len(samples))),
        deal(samples),
        deal(columns),
        dt / substeps,
        substeps,
        0.25 if beta is None else beta,
        _EXACT_DOUBLINGS if beta is None else 0,
        extremes,
        np.empty((0, 0)) if histories is None else histories,
    )
    return extremes


@kernel
def _superpose(
    modes: Floats,
    all_weights: Floats,
    signed: int,
    displacements: int,
    along: Floats,
    across: Floats,
    runs: Ints,
    samples: Ints,
    columns: Ints,
    dt: float,
    substeps: int,
    beta: float,
    doublings: int,
    extremes: Floats,
    histories: Floats,
) -> None:
    count, (_, outputs, terms) = modes.shape[2], all_weights.shape
    recurrence, weights = zeros((count, 10)), zeros((outputs, terms))
    ground, block = zeros((2, _BLOCK + 1)), zeros((2, terms, _BLOCK + 1))
    steps = (len(along) - 1) * substeps
    for group in range(len(runs)):
        sample, column, run = samples[group], columns[group], runs[group]
        state, peaks = zeros((terms, 2)), zeros((outputs, 2))
        for mode in range(count):
            stiffness, damping = gather(modes, (sample, 0, mode)), gather(modes, (sample, 1, mode))
            _fill_recurrence(recurrence, mode, stiffness, damping, dt, beta, doublings)
        for output in range(outputs):
            for term in range(terms):
                weights[output, term] = gather(all_weights, (sample, output, term))
        for start in range(0, steps, _BLOCK):
            length = min(_BLOCK, steps - start)
            for side in range(terms // count):
                record = across if side else along
                _interpolate(ground, side, record, column, start, length, substeps)
                for mode in range(count):
                    _advance(
                        recurrence, mode, state, side * count + mode, ground, side, block, length
                    )
            for output in range(outputs):
                kind = int(output >= displacements)
                if _may_peak(peaks, weights, output, block, kind, output < signed):
                    _track(peaks, weights, output, block, kind, output < signed)
            if len(histories) and group == 0:
                _record(histories, weights, displacements, block, start, length, substeps)
        for output in range(outputs):
            for end in range(2):
                # A run that overflowed must not pass for one with finite peaks.
                scatter(extremes, (end, output, run), peaks[output, end] + 0.0 * state[0, 0])


@inlined
def _fill_recurrence(
    recurrence: LaneArray,
    mode: int,
    stiffness: Lanes,
    damping: Lanes,
    dt: float,
    beta: float,
    doublings: int,
) -> None:
    """Tabulate the displacement and velocity that end a step, as linear in their causes.

    Doubling a minute Newmark step over and over gives the exact step, by scaling and squaring. It
    holds for any damping and period, where the closed form has special cases and loses digits.
    """
    h = dt * 0.5**doublings
    inertia = 1.0 / (1.0 + 0.5 * h * damping + beta * h * h * stiffness)
    # The changes caused by a unit displacement, velocity, steady ground acceleration and ramp.
    for cause in range(4):
        velocity = 1.0 * (cause == 1)
        before = -(stiffness * (1.0 * (cause == 0)) + damping * velocity + 1.0 * (cause == 2))
        glide = h * (velocity + 0.5 * h * before)
        change = -inertia * (1.0 * (cause == 3) + h * damping * before + stiffness * glide)
        recurrence[mode, cause] = glide + beta * h * h * change
        recurrence[mode, 4 + cause] = h * (before + 0.5 * change)
    for _ in range(doublings):
        uu, uv = recurrence[mode, 0], recurrence[mode, 1]
        vu, vv = recurrence[mode, 4], recurrence[mode, 5]
        for cause in range(3, -1, -1):
            u, v = recurrence[mode, cause], recurrence[mode, 4 + cause]
            u, v = 2.0 * u + uu * u + uv * v, 2.0 * v + vu * u + vv * v
            if cause == 3:
                u, v = 0.5 * (u + recurrence[mode, 2]), 0.5 * (v + recurrence[mode, 6])
            recurrence[mode, cause], recurrence[mode, 4 + cause] = u, v
    recurrence[mode, 0] += 1.0
    recurrence[mode, 5] += 1.0
    recurrence[mode, 2] -= recurrence[mode, 3]
    recurrence[mode, 6] -= recurrence[mode, 7]
    recurrence[mode, 8], recurrence[mode, 9] = -stiffness, -damping


@inlined
def _interpolate(
    ground: LaneArray,
    side: int,
    record: Floats,
    column: Ints,
    start: int,
    length: int,
    substeps: int,
) -> None:
    """The ground acceleration at the ends of a block's steps."""
    if substeps == 1:
        for step in range(length + 1):
            ground[side, step] = ground_at(record, start + step, column)
        return
    point, part = divmod(start, substeps)
    before = after = ground_at(record, point, column)
    for step in range(length + 1):
        if step == 0 or part == 0:
            point = min(point + 1, len(record) - 1)
            before, after = after, ground_at(record, point, column)
        ground[side, step] = before + (after - before) * (part / substeps)
        part = 0 if part + 1 == substeps else part + 1


@inlined
def _advance(
    recurrence: LaneArray,
    mode: int,
    state: LaneArray,
    term: int,
    ground: LaneArray,
    side: int,
    block: LaneArray,
    length: int,
) -> None:
    """Take one mode through a block, noting its displacement and absolute acceleration.

    The greatest magnitude of each follows its steps in ``block``.
    """
    uu, uv, ua, ub = (
        recurrence[mode, 0],
        recurrence[mode, 1],
        recurrence[mode, 2],
        recurrence[mode, 3],
    )
    vu, vv, va, vb = (
        recurrence[mode, 4],
        recurrence[mode, 5],
        recurrence[mode, 6],
        recurrence[mode, 7],
    )
    au, av = recurrence[mode, 8], recurrence[mode, 9]
    u, v, before = state[term, 0], state[term, 1], ground[side, 0]
    furthest = hardest = spread(0.0)
    for step in range(length):
        after = ground[side, step + 1]
        u, v = (
            ua * before + ub * after + uu * u + uv * v,
            va * before + vb * after + vu * u + vv * v,
        )
        acceleration = au * u + av * v
        block[0, term, step], block[1, term, step] = u, acceleration
        furthest, hardest = max(furthest, abs(u)), max(hardest, abs(acceleration))
        before = after
    for step in range(length, _BLOCK):
        block[0, term, step] = block[1, term, step] = spread(0.0)
    state[term, 0], state[term, 1] = u, v
    block[0, term, _BLOCK], block[1, term, _BLOCK] = furthest, hardest


@inlined
def _may_peak(
    peaks: LaneArray, weights: LaneArray, output: int, block: LaneArray, kind: int, signed: bool
) -> bool:
    """Whether an output would pass its peak if all modes were at their greatest together.

    Outside the strong part of a record it seldom would, and then the modes need not be summed.
    """
    bound = spread(0.0)
    for term in range(weights.shape[1]):
        bound += abs(weights[output, term]) * block[kind, term, _BLOCK]
    peak = min(peaks[output, 1], -peaks[output, 0]) if signed else peaks[output, 1]
    return some(~(bound * _ROUNDING < peak))


@inlined
def _track(
    peaks: LaneArray, weights: LaneArray, output: int, block: LaneArray, kind: int, signed: bool
) -> None:
    """Sum the modes into one output, four steps at a time, and keep its extremes."""
    least, most = peaks[output, 0], peaks[output, 1]
    for step in range(0, _BLOCK, 4):
        weight = weights[output, 0]
        a, b = weight * block[kind, 0, step], weight * block[kind, 0, step + 1]
        c, d = weight * block[kind, 0, step + 2], weight * block[kind, 0, step + 3]
        for term in range(1, weights.shape[1]):
            weight = weights[output, term]
            a += weight * block[kind, term, step]
            b += weight * block[kind, term, step + 1]
            c += weight * block[kind, term, step + 2]
            d += weight * block[kind, term, step + 3]
        if signed:
            least = min(least, min(min(a, b), min(c, d)))
        else:
            a, b, c, d = abs(a), abs(b), abs(c), abs(d)
        most = max(most, max(max(a, b), max(c, d)))
    peaks[output, 0], peaks[output, 1] = least, most


@inlined
def _record(
    histories: Floats,
    weights: LaneArray,
    displacements: int,
    block: LaneArray,
    start: int,
    length: int,
    substeps: int,
) -> None:
    for step in range(length):
        point, part = divmod(start + step + 1, substeps)
        if part == 0:
            for output in range(len(weights)):
                total, kind = 0.0, int(output >= displacements)
                for term in range(weights.shape[1]):
                    total += first(weights[output, term] * block[kind, term, step])
                histories[output, point] = total
