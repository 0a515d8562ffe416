"""The histories of a method's runs, inside their envelope."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Series
from seisfrag.results.digest.sections import measure_label
from seisfrag.results.figures.canvas import (
    GREY,
    Plot,
    axis_label,
    colour,
    join_labels,
    new_figure,
)
from seisfrag.results.results import Results

_MOST_FIGURES = 4
_MOST_PANELS = 4
_STRETCHES = 600  # of the time axis, each about a point of type wide


def draw(results: Results) -> Iterator[Plot]:
    """A figure for each case and method, those with several runs first."""
    groups: dict[str, list[Series]] = {}
    for series in results.findings.series:
        if series.kind == "all_runs":
            variant = join_labels(series.labels.get("case"), series.labels["method"])
            groups.setdefault(variant, []).append(series)
    ranked = sorted(groups.items(), key=lambda item: len(item[1][0].arrays["drawn"]) == 1)
    for variant, group in ranked[:_MOST_FIGURES]:
        shown = group[:_MOST_PANELS]
        figure, panels = new_figure(len(shown), 1, 2.4, left=0.85)
        for axes, series in zip(panels, shown, strict=True):
            _draw_panel(axes, series)
        panels[0].legend(loc="upper right", ncols=3)
        title = join_labels("All runs against time", variant)
        yield Plot("all_runs", title, _caption(group, results), figure, 69)


def _caption(group: list[Series], results: Results) -> str:
    labels, arrays = group[0].labels, group[0].arrays
    drawn, runs = len(arrays["drawn"]), int(arrays["runs"][0])
    text = "The one run" if runs == 1 else f"The {runs} runs"
    if drawn < runs:
        text = f"The first {drawn} runs, inside the envelope of all {runs:,},"
    text += f" under {labels['record']}"
    if labels["level"] is not None:
        text += f" at {measure_label(results)} = {labels['level']:.4g}"
    more = f" The first {_MOST_PANELS} of {len(group)} responses." * (len(group) > _MOST_PANELS)
    return f"{text}.{more}"


def _draw_panel(axes: Axes, series: Series) -> None:
    arrays, time = series.arrays, series.arrays["time"]
    kept = np.union1d(_outline(arrays["min"]), _outline(arrays["max"]))
    band = time[kept], arrays["min"][kept], arrays["max"][kept]
    axes.fill_between(*band, color=colour(5), alpha=0.5, linewidth=0, label="envelope")
    for index, run in enumerate(arrays["drawn"]):
        kept = _outline(run)
        axes.plot(time[kept], run[kept], color=GREY, linewidth=0.25, label="" if index else "runs")
    kept = _outline(arrays["mean"])
    axes.plot(time[kept], arrays["mean"][kept], color=colour(1), linewidth=0.7, label="mean")
    axes.set_ylabel(axis_label(str(series.labels["response"]), str(series.labels["unit"] or "")))
    axes.set_xlabel("time (s)")
    axes.margins(x=0)


def _outline(values: Floats) -> Ints:
    """The points that keep a long history's look: the lowest and highest of each short stretch."""
    width = -(-len(values) // _STRETCHES)
    padded = np.pad(np.nan_to_num(values), (0, -len(values) % width), "edge").reshape(-1, width)
    starts = width * np.arange(len(padded))
    ends = np.concatenate([starts + padded.argmin(axis=1), starts + padded.argmax(axis=1)])
    return np.unique(ends.clip(max=len(values) - 1))
