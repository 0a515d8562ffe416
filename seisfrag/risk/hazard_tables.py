"""Hazard curves in tables: a row for each curve, as programs write them, or for each level."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.numerals import is_number, parse_number
from seisfrag.base.tables import Sheet
from seisfrag.fragility.columns import LEVEL_NAMES
from seisfrag.fragility.measure_names import (
    Named,
    mentioned_measures,
    mentioned_unit,
    read_measure,
)
from seisfrag.risk.hazard_headers import KINDS, interpret, kind_of, level_unit, unread_words
from seisfrag.risk.hazard_listing import Entry, Listing, Program, read_statistic

_FORMS = (
    "Give a table with the columns 'level' and 'annual_rate', or a curve as OpenQuake, the USGS or "
    "New Zealand's NSHM writes it."
)
_LEVEL_IN_HEADER = re.compile(r"(poe-|annual poe - |)([\d.,]+(?:e[-+]?\d+)?) ?(\D\S*)?", re.I)
_PROGRAMS: dict[str, Program] = {"poe-": "OpenQuake", "annual poe - ": "NSHM"}
_TRAITS = {
    "name": ("name", "custom_site_id", "site", "site_name"),
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "measure": ("imt", "measure", "im_type", "intensity_measure", "im"),
    "period": ("period",),
    "statistic": ("statistic", "stat", "fractile", "quantile", "percentile", "agg", "kind"),
    "vs30": ("vs30",),
}
_SEEN_TO_END = 1e-4  # an annual probability below which a row may well stop at its last digit


def table_entries(sheet: Sheet) -> list[Entry]:
    """Every curve in a table.

    Raises:
        InputError: it does not show where its levels and its hazard are.
    """
    headed = {
        column: parts
        for column, name in enumerate(sheet.header)
        if (parts := _LEVEL_IN_HEADER.fullmatch(name.strip()[:60]))
        and is_number(parts[2])
        and (not parts[3] or mentioned_unit(parts[3]))
    }
    if len(headed) > 1 and sheet.find(*LEVEL_NAMES[:3], "iml") is None:
        return _in_rows(sheet, headed)
    if any(name.startswith("poe-") for name in sheet.names):
        raise sheet.error("has no intensity levels in its header", _FORMS)
    return _in_columns(sheet)


def _in_rows(sheet: Sheet, headed: dict[int, re.Match[str]]) -> list[Entry]:
    """A table with a row for each curve and a column for each level."""
    first = next(iter(headed.values()))
    located = sheet.find(*_TRAITS["lon"]) is not None
    program = _PROGRAMS.get(first[1].lower(), "USGS" if located else "")
    if len({(parts[1].lower(), parts[3]) for parts in headed.values()}) > 1:
        raise sheet.error("the levels in its header are not all written alike", _FORMS)
    levels = np.array(
        [parse_number(parts[2].replace(",", ".")) for parts in headed.values()], float
    )
    if not np.isfinite(levels).all():
        raise sheet.error("has a level in its header that is no plain number", _FORMS)
    titles = (*sheet.preamble, *sheet.trailer)
    stated = _openquake_comment(sheet) if program == "OpenQuake" else {}
    years = parse_number(stated.get("investigation_time", "")) or None

    def read(row: int) -> Listing:
        own = _part(sheet, [row])
        unit = level_unit(first[3] or "", "", titles)
        if program == "NSHM":
            return _with_zeros(own, list(headed), levels, unit)
        ordinates = np.array([own.numbers(column)[0] for column in headed])
        if years:
            return Listing(levels, ordinates, "probabilities", years, unit)
        return interpret(levels, ordinates, unit, "poe" * (program == "OpenQuake"), titles)

    common: dict[str, Any] = {"program": program, "titles": titles}
    if imt := stated.get("imt"):
        common |= {"measure": _measure(imt), "spelling": imt}
    if kind := stated.get("kind"):
        common["statistic"] = read_statistic(kind) or kind
    spare = [column for column in range(sheet.width) if column not in headed]
    return [
        Entry(partial(read, row), where=f"line {sheet.lines[row]}", **(common | traits))
        for row, traits in enumerate(_traits(sheet, spare, list_others=len(sheet) > 1))
    ]


def _openquake_comment(sheet: Sheet) -> dict[str, str]:
    comment = " ".join(sheet.preamble)
    pairs = re.findall(r"""(?i)\b(investigation[_ ]time|imt|kind) ?= ?['"]*([^'",;\s]+)""", comment)
    return {key.lower().replace(" ", "_"): value for key, value in reversed(pairs)}


