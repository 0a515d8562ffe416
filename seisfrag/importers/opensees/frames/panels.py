"""Panel zones: eight rigid bars in a rectangle, pinned at its corners, with a spring at one."""

from dataclasses import dataclass

import numpy as np

from seisfrag.importers.opensees.chain import RIGID
from seisfrag.importers.opensees.frames.outline import Member, Outline, Point
from seisfrag.importers.opensees.remarks import Place, Remarks, Unsupported

Backbone = list[list[float]]


@dataclass(frozen=True, eq=False)
class Panel:
    """One joint."""

    x: float
    y: float
    width: float
    height: float
    faces: dict[str, Point]  # the middle of each side: left, right, top and bottom
    points: tuple[Point, ...]  # those, and the corners
    bars: tuple[Member, ...]
    backbone: Backbone | None  # None if it does not distort

    @property
    def place(self) -> Place:
        """Of one of its bars."""
        return self.bars[0].beam.place


def find_panels(outline: Outline) -> list[Panel]:
    """Each is found from its lower left corner.

    Raises:
        Unsupported: a panel's spring is.
    """
    stiff = {m for m in outline.members if m.rigidity / m.beam.length >= RIGID * outline.bending}

    def side(start: Point, upright: bool) -> tuple[list[Member], list[Point]]:
        bars: list[Member] = []
        points = [start]
        while len(bars) < 2:
            at = points[-1]
            onward = [m for m in at.members if m in stiff and m.ends[0] is at]
            onward = [
                m for m in onward if (m.ends[1].x == at.x if upright else m.ends[1].y == at.y)
            ]
            if not onward:
                break
            bars.append(onward[0])
            points.append(onward[0].ends[1])
        return bars, points

    panels = []
    for corner in (point for point in outline.points if len(point.members) == 2):
        left, bottom = side(corner, True), side(corner, False)
        top, right = side(left[1][-1], False), side(bottom[1][-1], True)
        sides = {"left": left, "bottom": bottom, "top": top, "right": right}
        far = top[1][-1]
        if any(len(bars) != 2 for bars, _ in sides.values()) or far is not right[1][-1]:
            continue
        x, y = (corner.x + far.x) / 2, (corner.y + far.y) / 2
        offsets = top[1][1].x - x, bottom[1][1].x - x, left[1][1].y - y, right[1][1].y - y
        corners = corner, left[1][-1], bottom[1][-1], far
        if max(map(abs, offsets)) > 10 * outline.tolerance or any(
            len(c.members) > 2 for c in corners
        ):
            continue
        faces = {name: points[1] for name, (_, points) in sides.items()}
        bars = tuple(bar for own, _ in sides.values() for bar in own)
        backbone = _backbone(outline, corners, outline.remarks)
        size = far.x - corner.x, far.y - corner.y
        panels.append(Panel(x, y, *size, faces, (*faces.values(), *corners), bars, backbone))
    return panels


def _backbone(outline: Outline, corners: tuple[Point, ...], remarks: Remarks) -> Backbone | None:
    """Of the springs at its corners, which all turn by its distortion."""
    place, laws = corners[0].members[0].beam.place, []
    for corner in corners:
        if len({outline.hub(m.nodes[m.ends.index(corner)]) for m in corner.members}) == 1:
            return None
        laws += [law for law, _ in outline.springs_at(corner)]
        place = next((at for _, at in outline.springs_at(corner)), place)
    if not laws or any(law != laws[0] for law in laws) or len(laws[0].merged()) != 1:
        raise Unsupported("a panel zone with no spring, or with several that differ", place)
    ((stiffness, rule),) = laws[0].scaled(len(laws), 1).merged()
    if rule is None:
        return [[1.0, stiffness], [2.0, 1.5 * stiffness]]  # it yields at a radian
    if rule["type"] not in ("bilinear", "multilinear"):
        text = f"Panel zones keep the backbone of their {rule['type']} rule"
        remarks.note(f"{text}, but harden kinematically.", place)
    if "backbone" in rule:
        points, other = rule["backbone"]
    elif "hardening" in rule:
        points, other = (
            [[force / stiffness, force], [1.0, force + rule["hardening"] * (stiffness - force)]]
            for force in rule["yield_force"]
        )
    else:
        raise Unsupported(f"a panel zone whose rule is {rule['type']}", place)
    if not np.allclose(points, other, rtol=1e-3):
        remarks.note("A panel zone's two sides differ. Both are given their mean.", place)
        points = np.mean([points, other], axis=0).tolist()
    if "ultimate" in rule:
        limit = min(rule["ultimate"])
        remarks.note(f"Panel zones do not fail here, as the script's do at {limit:g} rad.", place)
    slopes = np.divide(*np.diff([[0, 0], *points], axis=0).T[::-1])
    if len(points) > 3 or slopes.min() < 0:
        raise Unsupported("a panel zone that softens, or has over three points", place)
    if len(points) == 3 and slopes[2] > slopes[1]:
        remarks.note(
            "A panel zone's third slope is steeper than its second, and is cut to that.", place
        )
        return points[:2]
    return list(points)
