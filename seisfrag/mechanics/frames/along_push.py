"""A frame's hinges and members anywhere along its capacity curve."""

from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames.checks import MemberChecks
from seisfrag.mechanics.frames.model import FrameSolver
from seisfrag.mechanics.frames.rotations import peak_rotations
from seisfrag.mechanics.pushing import Interior, Pushed, Stop, between

_LEAST_ROTATION = 1e-9  # rad; less is a solver's rounding


@dataclass(frozen=True, eq=False)
class FrameInterior(Interior):
    """The paths are (samples, points, …), and mean nothing beyond a sample's own points."""

    frame: FrameSolver
    checks: MemberChecks
    used: Floats  # (samples, hinges) rotations under gravity
    rotations: Floats  # from those
    shears: Floats  # as `MemberChecks.shears`
    forces: Floats  # as `MemberChecks.listed`

    def at(self, samples: Ints, point: Ints, share: Floats) -> dict[str, Floats]:
        place, count = (samples, point, share), self.frame.hinges.in_members
        turns, used = between(self.rotations, *place)[:, :count], self.used[samples, :count]
        turns[np.abs(turns) < _LEAST_ROTATION] = 0.0
        furthest = np.maximum(turns[:, :, None] * [1, -1], 0.0)
        found = peak_rotations(self.frame, furthest, used, samples) if count else {}
        found |= self.checks.responses(between(self.shears, *place))
        if self.frame.model.options.listed:
            now = between(self.forces, *place)[:, None]
            passed = np.arange(point.max() + 1) <= point[:, None]
            before = np.where(passed[..., None], self.forces[samples, : passed.shape[1]], now)
            found |= self.checks.columns(samples, now, furthest, used, before)
        return found


def ended_by_shear(pushed: Pushed, shears: Floats, *paths: Floats) -> Pushed:
    """The curves, each ended where one of the ratios ``shears`` first reaches 1.

    Those and the other ``paths`` are changed in place, to have that state as their last point.
    """
    curves = np.dstack([pushed.displacements, pushed.base_shear])
    points, stop = pushed.points.copy(), pushed.stop.copy()
    beyond = (np.abs(shears) >= 1).any(axis=2) & (np.arange(shears.shape[1]) < points[:, None])
    for sample in np.flatnonzero(beyond.any(axis=1)):
        point = int(np.argmax(beyond[sample]))
        before, after = shears[sample, point - 1 : point + 1]
        own = np.abs(after) >= 1
        share = ((np.sign(after[own]) - before[own]) / (after[own] - before[own])).min()
        for path in (curves, shears, *paths):
            start, end = path[sample, point - 1 : point + 1]
            path[sample, point] = start + share * (end - start)
        curves[sample, point:] = curves[sample, point]
        points[sample], stop[sample] = point + 1, Stop.SHEAR_FAILURE
    return replace(
        pushed, displacements=curves[..., :-1], base_shear=curves[..., -1], points=points, stop=stop
    )
