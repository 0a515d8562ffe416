"""Panel zones whose backbone is typed in a storey, and not found from the column's plates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.components.frame_parts import FrameStorey
from seisfrag.components.hysteresis.points import Points, polyline
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.components.sections.plain import PlainSection
from seisfrag.components.sections.section import Plates, Section
from seisfrag.mechanics.frames.model import FrameModel
from seisfrag.mechanics.frames.skeleton import Skeleton

_LEAST_SHARE = 1e-6  # of its first slope, that a yielding part of a panel keeps
_TYPED = "(typed panel)"

Backbone = Annotated[Points, Field(min_length=2, max_length=3)]


def _one_or_many(given: Any) -> Any:
    first = given[0] if isinstance(given, list | tuple) and given else None
    many = isinstance(first, list | tuple) and first and isinstance(first[0], list | tuple)
    return given if many or given in ([], ()) else [given]


class GridStorey(FrameStorey):
    """A storey of a grid frame: its columns, and the floor on top of them."""

    panels: Annotated[
        tuple[Backbone, ...],
        BeforeValidator(_one_or_many, json_schema_input_type=Backbone | tuple[Backbone, ...]),
    ] = ()
    """The backbone of the floor's panel zones, `[[distortion, moment], …]` with two or three
    points, or a list of them from the left. It replaces the law from the column's plates. The last
    slope goes on, and hardening is kinematic."""


class _NoPlates(PlainSection):
    def plates(self, inputs: Inputs) -> Plates:
        return Plates(*np.ones((5, inputs.count)))


class PanelledModel(FrameModel):
    """A frame in which some storeys have ``panels``. The other arguments are a `FrameModel`'s."""

    def __init__(
        self,
        storeys: Sequence[GridStorey],
        skeleton: Skeleton,
        sections: Mapping[str, Section],
        *others: Any,
    ) -> None:
        assert skeleton.panels
        typed = [
            storey.panels[line % len(storey.panels)] if storey.panels else None
            for storey in storeys
            for line in range(len(skeleton.floors[0]))
        ]
        columns = zip(skeleton.panels.columns, typed, strict=True)
        panels = replace(skeleton.panels, columns=tuple(_TYPED if t else c for c, t in columns))
        unused = {_TYPED: _NoPlates.model_construct()}
        super().__init__(replace(skeleton, panels=panels), {**sections, **unused}, *others)
        for index, (row, points) in enumerate(zip(self.panel_rows, typed, strict=True)):
            if points:
                stiffnesses, self._panel_moments[:, index] = _springs(points, self.inputs)
                self.members.stiffness[:, row, [0, 1, 3]] = stiffnesses


def _springs(points: Points, inputs: Inputs) -> tuple[Floats, Floats]:
    """As `panel_springs`: the slopes of an elastic spring and two that yield, and their moments."""
    setting = Setting(inputs, np.empty(1))
    line = polyline(points, setting)
    slopes = line.slopes
    for index in range(1, len(points)):
        mend = "A panel zone hardens: each slope is zero or more, and no more than the one before."
        hardens = (slopes[index] >= 0) & (slopes[index] <= slopes[index - 1] * (1 + 1e-4))
        setting.require(hardens, points[index][1], "makes the backbone fall or stiffen", mend)
    first, second, third = slopes[[0, 1, -1], :, 0]
    yielding = np.maximum([first - second, second - third], _LEAST_SHARE * first)
    # With two points the second spring is next to nothing, and its corner is put out of reach.
    corners = line.deformations[:2, :, 0] * [[1], [1 if len(points) == 3 else 1e3]]
    return np.column_stack([third, *yielding]), (yielding * corners).T
