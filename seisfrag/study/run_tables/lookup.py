"""The evaluator of a ``run_table``. It reads the table as ``seisfrag fit`` does."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Pace, Remains, Responses, Setting
from seisfrag.base.arrays import Bools
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.base.tables import read_table
from seisfrag.base.wording import some_of
from seisfrag.fragility import columns
from seisfrag.fragility.run_table import read_runs
from seisfrag.fragility.unused_columns import account_for_columns
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.stripes import RecordSet
from seisfrag.risk.demands import kind_of_demand
from seisfrag.risk.loss.model import bind_loss
from seisfrag.risk.loss.options import Loss
from seisfrag.structures.run_table import RunTable
from seisfrag.study.run_tables.arrangement import arrange
from seisfrag.study.run_tables.responses import Response, judge_sizes, read_levels, read_responses

_REASON = "the table has no answer"
_ONE_EACH = "For results of each, give each its own table, in a case of its own."


class TabledRuns(Evaluator):
    """Every sample of the study's variables meets the same rows."""

    pace = Pace(2**16, 4096)
    made_beforehand = True

    def __init__(
        self, structure: RunTable, setting: Setting, loss: Loss | None, demands: Iterable[str]
    ) -> None:
        assert setting.gauge
        wanted = (setting.wanted | set(demands)) - {*setting.mean.values, *setting.derived, "g"}
        sheet = read_table(structure.file.data, str(structure.file.path))
        table = read_runs(sheet, setting.gauge.name, sorted(wanted))
        self.table = table = replace(table, levels=read_levels(table, setting.gauge))
        found = read_responses(table, wanted, setting.mean.units)
        if loss:
            wanted |= set(bind_loss(loss, [*found, *setting.derived], False).responses)
        self.remarks = Findings(warnings=[*sheet.warnings, *table.warnings])
        self._status = self._end_rows(found, [found[name] for name in wanted if name in found])
        survived = self._status == Status.SURVIVED
        self.remarks.merge(judge_sizes(table.sheet, found, survived))
        self.remarks.warnings += self._idle_columns(found, wanted)
        collapsed = self._status == Status.COLLAPSED
        self.layout = arrange(table.sheet, table.levels, collapsed, self.remarks)
        self.records = self.layout.names
        self._values = {
            name: np.where(np.isfinite(each.values), each.values, np.nan)
            for name, each in found.items()
        } | {"collapsed": collapsed.astype(float)}
        # A column with gaps is kept with the runs, but nothing may rest on it.
        self.responses = {
            name: each.unit
            for name, each in found.items()
            if not np.isnan(self._values[name][survived]).any()
        } | {"collapsed": ""}

    def _end_rows(self, found: dict[str, Response], needed: list[Response]) -> np.ndarray:
        table = self.table
        demands = [each for name, each in found.items() if kind_of_demand(name)]

        def in_any(test: np.ufunc, among: list[Response]) -> Bools:
            return np.any([np.zeros(len(table.sheet), bool), *(test(r.values) for r in among)], 0)

        collapsed = table.collapsed | in_any(np.isinf, needed + demands)
        empty = in_any(np.isnan, needed)
        if demands:
            empty |= ~in_any(np.isfinite, demands)
        empty &= ~collapsed & ~table.failed
        self.remarks.warnings += columns.unanswered(table.sheet, empty)
        failed = np.where(empty | table.failed, Status.FAILED, Status.SURVIVED)
        return np.where(collapsed, Status.COLLAPSED, failed).astype(np.int8)

    def _idle_columns(self, found: dict[str, Response], wanted: frozenset[str]) -> list[str]:
        table, sheet = self.table, self.table.sheet
        for column in columns.naming(sheet, ()):
            if len(groups := list(dict.fromkeys(sheet.texts(column)))) > 1:
                raise sheet.error(
                    f"the column '{sheet.header[column]}' splits its runs into {len(groups)} "
                    f"groups: {some_of(groups, 4)}",
                    _ONE_EACH,
                )
        used = {
            each.column for name, each in found.items() if name in wanted or kind_of_demand(name)
        }
        told = account_for_columns(sheet, used | set(table.flags), table.level, (), _ONE_EACH)
        self.remarks.notes += [f"{sheet.file}: {note}" for note in told.notes]
        return told.warnings

    def bound(self, setting: Setting) -> Setting:
        """The study's setting, with the table's levels and each level's own records."""
        layout, stripes = self.layout, []
        if (layout.rows < 0).any():
            stripes = [
                RecordSet(level, None, tuple(np.flatnonzero(rows >= 0).tolist()))
                for level, rows in zip(layout.levels, layout.rows.T, strict=True)
            ]
        return replace(
            setting, levels=layout.levels, stripes=tuple(stripes), originals=layout.originals
        )

    def check_method(self, method: Method, problem: Problem) -> None:
        """Refuse a method that would want other runs than the table's."""
        if method.design(problem) is None:
            cause = "this method chooses its runs as it goes, but a run_table's are made already"
            raise InputError(cause, "Use deterministic, pem, or mc without target_cov.")
        if self.layout.kind == "search" and method.type != "deterministic":
            cause = "the table's records each have levels of their own"
            raise InputError(cause, "Use deterministic, or give runs at shared levels.")

    def evaluate(self, batch: Batch) -> Responses:
        slots = np.zeros(batch.shape, int)
        if batch.levels is not None:
            slots = np.searchsorted(self.layout.levels, np.nan_to_num(batch.levels))
        rows = self.layout.rows[np.array(batch.records)[:, None], slots]
        made = rows >= 0 if batch.levels is None else (rows >= 0) & ~np.isnan(batch.levels)
        status = np.where(made, self._status[rows], Status.SKIPPED).astype(np.int8)
        remains = tuple(
            Remains((i, j, k), f"{_REASON} at line {self.table.sheet.lines[rows[i, j, k]]}", "")
            for i, j, k in np.argwhere(status == Status.FAILED).tolist()
        )
        return Responses(
            {name: values[rows] for name, values in self._values.items()},
            status,
            self.table.levels[rows] if batch.levels is None else batch.levels,
            (_REASON,) * bool(remains),
            remains,
        )
