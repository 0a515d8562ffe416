"""A deck's structure as the ``frame`` block of a study."""

import math
from typing import Any

from seisfrag.base.errors import InputError
from seisfrag.components.frame_parts import FREEDOMS
from seisfrag.importers.drain.cards import Values
from seisfrag.importers.drain.deck import Deck, Element
from seisfrag.importers.drain.elements import PINS
from seisfrag.importers.drain.surfaces import WITH_AXIAL_FORCE, diagram_of

Mapping = dict[str, Any]

_SUPPORTS = {FREEDOMS: "fixed", ("x", "y"): "pinned", ("y",): "roller"}


def frame_of(deck: Deck) -> Mapping:
    """The block. What it cannot hold is added to the deck's remarks."""
    elements = {
        (group_number, number): element
        for group_number, group in enumerate(deck.groups, start=1)
        for number, element in group.elements.items()
    }
    used = sorted({node for element in elements.values() for node in element.nodes})
    for node in sorted(deck.nodes.keys() - set(used)):
        if node in deck.masses or node in deck.nodal_gravity:
            deck.unsupported(deck.node_lines[node], f"mass or load on node {node}, with no element")
        else:
            deck.note(deck.node_lines[node], f"node {node} is left out: no element reaches it")
    swaying = [node for node in used if "x" not in deck.restraints.get(node, ())]
    sections: dict[str, Mapping] = {}
    members = [
        _member(deck, element, sections, deck.element_gravity.get(place))
        for place, element in elements.items()
        if element.surfaces
    ]
    frame = {
        "type": "frame",
        "sections": sections,
        "nodes": {node: _node(deck, node, node in swaying) for node in used},
        "supports": {n: _support(deck.restraints[n]) for n in used if deck.restraints.get(n)},
        "floors": _floors(deck, swaying),
        "members": members,
        "bars": [_bar(element) for element in elements.values() if not element.surfaces],
        "damping": _damping(deck),
        "p_delta": _p_delta(deck),
    }
    return {key: value for key, value in frame.items() if value not in ({}, [])}


def _node(deck: Deck, node: int, sways: bool) -> Mapping | list[float]:
    more: Mapping = {"mass": deck.masses[node]} if sways and node in deck.masses else {}
    if any(load := deck.nodal_gravity.get(node, [])):
        more["load"] = load
    return {"at": list(deck.nodes[node]), **more} if more else list(deck.nodes[node])


def _support(held: set[str]) -> str | list[str]:
    ways = tuple(way for way in FREEDOMS if way in held)
    return _SUPPORTS.get(ways, list(ways))


def _level(deck: Deck, node: int) -> float:
    return float(f"{deck.nodes[node][1]:.10g}")


def _floors(deck: Deck, swaying: list[int]) -> list[list[int]]:
    """The levels that have mass, or else those that are pushed or slaved."""
    leading = deck.masses.keys() & set(swaying)
    if not leading:
        leading = {node for push in deck.pushes[:1] for node in push.forces}
        leading = (leading | {node for _, nodes in deck.slavings for node in nodes}) & set(swaying)
    floors: dict[float, set[int]] = {}
    for node in leading:
        floors.setdefault(_level(deck, node), set()).add(node)
    slaved: dict[float, set[int]] = {}
    for line, nodes in deck.slavings:
        level, *others = {_level(deck, node) for node in nodes}
        if others or level not in floors:
            what = (
                "nodes at different heights" if others else "a level that has no mass, or is held"
            )
            deck.unsupported(line, f"slaving of {what}")
        else:
            known = slaved.setdefault(level, set(nodes))
            known.update(nodes if known.intersection(nodes) else ())
            floors[level].update(set(nodes) & set(swaying))
    for level, floor in floors.items():
        if len(floor) > 1 and (free := sorted(floor - slaved.get(level, set()))):
            text = (
                f"the nodes at y = {level:g} sway as one floor, though not all are slaved together"
            )
            deck.note(deck.node_lines[free[0]], text)
    return [sorted(floors[level]) for level in sorted(floors)]


