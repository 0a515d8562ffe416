"""Hazard curves in files: OpenQuake's CSV export, the USGS's, or a table of two columns."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import suggest
from seisfrag.base.numerals import parse_number
from seisfrag.base.tables import Sheet
from seisfrag.fragility.columns import LEVEL_NAMES
from seisfrag.fragility.measure_names import Named, mentioned_measure, read_measure

Values = Literal["rates", "probabilities"]
Site = str | tuple[float, float] | None

_SAME_PLACE = 5e-4  # degrees: some 50 m
_FORMS = (
    "Give a table with the columns 'level' and 'annual_rate', or a curve as OpenQuake or the "
    "USGS's nshmp-haz writes it."
)


@dataclass(frozen=True, eq=False)
class Listing:
    """A curve as its file has it. What the file does not say is None."""

    program: Literal["OpenQuake", "USGS", ""]
    levels: Floats
    ordinates: Floats
    values: Values | None = None
    years: float | None = None  # of probabilities
    measure: Named | None = None
    unit: str = ""


def read_listing(sheet: Sheet, site: Site) -> Listing:
    """The curve at ``site``, which a file of one curve does not need.

    Raises:
        InputError: the file is none of the three kinds, or does not have the site.
    """
    if any(name.startswith("poe-") for name in sheet.names):
        return _openquake(sheet, site)
    if sheet.find("lon", "longitude") is not None:
        listing = _row(sheet, site, "USGS", prefix="")
        return replace(listing, years=1.0)
    if site is not None:
        raise sheet.error("holds one curve and names no site", "Remove hazard.site.")
    return _columns(sheet)


def _openquake(sheet: Sheet, site: Site) -> Listing:
    comment = " ".join(sheet.preamble)
    time = re.search(r"investigation[_ ]time ?= ?([\d.eE+]+)", comment, re.IGNORECASE)
    imt = re.search(r"""\bimt=['"]*([^'",; ]+)""", comment, re.IGNORECASE)
    return replace(
        _row(sheet, site, "OpenQuake", prefix="poe-"),
        values="probabilities",
        years=(time and parse_number(time[1])) or None,
        measure=imt and (read_measure(imt[1]) or Named(imt[1])),
    )


def _row(sheet: Sheet, site: Site, program: Literal["OpenQuake", "USGS"], prefix: str) -> Listing:
    """A site's curve, from a table with a row for each site and a column for each level."""
    levels = {
        column: parse_number(name.strip()[len(prefix) :].replace(",", "."))
        for column, name in enumerate(sheet.header)
        if name.strip().lower().startswith(prefix)
    }
    columns = [column for column, level in levels.items() if level is not None]
    if len(columns) < 2:
        raise sheet.error("has no intensity levels in its header", _FORMS)
    row = _find_site(sheet, site)
    ordinates = [sheet.numbers(column)[row] for column in columns]
    return Listing(program, np.array([levels[column] for column in columns]), np.array(ordinates))


def _find_site(sheet: Sheet, site: Site) -> int:
    if site is None and len(sheet) == 1:
        return 0
    named = sheet.find("name", "custom_site_id", "site")
    names = [] if named is None else sheet.texts(named)
    places = np.column_stack(
        [
            sheet.numbers(sheet.column(*aliases))
            for aliases in (("lon", "longitude"), ("lat", "latitude"))
        ]
    )
    choices = names or [f"[{lon:g}, {lat:g}]" for lon, lat in places[:25]]
    if site is None:
        raise sheet.error(
            f"holds {len(sheet)} sites, so hazard.site must say which", suggest("", choices)
        )
    if isinstance(site, str):
        rows = [row for row, name in enumerate(names) if name.casefold() == site.casefold()]
        if len(rows) > 1:
            raise sheet.error(f"has {len(rows)} sites called '{site}'", "Give [lon, lat].")
        if not rows:
            raise sheet.error(f"has no site '{site}'", suggest(site if names else "", choices))
        return rows[0]
    distances = np.abs(places - site).max(axis=1)
    row = int(np.argmin(distances))
    if distances[row] > _SAME_PLACE:
        raise sheet.error(
            f"has no site at longitude {site[0]:g}, latitude {site[1]:g}",
            f"The nearest is [{places[row, 0]:.8g}, {places[row, 1]:.8g}].",
        )
    return row


def _columns(sheet: Sheet) -> Listing:
    """A table with a row for each level."""
    kinds = [_kind(name) for name in sheet.header]
    # A rate needs no span of years, so it is the one to take when the table has both.
    valued = next(
        ([i for i, own in enumerate(kinds) if own == kind] for kind in _KINDS if kind in kinds), [1]
    )
    measured = [column for column, name in enumerate(sheet.names) if read_measure(name)]
    level = sheet.find(*LEVEL_NAMES)
    if level is None and len(measured) == 1:
        level = measured[0]
    if sheet.width == 2 and level is None:
        level = 1 - valued[0]
    if level is None or len(valued) > 1 or level == valued[0] or sheet.width < 2:
        raise sheet.error("does not show which columns hold the levels and the hazard", _FORMS)
    if sheet.width > 2 and not any(kinds):
        raise sheet.error("does not show which column holds the hazard", _FORMS)

    column = valued[0]
    listing = Listing("", sheet.numbers(level), sheet.numbers(column), unit=sheet.units[level])
    if not sheet.header:
        return listing
    listing = replace(listing, measure=mentioned_measure(sheet.names[level]))
    if sheet.units[column] == "%":
        listing = replace(listing, ordinates=listing.ordinates / 100)
    if kinds[column] == "periods":
        with np.errstate(divide="ignore"):
            return replace(listing, ordinates=1 / listing.ordinates, values="rates")
    if kinds[column] == "probabilities":
        return replace(listing, values="probabilities", years=_years(sheet.header[column]))
    return replace(listing, values="rates" if kinds[column] else None)


_KINDS = {
    "rates": r"rate|frequenc|lambda|λ|\bm?afe\b|\bmaf\b",
    "periods": r"return",
    "probabilities": r"probab|\bpoe",
}


def _kind(header: str) -> str:
    words = header.lower().replace("_", " ")
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), "")


def _years(header: str) -> float | None:
    """The span in a header such as ``annual_probability`` or ``PoE in 50 years``."""
    if "annual" in header.lower():
        return 1.0
    span = re.search(r"(\d+(?:\.\d+)?)[ _-]*y", header, re.IGNORECASE)
    return (span and float(span[1])) or None
