"""The few points of a capacity spectrum, as a list in the study or as a table."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import ValidationInfo
from pydantic_core import core_schema

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range
from seisfrag.base.sources import Sources
from seisfrag.structures.pushover_table import read_spectrum_points

_Strength = Annotated[Quantity, Range("positive", low=0, in_g=True)]
_MOST = 4


class Points(Block):
    """Points `[Sd, Sa]`, without the origin."""

    points: tuple[tuple[Positive, _Strength], ...]
    in_metres: bool = False  # because a table stated its unit; otherwise in the study's length
    warnings: tuple[str, ...] = ()

    def sd(self, point: int, inputs: Inputs) -> Floats:
        """One point's spectral displacement, in the study's length."""
        unit = inputs.units.metres if self.in_metres else 1.0
        return self.points[point][0].evaluate(inputs) / unit

    def evaluate(self, inputs: Inputs) -> tuple[list[Floats], list[Floats]]:
        """Each point's Sd in the study's length, and its Sa in g.

        Raises:
            InputError: Sd does not rise, or a later point is above the line of the first.
        """
        sd = [self.sd(point, inputs) for point in range(len(self.points))]
        sa = [point[1].evaluate(inputs) for point in self.points]
        if (rigid := sd[0] < 1e-100 * sa[0]).any():
            complaint = "is too small to give a stiffness"
            raise self.points[0][0].unphysical(complaint, inputs, int(rigid.argmax()))
        for later, point in enumerate(self.points[1:], start=1):
            if (back := sd[later] <= sd[later - 1]).any():
                complaint = (
                    "is not beyond the point before it: each point is [Sd, Sa], by rising Sd"
                )
                raise point[0].unphysical(complaint, inputs, int(back.argmax()))
            if (steep := sa[later] * sd[0] >= sa[0] * sd[later]).any():
                complaint = "is not below the line from the origin through the first point"
                raise point[1].unphysical(complaint, inputs, int(steep.argmax()))
        return sd, sa


class _ListOrTable:
    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        written = handler.generate_schema(list[tuple[Positive, Positive]] | str)
        return core_schema.with_info_plain_validator_function(
            _read, json_schema_input_schema=written
        )


def _read(given: Any, info: ValidationInfo) -> Points:
    if isinstance(given, Points):
        return given
    stated: dict[str, Any] = {}
    if isinstance(given, str) and not given.lstrip().startswith("["):
        try:
            file = (info.context or Sources(Path())).read(given)
            given, stated["in_metres"], stated["warnings"] = read_spectrum_points(file)
        except InputError as error:
            raise refusal(str(replace(error, mend="")), error.mend) from None
    if not isinstance(given, list) or not all(isinstance(p, list) and len(p) == 2 for p in given):
        raise refusal("expected points such as [[0.01, 0.2], [0.1, 0.22]], or a table's path")
    points = given[1:] if given[:1] == [[0, 0]] else given
    if not 2 <= len(points) <= _MOST:
        mend = "Idealise it. A 'capacity_curve' takes a whole pushover." * (len(points) > _MOST)
        raise refusal(f"needs 2 to {_MOST} points after the origin, and has {len(points)}", mend)
    return Points.model_validate({"points": points, **stated})


SpectrumPoints = Annotated[Points, _ListOrTable()]
