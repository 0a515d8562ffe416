"""Loss against intensity, the parts of the annual loss, benefit beside cost, and demand hazard."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from seisfrag.base.findings import Row
from seisfrag.results.digest.losses import PART_NAMES
from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, new_figure
from seisfrag.results.figures.sources import Source, sources_of
from seisfrag.results.results import Results

_COLOURS = dict(zip(PART_NAMES, map(colour, (0, 5, 2, 4, 1)), strict=True))
_MOST_PANELS = 6
_MOST_BARS = 12
_LABELLED_SHARE = 0.07  # of the longest bar


def draw(results: Results) -> Iterator[Plot]:
    """Whichever of the four the study has a table for."""
    yield from _annual(results)
    yield from _benefits(results)
    yield from _by_level(results)
    yield from _demands(results)


def _key(parts: list[str]) -> list[Patch]:
    return [Patch(color=_COLOURS[part], label=part.replace("_", "-")) for part in parts]


def _present(rows: list[Row]) -> list[str]:
    return [part for part in PART_NAMES if any(row[part] for row in rows)]


def _by_level(results: Results) -> Iterator[Plot]:
    rows = [row for row in results.table("loss_by_level") if row["total"] is not None]
    sources, left_out = sources_of(rows, _MOST_PANELS)
    if not (parts := _present(rows)):
        return
    figure, panels = new_figure(len(sources))
    for source, axes in zip(sources, panels, strict=True):
        own = [row for row in source.rows(results, "loss_by_level") if row["total"] is not None]
        places, bottom = np.arange(len(own)), np.zeros(len(own))
        for part in parts:
            losses = np.array([row[part] for row in own])
            axes.bar(places, losses, 0.8, bottom=bottom, color=_COLOURS[part])
            bottom = bottom + losses
        shown = places[:: len(own) // (8 if len(sources) > 1 else 16) + 1]
        levels = (own[place]["level"] for place in shown)
        axes.set_xticks(shown, ["as recorded" if x is None else f"{x:.3g}" for x in levels])
        axes.set(title=source.label(sources), ylabel="expected loss over replacement cost")
        axes.set(xlabel=source.intensity_label(results), xlim=(-1, len(own)))
        axes.set_ylim(0, 1.05 * max(row["total"] for row in rows))
        axes.grid(False, axis="x")
    panels[0].legend(handles=_key(parts[::-1]), loc="upper left")
    caption = "The mean loss over each level's runs, collapses included, and its parts."
    yield Plot("loss_by_level", "Loss against intensity", caption + left_out, figure, order=12)


def _bars(rows: list[Row], thickness: float) -> tuple[Axes, list[str]]:
    sources = [Source(row["case"], row["method"]) for row in rows]
    _, (axes,) = new_figure(height=1.3 + thickness * len(rows), fitted=True)
    axes.grid(False, axis="y")
    axes.set_ylim(len(rows) - 0.5, -0.5)
    return axes, [source.label(sources) or source.case for source in sources]


def _annual(results: Results) -> Iterator[Plot]:
    rows = [row for row in results.table("annual_loss") if row["total"]][:_MOST_BARS]
    if not rows:
        return
    axes, labels = _bars(rows, 0.45)
    money = all(row["replacement_cost"] != 1 for row in rows)
    totals = np.array([row["amount"] if money else 100 * row["total"] for row in rows])
    left, parts = np.zeros(len(rows)), _present(rows)
    for part in parts:
        shares = np.array([row[part] / row["total"] for row in rows])
        bars = axes.barh(range(len(rows)), shares * totals, 0.7, left=left, color=_COLOURS[part])
        wide = shares * totals > _LABELLED_SHARE * totals.max()
        texts = [f"{share:.0%}" if fits else "" for share, fits in zip(shares, wide, strict=True)]
        ink = "black" if part in ("drift_sensitive", "demolition") else "white"
        axes.bar_label(bars, texts, label_type="center", color=ink)
        left = left + shares * totals
    axes.set_yticks(range(len(rows)), labels)
    axes.set_xlabel("expected annual loss" + " (% of the replacement cost)" * (not money))
    figure = axes.get_figure(root=True)
    assert figure
    figure.legend(handles=_key(parts), loc="outside upper center", ncols=len(parts))
    caption = "The expected loss in a year, and each part's share of it."
    yield Plot("annual_loss", "Annual loss", caption, figure, order=9)


def _benefits(results: Results) -> Iterator[Plot]:
    rows = results.table("benefit_cost")[:_MOST_BARS]
    if not rows:
        return
    axes, labels = _bars(rows, 0.6)
    places = np.arange(len(rows))
    for offset, name, shade in ((-0.18, "benefit", colour(2)), (0.18, "investment", GREY)):
        axes.barh(places + offset, [row[name] for row in rows], 0.34, color=shade, label=name)
    ratios = ("" if row["ratio"] is None else f"\nratio {row['ratio']:.2f}" for row in rows)
    axes.set_yticks(places, [label + ratio for label, ratio in zip(labels, ratios, strict=True)])
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xlabel("present value")
    figure = axes.get_figure(root=True)
    assert figure
    figure.legend(loc="outside upper center", ncols=2)
    caption = "The losses that each case avoids, discounted to today, beside what it costs."
    yield Plot("benefit_cost", "Benefit and cost", caption, figure, order=11)


def _demands(results: Results) -> Iterator[Plot]:
    rows = [
        row for row in results.table("demand_hazard") if row["annual_rate"] and row["value"] > 0
    ]
    sources, left_out = sources_of(rows, _MOST_BARS)
    names = list(dict.fromkeys(row["response"] for row in rows))[:_MOST_PANELS]
    if not names:
        return
    units = {row["response"]: row["unit"] for row in results.table("responses")}
    figure, panels = new_figure(len(names), left=0.85)
    for name, axes in zip(names, panels, strict=True):
        for source in sources:
            own = [r for r in rows if (r["case"], r["method"], r["response"]) == (*source, name)]
            points = ([row[key] for row in own] for key in ("value", "annual_rate"))
            style = "o" + source.dash(sources)
            axes.loglog(*points, style, color=source.colour(results), label=source.label(sources))
        axes.set(xlabel=axis_label(name, units.get(name, "g")), ylabel="annual rate of exceedance")
    if len(sources) > 1:
        panels[0].legend()
    caption = "How often a year each demand reaches a value. A collapse is above every value."
    yield Plot("demand_hazard", "Demand hazard", caption + left_out, figure, order=15)
