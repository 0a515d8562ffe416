"""Time histories of yielding oscillators, one run to a lane, with no iteration."""

import math

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import kernel
from seisfrag.solvers.simd.lane_groups import ground_at
from seisfrag.solvers.simd.lanes import choose, first, gather, some, spread, zeros
from seisfrag.solvers.springs.rules import advance, force_of
from seisfrag.solvers.springs.spring import (
    SPRING_FIELDS,
    State,
    at_rest,
    gather_springs,
    moved,
    spring_at,
)
from seisfrag.solvers.storeys import outcomes as runs

_TAIL_CHECK = 32  # steps between looks at whether a free vibration has died down


@kernel
def shake_oscillators(
    rules: Ints | None,
    springs: Floats,
    floors: tuple[Floats, Floats, Floats],
    dampings: Floats,
    tails: Floats,
    record: Floats,
    scales: Floats,
    groups: tuple[Ints, Ints, Ints],
    stepping: tuple[float, int, float],
    results: Floats,
    histories: Floats,
) -> None:
    """See `yielding_runs.integrate`.

    The motion is held as lengths: ``glide`` is dt·(v + dt·a/2), ``bend`` is β·dt²·a, and ``ground``
    is scaled like ``bend``. A step of Newmark's method is then ``glide`` plus the change in
    ``bend``, and ``unresisted`` is the next ``bend`` if the spring had no force. A plain spring is
    split into its hardening, which joins the linear part of the structure, and a slider.
    """
    dt, substeps, beta = stepping
    lag = beta * dt * dt
    last, table = len(record) - 1, zeros((1, SPRING_FIELDS))
    end, fraction, tracing = last * substeps, 1.0 / substeps, len(histories) > 0
    for group in range(len(groups[0])):
        run, sample, column = groups[0][group], groups[1][group], groups[2][group]
        gather_springs(table, springs, sample)
        spring = spring_at(table, 0)
        mass, geometric = gather(floors[0], (sample, 0)), gather(floors[1], (sample, 0))
        limit, damping = gather(floors[2], (sample, 0)), gather(dampings, (sample, 0, 0))
        deadline = last + gather(tails, (sample,))
        parallel = spring.hardening if rules is None else spread(0.0)
        linear, slider = parallel - geometric, spring.stiffness - parallel
        give = lag / (mass + 0.5 * dt * damping + lag * linear)
        sway, pull, drag = give * linear, -give * mass / lag, give * damping / dt
        recoil = (drag + sway) / beta
        keep = 1.0 / (1.0 + slider * give)
        grip, bounded = keep * slider, some(limit < math.inf)

        scale = lag * gather(scales, (run,))
        ground = scale * ground_at(record, 0, column)
        glide, bend = -0.5 / beta * ground, -ground
        carried, lead = at_rest(spring), glide - bend
        unresisted = pull * ground - drag * glide - sway * lead
        acceleration = shear = twice_work = spread(0.0)
        kept, running = zeros((runs.OUTCOME_ROWS, 1)), runs.solvable(spring, give)
        runs.note_status(kept, ~running, ~running)
        taken = part = point = 0
        rise = spread(0.0)
        while some(running):
            # The loop within is the whole cost. It is left only when there is something to note.
            stop = end if taken < end else taken + _TAIL_CHECK - (taken - end) % _TAIL_CHECK
            if tracing:
                stop = taken + substeps - part
            limit = choose(running, limit, math.nan)
            while taken < stop:
                if part == 0:
                    point += 1
                    rise = (runs.ground_ahead(record, point, column, scale) - ground) * fraction
                taken, part = taken + 1, 0 if part + 1 == substeps else part + 1
                ground += rise
                unresisted += pull * rise
                free = lead + unresisted
                if rules is None:
                    force = grip * free + keep * carried.force
                    force = max(min(force, spring.offset), -spring.offset)
                else:
                    force = force_of(rules[0], spring, carried, free, give)
                bend = unresisted - give * force
                step = lead + bend
                twice_work += (carried.force + force) * step
                if rules is None:
                    carried = moved(carried, step, force)
                else:
                    carried = advance(rules[0], spring, carried, step, force)
                # Updating it from the old glide shortens the chain on which the next step waits.
                unresisted = unresisted - sway * glide - recoil * bend
                glide += bend * (1.0 / beta)
                lead = glide - bend
                acceleration = max(acceleration, abs(ground + bend))
                shear = max(shear, abs(force + linear * carried.deformation))
                if bounded and some(abs(carried.deformation) >= limit):
                    break

            aside = parallel * carried.deformation
            state = State(carried.deformation, carried.force + aside, *carried[2:])
            if tracing and point <= last:
                histories[0, 0, point] = first(state.deformation)
                histories[1, 0, point] = first(state.force)
                histories[2, 0, point] = first(ground + bend) / lag
            fallen = abs(state.deformation) >= limit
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
                if rules is None:
                    harmless = max(harmless, runs.elastic_room(spring, rest, geometric))
                moving = energy + mass * velocity * velocity > harmless
                running = running & moving & (point < deadline)
        runs.hand_over(results, kept, run)
