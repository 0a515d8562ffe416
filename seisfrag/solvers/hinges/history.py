"""Time histories of a frame, by Newmark's method on its elastic modes.

The hinges' rotations load the modes as forces, so each mode takes its step alone. Only if a hinge
may have left its branch are the moments looked at, and the step corrected by `complementarity`. The
result is that of the implicit method on the whole frame, with nothing factorised.

Damping may act on the members' elastic deformation. Every elastic force f(u, θ) then becomes
f(u + a1·u', θ + a1·θ'). The hinges have no mass, so their rate θ' is the last step's rotation over
its length: a rotation acts 1 + a1/step times in its own step, and the next releases the excess.

A run goes on after its record, in free vibration, until it is clear where it will come to rest.
That tail gives the residual deformation and may end in collapse; the peaks are the record's.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.hinges import gauges, interaction
from seisfrag.solvers.hinges.complementarity import (
    SETTLED,
    Hinges,
    new_hinges,
    reset,
    settle,
    take_stock,
)
from seisfrag.solvers.hinges.gauges import LEAST, MOST, NOW, Gauges, Readings
from seisfrag.solvers.hinges.interaction import Diagrams
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.patterns import new_patterns
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lane_groups import plain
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
from seisfrag.solvers.small_code import routine, small_kernel

TOPPLED, OVERLOADED = 3, 4  # ways to end besides those of `settle`: by a drift, and by a gauge

_TAIL_PERIODS = 20
_TAIL_POINTS = 100_000
_TAIL_CHECK = 16  # points between looks at whether a free vibration has died down
_STILL = 0.002  # of the peak roof displacement

# Rows of `_Modes.terms`, each with an entry for every mode.
_STIFFNESS, _DAMPING, _EXCITATION, _ROOF, _COMPLIANCE, _SENSITIVITY = range(6)
# Rows of `_Modes.state`. The last two are as they were when the hinges were last looked at.
_POSITION, _VELOCITY, _ACCELERATION, _ABSOLUTE, _MOVED, _CHECKED, _LOAD = range(7)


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
class Extremes(NamedTuple):
    """What is kept of each run. Peaks are magnitudes."""

    roof: Floats  # (runs, 2) least and greatest
    base_shear: Floats  # (runs,)
    floors: Floats  # (runs, 2, floors) peak drift ratios and absolute accelerations
    rotations: Floats  # (runs, groups)
    rotation_ratio: Floats  # (runs,) over the capacity
    distortion: Floats  # (runs,) elastic and plastic, of the watched hinges
    energy: Floats  # (runs,) work done on the hinges
    locked_loads: Floats  # (runs, modes) that the final rotations put on the modes
    ending: Ints  # (runs,) `SETTLED`, `BROKEN`, `STUCK`, `TOPPLED` or `OVERLOADED`
    readings: Floats  # (runs, 3, gauges) the least, the greatest, and the very last
    furthest: Floats  # (runs, hinges, 2) rotations either way; no hinges if there are no gauges


@bundle
class _Runs(NamedTuple):
    acceleration: Floats
    columns: Ints
    scales: Floats
    samples: Ints
    drift_limits: Floats  # (samples,)
    step: float
    substeps: int
    beta: float
    degrading: bool  # whether any hinge has a rule


@bundle
class _Modes(NamedTuple):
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


def integrate(
    frames: ModalFrames,
    laws: Laws,
    excitation: Excitation,
    stepping: tuple[int, float, Floats],
    histories: Floats | None = None,
) -> Extremes:
    """Shake each run from rest.

    Args:
        stepping: the substeps in a step of the record, Newmark's β, and for each sample the drift
            ratio at which it topples.
        histories: (points, 3 + 2·floors), to be filled for a single run with its roof displacement,
            base shear, work on the hinges, drift ratios and absolute accelerations.
    """
    substeps, beta, drift_limits = stepping
    _, count, hinges = frames.coupling.shape
    width, runs = padded(count), len(excitation.samples)
    readings, gauged = gauges.new_readings(frames.gauges), frames.gauges.initial.shape[1]
    carried = width + padded(gauged)
    modes = _Modes(
        terms=aligned_zeros(6, width),
        state=aligned_zeros(7, width),
        shapes=aligned_zeros(2, count, width),
        coupling=aligned_zeros(count, padded(hinges)),
        weakness=aligned_zeros(padded(hinges)),
        present=aligned_zeros(2, width),
        peaks=aligned_zeros(2, width),
        ground=np.zeros(len(excitation.acceleration) + 1),
        release=aligned_zeros(padded(hinges) + carried),
        watched=aligned_zeros(2, padded(hinges)),
        readings=readings,
        varying=interaction.new_table(hinges),
    )
    extremes = Extremes(
        roof=np.zeros((runs, 2)),
        base_shear=np.zeros(runs),
        floors=np.zeros((runs, 2, count)),
        rotations=np.zeros((runs, 2 * count + 1)),
        rotation_ratio=np.zeros(runs),
        distortion=np.zeros(runs),
        energy=np.zeros(runs),
        locked_loads=np.zeros((runs, count)),
        ending=np.zeros(runs, np.int64),
        readings=np.zeros((runs, 3, gauged)),
        furthest=np.zeros((runs, hinges if gauged else 0, 2)),
    )
    given = _Runs(
        plain(excitation.acceleration),
        np.require(excitation.columns, np.int64, ["C", "W"]),
        plain(excitation.scales),
        np.require(excitation.samples, np.int64, ["C", "W"]),
        plain(drift_limits),
        float(excitation.dt / substeps),
        int(substeps),
        beta,
        laws.springs is not None,
    )
    modes.watched[1] = np.inf  # so that the padding is never near
    histories = np.empty((0, 0)) if histories is None else histories
    state = new_hinges(laws, carried)
    if given.degrading:
        patterns = new_patterns(modes.state[_MOVED], modes.coupling, len(state.effects))
        state = state._replace(patterns=patterns)
    _integrate(frames, laws, given, modes, state, extremes, histories)
    return extremes


@small_kernel
def _integrate(
    frames: ModalFrames,
    laws: Laws,
    runs: _Runs,
    modes: _Modes,
    hinges: Hinges,
    extremes: Extremes,
    histories: Floats,
) -> None:
    for run in range(len(runs.samples)):
        sample = runs.samples[run]
        if run == 0 or sample != runs.samples[run - 1]:
            _take_sample(frames, laws, sample, runs.beta * runs.step**2, runs.step, modes, hinges)
        for point in range(len(runs.acceleration)):
            modes.ground[point] = runs.scales[run] * runs.acceleration[point, runs.columns[run]]
        reset(hinges, laws, sample, frames.initial[sample])
        gauges.start(modes.readings, frames.gauges, sample)
        interaction.start(modes.varying, frames.diagrams)
        extremes.ending[run] = _shake(runs, run, frames, modes, hinges, extremes, histories)
        for gauge in range(extremes.readings.shape[2]):
            extremes.readings[run, 2, gauge] = modes.readings.rows[NOW, gauge]
        for mode in range(len(modes.coupling)):
            extremes.locked_loads[run, mode] = modes.state[_LOAD, mode]


@routine
def _take_sample(
    frames: ModalFrames,
    laws: Laws,
    sample: int,
    reach: float,
    step: float,
    modes: _Modes,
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
        inertia = 1 + 0.5 * step * terms[_DAMPING, mode] + reach * terms[_STIFFNESS, mode]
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
    moved, lag = modes.state[_MOVED], frames.lags[sample]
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


@inlined
def _shake(
    runs: _Runs,
    run: int,
    frames: ModalFrames,
    modes: _Modes,
    hinges: Hinges,
    extremes: Extremes,
    histories: Floats,
) -> int:
    """Returns how the run ended."""
    _start_from_rest(modes)
    sample, diagrams = runs.samples[run], frames.diagrams
    limit, fraction, lag = runs.drift_limits[sample], 1 / runs.substeps, frames.lags[sample]
    gauged, varying = extremes.readings.shape[2] > 0, len(diagrams.hinges) > 0
    weakness = modes.varying[interaction.WEAKNESS] if varying else modes.weakness
    hinges.tally[0]["patterned"] = patterned = runs.degrading and not (lag or varying)
    last = len(modes.ground) - 2
    tail = _TAIL_PERIODS * 2 * np.pi / np.sqrt(modes.terms[_STIFFNESS, 0]) * fraction / runs.step
    least = most = peak_shear = roof = shear = margin = 0.0
    ending, distortion, yielding = SETTLED, 0.0, _yield_distortion(modes)
    for point in range(1, last + 1 + int(min(tail, _TAIL_POINTS))):
        start = modes.ground[min(point - 1, last + 1)]
        rise = modes.ground[min(point, last + 1)] - start
        for substep in range(1, runs.substeps + 1):
            ground = start + rise * (substep * fraction)
            if not _predict(modes, ground, runs.step, runs.beta, lag) < margin:
                if not patterned:
                    _demand(modes, hinges)
                if varying:
                    forces = modes.readings.rows[NOW]
                    interaction.follow(
                        modes.varying, diagrams, sample, forces, modes.weakness, hinges
                    )
                ending = _correct(modes, hinges, runs.step, runs.beta, lag)
                if varying:
                    interaction.add_work(modes.varying, hinges)
                margin = _margin(modes, hinges, weakness)
                if distortion < yielding:
                    distortion, room = _watch(modes, hinges, distortion)
                    margin = min(margin, room)
            if gauged and _is_overloaded(modes, hinges, lag) and ending == SETTLED:
                ending = OVERLOADED
            roof, shear = _read(modes, ground)
            least, most, peak_shear = min(least, roof), max(most, roof), max(peak_shear, abs(shear))
            if ending != SETTLED:
                break
        for at in range(0, modes.peaks.shape[1], VECTOR):
            if ending == SETTLED and some(load(modes.peaks[0], at) > limit):
                ending = TOPPLED
        if point < len(histories):
            _record(histories[point], roof, shear, take_stock(hinges), modes)
        if point == last or (point < last and ending != SETTLED):
            extremes.roof[run, 0], extremes.roof[run, 1] = least, most
            extremes.base_shear[run], extremes.energy[run] = peak_shear, take_stock(hinges)
            extremes.distortion[run] = distortion
            _keep(frames.groups[sample], run, modes, hinges, extremes)
        # No margin bounds the gauges, so the largest swings of a free vibration are waited for.
        looking = point > last + gauged * tail / 10 and (point - last) % _TAIL_CHECK == 1
        if ending != SETTLED or (looking and _has_died_down(modes, margin, max(most, -least))):
            break
    return ending


@routine
def _has_died_down(modes: _Modes, margin: float, peak_roof: float) -> bool:
    """Whether the free vibration is too small to matter, or to turn any hinge again."""
    terms, state, bound, roof = modes.terms, modes.state, 0.0, 0.0
    for mode in range(len(modes.coupling)):
        stiffness = terms[_STIFFNESS, mode]
        rest = state[_LOAD, mode] / stiffness
        swing = (state[_POSITION, mode] - rest) ** 2 + state[_VELOCITY, mode] ** 2 / stiffness
        bound += terms[_SENSITIVITY, mode] * (np.sqrt(swing) + abs(rest - state[_CHECKED, mode]))
        roof += abs(terms[_ROOF, mode]) * np.sqrt(swing)
    return bound < margin or not roof > _STILL * peak_roof


@routine
def _start_from_rest(modes: _Modes) -> None:
    width = modes.state.shape[1]
    for row in range(len(modes.state)):
        fill(modes.state[row], 0.0, width)
    for mode in range(width):
        modes.state[_ACCELERATION, mode] = -modes.terms[_EXCITATION, mode] * modes.ground[0]
    fill(modes.peaks[0], 0.0, width)
    fill(modes.peaks[1], 0.0, width)
    fill(modes.release, 0.0, len(modes.release))


@routine
def _predict(modes: _Modes, ground: float, step: float, beta: float, lag: float) -> float:
    """Step with the hinges held. Returns a bound on how far any moment has gone since the last
    look at them, as a fraction of the hinge's two strengths."""
    terms, state = modes.terms, modes.state
    bound = spread(0.0)
    for at in range(0, state.shape[1], VECTOR):
        velocity, acceleration = load(state[_VELOCITY], at), load(state[_ACCELERATION], at)
        position = load(state[_POSITION], at) + step * velocity
        position = position + ((0.5 - beta) * step * step) * acceleration
        velocity = velocity + (0.5 * step) * acceleration
        force = load(state[_LOAD], at) - ground * load(terms[_EXCITATION], at)
        force -= load(terms[_DAMPING], at) * velocity
        force -= load(terms[_STIFFNESS], at) * position
        acceleration = force * load(terms[_COMPLIANCE], at)
        position = position + (beta * step * step) * acceleration
        store(state[_POSITION], at, position)
        velocity = velocity + (0.5 * step) * acceleration
        store(state[_VELOCITY], at, velocity)
        store(state[_ACCELERATION], at, acceleration)
        moved = position + lag * velocity - load(state[_CHECKED], at)
        store(state[_MOVED], at, moved)
        bound += abs(moved) * load(terms[_SENSITIVITY], at)
    return total(bound)


