"""How a building collapses: at the end of its pushover, and under each record of a search."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Series
from seisfrag.base.runs import Runs, Status
from seisfrag.results.figures.canvas import GREY, Plot, axis_label, colour, join_labels, new_figure
from seisfrag.results.results import Results

_MOST_PANELS = 2
_SHOWN_DRIFT = 0.15  # the worst storey is drawn leaning about this much
_MOST_PROFILES = 200


def draw(results: Results) -> Iterator[Plot]:
    """The first cases that have either."""
    pushes = [one for one in results.findings.series if one.kind == "mechanism"][:_MOST_PANELS]
    if pushes:
        figure, panels = new_figure(len(pushes), height=4.2 if len(pushes) == 1 else 3.2)
        for axes, push in zip(panels, pushes, strict=True):
            _draw_mechanism(axes, push, results.units.length)
        caption = (
            "The frame at the end of its pushover, with its sway magnified. Discs are hinges, "
            "sized by their plastic rotation: orange ones have passed their greatest moment, and "
            "blue ones have not. Diamonds are panel zones that have yielded."
        )
        yield Plot("mechanism", "Collapse mechanism", caption, figure, 32)
    searched = dict.fromkeys((row["case"], row["method"]) for row in results.table("ida"))
    found = [
        (key, _drifts_at_collapse(results.stored_runs[key]))
        for key in list(searched)[:_MOST_PANELS]
    ]
    if found := [(key, drifts) for key, drifts in found if drifts.size]:
        figure, panels = new_figure(len(found), right=0.2 if len(found) > 1 else 2.6)
        for axes, (key, drifts) in zip(panels, found, strict=True):
            _draw_profiles(axes, drifts)
            axes.set_title(join_labels(*key) if len(found) > 1 else "")
        caption = (
            "Each storey's peak drift in the weakest shaking that collapsed the building, a line "
            f"for each record and sample (at most {_MOST_PROFILES}), and their median. Beside each "
            "storey is the share of those collapses in which it drifted most."
        )
        yield Plot("collapse_drifts", "Where it collapses", caption, figure, 33)


def _draw_mechanism(axes: Axes, push: Series, length: str) -> None:
    arrays = push.arrays
    points, ends, sway = arrays["coordinates"], arrays["ends"], arrays["sway"]
    scale = max(1, round(_SHOWN_DRIFT / max(arrays["drift"][0], 1e-6)))
    moved = points + scale * sway[:, None] * [1, 0]
    axes.add_collection(LineCollection(list(points[ends]), colors="#D5D8DD", linewidths=1))
    axes.add_collection(LineCollection(list(moved[ends]), colors="#3B4048"))
    (member, end), turns = arrays["places"].T, np.abs(arrays["rotations"])
    near, far = moved[ends[member, end]], moved[ends[member, 1 - end]]
    hinges = near + 0.13 * (far - near)
    colours = [colour(int(capped)) for capped in arrays["capped"]]
    sizes = 12 + 110 * turns / turns.max(initial=1e-12)
    axes.scatter(hinges[:, 0], hinges[:, 1], sizes, colours, zorder=3, linewidths=0)
    axes.plot(*moved[arrays["panels"]].T, "D", color=colour(2), markersize=5, zorder=3)
    largest = f"largest rotation {turns.max(initial=0):.3f} rad"
    axes.set(xlabel=axis_label("x", length), ylabel=axis_label("y", length), aspect="equal")
    axes.set_title(join_labels(push.labels.get("case"), f"sway × {scale}", largest))
    axes.grid(False)


def _drifts_at_collapse(runs: Runs) -> Floats:
    """(pairs of a sample and a record, storeys) in the lowest run of each that collapsed."""
    names = [name for name in runs.responses if name.startswith("drift_")]
    collapsed = np.flatnonzero(runs.column("status") == Status.COLLAPSED)
    if len(names) < 2 or not len(collapsed):
        return np.zeros((0, 0))
    collapsed = collapsed[np.argsort(runs.column("intensity")[collapsed], kind="stable")]
    pairs = np.column_stack([runs.column(name)[collapsed] for name in ("sample", "record")])
    lowest = collapsed[np.unique(pairs, axis=0, return_index=True)[1]]
    return np.column_stack([runs[name][lowest] for name in names])


def _draw_profiles(axes: Axes, drifts: Floats) -> None:
    storeys = np.arange(1, drifts.shape[1] + 1)
    axes.plot(drifts[:_MOST_PROFILES].T, storeys, color=GREY, linewidth=0.5, alpha=0.6)
    axes.plot(np.median(drifts, axis=0), storeys, "o-", color=colour(0), linewidth=2)
    shares = np.bincount(drifts.argmax(axis=1), minlength=len(storeys)) / len(drifts)
    for storey in np.flatnonzero(shares).tolist():
        axes.text(1.03 * drifts.max(), storey + 1, f"{shares[storey]:.0%}", va="center", fontsize=8)
    axes.set(xlabel="drift ratio", ylabel="storey", yticks=storeys[:: 1 + len(storeys) // 12])
    axes.set(xlim=(0, 1.17 * drifts.max()), ylim=(0.7, len(storeys) + 0.3))
