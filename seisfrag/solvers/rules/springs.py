"""The springs of a group of runs, one run to a lane.

A solver makes any number of *trials* from the last accepted state, and then *commits* the last.
Under a straight rule the lanes stay on their branches with a multiply, an add and a test. Those
that leave theirs take a detour, one at a time.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined, routine, shared
from seisfrag.solvers.rules.contract import call_curved
from seisfrag.solvers.rules.table import (
    ADDRESS,
    COUNT,
    CURVED,
    SIZE,
    STATE,
    SpringTable,
    parameters_of,
)
from seisfrag.solvers.rules.walk import (
    INTERCEPT,
    LOWER,
    MEMORY,
    SLOPE,
    UPPER,
    WAY,
    next_branch,
    walk,
)
from seisfrag.solvers.simd.lanes import (
    WIDTH,
    Lanes,
    Mask,
    as_lanes,
    bits_of,
    choose,
    copy_into,
    lowest_bit,
    part,
    some,
)
from seisfrag.solvers.simd.vectors import aligned_zeros

# Rows of `Springs.cells`, after those of the accepted branch: the accepted deformation, the last
# trial, and what a detour is told.
ACCEPTED, DEFORMATION, FORCE, TANGENT, _TARGET, _FLEXIBILITY, _CELLS = range(MEMORY, MEMORY + 7)
_KEPT, _TRIED, _SPARE = range(3)  # copies of a state


class Springs(NamedTuple):
    """Working arrays."""

    table: SpringTable
    cells: Floats  # (springs, cells, WIDTH)
    samples: Ints  # (WIDTH,) of each lane
    states: Floats  # (3, WIDTH, states) under straight rules
    detoured: Ints  # (springs,) a bit for each lane whose last trial left its branch
    curves: Floats  # (parameters + 2·states, WIDTH) under curved rules
    places: Ints  # (springs,) where in `curves` each has its parameters, memory and update


def new_springs(table: SpringTable) -> Springs:
    """Room for a group of runs of these springs."""
    rows = table.rows
    lengths = rows[:, CURVED] * (rows[:, COUNT] + 2 * rows[:, SIZE])
    return Springs(
        table,
        cells=aligned_zeros(len(rows), _CELLS, WIDTH),
        samples=np.zeros(WIDTH, np.int64),
        states=np.zeros((3, WIDTH, table.state_size)),
        detoured=np.zeros(len(rows), np.int64),
        curves=aligned_zeros(int(lengths.sum()), WIDTH),
        places=np.cumsum(lengths) - lengths,
    )


@shared
def start_lane(springs: Springs, lane: int, sample: int) -> None:
    """Give a lane a sample's springs, at rest."""
    springs.samples[lane], rows = sample, springs.table.rows
    for at in range(springs.states.shape[2]):
        springs.states[_KEPT, lane, at] = 0.0
    for s in range(len(rows)):
        parameters = parameters_of(springs.table, sample, s)
        for cell in range(_CELLS):
            springs.cells[s, cell, lane] = 0.0
        springs.cells[s, TANGENT, lane] = parameters[0]
        springs.cells[s, SLOPE, lane] = springs.states[_KEPT, lane, rows[s, STATE]] = parameters[0]
        springs.detoured[s] &= ~(1 << lane)
        for at in range(rows[s, CURVED] * (len(parameters) + 2 * rows[s, SIZE])):
            value = parameters[at] if at < len(parameters) else 0.0
            springs.curves[springs.places[s] + at, lane] = value


@routine
def is_curved(springs: Springs, s: int) -> bool:
    """Whether spring ``s`` has a curved rule."""
    return springs.table.rows[s, CURVED] != 0


@routine
def trial(springs: Springs, s: int, deformation: Lanes, wanted: Mask) -> Lanes:
    """The force at ``deformation``, in the lanes ``wanted``. The cells keep it, and the tangent."""
    cells = as_lanes(springs.cells)
    cells[s, DEFORMATION] = deformation
    if is_curved(springs, s):
        row, curves, at = springs.table.rows[s], as_lanes(springs.curves), springs.places[s]
        parameters, memory = part(curves, at, row[COUNT]), part(curves, at + row[COUNT], row[SIZE])
        updated = part(curves, at + row[COUNT] + row[SIZE], row[SIZE])
        answer = call_curved(row[ADDRESS], (parameters, memory, updated, deformation))
        cells[s, FORCE], cells[s, TANGENT] = answer
        return answer[0]
    cells[s, TANGENT] = slope = cells[s, SLOPE]
    cells[s, FORCE] = force = cells[s, INTERCEPT] + slope * deformation
    leaving = wanted & leaves(springs, s, deformation, deformation - cells[s, ACCEPTED])
    springs.detoured[s] = bits_of(leaving)
    if not some(leaving):
        return force
    cells[s, _TARGET], cells[s, _FLEXIBILITY] = deformation, 0.0 * deformation
    _detour(springs, s, bits_of(leaving), _TRIED)
    return cells[s, FORCE]


