"""The springs' part of a step, for any rules.

Each spring enters a step with the force that its rule gives for a guess at the deformation. At an
accurate time step the guess is nearly always close enough, so that a rule is consulted just once.
"""

import math

from seisfrag.base.arrays import Ints
from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, choose, some, spread
from seisfrag.solvers.springs.rules import advance, force_before_capping, force_of, memorable
from seisfrag.solvers.springs.spring import (
    capped,
    moved,
    spring_at,
    state_at,
    store_motion,
    store_state,
)
from seisfrag.solvers.storeys import newmark as step

_TOLERANCE = 1e-5  # of a guess, in yield deformations

# Further columns of `work`.
(
    _GUESS,  # at the deformation with which the step ends
    _FORCE,  # that the rule gives there
    _GAIN,  # the floor's dt·a/2
    COLUMNS,
) = range(step.COLUMNS, step.COLUMNS + 4)


@routine
def doubtful(ahead: LaneArray, work: LaneArray, springs: LaneArray, reach: float) -> Mask:
    """The lanes in which some guess was too far out."""
    excess = spread(0.0)
    for s in range(len(work)):
        miss = abs(step.deformation(ahead, work, s, reach) - work[s, _GUESS])
        excess = max(miss - _TOLERANCE * spring_at(springs, s).yield_deformation, excess)
    return excess > 0


@routine
def correct(
    rules: Ints,
    ahead: LaneArray,
    mobility: LaneArray,
    work: LaneArray,
    springs: LaneArray,
    states: LaneArray,
    active: Mask,
    dt: float,
    reach: float,
) -> Mask:
    """Bring every spring onto its rule, and say in which lanes that did not converge."""
    for _ in range(step.SWEEPS):
        changed = active & ~active
        for s in range(len(work)):
            spring, state = spring_at(springs, s), state_at(states, s)
            deformation, guess = step.deformation(ahead, work, s, reach), work[s, _GUESS]
            wrong = active & (abs(deformation - guess) > _TOLERANCE * spring.yield_deformation)
            if some(wrong):
                move, give = deformation - state.deformation, step.give(work, s, spring)
                force = _force_at(work, springs, s, deformation)
                ruled = force_of(rules[s], spring, state, move + give * force, give)
                excess = choose(wrong, force - ruled, 0.0)
                work[s, _GUESS] = choose(wrong, deformation + give * excess, guess)
                work[s, _FORCE] = choose(wrong, ruled, work[s, _FORCE])
                step.relieve(
                    ahead, mobility, s, 0.5 * dt * excess * (1.0 + spring.stiffness * give)
                )
                changed = changed | wrong
        active = changed
        if not some(active):
            break
    return active


@routine
def commit(
    rules: Ints,
    ahead: LaneArray,
    work: LaneArray,
    springs: LaneArray,
    states: LaneArray,
    ground: Lanes,
    dt: float,
    reach: float,
) -> tuple[Lanes, Lanes]:
    """End a step and load the next. Returns the roof's displacement and the base shear."""
    _move_springs(rules, ahead, work, springs, states, reach)
    roof = lead_below = expected_below = load_below = spread(0.0)
    for s in range(len(work)):
        glide, lead = step.move_floor(ahead, work, s, ground, dt, reach)
        # The velocity to expect, if the acceleration goes on in a straight line.
        gain = glide - ahead[s + 1]
        expected, work[s, _GAIN] = glide + 2.0 * gain - work[s, _GAIN], gain
        deformation = state_at(states, s).deformation
        work[s, step.PREDICTED] = predicted = deformation + (lead - lead_below)
        work[s, _GUESS] = predicted + reach * (expected - expected_below)
        roof, lead_below, expected_below = roof + deformation, lead, expected
    _consult_rules(rules, work, springs, states)
    for s in range(len(work)):
        beyond = spring_at(springs, s).stiffness * (work[s, step.PREDICTED] - work[s, _GUESS])
        shear = work[s, _FORCE] + beyond - work[s, step.GEOMETRIC] * work[s, step.PREDICTED]
        load_below = step.load_floor(work, s, work[s, step.GLIDE], shear, load_below, dt)
    work[len(work) - 1, step.LOAD] = load_below
    base = state_at(states, 0)
    return roof, base.force - work[0, step.GEOMETRIC] * base.deformation


# Both of these read the tables afresh for what is seldom needed. Holding all of a spring and its
# state would take more registers than a processor has.


@routine
def _move_springs(
    rules: Ints,
    ahead: LaneArray,
    work: LaneArray,
    springs: LaneArray,
    states: LaneArray,
    reach: float,
) -> None:
    for s in range(len(work)):
        before, deformation = state_at(states, s), step.deformation(ahead, work, s, reach)
        move, force = deformation - before.deformation, _force_at(work, springs, s, deformation)
        after = moved(before, move, force)
        work[s, step.TWICE_WORK] += (before.force + force) * move
        if memorable(rules[s], before, after):
            after = advance(rules[s], spring_at(springs, s), state_at(states, s), move, force)
            store_state(states, s, after)
        else:
            store_motion(states, s, after)


@routine
def _consult_rules(rules: Ints, work: LaneArray, springs: LaneArray, states: LaneArray) -> None:
    for s in range(len(work)):
        state = state_at(states, s)
        move = work[s, _GUESS] - state.deformation
        work[s, _FORCE] = force_before_capping(rules[s], spring_at(springs, s), state, move, 0.0)
        spring = spring_at(springs, s)
        if some(spring.cap < math.inf):
            work[s, _FORCE] = capped(spring, state_at(states, s), work[s, _FORCE], move, 0.0)


@routine
def _force_at(work: LaneArray, springs: LaneArray, storey: int, deformation: Lanes) -> Lanes:
    """The force that is in balance with the floors: away from the guess, the spring is elastic."""
    miss = deformation - work[storey, _GUESS]
    return work[storey, _FORCE] + spring_at(springs, storey).stiffness * miss
