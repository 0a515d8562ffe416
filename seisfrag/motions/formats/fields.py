"""Reading header values and blocks of numbers from the text of a record."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number, parse_numbers
from seisfrag.motions.formats.channel import check_count, too_long

NUMBER = r"[-+]?(?:\d{1,20}+\.?+\d{0,20}+|\.\d{1,20}+)(?:[eEdD][-+]?\d{1,3})?"
FORMAT = r"\( ?(\d{0,3})[IFEG](\d{1,3})(?:\.\d+)? ?\)"  # Fortran's, as in (8F10.5)
HEAD = 20_000  # characters that a format is recognised by, and that hold any header
_HEADER_LINES = 1_000
_NUMBERS = re.compile(r"\s*+[-+]?[.,]?\d")


def search(pattern: str, text: str, what: str) -> re.Match[str]:
    """A header field, whatever its case. ``what`` names it in the error if it is absent."""
    match = re.search(pattern, text[:HEAD], re.IGNORECASE | re.MULTILINE)
    if match is None:
        raise _lacking(what)
    return match


def optional(pattern: str, text: str) -> str:
    """The first group of a header field, or nothing."""
    match = re.search(pattern, text[:HEAD], re.IGNORECASE | re.MULTILINE)
    return match[1].strip() if match else ""


def positive(text: str, what: str) -> float:
    """A header's number, which must be above zero."""
    number = parse_number(text.replace(",", "."))
    if number is None or not 0 < number < math.inf:
        raise InputError(f"its header gives '{text.strip()[:40]}' as {what}")
    return number


def blocks(lines: Sequence[str], opening: str) -> list[range]:
    """The lines of each channel, in a file whose channels all open with a line of one pattern."""
    pattern = re.compile(opening, re.IGNORECASE)
    starts = [index for index, line in enumerate(lines) if pattern.match(line.lstrip())]
    if len(starts) > limits.RECORD_CHANNELS:
        raise InputError(f"has more than {limits.RECORD_CHANNELS} channels")
    return [range(start, stop) for start, stop in pairwise([*starts, len(lines)])]


def line_of(
    pattern: str, lines: Sequence[str], span: range, what: str
) -> tuple[int, re.Match[str]]:
    """The first line of a header that matches. ``what`` names it in the error if there is none."""
    for index in span[:_HEADER_LINES]:
        if match := re.search(pattern, lines[index][:400], re.IGNORECASE):
            return index, match
    raise _lacking(what)


def first_numbers(lines: Sequence[str], start: int = 0) -> int:
    """The first line from ``start`` on that begins with a number; the end if there is none."""
    return next((i for i in range(start, len(lines)) if _NUMBERS.match(lines[i])), len(lines))


def require_ending(lines: Sequence[str], span: range, mark: str) -> None:
    """Check that a line after a channel's values begins with its closing mark, or with "/&"."""
    if not any(lines[index].lstrip().lower().startswith((mark.lower(), "/&")) for index in span):
        raise InputError(f"is truncated: a channel lacks its closing '{mark}'", "Fetch it again.")


def require_no_more(lines: Sequence[str], end: int, count: int) -> None:
    """Check that no numbers follow the ``count`` that the header promised."""
    if (extra := first_numbers(lines, end)) < len(lines):
        raise InputError(f"holds more than the {count} values its header promises", line=extra + 1)


def surplus(lines: Sequence[str], end: int, span: range) -> tuple[str, ...]:
    """A warning if the line after a channel's last promised value holds more values."""
    if end < span.stop and re.fullmatch(r"[-+.\dEe\s]*+", lines[end]) and "." in lines[end]:
        return (f"the values from line {end + 1} on are past its header's count, and are not used",)
    return ()


