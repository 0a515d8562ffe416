"""The matrices of an elastic structure, a set for each sample."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError

_ASYMMETRY = 1e-6  # of a term, over the root of the product of its diagonal ones
_SINGULAR = 1e-14  # of the first eigenvalue over the last: rounding is all that is left of it


@dataclass(frozen=True)
class Modes:
    """Undamped modes, the longest period first."""

    eigenvalues: Floats  # (samples, modes), ω² in 1/s²
    shapes: Floats  # (samples, dofs, modes), of unit modal mass

    @property
    def frequencies(self) -> Floats:
        """ω, in rad/s."""
        return np.sqrt(self.eigenvalues)

    @property
    def periods(self) -> Floats:
        """In s."""
        return 2 * np.pi / self.frequencies


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """``M u'' + C u' + K u = -M influence a(t)``, on the degrees of freedom that have mass.

    For a planar building these are the floors' displacements, from the ground up.
    """

    mass: Floats  # (samples, dofs, dofs)
    stiffness: Floats  # (samples, dofs, dofs), P-Δ included
    influence: Floats  # (samples, dofs)
    heights: Floats | None  # (samples, storeys), where the structure has them
    # (samples, dofs): 1 for a sway, and the radius of gyration for a twist. None if all are sways.
    arms: Floats | None = None
    # How many come after the floors' own: a joint's rotation, or a flexible floor's shapes. The
    # ground moves none of them.
    extras: int = 0

    @property
    def floor_freedoms(self) -> int:
        """How many of the degrees of freedom are the floors' own."""
        return self.mass.shape[1] - self.extras

    def sways(self, mode: int) -> Floats:
        """A mode's shape, (samples, dofs), with each twist as the sway that it gives at its arm."""
        shape = self.modes.shapes[:, :, mode]
        return shape if self.arms is None else shape * self.arms

    @property
    def modes(self) -> Modes:
        """The modes of each sample, found once.

        Raises:
            InputError: a matrix is not symmetric and positive definite.
        """
        # Python 3.11's cached_property holds one lock for all instances, which would queue workers.
        if "_modes" not in self.__dict__:
            self.__dict__["_modes"] = _find_modes(self.mass, self.stiffness)
        return self.__dict__["_modes"]

    def participation(self, influence: Floats | None = None) -> Floats:
        """Each mode's φᵀ M ι, (samples, modes), for its own influence vector or another."""
        vector = self.influence if influence is None else influence
        return (vector[..., None, :] @ self.mass @ self.modes.shapes)[:, 0]


def planar_system(
    masses: Floats, inertias: Floats | None, stiffness: Floats, heights: Floats | None
) -> LinearSystem:
    """Of (samples, floors) that sway, and then of any (samples, joints) that turn."""
    if inertias is None:
        mass = masses[:, :, None] * np.eye(masses.shape[1])
        return LinearSystem(mass, stiffness, np.ones_like(masses), heights)
    diagonal, extras = np.hstack([masses, inertias]), inertias.shape[1]
    influence = np.pad(np.ones_like(masses), ((0, 0), (0, extras)))
    arms = np.hstack([np.ones_like(masses), np.sqrt(inertias / masses[:, -1:])])
    mass = diagonal[:, :, None] * np.eye(diagonal.shape[1])
    return LinearSystem(mass, stiffness, influence, heights, arms, extras)


def _find_modes(mass: Floats, stiffness: Floats) -> Modes:
    from seisfrag.solvers.linear.eigen import solve_modes

    _check_symmetry("mass", mass)
    _check_symmetry("stiffness", stiffness)
    eigenvalues, shapes = solve_modes(mass, stiffness)
    if not np.isfinite(eigenvalues).all():
        raise InputError(
            "the mass matrix is not positive definite, or is out of all scale with the stiffness",
            "Give every degree of freedom a mass, condense out those with none, and check units.",
            key=("structure",),
        )
    stable = eigenvalues[:, 0] > _SINGULAR * np.abs(eigenvalues[:, -1])
    if not stable.all():
        which = "" if not stable.any() else " in some samples"
        raise InputError(
            f"the stiffness matrix is not positive definite{which}, so the structure cannot stand "
            f"(its first mode has ω² = {eigenvalues[np.argmin(stable), 0]:.4g} /s²)",
            "Look for a mechanism, a missing support, or gravity loads that buckle it under P-Δ.",
            key=("structure",),
        )
    return Modes(eigenvalues, shapes)


def _check_symmetry(name: str, matrices: Floats) -> None:
    if not np.isfinite(matrices).all():
        raise InputError(
            f"the {name} matrix holds a number too large to compute with",
            "Check the magnitudes and the units.",
            key=("structure",),
        )
    if np.array_equal(matrices, matrices.mT):
        return
    scale = np.sqrt(np.abs(np.diagonal(matrices, axis1=1, axis2=2)))
    uneven = np.abs(matrices - matrices.mT) > _ASYMMETRY * scale[:, :, None] * scale[:, None, :]
    if uneven.any():
        sample, row, column = np.argwhere(uneven)[0]
        raise InputError(
            f"the {name} matrix is not symmetric: row {row + 1}, column {column + 1} is "
            f"{matrices[sample, row, column]:.8g}, but row {column + 1}, column {row + 1} is "
            f"{matrices[sample, column, row]:.8g}",
            "Make the two equal.",
            key=("structure",),
        )
