"""From a file's bytes to text, however it was saved."""

import codecs
import gzip
import io
import zlib

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.workbooks import is_workbook, workbook_text

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "is a zip archive or a workbook, not text", "Unpack it, or save it as CSV."),
    (b"\xd0\xcf\x11\xe0", "is an old or locked Office document", "Save it as CSV or .xlsx."),
    (b"%PDF", "is a PDF document, not text", ""),
    (b"\x89HDF", "is an HDF5 file, not text", ""),
    (b"{\\rtf", "is rich text", "Save it as plain text."),
    (b"version https://git-lfs", "is a Git LFS pointer, not the data", "Run 'git lfs pull'."),
)


def expand(data: bytes, file: str, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of a gzip file; any other data as it is.

    Raises:
        InputError: it is damaged, or expands to more than ``limit`` bytes.
    """
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return read_within(stream, limit, file)
    except (OSError, EOFError, zlib.error):
        raise InputError("is a truncated or damaged gzip file", "Fetch it again.", file) from None


def read_within(stream: io.BufferedIOBase, limit: int, file: str) -> bytes:
    """All of a decompressing stream, which is given up as soon as it passes ``limit`` bytes."""
    content = io.BytesIO()
    while piece := stream.read(2**20):
        content.write(piece)
        if content.tell() > limit:
            raise InputError(f"expands to more than the limit of {limit // 2**20} MiB", file=file)
    return content.getvalue()


def decode(data: bytes, file: str, limit: int = limits.FILE_BYTES) -> str:
    """The text of a file, gzipped or not, with every line ended by a plain newline.

    Text that is not Unicode is read as Windows-1252. Numbers and keywords are the same in every
    code page, so a wrong choice can only garble a title or a label.

    Raises:
        InputError: it is not text, or expands to more than ``limit`` bytes.
    """
    data = expand(data, file, limit)
    for magic, cause, mend in _NOT_TEXT:
        if data.startswith(magic):
            raise InputError(cause, mend, file)
    # DOS ends a file with Ctrl-Z, and tapes pad it with zeros.
    text = _characters(data, file).replace("\ufeff", "")
    end = len(text.rstrip("\x00\x1a \t\r\n"))
    text = text[:end] + text[end:].partition("\x00")[0].partition("\x1a")[0]
    if "\x00" in text:
        raise InputError("is binary, not text", file=file)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def as_typed(text: str, file: str = "") -> str:
    """Keys and values without the no-break spaces of a web page or a word processor.

    Raises:
        InputError: they were copied with their Markdown fence.
    """
    if text.lstrip().startswith("```"):
        raise InputError("starts with a Markdown fence", "Remove the lines with ```.", file)
    return text.replace("\u00a0", " ").replace("\u202f", " ")


def table_text(data: bytes, file: str) -> str:
    """As `decode`, for a file that may hold a table, and so may be a workbook."""
    data = expand(data, file)
    return workbook_text(data, file) if is_workbook(data) else decode(data, file)


def _characters(data: bytes, file: str) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(
                f"is binary, or {encoding.upper()} text that is truncated or damaged", file=file
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero byte in each ASCII character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > 0.4 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.4 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None
