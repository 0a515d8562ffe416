"""The test of normality: each response's empirical distribution beside the laws fitted to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.findings import Series
from seisfrag.results.digest.sections import measure_label, middle_level
from seisfrag.results.figures.canvas import Plot, axis_label, colour, join_labels, new_figure
from seisfrag.results.results import Results

_MOST_PANELS = 6


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each response that was tested, at the middle level."""
    groups: dict[tuple[object, ...], list[Series]] = {}
    for series in results.findings.series:
        if series.kind == "normality":
            key = tuple(series.labels.get(name) for name in ("case", "method", "response"))
            groups.setdefault(key, []).append(series)
    if not groups:
        return
    several = len({key[:2] for key in groups}) > 1
    shown = list(groups.values())[:_MOST_PANELS]
    figure, panels = new_figure(len(shown), height=2.8)
    for axes, group in zip(panels, shown, strict=True):
        level = middle_level(dict(each.labels) for each in group)
        series = next(each for each in group if each.labels["level"] == level)
        _draw_panel(axes, series, results)
        variant = join_labels(series.labels.get("case"), series.labels["method"]) * several
        at = "" if level is None else f"{measure_label(results)} = {level:.4g}"
        axes.set_title(join_labels(variant, at))
    caption = (
        "Runs that did not collapse. A law is rejected when its largest gap from their "
        "distribution passes Lilliefors's 5% value."
    )
    if len(groups) > len(shown):
        caption += f" The first {len(shown)} of {len(groups)} tests."
    yield Plot("normality", "The test of normality", caption, figure, 51)


def _draw_panel(axes: Axes, series: Series, results: Results) -> None:
    from scipy.special import ndtr

    labels, values = series.labels, series.arrays["value"]
    axes.step(values, series.arrays["empirical"], where="post", color="#222222", label="runs")
    grid = np.linspace(values[0], values[-1], 200)
    place: dict[str, Any] = {name: labels.get(name) for name in ("method", "level", "response")}
    rows = results.table("normality", **place, case=str(labels.get("case") or ""))
    for index, row in enumerate(rows):
        mean, deviation = series.arrays[row["law"]]
        variable = np.log(grid) if row["law"] == "lognormal" else grid
        label = f"{row['law']}: {'accepted' if row['accepted'] else 'rejected'}"
        axes.plot(grid, ndtr((variable - mean) / deviation), "--", color=colour(index), label=label)
    axes.set_xlabel(axis_label(str(labels["response"]), str(labels["unit"] or "")))
    axes.set_ylabel("cumulative probability")
    axes.legend(loc="lower right")
