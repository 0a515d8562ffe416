"""A finished study, as results.h5 holds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from seisfrag.base import limits
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings, Row
from seisfrag.base.units import Units
from seisfrag.motions.record import Record
from seisfrag.results.results_file import ResultsFile
from seisfrag.results.run_store import StoredRuns


@dataclass(frozen=True)
class Provenance:
    """All that is needed to load the study again with none of its files at hand."""

    file: str  # the study file's name, without its folder
    text: str
    overrides: tuple[str, ...] = ()  # as --set spells them
    files: Mapping[str, bytes] = field(default_factory=dict)  # that it names, records apart
    records: Mapping[str, tuple[Record, ...]] = field(default_factory=dict)  # by case


@dataclass(frozen=True, eq=False)
class Results:
    """The tables of a study, and the runs behind them.

    Every row and series has a ``case``, which is "" in a study without cases. Beside the answers,
    four tables describe the study: ``variables``, ``conditions`` (limit_state, condition),
    ``intensity`` (measure, unit, period, damping) and ``methods`` (method, type, source, …).
    """

    title: str
    units: Units
    findings: Findings
    provenance: Provenance
    versions: Mapping[str, str]
    stored_runs: Mapping[tuple[str, str], StoredRuns]  # by case and method, in the study's order
    source: ResultsFile

    @property
    def path(self) -> Path:
        """Where results.h5 is."""
        return self.source.path

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt a number."""
        return list(self.findings.warnings)

    @property
    def tables(self) -> list[str]:
        """The names of the tables that have rows."""
        return [name for name, table in self.findings.tables.items() if table]

    @property
    def has_many_cases(self) -> bool:
        """Whether they are summarised, and not shown one by one."""
        return len({case for case, _ in self.stored_runs}) > limits.FEW_CASES

    def table(self, name: str, /, **wanted: float | str | None) -> list[Row]:
        """The rows of a table as dictionaries, or those whose cells equal ``wanted``."""
        return self.findings.table(name).where(**wanted)

    def runs(self, method: str | None = None, case: str | None = None) -> StoredRuns:
        """Every run of a method; by default the first method of the first case."""
        return self.stored_runs[self.pick(method, case)]

    def pick(self, method: str | None, case: str | None) -> tuple[str, str]:
        """The case and the method that `runs` takes for these."""
        cases = list(dict.fromkeys(name for name, _ in self.stored_runs))
        case = cases[0] if case is None else case
        if case not in cases:
            raise InputError(
                f"has no case '{case}'", suggest(case, filter(None, cases)), str(self.path)
            )
        methods = [name for of_case, name in self.stored_runs if of_case == case]
        method = methods[0] if method is None else method
        if method not in methods:
            raise InputError(f"has no method '{method}'", suggest(method, methods), str(self.path))
        return case, method
