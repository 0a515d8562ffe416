"""The hazard curve, and the intensities that each limit state's annual rate comes from."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from seisfrag.results.comparison import in_main_measure
from seisfrag.results.figures.canvas import DASHES, Plot, colour, new_figure
from seisfrag.results.figures.sources import Source, sources_of
from seisfrag.results.results import Results

_MARKERS = "osD^v"


def draw(results: Results) -> Iterator[Plot]:
    """One figure for each intensity measure."""
    hazards = (series.labels for series in results.findings.series if series.kind == "hazard")
    sources, left_out = sources_of(hazards, len(DASHES))
    by_measure: dict[str, list[Source]] = {}
    for source in sources:
        if source.series(results, "risk"):
            by_measure.setdefault(source.intensity_label(results), []).append(source)
    for measure, own in by_measure.items():
        figure, (hazard, shares) = new_figure(2, height=3.3)
        _draw_hazard(hazard, results, own)
        _draw_shares(shares, results, own)
        hazard.set(title="Hazard", xlabel=measure, ylabel="annual rate of exceedance")
        shares.set(title="Where the risk comes from", xlabel=measure, xlim=hazard.get_xlim())
        shares.set(ylabel="share of the limit state's annual rate", ylim=(-0.02, 1.02))
        caption = (
            "Left: the hazard curve, with a point at each limit state's median and annual rate. "
            "Right: the share of that rate that motions up to each intensity bring."
        )
        yield Plot("risk", "Hazard and risk", caption + left_out, figure, order=14)


def _states(results: Results) -> list[str]:
    return list(dict.fromkeys(row["limit_state"] for row in results.table("risk")))


def _style(results: Results, source: Source, state: str) -> tuple[str, str, str]:
    """Colour, dashes and marker. Colour tells the states only where it has no case to tell."""
    index = _states(results).index(state)
    if len(results.stored_runs) == 1:
        return colour(index), "-", "o"
    return source.colour(results), DASHES[index % len(DASHES)], _MARKERS[index % len(_MARKERS)]


def _draw_hazard(axes: Axes, results: Results, sources: list[Source]) -> None:
    curves = [source.series(results, "hazard")[0].arrays for source in sources]
    shared = len({arrays["rate"].tobytes() for arrays in curves}) == 1
    for source, arrays in zip(sources, curves, strict=True):
        rates = np.where(arrays["rate"] > 0, arrays["rate"], np.nan)
        own = source.colour(results)
        axes.loglog(arrays["level"], rates, color="black" if shared else own, linewidth=1.2)
        if len(results.stored_runs) > 1:
            axes.plot(
                [], [], color=own, label=source.label(sources) or source.case or source.method
            )
        medians = {
            row["limit_state"]: row["median"]
            for row in in_main_measure(source.rows(results, "fragility"))
        }
        for row in source.rows(results, "risk"):
            if row["annual_rate"]:
                shade, _, marker = _style(results, source, row["limit_state"])
                axes.plot(medians[row["limit_state"]], row["annual_rate"], marker, color=shade)
    if len(results.stored_runs) > 1:
        axes.legend(loc="lower left")


def _draw_shares(axes: Axes, results: Results, sources: list[Source]) -> None:
    keys: dict[str, Line2D] = {}
    for source in sources:
        for series in source.series(results, "risk"):
            state, arrays = str(series.labels["limit_state"]), series.arrays
            shade, dash, marker = _style(results, source, state)
            axes.semilogx(arrays["level"], arrays["share"], dash, color=shade)
            shade = shade if len(results.stored_runs) == 1 else "black"
            keys[state] = axes.plot([], [], dash + marker, color=shade)[0]
    axes.legend(list(keys.values()), list(keys), handlelength=3.5)
