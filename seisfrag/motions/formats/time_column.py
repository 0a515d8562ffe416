"""Finding the times among a table's columns, and the step that they give."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.tables import Sheet
from seisfrag.motions.formats import headings, lookalikes
from seisfrag.motions.formats.times import even_step

_CLOCK = re.compile(r"(?<!\d)(\d\d?):(\d\d):(\d\d(?:[.,]\d{1,9})?)")
_DAY = 86_400  # s


def values_in(sheet: Sheet, column: int, may_end_early: bool) -> Floats:
    """Records side by side differ in length, but one empty cell at the end is a file cut short."""
    cells = sheet.cells[column]
    rows = next((row for row in range(len(cells), 0, -1) if cells[row - 1].strip()), len(cells))
    if may_end_early and sheet.header and rows < len(cells) - 1:
        shortened = (*sheet.cells[:column], cells[:rows])
        return replace(sheet, lines=sheet.lines[:rows], cells=shortened).numbers(column)
    return sheet.numbers(column)


def take_times(sheet: Sheet, columns: list[int]) -> Floats | None:
    """The times in s, if a column has them. It leaves ``columns``, as does one that counts rows."""
    times = None
    for column in columns[:]:
        if len(columns) == 1:
            break
        if headings.label(sheet, column)[1] or headings.is_other_motion(sheet, column):
            continue
        values = values_in(sheet, column, may_end_early=times is not None)
        leads = column == columns[0] and (values[1:] > values[:-1]).mean() >= 0.9
        likely = times is None and (leads or lookalikes.never_fall(values))
        if not (headings.is_time(sheet, column) or likely or lookalikes.are_times(values)):
            continue
        columns.remove(column)
        if _counts_rows(sheet, column, values):
            continue
        values = in_seconds(sheet, column, values)
        if times is None:
            times = values
        elif len(values) > len(times) or not np.allclose(values, times[: len(values)]):
            raise InputError(
                "has several columns of times",
                "Name a record's own with 'columns', as in {time: 3, acceleration: 4}.",
            )
    return times


def evident_times(sheet: Sheet, columns: Sequence[int]) -> Floats | None:
    """The times in s, if just one of these columns is called so or rises evenly."""
    found = []
    for column in columns:
        try:
            values = sheet.numbers(column)
        except InputError:
            continue
        evident = headings.is_time(sheet, column) or lookalikes.are_times(values)
        if evident and not _counts_rows(sheet, column, values):
            found.append((column, values))
    return in_seconds(sheet, *found[0]) if len(found) == 1 else None


def in_seconds(sheet: Sheet, column: int, values: Floats) -> Floats:
    """A column of times, which must rise, or repeat only because they are rounded."""
    rising = values[1:] > values[:-1]
    if not rising.all() and even_step(values) is None:
        row = int(np.argmin(rising)) + 1
        if (values[1:] >= values[:-1]).all() and np.count_nonzero(~rising) > 2:
            raise sheet.error(
                "the times repeat from here on, and no one step rounds to them all",
                "Check for missing rows.",
                row,
            )
        mend = "If the line above is a title, start it with #." * (row == 1)
        raise sheet.error("the times do not increase here", mend, row)
    return values * headings.seconds(sheet, column)


def clock_times(sheet: Sheet) -> Floats | None:
    """The seconds since the first row, if a column has times of day such as 05:05:20.01."""
    for cells in sheet.cells:
        if len(cells) > 1 and _CLOCK.search(cells[0][:60]):
            found = [_CLOCK.search(cell[:60]) for cell in cells]
            parts = [[float(p.replace(",", ".")) for p in each.groups()] for each in found if each]
            if len(parts) == len(cells):
                seconds = np.array(parts) @ [3600, 60, 1]
                elapsed = np.round((seconds - seconds[0]) % _DAY, 9)
                if elapsed.any():
                    return elapsed
    return None


def step_of(times: Floats | None, stated: float | None) -> float | None:
    """None if the times are uneven. Of two steps that agree, the one with more digits."""
    if times is None:
        return stated
    step = even_step(times)
    if step and stated and not math.isclose(step, stated, rel_tol=0.01):
        raise InputError(
            f"its header gives a step of {stated:g} s, but its times are {step:g} s apart",
            "Mend or remove the one that is wrong.",
        )
    return step and max(step, stated or step, key=lambda each: len(f"{each:.12g}"))


def _counts_rows(sheet: Sheet, column: int, values: Floats) -> bool:
    in_time = headings.time_unit(sheet, column) == "s" or headings.seconds(sheet, column) != 1
    return not in_time and even_step(values) == 1
