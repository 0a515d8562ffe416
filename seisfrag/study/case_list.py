"""What each case of a study changes, from whichever form ``cases`` has."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import ValidationError

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Cell, Findings
from seisfrag.base.numerals import MISSING, parse_number
from seisfrag.base.sources import Sources
from seisfrag.base.tables import Sheet, read_table
from seisfrag.study.case_forms import CaseGrid, CaseTable, Steps, too_many_cells
from seisfrag.study.case_keys import check_change, key_of_header
from seisfrag.study.document import Document, Row
from seisfrag.study.messages import explain
from seisfrag.study.overrides import parse_override, read_value, spell_value
from seisfrag.study.schema import StudyFile

_NAMING = ("taxonomy", "id", "case", "name")
_NO_VALUE = MISSING - {"", "na", "none", "null"}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True, eq=False)
class CaseList:
    """A study after ``--set``, and the overrides of each of its cases."""

    base: Document
    changes: dict[str, Mapping[str, Any]]  # by case, and then by key as --set writes it
    rows: dict[str, Row] = field(default_factory=dict)  # of cases from a table or a grid
    findings: Findings = field(default_factory=Findings)  # with their table ``cases``

    def __iter__(self) -> Iterator[Document]:
        return map(self.document, self.changes or [""])

    def document(self, case: str) -> Document:
        """The study as a case has it."""
        if not self.changes:
            return self.base
        placed = replace(self.base, case=case, row=self.rows.get(case))
        with placed.placing_errors():
            for path, value in self.changes[case].items():
                key = (path,) if self.rows else ("cases", case, path)
                check_change(path, value, self.base, key)
        return placed.changed(self.changes[case].items(), case)


def list_cases(written: Document, settings: Sequence[str], sources: Sources) -> CaseList:
    """The cases of a study. ``--set`` comes first, so a case's own overrides win.

    Raises:
        InputError: ``cases`` is wrong, or its table is.
    """
    overrides = [parse_override(text) for text in settings]
    document = written.changed(overrides)
    with document.placing_errors():
        content = {"cases": document.content.get("cases")}
        try:
            cases = StudyFile.model_validate(content, context=sources).cases
        except ValidationError as failure:
            raise explain(failure, content) from None
        rest = {key: value for key, value in document.content.items() if key != "cases"}
        base = replace(document, content=rest)
        if isinstance(cases, CaseTable):
            found = _from_table(cases, base)
        elif isinstance(cases, CaseGrid):
            found = _from_grid(cases, base)
        else:
            found = CaseList(document, {name: given or {} for name, given in cases.items()})
    for path, _ in overrides:
        if found.changes and all(path in changes for changes in found.changes.values()):
            raise InputError(
                f"--set {path} would change nothing, since every case sets it",
                "Change the cases, or run without them: --set cases=null.",
                document.file,
            )
    return found


def _from_grid(grid: CaseGrid, base: Document) -> CaseList:
    columns: dict[str, list[Any]] = {}
    paths: dict[str, str] = {}
    places = zip(*itertools.product(*map(range, grid.shape)), strict=True)
    for index, (axis, steps) in enumerate(zip(grid.grid, places, strict=True)):
        for header, given in axis.items():
            values = given.values() if isinstance(given, Steps) else given
            try:
                paths[header] = key_of_header(header, values, base, paths)
            except InputError as error:
                line = base.line_of(("cases", "grid", index, header))
                raise replace(error, file=base.file, line=line) from None
            columns[header] = [values[step] for step in steps]
    count, line = len(next(iter(columns.values()))), base.line_of(("cases", "grid"))
    rows = {f"case_{number + 1}": Row(base.file, line, line) for number in range(count)}
    return _listed(base, rows, columns, paths, removes=True)


def _from_table(table: CaseTable, base: Document) -> CaseList:
    keys = (table.id,) if table.id else _NAMING
    sheet = read_table(table.file.data, str(table.file.path), keys)
    folded = [header.casefold() for header in sheet.header]
    naming = next(folded.index(key.casefold()) for key in keys if key.casefold() in folded)
    top, rows = sheet.header_line, _rows(sheet, naming)
    warnings, ignored = sheet.warnings + sheet.doubt_summaries(naming, "run as a case"), {naming}
    for name in table.ignore:
        found = [i for i, header in enumerate(sheet.header) if header == name]
        found = found or [i for i, header in enumerate(folded) if header == name.casefold()]
        if not found:
            mend = suggest(name, sheet.header)
            raise InputError(f"has no column '{name}' to ignore", mend, sheet.file, top)
        ignored.update(found)
    columns: dict[str, list[Any]] = {}
    paths: dict[str, str] = {}
    shouted = all(header == header.upper() for header in sheet.header)
    for column, header in enumerate(sheet.header):
        if column in ignored or (not header and _is_idle(sheet.texts(column))):
            continue
        try:
            path = key_of_header(header, (), base, paths, shouted)
            columns[header] = _values(sheet, column)
            paths[header] = key_of_header(header, columns[header], base, paths, shouted)
        except InputError as error:
            raise (error if error.file else replace(error, file=sheet.file, line=top)) from None
        if all(value is None for value in columns[header]):
            warnings.append(f"{sheet.file}: the column '{header}' is empty, so it sets no {path}.")
    listed = _listed(base, rows, columns, paths, removes=False)
    listed.findings.warnings += warnings
    return listed


def _is_idle(cells: list[str]) -> bool:
    """Whether a column with no header is empty, or only counts the rows, as pandas writes one."""
    counting = cells[0] in ("0", "1") and cells == [
        str(int(cells[0]) + n) for n in range(len(cells))
    ]
    return counting or not any(cells)


def _rows(sheet: Sheet, naming: int) -> dict[str, Row]:
    if cause := too_many_cells(len(sheet), sheet.width - 1):
        raise sheet.error(cause)
    rows: dict[str, Row] = {}
    for row, (name, line) in enumerate(zip(sheet.texts(naming), sheet.lines.tolist(), strict=True)):
        if not name:
            mend = f"Give it one under '{sheet.header[naming]}'."
            raise sheet.error("this case has no name", mend, row)
        if _UNPRINTABLE.search(name):
            raise sheet.error(
                f"the name {name[:80]!r} holds a control character", "Remove it.", row
            )
        if name in rows:
            cause = f"the name '{name}' is at line {rows[name].line} too"
            raise sheet.error(cause, "Give each case its own.", row)
        rows[name] = Row(sheet.file, line, sheet.header_line)
    return rows


class _Removed:
    """A cell that says ``null``, which removes its key where an empty cell leaves it."""


def _values(sheet: Sheet, column: int) -> list[Any]:
    @functools.cache
    def value(cell: str) -> Any:
        if "," in cell and sheet.decimal == "," and (number := parse_number(cell, ",")) is not None:
            return number
        # To YAML, # starts a comment, which would remove the key; and n/a would be a quotient.
        if cell.startswith("#") or cell == "NA" or cell.lower() in _NO_VALUE:
            raise InputError(f"holds '{cell[:40]}', which is no value", "Mend it, or empty it.")
        found = read_value(cell.replace("−", "-")) if cell else None
        return _Removed if cell and found is None else found

    values = []
    for row, cell in enumerate(sheet.texts(column)):
        try:
            values.append(value(cell))
        except InputError as error:
            cause = f"the cell under '{sheet.header[column]}' {error.cause}"
            raise sheet.error(cause, error.mend, row) from None
    return values


def _listed(
    base: Document,
    rows: dict[str, Row],
    columns: dict[str, list[Any]],
    paths: dict[str, str],
    removes: bool,
) -> CaseList:
    """With ``removes``, a value of None removes its key, and otherwise it changes nothing."""
    changes: dict[str, Mapping[str, Any]] = {
        name: {
            paths[header]: None if values[index] is _Removed else values[index]
            for header, values in columns.items()
            if removes or values[index] is not None
        }
        for index, name in enumerate(rows)
    }
    findings = Findings()
    cells = {
        paths[header] if header == "case" else header: list(map(_cell, values))
        for header, values in columns.items()
    }
    findings.add("cases", case=list(rows), **cells)
    return CaseList(base, changes, rows, findings)


def _cell(value: Any) -> Cell:
    if isinstance(value, list | dict) or value is _Removed:
        return spell_value(None if value is _Removed else value)
    kinds = (kind for kind in (bool, int, float) if isinstance(value, kind))
    return next((kind(value) for kind in kinds), value)
