"""Pushing a model: one way, or to and fro."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.units import Units
from seisfrag.mechanics.networks.model import (
    Model,
    Reading,
    check_gravity,
    gauge_columns,
    peaks_of,
    watch,
)
from seisfrag.mechanics.pushing import Loading, Pushed, Stop
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.newton.iteration import Outcome, Solved, solve_steps
from seisfrag.solvers.newton.network import Network, Role

_POINTS = 300  # of a capacity curve; they crowd towards the origin, where concrete cracks
_SUBSTEPS = (1, 4, 16)  # tried in turn
_LIMITS = {
    "max_hinge_rotation": Stop.ROTATION_CAPACITY,
    "steel_strain": Stop.AXIAL_CAPACITY,
    "concrete_strain": Stop.AXIAL_CAPACITY,
    "ductility": Stop.STRENGTH_LOSS,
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


def drive(model: Model, loading: Loading, path: Floats, units: Units) -> Driven:
    """Lead the roof through ``path`` (points, samples), with floor forces in fixed proportion."""
    forces = _floor_forces(model, loading)
    network, (samples, floors, masters) = model.network(), model.along.shape
    roof, everyone = model.along[:, -1], np.arange(masters)
    anchor = (roof[:, None] @ model.system.stiffness @ roof[:, :, None])[:, 0]
    loads = forces[:, None] @ model.loaded
    network.add(Role.PUSH, everyone, loads[:, 0], roof, anchor)
    readings = {name: one for name, one in model.readings.items() if one.kind != "acceleration"}
    watch(network, readings, np.full(samples, np.inf), units)
    for floor in range(floors):
        own = model.freedoms_of(floor)
        sway = Reading("displacement", own, model.along[:, floor, own])
        watch(network, {"": sway}, np.full(samples, np.inf), units)
    columns = gauge_columns(network)
    solved = _persist(network, path, np.r_[columns[""], columns["base_shear"]])
    reached = np.minimum(np.arange(len(path)), solved.points[:, None] - 1).clip(0)
    traces = np.take_along_axis(solved.traces, reached[:, :, None], axis=1)
    displacements, shear = traces[..., :-1], traces[..., -1] - traces[:, :1, -1]
    mean_sway = (displacements @ forces[:, :, None])[..., 0]
    steps = np.diff(mean_sway) * (shear[:, 1:] + shear[:, :-1]) / 2
    work = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    peaks = peaks_of(solved, columns, readings)
    flexibility = (
        forces[:, None] @ model.along @ np.linalg.solve(model.system.stiffness, loads.mT)
    )[:, 0, 0]
    stop = _stops(network, solved)
    return Driven(displacements, shear, work, flexibility, solved.points, stop, peaks)


def _stops(network: Network, solved: Solved) -> Ints:
    """Why each run ended: by the limit that one of its gauges reached, if any did."""
    stop = np.where(solved.outcomes == Outcome.FAILED, Stop.FAILED, Stop.DISPLACEMENT_LIMIT)
    start = 0
    for part in (part for part in network.parts if part.gauges):
        own = np.s_[:, start : start + part.gauges]
        low, high = (
            solved.least[own] <= part.values[..., -2],
            solved.most[own] >= part.values[..., -1],
        )
        stop[(low | high).any(axis=1)] = _LIMITS.get(part.name, Stop.INSTABILITY)
        start += part.gauges
    return stop


def _floor_forces(model: Model, loading: Loading) -> Floats:
    """(samples, floors), which add up to 1."""
    if loading.adaptive:
        raise InputError(
            "the adaptive pattern is for a pushover of a shear building, or of a frame with no "
            "bars or walls",
            "Use 'modal'.",
            key=("analysis", "pattern"),
        )
    forces = loading.forces(model.planar_system())
    return forces / np.cumsum(forces, axis=1)[:, -1:]


def _persist(network: Network, path: Floats, traced: Ints) -> Solved:
    """March, and march again in finer steps whatever failed."""
    runs = np.arange(network.samples)
    signal = Excitation(1.0, path, runs, np.ones(len(runs)), runs)
    solved = solve_steps(network, signal, _SUBSTEPS[0], traced)
    check_gravity(solved, network)
    for substeps in _SUBSTEPS[1:]:
        if len(failed := np.flatnonzero(solved.outcomes == Outcome.FAILED)):
            again = solve_steps(network, signal.take(failed), substeps, traced)
            for name, values in vars(again).items():
                getattr(solved, name)[failed] = values
    return solved


def push(model: Model, loading: Loading, units: Units) -> Pushed:
    """The capacity curve of each sample."""
    shares = np.linspace(0, loading.direction, _POINTS + 1) * np.linspace(0, 1, _POINTS + 1)
    driven = drive(model, loading, shares[:, None] * loading.targets(model.system.heights), units)
    shear = loading.direction * driven.base_shear
    weakened = shear < loading.residual_strength * np.maximum.accumulate(shear, axis=1)
    lost = weakened.any(axis=1)
    points = np.where(lost, np.argmax(weakened, axis=1) + 1, driven.points)
    stop = np.where(lost, Stop.STRENGTH_LOSS, driven.stop)
    kept = np.minimum(np.arange(_POINTS + 1), points[:, None] - 1)
    displacements = np.take_along_axis(driven.displacements, kept[:, :, None], axis=1)
    shear = np.take_along_axis(shear, kept, axis=1)
    return Pushed(model.planar_system(), loading.direction * displacements, shear, points, stop)
