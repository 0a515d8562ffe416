"""A frame as a grid of bays and storeys, which alone can have panel zones."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from seisfrag.importers.opensees.chain import RIGID
from seisfrag.importers.opensees.frames.outline import Member, Outline, Point
from seisfrag.importers.opensees.frames.panels import Panel
from seisfrag.importers.opensees.frames.sections import Draft, Sections, elastic_keys
from seisfrag.importers.opensees.frames.standing import Standing
from seisfrag.importers.opensees.laws import Law
from seisfrag.importers.opensees.linear import HELD
from seisfrag.importers.opensees.recognised import rounded
from seisfrag.importers.opensees.remarks import Place, Remarks, Unsupported

_SIDES = "left", "right", "top", "bottom"
_LOOSE = 0.005  # of a floor's load: a column may be short of this much


@dataclass(frozen=True, eq=False)
class _Joint:
    x: float
    y: float
    faces: dict[str, Point]
    points: tuple[Point, ...]
    panel: Panel | None = None


@dataclass(frozen=True, eq=False)
class _Run:
    """The members from one joint to the next."""

    every: list[Member]
    clear: list[Member]  # without rigid arms
    arms: tuple[float, float]  # from the centre of each joint to its face

    @property
    def place(self) -> Place:
        return self.clear[len(self.clear) // 2].beam.place


def _length(members: list[Member]) -> float:
    return sum(member.beam.length for member in members)


def _alike(one: Law | None, other: Law | None) -> bool:
    return bool(rounded(one and one.merged()) == rounded(other and other.merged()))


class Grid:
    """A grid fitted to a frame. What it had to approximate is in its own ``remarks``.

    Raises:
        Unsupported: none fits, and why.
    """

    def __init__(self, frame: Standing, outline: Outline) -> None:
        self._frame, self._near = frame, 10 * outline.tolerance
        self.approximations = Remarks()
        self.remarks = Remarks()
        self._sections, self._left = Sections(self.remarks), set(frame.members)
        self._joints = self._find_joints()
        self._columns = [
            [self._run(below, above, True) for below, above in zip(*rows, strict=True)]
            for rows in pairwise(self._joints)
        ]
        self._beams = [
            [self._run(*pair, False) for pair in pairwise(row)] for row in self._joints[1:]
        ]
        for member in (member for member in frame.members if member in self._left):
            raise Unsupported("a member outside the grid", member.beam.place)
        self._sized = any(any(run.arms) for row in self._beams + self._columns for run in row)

    def _find_joints(self) -> list[list[_Joint]]:
        frame = self._frame
        for bar in frame.bars:
            raise Unsupported("a brace", bar.element.place)
        held = [p for p in frame.points if HELD in (p.sway, p.lift) or p.turn_held]
        supports = sorted((point for point in held if point.members), key=lambda point: point.x)
        for point in supports:
            fixed = point.sway == point.lift == HELD and point.turn_held
            if not fixed or point.y != supports[0].y or len(supports) < 2:
                raise Unsupported("a base that is not fixed, or not level", point.nodes[0].place)
        joints = [_Joint(p.x, p.y, p.faces, p.points, p) for p in frame.panels]
        within = {point for joint in joints for point in joint.points}
        plain = (point for point in frame.points if point not in within and point.members)
        joints += [_Joint(p.x, p.y, dict.fromkeys(_SIDES, p), (p,)) for p in plain]
        places = np.array([(joint.x, joint.y) for joint in joints])
        rows: list[list[_Joint]] = []
        for level in (supports[0].y, *frame.floors):
            rows.append([])
            for support in supports:
                found = np.flatnonzero(
                    np.abs(places - (support.x, level)).max(axis=1) <= self._near
                )
                if len(found) != 1:
                    raise Unsupported(
                        f"no single joint at ({support.x:g}, {level:g})", support.nodes[0].place
                    )
                rows[-1].append(joints[found[0]])
        return rows

    def _run(self, start: _Joint, end: _Joint, upright: bool) -> _Run:
        first, last = ("top", "bottom") if upright else ("right", "left")
        at, every = start.faces[first], []
        while at is not end.faces[last]:
            onward = [m for m in at.members if m in self._left and m.ends[0] is at]
            onward = [
                m
                for m in onward
                if abs(m.ends[1].x - at.x if upright else m.ends[1].y - at.y) <= self._near
            ]
            if len(onward) != 1:
                kind = "column" if upright else "beam"
                raise Unsupported(
                    f"no single {kind} from ({start.x:g}, {start.y:g})", at.nodes[0].place
                )
            if any(onward[0].pins) or not onward[0].rigidity:
                raise Unsupported("a pinned member", onward[0].beam.place)
            every.append(onward[0])
            self._left.remove(onward[0])
            at = onward[0].ends[1]
        clear, arms = list(every), []
        rigid = RIGID * min(member.rigidity for member in every)
        for joint, side in ((start, 0), (end, -1)):
            arms.append(
                (joint.panel.height if upright else joint.panel.width) / 2 if joint.panel else 0.0
            )
            if (
                not self._frame.panels
                and clear[side].rigidity >= rigid
                and not any(clear[side].hinges)
            ):
                arms[-1] = clear.pop(side).beam.length
        return _Run(every, clear, (arms[0], arms[1]))

    def keys(self) -> dict[str, Any]:
        """The frame's, but for damping and P-Δ."""
        frame, storeys = self._frame, []
        for index, (below, above) in enumerate(pairwise(self._joints)):
            storey: dict[str, Any] = {
                "height": above[0].y - below[0].y,
                "mass": frame.masses[index],
            }
            widths, heights = self._sizes(index)
            storey |= self._column_keys(index, widths)
            storey["beam"] = [
                self._beam(run, min(pair))
                for run, pair in zip(self._beams[index], pairwise(heights), strict=True)
            ]
            storey |= self._loads(index)
            storey |= {"leaning_load": frame.leaning[index]} if frame.leaning[index] else {}
            storeys.append(storey | self._panels(above))
        bays = [right.x - left.x for left, right in pairwise(self._joints[0])]
        kind = "panel_zone" if "panels" in storeys[0] else "rigid"
        if len({"panels" in storey for storey in storeys}) > 1:
            raise Unsupported("a floor whose joints are rigid", frame.panels[0].place)
        joints = {"joints": kind} if self._sized else {}
        return self._sections.finish({"bays": bays, "storeys": storeys, **joints})

    def _sizes(self, storey: int) -> tuple[list[float], list[float]]:
        """The width and the height of each joint of a floor."""
        beams, columns = self._beams[storey], self._columns[storey]
        above = self._columns[storey + 1] if storey + 1 < len(self._columns) else []
        widths = [2 * run.arms[0] for run in beams] + [2 * beams[-1].arms[1]]
        heights = [2 * run.arms[1] for run in columns]
        if self._sized and not all(widths + heights):
            raise Unsupported("a joint with no size among others that have", beams[0].place)
        # A beam is given the depth of its lower joint, and a joint is as high as its deepest beam.
        depths = [0.0, *(min(pair) for pair in pairwise(heights)), 0.0]
        pairs = [*zip(heights, map(max, pairwise(depths)), strict=True)]
        pairs += [(width, 2 * run.arms[1]) for width, run in zip(widths[1:], beams, strict=True)]
        pairs += [(height, 2 * run.arms[0]) for height, run in zip(heights, above, strict=False)]
        pairs += [(0.0, run.arms[0]) for run in columns if not storey]
        if any(abs(own - given) > self._near for own, given in pairs):
            self.approximations.note(
                "Some joints are not as high as their deepest beam, or not centred. Here they are.",
                beams[0].place,
            )
        return widths, heights

    def _core(self, run: _Run, upright: bool) -> tuple[list[Member], float]:
        """The members between a run's hinges, and the mean length of the stubs beyond them."""
        sprung = [
            (n + end, end) for n, m in enumerate(run.clear) for end in (0, 1) if m.hinges[end]
        ]
        first = next((station for station, end in sprung if not end), 0)
        last = next((station for station, end in sprung if end), len(run.clear))
        core, stubs = run.clear[first:last], (_length(run.clear[:first]), _length(run.clear[last:]))
        if not core or len(sprung) != len({end for _, end in sprung}) or (upright and any(stubs)):
            raise Unsupported("a hinge within a column or a span", run.place)
        others = [] if upright else [member.rigidity / core[0].rigidity for member in run.clear]
        if abs(stubs[0] - stubs[1]) > self._near or not all(
            0.85 < ratio < 1.15 for ratio in others
        ):
            text = "Each beam is given one section, and one offset for its two hinges."
            self.approximations.note(text, run.place)
        return core, sum(stubs) / 2

    def _beam(self, run: _Run, depth: float) -> Draft:
        core, offset = self._core(run, False)
        if not _alike(core[0].hinges[0], core[-1].hinges[1]):
            raise Unsupported("a beam whose two hinges differ, in sagging and hogging", run.place)
        keys = elastic_keys(core) | ({"depth": depth} if depth else {})
        keys |= {"hinge_offset": offset} if offset else {}
        return self._sections.add(False, keys, core[0].hinges[0], _length(core), run.place)

    def _column_keys(self, storey: int, widths: list[float]) -> dict[str, Any]:
        runs, base = self._columns[storey], self._joints[storey][0].y
        halves, cuts = [], []
        for run in runs:
            core, _ = self._core(run, True)
            changes = [
                n
                for n in range(1, len(core))
                if abs(core[n].rigidity / core[n - 1].rigidity - 1) > 1e-6
            ]
            if len(changes) > 1:
                raise Unsupported("a column with two splices", run.place)
            cut = changes[0] if changes else 1 if len(core) == 2 else 0
            cuts += [core[cut].ends[0].y - base] if cut else []
            halves.append((core[:cut] or core, core[cut:]))
        differ = any(not _alike(lower[0].hinges[0], upper[-1].hinges[1]) for lower, upper in halves)
        if cuts and np.ptp(cuts) > self._near:
            self.approximations.note(
                "A storey's splices are put at their mean height.", runs[0].place
            )
        drafts: tuple[list[Draft], list[Draft]] = [], []
        for run, width, parts in zip(runs, widths, halves, strict=True):
            for end in (0, 1) if cuts or differ else (0,):
                at = 2 * _length(parts[0]) / _length(run.clear) - 1
                span = (-1.0, 1.0) if parts[0] == parts[1] else (at, 1.0) if end else (-1.0, at)
                keys = elastic_keys(parts[end], span) | ({"depth": width} if width else {})
                hinge = parts[end][-end].hinges[end]
                drafts[end].append(
                    self._sections.add(True, keys, hinge, _length(run.clear), run.place)
                )
        if not drafts[1]:
            return {"column": drafts[0]}
        # Where only a column's two hinges differ, a splice anywhere between them says so.
        height = float(np.mean(cuts)) if cuts else (self._joints[storey + 1][0].y - base) / 2
        return {"column": drafts[0], "splice": {"height": height, "column": drafts[1]}}

    def _loads(self, storey: int) -> dict[str, Any]:
        """One beam load, and on each column the rest of what it carries."""
        joints, beams = self._joints[storey + 1], self._beams[storey]
        lines, place = np.array([joint.x for joint in joints]), beams[0].place
        carried = np.array([sum(point.weight for point in joint.points) for joint in joints])
        points = {point for joint in joints for point in joint.points}
        whole = not any(point.moment for point in points)
        for bay, run in enumerate(beams):
            forces = [((m.ends[0].x + m.ends[1].x) / 2, m.load * m.beam.length) for m in run.every]
            others = [(m.ends[1].x, m.ends[1].weight) for m in run.every[:-1]]
            others += [
                (p.x, m.held[1 + 3 * end]) for m in run.every for end, p in enumerate(m.ends)
            ]
            whole &= not any(force for _, force in others) and not any(
                m.ends[1].moment for m in run.every
            )
            for x, force in forces + others:
                share = (x - lines[bay]) / (lines[bay + 1] - lines[bay])
                carried[bay : bay + 2] += force * np.array([1 - share, share])
        for end, row in enumerate(self._columns[storey : storey + 2]):
            for line, run in enumerate(row):
                half = sum(m.load * m.beam.length + m.held[1] + m.held[4] for m in run.every) / 2
                carried[line] += half + (not end) * sum(m.ends[1].weight for m in run.every[:-1])
        if (carried < 0).any():
            raise Unsupported("an upward load", place)
        clear = [member for run in beams for member in run.clear]
        given = max(member.load for member in clear)
        mean = sum(member.load * member.beam.length for member in clear) / _length(clear)
        spans = np.convolve(np.diff(lines), [0.5, 0.5])
        load = (
            mean if (carried - mean * spans >= -_LOOSE * carried).all() else (carried / spans).min()
        )
        if not whole or load < 0.999 * given:
            text = "Each floor's gravity is put as one beam load and a load on each column"
            self.approximations.note(f"{text}, which keep the columns' forces.", place)
        rest = np.where(carried - load * spans > 1e-6 * carried, carried - load * spans, 0.0)
        columns = rounded(rest.tolist())
        keys = {"beam_load": load} if load else {}
        return keys | (
            {"column_load": columns[0] if len(set(columns)) == 1 else columns} if rest.any() else {}
        )

    def _panels(self, joints: list[_Joint]) -> dict[str, Any]:
        backbones = [rounded(joint.panel and joint.panel.backbone) for joint in joints]
        if not any(backbones):
            return {}
        if not all(backbones):
            raise Unsupported("a rigid joint among them", self._frame.panels[0].place)
        return {
            "panels": backbones[0] if all(each == backbones[0] for each in backbones) else backbones
        }
