"""Reading a table of runs that were made in another program."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.errors import suggest
from seisfrag.base.numerals import parse_number
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns, endings
from seisfrag.fragility.measure_names import read_measure

_NUMBER = r"\d{1,9}(?:[.,]\d{1,17})?(?:e[-+]?\d{1,2})?"
_UNIT = r"g|gal|c?m/s[2²]?|c?m/s\^2"
# 0.4, 0.4 g, Sa=0.4, PGA 0.4g, Sa(1.0) = 0.4 (g), im_0.4
_LEVEL = re.compile(
    rf"(?:(?P<name>[a-z_]{{1,12}}(?:\([^()]{{1,12}}\))?)[ =:_]{{0,3}})?(?P<level>{_NUMBER}|\.\d+)"
    rf" ?[(\[]?(?P<unit>{_UNIT})?[)\]]?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class RunTable:
    """A row for each run, with its intensity and how it ended."""

    sheet: Sheet
    level: int  # the column of intensities
    levels: Floats
    collapsed: Bools  # as its flags say; a response of inf is a collapse too
    failed: Bools  # marked as unfinished, and not as collapsed
    flags: tuple[int, ...]  # the columns that say these two
    warnings: tuple[str, ...]

    def response(self, name: str) -> tuple[Floats, str]:
        """A response, NaN where it is empty and inf for a collapse; and the unit in its header.

        Raises:
            InputError: there is no such column, or it holds something else.
        """
        column = self.sheet.find(name)
        if name.lower() == "collapsed" and (column is not None or self.collapsed.any()):
            return self.collapsed.astype(float), ""
        if column is None:
            raise self.sheet.error(f"has no column '{name}'", suggest(name, self.sheet.names))
        return columns.demands(self.sheet, column), self.sheet.units[column]


def read_runs(sheet: Sheet, measure: str, responses: Sequence[str]) -> RunTable:
    """The runs in a table with a row for each, or with a row a record and a column a level.

    ``measure`` picks among several intensities, and ``responses`` are those that will be asked for.

    Raises:
        InputError: it is neither kind of table, or holds an impossible value.
    """
    sheet = _a_row_for_each_run(with_header_of_levels(sheet), responses)
    level = columns.level_column(sheet, measure)
    asked = {sheet.find(name) for name in responses} - {sheet.find("collapsed")}
    ended = endings.read_endings(sheet, asked)
    warnings = list(ended.warnings)
    if not columns.has_records(sheet):
        warnings.append(
            "There is no column 'record', so each row is taken to have a record of its own."
        )
    levels = columns.levels(sheet, level, ended.collapsed)
    return RunTable(
        sheet, level, levels, ended.collapsed, ended.failed, ended.columns, tuple(warnings)
    )


def with_header_of_levels(sheet: Sheet) -> Sheet:
    """The table with its first row as its header, if that is ``record`` and then rising levels."""
    if sheet.header or len(sheet) < 2 or sheet.width < 3:
        return sheet
    header = tuple(cells[0].strip() for cells in sheet.cells)
    headed = replace(
        sheet, header=header, lines=sheet.lines[1:], cells=tuple(c[1:] for c in sheet.cells)
    )
    levels = np.array([parse_number(cell, sheet.decimal) for cell in header[1:]], dtype=float)
    named = not header[0] or columns.origin_column(headed, "record") == 0
    return headed if named and (np.diff(levels) > 0).all() else sheet


def levels_across(sheet: Sheet) -> dict[int, re.Match[str]]:
    """The columns that are headed by a level, if there are several and none holds levels."""
    found = {
        column: parts
        for column, heading in enumerate(sheet.header)
        if (parts := _LEVEL.fullmatch(heading.strip())) and _may_name_levels(parts["name"])
    }
    # Sa_0.2 and Sa_1.0 beside a response are intensities at two periods.
    plain = all(not read_measure(parts[0]) for parts in found.values())
    alone = sheet.width - len(found) <= 1
    has_levels = sheet.find(*columns.LEVEL_NAMES) is not None
    return found if len(found) > 1 and (plain or alone) and not has_levels else {}


def _may_name_levels(name: str | None) -> bool:
    name = (name or "level").strip("_").lower()
    return name in columns.LEVEL_NAMES or read_measure(name) is not None


def _a_row_for_each_run(sheet: Sheet, responses: Sequence[str]) -> Sheet:
    across = levels_across(sheet)
    if not across:
        return sheet
    others = [column for column in range(sheet.width) if column not in across]
    for column in others:
        if min(across) - 1 <= column and re.search(r"\d[.,．]\d|^#", sheet.header[column]):
            cause = f"the heading '{sheet.header[column][:40]}' is among the levels, but is not one"
            raise sheet.error(cause, "Write it like the others, or remove its column.")
    wanted = sorted({name for name in responses if sheet.find(name) is None} - {"collapsed"})
    if len(wanted) > 1:
        raise sheet.error(
            f"has a column for each level, and so one response, but the limits name "
            f"{' and '.join(wanted)}",
            "Give each response a table of its own, or give a row for each run.",
        )
    kinds = {((p["name"] or "level").strip("_"), p["unit"] or "") for p in across.values()}
    if len({(name.lower(), unit.lower()) for name, unit in kinds}) > 1:
        raise sheet.error("its levels are not all written alike", "Use one measure and one unit.")
    levels = [parse_number(p["level"].replace(",", ".")) for p in across.values()]
    for level in (level for level, count in Counter(levels).items() if count > 1):
        raise sheet.error(f"has two columns for the level {level:g}", "Keep one.")
    name, unit = min(kinds)
    header = [sheet.header[column] for column in others]
    units = [sheet.units[column] for column in others]
    cells = [[cell for cell in sheet.cells[column] for _ in across] for column in others]
    if not columns.has_records(sheet):  # a row is a record, whatever its first column is called
        header, units = [*header, "record"], [*units, ""]
        cells.append([str(line) for line in sheet.lines for _ in across])
    stated = {sheet.units[column] for column in across} - {unit}
    return replace(
        sheet,
        header=(*header, name, wanted[0] if wanted else "response"),
        units=(*units, unit, "%" if stated == {"%"} else ""),
        lines=np.repeat(sheet.lines, len(across)),
        cells=(
            *cells,
            [repr(level).replace(".", sheet.decimal) for level in levels] * len(sheet),
            [cell for row in zip(*(sheet.cells[c] for c in across), strict=True) for cell in row],
        ),
    )
