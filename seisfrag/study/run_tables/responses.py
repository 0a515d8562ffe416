"""The levels and responses in a table of runs, in the study's units."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.blocks import IDENTIFIER
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.tables import Sheet
from seisfrag.base.units import METRES, NEWTONS, Units
from seisfrag.fragility import columns
from seisfrag.fragility.measure_names import (
    conversion,
    mentioned_measures,
    mentioned_unit,
    read_measure,
)
from seisfrag.fragility.run_table import RunTable
from seisfrag.motions.formats.units import IN_G, unit_named
from seisfrag.motions.gauge import Gauge
from seisfrag.risk.demands import PER_CENT, demand_factor, kind_of_demand, name_and_unit
from seisfrag.risk.hazard_measure import disagreement, spell

_TOPPLED = 0.2  # a drift ratio that no building survives
_ROUND_OFF = 12  # digits kept of a level whose unit is converted
_USUAL_G = 3.0  # above this, half of all floors' peaks are more likely in m/s²


@dataclass(frozen=True, eq=False)
class Response:
    """One column. It is NaN where the cell is empty, and inf for a collapse."""

    values: Floats
    unit: str
    column: int | None  # None if it is worked out from others


def read_levels(table: RunTable, gauge: Gauge) -> Floats:
    """Each row's level in the gauge's unit.

    Raises:
        InputError: the header names another measure.
    """
    sheet, header = table.sheet, table.sheet.header[table.level]
    named = read_measure(sheet.names[table.level]) or next(iter(mentioned_measures(header)), None)
    if named and disagreement(named, gauge):
        raise sheet.error(
            f"its levels are {named}, but the study's intensity measure is {spell(gauge)}",
            "Give 'intensity' the table's measure.",
        )
    stated = sheet.units[table.level]
    unit = mentioned_unit(stated) or mentioned_unit(header)
    unit = unit or ("" if mentioned_measures(stated) or stated == "-" else stated)
    factor = conversion(unit, gauge.unit) if unit else 1.0
    if factor is None:
        raise sheet.error(f"its levels are in {unit}, which is no unit of {gauge.name}")
    distinct, which = np.unique(table.levels * factor, return_inverse=True)
    return np.array([float(f"{level:.{_ROUND_OFF}g}") for level in distinct])[which]


def read_responses(table: RunTable, wanted: Collection[str], units: Units) -> dict[str, Response]:
    """Every column of numbers that has a plain name, spelt as in ``wanted`` if it is there."""
    sheet = table.sheet
    origins = (columns.origin_column(sheet, name) for name in ("record", "sample"))
    taken = {table.level, *table.flags, *origins}
    spelt = {name.lower(): name for name in wanted}
    found: dict[str, Response] = {}
    for column in (column for column in range(len(sheet.header)) if column not in taken):
        name = name_and_unit(sheet, column)[0]
        kind, needed = kind_of_demand(name), name in spelt
        name = spelt.get(name, name)
        if name in found and (kind or needed):
            raise sheet.error(f"has two columns of '{name}'", "Keep one.")
        if name in (*found, "g", "pi", "collapsed") or not IDENTIFIER.fullmatch(name):
            continue
        try:
            response = _response(sheet, column, kind, units)
        except InputError:
            if needed or kind:
                raise
            continue  # a column of words
        if needed or kind or not np.isnan(response.values).all():
            found[name] = response
    drifts = [
        r.values for name, r in found.items() if name[6:].isdecimal() and name[:6] == "drift_"
    ]
    if drifts and "max_drift" not in found:
        # A collapse in any storey is one, though the other cells may be empty.
        worst = np.where(np.isinf(drifts).any(axis=0), np.inf, np.max(drifts, axis=0))
        found["max_drift"] = Response(worst, "", None)
    return found


def _response(sheet: Sheet, column: int, kind: str, units: Units) -> Response:
    values, unit = columns.demands(sheet, column), sheet.units[column]
    if kind in ("drift", "acceleration"):
        values = np.abs(values) * demand_factor(sheet, column, kind)
        return Response(values, "g" * (kind == "acceleration"), column)
    if unit == "%":
        return Response(values / 100, "", column)
    if acceleration := unit_named(unit):
        return Response(values * IN_G[acceleration], "g", column)
    for known, own in ((METRES, units.length), (NEWTONS, units.force)):
        if size := {name.lower(): size for name, size in known.items()}.get(unit.lower()):
            return Response(values * size / known[own], own, column)
    return Response(values, unit, column)


def judge_sizes(sheet: Sheet, responses: dict[str, Response], survived: Bools) -> Findings:
    """Doubts of the survivors' drifts and accelerations.

    Raises:
        InputError: drifts are in per cent, and their header does not say so.
    """
    findings, toppled = Findings(), np.zeros(len(sheet), bool)
    for name, response in responses.items():
        given, kind = survived & ~np.isnan(response.values), kind_of_demand(name.lower())
        if not given.any() or response.column is None:
            continue
        typical = float(np.median(response.values[given]))
        if kind == "drift":
            beyond = given & (response.values > _TOPPLED)
            # Half of a search's runs may lie beyond, unmarked, but then the rest are small.
            if typical > _TOPPLED and np.quantile(response.values[given], 0.1) > 0.02:
                raise sheet.error(
                    f"'{name}' is above {_TOPPLED:g} in most runs that survive, which no building "
                    "does",
                    PER_CENT,
                    int(np.argmax(beyond)),
                )
            toppled |= beyond
        elif kind == "acceleration" and typical > _USUAL_G and not findings.warnings:
            findings.warnings.append(
                f"{sheet.file}: '{name}' is typically {typical:.3g} g. If it is in another unit, "
                f"say so in the header: '{name} (m/s2)'."
            )
    if toppled.any():
        findings.warnings.append(
            f"{sheet.file}: {toppled.sum():,} runs survive with a drift ratio above {_TOPPLED:g}, "
            f"the first at line {sheet.lines[toppled][0]}. If they collapsed, put 1 under "
            "'collapsed'. If drifts are in per cent, put (%) in their headers."
        )
    return findings
