"""The columns of a table of analyses, each checked for what its kind can hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.numerals import is_number, parse_number
from seisfrag.base.tables import Sheet
from seisfrag.fragility.experiment import Experiment
from seisfrag.fragility.measure_names import mentioned_measures, read_measure
from seisfrag.fragility.options import Fragility

LEVEL_NAMES = ("level", "levels", "intensity", "intensity_measure", "im", "iml")
_NAMING = ("case", "method", "limit_state")
YES, NO = ("true", "yes", "y"), ("false", "no", "n", "")
_ORIGINS = {
    "record": ("record", "record_id", "record_name", "ground_motion", "gm", "gm_id", "rsn"),
    "sample": ("sample", "sample_id"),
}
_COLLAPSE = ("collapse", "collapsed")
_NO_ANSWER = ("failed", "unfinished", "unconverged", "not converged", "diverged")


def level_column(sheet: Sheet, measure: str) -> int:
    """The column called ``level`` or the like, or else the one named after a measure."""
    column = sheet.find(*LEVEL_NAMES)
    if column is not None:
        return column
    named = {i: found for i, name in enumerate(sheet.names) if (found := read_measure(name))}
    chosen = [i for i, found in named.items() if found.measure == measure] or list(named)
    if len(chosen) > 1:
        raise sheet.error(
            f"has several intensities: {', '.join(sheet.header[i] for i in chosen)}",
            "Choose one with --measure, or call it 'level'.",
        )
    worded = [i for i, name in enumerate(sheet.header) if mentioned_measures(name)]
    return chosen[0] if chosen else worded[0] if len(worded) == 1 else sheet.column("level")


def levels(sheet: Sheet, column: int, damaged: Bools) -> Floats:
    """Intensities. Zero is allowed where nothing happened, and tells nothing."""
    values = sheet.numbers(column)
    sheet.refuse(values < 0, "an intensity cannot be negative")
    sheet.refuse((values == 0) & damaged, "a lognormal curve cannot be exceeded at zero intensity")
    return values


def counts(sheet: Sheet, column: int, most: Floats | None = None) -> Floats:
    """Whole numbers of runs, up to ``most``."""
    values, name = sheet.numbers(column), sheet.header[column]
    sheet.refuse(
        (values < 0) | (values % 1 != 0),
        f"'{name}' must be a whole number of runs, zero or more",
        "Fractions go in a column called 'probability'.",
    )
    if most is not None:
        sheet.refuse(values > most, f"'{name}' is more than the number of runs")
    return values


def probabilities(sheet: Sheet, column: int) -> Floats:
    """Ratios from 0 to 1."""
    values = sheet.numbers(column) / (100 if sheet.units[column] == "%" else 1)
    sheet.refuse((values < 0) | (values > 1), "a probability is from 0 to 1", "Write 0.1 for 10%.")
    return values


def demands(sheet: Sheet, column: int) -> Floats:
    """Responses. An empty cell is NaN, and the word ``collapse`` is infinite."""
    cells = ["inf" if cell.lower() in _COLLAPSE else cell for cell in sheet.texts(column)]
    return _respelt(sheet, column, ["" if c.lower() in _NO_ANSWER else c for c in cells])


def bounds(sheet: Sheet, column: int) -> tuple[Floats, Bools, Bools]:
    """Numbers, NaN where empty; and which are written as ``>2.5``, and which as ``<0.1``."""
    cells = sheet.texts(column)
    signs = np.array([cell[:1] for cell in cells])
    bare = [re.sub(r"^[<>≤≥]=? *(?=[\d.,])", "", cell) for cell in cells]
    return _respelt(sheet, column, bare), np.isin(signs, [">", "≥"]), np.isin(signs, ["<", "≤"])


def labels(sheet: Sheet) -> list[int]:
    """The columns that have a word in every row."""
    return [
        column
        for column in range(len(sheet.header))
        if all(cell and not is_number(cell) for cell in sheet.texts(column))
    ]


def _respelt(sheet: Sheet, column: int, cells: list[str]) -> Floats:
    spelt = replace(sheet, cells=(*sheet.cells[:column], cells, *sheet.cells[column + 1 :]))
    return spelt.numbers(column, finite=False)


def flags(sheet: Sheet, name: str) -> Bools:
    """A column of yes and no, which is all no if it is not there."""
    if sheet.find(name) is None:
        return np.zeros(len(sheet), dtype=bool)
    words, which = np.unique([cell.lower() for cell in sheet.texts(name)], return_inverse=True)
    meanings = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
    values = np.array([meanings.get(w, parse_number(w, sheet.decimal)) for w in words], float)[
        which
    ]
    sheet.refuse((values != 0) & (values != 1), f"'{name}' must be 0 or 1, or true or false")
    return values == 1


def origin_column(sheet: Sheet, name: str) -> int | None:
    """The column that says each row's ``record``, or its ``sample``."""
    return sheet.find(*_ORIGINS[name])


