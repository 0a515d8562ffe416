"""The size of a grid's joints, where its hinges lie, and the springs of its panel zones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs
from seisfrag.components.frame_parts import FrameStorey, Joints
from seisfrag.components.hysteresis.points import Points, polyline
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.components.sections.section import Plates, Section
from seisfrag.mechanics.frames.layouts import table
from seisfrag.mechanics.frames.skeleton import Panels, Skeleton
from seisfrag.mechanics.pushing import inputs_of

_SECOND_CORNER = 4  # a panel's flanges yield at this many times the distortion of its web
_LEAST_SHARE = 1e-6  # of the web's stiffness, that a yielding part of a panel keeps


def with_joints(
    grid: Skeleton,
    storeys: Sequence[FrameStorey],
    joints: Joints,
    sections: Mapping[str, Section],
    inputs: Inputs,
) -> Skeleton:
    """A grid of centre lines, with its joints' sizes and its beams' stubs.

    Raises:
        InputError: they leave a member no length, or a splice is not in its column.
    """
    beams = np.flatnonzero(~grid.upright[0])
    if any(sections[grid.sections[beam]].offset_key for beam in beams):
        offsets = {name: sections[name].offset(inputs) for name in dict.fromkeys(grid.sections)}
        stubs = np.zeros((*grid.lengths.shape, 2))
        for beam in beams:
            stubs[:, beam] = offsets[grid.sections[beam]][:, None]
        grid = replace(grid, stubs=stubs)
    if joints.type != "centreline":
        grid = _sized(grid, storeys, joints, sections, inputs)
    if grid.arms is not None or grid.stubs is not None or grid.splices:
        _check_lengths(grid, inputs)
    return grid


def _sized(
    grid: Skeleton,
    storeys: Sequence[FrameStorey],
    joints: Joints,
    sections: Mapping[str, Section],
    inputs: Inputs,
) -> Skeleton:
    upright, tops = grid.upright[0], [upper for _, upper in grid.end_sections]
    depths = table([sections[name].joint_depth for name in tops], inputs)
    nodes = grid.ends[upright, 1]
    widths, heights = np.zeros((2, inputs.count, len(grid.node_names)))
    widths[:, nodes] = depths[:, upright]
    for ends in grid.ends[~upright].T:
        heights[:, ends] = np.maximum(heights[:, ends], depths[:, ~upright])
    arms = np.where(upright[:, None], heights[:, grid.ends], widths[:, grid.ends]) / 2
    if joints.type == "rigid":
        return replace(grid, arms=arms)
    lines = len(grid.floors[0])
    doublers = [
        storey.doubler[line % len(storey.doubler)] if storey.doubler else None
        for storey in storeys
        for line in range(lines)
    ]
    panels = Panels(
        nodes=nodes,
        columns=tuple(tops[column] for column in np.flatnonzero(upright)),
        backbones=tuple(
            storey.panels[line % len(storey.panels)] if storey.panels else None
            for storey in storeys
            for line in range(lines)
        ),
        widths=widths[:, nodes],
        heights=heights[:, nodes],
        doublers=table(doublers, inputs),
        hardening=joints.hardening.evaluate(inputs)[:, None],
    )
    return replace(grid, arms=arms, panels=panels)


def _check_lengths(grid: Skeleton, inputs: Inputs) -> None:
    unit, per_storey = inputs.units.length, len(grid.ends) // len(grid.floors)

    def storey_of(member: int) -> Key:
        return "structure", "storeys", int(member // per_storey)

    for sample, member in np.argwhere(grid.hinged_lengths <= 1e-3 * grid.lengths):
        length = grid.lengths[sample, member]
        raise InputError(
            f"{grid.member_names[member]} has no length between its hinges: joints and offsets "
            f"take {length - grid.hinged_lengths[sample, member]:.4g} of its {length:.4g} {unit}"
            + inputs_of(inputs, sample),
            f"Check that 'depth', 'hinge_offset' and 'rbs' are in {unit}.",
            key=storey_of(member),
        )
    if splices := grid.splices:
        low = 0 * splices.distances if grid.arms is None else grid.arms[:, splices.members, 0]
        high = low + grid.clear_lengths[:, splices.members]
        for sample, at in np.argwhere((splices.distances <= low) | (splices.distances >= high)):
            raise InputError(
                f"the splice at {splices.distances[sample, at]:.4g} {unit} is outside the clear "
                f"height of {grid.member_names[splices.members[at]]}" + inputs_of(inputs, sample),
                f"Give a 'height' between {low[sample, at]:.4g} and {high[sample, at]:.4g}, from "
                "the floor below.",
                key=(*storey_of(splices.members[at]), "splice", "height"),
            )


def panel_springs(
    panels: Panels, sections: Mapping[str, Section], inputs: Inputs
) -> tuple[Floats, Floats]:
    """Each panel's trilinear backbone, as three springs side by side.

    Returns:
        (samples, panels, 3) the stiffnesses of the one that stays elastic and the two that yield,
        and (samples, panels, 2) the yield moments of those two.
    """
    steel = (
        name for name, typed in zip(panels.columns, panels.backbones, strict=True) if not typed
    )
    plates = {name: sections[name].plates(inputs) for name in dict.fromkeys(steel)}
    laws = [
        _as_typed(typed, inputs) if typed else _of_plates(plates[name], panels, index)
        for index, (name, typed) in enumerate(zip(panels.columns, panels.backbones, strict=True))
    ]
    (first, second, third), corners = (np.dstack(part) for part in zip(*laws, strict=True))
    yielding = np.maximum([first - second, second - third], _LEAST_SHARE * first)
    return np.dstack([third, *yielding]), np.dstack(list(yielding * corners))


def _of_plates(column: Plates, panels: Panels, index: int) -> tuple[Floats, Floats]:
    """(3, samples) slopes and (2, samples) corners, after Gupta and Krawinkler (1999)."""
    shear, thickness = 0.95 * column.modulus / 2.6, column.web_thickness + panels.doublers[:, index]
    first = shear * panels.widths[:, index] * thickness * panels.heights[:, index]
    second = np.minimum(shear * column.flange_width * column.flange_thickness**2, first)
    third = np.minimum(panels.hardening[:, 0] * first, second)
    return np.array([first, second, third]), np.outer([1, _SECOND_CORNER], 0.55 * column.fy / shear)


def _as_typed(points: Points, inputs: Inputs) -> tuple[Floats, Floats]:
    """As `_of_plates`, from two or three points."""
    setting = Setting(inputs, np.empty(1))
    line = polyline(points, setting)
    slopes = line.slopes
    for index in range(1, len(points)):
        mend = "A panel zone hardens: each slope is from zero to the one before."
        hardens = (slopes[index] >= 0) & (slopes[index] <= slopes[index - 1] * (1 + 1e-4))
        setting.require(hardens, points[index][1], "makes the backbone fall or stiffen", mend)
    # With two points the second spring is next to nothing, and its corner is out of reach.
    corners = line.deformations[:2, :, 0] * [[1], [1 if len(points) == 3 else 1e3]]
    return slopes[[0, 1, -1], :, 0], corners
