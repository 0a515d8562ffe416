"""The springs of a group of runs, one run to a lane.

Under a straight rule the lanes stay on their branches with a multiply, an add and a test. Those
that leave theirs take a detour, one at a time.

Newton's method makes any number of *trials* from the last accepted state, and then *commits* the
last. A solver that itself moves springs along their branches *turns* them where they leave.
"""

import math
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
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
    WORK,
    next_branch,
    walk,
)
from seisfrag.solvers.simd.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    Mask,
    as_lanes,
    bits_of,
    copy_into,
    lowest_bit,
    part,
    spread,
)
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.simd.vectors import aligned_zeros

# Rows of `Springs.cells`, after those of the accepted branch: the accepted deformation, the last
# trial, and what a detour is told.
ACCEPTED, DEFORMATION, FORCE, TANGENT, _TARGET, _FLEXIBILITY, _CELLS = range(MEMORY, MEMORY + 7)
_KEPT, _TRIED, _SPARE = range(3)  # copies of a state


@bundle
class Springs(NamedTuple):
    """Working arrays."""

    table: SpringTable
    cells: Floats  # (springs, cells, WIDTH)
    samples: Ints  # (WIDTH,) of each lane
    states: Floats  # (3, WIDTH, states) under straight rules
    detoured: Ints  # (springs,) a bit for each lane whose last trial left its branch
    curves: Floats  # (parameters + 2·states, WIDTH) under curved rules
    places: Ints  # (springs,) where in `curves` each has its parameters, memory and update
    swapped: Ints  # (springs,) 1 while those last two have changed places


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
        swapped=np.zeros(len(rows), np.int64),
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
def trial(springs: Springs, s: int, deformation: Lanes, idle: Lanes) -> tuple[Lanes, Lanes]:
    """The force and tangent of a straight rule. ``idle`` is zero, or NaN in lanes to skip."""
    cells = as_lanes(springs.cells)
    force, slope = on_branch(springs, s, deformation), cells[s, SLOPE]
    beyond = trespass(springs, s, deformation, deformation - cells[s, ACCEPTED]) + idle
    springs.detoured[s] = leaving = bits_of(beyond > 0)
    if not leaving:
        return force, slope
    cells[s, DEFORMATION], cells[s, FORCE], cells[s, TANGENT] = deformation, force, slope
    _detour(springs, s, leaving)
    return cells[s, FORCE], cells[s, TANGENT]


