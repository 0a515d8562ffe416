"""Probabilities of exceedance, and the damage matrix."""

from seisfrag.base.findings import Row
from seisfrag.results.digest.sections import (
    WITH_FAILED,
    Section,
    grouped,
    measure_label,
    only,
    variant,
)
from seisfrag.results.results import Results
from seisfrag.results.tables import spell_cell

_SOURCES = {"fitted": "From the fitted curves.", "raw": "From the probabilities at each level."}
_NEGLIGIBLE = 1e-12  # so far out, an assumed tail has no digits worth printing
_ESTIMATORS = {
    "count": "the fraction of runs that exceed",
    "normal": "from the margin's mean and variance, taken as normal",
    "lognormal": "from the moments of demand and capacity, taken as lognormal",
}


def probabilities(results: Results) -> Section:
    """A list at one level, and a grid at several."""
    rows = results.table("limit_states")
    used = dict.fromkeys((row["method"], row["estimator"]) for row in rows)
    label = measure_label(results)
    if len({row["level"] for row in rows}) <= 1:
        conditions = dict.fromkeys(
            f"{row['limit_state']}: {row['condition']}." for row in results.table("conditions")
        )
        shown = [
            {
                "limit_state": row["limit_state"],
                label: row["level"],
                **only(row, "case method pf std_error pf_upper beta"),
                "estimator": "" if row["estimator"] == row["method"] else row["estimator"],
                **only(row, "runs failed"),
                f"pf {WITH_FAILED}": row.get("pf_with_failed"),
            }
            for row in grouped(rows, "limit_state")
        ]
        names = dict.fromkeys(name for _, name in used if name in _ESTIMATORS)
        meanings = [f"{name}: {_ESTIMATORS[name]}." for name in names]
        meanings += _error_covers(results, rows, "The standard error is")
        footer = "\n".join(filter(None, (" ".join(list(conditions)[:12]), " ".join(meanings))))
        return Section("Probabilities of exceedance", shown, footer)
    grid: dict[tuple[object, ...], Row] = {}
    several = len({variant(row) for row in rows}) > 1
    for row in grouped(rows, "limit_state"):
        lead = {"limit_state": row["limit_state"]} if several else {}
        line = grid.setdefault((*lead.values(), row["level"]), {**lead, label: row["level"]})
        line[variant(row) if several else row["limit_state"]] = _spell_probability(
            row
        ) + spell_with_failed(row)
    estimators = "; ".join(f"{method}: {_ESTIMATORS.get(name, name)}" for method, name in used)
    errors = _error_covers(results, rows, "Brackets hold a 95% bound, and ± is a standard error")
    footer = " ".join([f"Of all runs with an answer, not fitted. {estimators}.", *errors])
    return Section("Probabilities of exceedance", list(grid.values()), footer)


def damage(results: Results) -> Section:
    """The damage probability matrix."""
    grid: dict[tuple[object, ...], Row] = {}
    label = measure_label(results)
    rows = results.table("damage")
    several = len({variant(row) for row in rows}) > 1
    for row in sorted(rows, key=lambda row: row["level"] or 0):
        lead = {label: row["level"], "label": row.get("label")}
        lead |= only(row, "case method") if several else {}
        line = grid.setdefault((variant(row), row["level"]), lead)
        line[row["state"]] = None if row["probability"] is None else round(row["probability"], 3)
    for row in results.table("mean_damage"):
        means = {
            n: None if v is None else round(v, 3)
            for n, v in only(row, "mean_state mean_factor").items()
        }
        grid.get((variant(row), row["level"]), {}).update(means)
    beyond = sorted({row["level"] for row in rows if row.get("extrapolated")})
    footer = f"Extrapolated at {', '.join(map(spell_cell, beyond))}." if beyond else ""
    sources = {row.get("source") for row in rows}
    footer = " ".join([*(text for name, text in _SOURCES.items() if name in sources), footer])
    return Section("Damage probability matrix", list(grid.values()), footer.strip())


def spell_with_failed(row: Row) -> str:
    """What follows a probability if some of its runs failed."""
    bound = row.get("pf_with_failed")
    if bound is None or row.get("failed") == 0:
        return ""
    return f"; {bound:.3g} {WITH_FAILED}"


def _spell_probability(row: Row) -> str:
    if row["pf"] is None:
        return "none"
    if row.get("pf_upper") is not None and row["pf"] == 0:
        return f"0 (< {row['pf_upper']:.2g})"
    if row.get("pf_lower") is not None and row["pf"] == 1:
        return f"1 (> {1 - float(format(1 - row['pf_lower'], '.2g')):.10g})"
    if 0 < row["pf"] < _NEGLIGIBLE:
        return f"< {_NEGLIGIBLE:g}"
    return f"{row['pf']:.3g}" + (f" ± {row['std_error']:.2g}" if row["std_error"] else "")


def _error_covers(results: Results, rows: list[Row], opening: str) -> list[str]:
    if all(row["std_error"] is None for row in rows):
        return []
    fixed = any(row["format"] != "process" for row in results.table("records"))
    return [f"{opening} of the samples{' alone, for these very records' * fixed}."]
