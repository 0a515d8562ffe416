"""Stepping a network through a record or along a displacement history.

Lanes keep their own clocks. Every sweep is one Newton iteration of each; a lane that has converged
moves on to its next step, and one that has finished takes the next run. No run therefore waits for
the slowest, and none depends on its neighbours.

A shaken run goes on after its record, in free vibration, until that has died down. A last step with
no inertia then finds where it rests. The tail may end in collapse; the peaks are the record's.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.jit import inlined, kernel, shared
from seisfrag.solvers.newton.elements import (
    ENERGY,
    REACH,
    commit_springs,
    follow_diagrams,
    keep_accounts,
    try_beams,
    try_dashpots,
    try_springs,
)
from seisfrag.solvers.newton.equations import Equations, equations_of
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.programs import INVERSE, MINUS_ONE, ONE, Slots, replay
from seisfrag.solvers.rules.springs import Springs, new_springs, start_lane
from seisfrag.solvers.rules.table import SpringTable
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.solvers.simd.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    Mask,
    gather,
    scatter,
    spread,
    zeros,
)
from seisfrag.solvers.simd.packed import choose, some

# Residuals over the largest forces so far, both measured by the root of their energy. What is left
# is carried into the next step. A push can afford more digits, which keep its curve smooth.
_SHAKING_TOLERANCE, _PUSHING_TOLERANCE = 1e-3, 1e-7
_PLAIN_SWEEPS = 5  # of a step, before its iterations are guarded by a line search
_MOST_SWEEPS = 400
_FLAT = 0.4  # a line search ends when the slope has fallen to this share
_LONGEST_STRIDE = 64.0
_TAIL_POINTS = 100_000
STILL = 0.005  # the velocities left when a vibration has died down, over the greatest


class Outcome(IntEnum):
    """Where a lane or a run stands."""

    ITERATING = 0
    CONVERGED = 1  # of a run: to the end
    COLLAPSED = 2  # a gauge reached its limit
    FAILED = 3


@dataclass(frozen=True, eq=False)
class Solved:
    """What is kept of some runs."""

    least: Floats  # (runs, gauges)
    most: Floats
    first: Floats  # under gravity alone
    last: Floats  # at rest, or where the run ended
    reach: Floats  # (runs, elements' links) of shaken runs: the furthest deformation
    energy: Floats  # and what was dissipated
    outcomes: Ints  # (runs,) of `Outcome`
    points: Ints  # (runs,) how many of the signal's points were reached; none if gravity failed
    traces: Floats  # (runs, points, traced)


def solve_steps(
    network: Network,
    signal: Excitation,
    substeps: int,
    traced: Ints | None = None,
    tails: Floats | None = None,
) -> Solved:
    """Apply gravity, and then follow ``signal`` in ``substeps`` between its points.

    The signal is the ground's acceleration if the network has inertia, and the controlled
    displacement if it is pushed. ``traced`` gauges are kept at every point. With ``tails``,
    the time in s that each sample's vibration takes to fall to `STILL`, runs are brought to rest.
    """
    equations = equations_of(network)
    table = plain(np.hstack([part.values.reshape(network.samples, -1) for part in network.parts]))
    traced = np.zeros(0, dtype=np.int64) if traced is None else traced
    runs = len(signal.samples)
    # Lanes write together, and those with nothing to say write to a spare last row.
    extremes = np.zeros((4, runs + 1, len(equations.gauges)))
    accounts = np.zeros((2, runs + 1, len(equations.accounts)))
    traces = np.zeros((runs + 1, len(signal.acceleration), len(traced)))
    ends = np.zeros((2, runs), dtype=np.int64)
    across = signal.acceleration[:0] if signal.across is None else signal.across
    points = (
        np.zeros(network.samples) if tails is None else np.minimum(tails / signal.dt, _TAIL_POINTS)
    )
    _iterate(
        equations,
        equations.beams,
        equations.dashpots,
        new_springs(SpringTable(equations.rules, table)),
        table,
        _PUSHING_TOLERANCE if network.having(Role.PUSH) else _SHAKING_TOLERANCE,
        (plain(signal.acceleration), plain(across), plain(signal.scales), substeps, points),
        np.stack([signal.samples, signal.columns]).astype(np.int64),
        np.array(traced, dtype=np.int64),
        (extremes, accounts, ends, traces),
    )
    (least, most, first, last), (reach, energy) = extremes[:, :-1], accounts[:, :-1]
    return Solved(least, most, first, last, reach, energy, ends[0], ends[1], traces[:-1])


# Both components, each run's scale, the substeps, and each sample's tail in points or else zero.
_Signal = tuple[Floats, Floats, Floats, int, Floats]
# The rows of the table that says where each lane is.
_LANE, _RUN, _SAMPLE, _POINT, _SUBSTEP, _ROW, _TRACE_POINT = range(7)
# The rows of the table through which lanes and plain numbers talk.
_ALONG, _ACROSS, _OUTCOME, _BUSY, _NEW, _PHASE, _FADING, _LIVELY = range(8)
_RECORD, _TAIL, _REST = 0.0, 1.0, 2.0  # phases
_LEAST, _MOST, _FIRST, _LAST = range(4)  # readings


@kernel
def _iterate(
    equations: Equations,
    beams: Slots | None,
    dashpots: tuple[Slots, Slots] | None,
    springs: Springs,
    table: Floats,
    tolerance: float,
    signal: _Signal,
    runs: Ints,
    traced: Ints,
    results: tuple[Floats, Floats, Ints, Floats],
) -> None:
    extremes, accounts, ends, traces = results
    memory = zeros((equations.size,))
    memory[ONE], memory[MINUS_ONE] = spread(1.0), spread(-1.0)
    steps = zeros((len(equations.unknowns),))
    peaks = zeros((4, len(equations.gauges)))
    places, notes = np.zeros((7, WIDTH), dtype=np.int64), np.zeros((8, WIDTH))
    lanes = places[_LANE]
    for lane in range(WIDTH):
        lanes[lane] = lane
    sweeps = scale = descent = stride = short = long = liveliest = lately = spread(0.0)
    started, finished = 0, 0
    while finished < runs.shape[1]:
        if started < runs.shape[1] and started - finished < WIDTH:
            started = _deal(started, runs, signal, places, notes)
            new = gather(notes, (_NEW, lanes)) > 0.0
            _load(memory, peaks, equations, table, places[_SAMPLE], new)
            for lane in range(WIDTH):
                if notes[_NEW, lane]:
                    start_lane(springs, lane, places[_SAMPLE, lane])
            sweeps, scale = choose(new, 0.0, sweeps), choose(new, 0.0, scale)
            liveliest, lately = choose(new, 0.0, liveliest), choose(new, 0.0, lately)
            _drive(memory, equations.drive, notes, lanes)
        replay(memory, equations.deform)
        busy = gather(notes, (_BUSY, lanes)) > 0.0
        try_springs(memory, equations.springs, springs, busy)
        if beams is not None:
            try_beams(memory, beams)
        if dashpots is not None:
            try_dashpots(memory, dashpots, memory[equations.inertial], busy)
        replay(memory, equations.resist)
        replay(memory, equations.balance)
        error, slope, forces = _measure(memory, equations.unknowns, equations.forces, steps)
        forces = max(forces, scale)
        failed = busy & (~(error + forces < math.inf) | (sweeps > _MOST_SWEEPS))
        converged = busy & ~failed & (sweeps > 0.0) & (error <= tolerance**2 * forces)
        if some(converged | failed):
            scale, sweeps = choose(converged, forces, scale), choose(converged, 0.0, sweeps)
            phase, moving = gather(notes, (_PHASE, lanes)), memory[equations.moving]
            recorded = converged & (phase < _TAIL)
            memory[equations.work] += keep_accounts(memory, equations.accounts, recorded, moving)
            follow_diagrams(memory, equations.diagrams, converged)
            replay(memory, equations.observe)
            collapsed = _watch(
                memory, peaks, equations.readings, equations.gauges, converged, phase, moving
            )
            # The kinetic energy passes through zero, so its recent peaks are let fade.
            kinetic, faded = memory[equations.kinetic], lately * gather(notes, (_FADING, lanes))
            lately = choose(converged, max(kinetic, faded), lately)
            liveliest = max(liveliest, lately)
            scatter(notes, (_LIVELY, lanes), lately - STILL**2 * liveliest)
            _commit(memory, equations.commits, converged)
            collapsed = collapsed | commit_springs(springs, equations.vital, converged)
            outcome = choose(failed, Outcome.FAILED.value, Outcome.ITERATING.value)
            outcome = choose(converged, Outcome.CONVERGED.value, outcome)
            outcome = choose(collapsed, Outcome.COLLAPSED.value, outcome)
            scatter(notes, (_OUTCOME, lanes), outcome)
            if len(traced):
                _trace(peaks, traced, places, notes, traces)
            ended = _advance(runs, signal, places, notes, ends)
            if ended:
                finished += ended
                _hand_over(memory, peaks, equations.accounts, places[_ROW], extremes, accounts)
            memory[equations.moving] = moving = choose(converged, 1.0, moving)
            memory[equations.inertial] = choose(gather(notes, (_PHASE, lanes)) < _REST, moving, 0.0)
            _drive(memory, equations.drive, notes, lanes)
            if dashpots is not None:
                try_dashpots(memory, dashpots, memory[equations.inertial], converged)
            replay(memory, equations.balance)
        replay(memory, equations.solve)

        # Newton's method can cycle between the branches of a law. A step that resists it is made
        # to go downhill: its stride is doubled or bisected until the energy's slope is flat.
        guarded = (sweeps > _PLAIN_SWEEPS) & (long - short > 1e-3) & (stride < _LONGEST_STRIDE)
        overshot = guarded & (slope < -_FLAT * descent)
        searching = overshot | (guarded & (slope > _FLAT * descent))
        short = choose(searching, choose(overshot, short, stride), 0.0)
        long = choose(searching, choose(overshot, stride, long), math.inf)
        wanted = choose(searching, min(0.5 * (short + long), 2.0 * stride), 1.0)
        move, stride = wanted - choose(searching, stride, 0.0), wanted
        descent = choose(searching, descent, memory[equations.descent])
        memory[equations.factor] += choose(searching, 0.0, memory[equations.factor_step])
        _move(memory, equations.unknowns, steps, searching, move)
        sweeps += 1.0


@shared
def _deal(
    started: int,
    runs: Ints,
    signal: _Signal,
    places: Ints,
    notes: Floats,
) -> int:
    """Give the next runs to the idle lanes, and return how many runs have now started."""
    for lane in range(WIDTH):
        notes[_NEW, lane] = 0.0
        if notes[_BUSY, lane] == 0.0 and started < runs.shape[1]:
            places[_RUN, lane], places[_SAMPLE, lane] = started, runs[0, started]
            places[_POINT, lane] = places[_SUBSTEP, lane] = 0
            notes[_NEW, lane] = notes[_BUSY, lane] = 1.0
            notes[_PHASE, lane] = _RECORD
            # Twice as fast as damping takes the energy away.
            notes[_FADING, lane] = STILL ** (4 / (signal[3] * signal[4][runs[0, started]]))
            _read_signal(lane, runs, signal, places, notes)
            started += 1
    return started


@shared
def _load(
    memory: LaneArray,
    peaks: LaneArray,
    equations: Equations,
    table: Floats,
    samples: Ints,
    new: Mask,
) -> None:
    """Put the new lanes' samples in memory, unloaded and at rest."""
    for slot in range(INVERSE + 1, len(memory)):
        memory[slot] = choose(new, 0.0, memory[slot])
    for column, slot in enumerate(equations.given):
        memory[slot] = choose(new, gather(table, (samples, column)), memory[slot])
    for kind in range(len(peaks)):
        for gauge in range(peaks.shape[1]):
            peaks[kind, gauge] = choose(new, 0.0, peaks[kind, gauge])
    replay(memory, equations.setup)


