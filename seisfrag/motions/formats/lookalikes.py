"""Numbers in a text file that would read as accelerations, but are something else."""

import re
from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.tables import Sheet
from seisfrag.motions.formats.channel import BY_ROWS, NotAccelerationError
from seisfrag.motions.formats.times import even_step

_FEWEST = 20  # values that a pattern is judged from
_STRAY = 3.0  # times the peak of all the other values


def are_times(values: Floats) -> bool:
    """Whether values rise in even steps, for longer than a motion would by chance."""
    return len(values) > 7 and even_step(values) is not None


def never_fall(values: Floats) -> bool:
    """Whether values keep rising but for repeats, as times do that are rounded or have gaps."""
    steps = np.diff(values)
    rises, falls = int(np.count_nonzero(steps > 0)), int(np.count_nonzero(steps < 0))
    return rises > max(_FEWEST, len(steps) / 20, 100 * falls)


def smoother_along_lines(values: Floats, width: int) -> bool:
    """Whether values, ``width`` to a line, change far less along lines than down columns."""
    if len(values) <= _FEWEST * width:
        return False
    return bool(
        np.abs(np.diff(values)).mean() < 0.8 * np.abs(values[width:] - values[:-width]).mean()
    )


def times_along_lines() -> InputError:
    """The error for times that are in a row, or that alternate with the values."""
    return InputError("has times along its lines", "Put the times in a column of their own.")


def refuse_one_sided(series: Sequence[Floats]) -> None:
    """Refuse a spectrum, which may start from zero. The ground shakes both ways."""
    if all(
        len(each) > 2 and each[0] >= 0 and each.max() > each[1:].min() > 1e-9 * each.max()
        for each in series
    ):
        raise NotAccelerationError(
            "holds values that are all positive, as a spectrum's are",
            "If it is a record, head its columns 'time' and 'acceleration'.",
        )


def refuse_wrapped(sheet: Sheet, series: Sequence[Floats]) -> None:
    """Refuse as components what is far smoother when it is read along the lines."""
    if are_times(np.array([each[0] for each in series])):
        raise times_along_lines()
    if sheet.header or len(series) < 2:
        return
    if smoother_along_lines(np.column_stack(series).ravel(), len(series)):
        raise InputError(
            "its values seem to run along the lines, not down the columns",
            f"If so, choose the component '{BY_ROWS}'. If not, name the columns in a header.",
        )


def refuse_stacked(sheet: Sheet, text: str) -> None:
    """Refuse records that follow one another, each under a comment like that above the first."""
    gaps = np.flatnonzero(np.diff(sheet.lines) > 1)
    if not len(gaps) or not (sheet.preamble or sheet.header):
        return
    lines = text.split("\n")
    for row in gaps[(gaps > _FEWEST) & (gaps < len(sheet) - _FEWEST)].tolist():
        for line in range(sheet.lines[row], sheet.lines[row + 1] - 1):
            if re.search(r"\w", lines[line]):
                raise InputError(
                    "a second record seems to start under this comment",
                    "Give each record a file or a column of its own, or remove the comment.",
                    line=line + 1,
                )


def refuse_stray_ends(sheet: Sheet, column: int, values: Floats) -> None:
    """Refuse a count, a step or a year above the values, and an end mark such as -9999 below."""
    if len(values) <= _FEWEST:
        return
    if sheet.width == 1 and values[0] in (len(values) - 1, len(values) - 2):
        mend = "If so, remove it, and the time step if that follows."
        raise sheet.error(f"{values[0]:.0f} seems to be the number of values", mend, row=0)
    cells, peak = sheet.cells[column], np.abs(values[1:-1]).max()
    for row in (0, len(values) - 1):
        apart = row == 0 and sheet.width == 1 and values[0] > 0 and _is_written_apart(cells)
        if apart or abs(values[row]) > _STRAY * peak > 0:
            raise sheet.error(
                f"{cells[row].strip()} is unlike the other values, and seems to be no acceleration",
                "Remove the line, or start it with #.",
                row,
            )


def _is_written_apart(cells: Sequence[str]) -> bool:
    """Whether the first cell alone lacks the fixed digits of those that follow."""
    first, *others = (len(cell.strip().partition(".")[2]) for cell in cells[:200])
    return len(set(others)) == 1 and first < others[0]
