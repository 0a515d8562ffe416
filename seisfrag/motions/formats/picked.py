"""The columns of a table that a study names as a record's times and accelerations."""

from seisfrag.base.blocks import Block
from seisfrag.base.column_keys import Column, Columns, position
from seisfrag.base.errors import InputError
from seisfrag.base.tables import Sheet


class RecordColumns(Block):
    """The columns of a text file or a workbook, each by its name or by its position from 1."""

    time: Column | None = None
    """The times, in s unless the header says otherwise."""
    acceleration: Columns
    """The accelerations. A list gives a record for each horizontal column in it."""

    def positions(self, sheet: Sheet) -> tuple[int | None, list[int]]:
        """Those of the times, if they are named, and of the accelerations, from 0."""
        time = None if self.time is None else position(sheet, self.time)
        columns = [position(sheet, column) for column in self.acceleration]
        if len({time, *columns}) <= len(columns):
            raise InputError("'columns' names one of its columns twice")
        return time, columns
