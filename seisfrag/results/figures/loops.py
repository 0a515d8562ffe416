"""The loops of a cyclic pushover."""

from collections.abc import Iterator

from seisfrag.results.figures.canvas import GREY, Plot, axis_label, new_figure
from seisfrag.results.figures.sources import case_colour
from seisfrag.results.results import Results


def draw(results: Results) -> Iterator[Plot]:
    """Base shear and work against roof displacement, with a line for each case."""
    found = [series for series in results.findings.series if series.kind == "loops"]
    if not found:
        return
    figure, (loops, work) = new_figure(2, 2, 3.3)
    for line in (loops.axhline, loops.axvline):
        line(0, color=GREY, linewidth=0.8)
    for series in found:
        arrays, case = series.arrays, str(series.labels.get("case") or "")
        shade = case_colour(results, case)
        roof, turns = arrays["displacement"], arrays["turns"].astype(int)
        loops.plot(roof, arrays["shear"], label=case, color=shade, linewidth=1.1)
        loops.plot(roof[turns], arrays["shear"][turns], "o", color=shade, markersize=3)
        work.plot(roof, arrays["work"], color=shade, linewidth=1.1)
    units = results.units
    along = axis_label("roof displacement", units.length)
    loops.set(xlabel=along, ylabel=axis_label("base shear", units.force))
    work.set(xlabel=along, ylabel=axis_label("work of the lateral forces", units.moment))
    if len(found) > 1:
        loops.legend(loc="upper left")
    caption = (
        "The structure at the variables' means, after gravity. Dots are the given displacements."
    )
    yield Plot("loops", "Cyclic pushover", caption, figure, 30)
