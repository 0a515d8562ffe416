"""A frame in general form, which keeps the script's node numbers."""

from typing import Any

import numpy as np

from seisfrag.importers.opensees.frames.outline import Bar, Member, Point
from seisfrag.importers.opensees.frames.sections import Sections, elastic_keys
from seisfrag.importers.opensees.frames.standing import Standing
from seisfrag.importers.opensees.laws import as_written
from seisfrag.importers.opensees.linear import HELD
from seisfrag.importers.opensees.remarks import Remarks
from seisfrag.importers.opensees.sticks import with_two_sides

_SUPPORTS = {("x", "y", "rotation"): "fixed", ("x", "y"): "pinned", ("y",): "roller"}


def general_form(frame: Standing, remarks: Remarks) -> dict[str, Any]:
    """Its keys, but for damping and P-Δ."""
    sections = Sections(remarks)
    joined = {point for each in frame.members for point in each.ends}
    joined |= {point for bar in frame.bars for point in bar.ends}
    points = sorted((p for p in frame.points if p in joined), key=lambda p: (p.y, p.x))
    floors = [[p for p in points if frame.level[p] == at and p.sway != HELD] for at in frame.floors]
    masses = {floor[0]: mass for floor, mass in zip(floors, frame.masses, strict=True)}
    nodes, supports = {}, {}
    for point in points:
        at = [point.x, frame.level[point]]
        keys: dict[str, Any] = {"mass": masses[point]} if point in masses else {}
        if point.weight or point.moment:
            keys["load"] = [0.0, -point.weight, point.moment]
        nodes[_name(point)] = {"at": at, **keys} if keys else at
        flags = point.sway == HELD, point.lift == HELD, point.turn_held
        if held := tuple(
            way for way, flag in zip(("x", "y", "rotation"), flags, strict=True) if flag
        ):
            supports[_name(point)] = _SUPPORTS.get(held, list(held))
    structure: dict[str, Any] = {"nodes": nodes, "supports": supports}
    structure["members"] = [_member(member, sections) for member in frame.members]
    if frame.bars:
        structure["bars"] = [keys for bar in frame.bars for keys in _bars(bar)]
    if frame.leaning.any():
        structure["leaning_loads"] = frame.leaning.tolist()
    return sections.finish(structure)


def _name(point: Point) -> int:
    return min(node.tag for node in point.nodes)


def _member(member: Member, sections: Sections) -> dict[str, Any]:
    keys, length, (first, last) = elastic_keys([member]), member.beam.length, member.ends
    start, end = (
        sections.add(member.upright, keys, law, length, member.beam.place) for law in _laws(member)
    )
    written: dict[str, Any] = {
        "nodes": [_name(first), _name(last)],
        "section": start if member.hinges[0] else end,
    }
    if (start.keys, start.spring) != (end.keys, end.spring):
        written["end_sections"] = start, end
    if any(member.pins):
        written["pins"] = [_name(p) for p, pin in zip(member.ends, member.pins, strict=True) if pin]
    if member.load:
        written["load"] = member.load
    if member.held.any():
        cos, sin = (last.x - first.x) / length, (last.y - first.y) / length
        turned = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        written["fixed_end_forces"] = (member.held.reshape(2, 3) @ turned).ravel().tolist()
    return written


def _laws(member: Member) -> list[Any]:
    """A pin has no hinge whatever its section, so it takes the other end's."""
    return [member.hinges[1 - end if member.pins[end] else end] for end in (0, 1)]


def _bars(bar: Bar) -> list[dict[str, Any]]:
    """One for each spring. Its area is 1, since only its force counts."""
    length, found = bar.element.length, []
    for stiffness, rule in bar.law.merged():
        keys: dict[str, Any] = {"steel": {"E": stiffness * length}}
        if rule:
            keys = {
                "E": stiffness * length,
                "hysteresis": as_written(with_two_sides(rule, stiffness)),
            }
        found.append({"nodes": [_name(point) for point in bar.ends], "area": 1.0, **keys})
    return found
