"""The forces and tangents of a network's elements at their trial deformations.

An element's parameters lie together in memory, and so does its accepted state. Its answer is its
trial state, followed by its forces and then its tangents.
"""

from seisfrag.solvers.jit import inlined, kernel
from seisfrag.solvers.newton.bar_laws import bilinear, concrete, menegotto_pinto
from seisfrag.solvers.newton.network import Role
from seisfrag.solvers.newton.programs import Slots
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, choose
from seisfrag.solvers.springs.rules import advance, force_of
from seisfrag.solvers.springs.spring import STATE_FIELDS, Spring, State

SPRING_RULES = (Role.CAPPED, Role.PEAK_ORIENTED, Role.BOUC_WEN)
STATE_SIZES = {
    Role.BILINEAR: 1,
    Role.MENEGOTTO_PINTO: 7,
    Role.CONCRETE: 5,
    Role.HINGED_BEAM: 2,
    **dict.fromkeys(SPRING_RULES, STATE_FIELDS),
}

# No tangent is below this share of the initial one, so that a joint whose members have all yielded
# or cracked leaves the matrix regular. It changes the path to an answer, and never the answer.
_SOFTEST = 1e-5
_NUDGE = 1e-7  # of a spring's deformation, for its tangent by differences


@kernel
def respond(memory: LaneArray, elements: Slots) -> None:
    """Write the answers of bars, beams and bilinear springs."""
    for row in range(len(elements)):
        role, deformation = elements[row, 0], memory[elements[row, 1]]
        given, kept, answer = elements[row, 3], elements[row, 4], elements[row, 5]
        if role == Role.HINGED_BEAM:
            _bend(memory, deformation, memory[elements[row, 2]], given, kept, answer)
            continue
        stiffness, second, third = _three(memory, given)
        if role == Role.BILINEAR:
            lower, buckles = memory[given + 3], memory[given + 4]
            force, tangent, slip = bilinear(
                deformation, memory[kept], stiffness, second, third, lower, buckles
            )
            answer = _write(memory, answer, (slip,))
        elif role == Role.CONCRETE:
            cracks = _three(memory, kept) + _two(memory, kept + 3)
            force, tangent, cracks = concrete(
                deformation, cracks, stiffness, second, third, memory[given + 3]
            )
            answer = _write(memory, answer, cracks)
        else:
            curve = _seven(memory, kept)
            force, tangent, curve = menegotto_pinto(deformation, curve, stiffness, second, third)
            answer = _write(memory, answer, curve)
        memory[answer], memory[answer + 1] = force, max(tangent, _SOFTEST * stiffness)


@kernel
def respond_springs(memory: LaneArray, elements: Slots | None) -> None:
    """Write the answers of the elements that follow one of `SPRING_RULES`.

    Their parameters are those of a `Spring`, its negative over its positive strength, and the
    force that it carries at no deformation. With None, the rules are not even compiled.
    """
    if elements is None:
        return
    for row in range(len(elements)):
        rule, given, kept = elements[row, 0], elements[row, 3], elements[row, 4]
        stiffness, reach, offset = _three(memory, given)
        preload = memory[given + 10]
        last, last_force, highest, lowest, origin, rising, falling = _seven(memory, kept)
        rising = choose(rising > 0.0, rising, stiffness)  # memory starts as zeros
        falling = choose(falling > 0.0, falling, stiffness)
        state = State(last, last_force, highest, lowest, origin, rising, falling)
        step = memory[elements[row, 1]] + preload / stiffness - state.deformation
        side = choose(step < 0.0, memory[given + 9], 1.0)
        hardening, cap, softening, residual, exponent, beta, _ = _seven(memory, given + 3)
        spring = Spring(
            stiffness,
            side * reach,
            side * offset,
            hardening,
            cap,
            softening,
            residual,
            exponent,
            beta,
        )
        nudge = choose(step < 0.0, -_NUDGE, _NUDGE) * max(reach, abs(state.deformation))
        force = _force_after(rule, spring, state, step)
        tangent = (_force_after(rule, spring, state, step + nudge) - force) / nudge
        answer = _write(memory, elements[row, 5], advance(rule, spring, state, step, force))
        memory[answer], memory[answer + 1] = force - preload, max(tangent, _SOFTEST * stiffness)


@kernel
def _force_after(rule: int, spring: Spring, state: State, step: Lanes) -> Lanes:
    return force_of(rule, spring, state, step, 0.0)


@inlined
def _two(memory: LaneArray, slot: int) -> tuple[Lanes, Lanes]:
    return memory[slot], memory[slot + 1]


@inlined
def _seven(memory: LaneArray, slot: int) -> tuple[Lanes, ...]:
    return _three(memory, slot) + _two(memory, slot + 3) + _two(memory, slot + 5)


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
