"""Reading a hazard file, and choosing one of its curves."""

import math
import re
from dataclasses import dataclass

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.tables import parse_table
from seisfrag.base.text import table_text
from seisfrag.base.wording import some_of
from seisfrag.motions.intensity import Gauge
from seisfrag.risk.hazard_json import json_entries
from seisfrag.risk.hazard_listing import Entry
from seisfrag.risk.hazard_measure import disagreement, spell
from seisfrag.risk.hazard_tables import table_entries

_SAME_PLACE = 5e-4  # degrees: some 50 m


@dataclass(frozen=True)
class Choice:
    """What picks a curve out of a file of several."""

    gauge: Gauge
    site: str | tuple[float, float] | None = None
    statistic: str | float | None = None
    vs30: float | None = None


def read_entries(data: bytes, file: str) -> tuple[list[Entry], list[str]]:
    """The curves in a file, and warnings of lines that were passed over."""
    text = table_text(data, file)
    if re.match(r'\s*+\{\s*+"', text):
        return json_entries(text), []
    sheet = parse_table(text, file)
    return table_entries(sheet), sheet.warnings


def choose(entries: list[Entry], choice: Choice) -> Entry:
    """The one curve that is meant.

    Raises:
        InputError: there is none, or there are several.
    """
    entries = _at_site(entries, choice.site)
    entries = _of_measure(entries, choice.gauge)
    entries = _of_statistic(_on_soil(entries, choice.vs30), choice.statistic)
    if len(entries) > 1:
        several = len({entry.vs30 for entry in entries}) > 1
        raise InputError(
            f"holds {len(entries)} curves for the site: {some_of(map(str, entries))}",
            "Choose one with hazard.vs30." if several else "Keep only the one that you mean.",
        )
    return entries[0]


def _at_site(entries: list[Entry], site: str | tuple[float, float] | None) -> list[Entry]:
    sites = list(dict.fromkeys((entry.name, entry.place) for entry in entries))
    choices = [name or _spell_place(place) for name, place in sites]
    if site is None:
        if len(sites) > 1:
            raise InputError(
                f"holds {len(sites)} sites, so hazard.site must say which",
                suggest("", choices[:25]),
            )
        return entries
    if sites == [("", None)]:
        raise InputError("holds one curve and names no site", "Remove hazard.site.")
    placed = [(entry, entry.place) for entry in entries if entry.place]
    if isinstance(site, str) or not placed:
        found = [entry for entry in entries if entry.name.casefold() == str(site).casefold()]
        if len({entry.place for entry in found}) > 1:
            raise InputError(f"has {len(found)} sites called '{site}'", "Give [lon, lat].")
        if not found:
            raise InputError(
                f"has no site '{site}'", suggest(str(site) * bool(sites[0][0]), choices)
            )
        return found

    def distance(place: tuple[float, float]) -> float:
        return max(abs(place[0] - site[0]), abs(place[1] - site[1]))

    nearest = min((place for _, place in placed), key=distance)
    if distance(nearest) > _SAME_PLACE:
        raise InputError(
            f"has no site at longitude {site[0]:g}, latitude {site[1]:g}",
            f"The nearest is {_spell_place(nearest)}.",
        )
    return [entry for entry, place in placed if place == nearest]


def _of_measure(entries: list[Entry], gauge: Gauge) -> list[Entry]:
    """A file of one measure is left for `tie` to judge, which has the better mend."""
    offered = {entry.measure: entry.spelling for entry in entries}
    if len(offered) == 1:
        return entries
    fitting = [named for named in offered if named and not disagreement(named, gauge)]
    if gauge.period and all(named.period for named in fitting):
        fitting = sorted(fitting, key=lambda named: abs((named.period or 0) - (gauge.period or 0)))
        del fitting[1:]
    if len(fitting) != 1:
        which = "several curves that may be" if fitting else "no curve"
        raise InputError(
            f"has {which} for {spell(gauge) or 'a measure with no name'}",
            f"Its measures are {some_of(offered.values(), 30)}: use one of them.",
        )
    return [entry for entry in entries if entry.measure == fitting[0]]


def _on_soil(entries: list[Entry], vs30: float | None) -> list[Entry]:
    if vs30 is None:
        return entries
    found = [entry for entry in entries if entry.vs30 and math.isclose(entry.vs30, vs30)]
    if not found:
        offered = some_of(f"{entry.vs30:g}" for entry in entries if entry.vs30)
        raise InputError(
            f"has no curve for a vs30 of {vs30:g}",
            f"Choose from {offered}." if offered else "It names none: remove hazard.vs30.",
        )
    return found


def _of_statistic(entries: list[Entry], statistic: str | float | None) -> list[Entry]:
    offered = list(dict.fromkeys(entry.statistic for entry in entries))
    if statistic is None and len(offered) == 1:
        return entries
    wanted = statistic or "mean"
    # Beside its fractiles, a curve with no such label is the mean.
    found = [entry for entry in entries if entry.statistic == wanted]
    found = found or [entry for entry in entries if (entry.statistic or "mean") == wanted]
    if not found and offered == [None]:
        raise InputError("does not say which fractile it holds", "Remove hazard.statistic.")
    if not found:
        raise InputError(
            f"has no curve for the statistic {wanted}, but {len(entries)} of other fractiles or "
            f"branches: {some_of(map(str, entries))}",
            "Choose a fractile with hazard.statistic, or give the mean curve.",
        )
    return found


def _spell_place(place: tuple[float, float] | None) -> str:
    return f"[{place[0]:.8g}, {place[1]:.8g}]" if place else "(no name)"
