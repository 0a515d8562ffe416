"""Time histories of yielding shear buildings, one run to a lane."""

import math

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import kernel, routine
from seisfrag.solvers.rules.springs import Springs, start_lane
from seisfrag.solvers.simd.lane_groups import ground_at
from seisfrag.solvers.simd.lanes import WIDTH, LaneArray, Lanes, Mask, first, gather, spread, zeros
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.storeys import bilinear, hysteretic
from seisfrag.solvers.storeys import dashpots as viscous
from seisfrag.solvers.storeys import newmark as step
from seisfrag.solvers.storeys import outcomes as runs
from seisfrag.solvers.storeys.dashpots import Dashpots
from seisfrag.solvers.storeys.outcomes import outline_at, state_at

_REVIEW = 16  # points between changes of tolerance
_TAIL_CHECK = 8  # points between looks at a free vibration, where that means asking the rules


@kernel
def shake_storeys(
    springs: Springs | None,
    dashpots: Dashpots | None,
    all_outlines: Floats,
    floors: tuple[Floats, Floats, Floats, Floats],
    dampings: Floats,
    tails: Floats,
    record: Floats,
    scales: Floats,
    groups: tuple[Ints, Ints, Ints],
    stepping: tuple[float, int, float],
    results: Floats,
    histories: Floats,
) -> None:
    """See `history.integrate`."""
    dt, substeps, beta = stepping
    storeys, last = all_outlines.shape[1], len(record) - 1
    outlines = zeros((storeys, runs.OUTLINE_FIELDS))
    reach, columns = 2.0 * beta * dt, bilinear.COLUMNS if springs is None else hysteretic.COLUMNS
    tracing = len(histories) > 0
    # Arrays of floors have the ground in row 0, and a spare row for `predict` to take in pairs.
    rows = 1 + (storeys + 1) // 2 * 2
    for group in range(len(groups[0])):
        run, sample, column = groups[0][group], groups[1][group], groups[2][group]
        work, kept = zeros((storeys, columns)), zeros((runs.OUTCOME_ROWS, storeys))
        # The velocities at the step's end, and what they owe to an impulse on each floor and, in
        # the last column, to the ground's acceleration.
        ahead, mobility = zeros((rows,)), zeros((rows, storeys + 1))
        runs.gather_outlines(outlines, all_outlines, sample)
        states = zeros((storeys, runs.STATE_FIELDS))
        if springs is not None:
            for lane in range(WIDTH):
                start_lane(springs, lane, sample[lane])
        scale, deadline = gather(scales, (run,)), last + gather(tails, (sample,))
        ground = scale * ground_at(record, 0, column)
        step.start(work, outlines, states, floors, sample, -0.5 * dt * ground)
        banded = step.invert(mobility, work, dampings, sample, dt, beta)
        influence = zeros((storeys, storeys + 2))
        step.find_influence(influence, mobility)
        running = step.fit_springs(work, outlines, mobility, beta * dt * dt)
        runs.note_status(kept, ~running, ~running)
        _commit(springs, ahead, work, outlines, states, ground, dt, reach)
        if springs is not None:
            hysteretic.fit_tolerances(work, outlines, states)
        if dashpots is not None:
            dampers = viscous.start(dashpots, work, sample, dt)
            viscous.commit(dampers, springs, work, dt)
        lowest = highest = shear = spread(0.0)
        bounded, point = _bounded(work), 0
        while some(running):
            point += 1
            rise = (runs.ground_ahead(record, point, column, scale) - ground) * (1.0 / substeps)
            for _ in range(substeps):
                ground += rise
                if banded:
                    step.sweep(ahead, work, 0.5 * dt * ground)
                else:
                    step.predict(ahead, mobility, work, ground)
                active = running
                if springs is None:
                    active = running & bilinear.doubtful(ahead, work, outlines, reach)
                    if some(active):
                        active = bilinear.correct(
                            ahead, influence, work, outlines, active, dt, reach
                        )
                else:
                    for sweep in range(step.SWEEPS):
                        unsettled = active & ~active
                        if dashpots is not None:
                            unsettled = viscous.correct(
                                dampers, ahead, influence, active, dt, sweep > 0
                            )
                            if sweep == 0:
                                continue
                        active = unsettled | hysteretic.correct(
                            springs, ahead, influence, work, outlines, active, dt, reach
                        )
                        if not some(active):
                            break
                if some(active):
                    runs.note_status(kept, active, active)
                    running = running & ~active
                roof, base = _commit(springs, ahead, work, outlines, states, ground, dt, reach)
                if dashpots is not None:
                    viscous.commit(dampers, springs, work, dt)
                lowest, highest = min(lowest, roof), max(highest, roof)
                shear = max(shear, abs(base))

            fallen = running & (_beyond_limits(work, states) if bounded else ~running)
            if springs is not None:
                fallen = fallen | (running & hysteretic.any_failed(springs))
                if point % _REVIEW == 0:
                    hysteretic.fit_tolerances(work, outlines, states)
            looking = point > last and (springs is None or (point - last) % _TAIL_CHECK == 1)
            if not (looking or point == last or (tracing and point < last) or some(fallen)):
                continue
            if springs is None:
                bilinear.take_stock(ahead, work, outlines, states, dt, reach)
            else:
                hysteretic.take_stock(springs, work, outlines, states)
            if tracing and point <= last:
                _record(histories, point, ahead, work, states, ground, dt)
            if point <= last or some(fallen):
                noted = running if point <= last else fallen
                runs.note_building(kept, noted, (lowest, highest, shear))
                for storey in range(storeys):
                    state, peak = state_at(states, storey), work[storey, step.PEAK_ACCELERATION]
                    twice_work = work[storey, step.TWICE_WORK]
                    runs.note_storey(kept, storey, noted, state, peak, twice_work)
                    if dashpots is not None:
                        peak, row = dampers.storeys[storey + 1, viscous.PEAK], runs.DAMPER_FORCE
                        kept[row, storey] = choose(noted, peak, kept[row, storey])
            moving = _note_rest(
                kept, ahead, work, outlines, states, running, fallen, springs is None
            )
            failed = running & ~(abs(ahead[1]) < math.inf)
            runs.note_status(kept, fallen, failed)
            running = running & ~(fallen | failed)
            if looking:
                running = running & moving & (point < deadline)
        runs.hand_over(results, kept, run)


