"""The bars and stirrups of a rectangular concrete section, and where they lie."""

from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Count, refusal
from seisfrag.base.quantities import Inputs, Positive

# Far beyond any drawing, so only sizes in mixed units reach these.
_LEAST_STEEL = 5e-5  # of the gross area
_WIDEST_SPACING = 5  # times the section's longer side


class Bars(Block):
    """Equal longitudinal bars along one face."""

    count: Annotated[Count, Field(le=100)]
    """How many."""
    diameter: Positive
    """Of one bar, length."""

    def area(self, inputs: Inputs) -> Floats:
        """Of all of them, length²."""
        return self.count * np.pi / 4 * self.diameter.evaluate(inputs) ** 2


class LongitudinalBars(Block):
    """The longitudinal bars. A column's `top` and `bottom` are the faces that bending stretches."""

    top: Bars
    """One layer under the top face, corner bars included."""
    bottom: Bars
    """One layer over the bottom face, corner bars included."""
    side: Bars | None = None
    """On each of the two side faces, evenly spaced between the top and bottom layers."""

    @property
    def symmetric(self) -> bool:
        """Whether the section is the same upside down."""
        top, bottom = self.top, self.bottom
        same_size = top.diameter.expression.text == bottom.diameter.expression.text
        return top.count == bottom.count and same_size


class Stirrups(Block):
    """Closed hoops, which confine the core."""

    diameter: Positive
    """Of the hoop's bar, length."""
    spacing: Positive
    """Along the member, centre to centre, length."""
    legs: Count = 2
    """The legs that cross the core in each direction: 2 for a single hoop."""
    fy: Positive | None = None
    """Their yield strength, force/length²; that of the bars by default."""

    @model_validator(mode="after")
    def _check_legs(self) -> Self:
        if not 2 <= self.legs <= 100:
            raise refusal(f"a closed hoop has from 2 to 100 legs, not {self.legs}", key=("legs",))
        return self


@dataclass(frozen=True, eq=False)
class Layout:
    """The geometry of a section in each sample. Arrays are (samples,) unless noted."""

    width: Floats
    depth: Floats
    cover: Floats
    depths: Floats  # (samples, layers) of the bars' centres below the top face, rising
    areas: Floats  # (samples, layers)
    stirrup_ratio: Floats  # volume of hoops over that of the core, to the outside of the hoops
    spacing: Floats  # of the hoops; infinite without them


def lay_out(
    size: tuple[Floats, Floats],
    cover: Floats,
    bars: LongitudinalBars,
    stirrups: Stirrups | None,
    inputs: Inputs,
) -> Layout:
    """Place the bars inside the stirrups of a section of ``size`` (width, depth).

    Raises:
        InputError: they do not fit.
    """
    width, depth = size
    hoop = stirrups.diameter.evaluate(inputs) if stirrups else np.zeros(inputs.count)
    inside = cover + hoop
    top, bottom = (layer.diameter.evaluate(inputs) for layer in (bars.top, bars.bottom))
    for layer in (bars.top, bars.bottom):
        _check_fit(layer, layer.count, width - 2 * inside, "across the width", inputs)
    _check_fit(bars.bottom, 1, depth - 2 * inside - top, "under the top bars", inputs)
    between = bars.side.count if bars.side else 0
    areas = [bars.top.area(inputs), bars.bottom.area(inputs)]
    if bars.side:
        _check_fit(bars.side, between, depth - 2 * inside - top - bottom, "down a side", inputs)
        _check_fit(bars.side, 2, width - 2 * inside, "across the width", inputs)
        areas[1:1] = [2 * bars.side.area(inputs) / between] * between
    mend = f"Check that all sizes are in {inputs.units.length}."
    steel = sum(areas) / (width * depth)
    for sample in np.flatnonzero(steel < _LEAST_STEEL)[:1]:
        complaint = f"gives bars that are only {100 * steel[sample]:.2g}% of the section's area"
        raise replace(bars.bottom.diameter.unphysical(complaint, inputs, sample), mend=mend)
    first, last = inside + top / 2, depth - inside - bottom / 2
    depths = first[:, None] + (last - first)[:, None] * np.linspace(0, 1, between + 2)

    ratio, spacing = np.zeros(inputs.count), np.full(inputs.count, np.inf)
    if stirrups:
        spacing = stirrups.spacing.evaluate(inputs)
        for sample in np.flatnonzero(spacing <= hoop)[:1]:
            complaint = "is no more than the stirrups' diameter, so they would overlap"
            raise stirrups.spacing.unphysical(complaint, inputs, sample)
        for sample in np.flatnonzero(spacing > _WIDEST_SPACING * np.maximum(width, depth))[:1]:
            complaint = f"is more than {_WIDEST_SPACING} times the section's size"
            raise replace(stirrups.spacing.unphysical(complaint, inputs, sample), mend=mend)
        core_width, core_depth = width - 2 * cover, depth - 2 * cover
        length = stirrups.legs * (core_width + core_depth - 2 * hoop)
        ratio = np.pi / 4 * hoop**2 * length / (core_width * core_depth * spacing)
    return Layout(width, depth, cover, depths, np.column_stack(areas), ratio, spacing)


def _check_fit(bars: Bars, count: int, room: Floats, where: str, inputs: Inputs) -> None:
    needed = count * bars.diameter.evaluate(inputs)
    unit = inputs.units.length
    for sample in np.flatnonzero(needed > room)[:1]:
        error = bars.diameter.unphysical(
            f"gives bars that do not fit the section: {count} {where} take "
            f"{needed[sample]:.4g} {unit}, and cover and stirrups leave "
            f"{max(room[sample], 0):.4g} {unit}",
            inputs,
            sample,
        )
        error.mend = error.mend or f"Check the count, and that sizes and cover are all in {unit}."
        raise error