@inlined
def _drive(memory: LaneArray, drive: int, notes: Floats, lanes: Ints) -> None:
    memory[drive] = gather(notes, (_ALONG, lanes))
    memory[drive + 1] = gather(notes, (_ACROSS, lanes))


@inlined
def _read_signal(lane: int, runs: Ints, signal: _Signal, places: Ints, notes: Floats) -> None:
    along, across, scales, substeps, _ = signal
    run, point, substep = places[_RUN, lane], places[_POINT, lane], places[_SUBSTEP, lane]
    column, share = runs[1, run], substep / substeps
    notes[_ALONG, lane] = scales[run] * _between(along, point, column, share)
    notes[_ACROSS, lane] = scales[run] * _between(across, point, column, share)


@inlined
def _between(values: Floats, point: int, column: int, share: float) -> float:
    """Part of the way to the next point. Beyond the last, values are zero."""
    value = values[point, column] if point < len(values) else 0.0
    ahead = values[point + 1, column] if point + 1 < len(values) else 0.0
    return value + share * (ahead - value)


@shared
def _measure(
    memory: LaneArray, unknowns: Slots, forces: Slots, steps: LaneArray
) -> tuple[Lanes, Lanes, Lanes]:
    """The energy of the residuals, their work along the last step, and the energy of the forces."""
    error = slope = scale = spread(0.0)
    for row in range(len(unknowns)):
        residual = memory[unknowns[row, 1]]
        error += residual * residual * abs(memory[unknowns[row, 2]])
        slope += residual * steps[row]
    for row in range(len(forces)):
        force = memory[forces[row, 0]]
        scale += force * force * abs(memory[forces[row, 1]])
    return error, slope, scale