def _with_zeros(row: Sheet, columns: list[int], levels: Floats, unit: str) -> Listing:
    """New Zealand's site leaves the zeros off the end of a row."""
    count = max((n for n, column in enumerate(columns, 1) if row.texts(column)[0]), default=0)
    ordinates = np.zeros(len(columns))
    ordinates[:count] = [row.numbers(column)[0] for column in columns[:count]]
    warnings = []
    if 0 < count < len(columns) and ordinates[count - 1] > _SEEN_TO_END:
        warnings.append(
            f"{row.file}, line {row.lines[0]}: the row stops at {levels[count - 1]:g} {unit} "
            f"with a probability of {ordinates[count - 1]:g}, and the rest is taken as 0. "
            "Is it truncated?"
        )
    return Listing(levels, ordinates, "probabilities", 1.0, unit, tuple(warnings))


def _in_columns(sheet: Sheet) -> list[Entry]:
    """A table with a row for each level. Curves may stand side by side, or one below another."""
    level, valued = _level_and_values(sheet)
    titles = (*sheet.preamble, *sheet.trailer)
    headers = sheet.header or ("",) * sheet.width

    def read(rows: list[int], column: int) -> Listing:
        own = _part(sheet, rows)
        unit = level_unit(headers[level], sheet.units[level], titles)
        if not kind_of(headers[column]) and len(valued) > 1:
            unit = unit or mentioned_unit(headers[column])
        header = f"{headers[column]} {sheet.units[column]}"
        if any(cell.endswith("%") for cell in own.texts(column)) and sheet.units[column] != "%":
            header = re.sub(r"(?i)%|per ?cent\w*|pct", "", header)  # "5%" is read as 0.05 already
        listing = interpret(own.numbers(level), own.numbers(column), unit, header, titles)
        unread = unread_words(headers[level], headers[column], listing)
        return replace(listing, warnings=(*listing.warnings, *unread))

    # A column that changes from row to row labels points, and not curves.
    spare = [
        column
        for column in range(sheet.width)
        if column not in (level, *valued) and 2 * len(set(sheet.texts(column))) <= len(sheet)
    ]
    groups: dict[tuple[tuple[str, Any], ...], list[int]] = {}
    for row, traits in enumerate(_traits(sheet, spare, list_others=False)):
        groups.setdefault(tuple(traits.items()), []).append(row)
    return [
        Entry(
            partial(read, rows, column),
            where=f"column '{headers[column]}'"
            if len(valued) > 1
            else f"line {sheet.lines[rows[0]]}",
            titles=titles,
            **(_in_headers(sheet, level, column) | dict(key)),
        )
        for key, rows in groups.items()
        for column in valued
    ]


def _level_and_values(sheet: Sheet) -> tuple[int, list[int]]:
    kinds = [kind_of(name) for name in sheet.header]
    valued = next(
        ([i for i, own in enumerate(kinds) if own == kind] for kind in KINDS if kind in kinds), []
    )
    numeric = [i for i in range(sheet.width) if is_number(sheet.cells[i][0].strip())]
    measured = [i for i in numeric if sheet.header and not kinds[i] and _of_header(sheet, i)]
    named = (sheet.find(name) for name in LEVEL_NAMES)
    level = next((column for column in named if column in numeric), None)
    if level is None and len(measured) == 1:
        level = measured[0]
    if sheet.width == 2:
        level = 1 - (valued or [1])[0] if level is None else level
        valued = valued or [1 - level]
    if level is not None and not valued:
        told = [i for i, name in enumerate(sheet.header) if _statistic_in(name) or i in measured]
        valued = [column for column in told if column != level]
        if not valued:
            raise sheet.error("does not show which column holds the hazard", _FORMS)
    unclear = (
        level is not None
        and len(valued) > 1
        and not any(_in_headers(sheet, None, i) for i in valued)
    )
    if level is None or level in valued or unclear:
        raise sheet.error("does not show which columns hold the levels and the hazard", _FORMS)
    return level, valued


