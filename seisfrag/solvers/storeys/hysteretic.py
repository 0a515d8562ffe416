"""The springs' part of a step, for any rules.

Each spring enters a step with the force that its rule gives for a guess at the deformation: its
trial. At an accurate time step the guess is nearly always close enough, so that one trial is made.
"""

from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules import springs as rules
from seisfrag.solvers.rules.springs import Springs
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, as_lanes, choose, some, spread
from seisfrag.solvers.storeys import newmark as step
from seisfrag.solvers.storeys.outcomes import (
    DEFORMATION,
    FORCE,
    HIGHEST,
    LOWEST,
    UNLOADING,
    outline_at,
)

_TOLERANCE = 1e-5  # of a guess, in yield deformations

_GAIN, COLUMNS = step.COLUMNS, step.COLUMNS + 1  # a further column of `work`: the floor's dt·a/2


@routine
def doubtful(
    springs: Springs, ahead: LaneArray, work: LaneArray, outlines: LaneArray, reach: float
) -> Mask:
    """The lanes in which some guess was too far out."""
    excess, trials = spread(0.0), as_lanes(springs.cells)
    for s in range(len(work)):
        miss = abs(step.deformation(ahead, work, s, reach) - trials[s, rules.DEFORMATION])
        excess = max(miss - _TOLERANCE * outline_at(outlines, s).yield_deformation, excess)
    return excess > 0


@routine
def correct(
    springs: Springs,
    ahead: LaneArray,
    mobility: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    active: Mask,
    dt: float,
    reach: float,
) -> Mask:
    """Bring every spring onto its rule, and say in which lanes that did not converge."""
    trials = as_lanes(springs.cells)
    for _ in range(step.SWEEPS):
        changed = active & ~active
        for s in range(len(work)):
            spring, deformation = outline_at(outlines, s), step.deformation(ahead, work, s, reach)
            miss = abs(deformation - trials[s, rules.DEFORMATION])
            wrong = active & (miss > _TOLERANCE * spring.yield_deformation)
            if some(wrong):
                flexibility = step.felt_flexibility(work, s, spring)
                force = _force_at(springs, outlines, s, deformation)
                rules.meet(springs, s, deformation + flexibility * force, flexibility, wrong)
                excess = choose(wrong, force - _force_at(springs, outlines, s, deformation), 0.0)
                step.relieve(ahead, mobility, s, 0.5 * dt * excess)
                changed = changed | wrong
        active = changed
        if not some(active):
            break
    return active


@routine
def commit(
    springs: Springs,
    ahead: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    running: Mask,
    ground: Lanes,
    dt: float,
    reach: float,
) -> tuple[Lanes, Lanes]:
    """End a step and load the next. Returns the roof's displacement and the base shear."""
    roof = lead_below = expected_below = load_below = spread(0.0)
    for s in range(len(work)):
        deformation = step.deformation(ahead, work, s, reach)
        force = _force_at(springs, outlines, s, deformation)
        moved = deformation - states[s, DEFORMATION]
        work[s, step.TWICE_WORK] += (states[s, FORCE] + force) * moved
        states[s, DEFORMATION], states[s, FORCE] = deformation, force
        states[s, HIGHEST] = max(states[s, HIGHEST], deformation)
        states[s, LOWEST] = min(states[s, LOWEST], deformation)
        rules.commit(springs, s, running)

        glide, lead = step.move_floor(ahead, work, s, ground, dt, reach)
        # The velocity to expect, if the acceleration goes on in a straight line.
        gain = glide - ahead[s + 1]
        expected, work[s, _GAIN] = glide + 2.0 * gain - work[s, _GAIN], gain
        work[s, step.PREDICTED] = predicted = deformation + (lead - lead_below)
        rules.trial(springs, s, predicted + reach * (expected - expected_below), running)
        roof, lead_below, expected_below = roof + deformation, lead, expected
    for s in range(len(work)):
        predicted = work[s, step.PREDICTED]
        shear = _force_at(springs, outlines, s, predicted) - work[s, step.GEOMETRIC] * predicted
        load_below = step.load_floor(work, s, work[s, step.GLIDE], shear, load_below, dt)
    work[len(work) - 1, step.LOAD] = load_below
    return roof, states[0, FORCE] - work[0, step.GEOMETRIC] * states[0, DEFORMATION]


@routine
def take_stock(springs: Springs, states: LaneArray) -> None:
    """Work out what the steps do not keep: the slope on which each spring would unload."""
    for s in range(len(states)):
        accepted = as_lanes(springs.cells)[s, rules.ACCEPTED]
        states[s, UNLOADING] = rules.unloading_slope(springs, s, accepted)


@routine
def _force_at(springs: Springs, outlines: LaneArray, storey: int, deformation: Lanes) -> Lanes:
    """The force that is in balance with the floors: away from its trial, the spring is elastic."""
    trials = as_lanes(springs.cells)
    miss = deformation - trials[storey, rules.DEFORMATION]
    return trials[storey, rules.FORCE] + outline_at(outlines, storey).stiffness * miss
