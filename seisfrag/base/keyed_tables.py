"""Finding a table whose rows have names, and whose cells need not be numbers."""

import re
from collections.abc import Sequence

from seisfrag.base.errors import InputError
from seisfrag.base.table_layout import MARGIN, NUMBERED, SPACES, Layout, is_filler, split


def find_keyed_layout(lines: Sequence[str], keys: Sequence[str]) -> Layout:
    """Locate the table whose header has a column called one of ``keys``.

    Raises:
        InputError: there is no such header, or no row under it.
    """
    top, separator, header = _header(lines, keys)
    width, body = len(header), range(top + 1, len(lines))
    numbered = frozenset(i for i in body if "#" in lines[i] and NUMBERED.match(lines[i]))
    rows = [i for i in body if i in numbered or not is_filler(lines[i])]
    passed_over = []
    while rows and width > 1 and _is_remark(lines, rows[-1], separator, width):
        if len(lines[last := rows.pop()].split()) == 1:
            passed_over.append(last)
    if not rows:
        raise InputError("has a header, but no rows", line=top + 1)
    for index in set(body).difference(rows):
        cells = split(lines[index].strip().lstrip("#%!$/ "), separator)
        if is_filler(lines[index]) and len(cells) == width > 1 and any(cells[1:]):
            passed_over.append(index)
    first, last = rows[0], rows[-1]
    return Layout(separator, width, top, first, last, header, (), numbered, (*sorted(passed_over),))


def _header(lines: Sequence[str], keys: Sequence[str]) -> tuple[int, str, tuple[str, ...]]:
    wanted = {key.casefold() for key in keys}
    # A title may have such a word too, so a header with separators is looked for first.
    for separators in ("\t;,", SPACES):
        for index, line in enumerate(lines[:MARGIN]):
            for separator in separators:
                cells = split(line, separator)
                while cells and not cells[-1]:
                    cells.pop()
                if is_filler(line) or wanted.isdisjoint(map(str.casefold, cells)):
                    continue
                if separator in line or separator == SPACES:
                    return index, separator, tuple(cells)
    names = " or ".join(f"'{key}'" for key in keys)
    raise InputError(f"has no header with a column {names}", "Give each row a name under one.")


def _is_remark(lines: Sequence[str], index: int, separator: str, width: int) -> bool:
    """Whether a last line is words about the table, and no row that leaves its cells empty."""
    cells = split(lines[index], separator)
    if separator == SPACES:
        return len(cells) != width and not re.search(r"\s[-+.]*\d\S*\s*$", lines[index])
    sentence = " " in cells[0] and not any(cells[1:]) and is_filler(lines[index - 1])
    return len(cells) == 1 or sentence
