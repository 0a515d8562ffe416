"""Reading a whole deck, in fixed columns or with its alignment lost."""

from collections.abc import Callable

from seisfrag.base.errors import InputError
from seisfrag.importers.drain import elements, loads, nodes
from seisfrag.importers.drain.cards import (
    TITLE,
    CardBlock,
    Field,
    Reader,
    by_columns,
    split_blocks,
    wholes,
)
from seisfrag.importers.drain.deck import Deck

_ALIGNED = 0.9  # the share of its cards that must keep to their columns for a deck to be read so
_START = [
    Field("name", 10, "word"),
    *wholes(5, "state", "execution code"),
    *wholes(2, "echo code", "P-delta code", "energy code"),
    Field("", 14),
    TITLE,
]


def read_deck(text: str) -> Deck:
    """The deck. Blank fields are told by their columns if nearly all cards keep to them.

    Raises:
        InputError: a card cannot be read, or names something that is not there.
    """
    errors = []
    for columns in (True, False):
        deck, reader = Deck(), Reader(columns)
        try:
            _read_blocks(deck, reader, split_blocks(text))
        except InputError as error:
            # What was skipped earlier is often why a later card makes no sense.
            skipped = "; ".join(f"line {r.line}, {r.text}" for r in deck.remarks if r.unsupported)
            error.mend += f" Before it, import does not support: {skipped}." if skipped else ""
            errors.append(error)
            continue
        aligned = len(reader.misaligned) <= (1 - _ALIGNED) * reader.count
        if columns and aligned:
            for line in reader.misaligned:
                deck.note(line, "the card is out of its columns, and was read by its blanks")
            return deck
        if not columns and not aligned:
            return deck
    aligned = len(reader.misaligned) <= (1 - _ALIGNED) * reader.count
    if not errors:  # the two readings straddle the threshold
        return deck
    raise errors[0 if aligned else -1]


def _read_start(deck: Deck, reader: Reader, block: CardBlock) -> None:
    card = block.take("the problem's name")
    values = by_columns(card.text, _START)
    if values is None or (values["title"] and card.text[39] != " "):
        name, *words = card.text.split()
        count = next(
            (n for n, w in enumerate(words[:5]) if w not in ("0", "1", "2")), len(words[:5])
        )
        if count < 4:
            mend = "After the name, write the execution, echo, P-delta and energy codes."
            raise card.error("the card is out of its columns and leaves codes blank", mend)
        code = int(words[count - 2])
        values = {"name": name, "P-delta code": code, "title": " ".join(words[count:])}
        state = "on" if code else "off"
        deck.note(card.line, f"P-Δ is {state}, by the last but one of the card's codes")
    deck.title, deck.p_delta = values["title"] or values["name"], values["P-delta code"] > 0


def _read_parameters(deck: Deck, reader: Reader, block: CardBlock) -> None:
    deck.note(block.line, "*PARAMETERS is not needed: steps and tolerances are chosen for you")
    for card in block.rest():
        if card.letter == "V":
            deck.unsupported(card.line, "scale factors on damping")


def _read_output(deck: Deck, reader: Reader, block: CardBlock) -> None:
    deck.note(block.line, f"*{block.name} is not needed: a study reports the usual responses")


_READERS: dict[str, Callable[[Deck, Reader, CardBlock], None]] = {
    "START": _read_start,
    "STARTXX": _read_start,
    "NODECOORDS": nodes.read_coordinates,
    "RESTRAINTS": nodes.read_restraints,
    "SLAVING": nodes.read_slaving,
    "MASSES": nodes.read_masses,
    "ELEMENTGROUP": elements.read_group,
    "ELEMLOAD": loads.read_element_loads,
    "NODALOAD": loads.read_nodal_loads,
    "ACCNREC": loads.read_record,
    "PARAMETERS": _read_parameters,
    "GRAV": loads.read_gravity,
    "STAT": loads.read_static,
    "ACCN": loads.read_shaking,
    **dict.fromkeys(("RESULTS", "GENDISP", "SECTION", "MODE"), _read_output),
}
_BY_STEM = {name[:7]: read for name, read in _READERS.items()}  # a separator may be cut short


def _read_blocks(deck: Deck, reader: Reader, blocks: list[CardBlock]) -> None:
    if not any(block.name.startswith("NODECOO") for block in blocks):
        raise InputError("is not a DRAIN-2DX deck: it has no *NODECOORDS", "Name the .inp file.")
    for block in blocks:
        if read := _BY_STEM.get(block.name[:7]):
            read(deck, reader, block)
        else:
            deck.unsupported(block.line, f"*{block.name[:30]}")
