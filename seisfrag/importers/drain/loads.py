"""Load patterns, records, and the analyses that use them."""

import math
import re
from typing import TypeVar

from seisfrag.base.errors import suggest
from seisfrag.importers.drain.cards import (
    LETTER,
    TITLE,
    Card,
    CardBlock,
    Field,
    Reader,
    Values,
    by_blanks,
    by_columns,
    reals,
    wholes,
)
from seisfrag.importers.drain.deck import (
    Accelerogram,
    Deck,
    Element,
    EndForces,
    Loads,
    Push,
    Shake,
    accumulate,
)
from seisfrag.importers.drain.nodes import SERIES, sequential

_Pattern = TypeVar("_Pattern")

_NODAL = [LETTER, Field("Fx", 9), *reals(10, "Fy", "moment"), *SERIES]
_FORCES = ("Pi", "Vi", "Mi", "Pj", "Vj", "Mj")
_LOAD_SET = [*wholes(5, "number", "axes code"), *reals(10, "live load factor", *_FORCES)]
_LOADED = wholes(5, "first element", "last element", "step") + [
    one for n in range(1, 5) for one in (Field(f"set {n}", 5, "whole"), Field(f"factor {n}", 10))
]
_USE = [LETTER, Field("name", 9, "word"), Field("factor", 10), TITLE]
_CONTROL = [
    *wholes(5, "count", "values a line", "data code", "print code"),
    *reals(10, "time scale", "scale", "dt", "start"),
]
_DURATION = [Field("duration", 10), *wholes(5, "steps", "step code"), Field("dt", 10), TITLE]
_GROUND = [LETTER, Field("name", 9, "word"), *reals(10, "scale", "time scale")]
_CONTROLLED = [
    LETTER,
    *wholes(10, "node", "other node", "direction"),
    *reals(10, "step", "displacement"),
    TITLE,
]


def _name(block: CardBlock) -> str:
    return block.take("its name").text.split()[0].upper()


