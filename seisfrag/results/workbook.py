"""tables.xlsx: every table as a sheet, for spreadsheets that misread UTF-8 or decimal points."""

import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from seisfrag.base.findings import Cell
from seisfrag.results.results import Results
from seisfrag.results.tables import NOT_XML, in_standard_form

_MOST_ROWS = 2**20 - 1  # of a sheet, beneath its header; a longer table goes on in another
_MISREAD = re.compile(r"\s*[=+\-@#]")  # as a formula or an error, if its type were left open


def workbook_files(results: Results) -> dict[str, bytes]:
    """The workbook, by its name in the output folder. Its last sheet holds the warnings."""
    book = Workbook(write_only=True)
    for name in results.tables:
        table = in_standard_form(name, results.findings.table(name))
        rows = zip(*table.columns.values(), strict=True)
        for part in range(math.ceil(len(table) / _MOST_ROWS)):
            title = name[:27] + f" {part + 1}" * (part > 0)
            _add_sheet(book, title, list(table.columns), itertools.islice(rows, _MOST_ROWS))
    if results.warnings:
        _add_sheet(book, "warnings", ["warning"], ([text] for text in results.warnings))
    stream = io.BytesIO()
    book.save(stream)
    return {"tables.xlsx": stream.getvalue()}


def _add_sheet(book: Any, title: str, names: list[str], rows: Iterable[Sequence[Cell]]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, name in enumerate(names, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = max(13, len(name) + 2)
    header = [_text(sheet, name) for name in names]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows:
        sheet.append([_cell(sheet, cell) for cell in row])


def _cell(sheet: Any, cell: Cell) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        cell = str(cell)
    return (_text(sheet, cell) if cell else None) if isinstance(cell, str) else cell


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, NOT_XML.sub("\ufffd", text))
    cell.data_type = "s"
    if _MISREAD.match(text):
        cell.quotePrefix = True  # so that it stays text when it is edited
    return cell
