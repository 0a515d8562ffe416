"""Fragility curves, with the points that they were fitted to and their bands."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Row, Series
from seisfrag.fragility.curve import Lognormal
from seisfrag.results.comparison import in_main_measure
from seisfrag.results.figures.canvas import COLOURS, DASHES, GREY, Plot, colour, new_figure
from seisfrag.results.figures.sources import Source, shared_intensity_label, sources_of
from seisfrag.results.results import Results
from seisfrag.results.standings import main_methods

ACROSS_CASES = True
_MOST_PANELS, _MOST_GREY = 9, 60
_MARKERS = "osD^vP"
_WIDE_RANGE = 60  # points and curves that span more than this factor get a logarithmic axis
_POINTS = {
    "stripes": "Points are the probabilities found at each level.",
    "probabilities": "Points are the probabilities found at each level.",
    "capacities": "Steps are the fractions of runs that have reached their capacity.",
    "cloud": "Points are the fractions that exceed among runs of like intensity.",
}


@dataclass(frozen=True)
class _Entry:
    source: Source
    row: Row
    series: Series

    @property
    def curve(self) -> Lognormal | None:
        return self.row["median"] and Lognormal(self.row["median"], self.row["dispersion"])


def draw(results: Results) -> Iterator[Plot]:
    """One figure for each intensity measure."""
    rows = in_main_measure(results.table("fragility"))
    if len({row["case"] for row in rows}) > len(COLOURS):
        yield from _many(results, rows)
        return
    sources, left_out = sources_of(rows, 2 * len(COLOURS))
    by_measure: dict[str, list[_Entry]] = {}
    for source in sources:
        for row in in_main_measure(source.rows(results, "fragility")):
            for series in source.series(results, "fragility", limit_state=row["limit_state"]):
                if len(series.arrays["level"]):
                    entries = by_measure.setdefault(source.intensity_label(results), [])
                    entries.append(_Entry(source, row, series))
    for measure, entries in by_measure.items():
        yield _plot(results, entries, measure, left_out)


def _many(results: Results, rows: list[Row]) -> Iterator[Plot]:
    """Too many cases to tell apart: all in grey, with fractiles, for the commonest measure."""
    methods = main_methods(results, rows)
    rows = [row for row in rows if row["median"] and row["method"] == methods[row["case"]]]
    if not rows:
        return
    ((measure, _),) = Counter(row["measure"] for row in rows).most_common(1)
    own = [row for row in rows if row["measure"] == measure]
    states = list(dict.fromkeys(row["limit_state"] for row in own))[:_MOST_PANELS]
    medians = [row["median"] for row in own]
    grid = np.geomspace(min(medians) / 4, max(medians) * 4, 50)
    label = shared_intensity_label(own)
    figure, panels = new_figure(len(states), 2 if len(states) in (2, 4) else 3, 2.8, left=0.6)
    for axes, state in zip(panels, states, strict=True):
        curves = [Lognormal(r["median"], r["dispersion"]) for r in own if r["limit_state"] == state]
        chances = np.array([curve.probability(grid) for curve in curves])
        axes.semilogx(grid, chances[:_MOST_GREY].T, color=GREY, linewidth=0.5, alpha=0.6)
        low, middle, high = np.percentile(chances, [16, 50, 84], axis=0)
        axes.fill_between(grid, low, high, color=colour(0), alpha=0.2, linewidth=0)
        axes.plot(grid, middle, color=colour(0))
        axes.set(title=state, xlabel=label, ylabel="probability of exceedance")
    drawn, cases = (len({row["case"] for row in each}) for each in (own, rows))
    caption = (
        f"Fitted curves of the {drawn:,} cases in this measure, of {cases:,}. Up to {_MOST_GREY} "
        "are drawn in grey; the line and the band are the median and the 16 to 84% of all."
    )
    yield Plot("fragility", "Fragility curves", caption, figure, order=10)


def _plot(results: Results, entries: list[_Entry], measure: str, left_out: str) -> Plot:
    """One source's states share a panel; several sources share one for each state."""
    sources = list(dict.fromkeys(entry.source for entry in entries))
    states = list(dict.fromkeys(entry.row["limit_state"] for entry in entries))
    if len(sources) == 1 == len({case for case, _ in results.stored_runs}):
        figure, (axes,) = new_figure(height=4.0)
        axes.set_xscale(_scale(entries))
        named = [(e, e.row["limit_state"] + _parameters(e)) for e in entries]
        _draw_panel(
            axes,
            named,
            [(colour(n), DASHES[n // len(COLOURS) % len(DASHES)]) for n in range(len(named))],
            measure,
        )
        axes.legend(loc="lower right")
    else:
        if len(states) > _MOST_PANELS:
            left_out += f" The first {_MOST_PANELS} of {len(states)} limit states are drawn."
        states = states[:_MOST_PANELS]
        columns = 2 if len(states) in (2, 4) else 3
        figure, panels = new_figure(len(states), columns, 2.8, left=0.6, right=0.12)
        for axes, state in zip(panels, states, strict=True):
            axes.set_xscale(_scale(entries))
            own = [entry for entry in entries if entry.row["limit_state"] == state]
            named = [
                (e, (e.source.label(sources) or e.source.case) + " (no curve)" * (not e.curve))
                for e in own
            ]
            _draw_panel(
                axes,
                named,
                [(e.source.colour(results), e.source.dash(sources)) for e in own],
                measure,
            )
            axes.set_title(state)
            axes.legend(loc="lower right" if any(e.curve for e in own) else "center right")
    return Plot("fragility", "Fragility curves", _caption(entries) + left_out, figure, order=10)


def _parameters(entry: _Entry) -> str:
    curve = entry.curve
    return (
        f": median {curve.median:.3g}, dispersion {curve.dispersion:.2f}"
        if curve
        else " (no curve)"
    )


def _draw_panel(
    axes: Axes, named: list[tuple[_Entry, str]], styles: list[tuple[str, str]], measure: str
) -> None:
    grid = _set_axis(axes, [entry for entry, _ in named])
    for style, ((entry, label), (shade, dash)) in enumerate(zip(named, styles, strict=True)):
        arrays, curve = entry.series.arrays, entry.curve
        if "low" in arrays:
            # Where the dispersion is barely known, a band's edge would otherwise turn back.
            low = np.maximum.accumulate(arrays["low"])
            high = np.minimum.accumulate(arrays["high"][::-1])[::-1]
            edges = np.clip([low, high], grid[0], grid[-1])
            axes.fill_betweenx(arrays["probability"], *edges, color=shade, alpha=0.16, linewidth=0)
        if entry.series.labels["data"] == "capacities":
            steps = np.append(arrays["level"][0], arrays["level"]), np.append(0, arrays["fraction"])
            (points,) = axes.step(*steps, where="post", color=shade, linewidth=0.7)
        else:
            marker = _MARKERS[style % len(_MARKERS)]
            (points,) = axes.plot(arrays["level"], arrays["fraction"], marker, color=shade, ms=4)
        if curve is None:
            points.set_label(label)
            continue
        first, last = arrays["span"]
        x = np.union1d(grid, np.clip([first, last], grid[0], grid[-1]))
        y = curve.probability(x)
        inside = np.where((first <= x) & (x <= last), y, np.nan)
        axes.plot(x, inside, dash, color=shade, label=label)
        axes.plot(x, np.where((x <= first) | (last <= x), y, np.nan), ":", color=shade)
    axes.set(xlabel=measure, ylabel="probability of exceedance", ylim=(-0.02, 1.02))


def _extent(entries: list[_Entry]) -> tuple[float, float, Floats]:
    """The lowest and highest points; and where each curve starts and ends, (curves, 2)."""
    levels = np.concatenate([entry.series.arrays["level"] for entry in entries])
    first, last = levels.min(), levels.max()
    tails = np.array([0.02, 0.97])
    ends = [entry.curve.intensity(tails) for entry in entries if entry.curve]
    return first, last, np.array(ends if ends else [np.array([first, last])])


def _scale(entries: list[_Entry]) -> str:
    first, last, ends = _extent(entries)
    return "log" if min(last / first, ends.max() / ends.min()) > _WIDE_RANGE else "linear"


def _set_axis(axes: Axes, entries: list[_Entry]) -> Floats:
    """Span the points, and curves that run somewhat past them. It returns where to draw."""
    first, last, ends = _extent(entries)
    searched = all(entry.series.labels["data"] == "capacities" for entry in entries)
    right = np.clip(ends[:, 1].max(), 0 if searched else 1.04 * last, 1.5 * last)
    if entries[0].row["measure"] == "magnitude":
        grid = np.linspace(first - 0.2, last + 0.2, 200)
    elif axes.get_xscale() == "log":
        grid = np.geomspace(first / 1.3, right * 1.2, 200)
    else:
        grid = np.linspace(0, right, 300)
    axes.set_xlim(grid[0], grid[-1])
    return grid[grid > 0]


def _caption(entries: list[_Entry]) -> str:
    words = list(dict.fromkeys(_POINTS[str(entry.series.labels["data"])] for entry in entries))
    if any(entry.curve for entry in entries):
        words.insert(0, "Lognormal curves, dotted beyond the intensities analysed.")
    confidences = {e.row["confidence"] for e in entries if "low" in e.series.arrays}
    if confidences:
        shares = " or ".join(f"{100 * confidence:g}%" for confidence in sorted(confidences))
        words.append(f"Bands are {shares} confidence intervals, from the records and samples used.")
    return " ".join(words)
