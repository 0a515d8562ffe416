"""The one reader of the tables that users bring: CSV, columns of text and workbooks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.keyed_tables import find_keyed_layout
from seisfrag.base.numerals import MISSING, parse_number, parse_numbers
from seisfrag.base.table_layout import SPACES, Layout, find_layout, is_filler, split
from seisfrag.base.text import table_text
from seisfrag.base.wording import some_of

_NAME_AND_UNIT = re.compile(r"(.*)[(\[（]([^()\[\]]*)[)\]）]")
_SUMMING = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|suma?|mean|average|avg\.?|median|promedio|media):?"
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table from a file. A column is given by its position, from 0, or by its name."""

    file: str
    preamble: tuple[str, ...]  # the titles and comments above the header
    header: tuple[str, ...]  # as written; empty if there is none
    units: tuple[str, ...]  # of each column, from "drift (%)" or a row of units; "" if unstated
    trailer: tuple[str, ...]  # the lines below the last row
    lines: Ints = field(repr=False)  # each row's line in the file, from 1
    cells: tuple[Sequence[str], ...] = field(repr=False)  # by column
    decimal: str = "."
    passed_over: tuple[tuple[int, str], ...] = ()  # lines, with their text, that may be rows
    header_line: int = 1

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.cells)

    @property
    def warnings(self) -> list[str]:
        """What the user should be told of lines that were left out, though they look like rows."""
        if not self.passed_over:
            return []
        shown = some_of((f"line {line} ('{text[:40]}')" for line, text in self.passed_over), 3)
        return [
            f"{self.file}{': ' * bool(self.file)}left out as a comment or a remark, though shaped "
            f"like a row: {shown}. Mend what is data, and delete what is not."
        ]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The header without its units, in lower case and with _ between words."""
        return tuple(_plain(_name_and_unit(name)[0]) for name in self.header)

    def find(self, *names: str) -> int | None:
        """The column called by the first of ``names`` that is there, whatever its case and unit."""
        for name in names:
            for columns in self._columns_by_name:
                found = columns.get(_plain(name), [])
                if len(found) > 1:
                    raise self.error(f"has {len(found)} columns called '{name}'", "Keep one.")
                if found:
                    return found[0]
        return None

    def column(self, *names: str) -> int:
        """As `find`, for a column that must be there."""
        column = self.find(*names)
        if column is not None:
            return column
        if self.header:
            raise self.error(f"has no column '{names[0]}'", suggest(names[0], self.header))
        raise self.error(
            f"has no header that names its {self.width} columns, so no column '{names[0]}'",
            "Put one name for each column on the line above, separated as the numbers are.",
            row=0,
        )

    def texts(self, column: int | str) -> list[str]:
        """A column's cells, without the spaces around them."""
        return [cell.strip() for cell in self.cells[self._position(column)]]

    def numbers(self, column: int | str, finite: bool = True) -> Floats:
        """A column's numbers. Unless they must be ``finite``, an empty cell is NaN and inf is inf.

        A cell such as ``5%`` is 0.05, except in a column whose unit is per cent.
        A value below 1e-100 underflows to zero.

        Raises:
            InputError: a cell holds something else; it names the line.
        """
        column = self._position(column)
        values = parse_numbers(self.cells[column], self.decimal)
        for row in np.flatnonzero(~np.isfinite(values)).tolist():
            cell = self.cells[column][row].strip()
            if cell.endswith("%") and (share := parse_number(cell[:-1], self.decimal)) is not None:
                values[row] = share if self.units[column] == "%" else share / 100
            absent = np.isinf(values[row]) or cell.lower() in MISSING
            if not np.isfinite(values[row]) and (finite or not absent):
                raise self._not_a_number(cell, column, row)
        for row in np.flatnonzero(np.isfinite(values) & (np.abs(values) > limits.TABLE_MAGNITUDE))[
            :1
        ]:
            raise self.error(f"{values[row]:g} is beyond any physical size", row=int(row))
        values[np.abs(values) < 1 / limits.TABLE_MAGNITUDE] = 0
        return values

    def refuse(self, wrong: Bools, cause: str, mend: str = "") -> None:
        """Raise an error at the first of the rows that are ``wrong``, if there is one."""
        if wrong.any():
            raise self.error(cause, mend, int(np.argmax(wrong)))

    def limit_rows(self, limit: int, what: str) -> None:
        """Raise an error if there are more than ``limit`` rows, which are called ``what``."""
        if len(self) > limit:
            raise self.error(f"has {len(self):,} {what}, and the limit is {limit:,}")

    def refuse_summaries(self, column: int, what: str) -> None:
        """Raise an error if a column that names each ``what`` has a word such as "Total"."""
        for row in self._summaries(column)[:1]:
            raise self.error(f"this row sums up the others, and is no {what}", "Remove it.", row)

    def doubt_summaries(self, column: int, use: str) -> list[str]:
        """As `refuse_summaries`, but warnings, for where such a word can be a true name."""
        return [
            f"{self.file}, line {self.lines[row]}: '{self.cells[column][row].strip()}' is {use}. "
            "If it sums up the others, delete it."
            for row in self._summaries(column)[:3]
        ]

    def _summaries(self, column: int) -> list[int]:
        cells = self.texts(column)
        names = set(cells)
        words = set(filter(_SUMMING.fullmatch, names))
        return [row for row, cell in enumerate(cells) if cell in words] if words < names else []

    def error(self, cause: str, mend: str = "", row: int | None = None) -> InputError:
        """An error in this file, at the line of ``row`` if one is given."""
        return InputError(cause, mend, self.file, None if row is None else int(self.lines[row]))

    @cached_property
    def _columns_by_name(self) -> list[dict[str, list[int]]]:
        """By the whole of each name, and then by the name without its unit."""
        indexes: list[dict[str, list[int]]] = [{}, {}]
        for index, names in zip(indexes, (map(_plain, self.header), self.names), strict=True):
            for column, name in enumerate(names):
                index.setdefault(name, []).append(column)
        return indexes

    def _position(self, column: int | str) -> int:
        return self.column(column) if isinstance(column, str) else column

    def _not_a_number(self, cell: str, column: int, row: int) -> InputError:
        name = f"'{self.header[column]}'" if self.header else str(column + 1)
        if not cell:
            cut = row == len(self) - 1
            return self.error(f"column {name} is empty", "Is the file truncated?" * cut, row)
        mend = ""
        if parse_number(cell, "," if self.decimal == "." else ".") not in (None, np.inf, -np.inf):
            mend = "The file mixes decimal points and commas: use one, and no thousands separator."
        return self.error(f"'{cell[:40]}' in column {name} is not a finite number", mend, row)


