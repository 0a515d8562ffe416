"""The blocks that describe nodes: coordinates, restraints, slaving and masses."""

from collections.abc import Iterator

from seisfrag.components.frame_parts import FREEDOMS
from seisfrag.importers.drain.cards import LETTER, Card, CardBlock, Field, Reader, reals, wholes
from seisfrag.importers.drain.deck import MOST_NODES, Deck

SERIES = wholes(10, "first node", "last node", "step")
_CODE = Field("code", 4, "word")
_CONTROL = [LETTER, *wholes(9, "node"), *reals(10, "x", "y")]
_LINE = [LETTER, *wholes(9, "first node"), *SERIES[1:], *wholes(5, "count"), Field("spacing", 10)]
_MASS = [
    LETTER,
    _CODE,
    Field("mass", 10),
    *SERIES,
    Field("", 20),
    Field("divisor", 5),
    Field("alpha", 10),
]


def read_coordinates(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """Control nodes, and nodes spaced evenly on a line."""
    for card in block.rest():
        if card.letter == "C":
            values = reader.read(card, _CONTROL, 4)
            _place(deck, card, values["node"], (values["x"], values["y"]))
        elif card.letter == "L":
            _generate(deck, reader, card)
        else:
            _other_command(deck, block, card)


def _place(deck: Deck, card: Card, node: int, point: tuple[float, float]) -> None:
    if node in deck.nodes:
        raise card.error(f"node {node} is already defined, on line {deck.node_lines[node]}")
    if node <= 0:
        raise card.error(f"a node's number must be positive, not {node}")
    if len(deck.nodes) == MOST_NODES:
        raise card.error(f"the deck has more nodes than the limit of {MOST_NODES:,}")
    deck.nodes[node], deck.node_lines[node] = point, card.line


def _generate(deck: Deck, reader: Reader, card: Card) -> None:
    values = reader.read(card, _LINE, 3)
    first, last = (deck.node(card, values[end]) for end in ("first node", "last node"))
    step = (abs(values["step"]) or 1) * (1 if last > first else -1)
    between = range(first + step, last, step)
    if values["spacing"] or values["count"] not in (0, len(between)):
        deck.unsupported(card.line, "a line of nodes with its own count or spacing")
        return
    (x, y), (far_x, far_y) = deck.nodes[first], deck.nodes[last]
    for position, node in enumerate(between, start=1):
        share = position / (len(between) + 1)
        _place(deck, card, node, (x + share * (far_x - x), y + share * (far_y - y)))


def _other_command(deck: Deck, block: CardBlock, card: Card) -> None:
    if card.letter not in "FGLN":
        raise card.error(f"'{card.text.strip()[:30]}' is not a card of *{block.name}")
    deck.unsupported(
        card.line, f"the '{card.letter}' command of *{block.name}; use one card a node"
    )


def sequential(deck: Deck, block: CardBlock) -> Iterator[Card]:
    """The cards that act on a series of nodes. Other commands are listed as not supported."""
    for card in block.rest():
        if card.letter == "S":
            yield card
        else:
            _other_command(deck, block, card)


def _ways(card: Card, code: str, digits: str = "01") -> dict[str, str]:
    """The digit of each freedom whose digit is not 0."""
    if len(code) > 3 or not code or not set(code) <= set(digits):
        raise card.error(f"'{code[:30]}' is not a code for x, y and rotation, such as 100 or 111")
    return {way: digit for way, digit in zip(FREEDOMS, code.zfill(3), strict=True) if digit != "0"}


def read_restraints(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """Fixed freedoms."""
    for card in sequential(deck, block):
        values = reader.read(card, [LETTER, _CODE, *SERIES], 3)
        held = _ways(card, values["code"], "012")
        if "2" in held.values():
            deck.unsupported(card.line, "a spring support (code 2); it would be fixed")
        for node in deck.series(card, values):
            deck.restraints[node] = set(held)


def read_slaving(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """Nodes of one level that move sideways together."""
    for card in sequential(deck, block):
        values = reader.read(card, [LETTER, _CODE, *wholes(10, "master"), *SERIES], 4)
        nodes = [deck.node(card, values["master"]), *deck.series(card, values)]
        ways = _ways(card, values["code"])
        if set(ways) - {"x"}:
            deck.unsupported(card.line, "slaving of vertical displacement or of rotation")
        if "x" in ways:
            deck.slavings.append((card.line, nodes))


def read_masses(deck: Deck, reader: Reader, block: CardBlock) -> None:
    """Horizontal masses, and the damping in proportion to them."""
    divisor, alpha = 0.0, 0.0
    for card in sequential(deck, block):
        values = reader.read(card, _MASS, 4)
        divisor, alpha = values["divisor"] or divisor, values["alpha"] or alpha
        if divisor <= 0 or values["mass"] < 0:
            mend = "The divisor, in columns 66 to 70, is 1 for masses and g for weights."
            raise card.error("the mass must be positive, and so must its divisor", mend)
        ways = _ways(card, values["code"])
        if set(ways) - {"x"}:
            deck.unsupported(card.line, "vertical or rotational mass")
        if "x" in ways and values["mass"]:
            deck.mass_damping.setdefault(alpha, card.line)
            for node in deck.series(card, values):
                deck.masses[node] = deck.masses.get(node, 0.0) + values["mass"] / divisor