def _member(
    deck: Deck, element: Element, sections: dict[str, Mapping], forces: list[float] | None
) -> Mapping:
    assert element.surfaces is not None
    kind, nodes = element.stiffness, element.nodes
    start, end = (_named(sections, _section(deck, kind, surface)) for surface in element.surfaces)
    member: Mapping = {"nodes": list(nodes), "section": start}
    if start != end:
        member["end_sections"] = [start, end]
    if pins := PINS.get((kind["kii"], kind["kjj"], kind["kij"])):
        member["pins"] = [nodes[pin] for pin in pins]
    if forces and any(forces):
        (x, y), (far_x, far_y) = (deck.nodes[node] for node in nodes)
        span, shear = far_x - x, forces[1]
        moment = shear * abs(span) / 6
        uniform = zip(forces, (0, shear, moment, 0, shear, -moment), strict=True)
        if y == far_y and shear / span > 0 and all(math.isclose(*pair) for pair in uniform):
            member["load"] = 2 * shear / span
        else:
            member["fixed_end_forces"] = forces
    return member


def _named(sections: dict[str, Mapping], section: Mapping) -> str:
    name = next((name for name, known in sections.items() if known == section), None)
    sections[name := name or f"S{len(sections) + 1}"] = section
    return name


def _require(values: Values, *keys: str) -> None:
    for key in keys:
        if not values[key] > 0:
            raise InputError(
                f"the {key} must be positive, not {values[key]:g}", line=values["line"]
            )
    if not 0 <= values.get("hardening", 0) < 1:
        cause = f"the hardening must be a ratio from 0 to below 1, not {values['hardening']:g}"
        raise InputError(cause, line=values["line"])


def _section(deck: Deck, kind: Values, surface: Values) -> Mapping:
    _require(kind, "E", "area", "I")
    moments = {"positive moment": surface["positive"], "negative moment": abs(surface["negative"])}
    _require(surface | moments, *moments)
    section = {"E": kind["E"], "A": kind["area"], "I": kind["I"]}
    if kind["shear area"]:
        section |= {"shear_area": kind["shear area"], "poisson": kind["poisson"]}
    positive, negative = moments.values()
    if surface["shape code"] in WITH_AXIAL_FORCE and (diagram := diagram_of(deck, surface)):
        section["diagram"] = diagram
    else:
        section["yield_moment"] = positive if positive == negative else [positive, negative]
    return section | ({"hardening": kind["hardening"]} if kind["hardening"] else {})


def _bar(element: Element) -> Mapping:
    kind = element.stiffness
    _require(kind, "E", "area", "tension")
    steel = {"E": kind["E"], "fy": kind["tension"], "hardening": kind["hardening"]}
    if abs(kind["compression"]) != kind["tension"]:
        steel["fy_compression"] = abs(kind["compression"])
    if kind["buckling code"]:
        steel["buckles"] = True
    return {"nodes": list(element.nodes), "area": kind["area"], "steel": steel}


def _damping(deck: Deck) -> Mapping:
    betas: dict[float, int] = {}
    for group in deck.groups:
        if group.elements:
            betas.setdefault(group.damping, group.line)
    damping: Mapping = {"type": "rayleigh"}
    for key, found in (("mass", deck.mass_damping), ("stiffness", betas)):
        damping[key] = first = next(iter(found), 0.0)
        for line in list(found.values())[1:]:
            deck.unsupported(line, f"a second factor of damping on {key}; all would be {first:g}")
    return damping


def _p_delta(deck: Deck) -> bool:
    groups = [group for group in deck.groups if group.elements]
    wanted = deck.p_delta and any(group.p_delta for group in groups)
    for group in groups if wanted else ():
        if not group.p_delta:
            deck.note(group.line, "P-Δ acts on this group too, since it acts on others")
    return wanted
