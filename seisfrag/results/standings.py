"""The one quantity that a study is best summed up by, for each case, method and limit state."""

import math
from dataclasses import dataclass
from typing import Literal

from seisfrag.base.findings import Row
from seisfrag.results.comparison import in_main_measure, spell_measure
from seisfrag.results.results import Results

_Z = 1.645  # standard errors to either side of a 90% interval
_TRUST = {"mc": 2, "importance_sampling": 2, "subset": 2, "deterministic": 0}  # any other is 1


@dataclass(frozen=True)
class Standing:
    """One value, with its confidence interval if it has one, and the row that it is from."""

    value: float
    low: float | None
    high: float | None
    row: Row

    @property
    def case(self) -> str:
        """Its case."""
        return self.row["case"]


@dataclass(frozen=True)
class Standings:
    """Annual rates if there are any; else medians; else probabilities at one level."""

    quantity: Literal["annual_rate", "median", "pf"]
    by_state: dict[str, list[Standing]]  # the mildest state first, and each in the study's order
    methods: dict[str, str]  # the method that speaks for each case
    comparable: bool  # between cases

    @property
    def governing(self) -> str:
        """The last limit state that the most cases have, since the severest is listed last."""
        return max(reversed(self.by_state), key=lambda state: len(self.of_cases(state)))

    @property
    def single_runs(self) -> bool:
        """Whether each case's probability is only the outcome of one run."""
        return all(standing.row.get("runs") == 1 for standing in self.of_cases(self.governing))

    def of_cases(self, state: str) -> list[Standing]:
        """One for each case, by its main method."""
        return [s for s in self.by_state[state] if s.row["method"] == self.methods[s.case]]

    def ranked(self, state: str) -> list[Standing]:
        """The same, the safest first."""
        sign = -1 if self.quantity == "median" else 1
        return sorted(self.of_cases(state), key=lambda standing: sign * standing.value)


def standings(results: Results) -> Standings | None:
    """None if no limit state has a value."""
    quantities: dict[str, Literal["annual_rate", "median", "pf"]]
    quantities = {"risk": "annual_rate", "fragility": "median", "limit_states": "pf"}
    for table, quantity in quantities.items():
        rows = [
            row for row in in_main_measure(results.table(table)) if row.get(quantity) is not None
        ]
        if quantity == "pf" and rows:
            level = max(rows, key=lambda row: row["level"] or 0)["level"]
            rows = [row for row in rows if row["level"] == level]
        if rows:
            order, damaged = (
                dict.fromkeys(map(str, results.findings.table(name).columns.get(column, ())))
                for name, column in (("conditions", "limit_state"), ("damage", "state"))
            )
            by_state: dict[str, list[Standing]] = {
                name: [] for name in (*(n for n in order if n not in damaged), *damaged)
            }
            for row in rows:
                standing = Standing(row[quantity], *_interval(row, quantity), row)
                by_state.setdefault(row["limit_state"], []).append(standing)
            filled = {name: each for name, each in by_state.items() if each}
            comparable = quantity == "pf" or _alike(results, quantity)
            return Standings(quantity, filled, main_methods(results, rows), comparable)
    return None


def _alike(results: Results, quantity: str) -> bool:
    """A stiffer building sees another Sa: its median is of that, and its rate needs that hazard."""
    measures = {
        row["case"]: spell_measure(row) for row in in_main_measure(results.table("fragility"))
    }
    if quantity == "median" or results.has_many_cases:  # which keep no hazard curves to compare
        return len(set(measures.values())) == 1
    served: dict[bytes, set[str | None]] = {}
    for series in results.findings.series:
        if series.kind == "hazard":
            curve = b"".join(array.tobytes() for array in series.arrays.values())
            served.setdefault(curve, set()).add(measures.get(str(series.labels["case"])))
    return all(len(each) == 1 for each in served.values())


def main_methods(results: Results, rows: list[Row]) -> dict[str, str]:
    """Each case's, among ``rows``: one that samples, with the least error or most runs."""
    errors = {(row["case"], row["method"]): row.get("std_error") or math.inf for row in rows}

    def doubt(row: Row) -> tuple[float, ...]:
        error = errors[row["case"], row["method"]]
        return -_TRUST.get(row["type"], 1), error, -(row["runs"] or 0)

    methods = [row for row in results.table("methods") if (row["case"], row["method"]) in errors]
    best = {row["case"]: row["method"] for row in sorted(methods, key=doubt)[::-1]}
    return {row["case"]: str(best.get(row["case"], row["method"])) for row in rows}


def _interval(row: Row, quantity: str) -> tuple[float | None, float | None]:
    if quantity != "pf":
        return row.get(f"{quantity}_low"), row.get(f"{quantity}_high")
    if error := row.get("std_error"):
        return max(row["pf"] - _Z * error, 0), min(row["pf"] + _Z * error, 1)
    return row.get("pf_lower"), row.get("pf_upper")
