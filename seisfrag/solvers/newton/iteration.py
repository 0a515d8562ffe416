"""Stepping a network through a record or along a displacement history.

Every sweep is one Newton iteration of each lane, wherever the `schedule` has it. No lane depends on
its neighbours. The free vibration after a record may end in collapse; the peaks are the record's.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.jit import bare_kernel, routine, shared
from seisfrag.solvers.newton import readings as gauges
from seisfrag.solvers.newton import schedule as lanes
from seisfrag.solvers.newton.elements import (
    commit_springs,
    follow_diagrams,
    keep_accounts,
    try_beams,
    try_dashpots,
    try_springs,
)
from seisfrag.solvers.newton.equations import Equations
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.programs import INVERSE, MINUS_ONE, ONE, Slots, replay
from seisfrag.solvers.newton.readings import Readings, new_readings
from seisfrag.solvers.newton.schedule import Outcome, Schedule, new_schedule
from seisfrag.solvers.newton.writer import equations_of
from seisfrag.solvers.rules.springs import Springs, new_springs, start_lane
from seisfrag.solvers.rules.table import SpringTable
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.solvers.simd.lanes import WIDTH, LaneArray, Lanes, Mask, as_lanes, gather, spread
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.simd.vectors import aligned_zeros

# Residuals over the largest forces so far, both measured by the root of their energy. What is left
# is carried into the next step. A push can afford more digits, which keep its curve smooth.
_SHAKING_TOLERANCE, _PUSHING_TOLERANCE = 1e-3, 1e-7
_PLAIN_SWEEPS = 5  # of a step, before its iterations are guarded by a line search
_MOST_SWEEPS = 400
_FLAT = 0.4  # a line search ends when the slope has fallen to this share
_LONGEST_STRIDE = 64.0


@dataclass(frozen=True, eq=False)
class Solved:
    """What is kept of some runs."""

    least: Floats  # (runs, gauges)
    most: Floats
    first: Floats  # under gravity alone
    last: Floats  # at rest, or where the run ended, unless it failed
    reach: Floats  # (runs, elements' links) if any is rated for damage: the furthest deformation
    energy: Floats  # and what was dissipated
    outcomes: Ints  # (runs,) of `Outcome`
    points: Ints  # (runs,) how many of the signal's points were reached; none if gravity failed
    traces: Floats  # (runs, points, traced)


@bundle
class _Work(NamedTuple):
    values: Floats  # (samples, given)
    tolerance: float
    rated: bool  # whether each link needs its own accounts
    memory: Floats  # (slots, WIDTH)
    steps: Floats  # (unknowns, WIDTH) the last that Newton's method gave
    factorised: Floats  # (tangents, WIDTH) as they were when the matrix last was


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
    the time in s that each sample's vibration takes to die down, runs are brought to rest.
    """
    equations = equations_of(network)
    values = plain(np.hstack([part.values.reshape(network.samples, -1) for part in network.parts]))
    work = _Work(
        values,
        _PUSHING_TOLERANCE if network.having(Role.PUSH) else _SHAKING_TOLERANCE,
        any(part.rating is not None for part in network.parts),
        aligned_zeros(equations.size, WIDTH),
        aligned_zeros(len(equations.unknowns), WIDTH),
        aligned_zeros(len(equations.tangents), WIDTH),
    )
    work.memory[ONE], work.memory[MINUS_ONE] = 1.0, -1.0
    schedule = new_schedule(signal, substeps, np.zeros(network.samples) if tails is None else tails)
    traced = np.zeros(0, dtype=np.int64) if traced is None else traced
    readings = new_readings(
        equations, network.limits(), traced, len(signal.samples), len(signal.acceleration)
    )
    springs = new_springs(SpringTable(equations.rules, values))
    _iterate(equations, equations.beams, equations.dashpots, springs, work, schedule, readings)
    (least, most, first, last), (reach, energy) = (
        readings.extremes[:, :-1],
        readings.accounts[:, :-1],
    )
    outcomes, points = schedule.ends
    return Solved(least, most, first, last, reach, energy, outcomes, points, readings.traces[:-1])


