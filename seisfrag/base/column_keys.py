"""The columns of a table that a study names under ``columns``."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictInt, StrictStr

from seisfrag.base.blocks import one_or_many, refusal
from seisfrag.base.tables import Sheet


def _check_column(given: Any) -> Any:
    if not (isinstance(given, str) and given.strip()) and not (type(given) is int and given >= 1):
        raise refusal("expected a column's name, or its position from 1")
    return given


Column = Annotated[StrictInt | StrictStr, BeforeValidator(_check_column)]
Columns = Annotated[tuple[Column, ...], Field(min_length=1), one_or_many(int | str)]


def position(sheet: Sheet, column: int | str) -> int:
    """Where a column is, from 0, given its name or its position from 1."""
    if isinstance(column, str):
        if sheet.find(column) is not None or not (column.isdecimal() and len(column) < 9):
            return sheet.column(column)
        column = int(column)
    if not 1 <= column <= sheet.width:
        raise sheet.error(f"has {sheet.width} columns, so 'columns' cannot take column {column}")
    return column - 1
