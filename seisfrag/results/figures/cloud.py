"""A cloud of demands against intensity, with its regression."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.findings import Series
from seisfrag.fragility.options import LINES
from seisfrag.results.figures.canvas import GREY, Plot, colour, join_labels, new_figure
from seisfrag.results.figures.sources import sources_of
from seisfrag.results.results import Results

_MOST_PANELS = 4


def draw(results: Results) -> Iterator[Plot]:
    """One panel for each of the first few curves that came from a regression."""
    lines = [row for row in results.table("fragility") if row["fit"] in LINES]
    sources, _ = sources_of(lines, _MOST_PANELS)
    clouds = [
        (source, series)
        for source in sources
        for series in source.series(results, "cloud")[: _MOST_PANELS // len(sources)]
    ]
    if not clouds:
        return
    figure, panels = new_figure(len(clouds), height=2.8)
    for axes, (source, series) in zip(panels, clouds, strict=True):
        _draw_cloud(axes, series)
        axes.set_title(join_labels(source.label(sources), series.labels["limit_state"]))
        axes.set(xlabel=source.intensity_label(results), ylabel="demand / capacity")
    panels[0].legend(loc="lower right")
    caption = "A run above the dashed line exceeds the limit state. Collapses are along the top."
    shown, runs = len(clouds[0][1].arrays["level"]), clouds[0][1].labels["runs"]
    if shown != runs:
        caption += f" A random {shown:,} of {runs:,} runs are drawn."
    yield Plot("cloud", "Demand against intensity", caption, figure, order=22)


def _draw_cloud(axes: Axes, series: Series) -> None:
    level, ratio = series.arrays["level"], series.arrays["ratio"]
    fell = np.isinf(ratio)
    size = 4 if len(level) < 200 else 2
    axes.loglog(level[~fell], ratio[~fell], "o", color=colour(0), ms=size, mew=0, alpha=0.6)
    if fell.any():
        top = np.full(fell.sum(), 1.5 * ratio[~fell].max(initial=1))
        axes.plot(level[fell], top, "x", color=colour(1), ms=size, label="collapse")
    ends = np.array([level.min(), level.max()])
    fitted = np.exp(np.polyval(series.arrays["line"], np.log(ends)))
    axes.plot(ends, fitted, color="black", linewidth=1.2, label="regression")
    axes.axhline(1, color=GREY, linestyle="--", linewidth=1)
