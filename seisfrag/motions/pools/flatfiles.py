"""Tables of spectra, a record to a row: NGA-West2's, the ESM's, and plain ones."""

import glob
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.tables import Sheet, read_table
from seisfrag.motions.formats.units import IN_G, unit_named
from seisfrag.motions.pairs import Combine
from seisfrag.motions.pools.events import Columns, Events
from seisfrag.motions.pools.pool import Pool, interpolated, outside

RIGID = 0.01  # s; the period that the PGA stands for, and that stands for the PGA
_HIGHEST = 60.0  # g
_PERIOD = r"(\d{1,3}(?:[.,_ p]\d{1,9})?)"
_UNIT = r"(?:[ _]*[(\[]?(?P<unit>[^()\[\]]{1,12})[)\]]?)?"
_ESM_SPECTRA = {"rotd50": ["rotd50"], "rotd100": ["rotd100"], "first": ["u"]}
_ESM_NAME = ("event_id", "network_code", "station_code", "location_code", "instrument_code")

_Ordinates = dict[float, tuple[int, float]]  # by period, 0 for PGA: the column, and its unit in g


@dataclass(frozen=True, eq=False)
class Flatfile(Pool):
    """A table of spectra. Only the columns that are asked for are read as numbers."""

    columns: Columns
    events: Events
    lowest_frequency: Floats
    components: tuple[_Ordinates, ...]  # of which the geometric mean is taken
    files: Callable[[int], tuple[str, ...]]  # a row's files, as their database delivers them

    @property
    def periods(self) -> Floats:
        return np.array(sorted(set.intersection(*map(set, self.components))))

    def spectra(self, periods: Floats, rows: Ints | None = None) -> Floats:
        logarithms = [self._logarithms(each, periods) for each in self.components]
        return np.exp(np.mean(logarithms, axis=0))[slice(None) if rows is None else rows]

    def _logarithms(self, ordinates: _Ordinates, periods: Floats) -> Floats:
        flexible = {period: ordinates[period] for period in ordinates if period}
        if 0 in ordinates and min(flexible, default=1) > RIGID:
            flexible[RIGID] = ordinates[0]
        found = np.empty((len(self.names), len(periods)))
        rigid = (periods == 0) & (0 in ordinates)
        if rigid.any():
            found[:, rigid] = self._column(*ordinates[0])[:, None]
        if rigid.all():
            return found
        known, wanted = np.array(sorted(flexible)), np.where(periods > 0, periods, RIGID)[~rigid]
        if (period := outside(known, wanted)) is not None:
            raise self.columns.sheet.error(
                f"its spectra run from {known[0]:g} to {known[-1]:g} s, but one is needed at the "
                f"period {period:.4g} s",
                "Spectra are not extrapolated: ask for periods within its own.",
            )
        first = np.searchsorted(known, wanted.min() * (1 + 1e-9), "right") - 1
        known = known[first : np.searchsorted(known, wanted.max() * (1 - 1e-9)) + 1]
        values = np.column_stack([self._column(*flexible[period]) for period in known.tolist()])
        found[:, ~rigid] = interpolated(known, values, wanted)
        return found

    def _column(self, column: int, unit: float) -> Floats:
        """Logarithms of g. The ESM gives a peak with its sign."""
        sheet, values = self.columns.sheet, self.columns.numbers_at(column) * unit
        if "pga" in sheet.header[column].lower():
            values = np.abs(values)
        for row in np.flatnonzero((values < 0) | (values > _HIGHEST))[:1].tolist():
            raise sheet.error(
                f"{values[row]:g} g in '{sheet.header[column]}' is no spectral acceleration",
                "Give them in g, or state their unit, as in 'SA(0.2) (cm/s2)'.",
                row,
            )
        return np.log(np.where(values > 0, values, np.nan))


def read_flatfile(data: bytes, file: str, combine: Combine = "rotd50") -> Flatfile:
    """The flatfile, whose kind its columns tell.

    Raises:
        InputError: it has no spectra, or not those of 5% damping and of ``combine``.
    """
    columns = Columns(read_table(data, file))
    columns.sheet.limit_rows(limits.FLATFILE_RECORDS, "records")
    _check_damping(columns)
    if columns.find("Record Sequence Number") is not None:
        return _nga_west2(columns, combine)
    if columns.find("event_id") is not None and columns.find("record") is None:
        return _esm(columns, combine)
    return _plain(columns)


def _plain(columns: Columns) -> Flatfile:
    ordinates = _ordinates(columns.sheet, rf"p?sa[ _(]*(?:t ?= ?)?{_PERIOD} ?s?\)?", "pga", "g")
    _require(columns.sheet, ordinates, "'PGA' and 'SA(0.2)'")
    names = _names(columns, "record")

    def files(row: int) -> tuple[str, ...]:
        has_suffix = re.search(r"\.[a-z]\w{1,2}$", names[row], re.IGNORECASE)
        return (names[row] if has_suffix else f"{glob.escape(names[row])}.*",)

    events = columns.events(names, "event")
    return Flatfile(columns, events, columns.numbers("lowest_frequency"), (ordinates,), files)


