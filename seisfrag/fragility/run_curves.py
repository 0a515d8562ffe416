"""Curves from a table with a row for each run: stripes, a cloud, or incremental analyses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.conditions import Condition
from seisfrag.base.findings import Findings
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns
from seisfrag.fragility.cloud import COLLAPSES_BEND
from seisfrag.fragility.curve import Fit
from seisfrag.fragility.experiment import Experiment, Sides
from seisfrag.fragility.options import LINES, Fragility
from seisfrag.fragility.run_table import RunTable
from seisfrag.fragility.unused_columns import account_for_columns

RunKind = Literal["stripes", "cloud", "ida"]

_STRIPES = ("stripe", "return_period")  # columns that only stripes have
_STOPPED = 0.05  # share of records that end early after exceeding, beyond which stripes mislead
_FROM_BELOW = 0.9  # share of records that start at the bottom, if they were scaled up in turn


def fit_runs(
    table: RunTable,
    limits: Mapping[str, Condition],
    by: Sequence[str],
    options: Fragility,
    findings: Findings,
    kind: RunKind | None = None,
) -> Iterator[tuple[str, Fit]]:
    """The name and fit of each curve. Warnings go into ``findings``.

    With no ``kind``, the table's columns and the pattern of its levels tell it.
    """
    sheet = table.sheet
    findings.warnings += table.warnings
    judged = {sheet.find(name) for condition in limits.values() for name in condition.names}
    if kind in (None, "stripes") and (marks := stripe_marks(sheet)):
        kind, judged = "stripes", judged | marks
    findings.merge(account_for_columns(sheet, {*judged, *table.flags}, table.level, by))
    yield from fit_limits(table, limits, by, options, findings, kind)


def stripe_marks(sheet: Sheet) -> set[int | None]:
    """The columns which show that a table's runs are stripes."""
    return {sheet.find(name) for name in _STRIPES} - {None}


def fit_limits(
    table: RunTable,
    limits: Mapping[str, Condition],
    by: Sequence[str],
    options: Fragility,
    findings: Findings,
    kind: RunKind | None,
) -> Iterator[tuple[str, Fit]]:
    """As `fit_runs`, for a caller that accounts for the table's columns itself."""
    sheet = table.sheet
    for name, condition in limits.items():
        sides = _sides(table, condition, options, findings)
        with np.errstate(all="ignore"):
            margin, ratio = sides.capacity - sides.demand, sides.ratio
        collapsed = table.collapsed | np.isposinf(sides.demand)
        failed = ~collapsed & (table.failed | np.isnan(margin))
        exceeded = collapsed | condition.holds(margin)
        findings.warnings += columns.unanswered(sheet, failed & ~table.failed)
        if (mirrored := ~exceeded & ~failed & (ratio <= -1)).any():
            findings.warnings.append(
                f"'{name}': {mirrored.sum():,} rows pass the limit with a negative sign, the first "
                f"at line {sheet.lines[mirrored][0]}, and count as survivals. If they are signed "
                f"peaks, write abs({condition.demand.text})."
            )
        for group, rows in columns.groups(sheet, by):
            rows = rows & (table.levels > 0)
            fit = _fit(table, rows & ~failed, (sides, exceeded, collapsed), options, kind, findings)
            if (rows & failed).any():
                severe = sides, exceeded | failed, collapsed | failed
                fit = replace(fit, with_failed=_fit(table, rows, severe, options, kind, Findings()))
            yield columns.curve_name(group, name), fit