@routine
def meet(springs: Springs, s: int, target: Lanes, flexibility: Lanes, wanted: Mask) -> None:
    """A new trial, in the lanes ``wanted``, at the deformation ``target - flexibility * force``.

    A straight rule meets that line exactly. A curved one takes a step of Newton's method to it.
    """
    cells = as_lanes(springs.cells)
    if is_curved(springs, s):
        last = cells[s, DEFORMATION]
        miss = (target - flexibility * cells[s, FORCE] - last) / (
            1.0 + flexibility * cells[s, TANGENT]
        )
        trial(springs, s, choose(wanted, last + miss, last), wanted)
        return
    cells[s, _TARGET], cells[s, _FLEXIBILITY] = target, flexibility
    springs.detoured[s] |= bits_of(wanted)
    _detour(springs, s, bits_of(wanted), _TRIED)


@routine
def leaves(springs: Springs, s: int, deformation: Lanes, move: Lanes) -> Mask:
    """The lanes whose accepted branch does not hold for a ``move`` to ``deformation``."""
    cells = as_lanes(springs.cells)
    beyond = (deformation > cells[s, UPPER]) | (deformation < cells[s, LOWER])
    return beyond | (move * cells[s, WAY] < 0)


@routine
def turn(
    springs: Springs, s: int, start: Lanes, target: Lanes, flexibility: Lanes, leaving: Mask
) -> None:
    """As `meet` and then `commit`, for a solver that itself moves springs along their branches."""
    cells = as_lanes(springs.cells)
    cells[s, ACCEPTED], cells[s, _TARGET], cells[s, _FLEXIBILITY] = start, target, flexibility
    _detour(springs, s, bits_of(leaving), _KEPT)


@routine
def commit(springs: Springs, s: int, accepted: Mask) -> None:
    """Make the last trial the state from which the next starts."""
    cells, row = as_lanes(springs.cells), springs.table.rows[s]
    if is_curved(springs, s):
        curves, start = as_lanes(springs.curves), springs.places[s] + row[COUNT]
        for at in range(start, start + row[SIZE]):
            curves[at] = choose(accepted, curves[at + row[SIZE]], curves[at])
        return
    cells[s, ACCEPTED] = choose(accepted, cells[s, DEFORMATION], cells[s, ACCEPTED])
    lanes = springs.detoured[s] & bits_of(accepted)
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        _show(springs, s, lane, _copy(springs, s, lane, _TRIED, _KEPT))


@routine
def unloading_slope(springs: Springs, s: int, deformation: Lanes) -> Lanes:
    """The slope on which the accepted force would unload. For a curved rule, the initial one."""
    cells, slopes = as_lanes(springs.cells), springs.cells[s, _FLEXIBILITY]
    cells[s, _TARGET] = deformation
    _find_unloading(springs, s, slopes)
    return cells[s, _FLEXIBILITY]


@shared
def _find_unloading(springs: Springs, s: int, slopes: Floats) -> None:
    for lane in range(WIDTH):
        parameters = parameters_of(springs.table, springs.samples[lane], s)
        slopes[lane] = parameters[0]
        if not is_curved(springs, s):
            state, at = _copy(springs, s, lane, _KEPT, _SPARE), springs.cells[s, _TARGET, lane]
            if state[WAY] * (state[INTERCEPT] + state[SLOPE] * at) > 0:
                next_branch(springs.table.rows[s, ADDRESS], parameters, state, at, -state[WAY])
            if state[SLOPE] > 0:
                slopes[lane] = state[SLOPE]


@shared
def _detour(springs: Springs, s: int, lanes: int, copy: int) -> None:
    """Walk some lanes to their targets, on one ``copy`` of their states."""
    cells, address = springs.cells[s], springs.table.rows[s, ADDRESS]
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        state = _copy(springs, s, lane, _KEPT, copy)
        parameters = parameters_of(springs.table, springs.samples[lane], s)
        target, flexibility = cells[_TARGET, lane], cells[_FLEXIBILITY, lane]
        force = walk(address, parameters, state, cells[ACCEPTED, lane], target, flexibility)
        cells[DEFORMATION, lane] = target - flexibility * force
        cells[FORCE, lane], cells[TANGENT, lane] = force, state[SLOPE]
        if copy == _KEPT:
            _show(springs, s, lane, state)


@inlined
def _copy(springs: Springs, s: int, lane: int, source: int, copy: int) -> Floats:
    start, size = springs.table.rows[s, STATE], springs.table.rows[s, SIZE]
    state = part(springs.states[copy, lane], start, size)
    if copy != source:
        copy_into(state, part(springs.states[source, lane], start, size))
    return state


@routine
def _show(springs: Springs, s: int, lane: int, state: Floats) -> None:
    for cell in range(MEMORY):
        springs.cells[s, cell, lane] = state[cell]
