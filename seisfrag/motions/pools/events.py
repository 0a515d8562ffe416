"""The earthquake and the site of each record, from a flatfile or a table of metadata."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.tables import Sheet, read_table

_GAP = -999  # NGA-West2's mark
_WHOLE = re.compile(r"(-?\d+)[.,]0*")
# The least and the most that each can be, and its unit.
_SOUND = {"magnitude": (-2, 10, ""), "distance": (0, 20_000, "km"), "vs30": (10, 6000, "m/s")}
QUANTITIES = tuple(_SOUND)


@dataclass(frozen=True, eq=False)
class Events:
    """A value for each record; NaN or empty where there is none."""

    records: Sequence[str]
    event: Sequence[str]
    magnitude: Floats  # Mw
    distance: Floats  # km
    vs30: Floats  # m/s

    def of(self, records: Sequence[str]) -> "Events":
        """Those of some records by name, which need not all be here."""
        rows = {_composed(name): row for row, name in enumerate(self.records)}
        found = [rows.get(_composed(name), -1) for name in records]
        event = [*self.event, ""]
        numbers = (np.append(getattr(self, name), np.nan)[found] for name in QUANTITIES)
        return Events(records, [event[row] for row in found], *numbers)

    def event_codes(self, rows: Ints) -> Ints:
        """A number for the event of each of ``rows``, however its name is spaced or capitalised."""
        names = [" ".join(_composed(self.event[row]).casefold().split()) for row in rows.tolist()]
        return np.unique(np.array(names, str), return_inverse=True)[1].astype(np.int64)

    def cells(self, row: int) -> dict[str, str | float | None]:
        """One record's, for a table."""
        numbers = {name: float(getattr(self, name)[row]) for name in QUANTITIES}
        return {"event": self.event[row] or None, **numbers}


NO_EVENTS = Events((), (), *np.empty((3, 0)))


class Columns:
    """A table's columns, by names in which only letters and digits count."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._by_name: dict[str, list[int]] = {}
        for column, (whole, bare) in enumerate(zip(sheet.header, sheet.names, strict=True)):
            for name in {_bare(whole), _bare(bare)}:
                self._by_name.setdefault(name, []).append(column)

    def find(self, name: str) -> int | None:
        """The one column of that name, if there is one."""
        found = self._by_name.get(_bare(name), [])
        if len(found) > 1:
            raise self.sheet.error(f"has {len(found)} columns called '{name}'", "Keep one.")
        return found[0] if found else None

    def texts(self, name: str, needed: bool = False) -> list[str]:
        """A column's cells; empty ones if it is absent and not ``needed``."""
        column = self.find(name)
        if column is None and not needed:
            return [""] * len(self.sheet)
        texts = self.sheet.texts(self.sheet.column(name) if column is None else column)
        # A program that takes a column of identifiers for numbers saves 7 as 7.0.
        texts = [whole[1] if (whole := _WHOLE.fullmatch(text)) else text for text in texts]
        return ["" if text == str(_GAP) else text for text in texts]

    def numbers(self, *names: str) -> Floats:
        """Each row's value in the first of these columns that has one, or NaN."""
        values = np.full(len(self.sheet), np.nan)
        for column in (found for name in names if (found := self.find(name)) is not None):
            values = np.where(np.isnan(values), self.numbers_at(column), values)
        return values

    def numbers_at(self, column: int) -> Floats:
        """A column's numbers, with NaN for a gap."""
        values = self.sheet.numbers(column, finite=False)
        return np.where((values == _GAP) | np.isinf(values), np.nan, values)

    def events(self, records: Sequence[str], event: str, **names: Sequence[str]) -> Events:
        """``names`` has the columns of each quantity; by default it is called by its own name."""
        found = []
        for quantity, (low, high, unit) in _SOUND.items():
            spellings = names.get(quantity, (quantity,))
            column = self.find(spellings[0])
            stated = "" if column is None or not unit else self.sheet.units[column]
            if _bare(stated).replace("sec", "s") not in ("", _bare(unit)):
                raise self.sheet.error(f"its {quantity} is in '{stated}'", f"Give it in {unit}.")
            values = self.numbers(*spellings)
            for row in np.flatnonzero((values < low) | (values > high))[:1].tolist():
                mend = f"Give it in {unit}, or leave the cell empty." if unit else ""
                raise self.sheet.error(f"{values[row]:g} is no {quantity}", mend, row)
            found.append(values)
        return Events(records, self.texts(event), *found)


def _composed(name: str) -> str:
    """macOS writes an accent apart from its letter."""
    return unicodedata.normalize("NFKC", name)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def read_metadata(data: bytes, file: str) -> tuple[Events, list[str]]:
    """A table of `record`, `event`, `magnitude`, `distance` and `vs30`, and warnings about it."""
    sheet = read_table(data, file)
    columns = Columns(sheet)
    records = columns.texts("record", needed=True)
    if all(columns.find(name) is None for name in ("event", *QUANTITIES)):
        raise sheet.error("has none of the columns event, magnitude, distance and vs30")
    seen: set[str] = set()
    for row, name in enumerate(records):
        if name in seen:
            raise sheet.error(f"has the record '{name}' twice", "Keep one row.", row)
        seen.add(name)
    return columns.events(records, "event"), sheet.warnings
