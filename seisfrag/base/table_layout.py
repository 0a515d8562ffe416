"""Finding the table in a text: its separator, its first and last rows, and its header."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from seisfrag.base.errors import InputError
from seisfrag.base.numerals import MISSING, is_number

COMMENTS = ("#", "%", "!", "$", "//")
SPACES = " "  # as a separator, any run of spaces and tabs
MARGIN = 2_000  # lines that a preamble or a trailer may have
_SAMPLE = 300  # lines that the layout is judged from
_CELLS = 200  # of each line
_UNIT = re.compile(
    r"[(\[].*[)\]]|-*|%|g|gal|rad|hz|s|secs?|seg|seconds?|yrs?|years?|[cm]?m|in|ft"
    r"|(?:[km]?n|dan|kgf?|tf|tonf?|lbf?|kips?)(?:[-·*/ ](?:[cm]?m|in|ft)[2²]?)?"
    r"|(?:1|[cm]?m|in|ft)/\S{1,8}|radians|deg|degrees|text|unitless|yes/no",
    re.IGNORECASE,
)
NUMBERED = re.compile(r'[ \t"]*+#\d')  # a label such as #7, or a row turned into a comment
_BOUND_OR_ERROR = re.compile(r"[<>≤≥~≈]=? ?[-+]?[.,]?\d.*|#[A-Z/0]+[!?]|#{3,}|Err:\d+")
_DAMAGED = re.compile(
    r"(?!\d+[-/:.]\d+[-/:.]\d)\W{0,3}[Ol]?[.,]?\d\S*+(?: \S+){0,2}|[?*x]+|n\.?[acd]\.?|tbd"
    r"|(?:no[nt]?|did not)?[-_ ]?(?:collaps|fail|converg|diverg|error|reached|censored)\w*",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r".*:|(?:notes?|sources?|units?|end|date|version|author|remarks?|comments?|\w+ (?:by|on|with))"
    r"(?:\W.*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """Where a table lies among the lines of a text. Lines count from 0."""

    separator: str
    width: int
    top: int  # the header, or else the first row
    first: int
    last: int
    header: tuple[str, ...]
    units: tuple[str, ...]  # the row under the header, if there is one
    numbered: frozenset[int] = frozenset()  # rows with a label such as #7, which are no comments
    passed_over: tuple[int, ...] = ()  # comments and remarks that have the shape of a row


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and the spaces around them."""
    if '"' not in line:
        cells = line.split(None if separator == SPACES else separator)
    elif separator == SPACES:
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.split(separator)
    return list(map(str.strip, cells))


def is_filler(line: str) -> bool:
    """Whether a line is a comment, a rule, or an empty row as a spreadsheet saves one."""
    bare = line.lstrip(' \t\xa0\x0c,;"')
    if bare.startswith("#") and re.match(r"#(?:N/A|[A-Z/0]+[!?])", bare):
        return False  # a spreadsheet's error value, such as #DIV/0!
    return not bare or bare.startswith(COMMENTS) or (len(bare) > 2 and not bare.strip("-=_ \t"))


def find_layout(lines: Sequence[str]) -> Layout:
    """Locate the table.

    Raises:
        InputError: there is none, or its commas can be read in two ways.
    """
    marked = [i for i, line in enumerate(lines) if "#" in line and NUMBERED.match(line)]
    numbered = _numbered_rows(lines, marked) if marked else frozenset()
    if numbered:
        lines = [_as_label(line) if i in numbered else line for i, line in enumerate(lines)]
    shape = _shape(lines)
    first = _first_row(lines, shape)
    last = next((i for i in range(len(lines) - 1, first, -1) if shape.fits(lines[i])), first)
    label = shape.label(lines[last])
    below = range(last + 1, min(last + MARGIN, len(lines)))
    last = max((i for i in below if shape.is_damaged(lines[i], label)), default=last)
    top, header, units = _heading(lines, first, shape)
    width = max(shape.width, len(header))
    layout = Layout(shape.separator, width, top, first, last, header, units, numbered)
    return replace(layout, passed_over=_passed_over(lines, layout, shape))


