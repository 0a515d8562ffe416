"""One step of a frame, by Newmark's method on its elastic modes.

The hinges' rotations load the modes as forces, so each mode takes its step alone. Only if a hinge
may have left its branch are the moments looked at, and the step corrected by `complementarity`. The
result is that of the implicit method on the whole frame, with nothing factorised.

Damping may act on the members' elastic deformation. Every elastic force f(u, θ) then becomes
f(u + a1·u', θ + a1·θ'). The hinges have no mass, so their rate θ' is the last step's rotation over
its length: a rotation acts 1 + a1/step times in its own step, and the next releases the excess.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges import gauges, interaction
from seisfrag.solvers.hinges.complementarity import (
    Hinges,
    settle,
)
from seisfrag.solvers.hinges.gauges import Gauges, Readings
from seisfrag.solvers.hinges.interaction import Diagrams
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.packed import some
from seisfrag.solvers.simd.rows import combine, fill
from seisfrag.solvers.simd.vectors import (
    VECTOR,
    aligned_zeros,
    largest,
    load,
    padded,
    spread,
    store,
    total,
)
from seisfrag.solvers.small_code import routine

_STILL = 0.002  # of the peak roof displacement

# Rows of `Modes.terms`, each with an entry for every mode.
STIFFNESS, _DAMPING, _EXCITATION, _ROOF, _COMPLIANCE, _SENSITIVITY = range(6)
# Rows of `Modes.state`. The last two are as they were when the hinges were last looked at.
_POSITION, _VELOCITY, _ACCELERATION, _ABSOLUTE, MOVED, _CHECKED, LOAD = range(7)


@bundle
class ModalFrames(NamedTuple):
    """Some samples of a frame, in the coordinates of its modes of unit mass."""

    terms: Floats  # (samples, 4, modes) ω², 2ζω, participation factor and roof ordinate
    shapes: Floats  # (samples, 2, modes, floors) as storey drift ratios, and as floor displacements
    coupling: Floats  # (samples, modes, hinges) moments per unit of each mode
    cases: Floats  # (samples, hinges, cases) moments, first those per unit of each rotation
    initial: Floats  # (samples, hinges) moments under gravity
    groups: Ints  # (samples, hinges) up to 2·floors; hinges whose peak rotations are kept together
    lags: Floats  # (samples,) a1 (s) of damping on the members, or zero
    watched: Floats  # (samples, hinges) one over the stiffness of a panel's web; zero for others
    gauges: Gauges
    diagrams: Diagrams


@bundle
class Modes(NamedTuple):
    """Working copies, padded to whole vectors."""

    terms: Floats
    state: Floats
    shapes: Floats  # (2, modes, padded floors)
    coupling: Floats  # (modes, padded hinges)
    weakness: Floats  # (padded hinges,) one over the sum of a hinge's two strengths
    present: Floats  # (2, padded floors) drift ratios and absolute accelerations
    peaks: Floats  # (2, padded floors)
    ground: Floats  # (points + 1,) the last is zero
    release: Floats  # (effects,) what the next step undoes of the last one's rotations
    watched: Floats  # (2, padded hinges) as given, and `weakness` over that
    readings: Readings
    varying: Floats  # the table of `interaction`


def new_modes(frames: ModalFrames, points: int) -> Modes:
    """Room for one run of these frames, under a record of so many ``points``."""
    _, count, hinges = frames.coupling.shape
    width, readings = padded(count), gauges.new_readings(frames.gauges)
    carried = width + padded(frames.gauges.initial.shape[1])
    modes = Modes(
        terms=aligned_zeros(6, width),
        state=aligned_zeros(7, width),
        shapes=aligned_zeros(2, count, width),
        coupling=aligned_zeros(count, padded(hinges)),
        weakness=aligned_zeros(padded(hinges)),
        present=aligned_zeros(2, width),
        peaks=aligned_zeros(2, width),
        ground=np.zeros(points + 1),
        release=aligned_zeros(padded(hinges) + carried),
        watched=aligned_zeros(2, padded(hinges)),
        readings=readings,
        varying=interaction.new_table(hinges),
    )
    modes.watched[1] = np.inf  # so that the padding is never near
    return modes


@routine
def take_sample(
    frames: ModalFrames,
    laws: Laws,
    sample: int,
    reach: float,
    step: float,
    modes: Modes,
    hinges: Hinges,
) -> None:
    """Copy in a sample. ``reach`` is β·step², a step's displacement per unit final acceleration."""
    terms, count, moments = modes.terms, len(modes.coupling), len(modes.weakness)
    diagrams, per_mode = frames.diagrams, frames.gauges.per_mode[sample]
    for hinge in range(len(hinges.each)):
        strengths = laws.strengths[sample, hinge]
        modes.weakness[hinge] = 1 / (strengths[0] + strengths[1])
        modes.watched[0, hinge] = frames.watched[sample, hinge]
        modes.watched[1, hinge] = modes.weakness[hinge] / frames.watched[sample, hinge]
    for mode in range(count):
        for row in range(4):
            terms[row, mode] = frames.terms[sample, row, mode]
        inertia = 1 + 0.5 * step * terms[_DAMPING, mode] + reach * terms[STIFFNESS, mode]
        terms[_COMPLIANCE, mode] = 1 / inertia
        for floor in range(count):
            modes.shapes[0, mode, floor] = frames.shapes[sample, 0, mode, floor]
            modes.shapes[1, mode, floor] = frames.shapes[sample, 1, mode, floor]
        sensitivity = 0.0
        for hinge in range(len(hinges.each)):
            modes.coupling[mode, hinge] = moment = frames.coupling[sample, mode, hinge]
            sensitivity = max(sensitivity, abs(moment) * modes.weakness[hinge])
        for own in range(len(diagrams.hinges)):  # whose strength may come to meet their moment
            hinge, force = diagrams.hinges[own], per_mode[mode, diagrams.gauges[own]]
            closing = abs(modes.coupling[mode, hinge]) + diagrams.steepest[sample, own] * abs(force)
            sensitivity = max(sensitivity, closing * modes.weakness[hinge])
        terms[_SENSITIVITY, mode] = sensitivity
    # A rotation relieves the moments, loads the modes, and so moves them within the same step.
    moved, lag = modes.state[MOVED], frames.lags[sample]
    for hinge in range(len(hinges.each)):
        row = hinges.per_rotation[hinge]
        for mode in range(count):
            row[moments + mode] = modes.coupling[mode, hinge]
            compliance = (reach + 0.5 * step * lag) * terms[_COMPLIANCE, mode]
            moved[mode] = compliance * modes.coupling[mode, hinge]
        combine(row, frames.cases[sample, hinge], moved, modes.coupling, None, count, moments)
        for beyond in range(len(hinges.each), moments):
            row[beyond] = 0.0
        for gauge in range(per_mode.shape[1]):
            row[moments + terms.shape[1] + gauge] = frames.gauges.per_rotation[sample, hinge, gauge]
        for at in range(0, len(row) if lag else 0, VECTOR):
            store(row, at, (1 + lag / step) * load(row, at))