def _of_header(sheet: Sheet, column: int) -> Named | None:
    header = sheet.header[column]
    mentioned = mentioned_measures(header)
    if len({named.measure for named in mentioned}) == 1:
        return max(mentioned, key=lambda named: sum(map(bool, named)))
    words = re.split(r"[\W_]+", sheet.names[column][:200])
    return None if mentioned else next(filter(None, map(read_measure, words)), None)


def _statistic_in(header: str) -> str | float | None:
    found = re.search(
        r"(?<![a-z])(?:mean|median|(?:quantile|fractile|percentile|p|q)[ _-]?[\d.]+"
        r"|[\d.]+ ?(?:th|st|nd|rd|%?[ _]?(?:quantile|fractile|percentile)))(?![a-z\d])",
        header[:200].lower(),
    )
    return read_statistic(found[0]) if found else None


def _in_headers(sheet: Sheet, level: int | None, column: int) -> dict[str, Any]:
    """What the headers of the levels and of one curve's values say of that curve."""
    traits: dict[str, Any] = {}
    if not sheet.header:
        return traits
    for source in (column, level):
        named = None if source is None else _of_header(sheet, source)
        if source is not None and named and not (traits and traits["measure"].period):
            traits = {"measure": named, "spelling": sheet.header[source]}
    if statistic := _statistic_in(sheet.header[column]):
        traits["statistic"] = statistic
    return traits


def _traits(sheet: Sheet, spare: Sequence[int], list_others: bool) -> Iterator[dict[str, Any]]:
    """What each row's cells in the ``spare`` columns say of its curve, as fields of `Entry`."""
    columns: dict[str, int] = {}
    for trait, names in _TRAITS.items():
        for column in map(sheet.find, names):
            if column is not None and column in spare:
                columns.setdefault(trait, column)
    texts = {trait: sheet.texts(column) for trait, column in columns.items()}
    numbers = {
        trait: sheet.numbers(columns[trait], finite=trait != "vs30").tolist()
        for trait in ("lon", "lat", "vs30")
        if trait in columns and (trait != "vs30" or all(map(is_number, texts[trait])))
    }
    others = [column for column in spare if column not in columns.values() and list_others]
    others += [columns["vs30"]] if "vs30" in columns and "vs30" not in numbers else []
    measure, statistic = cache(_measure), cache(read_statistic)
    for row in range(len(sheet)):
        cells = {trait: column[row] for trait, column in texts.items() if column[row]}
        traits: dict[str, Any] = {"name": cells["name"]} if "name" in cells else {}
        if "lon" in numbers and "lat" in numbers:
            traits["place"] = (numbers["lon"][row], numbers["lat"][row])
        if "vs30" in numbers:
            traits["vs30"] = numbers["vs30"][row]
        if spelling := " ".join(cells[trait] for trait in ("measure", "period") if trait in cells):
            traits |= {"measure": measure(spelling), "spelling": spelling}
        if word := cells.get("statistic"):
            traits["statistic"] = statistic(word) or word
        traits["others"] = tuple(
            f"{sheet.header[column]} {sheet.cells[column][row].strip()}" for column in others[:4]
        )
        yield traits


def _measure(spelling: str) -> Named:
    """A cell's measure: a name, or a bare period of Sa."""
    if (period := parse_number(spelling.replace(",", ".").removesuffix("s"))) is not None:
        return Named("sa", period) if period else Named("pga")
    return read_measure(spelling) or next(iter(mentioned_measures(spelling)), Named(spelling))


def _part(sheet: Sheet, rows: list[int]) -> Sheet:
    cells = tuple([column[row] for row in rows] for column in sheet.cells)
    return replace(sheet, lines=sheet.lines[rows], cells=cells)