def read_nodal_loads(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """A pattern of loads on nodes."""
    pattern = deck.nodal_patterns[_name(block)] = {}
    for card in sequential(deck, block):
        values = reader.read(card, _NODAL, 5)
        forces = [values["Fx"], values["Fy"], values["moment"]]
        accumulate(pattern, dict.fromkeys(deck.series(card, values), forces), 1.0)


def read_element_loads(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """A pattern of fixed-end forces."""
    pattern = deck.element_patterns[_name(block)] = {}
    while block.rest():
        card = block.take("a group")
        if card.letter != "G":
            raise card.error("expected a G card, which names an element group")
        head = reader.read(card, [LETTER, *wholes(4, "group"), *wholes(5, "load sets")], 3)
        if not 1 <= head["group"] <= len(deck.groups):
            raise card.error(f"there is no element group {head['group']}")
        elements = deck.groups[head["group"] - 1].elements
        if not any(element.surfaces for element in elements.values()):
            deck.unsupported(card.line, "loads on elements that are not beam-columns")
            while block.rest() and block.rest()[0].letter != "G":
                block.take("")
            continue
        cards = (block.take("its last load set") for _ in range(head["load sets"]))
        sets = {one["number"]: one for one in (_load_set(deck, reader, card) for card in cards)}
        while block.rest() and block.rest()[0].letter != "G":
            for number, forces in _loaded(deck, reader, block.take(""), elements, sets):
                accumulate(pattern, {(head["group"], number): forces}, 1.0)


def _load_set(deck: Deck, reader: Reader, card: Card) -> Values:
    words = card.text.split()
    if len(words) == len(_LOAD_SET) + 1 and words[2] in ("0", "1"):
        deck.note(
            card.line, f"the load set has a value too many; its third, {words[2]}, is left out"
        )
        card = Card(card.line, " ".join(words[:2] + words[3:]))
    values = reader.read(card, _LOAD_SET, len(_LOAD_SET))
    if values["live load factor"] not in (0, 1):
        deck.unsupported(card.line, "a live load reduction factor; it would be 1")
    return values


def _loaded(
    deck: Deck, reader: Reader, card: Card, elements: dict[int, Element], sets: dict[int, Values]
) -> list[tuple[int, list[float]]]:
    values = reader.read(card, _LOADED, 5)
    first, last = values["first element"], values["last element"] or values["first element"]
    if not (first in elements and last in elements and first <= last):
        raise card.error(f"the group has no elements from {first} to {last}")
    loaded = []
    for position in (n for n in range(1, 5) if values[f"set {n}"]):
        if (number := values[f"set {position}"]) not in sets:
            raise card.error(f"there is no load set {number}")
        for element in range(first, last + 1, abs(values["step"]) or 1):
            forces = _in_member_axes(deck, elements[element], sets[number])
            loaded.append((element, [values[f"factor {position}"] * force for force in forces]))
    return loaded


def _in_member_axes(deck: Deck, element: Element, load_set: Values) -> list[float]:
    forces = [load_set[name] for name in _FORCES]
    if load_set["axes code"]:
        start, end = (complex(*deck.nodes[node]) for node in element.nodes)
        for first in (0, 3):
            turned = complex(*forces[first : first + 2]) * abs(end - start) / (end - start)
            forces[first : first + 2] = turned.real, turned.imag
    return forces


def read_record(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """Where a record is, and how it is laid out."""
    card = block.take("its name")
    found = re.match(r"\s*(\S{1,4})\s*([^\s(*]+)\s*(\(.*\)|\*)?", card.text)
    if found is None:
        raise card.error("expected the record's name, its file and its format")
    control = reader.read(block.take("the record's size"), _CONTROL, 6)
    deck.records[found[1].upper()] = Accelerogram(card.line, found[2], found[3] or "*", control)


def _named(card: Card, name: str, known: dict[str, _Pattern], what: str) -> _Pattern:
    if name.upper() not in known:
        raise card.error(f"there is no {what} '{name[:30]}'", suggest(name, known))
    return known[name.upper()]


def _used(reader: Reader, card: Card, known: dict[str, _Pattern]) -> tuple[_Pattern, float]:
    values = reader.read(card, _USE, 2)
    return _named(card, values["name"], known, "load pattern"), values["factor"] or 1.0


def read_gravity(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """The patterns that act before anything else."""
    for card in block.rest():
        total: Loads | EndForces
        if card.letter == "E":
            total, (pattern, factor) = (
                deck.element_gravity,
                _used(reader, card, deck.element_patterns),
            )
            accumulate(total, pattern, factor)
        elif card.letter == "N":
            accumulate(deck.nodal_gravity, *_used(reader, card, deck.nodal_patterns))
        else:
            deck.unsupported(card.line, f"the '{card.letter}' card of *GRAV; give nodal loads")


def read_static(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """A push under a pattern of nodal loads."""
    loads: Loads = {}
    target = None
    for card in block.rest():
        if card.letter == "N":
            accumulate(loads, *_used(reader, card, deck.nodal_patterns))
        elif card.letter == "D":
            values = by_blanks(card, _CONTROLLED, 6)
            fixed = not values["other node"] or "x" in deck.restraints.get(values["other node"], ())
            if values["direction"] == 1 and fixed:
                target = deck.node(card, values["node"]), abs(values["displacement"])
            else:
                deck.unsupported(card.line, "control by anything but a sway from the ground")
        elif card.letter == "L":
            deck.note(card.line, "the push is led by the roof's displacement, not by a load factor")
        else:
            deck.unsupported(card.line, f"the '{card.letter}' card of *STAT")
    if any(forces[1] or forces[2] for forces in loads.values()):
        deck.unsupported(block.line, "vertical forces or moments that grow during a push")
    if forces := {node: forces[0] for node, forces in loads.items() if forces[0]}:
        deck.pushes.append(Push(block.line, forces, target))
    else:
        deck.unsupported(block.line, "a static analysis with no lateral force")


def read_shaking(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """A time history under a ground acceleration."""
    card = block.take("its duration")
    duration = (by_columns(card.text, _DURATION) or by_blanks(card, _DURATION))["duration"]
    for card in block.rest():
        if card.letter != "1":
            deck.unsupported(card.line, "ground motion that is not along x")
            continue
        values = reader.read(card, _GROUND, 2)
        record = _named(card, values["name"], deck.records, "record")
        scales = values["scale"] or 1.0, values["time scale"] or 1.0
        deck.shakes.append(Shake(block.line, record, *scales, duration or math.inf))
