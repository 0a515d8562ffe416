"""The public `Results`: the stored ones, with the figures and frames that are made from them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.wording import some_of
from seisfrag.results import results
from seisfrag.results.notebook import Glance, dataframe
from seisfrag.results.tables import COLUMNS, in_standard_form

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from seisfrag.results.figures.canvas import Plot


class Results(Glance, results.Results):
    """A finished study: its tables, its figures and the runs behind them."""

    def dataframe(self, table: str) -> Any:
        """A table as a pandas DataFrame, with the columns of its CSV file."""
        if table not in (*self.tables, *COLUMNS):
            raise InputError(f"there is no table '{table}'", suggest(table, self.tables))
        columns = in_standard_form(table, self.findings.table(table)).columns
        nan = float("nan")  # else a column with no cell at all would not be one of numbers
        return dataframe({n: [nan if c is None else c for c in own] for n, own in columns.items()})

    @property
    def figures(self) -> list[str]:
        """The names of the report's figures, in its order."""
        return [plot.name for plot in sorted(self._plots(), key=lambda plot: plot.order)]

    def figure(self, name: str) -> "Figure":
        """One of the report's figures, newly drawn, to restyle and save."""
        drawn = self._plots(name)
        if not drawn or drawn[-1].name != name:
            raise InputError(f"there is no figure '{name}'", suggest(name, (p.name for p in drawn)))
        return drawn[-1].figure

    def _plots(self, last: str | None = None) -> "list[Plot]":
        from seisfrag.results.figures.canvas import styled, tidy
        from seisfrag.results.gallery import plots

        drawn = []
        with styled():
            for plot in plots(self, []):
                drawn.append(plot)
                if plot.name == last:
                    tidy(plot.figure)
                    break
        return drawn

    def _glance(self) -> tuple[str, Mapping[str, str | Sequence[str]]]:
        cases, methods = map(dict.fromkeys, zip(*self.stored_runs, strict=True))
        return f"Results: {self.title}", {
            "runs": f"{sum(map(len, self.stored_runs.values())):,}",
            "cases": some_of(cases),
            "methods": some_of(methods),
            "tables": some_of(self.tables, 24),
            "warnings": self.warnings,
        }
