"""Cases, or else methods, side by side: each one's annual rate, median or probability."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from seisfrag.results.figures.canvas import GREY, Plot, colour, new_figure
from seisfrag.results.figures.sources import Source
from seisfrag.results.results import Results
from seisfrag.results.standings import Standing, standings

ACROSS_CASES = True
_MOST_PANELS, _MOST_NAMED, _LONGEST_NAME = 4, 24, 26
_MOST_DRAWN = 100
_AXES = {"annual_rate": "annual rate", "pf": "probability"}


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each of the severest limit states. Methods are set apart only without curves."""
    found = standings(results)
    if found is None or not found.comparable or found.single_runs:
        return
    of_cases = len(found.of_cases(found.governing)) > 1
    if of_cases:
        entries = {state: found.of_cases(state) for state in found.by_state}
        order = [_source(standing) for standing in found.ranked(found.governing)]
    else:
        entries = {
            s: [e for e in own if e.row.get("runs") != 1] for s, own in found.by_state.items()
        }
        order = list(map(_source, entries[found.governing]))
        if len(order) < 2 or results.table("fragility"):
            return
    states = [state for state in entries if entries[state] and state != found.governing]
    states = [*states, found.governing][-_MOST_PANELS:]
    named = len(order) <= _MOST_NAMED
    height = 1.15 + 0.24 * len(order) if named else 3.2
    figure, panels = new_figure(len(states), _MOST_PANELS, height, fitted=True)
    for axes, state in zip(panels, states, strict=True):
        own = {_source(standing): standing for standing in entries[state]}
        _draw_panel(axes, results, order, own)
        axes.set(title=state[:_LONGEST_NAME], ylim=(len(order) + 0.6, 0.4))
        if named:
            names = [(s.case if of_cases else s.method)[:_LONGEST_NAME] for s in order]
            axes.set_yticks(range(1, len(order) + 1), names)
        axes.tick_params(labelleft=axes is panels[0])
    label = _AXES.get(found.quantity) or f"median {order[0].intensity_label(results)}"
    figure.supxlabel(label, fontsize="medium")
    panels[0].set_ylabel("" if named else "rank")
    caption = f"The safest under ‘{found.governing}’ is at the top. " * of_cases
    caption += f"{_MOST_DRAWN} evenly spaced ranks are drawn. " * (len(order) > _MOST_DRAWN)
    if any(standing.high is not None for state in states for standing in entries[state]):
        caption += "Bars are confidence intervals, of 90% unless the study sets another. "
    if found.quantity == "pf" and (level := entries[found.governing][0].row["level"]):
        caption += f"At the highest level, {level:g}. "
    title = "The cases compared" if of_cases else "The methods compared"
    yield Plot("ranking", title, caption.strip(), figure, 5 if of_cases else 13)


def _source(standing: Standing) -> Source:
    return Source(standing.case, standing.row["method"])


def _draw_panel(
    axes: Axes, results: Results, order: list[Source], own: dict[Source, Standing]
) -> None:
    drawn = [(place, own[source]) for place, source in enumerate(order, start=1) if source in own]
    if len(drawn) > _MOST_DRAWN:
        drawn = [drawn[n] for n in np.linspace(0, len(drawn) - 1, _MOST_DRAWN).round().astype(int)]
    places = [place for place, _ in drawn]
    value, low, high = (
        np.array([(s.value, s.low, s.high) for _, s in drawn], float).reshape(-1, 3).T
    )
    few = len(order) <= 8
    shades = [order[place - 1].colour(results) for place in places] if few else colour(0)
    low, high = np.where(np.isnan(low), value, low), np.where(np.isnan(high), value, high)
    axes.hlines(places, low, high, shades if few else GREY, linewidth=1.3)
    axes.scatter(value, places, 30 if len(order) <= _MOST_NAMED else 6, shades, zorder=3)
    if len(value) and value.min() > 0 and value.max() > 30 * value.min():
        axes.set_xscale("log")
    else:
        axes.set_xlim(0, 1.1 * np.max(high, initial=0) or 1)
        axes.xaxis.set_major_formatter("{x:g}")