@shared
def _commit(memory: LaneArray, commits: Slots, converged: Mask) -> None:
    for row in range(len(commits)):
        target = commits[row, 1]
        memory[target] = choose(converged, memory[commits[row, 0]], memory[target])


@shared
def _watch(
    memory: LaneArray,
    peaks: LaneArray,
    readings: Slots,
    gauges: Slots,
    converged: Mask,
    phase: Lanes,
    moving: Lanes,
) -> Mask:
    """Keep the readings of converged lanes, and return which collapsed."""
    collapsed, start = converged & ~converged, 0
    recorded, beginning = converged & (phase < _TAIL), converged & (moving < 0.5)
    for row in range(len(gauges)):
        low = high = memory[readings[start]]
        for other in range(start + 1, gauges[row, 0]):
            low, high = min(low, memory[readings[other]]), max(high, memory[readings[other]])
        start, weight = gauges[row, 0], memory[gauges[row, 1]]
        low, high = min(weight * low, weight * high), max(weight * low, weight * high)
        if some(beginning):
            for kind in range(_LAST):
                peaks[kind, row] = choose(
                    beginning, low if kind == _LEAST else high, peaks[kind, row]
                )
        peaks[_LEAST, row] = choose(recorded, min(peaks[_LEAST, row], low), peaks[_LEAST, row])
        peaks[_MOST, row] = choose(recorded, max(peaks[_MOST, row], high), peaks[_MOST, row])
        peaks[_LAST, row] = choose(converged, high, peaks[_LAST, row])
        collapsed = collapsed | (low <= memory[gauges[row, 2]]) | (high >= memory[gauges[row, 3]])
    return collapsed & converged


