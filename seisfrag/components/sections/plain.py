"""A section given by its stiffness and strength."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.quantities import Inputs, Number, Positive, Quantity, Range, Ratio, constant
from seisfrag.components.sections.diagrams import check_rows, interaction_of
from seisfrag.components.sections.section import HingeStrength, Placing, Rigidities, Section


def _one_or_two(given: Any) -> Any:
    if not isinstance(given, list | tuple):
        return (given,)
    if len(given) not in (1, 2):
        raise refusal("expected one value, or two as [positive, negative]")
    return given


_ONE_OR_TWO = BeforeValidator(_one_or_two, json_schema_input_type=Number | list[Number])
Poisson = Annotated[Quantity, Range("from 0 to below 0.5", 0, 0.5, low_allowed=True)]
Magnitude = Annotated[Quantity, Range("a positive magnitude, whichever way it bends", 0)]
Moments = Annotated[tuple[Magnitude, ...], _ONE_OR_TWO]
Rotation = Annotated[Quantity, Range("a positive rotation in radians, below 1", 0, 1)]


class PlainSection(Section):
    """A section given by its properties. Members are elastic, with a plastic hinge at each end."""

    type: Literal["plain"] = "plain"
    E: Positive
    """Modulus of elasticity, force/length²."""
    A: Positive
    """Area, length²."""
    I: Positive  # noqa: E741
    """Second moment of area, length⁴."""
    depth: Positive | None = None
    """In the frame's plane, length. It sizes the joints, and nothing else."""
    shear_area: Positive | None = None
    """Area that resists shear, length². Without it the member has no shear deformation."""
    poisson: Poisson = constant(0.2)
    """Poisson's ratio, which gives the shear modulus."""
    yield_moment: Moments = ()
    """Strength of the hinges, force·length: one value, or the magnitudes `[positive, negative]`.
    A positive moment stretches the bottom of a beam. Without it the member stays elastic."""
    diagram: tuple[tuple[Number, ...], ...] = ()
    """In place of `yield_moment`, a P–M diagram: rows of `[compression, moment]` or `[compression,
    positive, negative]`. It is convex, and rises from a tension to a compression with no moment."""
    hardening: Ratio = constant(0.0)
    """The fraction of EI that stays elastic, in parallel with the part that yields."""
    rotation_capacity: Annotated[tuple[Rotation, ...], _ONE_OR_TWO] = ()
    """Plastic rotation at which a hinge fails, rad: one value, or `[positive, negative]`.
    Reaching it ends a pushover, and is a collapse in a time history."""

    @model_validator(mode="after")
    def _check_hinge_keys(self) -> Self:
        if self.diagram and self.yield_moment:
            raise refusal("'diagram' and 'yield_moment' both set the strength", "Keep one.")
        if "diagram" in self.model_fields_set:
            check_rows(self.diagram)
        if self.rotation_capacity and not self.yields:
            raise refusal(
                "a section without 'yield_moment' has no hinges to rotate",
                "Add 'yield_moment'.",
                ("rotation_capacity",),
            )
        return self

    @property
    def yields(self) -> bool:
        return bool(self.yield_moment or self.diagram)

    @property
    def has_diagram(self) -> bool:
        return bool(self.diagram)

    @property
    def joint_depth(self) -> Quantity | None:
        return self.depth

    @property
    def has_rotation_capacity(self) -> bool:
        return bool(self.rotation_capacity)

    def rigidities(self, inputs: Inputs) -> Rigidities:
        modulus = self.E.evaluate(inputs)
        area = np.inf if self.shear_area is None else self.shear_area.evaluate(inputs)
        return Rigidities(
            axial=modulus * self.A.evaluate(inputs),
            flexural=modulus * self.I.evaluate(inputs),
            shear=modulus / (2 + 2 * self.poisson.evaluate(inputs)) * area,
            hardening=self.hardening.evaluate(inputs),
        )

    def strength(self, inputs: Inputs, placing: Placing) -> HingeStrength:
        shape = placing.axial.shape

        def both_ways(given: tuple[Quantity, ...]) -> tuple[Floats, Floats]:
            values = [one.evaluate(inputs)[:, None] for one in given] or [np.array(np.inf)]
            return np.broadcast_to(values[0], shape), np.broadcast_to(values[-1], shape)

        diagram = interaction_of(self.diagram, inputs) if self.diagram else None
        moments = diagram.moments(placing.axial) if diagram else both_ways(self.yield_moment)
        return HingeStrength(*moments, *both_ways(self.rotation_capacity), diagram)
