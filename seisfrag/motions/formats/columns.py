"""Plain text and CSV: one or more columns of accelerations, perhaps after one of times."""

import re
from dataclasses import replace

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import is_number
from seisfrag.base.tables import Sheet, parse_table
from seisfrag.motions.formats import headings, lookalikes, time_column, titles
from seisfrag.motions.formats.channel import (
    BY_ROWS,
    Channel,
    check_count,
    not_acceleration,
    noted,
)
from seisfrag.motions.formats.fields import HEAD, part_touching, refuse_cut_number
from seisfrag.motions.formats.omissions import Omissions
from seisfrag.motions.formats.picked import RecordColumns
from seisfrag.motions.formats.times import even_step
from seisfrag.motions.formats.units import factor_stated, unit_stated

NAME = "text"
_SPECTRAL = re.compile(r"(?:(?:time_)?period\w*|per[ií]odo|fre[qc]\w*|tn|p?s[avd])(?![a-z]).*")
_TOUCHING = re.compile(r"(?m)^[-+.\dEe ]{0,200}\.\d{1,20}+(?:[Ee][-+]\d++)?-\d*+\.\d")


def read(text: str, by_rows: bool = False, picked: RecordColumns | None = None) -> list[Channel]:
    """A channel for each column of accelerations, or one of all the values ``by_rows``."""
    touching = by_rows or len(_TOUCHING.findall(text)) > 2
    sheet = parse_table(part_touching(text) if touching else text, "")
    if sheet.width > limits.RECORD_CHANNELS and len(sheet) > 1:
        raise InputError(f"has {sheet.width} columns", "Give each record one column.")
    prose = "\n".join([*sheet.preamble, " ".join(sheet.header)])[:HEAD].replace("\xa0", " ")
    if picked is None:
        _refuse_other_kinds(sheet, prose)
    if not text[-1].isspace() and not sheet.trailer:
        last = next((c for c in reversed(range(sheet.width)) if sheet.cells[c][-1].strip()), 0)
        refuse_cut_number(sheet.texts(last), int(sheet.lines[-1]), fewest=200)
    count = titles.stated_count(prose)
    doubts = [warning.removesuffix(".") for warning in sheet.warnings]
    if picked is None and (series := _one_series(sheet, count, by_rows)):
        check_count(len(series.values), count or len(series.values))
        channels = [replace(series, dt=titles.stated_step(prose), unit=unit_stated(prose))]
    else:
        check_count(len(sheet), count or len(sheet), spare=len(sheet))
        channels = _picked(sheet, picked, prose) if picked else _down_columns(sheet, text, prose)
        if count and len(sheet) > count + 1:  # some count the steps
            doubts.append(f"its header promises {count} values, but all its {len(sheet)} are used")
    if factor := factor_stated(prose):
        channels = [replace(channel, unit=None, factor=factor) for channel in channels]
    if len(channels) == 1 and titles.says_vertical(prose):
        (only,) = channels
        channels = [replace(only, component=only.component or "UP", aliases=("vertical",))]
    # A title's peak may be that of any column, and of one that was not picked.
    quoted = "\n".join([prose, *sheet.trailer])[: 2 * HEAD]
    peaks = titles.stated_peaks(quoted, [channel.values for channel in channels])
    peaks = () if picked and sheet.width > len(channels) + 1 else peaks
    return [replace(each, peaks=peaks, warnings=(*each.warnings, *doubts)) for each in channels]


def _down_columns(sheet: Sheet, text: str, prose: str) -> list[Channel]:
    numeric = [column for column in range(sheet.width) if _holds_numbers(sheet, column)]
    columns, omissions = numeric[:], Omissions()
    times = time_column.take_times(sheet, columns)
    for column in range(sheet.width):
        if column in columns and headings.is_other_motion(sheet, column):
            omissions.add("velocities or displacements", headings.title(sheet, column))
            columns.remove(column)
        elif column not in numeric and _holds_words(sheet, column):
            omissions.add("text", headings.title(sheet, column))
    if not columns:
        raise not_acceleration("velocities or displacements")
    series = [time_column.values_in(sheet, column, len(columns) > 1) for column in columns]
    if headings.name(sheet, columns[0]) == "time" or (
        times is None and "acc" not in prose.lower() and all(map(lookalikes.never_fall, series))
    ):
        raise InputError(
            "holds times, but no accelerations", "If they are another file's, name it in 'times'."
        )
    if "time" not in prose.lower() and (times is not None or "acc" not in prose.lower()):
        lookalikes.refuse_one_sided(series)
    lookalikes.refuse_wrapped(sheet, series)
    if times is None:
        lookalikes.refuse_stacked(sheet, text)
    named = {column: str(number) for number, column in enumerate(columns, 1)}
    channels = _channels(sheet, named, series, times, prose)
    return [noted(channel, *omissions.notes()) for channel in channels]


