"""Random vibration: the density of peaks over the check's histogram, and kurtosis against time."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.findings import Series
from seisfrag.results.digest.sections import measure_label, middle_level
from seisfrag.results.figures.canvas import (
    DASHES,
    GREY,
    Plot,
    axis_label,
    colour,
    join_labels,
    new_figure,
)
from seisfrag.results.results import Results

_MOST_FIGURES = 4  # of each kind
_MOST_CURVES = 8
_HIGHEST_KURTOSIS = 12.0  # as a motion starts, a few runs have moved and kurtosis has no bound


def draw(results: Results) -> Iterator[Plot]:
    """Of each case and method, under the first process at the middle level."""
    for kind, plot in (("rvt_peaks", _peaks), ("rvt_kurtosis", _kurtosis)):
        groups: dict[str, list[Series]] = {}
        for series in results.findings.series:
            if series.kind == kind:
                variant = join_labels(series.labels.get("case"), series.labels["method"])
                groups.setdefault(variant, []).append(series)
        for variant, group in list(groups.items())[:_MOST_FIGURES]:
            level = middle_level(dict(each.labels) for each in group)
            series = next(each for each in group if each.labels["level"] == level)
            place = f"under {series.labels['record']}"
            place += "" if level is None else f" at {measure_label(results)} = {level:.4g}"
            yield plot(series, variant if len(groups) > 1 else "", place)


def _peaks(series: Series, variant: str, place: str) -> Plot:
    figure, (axes,) = new_figure(left=0.85)
    arrays, labels = series.arrays, series.labels
    caption = f"Local maxima {place}, at {labels['time']:g} s, when the variance is largest."
    if np.isfinite(arrays["histogram"]).all():
        axes.stairs(arrays["histogram"], arrays["edges"], fill=True, color=GREY, label="simulated")
        caption += " The simulated ones lie within one period of that instant."
    axes.plot(arrays["value"], arrays["density"], color=colour(0), label="Gaussian theory")
    axes.set_xlabel(axis_label(f"peak of {labels['response']}", str(labels["unit"])))
    axes.set_ylabel(axis_label("density", f"1/{labels['unit']}"))
    axes.legend(loc="upper right")
    return Plot("rvt_peaks", join_labels("Density of peaks", variant), caption, figure, 48)


def _kurtosis(series: Series, variant: str, place: str) -> Plot:
    figure, (axes,) = new_figure()
    curves = {name: values for name, values in series.arrays.items() if name != "time"}
    axes.axhline(3, color="#222222", linewidth=0.8)
    for index, (name, values) in enumerate(list(curves.items())[:_MOST_CURVES]):
        time, dashes = series.arrays["time"], DASHES[index % len(DASHES)]
        axes.plot(time, values, color=colour(index), linestyle=dashes, linewidth=1.1, label=name)
    axes.set(xlabel="time (s)", ylabel="kurtosis")
    axes.set_ylim(1, min(1.25 * axes.get_ylim()[1], _HIGHEST_KURTOSIS))
    axes.margins(x=0)
    axes.legend(loc="upper right", ncols=4)
    caption = (
        f"Of the check's runs {place}. A normal variable has 3; the further a response is from "
        "it, the less a Gaussian closure or peak formula can be trusted."
    )
    return Plot("rvt_kurtosis", join_labels("Kurtosis against time", variant), caption, figure, 49)
