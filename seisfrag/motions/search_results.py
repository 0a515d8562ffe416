"""The ``_SearchResults.csv`` of a PEER download, which alone has the records' scale factors."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping

from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.base.table_layout import split
from seisfrag.base.text import table_text
from seisfrag.base.wording import some_of
from seisfrag.motions.formats.contents import Contents

_FILES = ("horizontal-1 acc. filename", "horizontal-2 acc. filename")
_FACTOR = "scale factor"


def recognises(text: str) -> bool:
    """Whether it has the column of the first horizontal files."""
    return _FILES[0] in text.lower()


def listed(text: str, file: str) -> Iterator[tuple[int, str, float]]:
    """The line, name and factor of each horizontal file, in order."""
    lines = text.split("\n")
    top = next(index for index, line in enumerate(lines) if recognises(line))
    separator = max(",;\t", key=lines[top].count)
    header = [name.lower() for name in split(lines[top], separator)]
    if absent := [name for name in (_FACTOR, *_FILES) if name not in header]:
        raise InputError(f"has no column '{absent[0].title()}'", "Fetch it again.", file, top + 1)
    columns = [header.index(name) for name in (_FACTOR, *_FILES)]
    for number, line in enumerate(lines[top + 1 :], top + 2):
        if re.match(r'[\s"]*+-- ', line):  # the title of the next table
            return
        cells = split(line, separator)
        if not (cells[0].isdigit() or ".at2" in line.lower()):
            continue
        if len(cells) <= max(columns) or any(cells[len(header) :]):
            cause = f"this row has {len(cells)} cells, but its header has {len(header)}"
            raise InputError(cause, "Fetch it again.", file, number)
        written, *names = (cells[column] for column in columns)
        factor = parse_number(written.replace(",", ".")) if written.strip("-") else 1.0
        if factor is None or not 0 < factor < math.inf:
            raise InputError(f"'{written[:40]}' is not a scale factor", "", file, number)
        yield from ((number, name, factor) for name in names if name.strip("-"))


def unapplied(found: Mapping[str, bytes], opened: Iterable[Contents]) -> Iterator[str]:
    """A warning for each of these files that gives one of the ``opened`` files a factor."""
    used = {contents.base_name.removesuffix(".gz") for contents in opened}
    for file, data in found.items():
        try:
            text = table_text(data, file)
            rows = list(listed(text, file)) if recognises(text) else []
        except InputError as error:
            yield f"{error} Its scale factors, if it has any, are not applied."
            continue
        if factors := [f"{factor:g}" for _, name, factor in rows if factor != 1 and name in used]:
            yield (
                f"{file} gives scale factors ({some_of(factors, 5)}) that are not applied: PEER"
                f" leaves its files unscaled. To apply them, write {{names: {file}}}."
            )
