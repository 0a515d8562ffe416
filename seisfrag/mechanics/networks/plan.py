"""Rigid floors in plan. Each moves along x and y at its centre of mass, and twists about it."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError

_ALIGNED = 1e-6  # radians, or a share of the plan's size


@dataclass(frozen=True, eq=False)
class Line:
    """A directed line in plan, in each sample."""

    point: Floats  # (samples, 2)
    direction: Floats  # (samples, 2), of unit length

    def weights(self, centres: Floats) -> Floats:
        """(samples, floors, 3): its move along itself for a unit x, y and twist of each floor."""
        offset, direction = self.point[:, None] - centres, self.direction[:, None]
        arm = offset[..., 0] * direction[..., 1] - offset[..., 1] * direction[..., 0]
        return np.dstack([np.broadcast_to(direction, centres.shape), arm])


def heading(degrees: Floats) -> Floats:
    """(samples, 2) unit vectors, which are exact along the axes so that symmetry is too."""
    vectors = np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return np.where(np.abs(vectors) < 1e-15, 0.0, vectors)


def check_restraint(lines: list[Line], floor: int, size: Floats) -> None:
    """Refuse planes that leave a floor free to slide or to twist.

    Args:
        lines: of the planes that reach the floor.
        size: (samples,) a length of the order of the plan's.
    """
    key = ("structure", "planes")
    if not lines:
        raise InputError(
            f"no plane reaches floor {floor}", "Give the planes more storeys.", key=key
        )
    origin = lines[0].point[:, None]
    rows = np.hstack([line.weights(origin) for line in lines])
    rows[..., 2] /= size[:, None]
    spread = np.abs(rows[:, :1, 0] * rows[:, :, 1] - rows[:, :1, 1] * rows[:, :, 0]).max(axis=1)
    for sample in np.flatnonzero(spread < _ALIGNED):
        cos, sin, _ = rows[sample, 0]
        angle = round(float(np.degrees(np.arctan2(sin, cos))) + 90, 4) % 180
        free = {0.0: "the x direction", 90.0: "the y direction"}.get(
            angle, f"the direction {angle:g}°"
        )
        twist = " and the twist" if np.abs(rows[sample, :, 2]).max() < _ALIGNED else ""
        raise InputError(
            f"the planes leave {free}{twist} of floor {floor} unrestrained: those that reach it "
            "are all parallel",
            f"Add a plane with 'angle: {angle:g}'. Angles are in degrees.",
            key=key,
        )
    values, motions = np.linalg.eigh(rows.mT @ rows)
    for sample in np.flatnonzero(values[:, 0] < _ALIGNED**2):
        along_x, along_y, turn = motions[sample, :, 0]
        pivot = origin[sample, 0] + size[sample] * np.array([-along_y, along_x]) / turn
        x, y = np.round(pivot / size[sample], 9) * size[sample] + 0.0
        raise InputError(
            f"the planes leave the twist of floor {floor} unrestrained: those that reach it all "
            f"pass through the point ({x:.6g}, {y:.6g})",
            "Add a plane that passes clear of that point.",
            key=key,
        )


def gravity_stiffness(
    masses: Floats, inertias: Floats, centres: Floats, gravity: float
) -> tuple[Floats, Floats]:
    """What P-Δ acts with in each storey.

    Returns:
        (samples, storeys, 2) the centre of the weight at and above the storey, and
        (samples, storeys, 3) that weight twice, for x and y, and its polar moment about the centre.
    """

    def from_above(values: Floats) -> Floats:
        return np.cumsum(values[:, ::-1], axis=1)[:, ::-1]

    mass = from_above(masses)
    centre = from_above(masses[..., None] * centres) / mass[..., None]
    polar = from_above(inertias + masses * ((centres - centres[:, :1]) ** 2).sum(axis=2))
    polar = polar - mass * ((centre - centres[:, :1]) ** 2).sum(axis=2)
    return centre, gravity * np.dstack([mass, mass, polar])