@inlined
def _demand(modes: _Modes, hinges: Hinges) -> None:
    """Find what the step would do to the hinges' effects, were they all rigid."""
    state, moments = modes.state, len(modes.weakness)
    release, count = modes.release, len(modes.coupling)
    combine(hinges.demand, release, state[_MOVED], modes.coupling, None, count, moments)
    for at in range(moments, len(release), VECTOR):
        store(hinges.demand, at, load(release, at))


@inlined
def _correct(modes: _Modes, hinges: Hinges, step: float, beta: float, lag: float) -> int:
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
        extra = (loads - load(state[_LOAD], at)) * load(modes.terms[_COMPLIANCE], at)
        position = load(state[_POSITION], at) + (beta * step * step) * extra
        store(state[_POSITION], at, position)
        velocity = load(state[_VELOCITY], at) + (0.5 * step) * extra
        store(state[_VELOCITY], at, velocity)
        store(state[_CHECKED], at, position + lag * velocity)
        store(state[_ACCELERATION], at, load(state[_ACCELERATION], at) + extra)
        store(state[_LOAD], at, loads)
    return ending


@routine
def _margin(modes: _Modes, hinges: Hinges, weakness: Floats) -> float:
    """The bound of `_predict` below which every hinge stays rigid."""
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
def _is_overloaded(modes: _Modes, hinges: Hinges, lag: float) -> bool:
    """Read the gauges. Returns whether one has passed its limits."""
    state = modes.state
    for at in range(0, state.shape[1], VECTOR):
        damped = load(state[_POSITION], at) + lag * load(state[_VELOCITY], at)
        store(state[_MOVED], at, damped)
    return gauges.read(modes.readings, state[_MOVED], hinges.effects)


