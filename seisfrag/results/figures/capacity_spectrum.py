"""Capacity against demand, the damage curves, and the damage index at each level."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.findings import Row, Series
from seisfrag.results.comparison import spell_measure
from seisfrag.results.figures.canvas import (
    DASHES,
    GREY,
    Plot,
    axis_label,
    colour,
    join_labels,
    new_figure,
)
from seisfrag.results.figures.sources import Source, case_colour
from seisfrag.results.results import Results

_MOST_PANELS = 4


def draw(results: Results) -> Iterator[Plot]:
    """The figures of a study with a capacity spectrum."""
    capacities = _by_case(results, "capacity_spectrum")
    if not capacities:
        return
    measures = {row["case"]: spell_measure(row) for row in results.table("intensity")}
    for measure in list(dict.fromkeys(measures.get(case) for case in capacities))[:_MOST_PANELS]:
        alike = [case for case in capacities if measures.get(case) == measure]
        yield from _damage_index(results, {case: capacities[case] for case in alike})
    yield _capacity_and_demand(results, capacities)
    yield from _damage_curves(results)


def _by_case(results: Results, kind: str) -> dict[str, Series]:
    return {str(s.labels["case"]): s for s in results.findings.series if s.kind == kind}


def _by_method(results: Results, table: str) -> dict[tuple[str, str], list[Row]]:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in results.table(table):
        groups.setdefault((row["case"], row["method"]), []).append(row)
    return groups


def _cells(rows: list[Row], column: str) -> np.ndarray:
    return np.array([row[column] for row in rows], float)


def _damage_index(results: Results, capacities: dict[str, Series]) -> Iterator[Plot]:
    groups = {
        (case, method): rows
        for (case, method), rows in _by_method(results, "performance").items()
        if len(rows) > 1 and case in capacities
    }
    if not groups:
        return
    cases, methods = (list(dict.fromkeys(names)) for names in zip(*groups, strict=True))
    shaded = len(cases) <= _MOST_PANELS
    longest = max(len(case) + len(method) for case, method in groups)
    figure, (axes,) = new_figure(height=3.6, right=min(3.2, 0.8 + 0.065 * longest))
    for (case, method), rows in groups.items():
        levels, mean = _cells(rows, "level"), _cells(rows, "damage_index")
        dynamic = capacities[case].labels["dynamic"]
        tint = case_colour(results, case, method)
        axes.plot(
            levels,
            mean,
            DASHES[methods.index(method) % len(DASHES)],
            color=tint,
            marker="s" if dynamic else "o",
            markerfacecolor="white" if dynamic else tint,
            label=" " + join_labels(case, method)[:30],
        )
        if shaded and (std := _cells(rows, "damage_index_std")).any():
            band = np.clip([mean - std, mean + std], 0, 1)
            axes.fill_between(levels, *band, color=tint, alpha=0.1, linewidth=0)
    axes.set(xlabel=Source(cases[0], methods[0]).intensity_label(results), ylabel="damage index")
    axes.set_ylim(0, 1.02)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=3)
    caption = f"The mean over samples and records{', shaded by one standard deviation' * shaded}."
    shaken = [capacities[case].labels["dynamic"] for case in cases]
    if not all(shaken):
        caption += " Dots are static, and count a run that exceeds its capacity as 1."
    if any(shaken):
        caption += " Open squares come from time histories."
    yield Plot("damage_index", "Expected damage index", caption, figure, order=15)


def _capacity_and_demand(results: Results, capacities: dict[str, Series]) -> Plot:
    demands = _by_case(results, "demand_spectra")
    cases = [case for case in capacities if case in demands] or list(capacities)
    figure, panels = new_figure(len(cases[:_MOST_PANELS]), height=3.0)
    for axes, case in zip(panels, cases, strict=False):
        _draw_capacity(axes, capacities[case])
        title = ""
        if case in demands:
            _draw_demand(axes, demands[case], capacities[case])
            title = str(demands[case].labels["demand"])[:40]
        axes.set_title(join_labels(case, title))
        axes.set(xlabel=axis_label("spectral displacement", results.units.length))
        axes.set(ylabel="spectral acceleration (g)")
    panels[0].legend(loc="upper right")
    caption = "The mean structure, with its bilinear form and four damage thresholds."
    if demands:
        caption += (
            " Grey curves are elastic demand at 5% damping, for up to four levels; with records, "
            "that of the first. A level whose demand exceeds the capacity has no performance point."
        )
    if len(cases) > _MOST_PANELS:
        caption += f" The first {_MOST_PANELS} of {len(cases)} cases are shown."
    return Plot("capacity_spectrum", "Capacity and demand spectra", caption, figure, order=35)


def _draw_capacity(axes: Axes, capacity: Series) -> None:
    sd, sa, (dy, ay) = (capacity.arrays[name] for name in ("sd", "sa", "corner"))
    axes.plot(sd, sa, color=colour(0), label="capacity")
    axes.plot([0, dy, sd[-1]], [0, ay, sa[-1]], "--", color=colour(0), linewidth=0.9)
    thresholds = capacity.arrays["thresholds"]
    on_curve = np.interp(thresholds, sd, sa)
    axes.plot(thresholds, on_curve, "|", color="black", markersize=10, label="thresholds")
    axes.set(xlim=(0, 1.3 * sd[-1]), ylim=(0, 2.5 * sa.max()))


def _draw_demand(axes: Axes, demand: Series, capacity: Series) -> None:
    axes.plot(demand.arrays["sd"].T, demand.arrays["sa"].T, color=GREY, linewidth=1, zorder=1)
    sd, sa = capacity.arrays["sd"], capacity.arrays["sa"]
    points = demand.arrays["points"][demand.arrays["points"] <= sd[-1]]
    axes.plot(points, np.interp(points, sd, sa), "o", color=colour(1), label="performance points")


def _damage_curves(results: Results) -> Iterator[Plot]:
    groups = _by_method(results, "damage_curves")
    if not groups:
        return
    # The curves belong to the structure, not the demand: show the first that has a spread.
    case, method = max(groups, key=lambda key: bool(_cells(groups[key], "std").any()))
    figure, (states, index) = new_figure(2, height=3.0)
    names = list(dict.fromkeys(row["curve"] for row in groups[case, method]))
    for number, name in enumerate(names):
        rows = [row for row in groups[case, method] if row["curve"] == name]
        axes, tint = (index, "black") if name == "damage_index" else (states, colour(number))
        axes.plot(_cells(rows, "sd"), _cells(rows, "mean"), color=tint, label=name)
        axes.plot(_cells(rows, "sd"), _cells(rows, "p95"), "--", color=tint, linewidth=0.9)
    for axes, label in ((states, "probability of reaching the state"), (index, "damage index")):
        axes.set(xlabel=axis_label("spectral displacement", results.units.length), ylabel=label)
        axes.set(xlim=(0, None), ylim=(0, 1.02))
    states.legend(loc="lower right")
    caption = (
        f"Of {join_labels(case, method)}. Solid curves are means over the samples; dashed ones are "
        "exceeded by 5% of them at each displacement."
    )
    yield Plot("damage_curves", "Damage against spectral displacement", caption, figure, order=36)
