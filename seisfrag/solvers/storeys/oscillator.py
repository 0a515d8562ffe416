"""Time histories of yielding oscillators, one run to a lane, with no iteration."""

import math

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import kernel, routine
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.rules.springs import Springs
from seisfrag.solvers.simd.lane_groups import ground_at
from seisfrag.solvers.simd.lanes import WIDTH, Lanes, Mask, as_lanes, first, gather, spread, zeros
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.storeys import outcomes as runs

_TOLERANCE = 1e-5  # of a curved rule's trial, in yield deformations
_MOST_TRIALS = 40
_TAIL_CHECK = 32  # steps between looks at whether a free vibration has died down


@kernel
def shake_oscillators(
    springs: Springs | None,
    dashpots: None,
    outlines: Floats,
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
    """See `history.integrate`.

    The motion is held as lengths: ``glide`` is dt·(v + dt·a/2), ``bend`` is β·dt²·a, and ``ground``
    is scaled like ``bend``. A step of Newmark's method is then ``glide`` plus the change in
    ``bend``, and ``unresisted`` is the next ``bend`` if the spring had no force. A plain spring is
    split into its hardening, which joins the linear part of the structure, and a slider.
    """
    dt, substeps, beta = stepping
    lag = beta * dt * dt
    last, table = len(record) - 1, zeros((1, runs.OUTLINE_FIELDS))
    end, fraction, tracing = last * substeps, 1.0 / substeps, len(histories) > 0
    for group in range(len(groups[0])):
        run, sample, column = groups[0][group], groups[1][group], groups[2][group]
        runs.gather_outlines(table, outlines, sample)
        spring = runs.outline_at(table, 0)
        if springs is not None:
            for lane in range(WIDTH):
                rules.start_lane(springs, lane, sample[lane])
            curved = rules.is_curved(springs, 0)
        mass, geometric = gather(floors[0], (sample, 0)), gather(floors[1], (sample, 0))
        most, least = gather(floors[2], (sample, 0)), -gather(floors[3], (sample, 0))
        damping = gather(dampings, (sample, 0, 0))
        deadline = last + gather(tails, (sample,))
        parallel = spring.hardening
        linear, slider = parallel - geometric, spring.stiffness - parallel
        flexibility = lag / (mass + 0.5 * dt * damping + lag * linear)
        sway, pull, drag = (
            flexibility * linear,
            -flexibility * mass / lag,
            flexibility * damping / dt,
        )
        recoil = (drag + sway) / beta
        keep = 1.0 / (1.0 + slider * flexibility)
        grip, bounded = keep * slider, some(min(most, -least) < math.inf)

        scale = lag * gather(scales, (run,))
        ground = scale * ground_at(record, 0, column)
        glide, bend = -0.5 / beta * ground, -ground
        lead = glide - bend
        unresisted = pull * ground - drag * glide - sway * lead
        deformation = carried = highest = lowest = acceleration = shear = twice_work = spread(0.0)
        kept, running = zeros((runs.OUTCOME_ROWS, 1)), runs.solvable(spring, flexibility)
        runs.note_status(kept, ~running, ~running)
        taken = part = point = 0
        rise = spread(0.0)
        while some(running):
            # The loop within is the whole cost. It is left only when there is something to note.
            stop = end if taken < end else taken + _TAIL_CHECK - (taken - end) % _TAIL_CHECK
            if tracing:
                stop = taken + substeps - part
            most, least = choose(running, most, math.nan), choose(running, least, math.nan)
            while taken < stop:
                if part == 0:
                    point += 1
                    rise = (runs.ground_ahead(record, point, column, scale) - ground) * fraction
                taken, part = taken + 1, 0 if part + 1 == substeps else part + 1
                ground += rise
                unresisted += pull * rise
                move = lead + unresisted  # if the spring had no force
                force = grip * move + keep * carried
                if springs is None:
                    force = max(min(force, spring.offset), -spring.offset)
                else:
                    force, changed = _ruled(
                        springs, curved, spring, deformation, move, force, flexibility, running
                    )
                    if changed:
                        slope = as_lanes(springs.cells)[0, rules.TANGENT if curved else rules.SLOPE]
                        keep = 1.0 / (1.0 + slope * flexibility)
                        grip = keep * slope
                        if not curved and some(running & rules.has_failed(springs, 0)):
                            failing = running & rules.has_failed(springs, 0)
                            most, bounded = choose(failing, -math.inf, most), True
                bend = unresisted - flexibility * force
                step = lead + bend
                twice_work += (carried + force) * step
                deformation, carried = deformation + step, force
                highest, lowest = max(highest, deformation), min(lowest, deformation)
                # Updating it from the old glide shortens the chain on which the next step waits.
                unresisted = unresisted - sway * glide - recoil * bend
                glide += bend * (1.0 / beta)
                lead = glide - bend
                acceleration = max(acceleration, abs(ground + bend))
                shear = max(shear, abs(force + linear * deformation))
                if bounded and some(_excess(springs, deformation, most, least) >= 0):
                    break

            aside = parallel * deformation
            unloading = spring.stiffness
            if springs is not None and some(spring.softens > 0):
                unloading = rules.unloading_slope(springs, 0, deformation)
            state = runs.State(deformation, carried + aside, highest, lowest, unloading)
            if tracing and point <= last:
                histories[0, 0, point] = first(state.deformation)
                histories[1, 0, point] = first(state.force)
                histories[2, 0, point] = first(ground + bend) / lag
            fallen = (deformation >= most) | (deformation <= least)
            noted = running if taken <= end else fallen
            runs.note_storey(
                kept, 0, noted, state, acceleration / lag, twice_work + aside * state.deformation
            )
            runs.note_building(kept, noted, (state.lowest, state.highest, shear))
            rest, energy = runs.resting(state, geometric)
            rest = choose(fallen, state.deformation, rest)
            kept[runs.REST, 0] = choose(running, rest, kept[runs.REST, 0])
            failed = running & ~(abs(twice_work) < math.inf)
            runs.note_status(kept, fallen, failed)
            running = running & ~(fallen | failed)
            if point > last + 1 and taken == stop:
                velocity = (glide - bend * (0.5 / beta)) * (1.0 / dt)
                harmless = runs.harmless_energy(state)
                if springs is None:
                    harmless = max(harmless, runs.elastic_room(spring, rest, geometric))
                moving = energy + mass * velocity * velocity > harmless
                running = running & moving & (point < deadline)
        runs.hand_over(results, kept, run)


@routine
def _excess(springs: Springs | None, deformation: Lanes, most: Lanes, least: Lanes) -> Lanes:
    if springs is None:  # its sides are alike
        return abs(deformation) - most
    return max(least - deformation, deformation - most)


@routine
def _ruled(
    springs: Springs,
    curved: bool,
    spring: runs.Outline,
    start: Lanes,
    move: Lanes,
    force: Lanes,
    flexibility: Lanes,
    running: Mask,
) -> tuple[Lanes, bool]:
    """Put right a ``force`` that was found along the last tangent, and say if that has changed."""
    cells, step = as_lanes(springs.cells), move - flexibility * force
    if not curved:
        leaving = running & rules.leaves(springs, 0, start + step, step)
        if not some(leaving):
            return force, False
        rules.turn(springs, 0, start, start + move, flexibility, leaving)
        return choose(leaving, cells[0, rules.FORCE], force), True
    force = rules.try_curve(springs, 0, start + step)
    for _ in range(_MOST_TRIALS):
        miss = start + move - flexibility * force - cells[0, rules.DEFORMATION]
        wrong = running & (abs(miss) > _TOLERANCE * spring.yield_deformation)
        if not some(wrong):
            break
        rules.approach(springs, 0, start + move, flexibility, wrong)
        force = cells[0, rules.FORCE]
    rules.accept_curve(springs, 0)
    return choose(wrong, math.nan, force), True
