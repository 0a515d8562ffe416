"""What the rules share: a spring's parameters, its memory, and its backbone.

Within an implicit step the rest of a structure is linear, so a spring's deformation grows by
``free - give * force``. Each rule returns the force at which its curve meets that line, in closed
form. With ``give = 0`` that is simply the force after deforming by ``free``.
"""

from typing import NamedTuple

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined, routine
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, choose, gather

# The codes of the rules. A plain spring is bilinear with no capping, and may be elastic.
PLAIN, BILINEAR, PEAK_ORIENTED, BOUC_WEN = range(4)


class Spring(NamedTuple):
    """In this order, these are also the columns of a table of springs. Slopes are force/length."""

    stiffness: Lanes
    yield_deformation: Lanes  # infinite in an elastic spring
    offset: Lanes  # the hardening line's force at zero deformation
    hardening: Lanes  # its slope
    cap: Lanes  # the descending line's force at zero deformation; infinite with no capping
    softening: Lanes  # its slope, as a positive number
    residual: Lanes  # the force at which it ends
    exponent: Lanes  # of Takeda's unloading, or of Bouc and Wen's transition
    beta: Lanes  # Bouc and Wen's


class State(NamedTuple):
    """What a spring remembers at the end of a step."""

    deformation: Lanes
    force: Lanes
    highest: Lanes  # deformation so far
    lowest: Lanes
    origin: Lanes  # the deformation at which the force last changed sign
    unloading_positive: Lanes  # the slope on which a positive force unloads
    unloading_negative: Lanes


SPRING_FIELDS, STATE_FIELDS = len(Spring._fields), len(State._fields)


@inlined
def spring_at(table: LaneArray, row: int) -> Spring:
    """A row of ``table`` (springs, `SPRING_FIELDS`)."""
    t, r = table, row
    return Spring(t[r, 0], t[r, 1], t[r, 2], t[r, 3], t[r, 4], t[r, 5], t[r, 6], t[r, 7], t[r, 8])


@inlined
def gather_springs(table: LaneArray, springs: Floats, samples: Ints) -> None:
    """Fill ``table`` from ``springs`` (samples, springs, `SPRING_FIELDS`), a sample to a lane."""
    for row in range(springs.shape[1]):
        for column in range(SPRING_FIELDS):
            table[row, column] = gather(springs, (samples, row, column))


@inlined
def state_at(table: LaneArray, row: int) -> State:
    """A row of ``table`` (springs, `STATE_FIELDS`)."""
    t, r = table, row
    return State(t[r, 0], t[r, 1], t[r, 2], t[r, 3], t[r, 4], t[r, 5], t[r, 6])


@inlined
def store_motion(table: LaneArray, row: int, state: State) -> None:
    """Store those fields of a state that `moved` changes."""
    table[row, 0], table[row, 1], table[row, 2], table[row, 3] = state[:4]


@inlined
def store_state(table: LaneArray, row: int, state: State) -> None:
    """The reverse of `state_at`."""
    store_motion(table, row, state)
    table[row, 4], table[row, 5], table[row, 6] = state[4:]


@inlined
def at_rest(spring: Spring) -> State:
    """The state before any loading."""
    zero = 0.0 * spring.stiffness
    return State(zero, zero, zero, zero, zero, spring.stiffness, spring.stiffness)


@routine
def moved(state: State, step: Lanes, force: Lanes) -> State:
    """The state after deforming by ``step`` to ``force``, for a rule with no further memory."""
    deformation = state.deformation + step
    return State(
        deformation,
        force,
        max(state.highest, deformation),
        min(state.lowest, deformation),
        state.origin,
        state.unloading_positive,
        state.unloading_negative,
    )


@routine
def unloading_slope(state: State) -> Lanes:
    """The slope on which the present force would unload."""
    return choose(state.force < 0, state.unloading_negative, state.unloading_positive)


@routine
def lost(give: Lanes, force: Lanes) -> Lanes:
    """``give * force``, in a form that the compiler drops where ``give`` is a plain zero."""
    return choose(give > 0, give * force, 0.0)


@routine
def meet(force: Lanes, slope: Lanes, free: Lanes, give: Lanes) -> Lanes:
    """The force reached along a branch that has ``force`` at the step's start, and ``slope``."""
    # The reciprocal stands apart so that the compiler can lift it out of a time loop.
    return (force + slope * free) * (1.0 / (1.0 + lost(give, slope)))


@routine
def strength(spring: Spring, reach: Lanes) -> Lanes:
    """The backbone's force at a deformation ``reach``, at or past yield."""
    ceiling = max(spring.cap - spring.softening * reach, spring.residual)
    return max(min(spring.offset + spring.hardening * reach, ceiling), 0.0)


@routine
def capped(spring: Spring, state: State, force: Lanes, free: Lanes, give: Lanes) -> Lanes:
    """``force``, held within the descending branches. Strength lost on one is never regained."""
    cap, slope = spring.cap, -spring.softening
    most = min(
        meet(cap + slope * state.deformation, slope, free, give), cap + slope * state.highest
    )
    least = max(
        meet(slope * state.deformation - cap, slope, free, give), slope * state.lowest - cap
    )
    return max(min(force, max(most, spring.residual)), min(least, -spring.residual))