def read_table(data: bytes, file: str, keys: Sequence[str] = ()) -> Sheet:
    """The table in a file's bytes: text, gzipped or not, or a workbook.

    With ``keys``, it is found by a header that has one of them, and need hold no numbers.

    Raises:
        InputError: there is no table, or it can be read in two ways.
    """
    return parse_table(table_text(data, file), file, keys)


def parse_table(text: str, file: str, keys: Sequence[str] = ()) -> Sheet:
    """The table in a text that `table_text` gave."""
    try:
        lines = _lines(text)
        layout = find_keyed_layout(lines, keys) if keys else find_layout(lines)
        body = range(layout.first, layout.last + 1)
        kept = [i for i in body if i in layout.numbered or not _is_skipped(lines[i])]
        numbers = np.array(kept, dtype=np.int64) + 1
        cells = _columns([lines[i] for i in kept], numbers, layout)
        named = {key.casefold() for key in keys}
        headed = zip(cells, _padded(layout.header, len(cells)), strict=True)
        valued = [column for column, name in headed if name.casefold() not in named]
        decimal = _decimal_mark(valued, numbers, layout.separator)
    except InputError as error:
        raise error.in_file(file) from None
    header = _padded(layout.header, len(cells)) if layout.header else ()
    labels = zip(_padded(header, len(cells)), _padded(layout.units, len(cells)), strict=True)
    return Sheet(
        file,
        tuple(line.strip() for line in lines[: layout.top] if line.strip()),
        header,
        tuple(_name_and_unit(name)[1] or unit for name, unit in labels),
        tuple(line.strip() for line in lines[layout.last + 1 :] if line.strip()),
        numbers,
        cells,
        decimal,
        tuple((index + 1, lines[index].strip()) for index in layout.passed_over),
        layout.top + 1,
    )


def _is_skipped(line: str) -> bool:
    # The first test spares most rows the slower one.
    return not line.lstrip(" -")[:1].isdigit() and is_filler(line)


