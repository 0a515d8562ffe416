"""The columns of a table that say how each run ended: whether it collapsed, or did not finish."""

import re
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.numerals import parse_number
from seisfrag.base.runs import Status
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns

_LEAD = r"(?:(?:is|has|did|was|run|analysis|solver|num|n) ?)?"
_TAIL = r"(?: ?(?:flag|ok|status|runs?))?"
_WELL = r"converge(?:d|nce|nt)?|conv|finish(?:ed)?|completed|succe(?:ss(?:ful)?|eded)"
_BADLY = (
    rf"(?:un|non?|not|did not) ?(?:{_WELL})|incomplete|diverge(?:d|nce)|fail(?:ed)?|aborted|crashed"
    r"|error|timed? ?out|(?:numerical|solver|convergence) ?(?:failure|error|issue)s?|nc"
)
_FINISHED = re.compile(rf"{_LEAD}(?:{_WELL}){_TAIL}")
_UNFINISHED = re.compile(rf"{_LEAD}(?:{_BADLY}){_TAIL}")
_COLLAPSE = re.compile(rf"{_LEAD}collapsed?{_TAIL}")
_STATUS = re.compile(rf"{_LEAD}(?:status|outcome|termination)")
_EXIT = re.compile(r"(?:exit|return|error) ?(?:code|status|flag)")
_SOUND = re.compile(rf"{_WELL}|ok|done|complete|surviv\w*|stable|normal|no(?:n|t)? ?collapsed?")


class Endings(NamedTuple):
    """How the rows of a table ended."""

    collapsed: Bools
    failed: Bools  # and did not collapse
    columns: tuple[int, ...]  # that say so
    warnings: list[str]


def says_unfinished(text: str) -> bool:
    """Whether a header or a cell speaks of a run with no answer. NC may mean no collapse."""
    words = _words(text)
    return words != "nc" and bool(_UNFINISHED.fullmatch(words))


def read_endings(sheet: Sheet, responses: Container[int | None] = ()) -> Endings:
    """Read every column that marks collapses or failed runs, but for those of ``responses``."""
    ends: dict[int, np.ndarray] = {}
    for column in range(len(sheet.header)):
        if column not in responses and (status := _statuses(sheet, column)) is not None:
            ends[column] = status
    collapsed, failed = np.zeros((2, len(sheet)), dtype=bool)
    for status in ends.values():
        collapsed |= status == Status.COLLAPSED
    warnings = []
    for column, status in ends.items():
        marked = (status == Status.FAILED) & ~collapsed
        failed |= marked
        if marked.any():
            warnings.append(
                f"'{sheet.header[column]}' marks {marked.sum():,} of {len(sheet):,} runs as "
                f"failed, the first at line {sheet.lines[marked][0]}. They count as neither "
                "survivals nor collapses. Mark any that collapsed in a column 'collapsed'."
            )
    return Endings(collapsed, failed, tuple(ends), warnings)


def failed_counts(sheet: Sheet, runs: Floats) -> tuple[int, Floats] | None:
    """Of stripes, the column that counts failed runs or finished ones; and those that failed."""
    for column, name in enumerate(sheet.names):
        finished = _FINISHED.fullmatch(_words(name))
        if finished or says_unfinished(name):
            if any(parse_number(cell, sheet.decimal) is None for cell in sheet.texts(column)):
                continue
            counts = columns.counts(sheet, column, runs)
            return column, runs - counts if finished else counts
    return None


def _statuses(sheet: Sheet, column: int) -> np.ndarray | None:
    """Each row's `Status` by one column; None if it is no such column, or cannot be understood."""
    name = _words(sheet.names[column])
    if name in ("collapse", "collapsed"):
        return np.where(columns.flags(sheet, sheet.header[column]), Status.COLLAPSED, 0)
    if_yes: Status | None
    if_no: Status | None
    if _FINISHED.fullmatch(name):
        if_yes, if_no = Status.SURVIVED, Status.FAILED
    elif says_unfinished(name) or _EXIT.fullmatch(name):
        if_yes, if_no = Status.FAILED, Status.SURVIVED
    elif _COLLAPSE.fullmatch(name):
        if_yes, if_no = Status.COLLAPSED, Status.SURVIVED
    elif _STATUS.fullmatch(name):
        if_yes = if_no = None  # programs differ on whether 0 or 1 is success
    else:
        return None

    def meaning(cell: str) -> Status | None:
        words, number = _words(cell), parse_number(cell, sheet.decimal)
        if words in columns.YES or number == 1 or (number and _EXIT.fullmatch(name)):
            return if_yes
        if words in columns.NO or number == 0:
            return if_no
        if _COLLAPSE.fullmatch(words):
            return Status.COLLAPSED
        if says_unfinished(cell):
            return Status.FAILED
        return Status.SURVIVED if _SOUND.fullmatch(words) else None

    cells = sheet.texts(column)
    meanings = {cell: meaning(cell) for cell in set(cells)}
    if None in meanings.values():
        return None
    return np.array([meanings[cell] for cell in cells])


def is_about_endings(name: str) -> bool:
    """Whether a column's name suggests that it tells how runs ended."""
    return bool(re.search(r"converg|finish|fail|status|collaps|diverg|abort|^ok$", name.lower()))


def _words(text: str) -> str:
    return re.sub(r"[\s_?-]+", " ", text[:80].casefold()).strip()
