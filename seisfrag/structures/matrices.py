"""An elastic structure given by its matrices."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Number, Positive, Quantity
from seisfrag.base.units import Units
from seisfrag.components.damping import DEFAULT_DAMPING, Damping
from seisfrag.mechanics.damping import modal_ratios
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks.layout import Layout, MatrixLayout
from seisfrag.mechanics.recorders import (
    Kind,
    Recorder,
    floor_kinds,
    floor_recorders,
    response_units,
)
from seisfrag.structures.common.roles import Planar
from seisfrag.structures.common.structure import Vibrating

Matrix = tuple[tuple[Number, ...], ...]
_ASYMMETRY = 1e-6  # of a term, over the root of the product of its diagonal ones


def _as_rows(given: Any) -> Any:
    """A flat list is a diagonal. Each entry becomes a row of one, so that its place is kept."""
    if isinstance(given, list | tuple) and not any(isinstance(row, list | tuple) for row in given):
        return [[entry] for entry in given]
    return given


class Matrices(Vibrating, Planar):
    """Any elastic structure: `M u'' + C u' + K u = −M influence a(t)`.

    The last degree of freedom is taken as the roof, and `displacement_1…` give each of them.
    """

    type: Literal["matrices"]
    mass: Annotated[
        Matrix, BeforeValidator(_as_rows, json_schema_input_type=Matrix | tuple[Number, ...])
    ]
    """A list of rows, or just the diagonal, in force·s²/length."""
    stiffness: Matrix = Field(min_length=1, max_length=limits.DEGREES_OF_FREEDOM)
    """A list of rows, in force/length. It must be symmetric and positive definite."""
    influence: tuple[Number, ...] | None = None
    """How far each degree of freedom moves with a unit move of the ground; by default 1."""
    heights: tuple[Positive, ...] | None = None
    """Storey heights, if the degrees of freedom are floors from the ground up. They give drifts."""
    damping: Damping = DEFAULT_DAMPING
    """The ratio in every mode, or a `rayleigh` block."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        size = len(self.stiffness)
        mend = "Give one for each degree of freedom, that is for each row of 'stiffness'."
        for key in ("mass", "influence", "heights"):
            given = getattr(self, key)
            if given is not None and len(given) != size:
                raise refusal(f"expected {size} entries, not {len(given)}", mend, (key,))
        for key in ("stiffness",) if self._lumped else ("stiffness", "mass"):
            for index, row in enumerate(getattr(self, key)):
                if len(row) != size:
                    cause = f"the matrix is not square: expected {size} entries, not {len(row)}"
                    raise refusal(cause, mend, (key, index))
        return self

    @property
    def _lumped(self) -> bool:
        return all(len(row) == 1 for row in self.mass)

    def plane_floors(self, of_building: int) -> int:
        return len(self.stiffness)

    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> Layout:
        return matrix_plane(self.stiffness, inputs)

    def linear_system(self, inputs: Inputs) -> LinearSystem:
        size = len(self.stiffness)
        mass, stiffness = _evaluate(self.mass, inputs), _evaluate(self.stiffness, inputs)
        if self._lumped:
            mass = mass * np.eye(size)
        for rows, matrix in ((self.mass, mass), (self.stiffness, stiffness)):
            _check_diagonal(rows, matrix, inputs)
        influence = np.ones((inputs.count, size))
        if self.influence:
            influence = _evaluate((self.influence,), inputs)[:, 0]
            if not influence.any():
                raise InputError(
                    "the influence vector is all zero, so the ground would move nothing",
                    "Give 1 to each degree of freedom that lies along the ground motion.",
                    key=("structure", "influence"),
                )
        heights = _evaluate((self.heights,), inputs)[:, 0] if self.heights else None
        return LinearSystem(mass, stiffness, influence, heights)

    def history_responses(self, units: Units) -> dict[str, str]:
        kinds = floor_kinds(len(self.stiffness), self.heights is not None)
        own: dict[str, Kind] = dict.fromkeys(self._displacements, "displacement")
        return response_units(kinds | own, units)

    def key_for(self, response: str) -> str | None:
        drifts = self.heights is None and re.fullmatch(r"max_drift|drift_\d+", response)
        return "'heights'" if drifts else None

    def assemble(self, inputs: Inputs) -> Dynamics:
        system = self.linear_system(inputs)
        rows = zip(self._displacements, np.eye(len(self.stiffness)), strict=True)
        recorders = floor_recorders(system) | {
            name: Recorder("displacement", row) for name, row in rows
        }
        return ElasticDynamics(
            system, modal_ratios(self.damping, inputs, system), recorders, inputs.units
        )

    @property
    def _displacements(self) -> list[str]:
        return [f"displacement_{number + 1}" for number in range(len(self.stiffness))]


def _evaluate(rows: tuple[tuple[Quantity, ...], ...], inputs: Inputs) -> Floats:
    matrix = np.empty((inputs.count, len(rows), len(rows[0])))
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            matrix[:, i, j] = entry.evaluate(inputs)
    return matrix


def _check_diagonal(rows: tuple[tuple[Quantity, ...], ...], matrix: Floats, inputs: Inputs) -> None:
    diagonal = np.diagonal(matrix, axis1=1, axis2=2)
    if (diagonal <= 0).any():
        sample, index = np.argwhere(diagonal <= 0)[0]
        entry = rows[index][min(index, len(rows[index]) - 1)]
        complaint = f"is {diagonal[sample, index]:.6g}, but a diagonal term must be positive"
        raise entry.unphysical(complaint, inputs, sample)


def matrix_plane(rows: Matrix, inputs: Inputs) -> Layout:
    """A plane of a building that has this lateral stiffness."""
    matrix = np.array([[entry.evaluate(inputs) for entry in row] for row in rows])
    return MatrixLayout(_checked(np.moveaxis(matrix, 2, 0), rows[0][0].key[:-2]))


def _checked(matrix: Floats, key: Key) -> Floats:
    scale = np.sqrt(np.abs(matrix.diagonal(axis1=1, axis2=2)))
    uneven = np.abs(matrix - matrix.mT) > _ASYMMETRY * scale[:, :, None] * scale[:, None, :]
    for _, row, column in np.argwhere(uneven) + 1:
        cause = f"the matrix is not symmetric in row {row}, column {column}"
        raise InputError(cause, f"Make it equal to row {column}, column {row}.", key=key)
    matrix = matrix / 2 + matrix.mT / 2
    if not (stable := np.linalg.eigvalsh(matrix)[:, 0] > 1e-14 * scale.max(axis=1) ** 2).all():
        raise InputError(
            f"the matrix is not positive definite{' in some samples' if stable.any() else ''}, so "
            "the plane would not stand by itself",
            "Give forces on floors per displacement of floors, and leave out floors it lacks.",
            key=key,
        )
    return matrix
