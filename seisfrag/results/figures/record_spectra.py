"""The response spectra of a study's records."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection

from seisfrag.base.arrays import Floats
from seisfrag.motions.record import Record
from seisfrag.motions.selection import record_spectra
from seisfrag.results.figures.canvas import GREY, Plot, colour, new_figure
from seisfrag.results.results import Results

_PERIODS = np.geomspace(0.04, 10, 80)
ACROSS_CASES = True
_MOST_RECORDS = 60
_MOST_NAMED = 4


def draw(results: Results) -> Iterator[Plot]:
    """One panel for the records of all cases."""
    records = _distinct_records(results)
    if not records:
        return
    picked = np.unique(np.linspace(0, len(records) - 1, _MOST_RECORDS).round().astype(int))
    shown = [records[index] for index in picked]
    spectra = record_spectra(shown, _PERIODS)
    figure, (axes,) = new_figure(height=3.0)
    caption = "Pseudo-accelerations at 5% damping, before any scaling."
    if len(shown) <= _MOST_NAMED:
        for record, spectrum in zip(shown, spectra, strict=True):
            axes.plot(_PERIODS, spectrum, label=f" {record.name[:48]}")
    else:
        lines = [np.column_stack([_PERIODS, spectrum]) for spectrum in spectra]
        axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=0.6))
        low, median, high = _lognormal_fractiles(spectra)
        axes.plot(_PERIODS, median, color=colour(0), label=f"median of {len(shown)} records")
        axes.plot(_PERIODS, low, "--", color=colour(0), linewidth=1, label="16 and 84%")
        axes.plot(_PERIODS, high, "--", color=colour(0), linewidth=1)
        caption += " The median and fractiles are those of a lognormal law at each period."
    if len(shown) < len(records):
        caption += f" {len(shown)} of the {len(records)} records are shown."
    for row in results.table("modes", mode=1)[: not results.has_many_cases]:
        if _PERIODS[0] < row["period"] < _PERIODS[-1]:
            label = f"first period, {row['period']:.3g} s"
            axes.axvline(row["period"], color="black", linestyle=":", linewidth=1, label=label)
    axes.set(xscale="log", yscale="log", xlim=_PERIODS[[0, -1]])
    axes.set(xlabel="period (s)", ylabel="pseudo-acceleration (g)")
    axes.legend(loc="lower left")
    yield Plot("record_spectra", "Spectra of the records", caption, figure, order=90)


def _distinct_records(results: Results) -> list[Record]:
    by_content = {
        (record.name, record.dt, hash(record.acceleration.tobytes())): record
        for records in {id(own): own for own in results.provenance.records.values()}.values()
        for record in records
        if record.acceleration.any()
    }
    return list(by_content.values())


def _lognormal_fractiles(spectra: Floats) -> Floats:
    logarithms = np.log(spectra)
    spread = np.array([[-1], [0], [1]]) * logarithms.std(axis=0, ddof=1)
    return np.exp(logarithms.mean(axis=0) + spread)
