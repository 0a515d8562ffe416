"""A plane of a building: any planar structure, or a stiffness matrix, placed in plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Identifier, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Number, constant
from seisfrag.mechanics.networks.layout import Layout
from seisfrag.structures.common.roles import Modelled, Planar
from seisfrag.structures.common.structure import AnyStructure
from seisfrag.structures.matrices import Matrix, matrix_plane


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
        if self.structure and not isinstance(self.structure, Planar):
            mend = "Use shear_building, frame, wall, sdof or matrices."
            cause = f"a '{self.structure.type}' is not a planar structure"
            raise refusal(cause, mend, ("structure", "type"))
        return self

    def floors(self, of_building: int) -> int:
        """How many floors it reaches."""
        if isinstance(self.structure, Planar):
            return self.structure.plane_floors(of_building)
        return len(self.stiffness or ())

    def layout(self, inputs: Inputs, heights: Floats, label: str) -> Layout:
        """The plane of each sample, in a building with these storey heights."""
        if isinstance(self.structure, Planar):
            return self.structure.as_plane(inputs, heights, f"plane {label}")
        return matrix_plane(self.stiffness or (), inputs)

    @property
    def member_responses(self) -> dict[str, str]:
        """The name and unit of what its yielding members report; empty if it is elastic."""
        return self.structure.member_responses if isinstance(self.structure, Modelled) else {}


@contextmanager
def inside_plane(index: int) -> Iterator[None]:
    """Point the errors of a structure at the plane that it is."""
    try:
        yield
    except InputError as error:
        if error.key[:1] != ("structure",) or error.key[1:2] in (("planes",), ("floors",)):
            raise
        raise replace(error, key=("structure", "planes", index, *error.key)) from None