@routine
def _yield_distortion(modes: _Modes) -> float:
    """Beyond this, only the plastic rotations of the watched hinges can raise their peak."""
    most = 0.0
    for hinge in range(len(modes.weakness)):
        if modes.watched[0, hinge]:
            most = max(most, (0.5 - 1e-9) / modes.watched[1, hinge])
    return most


@routine
def _watch(modes: _Modes, hinges: Hinges, peak: float) -> tuple[float, float]:
    """The peak elastic distortion so far, and the bound of `_predict` below which it stays so."""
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
def _read(modes: _Modes, ground: float) -> tuple[float, float]:
    """Raise the floors' peaks. Returns the roof displacement and the base shear."""
    terms, state, width = modes.terms, modes.state, modes.state.shape[1]
    roof = shear = spread(0.0)
    for at in range(0, width, VECTOR):
        position, excitation = load(state[_POSITION], at), load(terms[_EXCITATION], at)
        roof += load(terms[_ROOF], at) * position
        restoring = load(terms[_STIFFNESS], at) * position - load(state[_LOAD], at)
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


@routine
def _record(row: Floats, roof: float, shear: float, energy: float, modes: _Modes) -> None:
    floors = len(modes.coupling)
    row[0], row[1], row[2] = roof, shear, energy
    for floor in range(floors):
        row[3 + floor], row[3 + floors + floor] = modes.present[0, floor], modes.present[1, floor]


