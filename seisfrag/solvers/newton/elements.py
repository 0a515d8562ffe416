"""The forces and tangents of a network's elements at their trial deformations."""

import math

from seisfrag.base.arrays import Ints
from seisfrag.solvers.dampers import carried, resist
from seisfrag.solvers.jit import inlined, shared
from seisfrag.solvers.newton.programs import Slots
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.rules.springs import Springs
from seisfrag.solvers.rules.table import COUNT
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, part, spread
from seisfrag.solvers.simd.packed import choose, some

ACCOUNT = 4  # slots for each link of an element: the last plastic deformation and force, and then
REACH, ENERGY = 2, 3  # the furthest deformation and the energy dissipated
BEAM_STATE = 2  # the plastic rotation of each end

# No tangent is below this share of the initial one, so that a joint whose members have all yielded
# or cracked leaves the matrix regular. It changes the path to an answer, and never the answer.
_SOFTEST = 1e-5


@shared
def try_springs(
    memory: LaneArray, slots: Slots, springs: Springs, busy: Lanes, accepted: Lanes
) -> Lanes:
    """Returns what is positive in the lanes where some spring is off its initial slope.

    ``slots`` has each spring's deformation, parameters and force; its tangent comes next.

    Curved rules first commit the last trial of the lanes ``accepted``. Done here, that spares a
    second pass over more memory than the processor's cache holds.
    """
    committing, softened = some(accepted > 0), spread(0.0)
    idle = choose(busy > 0, 0.0, math.nan)
    for s in range(len(slots)):
        deformation, own, answer = memory[slots[s, 0]], slots[s, 1], slots[s, 2]
        if rules.is_curved(springs, s):
            if committing:
                rules.commit_curve(springs, s, accepted)
            parameters = part(memory, own, springs.table.rows[s, COUNT])
            force, tangent = rules.on_curve(springs, s, parameters, deformation)
        else:
            force, tangent = rules.trial(springs, s, deformation, idle)
        memory[answer], memory[answer + 1] = force, max(tangent, _SOFTEST * memory[own])
        softened = max(abs(tangent - memory[own]), softened)
    return softened


@shared
def commit_springs(
    memory: LaneArray, slots: Slots, springs: Springs, vital: Ints, accepted: Lanes
) -> Mask:
    """Accept the straight rules' trials, and say in which lanes a ``vital`` one has failed."""
    for s in range(len(slots)):
        if not rules.is_curved(springs, s):
            rules.commit(springs, s, memory[slots[s, 0]], accepted)
    failed = spread(0.0)
    for row in range(len(vital)):
        s = vital[row]
        if not rules.is_curved(springs, s):
            failed = choose(rules.has_failed(springs, s), 1.0, failed)
    return failed > 0


@shared
def try_dashpots(
    memory: LaneArray, slots: tuple[Slots, Slots], inertial: Lanes, wanted: Mask
) -> None:
    """``slots`` has each one's deformation, 2/dt, parameters, state and answer.

    The state is a deformation and a velocity, and then a damper's carry or else a spring's tangent.
    The answer is a force and a tangent, and then the velocity and the carry to keep.
    """
    for kind in range(2):
        table = slots[kind]
        for row in range(len(table)):
            rate, answer = inertial * memory[table[row, 1]], table[row, 4]
            before, was, kept = _three(memory, table[row, 3])
            velocity, carry = rate * (memory[table[row, 0]] - before) - inertial * was, kept
            if kind == 0:
                coefficient, exponent, brace = _three(memory, table[row, 2])
                give, free = brace * memory[table[row, 1]], velocity + inertial * kept
                force, slope = resist(coefficient, exponent, give, free, memory[answer], wanted)
                slope, carry = slope / (1.0 + give * slope), inertial * carried(give, force, kept)
            else:
                initial, least, lag = _three(memory, table[row, 2])
                slope = lag * (max(kept, least) - initial)
                force = slope * velocity
            for at, value in enumerate((force, rate * slope, velocity, carry)):
                memory[answer + at] = choose(wanted, value, memory[answer + at])


@shared
def try_beams(memory: LaneArray, slots: Slots) -> Lanes:
    """Returns what is positive in the lanes where some hinge turns.

    ``slots`` has each beam's two end rotations, its parameters, its state and its answer.
    The answer is its trial state, followed by its moments and then its tangents.
    """
    flow = spread(0.0)
    for row in range(len(slots)):
        start, end = memory[slots[row, 0]], memory[slots[row, 1]]
        flow += _bend(memory, start, end, slots[row, 2], slots[row, 3], slots[row, 4])
    return flow