def column_values(
    lines: Sequence[str], start: int, columns: int, rows: int, spare: int = 0
) -> list[Floats]:
    """The columns from line ``start`` on, which may be longer than ``rows`` by ``spare``."""
    values = free_values(lines, start)
    check_count(len(values) // columns, rows, spare)
    if len(values) % columns:
        raise InputError(f"is truncated or damaged: a row has fewer than {columns} values")
    return list(values.reshape(-1, columns).T)


def free_values(lines: Sequence[str], start: int) -> Floats:
    """The numbers from line ``start`` (counted from 0) on, up to a trailer of words if any."""
    end = len(lines)
    while end > start and not _NUMBERS.match(lines[end - 1]):
        end -= 1
    text = "\n".join(lines[start:end])
    if len(text) > 40 * limits.RECORD_POINTS:
        raise too_long()
    text = text.replace(",", " " if "." in text else ".")
    cells = _words(text)
    values = parse_numbers(cells)
    if np.isnan(values).any():
        text = part_touching(text)
        cells = _words(text)
        values = parse_numbers(cells)
    if end == len(lines) and not lines[-1][-1:].isspace():
        refuse_cut_number(cells, end)
    if not np.isfinite(values).all():
        bad = cells[int(np.argmin(np.isfinite(values)))]
        rows = (row for row, line in enumerate(text.split("\n")) if bad in line.split())
        raise _not_a_number(bad, start + next(rows) + 1, end)
    return values


def part_touching(text: str) -> str:
    """Part fields of fixed width where a minus sign fills the only space between them."""
    return re.sub(r"(?<=\d)-(?=\d*+\.)", " -", text)


def fixed_values(
    lines: Sequence[str], start: int, count: int, per_line: int, width: int, margin: int = 0
) -> tuple[Floats, int]:
    """``count`` numbers in Fortran fields, which may touch, and the line that follows them."""
    if count > 2 * limits.RECORD_POINTS:
        raise too_long()
    if not (0 < per_line <= 200 and 0 < width <= 40):
        raise InputError(f"its header gives {per_line} fields of width {width} to a line")
    end = start + math.ceil(count / per_line)
    rows = [line[margin : margin + per_line * width].rstrip() for line in lines[start:end]]
    cells = [row[at : at + width] for row in rows for at in range(0, len(row), width)]
    values = parse_numbers(cells[:count])
    if not np.isfinite(values).all():
        bad = int(np.argmin(np.isfinite(values)))
        if re.search(r"[A-Za-z]{3}|/&", rows[min(bad // per_line, len(rows) - 1)]):
            check_count(bad, count)
        raise _not_a_number(cells[bad], start + bad // per_line + 1, len(lines))
    cut = end == len(lines) and len(cells) == count > 0 and len(cells[-1]) < len(cells[0].rstrip())
    check_count(len(values) - cut, count)
    return values, end


def refuse_cut_number(cells: Sequence[str], line: int, fewest: int = 12) -> None:
    """Refuse a last value that stops short of the digits or exponent that those before it have.

    Cut to ``.17``, a last value of ``.1790158E-03`` would be the peak of its record. It takes
    ``fewest`` values to show that the digits are fixed, and a dozen to show an exponent.
    """
    *others, last = [
        re.sub(r"[-+\d]", "0", cell.partition(".")[2]) for cell in cells[-200:] or [""]
    ]
    if len(set(others)) != 1 or last == others[0] or not others[0].startswith(last):
        return
    enough = 12 if re.search("[EDed]", others[0]) else fewest
    if len(cells) >= enough and cells[-1] not in ("0", "0.0"):
        raise _not_a_number(cells[-1], line, line)


def _words(text: str) -> list[str]:
    words = text.split(maxsplit=limits.RECORD_POINTS)
    if len(words) > limits.RECORD_POINTS:
        raise too_long()
    return words


def _lacking(what: str) -> InputError:
    return InputError(f"is truncated or damaged: its header lacks {what}", "Fetch it again.")


def _not_a_number(cell: str, line: int, last_line: int) -> InputError:
    cell = cell.strip()[:40]
    if line >= last_line and re.fullmatch(r"[-+.\deEdD]*", cell):
        return InputError(f"is truncated within its last value, '{cell}'", line=line)
    return InputError(f"'{cell}' is not a finite number", line=line)