@routine
def on_curve(
    springs: Springs, s: int, parameters: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """As `trial`, for a curved rule with these ``parameters``."""
    row, curves = springs.table.rows[s], as_lanes(springs.curves)
    start, size = springs.places[s] + row[COUNT], row[SIZE]
    memory = part(curves, start + springs.swapped[s] * size, size)
    updated = part(curves, start + (1 - springs.swapped[s]) * size, size)
    return call_curved(row[ADDRESS], (parameters, memory, updated, deformation))


@routine
def try_curve(springs: Springs, s: int, deformation: Lanes) -> Lanes:
    """The force of a curved rule. The cells keep it, with the deformation and the tangent."""
    cells, count = as_lanes(springs.cells), springs.table.rows[s, COUNT]
    parameters = part(as_lanes(springs.curves), springs.places[s], count)
    force, slope = on_curve(springs, s, parameters, deformation)
    cells[s, DEFORMATION], cells[s, FORCE], cells[s, TANGENT] = deformation, force, slope
    return force


@routine
def accept_curve(springs: Springs, s: int) -> None:
    """In place of `commit_curve`, for a curved rule whose lanes all step together."""
    springs.swapped[s] = 1 - springs.swapped[s]


@routine
def approach(springs: Springs, s: int, target: Lanes, flexibility: Lanes, wanted: Mask) -> None:
    """A curved rule's next trial, by Newton's method, toward ``target - flexibility * force``."""
    cells = as_lanes(springs.cells)
    last = cells[s, DEFORMATION]
    miss = (target - flexibility * cells[s, FORCE] - last) / (1.0 + flexibility * cells[s, TANGENT])
    try_curve(springs, s, choose(wanted, last + miss, last))


@routine
def on_branch(springs: Springs, s: int, deformation: Lanes) -> Lanes:
    """The force of a straight rule, if it stays on its branch."""
    cells = as_lanes(springs.cells)
    return cells[s, INTERCEPT] + cells[s, SLOPE] * deformation


@routine
def twice_work(springs: Springs, s: int, deformation: Lanes) -> Lanes:
    """Twice the work done on a straight rule, up to a place on its branch."""
    cells = as_lanes(springs.cells)
    return cells[s, WORK] + deformation * (cells[s, INTERCEPT] + on_branch(springs, s, deformation))


@routine
def has_failed(springs: Springs, s: int) -> Mask:
    """The lanes in which a straight rule is on the branch of `failure.fail`."""
    cells = as_lanes(springs.cells)
    force = abs(cells[s, SLOPE]) + abs(cells[s, INTERCEPT]) + abs(cells[s, WAY])
    if not some(force <= 0.0):
        return force < 0.0
    return (force <= 0.0) & (min(cells[s, UPPER], -cells[s, LOWER]) >= math.inf)


@routine
def leaves(springs: Springs, s: int, deformation: Lanes, move: Lanes) -> Mask:
    """The lanes whose accepted branch does not hold for a ``move`` to ``deformation``."""
    return trespass(springs, s, deformation, move) > 0


@routine
def trespass(springs: Springs, s: int, deformation: Lanes, move: Lanes) -> Lanes:
    """Positive where `leaves` holds. Without AVX-512, joining numbers costs far less than masks."""
    cells = as_lanes(springs.cells)
    beyond = max(deformation - cells[s, UPPER], cells[s, LOWER] - deformation)
    return max(-move * cells[s, WAY], beyond)


@routine
def turn(
    springs: Springs, s: int, start: Lanes, target: Lanes, flexibility: Lanes, leaving: Mask
) -> None:
    """Walk the lanes ``leaving`` from ``start`` to ``target - flexibility * force``, for good."""
    as_lanes(springs.cells)[s, ACCEPTED] = start
    _walk(springs, s, target, flexibility, bits_of(leaving), False)


@routine
def try_turn(springs: Springs, s: int, target: Lanes, flexibility: Lanes, leaving: Mask) -> None:
    """As `turn`, from where `move_on` left them. Until it is called again, they can turn anew."""
    if not springs.detoured[s]:
        as_lanes(springs.cells)[s, DEFORMATION] = spread(math.nan)
    _walk(springs, s, target, flexibility, bits_of(leaving), True)
    springs.detoured[s] |= bits_of(leaving)


@routine
def strays(springs: Springs, s: int, deformation: Lanes, margin: Lanes) -> Lanes:
    """Positive where `try_turn` is needed: off the branch, or away from where it last led."""
    cells = as_lanes(springs.cells)
    off = trespass(springs, s, deformation, deformation - cells[s, ACCEPTED])
    if not springs.detoured[s]:
        return off
    away = abs(deformation - cells[s, DEFORMATION])
    return choose(away >= 0, away - margin, off)


@routine
def move_on(springs: Springs, s: int, deformation: Lanes, guess: Lanes) -> Lanes:
    """End a step at ``deformation``, and return the force to expect at a ``guess`` for the next.

    The cell `SLOPE` then has the slope at that end, under a curved rule too.
    """
    cells = as_lanes(springs.cells)
    if is_curved(springs, s):
        cells[s, SLOPE] = cells[s, TANGENT]
        accept_curve(springs, s)
        return try_curve(springs, s, guess)
    cells[s, ACCEPTED], springs.detoured[s] = deformation, 0
    return on_branch(springs, s, guess)


@routine
def _walk(
    springs: Springs, s: int, target: Lanes, flexibility: Lanes, lanes: int, undoable: bool
) -> None:
    wide, cells = as_lanes(springs.cells), springs.cells[s]
    wide[s, _TARGET], wide[s, _FLEXIBILITY] = target, flexibility
    address = springs.table.rows[s, ADDRESS]
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        if undoable and math.isnan(cells[DEFORMATION, lane]):
            _copy(springs, s, lane, _KEPT, _TRIED)
        elif undoable:
            _copy(springs, s, lane, _TRIED, _KEPT)
        state = _copy(springs, s, lane, _KEPT, _KEPT)
        parameters = parameters_of(springs.table, springs.samples[lane], s)
        end, give = cells[_TARGET, lane], cells[_FLEXIBILITY, lane]
        force = walk(address, parameters, state, cells[ACCEPTED, lane], end, give)
        cells[DEFORMATION, lane], cells[FORCE, lane] = end - give * force, force
        _show(springs, s, lane, state)
        if math.isnan(force):
            cells[INTERCEPT, lane] = force


@routine
def commit_curve(springs: Springs, s: int, accepted: Lanes) -> None:
    """Make a curved rule's last trial its state, in the lanes where ``accepted`` is 1."""
    row, curves = springs.table.rows[s], as_lanes(springs.curves)
    start = springs.places[s] + row[COUNT]
    for at in range(start, start + row[SIZE]):
        curves[at] = choose(accepted > 0, curves[at + row[SIZE]], curves[at])


@routine
def commit(springs: Springs, s: int, deformation: Lanes, accepted: Lanes) -> None:
    """Likewise for a straight rule, whose last trial was at ``deformation``."""
    cells = as_lanes(springs.cells)
    cells[s, ACCEPTED] = choose(accepted > 0, deformation, cells[s, ACCEPTED])
    lanes = springs.detoured[s] & bits_of(accepted > 0)
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        _show(springs, s, lane, _copy(springs, s, lane, _TRIED, _KEPT))


@routine
def unloading_slope(springs: Springs, s: int, deformation: Lanes) -> Lanes:
    """The slope on which the accepted force of a straight rule would unload."""
    cells, slopes = as_lanes(springs.cells), springs.cells[s, _FLEXIBILITY]
    cells[s, _TARGET] = deformation
    _find_unloading(springs, s, slopes)
    return cells[s, _FLEXIBILITY]


@shared
def _find_unloading(springs: Springs, s: int, slopes: Floats) -> None:
    for lane in range(WIDTH):
        parameters = parameters_of(springs.table, springs.samples[lane], s)
        state, at = _copy(springs, s, lane, _KEPT, _SPARE), springs.cells[s, _TARGET, lane]
        if state[WAY] * (state[INTERCEPT] + state[SLOPE] * at) > 0:
            next_branch(springs.table.rows[s, ADDRESS], parameters, state, at, -state[WAY])
        slopes[lane] = state[SLOPE] if state[SLOPE] > 0 else parameters[0]


@shared
def _detour(springs: Springs, s: int, lanes: int) -> None:
    """Walk some lanes to their trial deformations, on a copy of their states."""
    cells, address = springs.cells[s], springs.table.rows[s, ADDRESS]
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        state = _copy(springs, s, lane, _KEPT, _TRIED)
        parameters = parameters_of(springs.table, springs.samples[lane], s)
        start, end = cells[ACCEPTED, lane], cells[DEFORMATION, lane]
        cells[FORCE, lane] = walk(address, parameters, state, start, end, 0.0)
        cells[TANGENT, lane] = state[SLOPE]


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
