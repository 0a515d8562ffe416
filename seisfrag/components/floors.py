"""The floors of a building in plan."""

from typing import Literal

from seisfrag.base.blocks import Block
from seisfrag.base.quantities import Number, Positive, constant


class FlexibleFloor(Block):
    """A floor as an elastic beam that lies in plan, with its mass spread evenly along it."""

    along: Literal["x", "y"]
    """The direction of its span, in which it is rigid."""
    span: Positive
    """Length, centred on the floor's `centre`. Every plane's `at` must lie within it."""
    shear_stiffness: Positive
    """G times the shear area, force."""
    bending_stiffness: Positive | None = None
    """E·I in plan, force·length². Without it the floor only shears."""


class Floor(Block):
    """A floor, and the storey beneath it."""

    height: Positive
    """Of the storey, length."""
    mass: Positive
    """In force·s²/length."""
    inertia: Positive
    """Rotational inertia about the centre of mass, force·s²·length. For a uniform rectangle of
    sides a and b it is `mass (a² + b²) / 12`."""
    centre: tuple[Number, Number] = (constant(0.0), constant(0.0))
    """The centre of mass in plan, length."""
    diaphragm: FlexibleFloor | None = None
    """How it deforms in its own plane. Without it the floor is rigid."""
