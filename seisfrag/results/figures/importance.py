"""Bars of each variable's share in the failure of a limit state."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.findings import Row
from seisfrag.results.digest.sections import measure_label, middle_level, variant
from seisfrag.results.figures.canvas import Plot, new_figure
from seisfrag.results.figures.sources import colours_of
from seisfrag.results.results import Results

_MOST_PANELS = 6
_MOST_VARIABLES = 10
_MOST_METHODS = 6


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each limit state, with the methods side by side."""
    rows = results.table("sensitivity", measure="importance")
    if len({row["variable"] for row in rows}) < 2:
        return
    level = middle_level(rows)
    rows = [row for row in rows if row["level"] == level]
    states = list(dict.fromkeys(row["target"] for row in rows))[:_MOST_PANELS]
    variants = list(dict.fromkeys(map(variant, rows)))
    methods = variants[:_MOST_METHODS]
    rows = [row for row in rows if variant(row) in methods]
    shades = colours_of(results, methods)
    variables = _ranked(rows)
    height = max(2.4, 1.0 + len(variables) * (0.16 + 0.04 * len(methods)))
    left = min(1.3, 0.25 + 0.07 * max(map(len, variables)))
    figure, panels = new_figure(len(states), 3 if len(states) == 3 else 2, height, left=left)
    places, thickness = np.arange(len(variables)), 0.8 / len(methods)
    for axes, state in zip(panels, states, strict=True):
        shares = {(variant(r), r["variable"]): r["value"] for r in rows if r["target"] == state}
        for index, method in enumerate(methods):
            bars = [shares.get((method, variable), 0.0) for variable in variables]
            offset = (index + 0.5) * thickness - 0.4
            axes.barh(places + offset, bars, thickness, color=shades[method], label=method)
        axes.set_yticks(places, variables)
        axes.set(title=state, xlabel="importance factor", xlim=(0, 1))
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
    panels[0].legend(loc="lower right")
    caption = "Each variable's share in the direction of failure; the shares add up to 1."
    if methods != variants:
        caption += f" The first {len(methods)} of {len(variants)} cases and methods are drawn."
    if "(motion)" in variables:
        caption += " (motion) is the scatter between motions, which only a surface sets apart."
    if level is not None:
        caption += f" At {measure_label(results)} = {level:.4g}."
    yield Plot("importance", "Importance factors", caption, figure, order=35)


def _ranked(rows: list[Row]) -> list[str]:
    names = (row["variable"] for row in sorted(rows, key=lambda row: -row["value"]))
    return list(dict.fromkeys(names))[:_MOST_VARIABLES]