@shared
def keep_accounts(
    memory: LaneArray, slots: Slots, counted: Lanes, moving: Lanes, each: bool
) -> Lanes:
    """The work of a step on the plastic deformations, in the lanes ``counted``.

    ``slots`` has each link's deformation, force, flexibility, further force and account. Its reach
    and energy are kept only if ``each`` needs them.
    """
    total, half = spread(0.0), 0.5 * moving
    for row in range(len(slots)):
        deformation, force, own = memory[slots[row, 0]], memory[slots[row, 1]], slots[row, 4]
        last, last_force = memory[own], memory[own + 1]
        plastic = choose(counted > 0, deformation - force * memory[slots[row, 2]], last)
        force = choose(counted > 0, force + memory[slots[row, 3]], last_force)
        work = (force + last_force) * (plastic - last)
        memory[own], memory[own + 1] = plastic, force
        total += work
        if each:
            memory[own + REACH] = max(counted * abs(deformation), memory[own + REACH])
            memory[own + ENERGY] += half * work
    return half * total


@shared
def follow_diagrams(memory: LaneArray, slots: Slots, converged: Mask) -> None:
    """Move hinges' limits towards those of their present axial force, for the next step.

    They go half way, or the axial forces of a slender frame could swing from step to step.
    ``slots`` has each hinge's axial deformation, its diagram's start and end, and its limits.
    """
    for row in range(len(slots)):
        start, limits = slots[row, 1], slots[row, 3]
        compression = -(memory[start] * memory[slots[row, 0]] + memory[start + 1])
        for side in range(2):
            moment = memory[start + 3 + side]
            for at in range(start + 2, slots[row, 2] - 3, 3):
                share = (compression - memory[at]) / (memory[at + 3] - memory[at])
                rise = memory[at + 4 + side] - memory[at + 1 + side]
                moment += rise * min(max(share, 0.0), 1.0)
            last = memory[limits + side]
            memory[limits + side] = choose(converged, 0.5 * (last + moment), last)


@inlined
def _three(memory: LaneArray, slot: int) -> tuple[Lanes, Lanes, Lanes]:
    return memory[slot], memory[slot + 1], memory[slot + 2]


@inlined
def _write(memory: LaneArray, slot: int, values: tuple[Lanes, ...]) -> int:
    for offset in range(len(values)):
        memory[slot + offset] = values[offset]
    return slot + len(values)


@inlined
def _bend(memory: LaneArray, start: Lanes, end: Lanes, given: int, kept: int, answer: int) -> Lanes:
    """A beam with a rigid-plastic hinge at each end, from its end rotations about the chord.

    Its parameters are three stiffnesses, and then the least and greatest moment at each end.
    """
    near, across, far = _three(memory, given)
    low, high, other_low = _three(memory, given + 3)
    other_high = memory[given + 6]
    start, end = start - memory[kept], end - memory[kept + 1]
    trial, other_trial = near * start + across * end, across * start + far * end
    # A pinned end has no stiffness, and nothing is carried over.
    onward, back = across / choose(near > 0.0, near, 1.0), across / choose(far > 0.0, far, 1.0)
    moment = min(max(trial, low), high)
    other = other_trial
    for _ in range(2):  # with two hinges, relaxing each in turn ends exactly
        other = min(max(other_trial + onward * (moment - trial), other_low), other_high)
        moment = min(max(trial + back * (other - other_trial), low), high)
    turns, other_turns = (
        (moment <= low) | (moment >= high),
        (other <= other_low) | (other >= other_high),
    )
    excess, other_excess, carried = trial - moment, other_trial - other, 1.0 - onward * back
    flow = choose(turns, (excess - back * other_excess) / (near * carried), 0.0)
    other_flow = choose(other_turns, (other_excess - onward * excess) / (far * carried), 0.0)
    answers = (
        memory[kept] + flow,
        memory[kept + 1] + other_flow,
        moment,
        other,
        near * choose(turns, _SOFTEST, choose(other_turns, carried, 1.0)),
        choose(turns | other_turns, 0.0, across),
        far * choose(other_turns, _SOFTEST, choose(turns, carried, 1.0)),
    )
    _write(memory, answer, answers)
    return max(abs(flow * near), max(abs(other_flow * far), 0.0))
