"""The columns of a table that a study names as a record's times and accelerations."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictInt, StrictStr

from seisfrag.base.blocks import Block, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.tables import Sheet


def _check_column(given: Any) -> Any:
    if not (isinstance(given, str) and given.strip()) and not (type(given) is int and given >= 1):
        raise refusal("expected a column's name, or its position from 1")
    return given


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


_Column = Annotated[StrictInt | StrictStr, BeforeValidator(_check_column)]


class RecordColumns(Block):
    """The columns of a text file or a workbook, each by its name or by its position from 1."""

    time: _Column | None = None
    """The times, in s unless the header says otherwise."""
    acceleration: Annotated[
        tuple[_Column, ...],
        Field(min_length=1),
        BeforeValidator(_as_list, json_schema_input_type=int | str | list[int | str]),
    ]
    """The accelerations. A list gives a record for each horizontal column in it."""

    def positions(self, sheet: Sheet) -> tuple[int | None, list[int]]:
        """Those of the times, if they are named, and of the accelerations, from 0."""
        time = None if self.time is None else _position(sheet, self.time)
        columns = [_position(sheet, column) for column in self.acceleration]
        if len({time, *columns}) <= len(columns):
            raise InputError("'columns' names one of its columns twice")
        return time, columns


def _position(sheet: Sheet, column: int | str) -> int:
    if isinstance(column, str):
        if sheet.find(column) is not None or not (column.isdecimal() and len(column) < 9):
            return sheet.column(column)
        column = int(column)
    if not 1 <= column <= sheet.width:
        raise InputError(f"has {sheet.width} columns, so 'columns' cannot take column {column}")
    return column - 1
