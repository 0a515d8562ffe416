"""Bars of each variable's correlation with the margins or responses."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.findings import Row
from seisfrag.results.digest.responses import named_responses
from seisfrag.results.digest.sections import measure_label, middle_level, variant
from seisfrag.results.figures.canvas import Plot, new_figure
from seisfrag.results.figures.sources import colours_of
from seisfrag.results.results import Results

_MOST_PANELS = 4
_MOST_VARIABLES = 10


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each response that limit states name, or for each margin if they name none."""
    rows = results.table("sensitivity", measure="correlation")
    if not rows:
        return
    level = middle_level(rows)
    by_target: dict[str, list[Row]] = {}
    for row in rows:
        if row["level"] == level:
            by_target.setdefault(row["target"], []).append(row)
    states = list(dict.fromkeys(row["limit_state"] for row in results.table("conditions")))
    targets = [name for name in named_responses(results) if name in by_target]
    targets = (targets or [name for name in states if name in by_target])[:_MOST_PANELS]
    if not targets:
        return
    variants = list(dict.fromkeys(map(variant, rows)))[:6]
    shades = colours_of(results, variants)
    names = {row["variable"] for row in rows}
    count = min(len(names), _MOST_VARIABLES)
    height = 1.25 + count * (0.14 + 0.08 * len(variants))
    left = min(1.6, 0.3 + 0.07 * max(map(len, names)))
    figure, all_axes = new_figure(len(targets), height=height, left=left)
    for axes, target in zip(all_axes, targets, strict=True):
        values = {(variant(row), row["variable"]): row["value"] for row in by_target[target]}
        ranked = sorted(values, key=lambda pair: -abs(values[pair]))
        variables = list(dict.fromkeys(variable for _, variable in ranked))[:count]
        thickness = 0.8 / len(variants)
        for index, label in enumerate(variants):
            places = np.arange(len(variables)) - 0.4 + (index + 0.5) * thickness
            bars = [values.get((label, variable), 0.0) for variable in variables]
            axes.barh(places, bars, thickness, color=shades[label], label=label)
        axes.set_yticks(range(len(variables)), variables)
        axes.set(xlim=(-1, 1), ylim=(len(variables) - 0.5, -0.5), xticks=[-1, -0.5, 0, 0.5, 1])
        axes.set_xlabel(f"correlation with {'the margin of ' if target in states else ''}{target}")
        axes.grid(axis="y", visible=False)
    all_axes[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
    caption = "The variables with the strongest linear correlation, in order."
    caption += f" At {measure_label(results)} = {level:.4g}." if level is not None else ""
    yield Plot("sensitivity", "Which variables matter", caption, figure, 55)
