"""Pushing a model: one way, or to and fro."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.units import Units
from seisfrag.mechanics.members import SHEAR_RATIO
from seisfrag.mechanics.networks.gauges import (
    BEARING,
    COMPRESSION,
    HINGE_ROTATION,
    MEMBER_FORCES,
    PANEL_DISTORTION,
    PANEL_ROTATION,
    Reading,
    gauge_columns,
    peaks_of,
    watch,
)
from seisfrag.mechanics.networks.model import COLLAPSE_DRIFT, Model, check_gravity
from seisfrag.mechanics.pushing import Loading, Pushed, Stop
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.newton.iteration import Solved, solve_steps
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.schedule import Outcome

_POINTS = 300  # of a capacity curve; they crowd towards the origin, where concrete cracks
_SUBSTEPS = (1, 4, 16)  # tried in turn
# The gauges that a pushover traces.
_OF_HINGES = (
    HINGE_ROTATION,
    PANEL_ROTATION,
    PANEL_DISTORTION,
    COMPRESSION,
    SHEAR_RATIO,
    MEMBER_FORCES,
)
_SWAY, _SPARE, _GAIN = "_sway", "_spare_stiffness", "_gain"
_LEVEL = 1e-6  # of the base shear: a step that changes it less is neither rising nor falling
_TRACE = 1e-100  # of a force: enough to keep its proportion, and too little to act
_LIMITS = {
    HINGE_ROTATION: Stop.ROTATION_CAPACITY,
    COMPRESSION: Stop.AXIAL_CAPACITY,
    SHEAR_RATIO: Stop.SHEAR_FAILURE,
    _SPARE: Stop.FREQUENCY_RATIO,
    "steel_strain": Stop.AXIAL_CAPACITY,
    "concrete_strain": Stop.AXIAL_CAPACITY,
    "ductility": Stop.STRENGTH_LOSS,
    BEARING: Stop.STRENGTH_LOSS,
}


@dataclass(frozen=True, eq=False)
class Driven:
    """Samples led along a path. One that ended early repeats its last point."""

    displacements: Floats  # (samples, points, floors)
    base_shear: Floats  # (samples, points)
    work: Floats  # (samples, points) of the lateral forces, so far
    flexibility: Floats  # (samples,) initial: twice their work, over the square of the base shear
    points: Ints  # (samples,) how many were reached
    stop: Ints  # (samples,) of `Stop`
    peaks: dict[str, Floats]  # each (samples,)
    hinges: dict[str, Floats]  # of a push one way: their gauges, each (samples, points, hinges)
    allowed: Floats  # (samples,) the share of the last step that their limits allow


def drive(
    model: Model, loading: Loading, path: Floats, units: Units, one_way: bool = False
) -> Driven:
    """Lead the roof through ``path`` (points, samples), with floor forces in fixed proportion."""
    forces = _floor_forces(model, loading, one_way)
    network, (samples, floors, masters) = model.network(one_way), model.along.shape
    roof, everyone = model.along[:, -1], np.arange(masters)
    anchor = (roof[:, None] @ model.system.stiffness @ roof[:, :, None])[:, 0]
    loads = forces[:, None] @ model.loaded
    network.add(Role.PUSH, everyone, loads[:, 0], roof, anchor)
    if loading.adaptive:
        planar = model.planar_system()
        masses = (planar.mass.diagonal(axis1=1, axis2=2)[:, None] @ model.along)[:, 0]
        softest = loading.stopping_ratio**2 * planar.modes.eigenvalues[:, :1]
        network.add(Role.ADAPTIVE, everyone, masses, softest, _TRACE * loads[:, 0])
        network.add(Role.SPARE_STIFFNESS, [0], 1.0, 0.0, np.inf, name=_SPARE)
        network.add(Role.GAIN, [0], 1.0, -np.inf, np.inf, name=_GAIN)
    readings = {name: one for name, one in model.readings.items() if one.kind != "acceleration"}
    watch(network, readings, np.full(samples, COLLAPSE_DRIFT), units)
    for floor in range(floors):
        own = model.freedoms_of(floor)
        sway = Reading("displacement", own, model.along[:, floor, own])
        watch(network, {_SWAY: sway}, np.full(samples, np.inf), units)
    columns = gauge_columns(network)
    kept = {name: columns[name] for name in _OF_HINGES if one_way and name in columns}
    traced = np.concatenate([columns[_SWAY], columns["base_shear"], *kept.values()])
    solved = _persist(network, path, traced)
    reached = np.minimum(np.arange(len(path)), solved.points[:, None] - 1).clip(0)
    traces = np.take_along_axis(solved.traces, reached[:, :, None], axis=1)
    displacements, shear = traces[..., :floors], traces[..., floors] - traces[:, :1, floors]
    gauged = traces[..., floors + 1 :]
    ends = np.cumsum([len(own) for own in kept.values()], dtype=int)
    hinges = dict(zip(kept, np.split(gauged, ends, axis=2), strict=False))
    allowed = _allowed(gauged, solved.points, network.limits()[:, traced[floors + 1 :]])
    mean_sway = (displacements @ forces[:, :, None])[..., 0]
    steps = np.diff(mean_sway) * (shear[:, 1:] + shear[:, :-1]) / 2
    work = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    peaks = peaks_of(solved, columns, readings)
    flexibility = (
        forces[:, None] @ model.along @ np.linalg.solve(model.system.stiffness, loads.mT)
    )[:, 0, 0]
    stop = _stops(network, solved)
    if loading.adaptive:
        falling = loading.direction * solved.last[:, columns[_GAIN][0]] < -_LEVEL * abs(
            shear[:, -1]
        )
        stop[(stop == Stop.FREQUENCY_RATIO) & falling] = Stop.INSTABILITY
    return Driven(
        displacements, shear, work, flexibility, solved.points, stop, peaks, hinges, allowed
    )


def _allowed(traces: Floats, points: Ints, limits: Floats) -> Floats:
    """(samples,) how much of the last step it took for any of these gauges to reach its limit."""
    before, after = traces[np.arange(len(points)), (points - 2).clip(0)], traces[:, -1]
    reached = after.clip(limits[..., 0], limits[..., 1])
    shares = np.ones_like(after)
    np.divide(
        reached - before, after - before, out=shares, where=(reached != after) & (after != before)
    )
    return shares.min(axis=1, initial=1.0)


def _stops(network: Network, solved: Solved) -> Ints:
    """Why each run ended: by the limit that one of its gauges reached, if any did."""
    stop = np.where(solved.outcomes == Outcome.FAILED, Stop.FAILED, Stop.DISPLACEMENT_LIMIT)
    stop[solved.outcomes == Outcome.COLLAPSED] = Stop.STRENGTH_LOSS  # a storey's spring has failed
    limits = network.limits()
    beyond = (solved.least <= limits[..., 0]) | (solved.most >= limits[..., 1])
    for name, own in gauge_columns(network).items():
        stop[beyond[:, own].any(axis=1)] = _LIMITS.get(name, Stop.INSTABILITY)
    return stop


def _floor_forces(model: Model, loading: Loading, one_way: bool) -> Floats:
    """(samples, floors), which add up to 1."""
    if loading.adaptive and (not one_way or model.across is not None):
        cause = "the adaptive pattern is for a planar structure, pushed one way"
        raise InputError(cause, "Use 'modal'.", key=("analysis", "pattern"))
    if loading.adaptive and loading.modes > 1:
        cause = "with bars, walls or curved rules, an adaptive push follows the first mode alone"
        raise InputError(cause, "Leave 'modes' out.", key=("analysis", "modes"))
    forces = loading.forces(model.planar_system())
    return forces / np.cumsum(forces, axis=1)[:, -1:]


def _persist(network: Network, path: Floats, traced: Ints) -> Solved:
    """March, and march again in finer steps whatever failed."""
    runs = np.arange(network.samples)
    signal = Excitation(1.0, path, runs, np.ones(len(runs)), runs)
    # Hinges follow their diagrams, and adaptive forces their mode, a step or two late.
    first, *finer = _SUBSTEPS[bool(network.having(Role.DIAGRAM) or network.having(Role.ADAPTIVE)) :]
    solved = solve_steps(network, signal, first, traced)
    check_gravity(solved, network)
    for substeps in finer:
        if len(failed := np.flatnonzero(solved.outcomes == Outcome.FAILED)):
            again = solve_steps(network, signal.take(failed), substeps, traced)
            for name, values in vars(again).items():
                getattr(solved, name)[failed] = values
    return solved


def push(model: Model, loading: Loading, units: Units) -> tuple[Pushed, dict[str, Floats]]:
    """The capacity curve of each sample, and `Driven.hinges` along it."""
    assert model.system.heights is not None
    shares = np.linspace(0, loading.direction, _POINTS + 1) * np.linspace(0, 1, _POINTS + 1)
    path = shares[:, None] * loading.targets(model.system.heights)
    driven = drive(model, loading, path, units, one_way=True)
    shear, samples = loading.direction * driven.base_shear, np.arange(path.shape[1])
    spare = shear - loading.residual_strength * np.maximum.accumulate(shear, axis=1)
    points = np.where((spare < 0).any(axis=1), np.argmax(spare < 0, axis=1) + 1, driven.points)
    last, previous = (samples, (points - 1).clip(0)), (samples, (points - 2).clip(0))
    allowed, lost = np.where(points == driven.points, driven.allowed, 1.0), spare[last] < 0
    if driven.hinges:  # such a push ends at its event, as it does on the hinge solver
        until_lost = spare[previous] / np.where(lost, spare[previous] - spare[last], 1.0)
        lost &= until_lost <= allowed
        allowed = np.where(lost, until_lost, allowed).clip(1e-6, 1)

    def ended(values: Floats) -> Floats:
        excess = (values[last] - values[previous]) * (1 - allowed[:, None])
        beyond = np.arange(_POINTS + 1) >= points[:, None] - 1
        return np.where(beyond[:, :, None], (values[last] - excess)[:, None], values)

    pushed = Pushed(
        model.planar_system(),
        ended(loading.direction * driven.displacements),
        ended(shear[:, :, None])[..., 0],
        points,
        np.where(lost, Stop.STRENGTH_LOSS, driven.stop),
    )
    return pushed, {name: ended(values) for name, values in driven.hinges.items()}
