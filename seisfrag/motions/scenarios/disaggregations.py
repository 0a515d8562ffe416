"""The magnitudes and distances behind a site's hazard, as OpenQuake and the USGS write them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.base.tables import Sheet, read_table
from seisfrag.base.text import decode
from seisfrag.base.wording import some_of
from seisfrag.motions.gauge import Gauge

_SAME_YEARS, _SAME_PERIOD = 0.02, 0.01  # relative
_NUMBER = r"\d{1,12}(?:[.,]\d{0,20})?(?:e[-+]?\d{1,3})?"
_OF_OPENQUAKE = ("imt", "iml", "poe", "mag", "dist", "trt", "eps", "lon", "lat")
_OF_USGS = ("r̅", "m̅", "σε")


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """The bins that have any weight."""

    magnitudes: Floats
    distances: Floats  # km
    weights: Floats  # in any unit
    level: float | None  # g
    return_period: float | None  # years
    warnings: list[str] = field(default_factory=list)


def read_disaggregation(
    data: bytes, file: str, gauge: Gauge, years: float | None, beside: Callable[[str], bytes]
) -> Disaggregation:
    """The bins of one measure at a return period of ``years``, or at the file's only one.

    ``beside`` gives the bytes of another file, by a name like ``file``.

    Raises:
        InputError: it is no disaggregation, or holds none that fits, or several.
    """
    sheet = read_table(data, file)
    names = [name.lower() for name in sheet.header]
    if sheet.find("mag", "dist") is not None:
        return _openquake(sheet, gauge, years)
    if set(_OF_USGS) <= set(names):
        return _usgs(sheet, [names.index(name) for name in _OF_USGS], gauge, years, beside)
    if sheet.width > 4 and names[:1] == ["r"] and names[2] == "m":  # its signs lost to a code page
        return _usgs(sheet, [1, 3, 4], gauge, years, beside)
    raise sheet.error(
        "is no disaggregation by magnitude and distance",
        "Give OpenQuake's Mag_Dist CSV, or the …-data.csv of the USGS's nshmp-haz.",
    )


def _openquake(sheet: Sheet, gauge: Gauge, years: float | None) -> Disaggregation:
    title = " ".join(sheet.preamble)

    def stated(key: str) -> float | None:
        found = re.search(rf"\b{key}=['\"]*({_NUMBER})", title, re.IGNORECASE)
        return parse_number(found[1].rstrip(",").replace(",", ".")) if found else None

    warnings = sheet.warnings
    if sheet.find("imt") is None:
        named = re.search(r"\bimt=['\"]*([\w().]+)", title, re.IGNORECASE)
        in_name = re.search(rf"SA\({_NUMBER}\)", sheet.file.replace("\\", "/").rpartition("/")[2])
        imt = named[1] if named else ""
        imts = [in_name[0] if in_name and imt.upper() in ("", "SA") else imt] * len(sheet)
        levels, poes = (np.full(len(sheet), stated(key) or np.nan) for key in ("iml", "poe"))
        column = sheet.column("poe")
    else:
        imts, levels, poes = sheet.texts("imt"), sheet.numbers("iml"), sheet.numbers("poe", False)
        others = [c for c, name in enumerate(sheet.names) if name and name not in _OF_OPENQUAKE]
        if not others:
            raise sheet.error("has no column of probabilities, such as 'mean'")
        column = sheet.column("mean") if "mean" in sheet.names else others[-1]
        if len(others) > 1 and "mean" not in sheet.names:
            warnings.append(
                f"{sheet.file} has {len(others)} columns of probabilities, and only the last, "
                f"'{sheet.header[column]}', is used. Give the mean's file."
            )
    with np.errstate(all="ignore"):
        spans = -(stated("investigation_time") or np.nan) / np.log1p(-poes)
    spans = np.where(np.isfinite(spans) & (spans > 0), spans, 0.0)
    groups = [*zip(imts, spans.tolist(), np.nan_to_num(levels).tolist(), strict=True)]
    chosen = _choose(list(dict.fromkeys(groups)), gauge, years, sheet)
    chances = sheet.numbers(column)
    sheet.refuse((chances < 0) | (chances >= 1), "a probability must be from 0 to below 1")
    weights = -np.log1p(-chances) * [group == chosen for group in groups]
    bins = _binned(sheet, sheet.numbers("mag"), sheet.numbers("dist"), weights)
    return Disaggregation(*bins, chosen[2] or None, chosen[1] or None, warnings)


def _usgs(
    sheet: Sheet,
    columns: list[int],
    gauge: Gauge,
    years: float | None,
    beside: Callable[[str], bytes],
) -> Disaggregation:
    distance, magnitude, share = columns
    cells = ["0" if cell.upper() == "T" else cell for cell in sheet.texts(share)]  # a trace
    shares = replace(sheet, cells=(*sheet.cells[:share], cells)).numbers(share)
    sheet.refuse((shares < 0) | (shares > 100), "a bin's share must be from 0 to 100%")
    if not 90 <= shares.sum() <= 102:
        raise sheet.error(
            f"its bins add up to {shares.sum():.4g}% of the hazard",
            "Give the whole table of the component Total, and that alone.",
        )
    bins = _binned(sheet, sheet.numbers(magnitude), sheet.numbers(distance), shares)
    name = re.sub(r"(?i)data\.\w+$", "summary.txt", sheet.file)
    try:
        summary = decode(beside(name), name) if name != sheet.file else ""
    except InputError:
        summary = ""
    span = re.search(rf"Return period: *({_NUMBER})", summary, re.IGNORECASE)
    level = re.search(rf"(?im)^(.{{1,40}}) ground motion: *({_NUMBER}) *g\b", summary)
    if not (span and level):
        doubt = f"{sheet.file} has no …-summary.txt beside it, so its measure is not checked."
        return Disaggregation(*bins, None, None, [*sheet.warnings, doubt])
    imt = re.sub(rf"(?i)({_NUMBER}) s SA", r"SA(\1)", level[1].strip())
    own_years, own_level = (float(text.replace(",", ".")) for text in (span[1], level[2]))
    _choose([(imt, own_years, own_level)], gauge, years, sheet)
    return Disaggregation(*bins, own_level or None, own_years or None, sheet.warnings)


def _choose(
    held: list[tuple[str, float, float]], gauge: Gauge, years: float | None, sheet: Sheet
) -> tuple[str, float, float]:
    """One of the measures, return periods and levels that a file holds. Zero is for unknown."""
    fitting = [
        each
        for each in held
        if _is_measure(each[0], gauge)
        and not (years and each[1] and abs(each[1] / years - 1) > _SAME_YEARS)
    ]
    if len(fitting) == 1:
        return fitting[0]
    wanted = gauge.name + (f" at {gauge.period:g} s" if gauge.period else "")
    wanted += f" and {years:,.0f} years" if years else ""
    listed = [
        f"{imt} at {span:,.0f} years" if span else f"{imt} of {x:g} g" for imt, span, x in held
    ]
    raise sheet.error(
        f"has {len(fitting) or 'no'} disaggregations for {wanted}",
        f"It holds {some_of(listed, 24)}. Set 'measure', 'period' and 'return_period' to one.",
    )


def _is_measure(imt: str, gauge: Gauge) -> bool:
    """What the name leaves out, as old files do the period, is taken on trust."""
    parts = re.fullmatch(rf"([a-z_]*)\d?(?:\(({_NUMBER})\))?", imt.lower().replace(" ", ""))
    if parts is None:
        return False
    name = "sa_avg" if "avg" in parts[1] else parts[1] or gauge.name
    period = float(parts[2].replace(",", ".")) if parts[2] else gauge.period
    same = math.isclose(period or 0, gauge.period or period or 0, rel_tol=_SAME_PERIOD)
    return name == gauge.name and same


def _binned(
    sheet: Sheet, magnitudes: Floats, distances: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """The weights summed over whatever else the bins differ in."""
    kept = weights > 0
    sheet.refuse(kept & ((magnitudes < 2) | (magnitudes > 10)), "this is no magnitude")
    sheet.refuse(kept & ((distances < 0) | (distances > 3000)), "this is no distance in km")
    if not kept.any():
        raise sheet.error("has no bin with any weight")
    bins, which = np.unique(np.column_stack([magnitudes, distances])[kept], False, True, axis=0)
    return bins[:, 0], bins[:, 1], np.bincount(which.ravel(), weights[kept]).astype(float)
