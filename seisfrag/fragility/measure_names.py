"""Intensity measures and their units, as other programs and users' tables name them."""

import re
from typing import NamedTuple

import numpy as np

from seisfrag.base.units import METRES
from seisfrag.motions.formats.units import IN_G, SPELLING, unit_named

_ALIASES = {"avgsa": "sa_avg", "saavg": "sa_avg", "ia": "arias", "mw": "magnitude", "psa": "sa"}
_NAME = re.compile(
    r"(pga|pgv|sa_?avg|avgsa|p?sa|fiv3|arias|ia|mw|magnitude|scale)"
    r"(?:[ _(]*(?:t ?= ?)?(\d+(?:[.p]\d+)?)[ _]?s?\)?|[ _]?\(t1?\))?"
)
_NUMBER = r"\d{1,6}(?:\.\d{1,9})?"
_SECONDS = r"s(?:ec(?:onds?)?)?(?![a-z/])"
# OpenQuake's averages over ten periods, evenly spaced from 0.2 T to 2 T or 3 T.
_EVEN_AVERAGE = re.compile(rf"sa[_ ]?avg([23]) ?\(({_NUMBER}) ?s?\)")
_WORDS = {
    "pga": r"pga|(?:peak|max(?:imum)?) (?:(?:ground|horizontal) )*acc\w*",
    "pgv": r"pgv|(?:peak|max(?:imum)?) (?:(?:ground|horizontal) )*vel\w*|ground vel\w*",
    "sa_avg": r"sa[ ,]?av(?:g|e|erage)|(?:avg|average) ?(?:sa|spectral acc\w*)",
    "sa": r"p?sa|spectral (?:response |pseudo.?)?acc\w*|pseudo.?acc\w*",
    "arias": r"arias",
    # No study has these, so a curve that names one is surely of another measure.
    "pgd": r"pgd|peak ground disp\w*",
    "sd": r"sd(?= ?\(\d)|spectral disp\w*",
    "sv": r"p?sv(?= ?\(\d)|spectral vel\w*",
    "cav": r"cav|cumulative absolute vel\w*",
    "mmi": r"mmi|mercalli|macroseismic",
}
_MENTION = re.compile(
    "(?<![a-z])(?:" + "|".join(f"(?P<{key}>{w})" for key, w in _WORDS.items()) + ")(?![a-z])"
)
_SPEED = r"(?:cm|mm|m|in|ft) ?/ ?s(?:ec)?(?![\w/^²*])"
# The unit of a measure in OpenQuake's and the USGS's files, where it is not g.
ENGINE_UNITS = {"pgv": "cm/s", "arias": "m/s"}


class Named(NamedTuple):
    """A measure, and what its name or its description states of it."""

    measure: str
    period: float | None = None  # s
    periods: tuple[float, ...] = ()  # s: every one that `sa_avg` averages
    span: tuple[float, float] | None = None  # s: the shortest and longest of those
    damping: float | None = None

    def __str__(self) -> str:
        span = (min(self.periods), max(self.periods)) if self.periods else self.span
        text = f"{self.measure} at {self.period:.4g} s" if self.period else self.measure
        return f"{text} over {span[0]:.4g} to {span[1]:.4g} s" if span else text


def read_measure(name: str) -> Named | None:
    """The measure behind a name such as ``PGA``, ``SA(0.3)`` or ``SA1P0``, if it is one."""
    name = name.strip().lower()
    if even := _EVEN_AVERAGE.fullmatch(name):
        period = float(even[2])
        periods = np.linspace(0.2 * period, int(even[1]) * period, 10)
        return Named("sa_avg", period, tuple(periods.tolist())) if period else None
    parts = _NAME.fullmatch(name)
    if parts is None:
        return None
    measure = _ALIASES.get(parts[1], parts[1])
    stated = float(parts[2].replace("p", ".")) if parts[2] else None
    if stated is not None and measure not in ("sa", "sa_avg", "fiv3"):
        return None
    return Named("pga") if stated == 0 else Named(measure, stated)


def mentioned_measures(text: str) -> list[Named]:
    """The measures that a header or a title mentions, by symbol or in words.

    ``rock_pga_g``, ``1.0-second spectral acceleration`` and ``Sa_avg, 0.2 to 3 s`` each have one.
    """
    text = re.sub(r"(?<=\d)p(?=\d)", ".", text[:2000].lower().replace("_", " "))
    if "." not in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    damping = re.search(
        rf"({_NUMBER}) ?(?:%|per ?cent)[ -]?(?:damp|\))|(?:damping|ξ|ζ)[ =:of]*({_NUMBER}) ?%", text
    )
    found = []
    mentions = list(_MENTION.finditer(text))
    for index, mention in enumerate(mentions):
        start = mentions[index - 1].end() if index else 0
        end = mentions[index + 1].start() if index + 1 < len(mentions) else len(text)
        named = Named(str(mention.lastgroup))
        if even := _EVEN_AVERAGE.match(text, mention.start()):
            named = read_measure(even[0]) or named
        elif named.measure in ("sa", "sa_avg"):
            named = _with_periods(named, text[start : mention.start()], text[mention.end() : end])
        if damping and named.measure.startswith("sa"):
            named = named._replace(damping=float(damping[1] or damping[2]) / 100)
        found.append(named)
    return list(dict.fromkeys(found))