@bare_kernel
def _iterate(
    equations: Equations,
    beams: Slots | None,
    dashpots: tuple[Slots, Slots] | None,
    springs: Springs,
    work: _Work,
    schedule: Schedule,
    readings: Readings,
) -> None:
    memory, steps, notes = as_lanes(work.memory), as_lanes(work.steps), as_lanes(schedule.notes)
    accepted = sweeps = scale = descent = stride = short = long = spread(0.0)
    runs = len(schedule.scales)
    started = finished = runs * 0  # a literal would be compiled apart
    while finished < runs:
        renewed = started < runs and started - finished < WIDTH
        if renewed:
            started = lanes.deal(schedule, started)
            _load(equations, springs, work, schedule, readings)
            new = notes[lanes.NEW] > 0
            sweeps, scale = choose(new, 0.0, sweeps), choose(new, 0.0, scale)
            _drive(memory, equations, notes, renewed)
        replay(memory, equations.deform)
        yielding = try_springs(memory, equations.springs, springs, notes[lanes.BUSY], accepted)
        busy = notes[lanes.BUSY] > 0
        if beams is not None:
            yielding += try_beams(memory, beams)
        if dashpots is not None:
            try_dashpots(memory, dashpots, memory[equations.inertial], busy)
        replay(memory, equations.resist)
        replay(memory, equations.balance)
        error, slope, forces = _measure(memory, equations.unknowns, equations.forces, steps)
        forces = max(forces, scale)
        failed = busy & (~(error + forces < math.inf) | (sweeps > _MOST_SWEEPS))
        close = error <= work.tolerance * work.tolerance * forces
        converged = busy & ~failed & (sweeps > 0.0) & close
        accepted = choose(converged, 1.0, 0.0)
        if some(converged | failed):
            scale, sweeps = choose(converged, forces, scale), choose(converged, 0.0, sweeps)
            collapsed = converged & _accept(equations, springs, work, schedule, readings, accepted)
            outcome = choose(failed, Outcome.FAILED.value, Outcome.ITERATING.value)
            outcome = choose(converged, Outcome.CONVERGED.value, outcome)
            notes[lanes.OUTCOME] = choose(collapsed, Outcome.COLLAPSED.value, outcome)
            notes[lanes.KINETIC], notes[lanes.YIELDING] = memory[equations.kinetic], yielding
            if len(readings.traced):
                gauges.trace(memory, equations, readings, schedule)
            ended, changed = lanes.advance(schedule)
            if some(notes[lanes.SETTLED] > 0):
                gauges.note_last(memory, equations, readings, notes[lanes.SETTLED])
            if ended:
                gauges.hand_over(memory, equations, readings, schedule.places[lanes.ROW])
            finished, renewed = finished + ended, renewed or changed
            _drive(memory, equations, notes, changed)
            if dashpots is not None:
                try_dashpots(memory, dashpots, memory[equations.inertial], converged)
            replay(memory, equations.balance)
        if _has_new_tangents(equations, work) or renewed:
            replay(memory, equations.factorise)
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
        _move(memory, equations.unknowns, steps, choose(searching, 1.0, 0.0), move)
        sweeps += 1.0


@shared
def _load(
    equations: Equations, springs: Springs, work: _Work, schedule: Schedule, readings: Readings
) -> None:
    """Put the new lanes' samples in memory, unloaded and at rest."""
    memory, new = as_lanes(work.memory), as_lanes(schedule.notes)[lanes.NEW]
    samples = schedule.places[lanes.SAMPLE]
    for slot in range(INVERSE + 1, len(memory)):
        memory[slot] = choose(new > 0, 0.0, memory[slot])
    gauges.begin(memory, equations, readings, new)  # zeros, which stand if gravity fails
    for column in range(len(equations.given)):
        slot = equations.given[column]
        memory[slot] = choose(new > 0, gather(work.values, (samples, column)), memory[slot])
    for lane in range(WIDTH):
        if schedule.notes[lanes.NEW, lane]:
            start_lane(springs, lane, samples[lane])


@routine
def _drive(memory: LaneArray, equations: Equations, notes: LaneArray, changed: bool) -> None:
    """Put the signal in memory, and the phases if they have ``changed``."""
    memory[equations.drive], memory[equations.drive + 1] = notes[lanes.ALONG], notes[lanes.ACROSS]
    if changed:
        memory[equations.moving] = moving = choose(notes[lanes.PHASE] > lanes.GRAVITY, 1.0, 0.0)
        memory[equations.inertial] = choose(notes[lanes.PHASE] < lanes.REST, moving, 0.0)
        replay(memory, equations.setup)


@routine
def _accept(
    equations: Equations,
    springs: Springs,
    work: _Work,
    schedule: Schedule,
    readings: Readings,
    accepted: Lanes,
) -> Mask:
    """End the step of the lanes ``accepted``, and say which have collapsed."""
    memory, phase = as_lanes(work.memory), as_lanes(schedule.notes)[lanes.PHASE]
    recorded, moving = choose(phase < lanes.TAIL, accepted, 0.0), memory[equations.moving]
    recording = some(recorded > 0)
    if recording:
        slots = equations.accounts
        memory[equations.work] += keep_accounts(memory, slots, recorded, moving, work.rated)
    follow_diagrams(memory, equations.diagrams, accepted > 0)
    replay(memory, equations.observe)
    if some(accepted > moving):
        gauges.begin(memory, equations, readings, accepted - moving)
    if recording:
        gauges.raise_peaks(memory, equations, readings, recorded)
    collapsed = gauges.beyond_limits(memory, equations, readings)
    _commit(memory, equations.commits, accepted)
    return collapsed | commit_springs(memory, equations.springs, springs, equations.vital, accepted)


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
def _commit(memory: LaneArray, commits: Slots, accepted: Lanes) -> None:
    for row in range(len(commits)):
        target = commits[row, 1]
        memory[target] = choose(accepted > 0, memory[commits[row, 0]], memory[target])


@shared
def _has_new_tangents(equations: Equations, work: _Work) -> bool:
    """Whether any lane's matrix has changed since this was last asked."""
    memory, factorised, change = as_lanes(work.memory), as_lanes(work.factorised), spread(0.0)
    for row in range(len(factorised)):
        tangent = memory[equations.tangents[row]]
        change, factorised[row] = max(abs(tangent - factorised[row]), change), tangent
    return equations.ever_changing or some(change > 0)


@shared
def _move(
    memory: LaneArray, unknowns: Slots, steps: LaneArray, searching: Lanes, move: Lanes
) -> None:
    for row in range(len(unknowns)):
        steps[row] = step = choose(searching > 0, steps[row], memory[unknowns[row, 3]])
        memory[unknowns[row, 0]] += move * step