def _shape(lines: Sequence[str]) -> "_Shape":
    sample = _sample(lines)
    separator = _separator(sample)
    if separator == "," and all(re.fullmatch(r"[^,.]*(,[^,.]*)?", line) for line in sample[-20:]):
        separator = _lone_comma(lines, sample)
    return _Shape.of(sample, separator)


def _as_label(line: str) -> str:
    return line.replace("#", "N", 1)


def _numbered_rows(lines: Sequence[str], marked: Sequence[int]) -> frozenset[int]:
    """Those of the ``marked`` lines that are rows: their # cannot be a comment's, since without it
    they would begin with a digit, and no other row does."""
    others = _sample(lines)
    rows = [line for line in others if any(_is_row(line, mark) for mark in "\t;, ")]
    if any(re.match(r'[ \t"]*+[-+.]*\d', line) for line in rows):
        return frozenset()
    try:
        shape = _shape([*others, *(_as_label(lines[i]) for i in marked[:_SAMPLE])])
    except InputError:
        return frozenset()
    return frozenset(
        i
        for i in marked
        if (shape.is_clean(line := _as_label(lines[i])) and shape.is_as_wide(line))
        or shape.is_damaged(line, None)
    )


def _passed_over(lines: Sequence[str], layout: Layout, shape: "_Shape") -> tuple[int, ...]:
    found = []
    for index in range(layout.top + bool(layout.header), len(lines)):
        line = lines[index]
        if index <= layout.last and line.lstrip(" -")[:1].isdigit():
            continue  # which spares most rows the slower tests
        if is_filler(line):
            row = line.lstrip(' \t"').lstrip("#%!$/ ")
            doubtful = shape.is_clean(row) and shape.is_as_wide(row)
        else:
            doubtful = index > layout.last and shape.may_be_a_row(line)
        if doubtful:
            found.append(index)
    return tuple(found)


