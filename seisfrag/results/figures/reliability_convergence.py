"""How a reliability index settled as runs were added."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtri

from seisfrag.base.findings import Series
from seisfrag.results.figures.canvas import Plot, colour, join_labels, new_figure
from seisfrag.results.results import Results

_MOST_PANELS = 6


def draw(results: Results) -> Iterator[Plot]:
    """One panel for each limit state and level, with the methods side by side."""
    groups: dict[str, list[Series]] = {}
    for series in results.findings.series:
        if series.kind == "reliability_convergence":
            labels = series.labels
            level = labels.get("level") and f"level {labels['level']:g}"
            title = join_labels(labels.get("case"), labels["limit_state"], level)
            groups.setdefault(title, []).append(series)
    if not groups:
        return
    titles = list(groups)
    picked = np.unique(np.linspace(0, len(titles) - 1, _MOST_PANELS).round().astype(int))
    methods = list(dict.fromkeys(method for _, method in results.stored_runs))
    figure, panels = new_figure(len(picked), 2 if len(picked) == 4 else 3, 2.8, left=0.7, right=0.1)
    for axes, index in zip(panels, picked, strict=True):
        for series in groups[titles[index]]:
            _draw_history(axes, series, colour(methods.index(str(series.labels["method"]))))
        axes.set(title=titles[index], xscale="log", xlabel="runs", ylabel="reliability index β")
    panels[0].legend()
    caption = (
        "The index after each step of a search, fit of a surface, or round of sampling. Bands and "
        "bars reach two standard errors either side of a sampled probability."
    )
    if len(picked) < len(titles):
        caption += f" {len(picked)} of {len(titles)} limit states and levels are shown."
    yield Plot("reliability_convergence", "Convergence of the index", caption, figure, order=40)


def _draw_history(axes: Axes, series: Series, shade: str) -> None:
    arrays = series.arrays
    runs = arrays["runs"]
    if "beta" in arrays:
        beta = arrays["beta"]
    else:
        pf, reach = arrays["pf"], 2 * arrays["std_error"]
        beta, low, high = (_index(p) for p in (pf, pf + reach, pf - reach))
        axes.fill_between(runs, low, high, color=shade, alpha=0.18, linewidth=0)
        axes.vlines(runs[-1], low[-1], high[-1], color=shade, linewidth=1.2)
    axes.plot(runs, beta, "-o", color=shade, markevery=[-1], label=str(series.labels["method"]))


def _index(pf: np.ndarray) -> np.ndarray:
    return -ndtri(np.where((pf > 0) & (pf < 1), pf, np.nan))
