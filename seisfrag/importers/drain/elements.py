"""Element groups: truss bars (type 01) and plastic-hinge beam-columns (type 02)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seisfrag.importers.drain.cards import (
    TITLE,
    Card,
    CardBlock,
    Field,
    Reader,
    Values,
    reals,
    wholes,
)
from seisfrag.importers.drain.deck import MOST_ELEMENTS, Deck, Element, Group
from seisfrag.importers.drain.surfaces import WITH_AXIAL_FORCE

# The ends at which a member is pinned, by its flexural stiffness factors kii, kjj and kij.
PINS = {(4, 4, 2): (), (3, 0, 0): (1,), (0, 3, 0): (0,), (0, 0, 0): (0, 1)}

_OTHER_TYPES = {4: "connection", 6: "elastic panel", 9: "link", 15: "fibre beam-column"}
_NUMBER = Field("number", 5, "whole")
_GROUP = [*wholes(5, "type", "event code", "P-delta code"), Field("", 5), Field("beta", 10), TITLE]
_PLACE = [_NUMBER, *wholes(10, "node i", "node j", "step"), *wholes(5, "stiffness type")]
_BEAM_PLACE = [*_PLACE, *wholes(5, "end zone type", "surface at i", "surface at j")]
_BAR = [
    _NUMBER,
    *reals(10, "E", "hardening", "area", "tension", "compression"),
    *wholes(5, "buckling code"),
    Field("overshoot", 10),
]
_BEAM = [
    _NUMBER,
    *reals(10, "E", "hardening", "area", "I"),
    *reals(5, "kii", "kjj", "kij"),
    Field("shear area", 10),
    *reals(5, "poisson", "overshoot"),
]
_END_ZONE = [_NUMBER, *reals(10, "xi", "xj", "yi", "yj")]
_SURFACE = [
    _NUMBER,
    *wholes(5, "shape code"),
    *reals(10, "positive", "negative", "compression", "tension"),
    *reals(5, "MA", "PA", "MB", "PB"),
]


def read_group(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """One ``*ELEMENTGROUP``. A group of another type keeps its place in the numbering."""
    card = block.take("its first card")
    values = reader.read(card, _GROUP, 3)
    group = Group(card.line, values["P-delta code"] > 0, values["beta"])
    deck.groups.append(group)
    if values["type"] == 1:
        _read_bars(deck, reader, block, group)
    elif values["type"] == 2:
        _read_beams(deck, reader, block, group)
    else:
        name = f" ({_OTHER_TYPES[values['type']]})" if values["type"] in _OTHER_TYPES else ""
        deck.unsupported(card.line, f"element type {values['type']:02d}{name}")


def _table(
    reader: Reader, block: CardBlock, count: int, what: str, fields: Sequence[Field], least: int
) -> dict[int, Values]:
    """Some numbered cards, each with its line."""
    table = {}
    for position in range(1, count + 1):
        card = block.take(f"{what} {position} of {count}")
        values = reader.read(card, fields, least)
        if values["number"] != position:
            cause = f"expected {what} {position} of {count}, not number {values['number']}"
            raise card.error(cause, "Check the counts at the head of the group.")
        table[position] = values | {"line": card.line}
    return table


def _read_bars(deck: Deck, reader: Reader, block: CardBlock, group: Group) -> None:
    count = reader.read(block.take("its counts"), wholes(5, "property types"))["property types"]
    kinds = _table(reader, block, count, "property type", _BAR, 6)
    for card, values in _places(reader, block, _PLACE):
        kind = _look_up(card, kinds, values["stiffness type"], "property type")
        _add(deck, group, card, values, Element(card.line, (0, 0), kind))


def _read_beams(deck: Deck, reader: Reader, block: CardBlock, group: Group) -> None:
    names = ("stiffness types", "end zone types", "yield surfaces")
    counts = reader.read(block.take("its counts"), wholes(5, *names), 3)
    kinds = _table(reader, block, counts[names[0]], "stiffness type", _BEAM, 8)
    zones = _table(reader, block, counts[names[1]], "end zone type", _END_ZONE, 1)
    surfaces = _table(reader, block, counts[names[2]], "yield surface", _SURFACE, 4)
    for kind in kinds.values():
        if (kind["kii"], kind["kjj"], kind["kij"]) not in PINS:
            text = "stiffness factors of a member that is not prismatic; they would be 4, 4 and 2"
            deck.unsupported(kind["line"], text)
    for zone in zones.values():
        if any(zone[key] for key in ("xi", "xj", "yi", "yj")):
            deck.unsupported(zone["line"], "rigid end zones; members would run between their nodes")
    for surface in surfaces.values():
        if surface["shape code"] not in (1, *WITH_AXIAL_FORCE):
            text = (
                f"shape code {surface['shape code']}; the moments at no axial force would be used"
            )
            deck.unsupported(surface["line"], text)
    for card, values in _places(reader, block, _BEAM_PLACE):
        kind = _look_up(card, kinds, values["stiffness type"], "stiffness type")
        start = _look_up(card, surfaces, values["surface at i"], "yield surface")
        end = _look_up(card, surfaces, values["surface at j"], "yield surface")
        _add(deck, group, card, values, Element(card.line, (0, 0), kind, (start, end)))


def _places(
    reader: Reader, block: CardBlock, fields: Sequence[Field]
) -> Iterator[tuple[Card, Values]]:
    """Every element, with those left out between two cards generated from the earlier one."""
    block.take("its first element")
    last: tuple[Card, Values] | None = None
    for card in block.cards[block.taken - 1 :]:
        values = reader.read(card, fields, len(fields))
        expected = last[1]["number"] + 1 if last else 1
        if not expected <= values["number"] <= (MOST_ELEMENTS if last else 1):
            cause = f"element {values['number']} is out of order: {expected} comes next"
            raise card.error(
                cause, f"Number elements upwards from 1, to {MOST_ELEMENTS:,} at most."
            )
        if last:
            earlier_card, earlier = last
            for key in ("stiffness type", "surface at i", "surface at j"):
                values[key] = values.get(key) or earlier.get(key)
            for ahead in range(1, values["number"] - earlier["number"]):
                shift = ahead * (earlier["step"] or 1)
                moved = {end: earlier[end] + shift for end in ("node i", "node j")}
                yield earlier_card, earlier | moved | {"number": earlier["number"] + ahead}
        last = card, values
        yield last


def _look_up(card: Card, table: dict[int, Values], number: int, what: str) -> Values:
    if number not in table:
        raise card.error(f"there is no {what} {number}: the group has {len(table)}")
    return table[number]


def _add(deck: Deck, group: Group, card: Card, values: Values, element: Element) -> None:
    start, end = deck.node(card, values["node i"]), deck.node(card, values["node j"])
    if deck.nodes[start] == deck.nodes[end]:
        raise card.error(f"element {values['number']} has no length, from node {start} to {end}")
    group.elements[values["number"]] = replace(element, nodes=(start, end))