@dataclass(frozen=True)
class _Shape:
    """What the rows of a table have in common."""

    separator: str
    width: int
    numeric: tuple[int, ...]  # the columns that hold numbers

    @classmethod
    def of(cls, sample: Sequence[str], separator: str) -> "_Shape":
        rows = [_trim(split(line, separator)) for line in sample if _is_row(line, separator)]
        if not rows:
            raise InputError("holds no rows of numbers")
        # A tie goes to the row with more numbers, and then to the later, since titles come first.
        counts = Counter(map(len, rows))
        commonest = [row for row in reversed(rows) if counts[len(row)] == max(counts.values())]
        width = len(max(commonest[:20], key=lambda row: sum(map(is_number, row[:_CELLS]))))
        rows = [row for row in rows if len(row) == width]
        numeric = []
        for column in range(min(width, _CELLS)):
            kinds = [is_number(row[column]) for row in rows if row[column].lower() not in MISSING]
            if any(kinds) and 2 * sum(kinds) >= len(kinds):
                numeric.append(column)
        return cls(separator, width, tuple(numeric))

    def kinds(self, line: str) -> list[str]:
        """What a line has in each numeric column: a "number", "text" or "nothing"."""
        cells = [] if is_filler(line) else split(line, self.separator)
        cells = [cells[column] if column < len(cells) else "" for column in self.numeric]
        return [
            "number" if is_number(cell) else "nothing" if cell.lower() in MISSING else "text"
            for cell in cells
        ]

    def is_clean(self, line: str) -> bool:
        """Whether a line is beyond doubt a row, and not a title with a number in it."""
        kinds = self.kinds(line)
        if "text" in kinds or "number" not in kinds:
            return False
        cells = _trim(split(line, self.separator))
        if self.separator == SPACES:
            return len(cells) == self.width
        return 2 * kinds.count("number") > len(kinds) or len(cells) == self.width

    def fits(self, line: str) -> bool:
        """Whether a line is meant as a row, though it may be damaged."""
        if is_filler(line):
            return False
        if re.fullmatch(r"\s*[-+.]*\d[^\sa-z]*+[a-z]?[^\sa-z]*+\s*|\s*-?nan\s*", line, re.I):
            return True
        kinds, cells = self.kinds(line), _trim(split(line, self.separator))
        if len(cells) > self.width:
            whole = set(kinds) == {"number"} and (len(kinds) > 1 or self.separator != SPACES)
            noted = cells[self.width].startswith("#")
            if not (whole or noted) and sum(not is_number(cell) for cell in cells[:_CELLS]) > 1:
                return False
        if "number" not in kinds:
            return self.is_as_wide(line) and all(map(_BOUND_OR_ERROR.fullmatch, self.values(line)))
        return kinds[0] == "number" or 2 * kinds.count("number") >= len(kinds)

    def is_as_wide(self, line: str) -> bool:
        """Whether a line has a cell for each column, and no more."""
        return len(_trim(split(line, self.separator))) == self.width

    def values(self, line: str) -> list[str]:
        """The cells of a line in the numeric columns."""
        cells = split(line, self.separator)
        return [cells[column][:80] if column < len(cells) else "" for column in self.numeric]

    def label(self, line: str) -> str | None:
        """The first cell with its digits made alike, if that column is one of labels."""
        if 0 in self.numeric or not (cells := split(line, self.separator)):
            return None
        return re.sub(r"\d+", "0", cells[0][:200]) or None

    def is_damaged(self, line: str, label_above: str | None) -> bool:
        """Whether a line below the last sound row is a row too, and not a closing remark."""
        if is_filler(line) or len(_trim(split(line, self.separator))) > self.width:
            return False
        label, values = self.label(line), self.values(line)
        if label and label == label_above:
            return True
        if not self.is_as_wide(line) or _REMARK.fullmatch(label or ""):
            return False
        written = [cell for cell in values if cell.lower() not in MISSING]
        return bool(label or written) and all(
            _BOUND_OR_ERROR.fullmatch(cell) or (self.width > 1 and _DAMAGED.fullmatch(cell))
            for cell in written
        )

    def may_be_a_row(self, line: str) -> bool:
        """Whether a closing remark has a row's cells, and too few words to be a sentence."""
        cells = split(line, self.separator)
        if self.separator == SPACES or len(cells) != self.width or self.width == 1:
            return False
        if not self.label(line) and not self.is_as_wide(line):
            return False
        return not _REMARK.fullmatch(cells[0][:200]) and all(len(c.split()) < 3 for c in cells)


def _sample(lines: Sequence[str]) -> list[str]:
    """Lines with digits, from all through the text."""
    chosen: list[str] = []
    stride = len(lines) // _SAMPLE + 1
    for start in range(0, len(lines), stride):
        for line in lines[start : start + min(stride, 20)]:
            if not is_filler(line) and re.search(r"\d", line):
                chosen.append(line)
                break
    return chosen


