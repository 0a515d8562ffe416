"""What analyses, methods and fits hand upward: tables, data for figures, and words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cell = float | int | str | bool | None
Row = dict[str, Any]


class Table:
    """Tidy rows, held by column. An empty cell is None, and NaN is stored as one."""

    def __init__(self) -> None:
        self.columns: dict[str, list[Cell]] = {}
        self._length = 0

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Row]:
        for cells in zip(*self.columns.values(), strict=True):
            yield dict(zip(self.columns, cells, strict=True))

    def add(self, /, **cells: Any) -> None:
        """Append rows. A sequence gives a cell to each row, and a scalar the same to all."""
        lists = {name: _plain_cells(cell) for name, cell in cells.items() if _is_sequence(cell)}
        count = len(next(iter(lists.values()))) if lists else 1
        self.extend(
            {
                name: lists[name] if name in lists else [_plain(cell)] * count
                for name, cell in cells.items()
            },
            count,
        )

    def extend(self, columns: Mapping[str, list[Cell]], count: int) -> None:
        """Append ``count`` rows whose cells are plain already, as another table's are."""
        for name, cells in columns.items():
            if name not in self.columns:
                self.columns[name] = [None] * self._length
            self.columns[name] += cells
        if len(columns) < len(self.columns):
            for name in self.columns.keys() - columns.keys():
                self.columns[name] += [None] * count
        self._length += count

    def where(self, /, **wanted: Cell) -> list[Row]:
        """The rows whose cells equal ``wanted``."""
        rows: Sequence[int] = range(self._length)
        for name, cell in wanted.items():
            column = self.columns.get(name)
            rows = [row for row in rows if (column[row] if column else None) == cell]
        return [{name: cells[row] for name, cells in self.columns.items()} for row in rows]


def _is_sequence(cell: Any) -> bool:
    return isinstance(cell, list | tuple | range) or (
        isinstance(cell, np.ndarray) and cell.ndim > 0
    )


def _plain_cells(cells: Any) -> list[Cell]:
    if isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in "fiub":
        return [None if cell != cell else cell for cell in cells.tolist()]
    return [cell if type(cell) is str else _plain(cell) for cell in cells]


def _plain(cell: Any) -> Cell:
    if isinstance(cell, np.generic | np.ndarray):
        cell = cell.item()
    return None if isinstance(cell, float) and math.isnan(cell) else cell


@dataclass(frozen=True)
class Series:
    """Numeric arrays that a figure needs and no table holds, such as a time history."""

    kind: str  # what figures look it up by
    arrays: Mapping[str, NDArray[Any]]
    labels: Mapping[str, Cell | Sequence[Cell]] = field(default_factory=dict)


@dataclass
class Findings:
    """One part of a study's results. The study adds ``case`` and ``method`` to rows and series."""

    tables: dict[str, Table] = field(default_factory=dict)
    series: list[Series] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # reasons to doubt a number
    notes: list[str] = field(default_factory=list)  # choices made, that a report should state

    def add(self, table: str, /, **cells: Any) -> None:
        """Append rows to a table, as `Table.add` does."""
        self.tables.setdefault(table, Table()).add(**cells)

    def table(self, name: str) -> Table:
        """The table called ``name``, which may be empty."""
        return self.tables.get(name) or Table()

    def merge(self, other: "Findings", /, **stamp: Cell) -> None:
        """Take in ``other``, with ``stamp`` as the first cells of its rows and on its series."""
        for name, table in other.tables.items():
            if table:
                stamps = {key: [_plain(cell)] * len(table) for key, cell in stamp.items()}
                self.tables.setdefault(name, Table()).extend(stamps | table.columns, len(table))
        self.series += [Series(s.kind, s.arrays, {**stamp, **s.labels}) for s in other.series]
        source = ", ".join(str(cell) for cell in stamp.values() if cell)
        self.warnings += [f"{source}: {text}" if source else text for text in other.warnings]
        self.notes += [f"{source}: {text}" if source else text for text in other.notes]
