"""A wall and its truss."""

from collections.abc import Iterator

from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, new_figure
from seisfrag.results.results import Results


def draw(results: Results) -> Iterator[Plot]:
    """The structure of the first case that has one."""
    series = next((one for one in results.findings.series if one.kind == "elevation"), None)
    if series is None:
        return
    figure, (axes,) = new_figure(1, 1, 3.6)
    for x, y, width, height in series.arrays["walls"]:
        axes.add_patch(Rectangle((x, y), width, height, color=GREY, alpha=0.3, linewidth=0))
    axes.add_collection(
        LineCollection(list(series.arrays["bars"]), colors=colour(1), linewidths=0.9)
    )
    axes.add_collection(
        LineCollection(list(series.arrays["members"]), colors=colour(0), linewidths=2)
    )
    axes.set(
        xlabel=axis_label("x", results.units.length), ylabel=axis_label("y", results.units.length)
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.grid(visible=False)
    caption = (
        "At the variables' means. Members are thick, axial bars thin, and walls shaded. A wall "
        "that only the floors tie to a frame is not drawn."
    )
    yield Plot("elevation", "Elevation", caption, figure, 72)
