"""Curves from a table with a row for each level: of counts, or of probabilities."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.numerals import is_number
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns
from seisfrag.fragility.curve import Fit
from seisfrag.fragility.endings import failed_counts
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.probabilities import fit_probabilities
from seisfrag.fragility.stripes import Stripes, fit_stripes
from seisfrag.fragility.unused_columns import account_for_columns

FORMS = (
    "Give the columns 'level, runs, exceedances'; or 'record, level' and responses, with --limit; "
    "or a column of counts for each curve, with --runs; or a column of probabilities for each, "
    "marked (%) if they are per cent; or 'capacity'."
)
_EXCEEDANCES = ("exceedances", "exceeded", "failures", "collapses")
_PER_CENT = re.compile(r"[ _]*[(\[]?(?:in )?(?<![\d.])(?<!\d )(?:%|per[ _]?cent|pct)[)\]]?", re.I)
# Numbers that may well lie between 0 and 1, and are no probabilities of a limit state.
_OTHER_QUANTITY = re.compile(
    r"(?:(?:max|peak|mean|median|roof|storey|story|residual|annual|return)_?)*"
    r"(?:drift|m?idr|isdr|edp|disp\w*|accel\w*|ductility|rotation|shear|demand|response|loss|rate"
    r"|period|frequency|poe|damage_(?:index|factor|ratio))(?:_(?:\d+|ratio|max|years?))?"
)


def fit_levels(
    sheet: Sheet,
    level: int,
    runs: int | None,
    by: Sequence[str],
    options: Fragility,
    findings: Findings,
) -> Iterator[tuple[str, Fit]]:
    """The name and fit of each curve. Warnings go into ``findings``."""
    made, counted = sheet.find("runs", "analyses", "records", "n"), sheet.find(*_EXCEEDANCES)
    chances = sheet.find("probability", "pf")
    if made is not None and runs:
        raise sheet.error(f"has its own column '{sheet.header[made]}'", "Leave --runs out.")
    others = [
        column
        for column in sorted(set(range(sheet.width)) - {level, made, *columns.naming(sheet, by)})
        if any(is_number(cell.rstrip("% ")) for cell in sheet.texts(column))
    ]
    trials, failed, marking = np.ones(len(sheet)), np.zeros(len(sheet)), None
    fitter = fit_probabilities
    if counted is None and chances is not None:
        curves, found = [chances], {"": columns.probabilities(sheet, chances)}
    elif columns.has_records(sheet) or (made is None and not runs and counted is not None):
        raise sheet.error("does not say how many runs exceeded, out of how many", FORMS)
    elif made is None and not runs:
        curves = [c for c in others if not _OTHER_QUANTITY.fullmatch(sheet.names[c])]
        found = _probabilities(sheet, curves, findings)
    else:
        trials = trials * (runs or 0) if made is None else columns.counts(sheet, made)
        curves = others if counted is None else [counted]
        if not curves:
            raise sheet.error("has no column 'exceedances'", FORMS)
        if len(curves) > 1 or counted is not None:
            marking, failed = failed_counts(sheet, trials) or (None, failed)
        curves = [column for column in curves if column != marking]
        names = _names(sheet, curves) if counted is None else [""]
        found = {n: columns.counts(sheet, c, trials) for n, c in zip(names, curves, strict=True)}
        if marking is not None and failed.any():
            failed = _left_out(sheet, marking, failed, trials, found, findings)
        fitter = fit_probabilities if options.fit == "least_squares" else fit_stripes
    findings.merge(account_for_columns(sheet, {made, marking, *curves}, level, by))
    levels = columns.levels(sheet, level, np.any([*found.values()], axis=0))
    for group, rows in columns.groups(sheet, by):
        rows = rows & (levels > 0)
        for name, exceedances in found.items():
            stripes = Stripes.gather(levels[rows], (trials - failed)[rows], exceedances[rows])
            fit = fitter(stripes, options.confidence)
            if failed[rows].any():
                stripes = Stripes.gather(levels[rows], trials[rows], (exceedances + failed)[rows])
                fit = replace(fit, with_failed=fitter(stripes, options.confidence))
            yield columns.curve_name(group, name), fit


def _names(sheet: Sheet, curves: list[int]) -> list[str]:
    names = [_PER_CENT.sub("", sheet.header[column]) for column in curves]
    if len(set(names)) < len(names):
        raise sheet.error("has two columns for one curve", "Name each curve.")
    return names


def _left_out(
    sheet: Sheet,
    marking: int,
    failed: Floats,
    trials: Floats,
    found: dict[str, Floats],
    findings: Findings,
) -> Floats:
    """The failed runs to take out of each stripe: none, if the counts already hold them."""
    counts = f"{failed.sum():,.0f} of {trials.sum():,.0f}"
    said = f"'{sheet.header[marking]}' shows that {counts} runs failed"
    if any((exceedances + failed > trials).any() for exceedances in found.values()):
        findings.warnings.append(
            f"{said}. There are too many to be apart from the exceedances, so the counts are "
            "fitted as they stand. Count as exceedances only the runs that finished."
        )
        return np.zeros_like(failed)
    findings.warnings.append(f"{said}. They count as neither survivals nor exceedances.")
    return failed


def _probabilities(sheet: Sheet, curves: list[int], findings: Findings) -> dict[str, Floats]:
    """A column of probabilities of exceedance for each limit state."""
    unknown = sheet.error("does not say how many runs exceeded, out of how many", FORMS)
    if not curves:
        raise unknown
    values = np.array([sheet.numbers(column) for column in curves])
    titled = any(_PER_CENT.search(line) for line in sheet.preamble)
    marked = np.array(
        [sheet.units[c] == "%" or _PER_CENT.search(sheet.header[c]) for c in curves], bool
    )
    signed = np.array([any("%" in cell for cell in sheet.cells[c]) for c in curves])
    # The reader has divided a cell such as 5% already, unless its column's unit is per cent.
    values[marked & ~(signed & [sheet.units[c] != "%" for c in curves])] /= 100
    bare = values[~marked & ~signed]
    whole = bare.size and not (bare % 1).any()
    if bare.max(initial=0) > 100 or (
        whole and len(bare) == len(curves) and not titled and bare.max() != 100
    ):
        raise unknown
    if bare.max(initial=0) > 1:
        if (ratios := bare.max(axis=1) == 1).any() and (bare[ratios] % 1).any():
            raise sheet.error("mixes ratios with larger numbers", "Mark per cent with (%).")
        values[~marked & ~signed] /= 100
        said = f"The probabilities reach {bare.max():g}, so they are read as per cent."
        if titled or not whole:
            findings.notes.append(said)
        else:
            findings.warnings.append(f"{said} If they are counts, give --runs.")
    wrong = np.atleast_1d(((values < 0) | (values > 1)).any(axis=0))
    sheet.refuse(wrong, "a probability is from 0 to 1, or from 0 to 100%")
    if len(curves) > 1 and np.allclose(values.sum(axis=0), 1, atol=0.02):
        raise sheet.error(
            "its rows add up to 1, so they are the probabilities of being in each damage state",
            "Give those of exceeding each: add to each state all the more severe ones.",
        )
    return dict(zip(_names(sheet, curves), values, strict=True))
