"""FEMA P-695: the pushover behind a collapse margin, and the margin itself."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from seisfrag.base.findings import Row, Series
from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, new_figure
from seisfrag.results.figures.sources import sources_of
from seisfrag.results.results import Results

_MOST_CASES = 3


def draw(results: Results) -> Iterator[Plot]:
    """A row of two panels for each case."""
    sources, left_out = sources_of(results.table("p695"), _MOST_CASES)
    if not sources:
        return
    figure, panels = new_figure(2 * len(sources), height=3.1)
    for source, left, right in zip(sources, panels[0::2], panels[1::2], strict=True):
        (row,), (push,) = source.rows(results, "p695"), source.series(results, "p695")
        _draw_push(left, push, row)
        _draw_margin(right, source.rows(results, "p695_records"), row)
        left.set(
            title=source.label(sources),
            xlabel=axis_label("roof displacement", results.units.length),
            ylabel=axis_label("base shear", results.units.force),
        )
        right.set(
            xlabel=f"the set's Sa at {row['period']:.3g} s (g)", ylabel="probability of collapse"
        )
    caption = (
        "Left, the modal pushover up to δu, whose ratio to δy is the ductility. Right, the share "
        "of records that have collapsed, and the curve that is judged: its median is S_CT "
        f"times the spectral shape factor, and its dispersion the total uncertainty.{left_out}"
    )
    yield Plot("collapse_margin", "Collapse margin", caption, figure, order=5)


def _draw_push(axes: Axes, push: Series, row: Row) -> None:
    peak, corner, last = row["max_shear"], row["yield_displacement"], row["ultimate_displacement"]
    axes.plot(push.arrays["roof"], push.arrays["shear"], color=colour(0))
    axes.plot([0, corner, max(last, corner)], [0, peak, peak], "--", color=GREY, linewidth=1)
    for name, x in (("δy", corner), ("δu", last)):
        _mark(axes, name, x)
    if row["overstrength"]:
        axes.axhline(peak / row["overstrength"], color=colour(1), linewidth=1, label="design shear")
        axes.legend(loc="lower center")
    axes.set(xlim=(0, 1.12 * max(last, corner)), ylim=(0, 1.15 * peak))


def _draw_margin(axes: Axes, records: list[Row], row: Row) -> None:
    found = np.sort([one["capacity"] for one in records if not one["censored"]])
    top = 1.05 * max(row["s_mt"], *(one["capacity"] or 0 for one in records))
    shares = np.arange(len(found) + 1) / len(records)
    steps = np.r_[0, found, top], np.r_[shares, shares[-1]]
    axes.step(*steps, where="post", color=colour(0), label="records")
    _mark(axes, "S_MT", row["s_mt"])
    if row["s_ct"]:
        levels = np.linspace(0, top, 200)[1:]
        curve = ndtr(np.log(levels / (row["ssf"] * row["s_ct"])) / row["beta_total"])
        axes.plot(levels, curve, color=colour(1), label="adjusted")
        _mark(axes, "S_CT", row["s_ct"], height=0.88)
    axes.set(xlim=(0, top), ylim=(0, 1.02))
    axes.legend(loc="lower right")


def _mark(axes: Axes, name: str, x: float, height: float = 0.95) -> None:
    axes.axvline(x, color=GREY, linewidth=0.8, linestyle=":")
    axes.text(x, height, f" {name}", transform=axes.get_xaxis_transform(), fontsize=8)
