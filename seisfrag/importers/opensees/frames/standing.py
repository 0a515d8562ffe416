"""What is left of an outline once its leaning columns and floor links are taken out."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.importers.opensees.frames.outline import Bar, Member, Outline, Point
from seisfrag.importers.opensees.frames.panels import Panel, find_panels
from seisfrag.importers.opensees.frames.sections import is_plastic
from seisfrag.importers.opensees.linear import HELD, TINY_MASS, Sway, classes
from seisfrag.importers.opensees.remarks import Unsupported

_LEANING = 0.01  # of the strain energy in the first mode


@dataclass(frozen=True, eq=False)
class Standing:
    """The part that resists sway, with all the mass on its floors."""

    points: list[Point]
    members: list[Member]  # without the bars of panels
    bars: list[Bar]
    panels: list[Panel]
    level: dict[Point, float]  # of every point; in a panel, that of its centre
    floors: Floats  # their levels, from the ground up
    masses: Floats
    leaning: Floats  # the load on each floor that adds to P-Δ alone
    p_delta: bool
    uncounted: float  # gravity that has no effect in the script, and is left out


def find_standing(outline: Outline, sway: Sway) -> Standing:
    """Anything unsupported in it is refused in the outline's remarks.

    Raises:
        Unsupported: what follows could not be told.
    """
    panels, remarks = find_panels(outline), outline.remarks
    level = {point: point.y for point in outline.points}
    level |= {point: panel.y for panel in panels for point in panel.points}
    _snap(level, 10 * outline.tolerance)
    links = _floor_links(outline, level)
    parts = outline.parts(links)
    shares: dict[int, float] = defaultdict(float)
    for row, energy in zip(outline.linear.rows, sway.energies, strict=True):
        own = {parts[outline.point_of[node]] for node in row.element.nodes}
        shares[own.pop()] += energy * (not own)
    stands = {point for point in outline.points if shares[parts[point]] >= _LEANING}
    links = {link for link in links if isinstance(link, Bar) or not stands.issuperset(link.ends)}
    in_panels = {bar for panel in panels for bar in panel.bars}
    others = links | in_panels
    members = [m for m in outline.members if m.ends[0] in stands and m not in others]
    bars = [bar for bar in outline.bars if bar.ends[0] in stands and bar not in links]
    points = [point for point in outline.points if point in stands]
    for what, place in (fault for point in points for fault in point.faults):
        remarks.refuse(what, place)
    for member in (m for m in outline.members if m.ends[0] not in stands and any(m.hinges)):
        text = (
            "A part with hinges adds under 1% to the stiffness, and is taken as a leaning column."
        )
        remarks.note(text, member.beam.place)
    floors, masses = _floors(outline, level, points)
    _check_ties(outline, level, points, floors, links)
    leaning, p_delta, uncounted = _leaning(outline, level, floors, stands, parts)
    panels = [panel for panel in panels if panel.points[0] in stands]
    return Standing(
        points,
        _without_twins(members),
        bars,
        panels,
        level,
        floors,
        masses,
        leaning,
        p_delta,
        uncounted,
    )


def _snap(level: dict[Point, float], tolerance: float) -> None:
    last = -np.inf
    for point in sorted(level, key=level.__getitem__):
        level[point] = last = last if level[point] - last <= tolerance else level[point]


def _floor_links(outline: Outline, level: dict[Point, float]) -> set[Member | Bar]:
    """Elastic bars along a level, and beams that act as such."""
    axial: list[Member | Bar] = [bar for bar in outline.bars if bar.law.elastic]
    axial += [m for m in outline.members if all(m.pins) and not m.load and not m.held.any()]
    level_ones = (each for each in axial if level[each.ends[0]] == level[each.ends[1]])
    massive = {level[point] for point in outline.points if point.mass}
    return {each for each in level_ones if level[each.ends[0]] in massive}


def _floors(
    outline: Outline, level: dict[Point, float], points: list[Point]
) -> tuple[Floats, Floats]:
    """The levels that have mass. A mass that is tied to one, but lies beside it, joins it."""
    own = {level[point] for point in points if point.sway != HELD}
    by_sway = {point.sway: level[point] for point in points}
    masses: dict[float, float] = defaultdict(float)
    heaviest = max(point.mass for point in outline.points)
    for point in (point for point in outline.points if point.mass > TINY_MASS * heaviest):
        at = level[point] if level[point] in own else by_sway.get(point.sway)
        if at is None:
            raise Unsupported(
                "a mass at a height where the frame has no node", point.nodes[0].place
            )
        masses[at] += point.mass
    return np.array(sorted(masses)), np.array([masses[at] for at in sorted(masses)])


def _check_ties(
    outline: Outline,
    level: dict[Point, float],
    points: list[Point],
    floors: Floats,
    links: set[Member | Bar],
) -> None:
    remarks, by_sway = outline.remarks, defaultdict(list)
    for point in (point for point in points if point.sway != HELD):
        by_sway[point.sway].append(point)
    for tied in (tied for tied in by_sway.values() if len(tied) > 1):
        levels, place = {level[point] for point in tied}, tied[-1].nodes[0].place
        if len(levels) > 1:
            remarks.refuse("a tie in x between nodes at different heights", place)
        elif levels.isdisjoint(floors):
            remarks.note("A level without mass is no floor, so its ties in x are left out.", place)
    # A floor is tied if something other than its beams joins its two ends.
    joined = [(link.ends[0].sway + 1, link.ends[1].sway + 1) for link in links]
    labels = classes(int(outline.equations.max()) + 2, joined)
    for floor in floors:
        own = [point for point in points if level[point] == floor and point.sway != HELD]
        most = max(
            np.ptp([p.x for p in own if labels[p.sway + 1] == label])
            for label in {labels[p.sway + 1] for p in own}
        )
        if most < 0.5 * np.ptp([point.x for point in own]):
            remarks.note("Nodes at the height of a floor are tied in x, as the script's are not.")


def _leaning(
    outline: Outline,
    level: dict[Point, float],
    floors: Floats,
    stands: set[Point],
    parts: dict[Point, int],
) -> tuple[Floats, bool, float]:
    """The leaning loads, whether there is P-Δ, and the gravity that is left out."""
    remarks = outline.remarks
    posts = [(m.beam, m.ends) for m in outline.members if m.upright]
    upright = [*posts, *((b.element, b.ends) for b in outline.bars if b.ends[0].x == b.ends[1].x)]
    swaying = {parts[ends[0]] for element, ends in upright if element.geometric}
    for element in (element for element, _ in upright if element.geometric == "Corotational"):
        remarks.note("Corotational geometry is taken as P-Delta.", element.place)
    weights = {point: point.weight for point in outline.points}
    for member in outline.members:
        for end, point in enumerate(member.ends):
            weight = member.load * member.beam.length / 2 + member.held[1 + 3 * end]
            weights[point] += weight * (point.lift != HELD)
    leaning, idle, straight = np.zeros((3, len(floors)))
    for point, weight in weights.items():
        floor = np.argmin(np.abs(floors - level[point]))
        if parts[point] in swaying:
            leaning[floor] += weight * (point not in stands)
        else:
            (straight if point in stands else idle)[floor] += weight
    if idle.any():
        remarks.note("The leaning column has no P-Delta, so its loads do nothing and are left out.")
    uncounted = float(idle.sum())
    if swaying and straight.any() and (leaning >= straight).all():
        remarks.note(
            "The frame's columns have no P-Delta, so their loads are taken off the leaning load."
        )
        leaning, uncounted = leaning - straight, uncounted + float(straight.sum())
    elif swaying:
        for member in outline.members:
            ordinary = member.rigidity / member.beam.length < 10 * outline.bending
            if (
                member.upright
                and ordinary
                and member.ends[0] in stands
                and not member.beam.geometric
            ):
                remarks.note("Only some columns have P-Delta. Here all have.", member.beam.place)
    return leaning, bool(swaying), uncounted


def _without_twins(members: list[Member]) -> list[Member]:
    """An elastic member beside one with plastic hinges is its hardening, as in DRAIN-2DX."""
    between = defaultdict(list)
    for member in members:
        between[member.ends].append(member)
    twins = set()
    for pair in (pair for pair in between.values() if len(pair) == 2):
        twin, main = sorted(pair, key=lambda member: any(member.hinges))
        plastic = any(main.hinges) and all(is_plastic(law) for law in main.hinges if law)
        if plastic and not any(twin.hinges) and twin.pins == main.pins:
            share = main.flexibility.sum() / (main.flexibility.sum() + twin.flexibility.sum())
            main.hardening, main.flexibility = share, (1 - share) * main.flexibility
            main.load, main.held = main.load + twin.load, main.held + twin.held
            main.axial += twin.axial
            twins.add(twin)
    return [member for member in members if member not in twins]
