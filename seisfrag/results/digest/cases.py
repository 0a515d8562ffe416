"""Cases side by side, and a summary of many."""

from collections.abc import Iterator

from seisfrag.base.findings import Row
from seisfrag.results.comparison import compare_cases
from seisfrag.results.digest.sections import (
    FEW_CASES,
    FEW_ROWS,
    Section,
    grouped,
    measure_label,
    only,
)
from seisfrag.results.results import Results
from seisfrag.results.spread import FOOTER, spread, with_measures
from seisfrag.results.standings import standings


def comparison(results: Results) -> Section:
    """Every limit state of a few cases; of many, the best and the worst under the severest."""
    grid: dict[tuple[str, str, str], Row] = {}
    headings = {"median": f"median {measure_label(results)}", "annual_rate": "annual_rate"}
    for row in grouped(compare_cases(results.findings), "limit_state"):
        key = row["limit_state"], row["case"], row["method"]
        line = grid.setdefault(key, only(row, "limit_state case method"))
        line |= {headings[row["quantity"]]: row["value"], f"{row['quantity']}_ratio": row["ratio"]}
        line["note"] = line.pop("note", "") or row["note"]
    footer = "Ratios are to the first case. A higher median is safer, and so is a lower rate."
    found = standings(results) if len({case for _, case, _ in grid}) > FEW_CASES else None
    if found is None or found.quantity == "pf":
        return Section(
            "The cases compared", [] if results.has_many_cases else list(grid.values()), footer
        )
    state, each = found.governing, FEW_ROWS // 2
    listed = found.ranked(state) if found.comparable else found.of_cases(state)
    rows = [
        {"rank": rank if found.comparable else None, **grid[state, s.case, s.row["method"]]}
        for rank, s in enumerate(listed, start=1)
    ]
    if len(rows) > 2 * each:
        footer += f" The first and last {each} of {len(rows):,}; comparison.csv has all."
        rows[each:-each] = []
    return Section("The cases compared", rows, footer)


def across_cases(results: Results) -> Iterator[Section]:
    """The spread of each answer over many cases."""

    def summed(
        title: str, table: str, by: str, column: str, rows: list[Row] | None = None
    ) -> Section:
        own = results.table(table) if rows is None else rows
        return Section(title, spread(own, f"{by} method", column), FOOTER.format(table=table))

    yield summed("Net benefit", "benefit_cost", "", "net_benefit")
    yield summed("Annual loss ratio", "annual_loss", "", "total")
    yield summed("Expected annual loss ratio", "loss", "", "expected_annual_loss")
    yield summed("Annual rates", "risk", "limit_state", "annual_rate")
    curves = with_measures(results.table("fragility"))
    yield summed("Medians of the curves", "fragility", "measure unit limit_state", "median", curves)
    yield summed(
        "Dispersions of the curves", "fragility", "measure limit_state", "dispersion", curves
    )
    if not curves:
        yield summed("Probabilities of exceedance", "limit_states", "limit_state level", "pf")
    yield comparison(results)
