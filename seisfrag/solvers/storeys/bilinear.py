"""The springs' part of a step, where all are plain: elastic, or bilinear with no capping.

Such a spring is elastic within a yield deformation of a centre, which it drags along as it yields.
Its force is k·u − (k − hardening)·centre, so an elastic step has almost nothing to remember.
"""

from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, spread
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.storeys import newmark as step
from seisfrag.solvers.storeys.outcomes import DEFORMATION, FORCE, HIGHEST, LOWEST, outline_at

_TOLERANCE = 1e-6  # of a move that leaves a slide as it is, in yield deformations

# Further columns of `work`.
(
    _CENTRE,
    _LOST,  # the force that sliding has taken away so far
    _SLIDE,  # of the centre, in this step
    _TRAVEL,  # of the centre, both ways
    COLUMNS,
) = range(step.COLUMNS, step.COLUMNS + 5)


@routine
def doubtful(ahead: LaneArray, work: LaneArray, outlines: LaneArray, reach: float) -> Mask:
    """The lanes in which an elastic step would take some spring past yield."""
    excess = spread(0.0)
    for s in range(len(work)):
        stretch = abs(step.deformation(ahead, work, s, reach) - work[s, _CENTRE])
        excess = max(stretch - outline_at(outlines, s).yield_deformation, excess)
    return excess > 0


@routine
def correct(
    ahead: LaneArray,
    influence: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    active: Mask,
    dt: float,
    reach: float,
) -> Mask:
    """Let the springs slide, and say in which lanes that did not converge."""
    for _ in range(step.SWEEPS):
        changed = active & ~active
        for s in range(len(work)):
            spring, slide = outline_at(outlines, s), work[s, _SLIDE]
            limit, slider = spring.yield_deformation, spring.stiffness - spring.hardening
            stretch = step.deformation(ahead, work, s, reach) - work[s, _CENTRE]
            excess, slack = abs(stretch - slide) - limit, _TOLERANCE * limit
            sliding = abs(slide) > 0
            astray = (abs(excess) > slack) | (slide * (stretch - slide) < 0)
            wrong = active & ((sliding & astray) | (~sliding & (excess > 0)))
            if some(wrong):
                felt = slider * work[s, step.FLEXIBILITY]
                stretch -= felt * slide
                needed = (stretch - max(min(stretch, limit), -limit)) / (1.0 - felt)
                work[s, _SLIDE] = needed = choose(wrong, needed, slide)
                step.relieve(ahead, influence, s, 0.5 * dt * slider * (needed - slide))
                changed = changed | wrong
        active = changed
        if not some(active):
            break
    for s in range(len(work)):
        spring, slide = outline_at(outlines, s), work[s, _SLIDE]
        if some(abs(slide) > 0):
            work[s, _CENTRE] += slide
            work[s, _TRAVEL] += abs(slide)
            work[s, _LOST] = (spring.stiffness - spring.hardening) * work[s, _CENTRE]
            work[s, _SLIDE] = spread(0.0)
    return active


@routine
def commit(
    ahead: LaneArray, work: LaneArray, states: LaneArray, ground: Lanes, dt: float, reach: float
) -> tuple[Lanes, Lanes]:
    """End a step and load the next. Returns the roof's displacement and the base shear."""
    deformation = step.deformation(ahead, work, 0, reach)
    base = work[0, step.NET] * deformation - work[0, _LOST]
    states[0, LOWEST] = min(states[0, LOWEST], deformation)
    roof = lead_below = load_below = spread(0.0)
    for s in range(len(work)):
        deformation = step.deformation(ahead, work, s, reach)
        roof += deformation
        # Only an isolator's response needs a sign.
        states[s, HIGHEST] = max(states[s, HIGHEST], abs(deformation) if s else deformation)
        glide, lead = step.move_floor(ahead, work, s, ground, dt, reach)
        work[s, step.PREDICTED] = predicted = deformation + (lead - lead_below)
        shear = work[s, step.NET] * predicted - work[s, _LOST]
        lead_below, load_below = lead, step.load_floor(work, s, glide, shear, load_below, dt)
    work[len(work) - 1, step.LOAD] = load_below
    return roof, base


@routine
def take_stock(
    ahead: LaneArray,
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    dt: float,
    reach: float,
) -> None:
    """Work out what the steps do not keep: each spring's deformation, force and work."""
    lead_below = spread(0.0)
    for s in range(len(work)):
        spring, centre = outline_at(outlines, s), work[s, _CENTRE]
        lead = step.lead_of(ahead[s + 1], work[s, step.GLIDE] - ahead[s + 1], dt, reach)
        deformation, lead_below = work[s, step.PREDICTED] - (lead - lead_below), lead
        force = spring.stiffness * deformation - work[s, _LOST]
        states[s, DEFORMATION], states[s, FORCE] = deformation, force
        slid = choose(work[s, _TRAVEL] > 0, spring.offset * work[s, _TRAVEL], 0.0)
        stored = force * force + spring.hardening * centre * work[s, _LOST]
        work[s, step.TWICE_WORK] = 2.0 * slid + stored / spring.stiffness
