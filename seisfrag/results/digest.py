"""The answers of a study, arranged for people. The terminal and the report show the same."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from seisfrag.base.conditions import parse_condition
from seisfrag.base.findings import Row
from seisfrag.results.comparison import compare_cases
from seisfrag.results.loss_digest import PART_NAMES
from seisfrag.results.results import Results
from seisfrag.results.spread import FOOTER, spread, with_measures
from seisfrag.results.standings import standings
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
_FEW_ROWS, _FEW_CASES = 24, 8
_SOURCES = {"fitted": "From the fitted curves.", "raw": "From the probabilities at each level."}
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
    for text in dict.fromkeys(results.findings.table("conditions").columns.get("condition", [])):
        condition = parse_condition(str(text))
        for side in (condition.demand, condition.capacity):
            if found := [name for name in present if name in side.names]:
                named |= dict.fromkeys(map(str, found))
                break
    main = [name for name in _MAIN_RESPONSES if name in present]
    return (
        [name for name in named if name != "collapsed"] or main[:2] or list(map(str, present[:2]))
    )


def main_responses(present: list[str], named: Iterable[str] = ()) -> list[str]:
    """Of those ``present``, the ``named`` and then the main ones; or else all."""
    pushed = "yield_shear" in present and "sd" not in present  # its drift is where it was stopped
    main = _MAIN_RESPONSES[_MAIN_RESPONSES.index("base_shear") if pushed else 0 :]
    chosen = [name for name in dict.fromkeys((*named, *main)) if name in present]
    return chosen or list(dict.fromkeys(present))


def band_covers(results: Results) -> str:
    """A sentence on what the intervals of the curves take in; empty if they have none."""
    if not any(row["confidence"] and row["median"] for row in results.table("fragility")):
        return ""
    records = max(len(runs.records) for runs in results.stored_runs.values())
    formats = set(results.findings.table("records").columns.get("format", ()))
    sampled = any(row["type"] == "mc" for row in results.table("methods"))
    if formats == {"process"}:
        return "Intervals cover the sampling of motions and variables, and no error of the model."
    if records == 1:
        return "Intervals cover the samples alone: the curves hold for this one motion."
    both = " and of samples" * sampled
    return f"Intervals cover the choice of records{both}, and no error of the model."


def answers(results: Results) -> list[Section]:
    """Margins, loss, cases, risk, curves, probabilities and damage: whichever the study has."""
    sections = list(_collapse_margins(results))
    if results.has_many_cases:
        return [section for section in (*sections, *_across_cases(results)) if section.rows]
    sections += [*_losses(results), _comparison(results), *_risk(results), _fragility(results)]
    sections += [_probabilities(results), _damage(results)]
    return [section for section in sections if section.rows]


def _across_cases(results: Results) -> Iterator[Section]:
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
    yield _comparison(results)


def responses(results: Results, most: int = _FEW_ROWS) -> Section:
    """All of ``responses`` if it has at most ``most`` rows, and otherwise the main ones."""
    rows = results.table("responses")
    total = len(rows)
    named = named_responses(results)
    for kept in ([*named, *_MAIN_RESPONSES], named, named[:1]):
        if len(rows) > most:
            rows = [row for row in rows if row["response"] in kept] or rows[:most]
    if results.has_many_cases:
        summed = spread(results.table("responses"), "response unit level method", "mean")
        kept = main_responses([row["response"] for row in summed], named)
        summed = [row for name in kept for row in summed if row["response"] == name][:most]
        return Section("Mean responses", summed, FOOTER.format(table="responses"))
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


def driving_records(results: Results) -> Section:
    """The records that are hardest on the first case, at its middle level."""
    rows = results.table("by_record")
    if not rows:
        return Section("", [])
    own = [row for row in rows if variant(row) == variant(rows[0])]
    name = main_responses([row["response"] for row in own], named_responses(results))[0]
    level = middle_level(own)
    own = [row for row in own if (row["response"], row["level"]) == (name, level)]
    own.sort(key=lambda row: (-row["collapsed"], -abs(row["mean"] or 0)))
    shown = [
        {
            **_only(row, "record case method"),
            measure_label(results): level,
            f"mean {name}": row["mean"],
            "survived": row["runs"],
            "collapsed": row["collapsed"] or None,
        }
        for row in own[:_FEW_CASES]
    ]
    footer = (
        f"{len(shown)} of {len(own)}, by their collapses and then by the mean of their survivors. "
        "by_record.csv has all."
    )
    return Section("The records that drive the answer", shown, footer)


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


def _collapse_margins(results: Results) -> Iterator[Section]:
    rows = results.table("p695")
    verdicts = {1: "passes", 0: "fails", None: "unknown"}
    shown = [
        {
            **_only(row, "case"),
            **{name.upper(): row[name] for name in ("s_ct", "s_mt", "cmr", "ssf", "acmr")},
            "ACMR for 20%": row["acmr_20"],
            "verdict": verdicts[row["passes"]],
        }
        for row in rows
    ]
    footer = (
        "Intensities are in g. A case passes if its adjusted margin, ACMR, reaches that for 20%."
    )
    if rows and all(row["acmr"] for row in rows):
        mean, wanted = (sum(row[name] for row in rows) / len(rows) for name in ("acmr", "acmr_10"))
        footer += (
            f" A group needs a mean ACMR of {wanted:.2f}, for 10%: that of "
            f"{'these cases' if len(rows) > 1 else 'this case alone'} is {mean:.2f}, and "
            f"{verdicts[mean >= wanted]}."
        )
    yield Section("Collapse margin, by FEMA P-695", shown, footer)
    behind = [
        {
            **_only(row, "case"),
            "T (s)": row["period"],
            "T1 (s)": row["period_1"],
            "S_NRT": row["s_nrt"],
            **_only(row, "max_shear overstrength ductility"),
            "record-to-record dispersion": row["beta_rtr"],
            "total dispersion": row["beta_total"],
        }
        for row in rows
    ]
    yield Section("Behind that margin", behind)


def _comparison(results: Results) -> Section:
    """Every limit state of a few cases; of many, the best and the worst under the severest."""
    grid: dict[tuple[str, str, str], Row] = {}
    headings = {"median": f"median {measure_label(results)}", "annual_rate": "annual_rate"}
    for row in _grouped(compare_cases(results.findings), "limit_state"):
        key = row["limit_state"], row["case"], row["method"]
        line = grid.setdefault(key, _only(row, "limit_state case method"))
        line |= {headings[row["quantity"]]: row["value"], f"{row['quantity']}_ratio": row["ratio"]}
        line["note"] = line.pop("note", "") or row["note"]
    footer = "Ratios are to the first case. A higher median is safer, and so is a lower rate."
    found = standings(results) if len({case for _, case, _ in grid}) > _FEW_CASES else None
    if found is None or found.quantity == "pf":
        return Section(
            "The cases compared", [] if results.has_many_cases else list(grid.values()), footer
        )
    state, each = found.governing, _FEW_ROWS // 2
    listed = found.ranked(state) if found.comparable else found.of_cases(state)
    rows = [
        {"rank": rank if found.comparable else None, **grid[state, s.case, s.row["method"]]}
        for rank, s in enumerate(listed, start=1)
    ]
    if len(rows) > 2 * each:
        footer += f" The first and last {each} of {len(rows):,}; comparison.csv has all."
        rows[each:-each] = []
    return Section("The cases compared", rows, footer)


def _losses(results: Results) -> Iterator[Section]:
    parts = " ".join(PART_NAMES)
    several = len({row["method"] for row in results.table("loss_by_level")}) > 1
    source = "case method" if several else "case"
    money = "avoided_annual_loss benefit investment net_benefit ratio"
    rows = [_only(row, f"{source} {money}") for row in results.table("benefit_cost")]
    footer = "Lives and lost use are not counted."
    yield Section("Benefit and cost", rows, footer)
    rows = [
        {
            **_only(row, f"{source} {parts} total"),
            "if failed runs collapse": row.get("total_with_failed"),
            "amount": None if row["replacement_cost"] == 1 else row["amount"],
        }
        for row in results.table("annual_loss")
    ]
    footer = "As ratios of the replacement cost." + " The amount is money a year." * any(
        row["amount"] for row in rows
    )
    yield Section("Annual loss", rows, footer)
    label = measure_label(results)
    rows = [
        {
            **_only(row, source),
            label: row["level"],
            **{
                name: None if loss is None else round(loss, 4)
                for name, loss in _only(row, f"{parts} total std").items()
            },
            "runs": row["runs"],
        }
        for row in results.table("loss_by_level")
    ]
    yield Section(
        "Loss at each level", rows, "Means over the runs, as ratios of the replacement cost."
    )
    rows = [
        {
            **_only(row, "response value case method annual_rate"),
            WITH_FAILED: row.get("annual_rate_with_failed"),
            "return_period": row["return_period"],
        }
        for row in _grouped(results.table("demand_hazard"), "response")
    ]
    yield Section("Demand hazard", rows, "Return periods are in years.")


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
    footer = (
        "Return periods are in years; probability and reliability index are for the span of years."
    )
    if any(row["interval"] and not row["event_probability"] for row in rows):
        footer += (
            " Rates and intervals come from the fitted curves, with the hazard taken as exact."
        )
    yield Section("Risk", rows, footer)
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
    footer = "Fitted lognormal curves; the dispersion is the standard deviation of ln(capacity)."
    return Section("Fragility curves", rows, f"{footer} {band_covers(results)}".strip())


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


def spell_with_failed(row: Row) -> str:
    """What follows a probability if some of its runs failed."""
    bound = row.get("pf_with_failed")
    if bound is None or row.get("failed") == 0:
        return ""
    return f"; {bound:.3g} {WITH_FAILED}"


def _error_covers(results: Results, rows: list[Row], opening: str) -> list[str]:
    if all(row["std_error"] is None for row in rows):
        return []
    fixed = any(row["format"] != "process" for row in results.table("records"))
    return [f"{opening} of the samples{' alone, for these very records' * fixed}."]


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
        meanings += _error_covers(results, rows, "The standard error is")
        footer = "\n".join(filter(None, (" ".join(list(conditions)[:12]), " ".join(meanings))))
        return Section("Probabilities of exceedance", shown, footer)
    grid: dict[tuple[object, ...], Row] = {}
    several = len({variant(row) for row in rows}) > 1
    for row in _grouped(rows, "limit_state"):
        lead = {"limit_state": row["limit_state"]} if several else {}
        line = grid.setdefault((*lead.values(), row["level"]), {**lead, label: row["level"]})
        line[variant(row) if several else row["limit_state"]] = _spell_probability(
            row
        ) + spell_with_failed(row)
    estimators = "; ".join(f"{method}: {_ESTIMATORS.get(name, name)}" for method, name in used)
    errors = _error_covers(results, rows, "Brackets hold a 95% bound, and ± is a standard error")
    footer = " ".join([f"Of all runs with an answer, not fitted. {estimators}.", *errors])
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
    sources = {row.get("source") for row in rows}
    footer = " ".join([*(text for name, text in _SOURCES.items() if name in sources), footer])
    return Section("Damage probability matrix", list(grid.values()), footer.strip())
