"""Pushing any structure that is linear but for its rigid-plastic hinges."""

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.pushover import Paths, Push, push_frames
from seisfrag.solvers.hinges.surfaces import StaticFrames
from seisfrag.solvers.simd.lane_groups import plain


def push_hinges(
    frames: StaticFrames, laws: Laws, system: LinearSystem, loading: Loading
) -> tuple[Pushed, Paths]:
    """The capacity curves, and what the hinges did along them.

    Raises:
        InputError: the loading does not suit the structure's floors.
    """
    forces, floors = loading.forces(system), system.mass.shape[1]
    if loading.modes > floors:
        raise InputError(
            f"the pushover combines {loading.modes} modes, but the structure has {floors}",
            "Lower 'modes'.",
            key=("analysis",),
        )
    push = Push(
        forces=plain(forces / np.cumsum(forces, axis=1)[:, -1:]),
        targets=plain(loading.targets(system.heights)),
        direction=loading.direction,
        residual_strength=loading.residual_strength,
        modes=loading.modes if loading.adaptive else 0,
        softest=loading.stopping_ratio**2 * system.modes.eigenvalues[:, 0],
        masses=np.diagonal(system.mass, axis1=1, axis2=2).copy(),
        shapes=plain(system.modes.shapes.mT),
    )
    paths = push_frames(frames, laws, push)
    points = np.minimum(np.arange(max(2, paths.points.max())), paths.points[:, None] - 1)
    curves = paths.curves[np.arange(len(points))[:, None], points]
    return Pushed(system, curves[..., :-1], curves[..., -1], paths.points, paths.stop), paths
