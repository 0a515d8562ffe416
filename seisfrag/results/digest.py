"""The answers of a study, arranged for people. The terminal and the report show the same."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from seisfrag.base.conditions import parse_condition
from seisfrag.base.findings import Row
from seisfrag.results.results import Results
from seisfrag.results.tables import spell_cell

_MAIN_RESPONSES = (
    "damage_index",
    "sd",
    "max_drift",
    "roof_displacement",
    "displacement",
    "base_shear",
    "yield_displacement",
    "yield_shear",
    "ultimate_displacement",
    "period_1",
)
_SHARES = {
    "share": "share of variance",
    "importance": "share of variance",
    "sobol_first": "Sobol, first order",
    "sobol_total": "Sobol, total",
    "record_share": "share of all runs' variance",
}
WITH_FAILED = "if failed runs exceed"
_SMALL_SHARE = 0.005
_OUTSIDE_THE_WHOLE = re.compile(r" (-\d+|(?!100%)\d{3,})%")
_FEW_ROWS = 24
_NEGLIGIBLE = 1e-12  # so far out, an assumed tail has no digits worth printing
_ESTIMATORS = {
    "count": "the fraction of runs that exceed",
    "normal": "from the margin's mean and variance, taken as normal",
    "lognormal": "from the moments of demand and capacity, taken as lognormal",
}


@dataclass(frozen=True)
class Section:
    """A table under a heading."""

    title: str
    rows: list[Row]
    footer: str = ""


def variant(row: Row) -> str:
    """The case and method of a row, as one label."""
    return ", ".join(filter(None, (row.get("case"), row.get("method"))))


def measure_label(results: Results) -> str:
    """What the levels are, such as ``sa (g)``."""
    kinds = {(row["measure"], row["unit"]) for row in results.table("intensity")}
    if len(kinds) != 1:
        return "level"
    ((name, unit),) = kinds
    return f"{name} ({unit})" if unit else name


def middle_level(rows: Iterable[Row]) -> float | None:
    """The level at which a table or figure shows rows that it has no room for at every level."""
    levels: list[float | None] = list(dict.fromkeys(row["level"] for row in rows))
    return levels[(len(levels) - 1) // 2]


def named_responses(results: Results) -> list[str]:
    """The responses that are the limit states' demands, or else the main ones."""
    present = list(dict.fromkeys(results.findings.table("responses").columns.get("response", [])))
    named: dict[str, None] = {}
    for row in results.table("conditions"):
        condition = parse_condition(row["condition"])
        for side in (condition.demand, condition.capacity):
            if found := [name for name in present if name in side.names]:
                named |= dict.fromkeys(map(str, found))
                break
    main = [name for name in _MAIN_RESPONSES if name in present]
    return (
        [name for name in named if name != "collapsed"] or main[:2] or list(map(str, present[:2]))
    )


def answers(results: Results) -> list[Section]:
    """Risk, curves, probabilities and damage: whichever the study has."""
    sections = [*_risk(results), _fragility(results), _probabilities(results), _damage(results)]
    return [section for section in sections if section.rows]


def responses(results: Results, most: int = _FEW_ROWS) -> Section:
    """All of ``responses`` if it has at most ``most`` rows, and otherwise the main ones."""
    rows = results.table("responses")
    total = len(rows)
    named = named_responses(results)
    for kept in ([*named, *_MAIN_RESPONSES], named, named[:1]):
        if len(rows) > most:
            rows = [row for row in rows if row["response"] in kept] or rows[:most]
    label = measure_label(results)
    shown = [
        {
            "response": row["response"],
            "unit": row["unit"],
            label: row["level"],
            **_only(row, "case method mean"),
            **(_only(row, "std cov") if row["runs"] > 1 else {"std": None, "cov": None}),
            "runs": row["runs"],
            "collapsed": row.get("collapsed") or None,
        }
        for row in _grouped(rows, "response")
    ]
    footer = f"{len(rows)} of the {total:,} rows of responses.csv." if len(rows) < total else ""
    if any(row["collapsed"] for row in shown):
        footer = f"Means are of the runs that survived, without those that collapsed. {footer}"
    return Section("Responses", shown, footer.strip())


def importance(results: Results) -> Section:
    """The variables that matter most to each limit state, at the middle level."""
    groups: dict[tuple[str, str], list[Row]] = {}
    rows = results.table("sensitivity")
    states = {row["limit_state"] for row in results.table("conditions")}
    targets = states & {row["target"] for row in rows} or set(named_responses(results))
    for row in rows:
        if row["target"] in targets and row["measure"] in _SHARES:
            groups.setdefault((row["target"], variant(row)), []).append(row)
    shown = []
    for (target, _), group in sorted(groups.items()):
        level = middle_level(group)
        cells: Row = {}
        for measure, heading in _SHARES.items():
            own = [row for row in group if (row["level"], row["measure"]) == (level, measure)]
            if words := _spell_shares(own):
                cells[heading] = words
        if cells:
            place = {**_only(group[0], "case method"), measure_label(results): level}
            shown.append({"target": target, **place, **cells})
    shown = shown[:_FEW_ROWS]
    footer = []
    if any(_OUTSIDE_THE_WHOLE.search(row.get(_SHARES["share"], "")) for row in shown):
        footer.append(
            "Where variables are correlated, one can offset another: its share is then negative, "
            "and another's can pass the whole."
        )
    if any(_SHARES["record_share"] in row for row in shown):
        footer.append("The variables' shares are of the variance of the mean over the records.")
    return Section("Which variables matter", shown, " ".join(footer))


