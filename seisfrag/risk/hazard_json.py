"""Hazard curves as the USGS's web services return them."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.base.wording import some_of
from seisfrag.fragility.measure_names import Named, mentioned_unit, read_measure
from seisfrag.risk.hazard_headers import interpret
from seisfrag.risk.hazard_listing import Entry, Listing

_MEND = "Save the whole reply of the USGS's hazard curve service."


def json_entries(text: str) -> list[Entry]:
    """The total hazard for each measure in a reply.

    Raises:
        InputError: it is damaged, or is no such reply.
    """
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("is truncated or damaged JSON", _MEND, line=line) from None
    if str(_get(reply, "status") or "success").strip().lower() != "success":
        said = str(_get(reply, "message", "response"))[:200]
        raise InputError(f"holds the service's error, and no curve: {said}", "Ask it again.")
    curves = list(_curves(reply))
    if not curves:
        raise InputError("is JSON, but holds no hazard curve of the USGS", _MEND)
    parts = [str(_get(data, "component") or "Total") for _, data in curves]
    entries = [
        _entry(about, data, number)
        for number, ((about, data), part) in enumerate(zip(curves, parts, strict=True), 1)
        if part.lower() == "total"
    ]
    if not entries:
        sources = some_of(parts, 8)
        raise InputError(f"has the hazard from some sources ({sources}), but no 'Total'", _MEND)
    return entries


def _curves(reply: Any) -> Iterator[tuple[dict[str, Any], Any]]:
    """Each curve's data, with all that the levels above it say."""
    response = _get(reply, "response")
    for part in response if isinstance(response, list) else [response]:
        request = _fields(_get(reply, "request"))
        about = request | _fields(_get(request, "site")) | _fields(_get(part, "metadata"))
        for group in _items(_get(part, "hazardCurves")) or [part]:
            for data in _items(_get(group, "data")):
                yield about | _fields(group) | _fields(data), data


def _entry(about: dict[str, Any], data: Any, number: int) -> Entry:
    imt = str(_value(about.get("imt")) or "")
    lon, lat, vs30 = (
        parse_number(str(_value(about.get(key)))) for key in ("longitude", "latitude", "vs30")
    )
    return Entry(
        partial(_listing, about, data),
        "USGS",
        f"curve {number}",
        place=None if lon is None or lat is None else (lon, lat),
        measure=(read_measure(imt) or Named(imt)) if imt else None,
        spelling=imt,
        vs30=vs30,
    )


def _listing(about: dict[str, Any], data: Any) -> Listing:
    values = _get(data, "values")
    levels = _items(_get(values, "xs") or _get(about, "xvals", "xvalues", "xs"))
    rates = _items(_get(values, "ys") or _get(data, "yvals", "yvalues", "ys"))
    if len(levels) != len(rates) or not levels:
        raise InputError(f"its curve has {len(rates)} rates for {len(levels)} levels", _MEND)
    # The older service fills a short curve's last places with null.
    while rates and rates[-1] is None:
        levels, rates = levels[:-1], rates[:-1]
    for cell in (*levels, *rates):
        if type(cell) not in (int, float) or not abs(cell) < 1e100:
            raise InputError(f"its curve holds '{str(cell)[:40]}', which is no number", _MEND)
    # The label says "Ground Motion (g)" for a velocity too, which is in cm/s.
    unit = mentioned_unit(str(about.get("xlabel", "")))
    label = str(about.get("ylabel") or "annual rate")
    return interpret(
        np.array(levels, float), np.array(rates, float), unit * (unit != "g"), label, ()
    )


def _fields(node: Any) -> dict[str, Any]:
    return node if isinstance(node, dict) else {}


def _items(node: Any) -> list[Any]:
    return node if isinstance(node, list) else []


def _get(node: Any, *keys: str) -> Any:
    return next((node[key] for key in keys if key in _fields(node)), None)


def _value(node: Any) -> Any:
    """A parameter is given as it is, or as an object with a ``value``."""
    return node.get("value") if isinstance(node, dict) else node
