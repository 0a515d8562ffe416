"""Pushing oscillators and shear buildings, whose storeys yield as hinges do."""

from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.hinge_push import push_hinges
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.pushing import Loading, Pushed, Stop
from seisfrag.mechanics.storeys.model import StoreyModel
from seisfrag.solvers.hinges.backbones import in_plastic_terms, joined
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.surfaces import StaticFrames
from seisfrag.solvers.simd.lane_groups import plain


def push_by_events(model: StoreyModel, system: LinearSystem, loading: Loading) -> Pushed | None:
    """From one corner of a backbone to the next. None if some storey's has no corners."""
    springs, (samples, floors) = model.springs, model.geometric.shape
    storeys = [storey for storey, rule in enumerate(springs.rules) if rule]
    found = [own for n in storeys if (own := in_plastic_terms(springs.each[n], samples))]
    if len(found) < (hinges := len(storeys)):
        return None
    stiffnesses = plain(springs.stiffnesses[:, storeys])
    forces = np.zeros((samples, hinges, hinges + floors))
    for hinge, storey in enumerate(storeys):
        if storey:
            forces[:, hinge, hinges + storey - 1] = -stiffnesses[:, hinge]
        forces[:, hinge, hinges + storey] = stiffnesses[:, hinge]
        forces[:, hinge, hinge] = -stiffnesses[:, hinge]
    frames = StaticFrames(
        moments=forces,
        floor_forces=plain(np.concatenate([-forces[:, :, hinges:].mT, system.stiffness], 2)),
        compression=np.zeros((samples, 0, 0)),
        initial_moments=np.zeros((samples, hinges)),
        initial_compression=np.zeros((samples, 0)),
        members=np.arange(hinges),
        shares=np.ones((samples, hinges)),
        diagrams=np.zeros((samples, 0, 3)),
        extents=np.zeros((hinges, 2), np.int64),
        backbones=plain(joined([own.segments for own in found], axis=1)),
    )
    ultimate = springs.ultimate_deformations()
    capacities = [
        np.minimum(own.capacities, own.rotation_at(ultimate[:, [storey]], stiffnesses[:, [hinge]]))
        for hinge, (storey, own) in enumerate(zip(storeys, found, strict=True))
    ]
    laws = Laws(
        strengths=plain(np.hstack([own.strengths for own in found])),
        capacities=plain(np.hstack(capacities)),
        scales=stiffnesses,
        locked=np.zeros((samples, hinges)),
        ruled=np.full(hinges, -1),
        springs=None,
    )
    return push_hinges(frames, laws, system, loading)[0]


def push_by_newton(model: StoreyModel, inputs: Inputs, loading: Loading) -> Pushed:
    """In small steps, which suit any rule."""
    from seisfrag.mechanics.networks import statics
    from seisfrag.mechanics.networks.model import PlanarModel

    pushed = statics.push(PlanarModel(model, inputs), loading, inputs.units)[0]
    return _up_to(pushed, model.springs.ultimate_deformations())


def _up_to(pushed: Pushed, ultimate: Floats) -> Pushed:
    """The curves, each ended where a storey first reaches its ``ultimate`` deformation."""
    used = (np.abs(np.diff(pushed.displacements, prepend=0.0)) / ultimate[:, None]).max(axis=2)
    curves = np.dstack([pushed.displacements, pushed.base_shear])
    points, stop = pushed.points.copy(), pushed.stop.copy()
    for sample in np.flatnonzero((used >= 1).any(axis=1)):
        point = int(np.argmax(used[sample] >= 1))
        share = np.interp(1.0, used[sample, point - 1 : point + 1], [0.0, 1.0])
        before, after = curves[sample, point - 1 : point + 1]
        curves[sample, point:] = before + share * (after - before)
        points[sample], stop[sample] = point + 1, Stop.ROTATION_CAPACITY
    return replace(
        pushed, displacements=curves[..., :-1], base_shear=curves[..., -1], points=points, stop=stop
    )