@routine
def _commit(
    springs: Springs | None,
    ahead: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    ground: Lanes,
    dt: float,
    reach: float,
) -> tuple[Lanes, Lanes]:
    if springs is None:
        return bilinear.commit(ahead, work, states, ground, dt, reach)
    return hysteretic.commit(springs, ahead, work, outlines, states, ground, dt, reach)


@routine
def _bounded(work: LaneArray) -> bool:
    """Whether any storey of any lane can collapse."""
    least = spread(math.inf)
    for s in range(len(work)):
        least = min(least, min(work[s, step.MOST], -work[s, step.LEAST]))
    return some(least < math.inf)


@routine
def _beyond_limits(work: LaneArray, states: LaneArray) -> Mask:
    excess = spread(-1.0)
    for s in range(len(work)):
        state = state_at(states, s)
        excess = max(state.highest - work[s, step.MOST], excess)
        excess = max(work[s, step.LEAST] - state.lowest, excess)
    return excess >= 0


@routine
def _note_rest(
    kept: LaneArray,
    ahead: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    running: Mask,
    fallen: Mask,
    plain: bool,
) -> Mask:
    """Keep where each storey would come to rest, and say in which lanes that may yet change."""
    energy = harmless = spread(0.0)
    room = spread(math.inf if plain else 0.0)
    for s in range(len(work)):
        spring, state, geometric = (
            outline_at(outlines, s),
            state_at(states, s),
            work[s, step.GEOMETRIC],
        )
        rest, strain = runs.resting(state, geometric)
        energy += strain + work[s, step.MASS] * ahead[s + 1] * ahead[s + 1]
        harmless += runs.harmless_energy(state)
        room = min(room, runs.elastic_room(spring, rest, geometric))
        rest = choose(fallen, state.deformation, rest)
        kept[runs.REST, s] = choose(running, rest, kept[runs.REST, s])
    return energy > max(harmless, room)


@routine
def _record(
    histories: Floats,
    point: int,
    ahead: LaneArray,
    work: LaneArray,
    states: LaneArray,
    ground: Lanes,
    dt: float,
) -> None:
    for s in range(len(work)):
        state = state_at(states, s)
        histories[0, s, point], histories[1, s, point] = (
            first(state.deformation),
            first(state.force),
        )
        histories[2, s, point] = first((work[s, step.GLIDE] - ahead[s + 1]) * (2.0 / dt) + ground)
