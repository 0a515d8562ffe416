"""Sets of records against their targets, and the hazard that they imply against the site's."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Row
from seisfrag.results.figures.canvas import GREY, Plot, colour, new_figure
from seisfrag.results.results import Results

_MOST_PANELS = 9
_MOST_STRIPES = 8


def draw(results: Results) -> Iterator[Plot]:
    """Those of the first case that has them."""
    sets = [series for series in results.findings.series if series.kind == "stripe_spectra"]
    sets = [series for series in sets if series.labels["case"] == sets[0].labels["case"]]
    if sets:
        shown = np.unique(np.linspace(0, len(sets) - 1, _MOST_STRIPES).round().astype(int))
        figure, (means, spreads) = new_figure(2, height=3.4)
        for index, series in enumerate(sets[position] for position in shown):
            periods, psa, dispersion, spectra = series.arrays.values()
            years, level = series.labels["return_period"], series.labels["level"]
            label = f"{years:,.0f} years" if years else f"level {level:.3g}"
            draw_moments(means, spreads, periods, psa, dispersion, spectra, index, label)
        spreads.legend(*means.get_legend_handles_labels(), loc="lower left", fontsize=7)
        caption = (
            "Each stripe's scaled records (solid) against the target that they were selected for "
            "(dashed): the geometric mean of their spectra, and the standard deviation of its "
            "logarithm."
        ) + f" {len(shown)} of the {len(sets)} stripes are drawn." * (len(shown) < len(sets))
        yield Plot("stripe_spectra", "Record sets and their targets", caption, figure, order=85)
    if rows := results.table("consistency"):
        case = rows[0]["case"]
        years = [row["return_period"] for row in results.table("scaling", case=case)]
        figure = implied_hazard([row for row in rows if row["case"] == case], years)
        caption = (
            "The site's hazard, and the rate at which the stripes' records exceed each level. They "
            "can agree only within the stripes' own rates, which are shaded."
        )
        yield Plot("consistency", "Hazard consistency", caption, figure, order=86)


def draw_moments(
    means: Axes,
    spreads: Axes,
    periods: Floats,
    psa: Floats,
    dispersion: Floats,
    spectra: Floats,
    index: int,
    label: str,
) -> None:
    """The two moments of scaled ``spectra`` (records, periods), and dashed, the target's."""
    logarithms, shade = np.log(spectra), colour(index)
    means.loglog(periods, np.exp(logarithms.mean(axis=0)), color=shade, label=label)
    means.loglog(periods, psa, "--", color=shade, linewidth=1.1)
    spreads.semilogx(periods, logarithms.std(axis=0), color=shade)
    spreads.semilogx(periods, dispersion, "--", color=shade, linewidth=1.1)
    means.set(title="Mean", xlabel="period (s)", ylabel="psa at 5% damping (g)")
    spreads.set(title="Dispersion", xlabel="period (s)", ylabel="standard deviation of ln(psa)")


def implied_hazard(rows: Sequence[Row], years: Sequence[float]) -> Figure:
    """A panel for each curve in rows of ``consistency``. ``years`` are the stripes'."""
    curves: list[list[Row]] = []
    for row in rows:
        last = curves[-1][-1] if curves else {}
        same = all(last.get(key) == row[key] for key in ("measure", "period"))
        if same and last["level"] < row["level"]:
            curves[-1].append(row)
        else:
            curves.append([row])
    figure, panels = new_figure(min(len(curves), _MOST_PANELS), columns=3, height=2.9)
    for panel, own in zip(panels, curves, strict=False):
        level, site, implied = (
            np.array([row[key] or np.nan for row in own])
            for key in ("level", "annual_rate", "implied_rate")
        )
        if years:
            low, high = 1 / max(years), 1 / min(years)
            panel.axhspan(low, high, color=GREY, alpha=0.15, linewidth=0)
            near = (site > low / 30) & (site < high * 30)
            level, site, implied = (
                each[near] if near.sum() > 1 else each for each in (level, site, implied)
            )
        panel.loglog(level, site, color="black", linewidth=1.2, label="site")
        panel.loglog(level, implied, "o-", color=colour(1), markersize=2.5, label="records")
        at = f" at {own[0]['period']:.3g} s" if own[0]["period"] else ""
        panel.set(xlabel=f"{own[0]['measure']}{at}")
    for panel in panels[::3]:
        panel.set_ylabel("annual rate of exceedance")
    panels[0].legend(loc="lower left")
    return figure
