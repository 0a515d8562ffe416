"""What a fit says of the columns that it had no use for."""

from collections.abc import Collection, Sequence

import numpy as np

from seisfrag.base.arrays import Ints
from seisfrag.base.findings import Findings
from seisfrag.base.numerals import is_number
from seisfrag.base.tables import Sheet
from seisfrag.base.wording import some_of
from seisfrag.fragility import columns
from seisfrag.fragility.endings import is_about_endings

_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")
_SMALLEST_GROUP = 4  # rows, on average, for which a curve could be meant
_FEW_VALUES = 6  # of a number that labels groups, such as an angle or a count of storeys


def account_for_columns(
    sheet: Sheet,
    used: Collection[int | None],
    level: int | None,
    by: Sequence[str],
    to_split: str = "",
) -> Findings:
    """A warning for each unused column that may change the answer, and a note of the rest."""
    findings, idle = Findings(), []
    record = columns.origin_column(sheet, "record")
    keys = [level, record, columns.origin_column(sheet, "sample"), *columns.naming(sheet, by)]
    place = _codes(sheet, keys)
    for column in sorted(set(range(len(sheet.header))) - {*used, *keys}):
        name, values = sheet.header[column], list(dict.fromkeys(sheet.texts(column)))
        shown = ", ".join(value[:20] for value in values[:4]) + ", …" * (len(values) > 4)
        varies = len(values) > 1 and sheet.names[column] not in _REMARKS
        if varies and is_about_endings(name) and len(values) <= _FEW_VALUES:
            findings.warnings.append(
                f"The column '{name}' ({shown}) is not used. If it marks runs that failed or "
                "collapsed, call it 'converged' or 'collapsed', with yes or no in each row."
            )
        elif varies and _splits(sheet, column, place, level, record):
            findings.warnings.append(
                f"The column '{name}' splits the rows into {len(values)} groups ({shown}), which "
                "are pooled. " + (to_split or f"For a curve for each, add --by '{name}'.")
            )
        elif any(values):
            idle.append(name or f"column {column + 1}")
    if idle:
        findings.notes.append(f"Not used: {some_of(idle, 20)}.")
    return findings


def _splits(sheet: Sheet, column: int, place: Ints, level: int | None, record: int | None) -> bool:
    cells = sheet.texts(column)
    values = set(cells)
    if len(values) > len(cells) / 2:
        return False
    own = _codes(sheet, [column])
    numeric = all(is_number(value) for value in values if value)
    places = len(np.unique(place))
    # It tells apart rows that are otherwise the same run or stripe.
    if (
        places > 1
        and not _follows(own, place)
        and (not numeric or places * len(values) <= 2 * len(cells))
    ):
        return True
    if not numeric:
        return len(values) <= max(len(cells) / _SMALLEST_GROUP, 2)
    if len(values) > min(_FEW_VALUES, len(cells) / _SMALLEST_GROUP):
        return False
    if level is not None and _follows(own, _codes(sheet, [level])):
        return False  # such as a return period
    return record is None or _follows(own, _codes(sheet, [record]))


def _codes(sheet: Sheet, chosen: Sequence[int | None]) -> Ints:
    """A number for each row, the same where the chosen columns are."""
    codes = np.zeros(len(sheet), np.int64)
    for column in chosen:
        if column is not None:
            seen: dict[str, int] = {}
            own = [seen.setdefault(cell, len(seen)) for cell in sheet.texts(column)]
            codes = np.unique(codes * len(seen) + own, return_inverse=True)[1]
    return codes


def _follows(own: Ints, other: Ints) -> bool:
    """Whether rows that are alike in ``other`` are always alike in ``own``."""
    return len(np.unique(other * (own.max() + 1) + own)) == len(np.unique(other))
