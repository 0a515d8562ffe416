"""What the name above a column of text says of it."""

import re

from seisfrag.base.tables import Sheet
from seisfrag.motions.formats import titles
from seisfrag.motions.formats.channel import is_vertical
from seisfrag.motions.formats.units import OF_OTHER_MOTION, SPELLING, unit_named

_TIME = re.compile(r"(?:t|times?|tiempo|tempo|temps|zeit|secs?|seconds?|時間|时间)\d?(?:[_/].*)?")
_OTHER_MOTION = re.compile(r"(?:.*_)?(?:vel|disp|desp)\w*.*")
_HORIZONTAL = re.compile(r"(?:acc\w*?[_ ]?)?(?:n-?s|e-?w|[xy]|[ns]\d\d[ew])(?:[_ ]?acc\w*)?", re.I)
# Before the g of "acc_centi_g" or "acc_1e-3_g", these make it another unit.
_MULTIPLE = re.compile(r"(?:^|[_ ])(?:deci|centi|nano|pct|percent|x?10+|1e-?\d+|0\.0*1)$", re.I)


def name(sheet: Sheet, column: int) -> str:
    """In lower case, without its unit; empty if there is no header."""
    return sheet.names[column][:200] if sheet.names else ""


def title(sheet: Sheet, column: int) -> str:
    """What a message calls the column."""
    written = sheet.header[column][:40] if sheet.header else ""
    return f"column '{written}'" if written else f"column {column + 1}"


def label(sheet: Sheet, column: int) -> tuple[str, str | None]:
    """A column's name without its unit, and that unit: "NS (g)", "ns_cm_s2" or "a/g"."""
    written = sheet.header[column][:200] if sheet.header else ""
    if sheet.units[column]:
        return re.sub(r"\s*+[(\[（][^(\[]*+$", "", written), unit_named(sheet.units[column])
    spelt = re.sub(r"(?<=[mnt])[_p](?=s(?:ec)?2$)", "/", written)
    suffix = re.fullmatch(rf"(\S+?)[_ /]({SPELLING})", spelt, re.IGNORECASE)
    if suffix is None or _MULTIPLE.search(suffix[1]):
        return written, None
    return suffix[1], unit_named(suffix[2])


def is_time(sheet: Sheet, column: int) -> bool:
    """Whether it is called so."""
    return _TIME.fullmatch(name(sheet, column)) is not None


def time_unit(sheet: Sheet, column: int) -> str:
    """The word that may be the unit of a column of times, as in "t (ms)" or "time_ms"."""
    return sheet.units[column] or re.split("[_/]", name(sheet, column))[-1]


def seconds(sheet: Sheet, column: int) -> float:
    """The seconds in the unit of a column of times."""
    return titles.seconds_in(time_unit(sheet, column))


def is_other_motion(sheet: Sheet, column: int) -> bool:
    """Whether it holds velocities or displacements."""
    if label(sheet, column)[1]:
        return False
    plain = name(sheet, column)[:40]
    by_symbol = plain in ("v", "d", "u") and "a" in sheet.names
    by_unit = re.fullmatch(OF_OTHER_MOTION, sheet.units[column], re.IGNORECASE)
    return bool(by_symbol or by_unit or _OTHER_MOTION.fullmatch(plain))


def is_direction(words: str) -> bool:
    """A title above a lone column is taken for its header, so a long label is not a name."""
    return bool(_HORIZONTAL.fullmatch(words)) or (len(words.split()) <= 2 and is_vertical(words))
