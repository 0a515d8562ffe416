"""Curves from a table of analyses that were made in another program."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.conditions import Condition
from seisfrag.base.findings import Findings
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns
from seisfrag.fragility.curve import Fit, Lognormal, Observed
from seisfrag.fragility.endings import read_endings
from seisfrag.fragility.level_table import fit_levels
from seisfrag.fragility.measure_names import Named, mentioned_measures, read_measure
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.reporting import doubt_fits, report_fits
from seisfrag.fragility.run_curves import RunKind, fit_runs
from seisfrag.fragility.run_table import levels_across, read_runs, with_header_of_levels
from seisfrag.fragility.unused_columns import account_for_columns
from seisfrag.motions.intensity import Gauge

_MEDIANS = ("median", "theta", "θ")
_DISPERSIONS = ("dispersion", "beta", "β")
_WIDE_DISPERSION = 1.5  # total dispersions of real structures lie from 0.2 to 1


class TableFits(NamedTuple):
    """What a table gives."""

    fits: dict[str, Fit]
    gauge: Gauge  # as far as the caller and the table say
    findings: Findings  # with the table ``fragility``


def fit_table(
    sheet: Sheet,
    options: Fragility,
    gauge: Gauge,
    limits: Mapping[str, Condition],
    runs: int | None = None,
    by: Sequence[str] = (),
    kind: RunKind | None = None,
) -> TableFits:
    """Fit whichever kind of table this is. It fills in whatever ``gauge`` leaves empty.

    ``limits`` and ``kind`` are for a table of runs, and ``runs`` for one that does not say how
    many were made at a level. The columns ``by`` split the rows into groups, each with its curves.

    Raises:
        InputError: the table is none of the kinds that can be fitted, or holds an impossible value.
    """
    findings = Findings(warnings=sheet.warnings)
    median = _median_column(sheet)
    if limits:
        names = sorted({name for condition in limits.values() for name in condition.names})
        table = read_runs(sheet, gauge.name, names)
        sheet, level = table.sheet, table.level
        fits = dict(fit_runs(table, limits, by, options, findings, kind))
    elif sheet.find("capacity") is not None:
        level = sheet.column("capacity")
        fits = dict(_from_capacities(sheet, by, options, findings))
    elif median is not None and sheet.find(*_DISPERSIONS) is not None:
        level, gauge = median, _stated_in_columns(sheet, gauge)
        fits = dict(_given_curves(sheet, median, by, findings))
    elif levels_across(with_header_of_levels(sheet)):
        raise sheet.error(
            "has a column for each level, so its cells are a response",
            "Say which, and its limit, as in --limit 'severe: drift >= 0.02'.",
        )
    else:
        level = columns.level_column(sheet, gauge.name)
        fits = dict(fit_levels(sheet, level, runs, by, options, findings))
    for column in dict.fromkeys([*columns.naming(sheet, by), *columns.labels(sheet)[:1]]):
        findings.warnings += sheet.doubt_summaries(column, "read like any other row")
    key = options.key_of_a_line
    if key and not any(fit.observed.kind == "cloud" for fit in fits.values()):
        raise sheet.error(
            f"is no cloud of demands, so --{key.replace('_', '-')} has no line to act on",
            "Leave it out; or give a row for each run, with --limit and --fit regression.",
        )
    findings.warnings += doubt_fits(fits, options, limits)
    fits = {name: fit.widened(options.added_dispersion) for name, fit in fits.items()}
    gauge = _complete(gauge, sheet, level)
    findings.merge(report_fits(fits, gauge, options.confidence))
    findings.warnings = list(dict.fromkeys(findings.warnings))
    return TableFits(fits, gauge, findings)


def _complete(gauge: Gauge, sheet: Sheet, level: int) -> Gauge:
    named, unit = read_measure(sheet.names[level]), sheet.units[level]
    if named is None and len(mentioned := mentioned_measures(sheet.header[level])) == 1:
        named = mentioned[0]
    if named is None and not gauge.name:
        titled = {found for line in sheet.preamble for found in mentioned_measures(line)}
        named = titled.pop() if len(titled) == 1 else None
    return _agree(gauge, named, "" if read_measure(unit) else unit, sheet)


def _agree(gauge: Gauge, named: Named | None, unit: str, sheet: Sheet) -> Gauge:
    """The options' measure and the table's as one."""
    named = named or Named("")
    if named.measure and gauge.name not in ("", named.measure):
        raise sheet.error(f"its levels are {named}, not {gauge.name}", "Leave --measure out.")
    if gauge.unit and unit not in ("", gauge.unit):
        raise sheet.error(f"its levels are in {unit}", "Leave --unit out.")
    if gauge.period and named.period and not np.isclose(gauge.period, named.period, rtol=0.01):
        raise sheet.error(
            f"its levels are {named}, not at {gauge.period:g} s", "Leave --period out."
        )
    return replace(
        gauge,
        name=gauge.name or named.measure,
        unit=gauge.unit or unit,
        period=gauge.period or named.period,
        periods=gauge.periods or named.periods,
    )


def _from_capacities(
    sheet: Sheet, by: Sequence[str], options: Fragility, findings: Findings
) -> Iterator[tuple[str, Fit]]:
    """A table with a row for each incremental dynamic analysis."""
    column, ended = sheet.column("capacity"), read_endings(sheet)
    low, above, below = columns.bounds(sheet, column)
    censored = columns.flags(sheet, "censored") | above
    sheet.refuse(
        (low < 0) | np.isinf(low) | ((low == 0) & ~censored),
        "a capacity must be a positive number",
        "For a run that never exceeded, give the highest intensity tried and 1 under 'censored'.",
    )
    # An analysis that stopped unfinished stood up to its last intensity, and no more is known.
    low, high = np.where(below, 0, low), np.where((censored | ended.failed) & ~below, np.inf, low)
    if sheet.find("at_most") is not None:
        high = np.fmin(high, sheet.numbers("at_most", finite=False))
        sheet.refuse(high < low, "'at_most' is below the capacity")
    if ended.failed.any():
        findings.warnings.append(
            f"{ended.failed.sum():,} of {len(sheet):,} analyses are marked as failed, the first at "
            f"line {sheet.lines[ended.failed][0]}, so their capacities count only as lower bounds. "
            "Mark any that collapsed in a column 'collapsed'."
        )
    findings.warnings += columns.unanswered(sheet, np.isnan(low))
    # A column of collapses may mean that the others were censored, which is for the user to say.
    marks = [c for c in ended.columns if "collaps" not in sheet.names[c] or ended.failed.any()]
    used = {column, sheet.find("censored"), sheet.find("at_most"), *marks}
    findings.merge(account_for_columns(sheet, used, None, by))
    for group, rows in columns.groups(sheet, by):
        rows = rows & ~np.isnan(low)
        experiment = columns.experiment(sheet, rows, np.zeros(rows.sum(), np.int64), options)
        fit = experiment.capacities(low[rows], high[rows])
        if (stopped := (ended.failed & (low > 0))[rows]).any():
            severe = experiment.capacities(low[rows], np.where(stopped, low[rows], high[rows]))
            fit = replace(fit, with_failed=severe)
        yield columns.curve_name(group, ""), fit


def _median_column(sheet: Sheet) -> int | None:
    """The column ``median``, or one such as ``median PGA (g)``."""
    measured = (
        column
        for column, name in enumerate(sheet.names)
        if name.startswith("median_") and read_measure(name.removeprefix("median_"))
    )
    return next(measured, sheet.find(*_MEDIANS))


def _stated_in_columns(sheet: Sheet, gauge: Gauge) -> Gauge:
    """The measure in columns such as those of the table ``fragility``."""
    stated = {}
    for name in ("measure", "unit", "period"):
        cells = sheet.texts(name) if sheet.find(name) is not None else [""]
        if len(set(cells)) > 1:
            raise sheet.error(f"its curves differ in '{name}'", "Give each measure its own table.")
        stated[name] = cells[0]
    named = read_measure(stated["measure"])
    if stated["measure"] and named is None:
        raise sheet.error(f"'{stated['measure'][:40]}' is not a known intensity measure", row=0)
    if stated["period"] and (named is None or named.measure.startswith("sa")):
        named = (named or Named(""))._replace(period=float(sheet.numbers("period")[0]))
    return _agree(gauge, named, stated["unit"], sheet)


def _given_curves(
    sheet: Sheet, median: int, by: Sequence[str], findings: Findings
) -> Iterator[tuple[str, Fit]]:
    """A table with a row for each curve, which needs no fitting."""
    dispersion = sheet.column(*_DISPERSIONS)
    medians: Floats = sheet.numbers(median)
    dispersions = sheet.numbers(dispersion) / (100 if sheet.units[dispersion] == "%" else 1)
    sheet.refuse(medians <= 0, "a median must be positive", "Give it, not its logarithm.")
    sheet.refuse(
        (dispersions <= 0) | (dispersions > 10),
        "a dispersion is the standard deviation of ln(capacity), above 0 and seldom above 1",
        "Write 0.4 for 40%.",
    )
    if dispersions.max() > _WIDE_DISPERSION:
        findings.warnings.append(
            f"A dispersion of {dispersions.max():g} is very wide. It should be the standard "
            "deviation of ln(capacity), and is seldom above 1."
        )
    stating = {sheet.find(name) for name in ("measure", "unit", "period")}
    if len(set(columns.group_names(sheet, by))) < len(sheet):
        # Rows are never pooled here, so whatever words they have name them.
        by = [*by, *(sheet.header[c] for c in columns.labels(sheet) if c not in stating)]
    used = {median, dispersion, *stating}
    findings.notes += account_for_columns(sheet, used, median, by).notes
    everywhere = Observed("given", np.empty(0), np.empty(0), (0.0, np.inf))
    first: dict[str, int] = {}
    for row, group in enumerate(columns.group_names(sheet, by)):
        if first.setdefault(group, row) != row:
            raise sheet.error(
                "this curve has the name of an earlier one",
                "Name each in a column 'limit_state', or tell them apart with --by.",
                row,
            )
        curve = Lognormal(float(medians[row]), float(dispersions[row]))
        yield columns.curve_name(group, ""), Fit("given", everywhere, curve)
