"""One time history of the mean structure, with its hysteresis loop."""

from collections.abc import Iterator

import numpy as np

from seisfrag.results.digest.sections import measure_label
from seisfrag.results.figures.canvas import GREY, WIDTH, Plot, colour, new_figure
from seisfrag.results.results import Results


def draw(results: Results) -> Iterator[Plot]:
    """The first case's: the ground and the roof against time, and base shear against the roof."""
    series = next((each for each in results.findings.series if each.kind == "time_history"), None)
    if series is None:
        return
    ground, roof, shear = (series.arrays[name] for name in ("ground", "displacement", "shear"))
    time = np.arange(len(ground)) * float(str(series.labels["dt"]))
    units, height = results.units, 3.4
    moving = f"{str(series.labels['response']).replace('_', ' ')} ({units.length})"
    figure, (above, below, loop) = new_figure(3, 3, height)
    boxes = ((0.75, 2.15, 3.35, 1.1), (0.75, 0.55, 3.35, 1.45), (5.1, 0.55, 1.95, 2.7))  # in
    for axes, box in zip((above, below, loop), boxes, strict=True):
        left, bottom, wide, tall = box
        axes.set_position((left / WIDTH, bottom / height, wide / WIDTH, tall / height))
    above.plot(time, ground, color=GREY, linewidth=0.6)
    above.set(ylabel="ground (g)", xlim=(0, time[-1]))
    above.tick_params(labelbottom=False)
    below.plot(time, roof, color=colour(0), linewidth=0.8)
    below.set(xlabel="time (s)", ylabel=moving.replace(" displacement", ""), xlim=(0, time[-1]))
    loop.plot(roof, shear, color=colour(1), linewidth=0.7)
    loop.set(xlabel=moving, ylabel=f"base shear ({units.force})")
    level, case = series.labels["level"], series.labels.get("case")
    caption = f"The structure at the variables' means, under {series.labels['record']}"
    caption += f" at {measure_label(results)} = {level:.4g}" if level is not None else ""
    caption += f", in case {case}." if case else "."
    yield Plot("time_history", "A time history and its hysteresis loop", caption, figure, 70)