def has_records(sheet: Sheet) -> bool:
    """Whether a column says which record each row had."""
    return origin_column(sheet, "record") is not None


def _codes(sheet: Sheet, name: str, rows: Bools) -> Ints | None:
    """The different texts of a column in some rows, numbered from 0 as they first appear."""
    column = origin_column(sheet, name)
    if column is None:
        return None
    sheet.refuse_summaries(column, name)
    seen: dict[str, int] = {}
    texts = np.array(sheet.texts(column))[rows].tolist()
    return np.array([seen.setdefault(text, len(seen)) for text in texts], dtype=np.int64)


def naming(sheet: Sheet, by: Sequence[str]) -> list[int]:
    """The columns that say which curve a row belongs to: those ``by``, and the usual ones."""
    usual = [column for name in _NAMING if (column := sheet.find(name)) is not None]
    return [*(column for column in map(sheet.column, by) if column not in usual), *usual]


def group_names(sheet: Sheet, by: Sequence[str]) -> list[str]:
    """The curve of each row. A table that names none has one, whose name is empty."""
    texts = {column: sheet.texts(column) for column in naming(sheet, by)}
    telling = [
        cells
        for column, cells in texts.items()
        if len(set(cells)) > 1 or column == sheet.find("limit_state")
    ]
    return [", ".join(cells) for cells in zip(*telling, strict=True)] or [""] * len(sheet)


def groups(sheet: Sheet, by: Sequence[str]) -> Iterator[tuple[str, Bools]]:
    """The name and rows of each curve."""
    names = group_names(sheet, by)
    of_rows = np.array(names)
    for name in dict.fromkeys(names):
        yield name, of_rows == name


def curve_name(group: str, curve: str) -> str:
    """What one of a group's curves is called. Either part may be empty."""
    return ", ".join(filter(None, (group, curve))) or "exceedance"


def experiment(sheet: Sheet, rows: Bools, stripe: Ints, options: Fragility) -> Experiment:
    """With no ``record``, each row has its own; with no ``sample``, repeats are samples in turn."""
    record = _codes(sheet, "record", rows)
    if record is None:
        record = np.arange(rows.sum())
    sample = _codes(sheet, "sample", rows)
    if sample is None:
        cell = record * (stripe.max(initial=0) + 1) + stripe
        order = np.argsort(cell, kind="stable")
        sample = np.empty_like(cell)
        sample[order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    fresh = np.zeros(record.max(initial=-1) + 1, dtype=bool)
    return Experiment(record, sample, fresh, bool(sample.any()), options)


def unanswered(sheet: Sheet, rows: Bools) -> list[str]:
    """A warning of the rows that have no value, if there are any."""
    if not rows.any():
        return []
    return [
        f"{rows.sum():,} of {len(sheet):,} rows have no value, the first at line "
        f"{sheet.lines[rows][0]}. They count as neither survivals nor collapses."
    ]