def _fit(
    table: RunTable,
    rows: Bools,
    outcomes: tuple[Sides, Bools, Bools],
    options: Fragility,
    kind: RunKind | None,
    findings: Findings,
) -> Fit:
    """The curve of some rows, from each run's demand and capacity, exceedance and collapse."""
    levels, exceeded, collapsed = table.levels[rows], outcomes[1][rows], outcomes[2][rows]
    distinct, stripe = np.unique(levels, return_inverse=True)
    experiment = columns.experiment(table.sheet, rows, stripe, options)
    regressed = kind == "stripes" and options.fit in LINES
    if kind == "cloud" or regressed or (kind is None and _is_cloud(experiment, stripe)):
        fit = experiment.cloud(levels, outcomes[0].take(rows), exceeded, collapsed)
        if fit.name == "regression" and collapsed.any():
            findings.warnings.append(COLLAPSES_BEND)
        return fit
    bracketed = None
    if kind != "stripes":
        bracketed = _incremental(experiment, levels, exceeded, kind == "ida", findings)
    return bracketed or experiment.at_levels(distinct, stripe).stripes(exceeded)


def _sides(table: RunTable, condition: Condition, options: Fragility, findings: Findings) -> Sides:
    """The demand and the capacity in each row."""
    if not condition.names:
        raise table.sheet.error(f"the limit '{condition.text}' names none of its columns")
    scope, cut = {}, options.censor_at and options.censor_at.expression
    for name in sorted(condition.names | (cut.names if cut else set())):
        scope[name], unit = table.response(name)
        if unit == "%":
            scope[name] = scope[name] / 100
            findings.warnings.append(
                f"'{name}' is in per cent, and is read as a ratio: 2% is 0.02."
            )
    demand, capacity = condition.demand.evaluate(scope), condition.capacity.evaluate(scope)
    sides = Sides(demand, capacity, cut.evaluate(scope) if cut else None)
    return sides.take(np.ones(len(table.levels), dtype=bool))


def _is_cloud(experiment: Experiment, stripe: Ints) -> bool:
    """Whether each record has one intensity, and most have their own."""
    if experiment.options.fit in (*LINES, "least_squares"):
        return experiment.options.fit in LINES
    levels, records = len(np.unique(stripe)), len(experiment.fresh)
    return len(np.unique(experiment.record * levels + stripe)) == records < 2 * levels


def _incremental(
    experiment: Experiment, levels: Floats, exceeded: Bools, stated: bool, findings: Findings
) -> Fit | None:
    """The curve of records that were each scaled up until they failed, if that is what these are.

    Only the strong are left at high levels, so counting each level's runs would flatter the
    structure. Instead, each record's first exceedance brackets its capacity.
    """
    pairs, pair = np.unique(
        experiment.record * experiment.samples + experiment.sample, return_inverse=True
    )
    if not len(pairs) or (len(levels) < 2 * len(pairs) and not stated):
        return None

    def extreme(pick: np.ufunc, start: float, among: Bools | slice = slice(None)) -> Floats:
        found = np.full(len(pairs), start)
        pick.at(found, pair[among], levels[among])
        return found

    first, last = extreme(np.minimum, np.inf), extreme(np.maximum, 0.0)
    high = extreme(np.minimum, np.inf, exceeded)
    short = last < levels.max()
    # At common levels, records that start higher up are those of other stripes.
    common = len(levels) >= 2 * len(np.unique(levels))
    start = levels.min() if common else np.median(levels)
    if np.mean(first <= start) < _FROM_BELOW and not stated:
        return None
    if (unexplained := short & np.isinf(high)).mean() > _STOPPED:
        findings.warnings.append(
            "Some records end below the highest level without exceeding a limit. If they "
            f"collapsed there (up to {unexplained.mean():.0%} of them), add a row that says so."
        )
    if not stated:
        if np.mean(short & np.isfinite(high)) <= _STOPPED:
            return None
        findings.warnings.append(
            "The records end at different levels, so they are read as incremental analyses: each "
            "capacity lies between the first level that exceeds and the one before. Say which "
            "they are with --as ida or --as stripes."
        )
    record, sample = np.divmod(pairs, experiment.samples)
    low = extreme(np.maximum, 0.0, levels < high[pair])
    return replace(experiment, record=record, sample=sample).capacities(low, high)