@routine
def _keep(groups: Ints, run: int, modes: _Modes, hinges: Hinges, extremes: Extremes) -> None:
    for floor in range(len(modes.coupling)):
        extremes.floors[run, 0, floor] = modes.peaks[0, floor]
        extremes.floors[run, 1, floor] = modes.peaks[1, floor]
    for gauge in range(extremes.readings.shape[2]):
        extremes.readings[run, 0, gauge] = modes.readings.rows[LEAST, gauge]
        extremes.readings[run, 1, gauge] = modes.readings.rows[MOST, gauge]
    for index in range(extremes.furthest.shape[1]):
        for side in range(2):
            extremes.furthest[run, index, side] = hinges.each[index]["furthest"][side]
    for index in range(len(groups)):
        hinge, rotations = hinges.each[index], extremes.rotations[run]
        for side in range(2):
            rotations[groups[index]] = max(rotations[groups[index]], hinge["furthest"][side])
            ratio = hinge["furthest"][side] / hinge["capacity"][side]
            extremes.rotation_ratio[run] = max(extremes.rotation_ratio[run], ratio)
            if modes.watched[0, index] and hinge["furthest"][side] > 0:
                whole = 0.5 / modes.watched[1, index] + hinge["furthest"][side]
                extremes.distortion[run] = max(extremes.distortion[run], whole)
