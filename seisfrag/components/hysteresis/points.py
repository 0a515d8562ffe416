"""The keys of the rules whose backbone is a list of points."""

from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.quantities import Inputs, Quantity, Range
from seisfrag.components.hysteresis.rule import Positives, Rule, Setting
from seisfrag.solvers.rules.polyline import Polyline

_Deformation = Annotated[Quantity, Range("a positive deformation, on either side", low=0)]
_Force = Annotated[Quantity, Range("a force of zero or more, on either side", 0, low_allowed=True)]


def _check_form(given: Any) -> Any:
    for index, point in enumerate(given if isinstance(given, list | tuple) else ()):
        if not isinstance(point, list | tuple) or len(point) != 2:
            mend = "Write the points as [[deformation, force], …]."
            raise refusal("a point is a pair of numbers", mend, (index,))
        if not index and list(point) == [0, 0]:
            raise refusal("the first point is the origin", "Leave it out.", (index,))
    return given


Points = Annotated[tuple[tuple[_Deformation, _Force], ...], BeforeValidator(_check_form)]


class Pointwise(Rule):
    """A rule with a backbone of straight segments."""

    stiffness_key: ClassVar[str] = "backbone"
    most_points: ClassVar[int]

    backbone: Points
    """`[[deformation, force], …]` without the origin, in length and force. The first point is
    yield, and sets the elastic stiffness."""
    ultimate: Positives | None = None
    """The deformation at which the spring fails, length; one value or `[positive, negative]`."""

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if not 2 <= len(self.backbone) <= self.most_points:
            raise refusal(
                f"the backbone of '{self.type}' has 2 to {self.most_points} points, not "
                f"{len(self.backbone)}",
                "Give its corners without the origin.",
                ("backbone",),
            )
        return self

    def own_stiffness(self, inputs: Inputs) -> Floats:
        return polyline(self.backbone, Setting(inputs, np.empty(1))).slopes[0, :, 0]

    def ultimates(self, setting: Setting, *sides: Polyline) -> tuple[Floats, Floats]:
        """The deformation at which each side fails."""
        limits = setting.sides(self.ultimate)
        for given, limit, side in zip(self.ultimate or (), limits, sides, strict=False):
            mend = "It is a length from the origin, beyond the backbone's first point."
            setting.require(limit >= side.deformations[0], given, "is short of yield", mend)
        return limits


class TwoSided(Pointwise):
    """A rule whose two sides may have different backbones."""

    negative: Points | None = None
    """The other side's backbone, as magnitudes, with as many points. By default the same."""

    @model_validator(mode="after")
    def _check_sides(self) -> Self:
        if self.negative is not None and len(self.negative) != len(self.backbone):
            cause = f"has {len(self.negative)} points, and 'backbone' has {len(self.backbone)}"
            raise refusal(cause, "Give both sides as many.", ("negative",))
        return self

    def sides(self, setting: Setting) -> tuple[Polyline, Polyline]:
        """The positive and the negative backbone."""
        positive = polyline(self.backbone, setting)
        return positive, polyline(self.negative, setting) if self.negative else positive


def polyline(points: Points, setting: Setting) -> Polyline:
    """One side in each sample.

    Raises:
        InputError: its points are out of order in some sample.
    """
    line = Polyline(*np.array([[setting(x), setting(y)] for x, y in points]).swapaxes(0, 1))
    mend = "The first point is yield, and sets the elastic stiffness."
    setting.require(line.forces[0] > 0, points[0][1], "is no force", mend)
    for index in range(1, len(points)):
        (before, _), (deformation, _) = points[index - 1 : index + 1]
        mend = "List the points as [deformation, force], with deformations rising."
        if before.random_names or deformation.random_names:
            mend = "Write each deformation as a multiple of the one before, to keep their order."
        setting.require(
            line.deformations[index] > line.deformations[index - 1],
            deformation.beside(before),
            f"is not beyond the deformation before it, '{before.expression.text}'",
            mend,
        )
    return line
