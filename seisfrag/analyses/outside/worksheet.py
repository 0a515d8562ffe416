"""Runs that the user made by hand, listed in and read back from a table."""

import math
from collections.abc import Iterable

from seisfrag.analyses.analysis import Batch, Pace, Setting
from seisfrag.analyses.outside.one_by_one import Job, OneByOne, Reply
from seisfrag.analyses.outside.replies import read_cell
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Row
from seisfrag.base.tables import Sheet, read_table
from seisfrag.structures.worksheet import Worksheet

_OWN_COLUMNS = ("run", "record", "level", "record_factor", "failed")
_ROUNDING = 5e-3  # a spreadsheet may save an input with as few as three digits


class WorksheetRuns(OneByOne):
    """Looks each run up by its label, so the rows may be sorted at will."""

    pace = Pace(1024, 1024)
    made_beforehand = True

    def __init__(self, model: Worksheet, setting: Setting) -> None:
        super().__init__(model, setting)
        self.file = model.file
        if len(self.responses) == 1 and "collapsed" not in setting.wanted:
            raise InputError(
                "the worksheet has no response to ask for", "Add 'responses'.", key=("structure",)
            )
        if setting.fresh:
            cause = "a worksheet cannot hold a new motion for each sample"
            raise InputError(cause, "Give the process a 'count'.", key=("records",))
        seen: dict[str, str] = {}
        for name in (*_OWN_COLUMNS, *setting.mean.values, *self.responses):
            if name.lower() in seen:
                cause = f"'{seen[name.lower()]}' and '{name}' would head two columns alike"
                raise InputError(cause, "Rename one.", key=("structure",))
            seen[name.lower()] = name
        self._sheet = read_table(model.file.data, str(model.file.path)) if model.file.data else None
        self._rows = _index(self._sheet) if self._sheet else {}
        self._columns: dict[str, int] = {}
        if self._sheet:
            for name in self.responses.keys() - {"collapsed"}:
                self._sheet.column(name)
            columns = {name: self._sheet.find(name) for name in seen.values()}
            self._columns = {name: at for name, at in columns.items() if at is not None}

    def blank_rows(self, batches: Iterable[Batch]) -> Iterable[Row]:
        """A row to fill in for each run."""
        for batch in batches:
            for job in self.jobs(batch):
                row: Row = {"run": job.label, **job.variables}
                if job.ground:
                    row |= {"record": job.ground.name, "record_factor": job.ground.scale}
                if job.level is not None:
                    row["level"] = job.level
                yield row | dict.fromkeys((*self.responses, "failed"))

    def reply(self, job: Job) -> Reply:
        sheet = self._sheet
        if sheet is None:
            raise InputError(
                "has not been written yet",
                "Write it with 'seisfrag worksheet', and fill it in.",
                str(self.file.path),
            )
        if job.label not in self._rows:
            inputs = ", ".join(
                f"{name} = {value:.6g}" for name, value in list(job.variables.items())[:8]
            )
            raise sheet.error(
                f"the row of run {job.label} ({inputs}) is missing",
                "Put it back. If the study has changed, 'seisfrag worksheet --out NEW.csv' lists "
                "the runs that it needs now.",
            )
        row = self._rows[job.label]
        given = {
            name: read_cell(cell, sheet.decimal, per_cent=sheet.units[column] == "%")
            for name, column in self._columns.items()
            if (cell := sheet.cells[column][row].strip())
        }
        for name, value in job.variables.items():
            written = given.get(name, value)
            if isinstance(written, str) or not math.isclose(written, value, rel_tol=_ROUNDING):
                cause = f"{name} is {written}, but run {job.label} has {value:.6g}"
                raise sheet.error(cause, "Were the columns sorted apart?", row)
        for flag in ("failed", "collapsed"):
            if given.get(flag, 0.0) not in (0.0, 1.0):
                raise sheet.error(f"'{flag}' must be 0, 1 or empty, not {given[flag]}", "", row)
        if given.get("failed"):
            return Reply({}, "marked as failed in the worksheet")
        for name in () if given.get("collapsed") else self.responses:
            number = given.get(name)
            if name != "collapsed" and (not isinstance(number, float) or math.isinf(number)):
                raise sheet.error(
                    f"'{name}' is {given.get(name, 'empty')}",
                    "Give a number, or put 1 under 'collapsed' or 'failed'.",
                    row,
                )
        return Reply({name: given[name] for name in self.responses if name in given})


def _index(sheet: Sheet) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, label in enumerate(sheet.texts("run")):
        if not label:
            raise sheet.error("'run' is empty", "Keep the names that 'worksheet' wrote.", row)
        if label.lower() in rows:
            first = sheet.lines[rows[label.lower()]]
            raise sheet.error(f"run {label} is repeated from line {first}", "Keep one row.", row)
        rows[label.lower()] = row
    return rows
