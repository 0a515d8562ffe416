"""The springs' part of a step, for any rules.

The floors feel a spring as elastic, less a force that it has *lost*. That is first found for a
guess at the deformation, which at an accurate time step is nearly always close enough. A straight
rule is asked only once the step is seen to leave its branch.
"""

import math

from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.rules.springs import Springs
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, as_lanes, spread
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.storeys import newmark as step
from seisfrag.solvers.storeys.outcomes import (
    DEFORMATION,
    FORCE,
    HIGHEST,
    LOWEST,
    UNLOADING,
    outline_at,
    state_at,
)

# Of a force, over the yield force, or the elastic force at the peak so far if that is less. What is
# left over acts for one step, and does not gather.
_TOLERANCE = 1e-4
_LEAST_PEAK = 1e-3  # in yield deformations
_RETURN = 10.0  # tolerances by which a spring that has turned may move before it is walked anew

# Further columns of `work`: the floor's dt·a/2, the force lost, and the tolerance as a length. In
# its first row only, a correction too small to put any other spring out of tolerance.
_GAIN, _LOST, _SLACK, _UNFELT, COLUMNS = range(step.COLUMNS, step.COLUMNS + 5)


@routine
def correct(
    springs: Springs,
    ahead: LaneArray,
    influence: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    active: Mask,
    dt: float,
    reach: float,
) -> Mask:
    """Bring each spring in turn onto its rule, and say in which lanes the others may feel it."""
    largest, cells = spread(0.0), as_lanes(springs.cells)
    for s in range(len(work)):
        spring, deformation = outline_at(outlines, s), step.deformation(ahead, work, s, reach)
        stiffness, slack = spring.stiffness, work[s, _SLACK]
        force = stiffness * deformation - work[s, _LOST]
        if rules.is_curved(springs, s):
            wrong = active & (abs(deformation - cells[s, rules.DEFORMATION]) > slack)
            if not some(wrong):
                continue
            flexibility = step.felt_flexibility(work, s, spring)
            rules.approach(springs, s, deformation + flexibility * force, flexibility, wrong)
            excess = force - cells[s, rules.FORCE]
            excess -= stiffness * (deformation - cells[s, rules.DEFORMATION])
            largest = choose(wrong, math.inf, largest)
        else:
            off = rules.strays(springs, s, deformation, _RETURN * slack)
            excess = force - rules.on_branch(springs, s, deformation)
            wrong = active & (max(abs(excess) - stiffness * slack, off) > 0)
            if not some(wrong):
                continue
            leaving = wrong & (off > 0)
            if some(leaving):
                flexibility = step.felt_flexibility(work, s, spring)
                rules.try_turn(springs, s, deformation + flexibility * force, flexibility, leaving)
                excess = force - rules.on_branch(springs, s, deformation)
            excess /= 1.0 - (stiffness - cells[s, rules.SLOPE]) * work[s, step.FLEXIBILITY]
        excess = choose(wrong, excess, 0.0)
        work[s, _LOST] += excess
        step.relieve(ahead, influence, s, 0.5 * dt * excess)
        largest = max(largest, abs(excess))
    return largest > work[0, _UNFELT]


@routine
def commit(
    springs: Springs,
    ahead: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    ground: Lanes,
    dt: float,
    reach: float,
) -> tuple[Lanes, Lanes]:
    """End a step and load the next. Returns the roof's displacement and the base shear."""
    roof = lead_below = expected_below = load_below = spread(0.0)
    for s in range(len(work)):
        stiffness = outline_at(outlines, s).stiffness
        deformation = step.deformation(ahead, work, s, reach)
        if rules.is_curved(springs, s):
            force = stiffness * deformation - work[s, _LOST]
            moved = deformation - states[s, DEFORMATION]
            work[s, step.TWICE_WORK] += (states[s, FORCE] + force) * moved
            states[s, DEFORMATION], states[s, FORCE] = deformation, force
        states[s, HIGHEST] = max(states[s, HIGHEST], deformation)
        states[s, LOWEST] = min(states[s, LOWEST], deformation)

        glide, lead = step.move_floor(ahead, work, s, ground, dt, reach)
        # The velocity to expect, if the acceleration goes on in a straight line.
        gain = glide - ahead[s + 1]
        expected, work[s, _GAIN] = glide + 2.0 * gain - work[s, _GAIN], gain
        work[s, step.PREDICTED] = predicted = deformation + (lead - lead_below)
        guess = predicted + reach * (expected - expected_below)
        force = rules.move_on(springs, s, deformation, guess)
        work[s, _LOST] = lost = stiffness * guess - force
        shear = work[s, step.NET] * predicted - lost
        load_below = step.load_floor(work, s, glide, shear, load_below, dt)
        roof, lead_below, expected_below = roof + deformation, lead, expected
    work[len(work) - 1, step.LOAD] = load_below
    deformation, force = states[0, DEFORMATION], states[0, FORCE]
    if not rules.is_curved(springs, 0):
        deformation = as_lanes(springs.cells)[0, rules.ACCEPTED]
        force = rules.on_branch(springs, 0, deformation)
    return roof, force - work[0, step.GEOMETRIC] * deformation


@routine
def fit_tolerances(work: LaneArray, outlines: LaneArray, states: LaneArray) -> None:
    """To the motion so far."""
    least, coupling = spread(math.inf), spread(0.0)
    for s in range(len(work)):
        state, reach = state_at(states, s), outline_at(outlines, s).yield_deformation
        peak = max(max(state.highest, -state.lowest), _LEAST_PEAK * reach)
        work[s, _SLACK] = _TOLERANCE * min(peak, reach)
        stiffness = outline_at(outlines, s).stiffness
        least = min(least, stiffness * work[s, _SLACK])
        coupling = max(coupling, stiffness * work[s, step.FLEXIBILITY])
    work[0, _UNFELT] = least / coupling


@routine
def any_failed(springs: Springs) -> Mask:
    """The lanes in which some spring has failed."""
    failed = spread(0.0) > 0.0
    for s in range(len(springs.cells)):
        if not rules.is_curved(springs, s):
            failed = failed | rules.has_failed(springs, s)
    return failed


@routine
def take_stock(springs: Springs, work: LaneArray, outlines: LaneArray, states: LaneArray) -> None:
    """Work out what the steps do not keep: where each straight rule is, and how it would unload."""
    for s in range(len(states)):
        if not rules.is_curved(springs, s):
            states[s, DEFORMATION] = at = as_lanes(springs.cells)[s, rules.ACCEPTED]
            states[s, FORCE] = rules.on_branch(springs, s, at)
            work[s, step.TWICE_WORK] = rules.twice_work(springs, s, at)
        if some(outline_at(outlines, s).softens > 0):
            states[s, UNLOADING] = rules.unloading_slope(springs, s, states[s, DEFORMATION])