@routine
def has_died_down(modes: Modes, margin: float, peak_roof: float) -> bool:
    """Whether the free vibration is too small to matter, or to turn any hinge again."""
    terms, state, bound, roof = modes.terms, modes.state, 0.0, 0.0
    for mode in range(len(modes.coupling)):
        stiffness = terms[STIFFNESS, mode]
        rest = state[LOAD, mode] / stiffness
        swing = (state[_POSITION, mode] - rest) ** 2 + state[_VELOCITY, mode] ** 2 / stiffness
        bound += terms[_SENSITIVITY, mode] * (np.sqrt(swing) + abs(rest - state[_CHECKED, mode]))
        roof += abs(terms[_ROOF, mode]) * np.sqrt(swing)
    return bound < margin or not roof > _STILL * peak_roof


@routine
def start_from_rest(modes: Modes) -> None:
    """Under the first point of the ground's motion."""
    width = modes.state.shape[1]
    for row in range(len(modes.state)):
        fill(modes.state[row], 0.0, width)
    for mode in range(width):
        modes.state[_ACCELERATION, mode] = -modes.terms[_EXCITATION, mode] * modes.ground[0]
    fill(modes.peaks[0], 0.0, width)
    fill(modes.peaks[1], 0.0, width)
    fill(modes.release, 0.0, len(modes.release))


@routine
def predict(modes: Modes, ground: float, step: float, beta: float, lag: float) -> float:
    """Step with the hinges held. Returns a bound on how far any moment has gone since the last
    look at them, as a fraction of the hinge's two strengths."""
    terms, state = modes.terms, modes.state
    bound = spread(0.0)
    for at in range(0, state.shape[1], VECTOR):
        velocity, acceleration = load(state[_VELOCITY], at), load(state[_ACCELERATION], at)
        position = load(state[_POSITION], at) + step * velocity
        position = position + ((0.5 - beta) * step * step) * acceleration
        velocity = velocity + (0.5 * step) * acceleration
        force = load(state[LOAD], at) - ground * load(terms[_EXCITATION], at)
        force -= load(terms[_DAMPING], at) * velocity
        force -= load(terms[STIFFNESS], at) * position
        acceleration = force * load(terms[_COMPLIANCE], at)
        position = position + (beta * step * step) * acceleration
        store(state[_POSITION], at, position)
        velocity = velocity + (0.5 * step) * acceleration
        store(state[_VELOCITY], at, velocity)
        store(state[_ACCELERATION], at, acceleration)
        moved = position + lag * velocity - load(state[_CHECKED], at)
        store(state[MOVED], at, moved)
        bound += abs(moved) * load(terms[_SENSITIVITY], at)
    return total(bound)


@inlined
def demand(modes: Modes, hinges: Hinges) -> None:
    """Find what the step would do to the hinges' effects, were they all rigid."""
    state, moments = modes.state, len(modes.weakness)
    release, count = modes.release, len(modes.coupling)
    combine(hinges.demand, release, state[MOVED], modes.coupling, None, count, moments)
    for at in range(moments, len(release), VECTOR):
        store(hinges.demand, at, load(release, at))


