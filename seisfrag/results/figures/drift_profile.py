"""Storey drifts up the height of a building."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Row
from seisfrag.results.figures.canvas import Plot, join_labels, new_figure
from seisfrag.results.results import Results

_MOST_LEVELS = 5
_MOST_PANELS = 4

_Profiles = dict[float | None, dict[int, Row]]  # by level, and then by storey


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each case and method that has the drifts of two storeys or more."""
    panels: dict[tuple[str, str], _Profiles] = {}
    for row in results.table("responses"):
        kind, _, storey = row["response"].partition("_")
        if kind == "drift" and storey.isdecimal() and row["mean"] is not None:
            profiles = panels.setdefault((row["case"], row["method"]), {})
            profiles.setdefault(row["level"], {})[int(storey)] = row
    shown = [item for item in panels.items() if max(map(len, item[1].values())) > 1][:_MOST_PANELS]
    if not shown:
        return
    figure, all_axes = new_figure(len(shown), height=3.2, right=0.2 if len(shown) > 1 else 2.6)
    for axes, ((case, method), profiles) in zip(all_axes, shown, strict=True):
        unit = next((row["unit"] for row in results.table("intensity", case=case)), "")
        _draw_profiles(axes, profiles, unit or "")
        axes.set(title=join_labels(case, method), xlabel="drift ratio", ylabel="storey")
    caption = _caption([profiles for _, profiles in shown])
    yield Plot("drift_profile", "Drift profiles", caption, figure, 55)


def _caption(panels: list[_Profiles]) -> str:
    rows = (row for panel in panels for profile in panel.values() for row in profile.values())
    if any(row["std"] for row in rows):
        caption = "Each storey's mean drift, with a band of one standard deviation either side."
    else:
        caption = "Each storey's drift."
    levels = max(map(len, panels))
    if levels > _MOST_LEVELS:
        caption += f" {_MOST_LEVELS} of the {levels} levels are drawn."
    return caption


def _draw_profiles(axes: Axes, profiles: _Profiles, unit: str) -> None:
    levels = list(profiles)
    chosen = np.unique(np.linspace(0, len(levels) - 1, _MOST_LEVELS).round().astype(int))
    # A ramp, since levels have an order, and the plain colours stand for cases.
    shades = colormaps["plasma"](np.linspace(0, 0.85, len(chosen)))
    for shade, level in zip(shades, (levels[position] for position in chosen), strict=True):
        storeys = sorted(profiles[level])
        mean, spread = (_steps(profiles[level], storeys, column) for column in ("mean", "std"))
        edges = np.repeat(storeys, 2) + np.tile([-0.5, 0.5], len(storeys))
        label = None if level is None else f"{level:g} {unit}".strip()
        axes.plot(mean, edges, color=shade, label=label)
        low, high = np.maximum(mean - spread, 0), mean + spread
        axes.fill_betweenx(edges, low, high, color=shade, alpha=0.15, linewidth=0)
    axes.set(ylim=(edges[0], edges[-1]), yticks=storeys[:: 1 + len(storeys) // 12])
    axes.set_xlim(0, 1.3 * axes.get_xlim()[1])  # room for the legend
    if levels != [None]:
        axes.legend(loc="upper right", handlelength=1)


def _steps(rows: dict[int, Row], storeys: list[int], column: str) -> Floats:
    return np.repeat([rows[storey][column] or 0.0 for storey in storeys], 2)