def _picked(sheet: Sheet, picked: RecordColumns, prose: str) -> list[Channel]:
    time, columns = picked.positions(sheet)
    series = [time_column.values_in(sheet, column, sheet.width > 2) for column in columns]
    for column, values in zip(columns, series, strict=True):
        if headings.is_other_motion(sheet, column):
            raise InputError(f"{headings.title(sheet, column)} holds velocities or displacements")
        if lookalikes.are_times(values) and not headings.label(sheet, column)[1]:
            raise InputError(
                f"{headings.title(sheet, column)} holds times, not accelerations",
                "'columns' counts from 1.",
            )
    if time is None:
        times = time_column.evident_times(
            sheet, [c for c in range(sheet.width) if c not in columns]
        )
    elif ":" in sheet.cells[time][0] and (clock := time_column.clock_times(sheet)) is not None:
        times = clock
    else:
        times = time_column.in_seconds(sheet, time, time_column.values_in(sheet, time, True))
    if times is not None and len(times) < (longest := max(map(len, series))):
        raise InputError(f"has {len(times)} times for {longest} accelerations")
    return _channels(sheet, {column: str(column + 1) for column in columns}, series, times, prose)


def _channels(
    sheet: Sheet, columns: dict[int, str], series: list[Floats], times: Floats | None, prose: str
) -> list[Channel]:
    """``columns`` has the name of each, for want of one in the header."""
    doubts: tuple[str, ...] = ()
    if times is None and (clock := time_column.clock_times(sheet)) is not None:
        if even_step(clock):
            times = clock
        else:
            doubts = ("its times of day are unevenly spaced, and are not used. Check for gaps",)
    dt = time_column.step_of(times, titles.stated_step(prose))
    channels = []
    for (column, number), values in zip(columns.items(), series, strict=True):
        lookalikes.refuse_stray_ends(sheet, column, values)
        label, unit = headings.label(sheet, column)
        component = (label or number) if len(columns) > 1 or headings.is_direction(label) else ""
        word = "" if unit else sheet.units[column].strip("-")
        if unit is None and not (sheet.units[column] and sheet.width > 1):
            unit = unit_stated("\n".join(sheet.preamble) if len(columns) > 1 else prose)
        unknown = f"'{word[:40]}' in its header is no known unit of acceleration, and is not used"
        # Above a lone column, what is in brackets may be part of a title.
        warnings = doubts + (unknown,) * bool(word and sheet.width > 1 and _may_be_a_unit(word))
        uneven = None if dt or times is None else times[: len(values)]
        channels.append(Channel(component, values, dt, unit, times=uneven, warnings=warnings))
    return channels


def _may_be_a_unit(word: str) -> bool:
    return not (headings.is_direction(word) or word.lower() in ("t", "i", "n"))


def _refuse_other_kinds(sheet: Sheet, prose: str) -> None:
    spectral = sheet.width > 1 and any(_SPECTRAL.fullmatch(name) for name in sheet.names[:2])
    if spectral or (
        re.search(r"\b(?:response|fourier|design) spectr", prose, re.I)
        and not any(headings.is_time(sheet, column) for column in range(len(sheet.header)))
        and sheet.numbers(sheet.width - 1, finite=False).min() >= 0
    ):
        raise not_acceleration("a spectrum")
    has_acceleration = any(headings.label(sheet, column)[1] for column in range(len(sheet.header)))
    if titles.says_other_motion(prose) and not (has_acceleration or "a" in sheet.names):
        raise not_acceleration("velocities or displacements")


def _one_series(sheet: Sheet, count: int | None, by_rows: bool) -> Channel | None:
    """All the values, if the user, the count or a short last row has them run along lines."""
    counted = count is not None and 0 <= len(sheet) * sheet.width - count < sheet.width > 1
    if by_rows or counted or len(sheet) == 1:
        return Channel(BY_ROWS if by_rows else "", _along_rows(sheet), None, None)
    if sheet.cells[-1][-1].strip() or not sheet.cells[-1][-2].strip():
        return None
    try:
        values = _along_rows(sheet)
    except InputError:
        return None  # the columns' own fault is the one to report
    if not lookalikes.smoother_along_lines(values, sheet.width):
        return None
    note = f"read along the lines, {sheet.width} values to each, since it is smoother that way"
    return Channel("", values, None, None, notes=(note,))


def _along_rows(sheet: Sheet) -> Floats:
    cells = [cell for row in zip(*sheet.cells, strict=True) for cell in row]
    while not cells[-1].strip():
        cells.pop()
    lines = np.repeat(sheet.lines, sheet.width)[: len(cells)]
    values = replace(sheet, header=("acceleration",), lines=lines, cells=(cells,)).numbers(0)
    if any(map(lookalikes.are_times, (values[: sheet.width], values[::2]))):
        raise lookalikes.times_along_lines()
    return values


def _holds_words(sheet: Sheet, column: int) -> bool:
    """Whether a column of no numbers is neither empty nor the time of day."""
    cells = sheet.cells[column]
    return ":" not in cells[0] and any(map(str.strip, cells))


def _holds_numbers(sheet: Sheet, column: int) -> bool:
    cells = sheet.cells[column]
    if sheet.width > 2 and not sheet.header and not cells[-1] and cells[0]:
        raise sheet.error(
            "its last row is short: it is truncated, or its values run along the lines",
            f"If they do, choose the component '{BY_ROWS}'.",
            row=len(sheet) - 1,
        )
    # A column of "12 gal" counts, so that it is refused rather than passed over as a remark.
    words = (cell.split() for cell in cells[:: len(cells) // 20 + 1])
    return any(is_number(re.sub(r"[a-zA-Z/²]++2?$", "", each[0][:60])) for each in words if each)