def _spell_shares(rows: list[Row]) -> str:
    """The four largest, whatever their sign."""
    ranked = sorted((row for row in rows if row["value"]), key=lambda row: -abs(row["value"]))
    return ", ".join(
        f"{row['variable']} {row['value']:.0%}"
        for row in ranked[:4]
        # A Sobol index below zero is only the error of sampling.
        if (abs(row["value"]) if row["measure"] == "share" else row["value"]) >= _SMALL_SHARE
    )


def _only(row: Row, columns: str) -> Row:
    return {name: row.get(name) for name in columns.split()}


def _grouped(rows: Iterable[Row], column: str) -> list[Row]:
    """Rows with the same cell in ``column`` together, so that methods and cases are neighbours."""
    groups: dict[object, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[column], []).append(row)
    return [
        row for group in groups.values() for row in sorted(group, key=lambda r: r.get("level") or 0)
    ]


def _interval(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return (
            f"above {low:.3g}"
            if low is not None
            else f"below {high:.3g}"
            if high is not None
            else ""
        )
    return f"{low:.3g} to {high:.3g}"


def _risk(results: Results) -> Iterator[Section]:
    rows = [
        {
            **_only(row, "limit_state case method event_probability event_beta annual_rate"),
            WITH_FAILED: row.get("annual_rate_with_failed"),
            "interval": _interval(row.get("annual_rate_low"), row.get("annual_rate_high")),
            **_only(row, "return_period years probability beta"),
        }
        for row in _grouped(results.table("risk"), "limit_state")
    ]
    yield Section(
        "Risk", rows, "Return periods are in years; probability and beta are for the span of years."
    )
    losses = [
        {
            **_only(row, "case method expected_annual_loss"),
            WITH_FAILED: row.get("expected_annual_loss_with_failed"),
        }
        for row in results.table("loss")
    ]
    yield Section("Expected annual loss", losses, "As a ratio of the replacement cost.")


def _fragility(results: Results) -> Section:
    rows = []
    for row in _grouped(results.table("fragility"), "limit_state"):
        measure = row["measure"] + (f"({row['period']:.3g} s)" if row["period"] else "")
        rows.append(
            {
                **_only(row, "limit_state case method"),
                "measure": measure,
                "median": row["median"],
                WITH_FAILED: row.get("median_with_failed"),
                "unit": row["unit"],
                f"{row['confidence'] or 0.9:.0%} interval": _interval(
                    row["median_low"], row["median_high"]
                ),
                **_only(row, "dispersion fit"),
                "extrapolated": "yes" if row.get("extrapolated") else "",
            }
        )
    footer = "Lognormal curves; the dispersion is the standard deviation of ln(capacity)."
    return Section("Fragility curves", rows, footer)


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


def _spell_with_failed(row: Row) -> str:
    bound = row.get("pf_with_failed")
    if bound is None or row.get("failed") == 0:
        return ""
    return f"; {bound:.3g} {WITH_FAILED}"


def _probabilities(results: Results) -> Section:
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
                **_only(row, "case method pf std_error pf_upper beta"),
                "estimator": "" if row["estimator"] == row["method"] else row["estimator"],
                **_only(row, "runs failed"),
                f"pf {WITH_FAILED}": row.get("pf_with_failed"),
            }
            for row in _grouped(rows, "limit_state")
        ]
        names = dict.fromkeys(name for _, name in used if name in _ESTIMATORS)
        meanings = [f"{name}: {_ESTIMATORS[name]}." for name in names]
        footer = "\n".join(filter(None, (" ".join(list(conditions)[:12]), " ".join(meanings))))
        return Section("Probabilities of exceedance", shown, footer)
    grid: dict[tuple[object, ...], Row] = {}
    several = len({variant(row) for row in rows}) > 1
    for row in _grouped(rows, "limit_state"):
        lead = {"limit_state": row["limit_state"]} if several else {}
        line = grid.setdefault((*lead.values(), row["level"]), {**lead, label: row["level"]})
        line[variant(row) if several else row["limit_state"]] = _spell_probability(
            row
        ) + _spell_with_failed(row)
    estimators = "; ".join(f"{method}: {_ESTIMATORS.get(name, name)}" for method, name in used)
    sampled = any(row["std_error"] is not None for row in rows)
    footer = "± is a standard error, and brackets hold a 95% bound. " * sampled + f"{estimators}."
    return Section("Probabilities of exceedance", list(grid.values()), footer)


def _damage(results: Results) -> Section:
    grid: dict[tuple[object, ...], Row] = {}
    label = measure_label(results)
    rows = results.table("damage")
    several = len({variant(row) for row in rows}) > 1
    for row in sorted(rows, key=lambda row: row["level"] or 0):
        lead = {label: row["level"], "label": row.get("label")}
        lead |= _only(row, "case method") if several else {}
        line = grid.setdefault((variant(row), row["level"]), lead)
        line[row["state"]] = None if row["probability"] is None else round(row["probability"], 3)
    for row in results.table("mean_damage"):
        means = {
            n: None if v is None else round(v, 3)
            for n, v in _only(row, "mean_state mean_factor").items()
        }
        grid.get((variant(row), row["level"]), {}).update(means)
    beyond = sorted({row["level"] for row in rows if row.get("extrapolated")})
    footer = f"Extrapolated at {', '.join(map(spell_cell, beyond))}." if beyond else ""
    return Section("Damage probability matrix", list(grid.values()), footer)
