"""Time histories of a frame, from one step of its `modes` to the next.

A run goes on after its record, in free vibration, until it is clear where it will come to rest.
That tail gives the residual deformation and may end in collapse; the peaks are the record's.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.hinges import gauges, interaction
from seisfrag.solvers.hinges import modes as step
from seisfrag.solvers.hinges.complementarity import (
    SETTLED,
    Hinges,
    new_hinges,
    reset,
    take_stock,
)
from seisfrag.solvers.hinges.gauges import LEAST, MOST, NOW
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.modes import LOAD, MOVED, STIFFNESS, ModalFrames, Modes, new_modes
from seisfrag.solvers.hinges.patterns import new_patterns
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.solvers.simd.packed import some
from seisfrag.solvers.simd.vectors import (
    VECTOR,
    load,
    padded,
)
from seisfrag.solvers.small_code import routine, small_kernel

TOPPLED, OVERLOADED = 3, 4  # ways to end besides those of `settle`: by a drift, and by a gauge

_TAIL_PERIODS = 20
_TAIL_POINTS = 100_000
_TAIL_CHECK = 16  # points between looks at whether a free vibration has died down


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
    runs, gauged = len(excitation.samples), frames.gauges.initial.shape[1]
    modes = new_modes(frames, len(excitation.acceleration))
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
    histories = np.empty((0, 0)) if histories is None else histories
    state = new_hinges(laws, len(modes.release) - padded(hinges))
    if given.degrading:
        patterns = new_patterns(modes.state[MOVED], modes.coupling, len(state.effects))
        state = state._replace(patterns=patterns)
    _integrate(frames, laws, given, modes, state, extremes, histories)
    return extremes


@small_kernel
def _integrate(
    frames: ModalFrames,
    laws: Laws,
    runs: _Runs,
    modes: Modes,
    hinges: Hinges,
    extremes: Extremes,
    histories: Floats,
) -> None:
    for run in range(len(runs.samples)):
        sample = runs.samples[run]
        if run == 0 or sample != runs.samples[run - 1]:
            step.take_sample(
                frames, laws, sample, runs.beta * runs.step**2, runs.step, modes, hinges
            )
        for point in range(len(runs.acceleration)):
            modes.ground[point] = runs.scales[run] * runs.acceleration[point, runs.columns[run]]
        reset(hinges, laws, sample, frames.initial[sample])
        gauges.start(modes.readings, frames.gauges, sample)
        interaction.start(modes.varying, frames.diagrams)
        extremes.ending[run] = _shake(runs, run, frames, modes, hinges, extremes, histories)
        for gauge in range(extremes.readings.shape[2]):
            extremes.readings[run, 2, gauge] = modes.readings.rows[NOW, gauge]
        for mode in range(len(modes.coupling)):
            extremes.locked_loads[run, mode] = modes.state[LOAD, mode]


@inlined
def _shake(
    runs: _Runs,
    run: int,
    frames: ModalFrames,
    modes: Modes,
    hinges: Hinges,
    extremes: Extremes,
    histories: Floats,
) -> int:
    """Returns how the run ended."""
    step.start_from_rest(modes)
    sample, diagrams = runs.samples[run], frames.diagrams
    limit, fraction, lag = runs.drift_limits[sample], 1 / runs.substeps, frames.lags[sample]
    gauged, varying = extremes.readings.shape[2] > 0, len(diagrams.hinges) > 0
    weakness = modes.varying[interaction.WEAKNESS] if varying else modes.weakness
    hinges.tally[0]["patterned"] = patterned = runs.degrading and not (lag or varying)
    last = len(modes.ground) - 2
    tail = _TAIL_PERIODS * 2 * np.pi / np.sqrt(modes.terms[STIFFNESS, 0]) * fraction / runs.step
    least = most = peak_shear = roof = shear = margin = 0.0
    ending, distortion, yielding = SETTLED, 0.0, step.yield_distortion(modes)
    for point in range(1, last + 1 + int(min(tail, _TAIL_POINTS))):
        start = modes.ground[min(point - 1, last + 1)]
        rise = modes.ground[min(point, last + 1)] - start
        for substep in range(1, runs.substeps + 1):
            ground = start + rise * (substep * fraction)
            if not step.predict(modes, ground, runs.step, runs.beta, lag) < margin:
                if not patterned:
                    step.demand(modes, hinges)
                if varying:
                    forces = modes.readings.rows[NOW]
                    interaction.follow(
                        modes.varying, diagrams, sample, forces, modes.weakness, hinges
                    )
                ending = step.correct(modes, hinges, runs.step, runs.beta, lag)
                if varying:
                    interaction.add_work(modes.varying, hinges)
                margin = step.margin_of(modes, hinges, weakness)
                if distortion < yielding:
                    distortion, room = step.watch(modes, hinges, distortion)
                    margin = min(margin, room)
            if gauged and step.is_overloaded(modes, hinges, lag) and ending == SETTLED:
                ending = OVERLOADED
            roof, shear = step.read(modes, ground)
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
        if ending != SETTLED or (looking and step.has_died_down(modes, margin, max(most, -least))):
            break
    return ending


@routine
def _record(row: Floats, roof: float, shear: float, energy: float, modes: Modes) -> None:
    floors = len(modes.coupling)
    row[0], row[1], row[2] = roof, shear, energy
    for floor in range(floors):
        row[3 + floor], row[3 + floors + floor] = modes.present[0, floor], modes.present[1, floor]


@routine
def _keep(groups: Ints, run: int, modes: Modes, hinges: Hinges, extremes: Extremes) -> None:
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