def _trim(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_row(line: str, separator: str) -> bool:
    """Whether splitting here frees some numbers, and leaves none joined to another."""
    cells = [cell for cell in split(line, separator)[:_CELLS] if cell]
    others = [cell for cell in cells if not is_number(cell)]
    if separator == SPACES:
        return len(others) < len(cells) and len(others) <= len(cells) / 2 + 1
    if separator not in line or len(others) == len(cells):
        return False
    return separator == ";" or not any(
        all(is_number(part) for part in re.split(r"[\s,;]+", cell.strip(",;"))) for cell in others
    )


def _separator(sample: Sequence[str]) -> str:
    votes = {mark: sum(_is_row(line, mark) for line in sample) for mark in ("\t", ";", ",", SPACES)}
    best = max(votes.values())
    if votes["\t"] and any(_is_aligned_by_spaces_or_tabs(line) for line in sample):
        votes["\t"] = 0
    return next((mark for mark, count in votes.items() if 2 * count > best), SPACES)


def _is_aligned_by_spaces_or_tabs(line: str) -> bool:
    cells = line.split()[:_CELLS]
    return len(cells) > 1 and "\t" not in line.strip() and all(map(is_number, cells))


def _lone_comma(lines: Sequence[str], sample: Sequence[str]) -> str:
    """Whether rows such as ``1,25`` hold two whole numbers, or one with a decimal comma."""
    rows = [line.strip() for line in sample if _is_row(line, ",")]
    if not all(is_number(row) and not row.endswith(",") for row in rows[len(rows) // 4 :]):
        return ","
    rows = [row for row in rows if is_number(row)]
    exponents = sum(bool(re.match(r".*,\d+[eEdD]", row)) for row in rows)
    if 2 * exponents > len(rows) or any(re.match(r"-0,|.*,0\d", row) for row in rows):
        return SPACES
    first = next(i for i, line in enumerate(lines) if is_number(line))
    above = [line for line in lines[:first] if line.strip()]
    if above:
        return "," if len(_trim(split(above[-1], ","))) == 2 else SPACES
    if exponents or any(is_number(line) and "," not in line for line in sample):
        return SPACES
    raise InputError(
        f"'{rows[0]}' could be one number with a decimal comma, or two numbers",
        "Add a header line that names the columns.",
        line=first + 1,
    )


def _first_row(lines: Sequence[str], shape: _Shape) -> int:
    written = (i for i, line in enumerate(lines) if not is_filler(line))
    candidates = [i for _, i in zip(range(MARGIN), written, strict=False)]
    position = next((n for n, i in enumerate(candidates) if shape.is_clean(lines[i])), None)
    if position is None:
        raise InputError("holds no rows of numbers")
    # A line above that is partly numbers is a damaged row, if a header is above it in turn or it
    # begins with a number. Otherwise it is a header that has numbers for names.
    start = position
    while start and shape.fits(lines[candidates[start - 1]]):
        start -= 1
    if not (start and _names(lines[candidates[start - 1]], shape)):
        while start < position and not _begins_as_row(lines[candidates[start]], shape):
            start += 1
    return candidates[start]


def _begins_as_row(line: str, shape: _Shape) -> bool:
    cells = _trim(split(line, shape.separator))
    return len(cells) == shape.width and (shape.width == 1 or is_number(cells[0]))


def _names(line: str, shape: _Shape) -> tuple[str, ...]:
    """A name for each column, if the line has that many."""
    if shape.separator in ",;" or (shape.separator == "\t" and "\t" in line):
        cells = split(line, shape.separator)
        named = len(_trim(cells[:]))
        if named >= shape.width and 2 * sum(map(bool, cells)) >= named:
            return tuple(cells[:named])
        if shape.separator in ",;":
            return ()
    line = line.strip()
    for cells in (
        re.split(r"\s{2,}|\t", line),
        split(line, SPACES) if '"' in line else re.split(r"\s++(?![(\[])", line),
        split(line, ","),
    ):
        if len(cells) == shape.width:
            return tuple(cell.strip('"') for cell in cells)
    return (line,) if shape.width == 1 else ()


def _are_units(cells: Sequence[str]) -> bool:
    """Whether a line under the header gives units, though some may be unknown."""
    written = [cell for cell in cells if cell]
    if any("=" in cell or cell.endswith(":") for cell in written):
        return False  # a statement, such as "dt = 1/50 s"
    known = sum(bool(_UNIT.fullmatch(cell)) for cell in written)
    if known:
        known += written.count("t")  # tonnes beside other units, but otherwise time
    return known == len(written) or (known >= 2 and 2 * known >= len(written))


def _heading(
    lines: Sequence[str], first: int, shape: _Shape
) -> tuple[int, tuple[str, ...], tuple[str, ...]]:
    """The header's line, its names, and the row of units under it."""
    above = [i for i in range(max(first - MARGIN, 0), first) if re.search(r"\w", lines[i])]
    written = [i for i in above if not is_filler(lines[i])]
    if len(written) > 1 and (names := _names(lines[written[-2]], shape)):
        units = split(lines[written[-1]], shape.separator)
        if _are_units(units):
            if shape.separator != SPACES or len(units) == len(names):
                return written[-2], names, tuple(unit.strip("()[]") for unit in units)
            return written[-2], names, ()
    # NumPy and gnuplot put the header in a comment.
    for index in written[-1:] + above[-1:]:
        if names := _names(lines[index].lstrip("#%!$/ "), shape):
            return index, names, ()
    return first, (), ()