@inlined
def correct(modes: Modes, hinges: Hinges, step: float, beta: float, lag: float) -> int:
    """Let the hinges turn, and add what that does to the step."""
    state, moments, release = modes.state, len(modes.weakness), modes.release
    for at in range(0, len(release) if lag else 0, VECTOR):
        store(release, at, load(hinges.effects, at) + load(hinges.demand, at))
    ending = settle(hinges)
    for at in range(0, len(release) if lag else 0, VECTOR):
        turned = load(hinges.effects, at) - load(release, at)
        store(release, at, (-lag / (step + lag)) * turned)
    for at in range(0, state.shape[1], VECTOR):
        loads = load(hinges.effects, moments + at)
        extra = (loads - load(state[LOAD], at)) * load(modes.terms[_COMPLIANCE], at)
        position = load(state[_POSITION], at) + (beta * step * step) * extra
        store(state[_POSITION], at, position)
        velocity = load(state[_VELOCITY], at) + (0.5 * step) * extra
        store(state[_VELOCITY], at, velocity)
        store(state[_CHECKED], at, position + lag * velocity)
        store(state[_ACCELERATION], at, load(state[_ACCELERATION], at) + extra)
        store(state[LOAD], at, loads)
    return ending


@routine
def margin_of(modes: Modes, hinges: Hinges, weakness: Floats) -> float:
    """The bound of `predict` below which every hinge stays rigid."""
    if hinges.tally[0]["turning"]:
        return 0.0
    for at in range(len(modes.weakness), len(modes.release), VECTOR):
        if some(abs(load(modes.release, at)) > 0.0):
            return 0.0
    nearest = spread(-np.inf)
    for at in range(0, len(modes.weakness), VECTOR):
        moments = load(hinges.effects, at)
        beyond = max(moments - load(hinges.upper, at), load(hinges.lower, at) - moments)
        nearest = max(beyond * load(weakness, at), nearest)  # the padding gives NaN
    return -largest(nearest)


@routine
def is_overloaded(modes: Modes, hinges: Hinges, lag: float) -> bool:
    """Read the gauges. Returns whether one has passed its limits."""
    state = modes.state
    for at in range(0, state.shape[1], VECTOR):
        damped = load(state[_POSITION], at) + lag * load(state[_VELOCITY], at)
        store(state[MOVED], at, damped)
    return gauges.read(modes.readings, state[MOVED], hinges.effects)


@routine
def yield_distortion(modes: Modes) -> float:
    """Beyond this, only the plastic rotations of the watched hinges can raise their peak."""
    most = 0.0
    for hinge in range(len(modes.weakness)):
        if modes.watched[0, hinge]:
            most = max(most, (0.5 - 1e-9) / modes.watched[1, hinge])
    return most


@routine
def watch(modes: Modes, hinges: Hinges, peak: float) -> tuple[float, float]:
    """The peak elastic distortion so far, and the bound of `predict` below which it stays so."""
    most, nearest = spread(peak), spread(-np.inf)
    for at in range(0, len(modes.weakness), VECTOR):
        most = max(most, abs(load(hinges.effects, at)) * load(modes.watched[0], at))
    peak = largest(most)
    for at in range(0, len(modes.weakness), VECTOR):
        used = abs(load(hinges.effects, at)) * load(modes.weakness, at)
        beyond = used - peak * load(modes.watched[1], at)
        nearest = max(beyond, nearest)
    return peak, -largest(nearest)


@routine
def read(modes: Modes, ground: float) -> tuple[float, float]:
    """Raise the floors' peaks. Returns the roof displacement and the base shear."""
    terms, state, width = modes.terms, modes.state, modes.state.shape[1]
    roof = shear = spread(0.0)
    for at in range(0, width, VECTOR):
        position, excitation = load(state[_POSITION], at), load(terms[_EXCITATION], at)
        roof += load(terms[_ROOF], at) * position
        restoring = load(terms[STIFFNESS], at) * position - load(state[LOAD], at)
        restoring = restoring - load(modes.release, len(modes.weakness) + at)
        shear = shear + excitation * restoring
        store(state[_ABSOLUTE], at, load(state[_ACCELERATION], at) + ground * excitation)
    for at in range(0, width, VECTOR):
        drift = acceleration = spread(0.0)
        for mode in range(len(modes.coupling)):
            drift += state[_POSITION, mode] * load(modes.shapes[0, mode], at)
            shape = load(modes.shapes[1, mode], at)
            acceleration = acceleration + state[_ABSOLUTE, mode] * shape
        store(modes.present[0], at, drift)
        store(modes.present[1], at, acceleration)
        store(modes.peaks[0], at, max(load(modes.peaks[0], at), abs(drift)))
        store(modes.peaks[1], at, max(load(modes.peaks[1], at), abs(acceleration)))
    return total(roof), total(shear)