@shared
def _hand_over(
    memory: LaneArray,
    peaks: LaneArray,
    slots: Slots,
    rows: Ints,
    extremes: Floats,
    accounts: Floats,
) -> None:
    for gauge in range(peaks.shape[1]):
        for kind in range(len(peaks)):
            scatter(extremes, (kind, rows, gauge), peaks[kind, gauge])
    for link in range(len(slots)):
        scatter(accounts, (0, rows, link), memory[slots[link, 4] + REACH])
        scatter(accounts, (1, rows, link), memory[slots[link, 4] + ENERGY])


@shared
def _trace(peaks: LaneArray, traced: Ints, places: Ints, notes: Floats, traces: Floats) -> None:
    """Write the last readings at the point that each lane has reached, or is on its way to."""
    for lane in range(WIDTH):
        told = int(notes[_OUTCOME, lane]) != Outcome.ITERATING and notes[_PHASE, lane] == _RECORD
        places[_ROW, lane] = places[_RUN, lane] if told else len(traces) - 1
        places[_TRACE_POINT, lane] = told * (places[_POINT, lane] + (places[_SUBSTEP, lane] > 0))
    for column, gauge in enumerate(traced):
        scatter(traces, (places[_ROW], places[_TRACE_POINT], column), peaks[_LAST, gauge])


@shared
def _advance(runs: Ints, signal: _Signal, places: Ints, notes: Floats, ends: Ints) -> int:
    """Move the converged lanes to their next step, and return how many runs have ended."""
    ended = 0
    for lane in range(WIDTH):
        outcome, point = int(notes[_OUTCOME, lane]), places[_POINT, lane]
        places[_ROW, lane] = runs.shape[1]
        tail, beyond = signal[4][places[_SAMPLE, lane]], point + 1 - len(signal[0])
        resting = notes[_PHASE, lane] == _REST
        if outcome == Outcome.CONVERGED and (beyond < 0 or (tail > 0 and not resting)):
            if beyond >= 0:
                still = notes[_LIVELY, lane] <= 0 and beyond > tail / 40 + 1
                notes[_PHASE, lane] = _REST if still or beyond > tail else _TAIL
            places[_SUBSTEP, lane] += 1
            if places[_SUBSTEP, lane] == signal[3]:
                places[_POINT, lane], places[_SUBSTEP, lane] = point + 1, 0
            _read_signal(lane, runs, signal, places, notes)
        elif outcome != Outcome.ITERATING:
            run = places[_ROW, lane] = places[_RUN, lane]
            # If no equilibrium is found at rest, the end of the tail stands in for it.
            ends[0, run] = (
                Outcome.CONVERGED.value if resting and outcome == Outcome.FAILED else outcome
            )
            reached = point + (places[_SUBSTEP, lane] > 0) + (outcome != Outcome.FAILED)
            ends[1, run] = min(reached, len(signal[0]))
            notes[_BUSY, lane] = 0.0
            ended += 1
    return ended


@shared
def _move(
    memory: LaneArray, unknowns: Slots, steps: LaneArray, searching: Mask, move: Lanes
) -> None:
    for row in range(len(unknowns)):
        steps[row] = step = choose(searching, steps[row], memory[unknowns[row, 3]])
        memory[unknowns[row, 0]] += move * step
