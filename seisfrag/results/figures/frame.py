"""A frame's outline, with the hinges that its pushover forms."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Series
from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, new_figure
from seisfrag.results.results import Results

_MOST_PANELS = 2
_MOST_NUMBERS = 60  # beyond this only the first hinges are numbered


def draw(results: Results) -> Iterator[Plot]:
    """A panel for each distinct frame among the cases."""
    series = results.findings.series
    pushed = {one.labels.get("case"): one for one in series if one.kind == "frame_hinges"}
    distinct: dict[bytes, tuple[Series, Series | None]] = {}
    for outline in (one for one in series if one.kind == "frame"):
        hinges = pushed.get(outline.labels.get("case"))
        drawn = [outline.arrays["coordinates"], *(hinges.arrays.values() if hinges else ())]
        distinct.setdefault(b"".join(array.tobytes() for array in drawn), (outline, hinges))
    panels = list(distinct.values())[:_MOST_PANELS]
    if not panels:
        return
    width, height = np.ptp(panels[0][0].arrays["coordinates"], axis=0)
    tall = float(np.clip(1 + 6 * height / max(width, 1e-3 * height) / len(panels), 2.6, 6.0))
    figure, all_axes = new_figure(len(panels), height=tall if pushed else min(tall, 3.6))
    for axes, (outline, hinges) in zip(all_axes, panels, strict=True):
        _draw_outline(axes, outline)
        if hinges is not None:
            _draw_hinges(axes, outline, hinges)
        length = results.units.length
        axes.set(xlabel=axis_label("x", length), ylabel=axis_label("y", length), aspect="equal")
        axes.set_title(str(outline.labels.get("case") or "") if len(distinct) > 1 else "")
    caption = "The mean structure. Squares are fixed supports, triangles other supports."
    if any(outline.arrays["pins"].any() for outline, _ in panels):
        caption += " Rings are pins."
    if any(outline.arrays.keys() & {"bars", "walls"} for outline, _ in panels):
        caption += " Bars are thin, and walls that fill a bay are shaded."
    if any("panels" in hinges.arrays for _, hinges in panels if hinges):
        caption += " Diamonds are panel zones that yield."
    if pushed:
        caption += (
            " Discs are the hinges of its pushover, numbered in order of yielding and sized by "
            "their final rotation: blue where they stretch the bottom of a beam or the right of a "
            "column, and orange otherwise."
        )
    if len(distinct) > len(panels):
        caption += f" The first {len(panels)} of {len(distinct)} differing cases are drawn."
    title = "Frame and plastic hinges" if pushed else "Frame"
    yield Plot("frame", title, caption, figure, 72)


def _near_ends(outline: Series, places: Ints) -> Floats:
    """Points a little way into members, from the (member, end) of each."""
    lines = outline.arrays["coordinates"][outline.arrays["ends"]]
    if not len(places):
        return np.zeros((0, 2))
    usual = np.percentile(np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1), 25)
    near, far = lines[places[:, 0], places[:, 1]], lines[places[:, 0], 1 - places[:, 1]]
    share = np.minimum(0.17 * usual / np.linalg.norm(far - near, axis=1), 0.3)
    return near + share[:, None] * (far - near)


def _draw_outline(axes: Axes, outline: Series) -> None:
    nodes, held = outline.arrays["coordinates"], outline.arrays["restrained"]
    axes.add_collection(LineCollection(list(nodes[outline.arrays["ends"]]), colors="#3B4048"))
    if "bars" in outline.arrays:
        bars = list(nodes[outline.arrays["bars"]])
        axes.add_collection(LineCollection(bars, colors="#3B4048", linewidths=0.6))
    for x, y, width, height in outline.arrays.get("walls", ()):
        axes.add_patch(Rectangle((x, y), width, height, color=GREY, alpha=0.3, linewidth=0))
    for marker, chosen in (("s", held.all(axis=1)), ("^", held.any(axis=1) & ~held.all(axis=1))):
        axes.plot(*nodes[chosen].T, marker, color="#3B4048", markersize=7)
    pins = _near_ends(outline, np.argwhere(outline.arrays["pins"]))
    axes.plot(*pins.T, "o", color="#3B4048", markerfacecolor="white", zorder=3)
    reach = 0.07 * np.ptp(nodes, axis=0).max()
    (left, bottom), (right, top) = nodes.min(axis=0) - reach, nodes.max(axis=0) + reach
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.grid(False)


def _draw_hinges(axes: Axes, outline: Series, hinges: Series) -> None:
    points, rotations = _near_ends(outline, hinges.arrays["places"]), hinges.arrays["rotations"]
    sizes = 14 + 70 * np.abs(rotations) / np.abs(rotations).max(initial=1e-12)
    lines = outline.arrays["coordinates"][outline.arrays["ends"][hinges.arrays["places"][:, 0]]]
    run, rise = (lines[:, 1] - lines[:, 0]).T
    upright = np.abs(rise) > np.abs(run)
    # A rotation's sign follows the order of its member's nodes, which the picture does not show.
    colours = [colour(int(other)) for other in rotations * np.where(upright, rise, run) < 0]
    axes.scatter(points[:, 0], points[:, 1], sizes, colours, zorder=3, linewidths=0)
    joints = outline.arrays["coordinates"][hinges.arrays.get("panels", [])]
    axes.plot(*joints.T, "D", color=colour(2), markersize=5, zorder=3)
    numbered = len(points) if len(points) <= _MOST_NUMBERS else 10
    for point, order, beside in zip(
        points[:numbered], hinges.arrays["order"], upright, strict=False
    ):
        axes.annotate(
            str(order),
            point,
            (6, 0) if beside else (0, 5),
            textcoords="offset points",
            ha="left" if beside else "center",
            va="center" if beside else "bottom",
            fontsize=7,
        )