def _nga_west2(columns: Columns, combine: Combine) -> Flatfile:
    sheet = columns.sheet
    held = _distinct(columns.numbers("RotD percentile"))
    if combine not in ("rotd50", "rotd100") or held not in ([], [float(combine[4:])]):
        what = " and ".join(f"RotD{each:g}" for each in held) or "RotD"
        raise sheet.error(
            f"holds {what} spectra, not {combine}",
            "Give --combine what the file holds, or use another flatfile.",
        )
    ordinates = _ordinates(sheet, rf"t ?{_PERIOD} ?s", "pga", "g")
    _require(sheet, ordinates, "'T0.200S'")
    names = _names(columns, "Record Sequence Number")
    events = columns.events(
        names,
        "EQID",
        magnitude=["Earthquake Magnitude"],
        distance=["ClstD (km)"],
        vs30=["Vs30 (m/s) selected for analysis"],
    )
    paths = [columns.texts(f"File Name (Horizontal {number})") for number in (1, 2)]

    def files(row: int) -> tuple[str, ...]:
        return tuple(
            f"RSN{names[row]}_" + re.sub(r"[\\/]", "_", each[row] or "*.AT2") for each in paths
        )

    lowest = columns.numbers("Lowest Usable Freq - Ave. Component (Hz)")
    return Flatfile(columns, events, lowest, (ordinates,), files)


def _esm(columns: Columns, combine: Combine) -> Flatfile:
    components = []
    for prefix in _ESM_SPECTRA.get(combine, ["u", "v"]):
        start = prefix.replace("rot", "rot[ _]?") + "[ _]?"
        spectral, peak = f"{start}t{_PERIOD}", f"{start}pga"
        ordinates = _ordinates(columns.sheet, spectral, peak, "cm/s2")
        # U_T90 is a duration.
        components.append({period: each for period, each in ordinates.items() if period != 90})
        _require(columns.sheet, components[-1], f"'{prefix}_T0_200', for {combine}")
    parts = [columns.texts(name, needed=True) for name in _ESM_NAME]
    events = columns.events(
        [".".join(row) for row in zip(*parts, strict=True)],
        "event_id",
        magnitude=["Mw", "EMEC_Mw"],
        distance=["rup_dist", "JB_dist", "epi_dist"],
        vs30=["vs30_m_sec", "vs30_m_sec_WA"],
    )
    channels = [columns.texts(f"{axis}_channel_code") for axis in "UV"]

    def files(row: int) -> tuple[str, ...]:
        event, network, station, _, instrument = (part[row] for part in parts)
        return tuple(f"{network}.{station}.*{instrument}{each[row]}.*{event}*" for each in channels)

    lowest = 1.25 * np.fmax(columns.numbers("U_hp"), columns.numbers("V_hp"))
    return Flatfile(columns, events, lowest, tuple(components), files)


def _names(columns: Columns, header: str) -> list[str]:
    names = columns.texts(header, needed=True)
    if "" in names:
        raise columns.sheet.error(f"this row has no '{header}'", row=names.index(""))
    if (column := columns.find(header)) is not None:
        columns.sheet.refuse_summaries(column, "record")
    return names


def _ordinates(sheet: Sheet, spectral: str, peak: str, unit: str) -> _Ordinates:
    """The columns of spectra. ``unit`` is theirs, unless a header or a row of units states one."""
    found: _Ordinates = {}
    for column, header in enumerate(sheet.header):
        name = re.fullmatch(rf"(?:{spectral}|{peak}){_UNIT}", " ".join(header.lower().split()))
        if name is None:
            continue
        own = unit_named(name["unit"] or "") or unit_named(sheet.units[column])
        if name["unit"] and not own:
            if header.rstrip()[-1] in ")]":
                raise sheet.error(f"'{name['unit']}' in '{header}' is no unit of acceleration")
            continue
        period = float(re.sub("[,_ p]", ".", name[1] or "0"))
        if period in found:
            raise sheet.error(f"has two columns for the period {period:g} s", "Keep one.")
        found[period] = column, IN_G[own or unit]
    return found


def _require(sheet: Sheet, ordinates: _Ordinates, example: str) -> None:
    if not any(ordinates):
        raise sheet.error("has no spectra", f"They are in columns named like {example}.")


def _check_damping(columns: Columns) -> None:
    """A file's name is no evidence: 0.5% spectra have been passed on under the name of 5%."""
    held = _distinct(columns.numbers("Damping (%)", "damping"))
    column = columns.find("damping")
    if column is not None and columns.sheet.units[column] != "%" and max(held, default=1) < 1:
        held = [round(100 * ratio, 9) for ratio in held]
    if held not in ([], [5.0]):
        raise columns.sheet.error(
            f"holds spectra at {' and '.join(f'{each:g}%' for each in held[:4])} damping, as its "
            "own column says, but targets are at 5%",
            "Use the flatfile for 5% damping.",
        )


def _distinct(values: Floats) -> list[float]:
    return np.unique(values[~np.isnan(values)]).tolist()
