"""Excel workbooks (.xlsx), turned into the text that the table reader takes."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import closing
from itertools import islice
from typing import Any

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import is_number
from seisfrag.base.wording import some_of

# A formula with no stored value. One of type "str" may rightly be empty.
_UNCALCULATED = re.compile(
    rb'<c r="(\w{2,12})"(?![^<>]*t="str")[^<>]*+><f[^<>]*+>(?:[^<>]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def is_workbook(data: bytes) -> bool:
    """Whether these are the bytes of an .xlsx file, which is a kind of zip archive."""
    if not data.startswith(b"PK\x03\x04") or b"xl/workbook" not in data:
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return b"[Content_Types].xml" in data  # so that its damage is reported as a workbook's


def workbook_text(data: bytes, file: str, limit: int = limits.FILE_BYTES) -> str:
    """The one filled sheet, with a line for each row and a tab between cells.

    A formula gives the value that was stored with it. Nothing is calculated, and no macro is run.

    Raises:
        InputError: it is damaged, has several filled sheets, or passes a limit on archives.
    """
    try:
        _check_archive(data, limit)
        sheets = _filled_sheets(data, limit)
    except InputError as error:
        raise error.in_file(file) from None
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            "is a truncated or damaged workbook", "Save it again, or as CSV.", file
        ) from None
    if len(sheets) > 1:
        raise InputError(
            f"has {len(sheets)} filled sheets: {some_of(map(repr, sheets))}",
            "Save the one that you mean as a workbook of its own, or as CSV.",
            file,
        )
    if not sheets:
        raise InputError("is an empty workbook", file=file)
    return sheets.popitem()[1]


def _check_archive(data: bytes, limit: int) -> None:
    """`zipfile` expands no member beyond its stated size, so the stated sizes can be trusted."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > limits.ARCHIVE_MEMBERS:
            raise InputError(f"holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files")
        if sum(member.file_size for member in members) > limit:
            raise _too_large(limit)
        if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise InputError("is compressed in an unusual way", "Save it again, or as CSV.")
        for member in members:
            with archive.open(member) as stream:
                content = stream.read(member.file_size)
            if content.count(b"</row>") > limits.SHEET_ROWS:  # long before openpyxl would finish
                raise _too_long()
            if b"</f>" in content and (formula := _UNCALCULATED.search(content)):
                raise InputError(
                    f"the formula in cell {formula[1].decode()} has never been calculated",
                    "Open the workbook in a spreadsheet program, and save it.",
                )


def _filled_sheets(data: bytes, limit: int) -> dict[str, str]:
    import openpyxl  # slow to import, and seldom needed

    texts, writer = {}, _Writer(limit)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and charts that openpyxl could not keep
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        with closing(book):
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state too few rows, which would be lost
                rows = sheet.iter_rows()  # with every empty one before a row's stated number
                texts[sheet.title] = "".join(map(writer.line, islice(rows, limits.SHEET_ROWS)))
                if next(rows, None) is not None:
                    raise _too_long()
    return {title: text for title, text in texts.items() if text.strip()}


class _Writer:
    """Keeps one account for all sheets, since a few bytes can name a far cell or a long string."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.rows = self.cells = self.characters = 0

    def line(self, row: Iterable[Any]) -> str:
        cells = []
        for cell in row:
            cells.append("" if cell.value is None else _spelt(cell))
            self.characters += len(cells[-1])
            if self.characters > self.limit:
                raise _too_large(self.limit)
        self.rows += 1
        self.cells += len(cells)
        if self.rows > limits.TABLE_LINES:
            raise InputError(f"has more than the limit of {limits.TABLE_LINES:,} lines")
        if self.cells > limits.TABLE_CELLS:
            raise InputError(f"has more than the limit of {limits.TABLE_CELLS:,} cells")
        return "\t".join(cells).rstrip("\t") + "\n"


def _spelt(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        if not value.isascii() and is_number(value):
            return value.strip()  # with the no-break spaces between its thousands
        return " ".join(value.split()).replace('"', "″")
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        # As the user sees it: under "drift (%)", the stored 0.02 would be read as 0.02%.
        return f"{100 * value:.15g}%"
    return str(value)


def _too_long() -> InputError:
    return InputError(f"has more than the limit of {limits.SHEET_ROWS:,} rows a sheet")


def _too_large(limit: int) -> InputError:
    return InputError(f"expands to more than the limit of {limit // 2**20} MiB")
