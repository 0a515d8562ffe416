"""A table for people, and the labels and groupings that all of them share."""

from collections.abc import Iterable
from dataclasses import dataclass

from seisfrag.base.findings import Row
from seisfrag.results.results import Results

WITH_FAILED = "if failed runs exceed"
FEW_ROWS, FEW_CASES = 24, 8


@dataclass(frozen=True)
class Section:
    """A table under a heading."""

    title: str
    rows: list[Row]
    footer: str = ""


def variant(row: Row) -> str:
    """The case and method of a row, as one label."""
    return ", ".join(filter(None, (row.get("case"), row.get("method"))))


def measure_label(results: Results) -> str:
    """What the levels are, such as ``sa (g)``."""
    kinds = {(row["measure"], row["unit"]) for row in results.table("intensity")}
    if len(kinds) != 1:
        return "level"
    ((name, unit),) = kinds
    return f"{name} ({unit})" if unit else name


def middle_level(rows: Iterable[Row]) -> float | None:
    """The level at which a table or figure shows rows that it has no room for at every level."""
    levels: list[float | None] = list(dict.fromkeys(row["level"] for row in rows))
    return levels[(len(levels) - 1) // 2]


def only(row: Row, columns: str) -> Row:
    """Some cells of a row, by their names between spaces."""
    return {name: row.get(name) for name in columns.split()}


def grouped(rows: Iterable[Row], column: str) -> list[Row]:
    """Rows with the same cell in ``column`` together, so that methods and cases are neighbours."""
    groups: dict[object, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[column], []).append(row)
    return [
        row for group in groups.values() for row in sorted(group, key=lambda r: r.get("level") or 0)
    ]
