"""The responses that matter, and the records and variables that drive them."""

import re
from collections.abc import Iterable

from seisfrag.base.conditions import parse_condition
from seisfrag.base.findings import Row
from seisfrag.results.digest.sections import (
    FEW_CASES,
    FEW_ROWS,
    Section,
    grouped,
    measure_label,
    middle_level,
    only,
    variant,
)
from seisfrag.results.results import Results
from seisfrag.results.spread import FOOTER, spread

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
_SMALL_SHARE = 0.005
_OUTSIDE_THE_WHOLE = re.compile(r" (-\d+|(?!100%)\d{3,})%")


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


def responses(results: Results, most: int = FEW_ROWS) -> Section:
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
            **only(row, "case method mean"),
            **(only(row, "std cov") if row["runs"] > 1 else {"std": None, "cov": None}),
            "runs": row["runs"],
            "collapsed": row.get("collapsed") or None,
        }
        for row in grouped(rows, "response")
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
            **only(row, "record case method"),
            measure_label(results): level,
            f"mean {name}": row["mean"],
            "survived": row["runs"],
            "collapsed": row["collapsed"] or None,
        }
        for row in own[:FEW_CASES]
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
            place = {**only(group[0], "case method"), measure_label(results): level}
            shown.append({"target": target, **place, **cells})
    shown = shown[:FEW_ROWS]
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
