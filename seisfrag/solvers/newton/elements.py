"""The forces and tangents of a network's elements at their trial deformations."""

from seisfrag.solvers.jit import inlined, kernel
from seisfrag.solvers.newton.programs import Slots
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.rules.springs import Springs
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, as_lanes, choose

BEAM_STATE = 2  # the plastic rotation of each end

# No tangent is below this share of the initial one, so that a joint whose members have all yielded
# or cracked leaves the matrix regular. It changes the path to an answer, and never the answer.
_SOFTEST = 1e-5


@kernel
def try_springs(memory: LaneArray, slots: Slots, springs: Springs, busy: Mask) -> None:
    """``slots`` has each spring's deformation, stiffness and force; its tangent comes next."""
    for s in range(len(slots)):
        answer = slots[s, 2]
        memory[answer] = rules.trial(springs, s, memory[slots[s, 0]], busy)
        tangent = as_lanes(springs.cells)[s, rules.TANGENT]
        memory[answer + 1] = max(tangent, _SOFTEST * memory[slots[s, 1]])


@kernel
def commit_springs(springs: Springs, converged: Mask) -> None:
    """Accept their last trials."""
    for s in range(len(springs.cells)):
        rules.commit(springs, s, converged)


@kernel
def try_beams(memory: LaneArray, slots: Slots) -> None:
    """``slots`` has each beam's two end rotations, its parameters, its state and its answer.

    The answer is its trial state, followed by its moments and then its tangents.
    """
    for row in range(len(slots)):
        start, end = memory[slots[row, 0]], memory[slots[row, 1]]
        _bend(memory, start, end, slots[row, 2], slots[row, 3], slots[row, 4])


@inlined
def _three(memory: LaneArray, slot: int) -> tuple[Lanes, Lanes, Lanes]:
    return memory[slot], memory[slot + 1], memory[slot + 2]


@inlined
def _write(memory: LaneArray, slot: int, values: tuple[Lanes, ...]) -> int:
    for offset in range(len(values)):
        memory[slot + offset] = values[offset]
    return slot + len(values)


@inlined
def _bend(memory: LaneArray, start: Lanes, end: Lanes, given: int, kept: int, answer: int) -> None:
    """A beam with a rigid-plastic hinge at each end, from its end rotations about the chord.

    Its parameters are three stiffnesses, and then the least and greatest moment at each end.
    """
    near, across, far = _three(memory, given)
    low, high, other_low = _three(memory, given + 3)
    other_high = memory[given + 6]
    start, end = start - memory[kept], end - memory[kept + 1]
    trial, other_trial = near * start + across * end, across * start + far * end
    onward, back = across / near, across / far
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
