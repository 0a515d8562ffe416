"""A deck as blocks of cards, and a card as fields: by its columns, or else by its blanks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number

_SEPARATOR = re.compile(r"\*([A-Za-z]+)")
_WHOLE = re.compile(r"[-+]?[0-9]{1,10}")
_WRAPPED = 72  # a word processor breaks a comment of about this length


@dataclass(frozen=True)
class Card:
    """A line that holds data."""

    line: int
    text: str

    @property
    def letter(self) -> str:
        """The code in its first column."""
        return self.text.lstrip()[0].upper()

    def error(self, cause: str, mend: str = "") -> InputError:
        """An error at this card."""
        return InputError(cause, mend, line=self.line)


@dataclass
class CardBlock:
    """A separator such as ``*MASSES``, and the cards up to the next one."""

    name: str
    line: int
    cards: list[Card] = field(default_factory=list)
    taken: int = 0

    def take(self, what: str) -> Card:
        """The next card, which must be there."""
        if self.taken == len(self.cards):
            line = self.cards[-1].line if self.cards else self.line
            raise InputError(f"*{self.name} ends before {what}", "Check its counts.", line=line)
        self.taken += 1
        return self.cards[self.taken - 1]

    def rest(self) -> list[Card]:
        """The cards not yet taken."""
        return self.cards[self.taken :]


def split_blocks(text: str) -> list[CardBlock]:
    """The blocks up to ``*STOP``, without comments, rules and empty lines."""
    blocks: list[CardBlock] = []
    previous = ""
    for number, line in enumerate(text.replace("\u00a0", " ").split("\n"), start=1):
        bare, before, previous = line.strip(" \t\x1a\x0c"), previous, line.strip()
        wrapped = before[:1] == "!" and len(before) > _WRAPPED and re.search(r"\*[A-Z]+$", before)
        if separator := _SEPARATOR.match(bare):
            if separator[1].upper() == "STOP":
                break
            blocks.append(CardBlock(separator[1].upper(), number))
        elif bare.startswith(("!", "**")) or not re.search(r"\w", bare):
            continue
        elif blocks and not (wrapped and bare.isalpha()):
            blocks[-1].cards.append(Card(number, line.split("!")[0].rstrip()))
    return blocks


class Field(NamedTuple):
    """Some columns of a card. A field with no name is a gap, and `title` takes all that is left."""

    name: str
    width: int
    kind: Literal["whole", "real", "word", "title"] = "real"


def wholes(width: int, *names: str) -> list[Field]:
    """Integer fields of one width."""
    return [Field(name, width, "whole") for name in names]


def reals(width: int, *names: str) -> list[Field]:
    """Real fields of one width."""
    return [Field(name, width) for name in names]


LETTER = Field("letter", 1, "word")
TITLE = Field("title", 0, "title")
Values = dict[str, Any]  # a blank field is 0, or empty text


class Reader:
    """Reads cards, and counts how many of them keep to their columns."""

    def __init__(self, by_columns: bool) -> None:
        self.by_columns = by_columns
        self.count = 0
        self.misaligned: list[int] = []  # lines

    def read(self, card: Card, fields: Sequence[Field], least: int = 1) -> Values:
        """The values of a card. Out of its columns, it must spell out at least ``least`` fields."""
        aligned = by_columns(card.text, fields)
        self.count += 1
        if aligned is None:
            self.misaligned.append(card.line)
        elif self.by_columns:
            return aligned
        try:
            return by_blanks(card, fields, least)
        except InputError:
            if self.by_columns and _cuts_a_number(card.text, fields):
                _check_columns(card, fields)
            if aligned is None or _cuts_a_number(card.text, fields):
                raise
            return aligned


def _blank(fields: Sequence[Field]) -> Values:
    return {f.name: "" if f.kind in ("word", "title") else 0 for f in fields if f.name}


def _value(text: str, kind: str) -> float | str | None:
    if kind == "whole":
        return int(text) if _WHOLE.fullmatch(text) else None
    if kind == "word":
        return text
    number = parse_number(text)
    return number if number is not None and abs(number) < 1e100 else None


def by_columns(text: str, fields: Sequence[Field]) -> Values | None:
    """The values, if every field holds one value or none, and nothing lies between them."""
    if "\t" in text:
        return None
    values, start = _blank(fields), 0
    for name, width, kind in fields:
        if kind == "title":
            return values | {name: text[start:].strip()}
        piece, start = text[start : start + width].strip(), start + width
        if piece:
            value = None if " " in piece or not name else _value(piece, kind)
            if value is None:
                return None
            values[name] = value
    return None if text[start:].strip() else values


def _check_columns(card: Card, fields: Sequence[Field]) -> None:
    """Name a field that holds one word, which is not a number of its kind."""
    start = 0
    for name, width, kind in fields:
        piece, start = card.text[start : start + width].strip(), start + width
        if name and len(piece.split()) == 1 and _value(piece, kind) is None:
            raise _misplaced(card, piece, Field(name, width, kind))


def _misplaced(card: Card, word: str, wanted: Field) -> InputError:
    kind = "a whole number" if wanted.kind == "whole" else "a number"
    return card.error(f"'{word[:30]}' stands where the {wanted.name} should: {kind}")


def _cuts_a_number(text: str, fields: Sequence[Field]) -> bool:
    edge = 0
    for _, width, _ in fields:
        edge += width
        if edge > 1 and re.fullmatch(r"\S\S", text[edge - 1 : edge + 1]):
            return True
    return False


def by_blanks(card: Card, fields: Sequence[Field], least: int = 1) -> Values:
    """The values in order. A number with a point passes over integer fields that were blank."""
    values, text = _blank(fields), card.text.strip()
    waiting = [one for one in fields if one.name]
    if waiting[0] == LETTER:
        values["letter"], text, waiting, least = text[0], text[1:], waiting[1:], least - 1
    words = text.split()
    for position, word in enumerate(words):
        is_real = _value(word, "real") is not None
        while waiting and _value(word, waiting[0].kind) is None and waiting[0].kind != "title":
            if position < least or not (is_real or waiting[-1].kind == "title"):
                raise _misplaced(card, word, waiting[0])
            waiting.pop(0)
        if not waiting:
            raise card.error(f"'{word[:30]}' is more than this card holds", _listing(fields))
        name, _, kind = waiting.pop(0)
        if kind == "title":
            return values | {name: " ".join(words[position:])}
        values[name] = _value(word, kind)
    if len(words) < least:
        raise card.error(
            "the card is out of its columns and has blank fields, so its values have no sure place",
            f"Write 0 in blank fields. {_listing(fields)}",
        )
    return values


def _listing(fields: Sequence[Field]) -> str:
    return f"Its fields are: {', '.join(one.name for one in fields if one.name)}."
