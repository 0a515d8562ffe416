"""PEER's AT2 files, with either style of header, and files that borrow their NPTS line."""

import re

from seisfrag.motions.formats.channel import Channel, check_count, not_acceleration
from seisfrag.motions.formats.fields import HEAD, free_values, positive
from seisfrag.motions.formats.titles import stated_peaks
from seisfrag.motions.formats.units import OF_OTHER_MOTION, unit_stated

NAME = "PEER AT2"
_STEP = r"([-+]?\d{0,9}[.,]?\d{1,20}(?:E[-+]?\d{1,3})?)"
_COUNTS = (
    re.compile(rf"\bNPTS\s*+=\s*+(\d{{1,12}})\s*+[,;]?\s*+DT\s*+=\s*+{_STEP}", re.IGNORECASE),
    re.compile(rf"^\s*+(\d{{1,12}})[\s,]++{_STEP}[\s,]++NPTS\s*+,\s*+DT", re.IGNORECASE),
)
_ROW = 8  # the most values on a line


def recognises(head: str) -> bool:
    """Whether a line gives NPTS and DT, above anything but columns that have times or names."""
    lines = head.split("\n")
    found = _count_line(lines)
    if found is None:
        return False
    rows = [line.strip() for line in lines[found[0] + 1 :] if line.strip()]
    if not rows:
        return True
    cells = re.split(r"[\s;,]++" if "." in rows[0] else r"[\s;]++", rows[0])
    return len(cells) != 2 and re.match(r"[-+]?[.,]?\d", rows[0]) is not None


def read(text: str) -> list[Channel]:
    """The file's one channel."""
    lines = text.split("\n")
    found = _count_line(text[:HEAD].split("\n"))
    assert found is not None
    index, counts = found
    titles = [line for line in lines[:index] if line.strip()]
    prose = "\n".join(titles)
    if kind := re.search(r"^\W{0,9}(VELOCITY|DISPLACEMENT)\b", prose, re.I | re.MULTILINE):
        raise not_acceleration("velocities" if kind[1].upper() == "VELOCITY" else "displacements")
    unit = unit_stated(prose)
    if unit is None and re.search(rf"UNITS OF {OF_OTHER_MOTION}\b", prose, re.IGNORECASE):
        raise not_acceleration("velocities or displacements")
    values, stated = free_values(lines, index + 1), int(counts[1])
    # Some writers fill the last line with zeros.
    check_count(len(values), stated, spare=0 if values[stated:].any() else _ROW)
    component = _component(titles[-2]) if len(titles) in (3, 4) else ""
    dt, peaks = positive(counts[2], "the time step"), stated_peaks(prose)
    return [Channel(component, values[:stated], dt, unit, peaks=peaks)]


def _count_line(lines: list[str]) -> tuple[int, re.Match[str]] | None:
    for index, line in enumerate(lines[:30]):
        for pattern in _COUNTS:
            if match := pattern.search(line):
                return index, match
    return None


def _component(title: str) -> str:
    """The last item of "Kobe, 1/16/1995, Nishi-Akashi, 090 (CUE)"."""
    _, comma, last = title.partition(" (")[0].rpartition(",")
    if title.count("(") and "," in title.rpartition(")")[2]:
        _, comma, last = title.rpartition(",")
    last = re.sub(r"\(.*", "", last).strip()
    return last if comma and len(last) <= 12 else ""