def _lines(text: str) -> list[str]:
    """The lines of a text, with a quoted cell that was wrapped moved onto its first."""
    if not text.strip():
        raise InputError("is empty")
    if text.count("\n") > limits.TABLE_LINES:
        raise InputError(f"has more than the limit of {limits.TABLE_LINES:,} lines")
    if sum(map(text.count, ",;\t")) > 2 * limits.TABLE_CELLS:
        raise InputError(f"has more than the limit of {limits.TABLE_CELLS:,} cells")
    lines = text.split("\n")
    if max(map(len, lines)) > limits.TABLE_LINE_LENGTH:
        raise InputError(
            f"has a line longer than the limit of {limits.TABLE_LINE_LENGTH:,} characters"
        )
    if '"' in text:
        for index, line in enumerate(lines):
            if line.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*+$', line):
                rest = lines[index + 1 : index + 6]
                end = next((n for n, other in enumerate(rest, 1) if other.count('"') % 2), 0)
                if end and re.match(r'[^"]*+"(?:[,;\t]|$)', rest[end - 1]):
                    lines[index : index + end + 1] = [" ".join([line, *rest[:end]])] + [""] * end
    return lines


def _columns(rows: list[str], lines: Ints, layout: Layout) -> tuple[Sequence[str], ...]:
    width, mark = layout.width, layout.separator
    if len(rows) * width > limits.TABLE_CELLS:
        raise InputError(f"has more than the limit of {limits.TABLE_CELLS:,} cells")
    joined = mark.join(rows)
    if mark == SPACES:
        even = set(map(len, map(str.split, rows))) == {width}
    else:
        even = set(map(str.count, rows, repeat(mark))) == {width - 1}
    if even and '"' not in joined:
        flat = joined.split(None if mark == SPACES else mark)
    else:
        flat = []
        for row, line in zip(rows, lines.tolist(), strict=True):
            flat += _cells(row, line, layout)
    return tuple(flat[column::width] for column in range(width))


def _cells(row: str, line: int, layout: Layout) -> list[str]:
    cells, width = split(row, layout.separator), layout.width
    if len(cells) > width and cells[width].startswith("#"):
        del cells[width:]
    # Between spaces an empty cell leaves no trace, so only the last row may be short.
    short = layout.separator == SPACES and len(cells) < width and line <= layout.last
    if short or any(cells[width:]):
        mend = "Quote a cell that has a comma in it." if layout.separator == "," else ""
        found = sum(map(bool, cells)) if short else len(cells)
        raise InputError(f"this row has {found} cells, but the table has {width}", mend, line=line)
    return cells[:width] + [""] * (width - len(cells))


def _decimal_mark(columns: Sequence[Sequence[str]], lines: Ints, separator: str) -> str:
    """A comma if some number needs one, and otherwise a point."""
    texts = ["\n".join(column) for column in columns]
    commas = [text for text in texts if "," in text]
    fraction = r"(?m)^ *+[-+−]?+(?![1-9]\d{0,2},\d{3} *+%?$)[\d.]*+,\d++(?:[eEdD][-+]?\d++)? *+%?$"
    if any(re.search(fraction, text) for text in commas):
        return ","
    for text in commas:
        if either := re.search(r"(?m)^ *+([-+−]?[1-9]\d{0,2},\d{3}) *+$", text):
            if separator == ";":
                return ","
            raise InputError(
                f"the comma in '{either[1]}' could mark decimals or thousands",
                "Write numbers with a decimal point and no thousands separator.",
                line=int(lines[text.count("\n", 0, either.start())]),
            )
    return "."


def _padded(cells: tuple[str, ...], width: int) -> tuple[str, ...]:
    return cells[:width] + ("",) * (width - len(cells))


def _name_and_unit(name: str) -> tuple[str, str]:
    """Split "drift (%)". What is in the brackets of "Sa(0.3)" or "Sa(T1)" is not a unit."""
    parts = _NAME_AND_UNIT.fullmatch(name[:200])
    if parts is None or re.fullmatch(r"[\d.,]+ ?s?|T[\d=].*", parts[2]):
        return name, ""
    return parts[1].strip(), parts[2].strip()


def _plain(name: str) -> str:
    return re.sub(r"[\s_]+", "_", name.strip().casefold())
