"""The capacity curve of the mean structure, with its bilinear form and damage thresholds."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.findings import Series
from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, new_figure
from seisfrag.results.figures.sources import case_colour
from seisfrag.results.results import Results

_STATES = ("slight", "moderate", "severe", "complete")
_MOST_CURVES = 8
_MOST_SAMPLES = 300


def draw(results: Results) -> Iterator[Plot]:
    """One panel, with a curve for each case that has its own."""
    distinct: dict[bytes, Series] = {}
    for series in results.findings.series:
        if series.kind == "pushover":
            distinct.setdefault(series.arrays["base_shear"].tobytes(), series)
    curves = list(distinct.values())[:_MOST_CURVES]
    if not curves:
        return
    figure, (axes,) = new_figure(height=3.6, left=0.9)
    for series in curves:
        _draw_curve(
            axes, series, case_colour(results, series.labels.get("case")), alone=len(curves) == 1
        )
    caption = "The mean structure, with its equal-area bilinear form and the RISK-UE thresholds."
    if len(curves) == 1:
        caption += f" {curves[0].labels['ending']}{_draw_samples(axes, results)}"
    else:
        caption += " Dashes are the bilinear forms, and discs the four thresholds."
    if len(distinct) > len(curves):
        caption += f" The first {len(curves)} of {len(distinct)} different curves are drawn."
    axes.set_xlabel(axis_label("roof displacement", results.units.length))
    axes.set_ylabel(axis_label("base shear", results.units.force))
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend(loc="lower right")
    yield Plot("capacity_curve", "Capacity curve", caption, figure, 40)


def _draw_curve(axes: Axes, series: Series, shade: str, alone: bool) -> None:
    roof, shear = series.arrays["displacements"][:, -1], series.arrays["base_shear"]
    corner, thresholds = series.arrays["corner"], series.arrays["thresholds"]
    name = f"{series.labels['pattern']} pattern" if alone else str(series.labels.get("case"))
    axes.plot(roof, shear, color=shade, label=name, zorder=3)
    bilinear = np.array([(0, 0), corner, (roof[-1], shear[-1])]).T
    label = "bilinear form" if alone else None
    axes.plot(*bilinear, "--", color=colour(1) if alone else shade, linewidth=1.1, label=label)
    axes.plot(thresholds, np.interp(thresholds, roof, shear), "o", color=shade, zorder=4)
    for state, threshold in zip(_STATES if alone else (), thresholds, strict=False):
        axes.axvline(threshold, color=GREY, linewidth=0.8, linestyle=":")
        axes.annotate(
            f"{state} {threshold:.3g}",
            (threshold, 0.25),
            (-2, 0),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            rotation=90,
            ha="right",
            fontsize=8,
        )


def _draw_samples(axes: Axes, results: Results) -> str:
    """Scatter the corners and ends of the samples' curves. Returns words for the caption."""
    (_, method), runs = max(results.stored_runs.items(), key=lambda item: len(item[1]))
    if len(runs) < 2 or "yield_shear" not in runs.responses:
        return ""
    for point in ("yield", "ultimate"):
        roof, shear = (
            runs[f"{point}_{part}"][:_MOST_SAMPLES] for part in ("displacement", "shear")
        )
        axes.plot(roof, shear, ".", color=GREY, markersize=3, alpha=0.6, zorder=1)
    shown = min(len(runs), _MOST_SAMPLES)
    return f" Grey dots are the yield and last points of {shown} runs of {method}."