def averaged_periods(text: str, period: float | None = None) -> Named | None:
    """The periods of an average that words give: a list, or a range in s or in multiples of T."""
    text = text[:2000].lower()
    listed = re.search(
        rf"(?:periods?|\bt)\b[a-z()\[ =:{{]{{0,12}}((?:{_NUMBER}(?: ?s)?(?:[,; ]|and){{1,6}}){{2,}}"
        rf"{_NUMBER})",
        text,
    )
    if listed:
        periods = sorted(map(float, re.findall(_NUMBER, listed[1])))
        return Named("sa_avg", period, tuple(periods))
    unit = rf" ?(?:{_SECONDS}|[*x·×]? ?t1?\b)"
    between = r" ?(?:-|–|—|\.{2,3}|…|to|and|[<≤]=? ?t ?[<≤]=?) ?"
    for pattern in (
        rf"(?<![\d.])({_NUMBER})(?:{unit})?{between}({_NUMBER})({unit})",
        rf"(?:periods?|\bt\b|range|^ ?\()[a-z ()\[=:]{{0,12}}({_NUMBER})(?:{between}|, )({_NUMBER})"
        r"(?![\d.]| ?%)()",
    ):
        if (ends := re.search(pattern, text)) and 0 < float(ends[1]) < float(ends[2]):
            factor = period if "t" in ends[3] else 1.0
            if factor:
                return Named(
                    "sa_avg", period, (), (factor * float(ends[1]), factor * float(ends[2]))
                )
    return None


def stated_period(text: str) -> float | None:
    """The period in words such as ``T = 0.3 s``, ``at 0.3 s`` or ``(0.3 s)``."""
    found = re.search(
        rf"(?:\b(?:t1?|period)(?: \(s\))? ?(?:[=:]|of|is)? ?)(?<!t)({_NUMBER})"
        rf"(?![\d.]| ?(?:%|y))|(?<![\d./])({_NUMBER})[ -]?{_SECONDS}",
        re.sub(r"return.period\D{0,8}[\d.]+|\bt1\b(?! ?[=:])", "", text[:2000].lower()),
    )
    return float(found[1] or found[2]) if found else None


def _with_periods(named: Named, before: str, after: str) -> Named:
    ranged = averaged_periods(after) if named.measure == "sa_avg" else None
    if ranged:
        centre = re.match(rf" ?\((?:t ?= ?)?({_NUMBER}) ?s?\)", after)
        return ranged._replace(period=float(centre[1]) if centre else None)
    beside = re.match(rf"[ (\[]*({_NUMBER})(?![\d.]| ?(?:%|per|y|hz))", after)
    leading = re.search(rf"({_NUMBER})[ -]?{_SECONDS} (?:period )?(?:horizontal )?$", before)
    hertz = re.search(rf"({_NUMBER})[ -]?hz\b", f"{before[-12:]} {after}")
    period = float(found[1]) if (found := beside or leading) else stated_period(after)
    if period is None and hertz and float(hertz[1]):
        period = 1 / float(hertz[1])
    if period == 0:
        return Named("pga")
    if named.measure == "sa_avg" and (ranged := averaged_periods(after, period)):
        return ranged
    return named._replace(period=period)


def mentioned_unit(header: str) -> str:
    """The unit of acceleration or velocity in a header, with or without brackets; or ""."""
    text = re.sub(
        r"(?<![a-z])(cm|mm|m|in|ft)(?:_|p|_per_| per )?(?=s(?:ec)?\^?[2²])", r"\1/", header
    )
    text = re.sub(
        r"(?<![a-z])(cm|mm|m|in|ft)(?:_|p|_per_| per )(?=s(?:ec)?$)", r"\1/", text.lower()
    )
    text = re.sub(r"(?:per ?cent|pct|%)[ _](?:of[ _])?g\b", "%g", text).replace("_", " ")
    found = re.findall(rf"(?<![a-z])(?:{SPELLING}|{_SPEED})", text[:400], re.IGNORECASE)
    return (unit_named(found[-1]) or found[-1]) if found else ""


def conversion(unit: str, wanted: str) -> float | None:
    """The factor between two units of a measure; None unless they are equal or of one kind."""
    given, target = unit_named(unit), unit_named(wanted)
    if given and target:
        return IN_G[given] / IN_G[target]
    unit, wanted = (text.lower().replace(" ", "").replace("/sec", "/s") for text in (unit, wanted))
    if unit == wanted:
        return 1.0
    speeds = {f"{length}/s": metres for length, metres in METRES.items()}
    return speeds[unit] / speeds[wanted] if unit in speeds and wanted in speeds else None
