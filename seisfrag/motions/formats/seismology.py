"""miniSEED and SAC, read by ObsPy. Counts become accelerations through a StationXML file."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.motions.formats import places
from seisfrag.motions.formats.channel import Channel, not_acceleration, noted
from seisfrag.motions.formats.omissions import Omissions
from seisfrag.motions.formats.units import unit_named

MINISEED, SAC = "miniSEED", "SAC"
_SAC_HEADER = 632  # bytes
_SAC_VERSION = slice(304, 308)
_SAC_OTHER_MOTION = {6: "displacements", 7: "velocities"}  # by the header's idep
_STEEPEST = 45  # degrees of dip, past which a channel is more vertical than horizontal

Neighbours = Callable[[], Iterable[bytes]]
"""Gives the XML files beside a record, one of which may describe its instrument."""


def format_of(data: bytes) -> str | None:
    """`MINISEED`, `SAC`, or None for anything else."""
    if re.match(rb"[\d ]{6}[DRQM][ \0]", data) and b"\0" in data[:64]:
        return MINISEED
    version = data[_SAC_VERSION]
    versions = {int.from_bytes(version, "little"), int.from_bytes(version, "big")}
    return SAC if len(data) >= _SAC_HEADER and versions & {6, 7} else None


def read(data: bytes, kind: str, neighbours: Neighbours) -> list[Channel]:
    """Every trace of acceleration."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        traces = _traces(data, kind)
        if len({trace.id for trace in traces}) < len(traces):
            raise InputError("has gaps or overlaps", "Fetch a continuous window, or merge it.")
        # SEED's instrument code H or L is a seismometer, which records velocity.
        strong = [trace for trace in traces if trace.stats.channel[1:2] not in ("H", "L")]
        omissions = Omissions()
        for trace in traces:
            if strong and trace.stats.channel[1:2] in ("H", "L"):
                omissions.add("velocities", trace.id)
        channels = [_channel(trace, kind, neighbours) for trace in strong or traces]
        return [noted(channel, *omissions.notes()) for channel in channels]


def _traces(data: bytes, kind: str) -> list[Any]:
    try:
        import obspy
    except ImportError:
        raise InputError(
            f"is a {kind} file, which is read through ObsPy",
            "Install it with: pip install obspy",
        ) from None
    damaged = InputError(f"is a truncated or damaged {kind} file", "Fetch it again.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", module="obspy.io.mseed")
            traces = list(obspy.read(io.BytesIO(data), "MSEED" if kind == MINISEED else "SAC"))
    except Exception:  # ObsPy raises errors of many kinds, the bare Exception among them
        raise damaged from None
    if not traces or any(trace.data.dtype.kind not in "if" for trace in traces):
        raise damaged
    if kind == MINISEED and len(data) % min(each.stats.mseed.record_length for each in traces):
        raise damaged
    return traces


def _channel(trace: Any, kind: str, neighbours: Neighbours) -> Channel:
    values, sac = trace.data.astype(float), trace.stats.get("sac", {})
    if sac.get("idep") in _SAC_OTHER_MOTION:
        raise not_acceleration(_SAC_OTHER_MOTION[sac["idep"]])
    if sac.get("iftype", 1) != 1:
        raise not_acceleration("a spectrum or another function")
    if not np.isfinite(values).all():
        raise InputError("holds values that are not finite")
    unit, notes, sensor = None, [], _sensor(trace, neighbours)
    if values.any() and (values == values.round()).all():
        if sensitivity := _sensitivity(sensor):
            values, unit = values / sensitivity[0], sensitivity[1]
            notes.append(f"counts divided by the StationXML sensitivity, {sensitivity[0]:g}")
        elif kind == MINISEED:
            raise InputError(
                f"is in counts, and no StationXML file beside it describes {trace.id}",
                "Put the station's XML file, with its response, in the same folder or archive.",
            )
    if len(values) and abs(values.mean()) > 0.01 * np.abs(values).max():
        notes.append("has an offset, which 'baseline' would remove")
    dip = 90 - sac["cmpinc"] if "cmpinc" in sac else getattr(sensor, "dip", None)
    aliases = (trace.id, "vertical") if abs(dip or 0) > _STEEPEST else (trace.id,)
    place = places.at_depth(float(sac.get("stdp") or getattr(sensor, "depth", None) or 0))
    dt = float(f"{trace.stats.delta:.7g}")  # SAC keeps it in single precision
    return Channel(trace.stats.channel, values, dt, unit, aliases, tuple(notes), place=place)


def _sensor(trace: Any, neighbours: Neighbours) -> Any:
    """The trace's channel in a StationXML file, with a response if any has one; or None."""
    import obspy

    stats, found = trace.stats, []
    codes = {key: stats[key] for key in ("network", "station", "location", "channel")}
    for document in neighbours():
        if b"FDSNStationXML" not in document[:2000] or stats.station.encode() not in document:
            continue
        try:
            inventory = obspy.read_inventory(io.BytesIO(document), "STATIONXML")
            networks = inventory.select(**codes, time=stats.starttime)
        except Exception:  # ObsPy raises errors of many kinds
            continue
        found += [channel for network in networks for station in network for channel in station]
    return max(found, key=lambda channel: channel.response is not None, default=None)


def _sensitivity(sensor: Any) -> tuple[float, str] | None:
    """The counts in one unit of acceleration, and that unit."""
    found = sensor and sensor.response and sensor.response.instrument_sensitivity
    if not (found and found.value and np.isfinite(found.value)):
        return None
    unit = unit_named(str(found.input_units))
    if unit is None:
        raise not_acceleration(f"readings in {found.input_units}")
    return float(found.value), unit
