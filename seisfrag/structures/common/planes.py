"""A plane of a building: any planar structure, or a stiffness matrix, placed in plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Identifier, refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Number, constant
from seisfrag.mechanics.frames.network import NetworkFrame
from seisfrag.mechanics.networks.layout import Layout, MatrixLayout
from seisfrag.mechanics.networks.model import Model, PlanarModel
from seisfrag.mechanics.storeys.model import DUCTILITY
from seisfrag.structures.common.networked import Networked
from seisfrag.structures.common.storeyed import Storeyed
from seisfrag.structures.common.structure import AnyStructure, Structure
from seisfrag.structures.frame import Frame
from seisfrag.structures.matrices import Matrices, Matrix
from seisfrag.structures.wall import Wall, WallLayout

_ASYMMETRY = 1e-6  # of a term, over the root of the product of its diagonal ones


class Plane(Block):
    """A frame or a wall that resists only in its own plane. It starts at the ground."""

    name: Identifier | None = None
    """Its responses are `plane_<name>_shear` and the like; by default its number, from 1."""
    at: tuple[Number, Number]
    """Any point of it in plan, length. The plan view centres it there."""
    angle: Number = constant(0.0)
    """From the x axis, counter-clockwise, in degrees."""
    stiffness: Annotated[Matrix, Field(min_length=1)] | None = None
    """Its lateral stiffness matrix, a row for each floor from the ground up, in force/length."""
    structure: AnyStructure | None = None
    """In place of `stiffness`: a `shear_building`, `frame`, `wall`, `sdof` or `matrices`. The
    building's masses and damping replace its own. With fewer storeys, it stops below the roof."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.stiffness is None) == (self.structure is None):
            raise refusal("a plane has a 'stiffness' or a 'structure'", "Give one of them.")
        for index, row in enumerate(self.stiffness or ()):
            if len(row) != len(self.stiffness or ()):
                mend = "Give a row and a column for each floor."
                raise refusal("the matrix is not square", mend, ("stiffness", index))
        if self.structure and self.structure.type == "stick":
            cause = "a stick stands for a whole building of unit mass, and is no plane of one"
            raise refusal(cause, "Use shear_building.", ("structure", "type"))
        if self.structure and not isinstance(self.structure, Storeyed | Frame | Wall | Matrices):
            mend = "Use shear_building, frame, wall, sdof or matrices."
            cause = f"a '{self.structure.type}' is not a planar structure"
            raise refusal(cause, mend, ("structure", "type"))
        return self

    def floors(self, of_building: int) -> int:
        """How many floors it reaches."""
        structure = self.structure
        if isinstance(structure, Storeyed):
            return len(structure.rules)
        if isinstance(structure, Frame):
            return structure.storey_count
        if isinstance(structure, Wall):
            return len(structure.storeys) or of_building
        return len(structure.stiffness if isinstance(structure, Matrices) else self.stiffness or ())

    def layout(self, inputs: Inputs, heights: Floats, label: str) -> Layout:
        """The plane of each sample, in a building with these storey heights."""
        structure = self.structure
        if isinstance(structure, Storeyed):
            return structure.as_plane(inputs)
        if isinstance(structure, Frame):
            return NetworkFrame(structure.mechanics(inputs))
        if isinstance(structure, Wall):
            return WallLayout(structure, inputs, heights, f"plane {label}")
        rows = structure.stiffness if isinstance(structure, Matrices) else self.stiffness
        assert rows is not None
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


@contextmanager
def inside_plane(index: int) -> Iterator[None]:
    """Point the errors of a structure at the plane that it is."""
    try:
        yield
    except InputError as error:
        if error.key[:1] != ("structure",) or error.key[1:2] in (("planes",), ("floors",)):
            raise
        raise replace(error, key=("structure", "planes", index, *error.key)) from None


def member_responses(structure: Structure | None) -> dict[str, str]:
    """The name and unit of what a structure's yielding members report; empty if it is elastic."""
    if isinstance(structure, Storeyed):
        return {DUCTILITY: ""} if any(structure.rules) else {}
    if isinstance(structure, Frame):
        return structure.member_responses
    return structure.member_responses if isinstance(structure, Networked) else {}


def model_of(structure: Structure | None, inputs: Inputs) -> Model | None:
    """The model of any structure that has members or storeys."""
    if isinstance(structure, Storeyed):
        return PlanarModel(structure.mechanics(inputs), inputs, structure.roof)
    if isinstance(structure, Frame):
        return structure.model(inputs)
    return structure.model(inputs) if isinstance(structure, Networked) else None
