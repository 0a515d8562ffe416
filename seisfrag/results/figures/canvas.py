"""What every figure shares: its size, colours and type, and how it is saved."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
from matplotlib import rcsetup, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole

# Okabe and Ito (2008), which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C7A00")
DASHES = ("-", "--", "-.", ":")
GREY = "#8A8F98"
WIDTH = 7.2  # in

_STYLE = {
    "text.parse_math": False,  # users' names are text, whatever signs they hold
    "text.usetex": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # TrueType, since journals refuse Type 3
    "svg.hashsalt": "seisfrag",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares measuring every tick label
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
    "grid.color": "#E4E6EA",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.fontsize": 8,
    "legend.framealpha": 0.85,
    "legend.edgecolor": "none",
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


@dataclass(frozen=True)
class Plot:
    """A figure with the words that go around it."""

    name: str  # of its SVG file: a plain identifier, which is numbered if it repeats
    title: str
    caption: str  # says what is drawn, and which sample of the runs if not all
    figure: Figure
    order: int = 50  # in the report: 10 for the answer, 50 for responses, 90 for inputs


class _Figure(Figure):
    """A notebook shows a plain Figure only once pyplot has drawn one."""

    def _repr_svg_(self) -> str:
        stream = io.StringIO()
        self.savefig(stream, format="svg")
        return stream.getvalue()


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside this. The report does so for every ``draw``."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        # The text stays text, so the reader's own fonts supply what matplotlib's lack.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def new_figure(
    panels: int = 1,
    columns: int = 2,
    height: float = 3.2,
    *,
    left: float = 0.75,
    right: float = 0.2,
    fitted: bool = False,
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of ``panels`` axes in up to ``columns``, each row ``height`` inches tall.

    Margins are fixed, in inches, with room for a title and axis labels. ``fitted`` has matplotlib
    fit them to the content instead, which takes twice as long.
    """
    columns = min(columns, panels)
    rows = math.ceil(panels / columns)
    figure = _Figure(figsize=(WIDTH, rows * height), layout="constrained" if fitted else None)
    if fitted:
        return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(panels)]
    width, below, above = WIDTH / columns, 0.55, 0.3
    axes = []
    for index in range(panels):
        row, column = divmod(index, columns)
        box = (
            (column * width + left) / WIDTH,
            ((rows - row - 1) * height + below) / (rows * height),
            (width - left - right) / WIDTH,
            (height - below - above) / (rows * height),
        )
        axes.append(figure.add_axes(box))
    return figure, axes


def colour(index: int) -> str:
    """The colour of the series at ``index``; they repeat after eight."""
    return COLOURS[index % len(COLOURS)]


def axis_label(name: str, unit: str | None) -> str:
    """A quantity with its unit, if it has one."""
    return f"{name} ({unit})" if unit else name


def join_labels(*parts: object) -> str:
    """A legend entry from a case, a method and the like, any of which may be empty."""
    return ", ".join(str(part) for part in parts if part)


def tidy(figure: Figure) -> None:
    """Give a finished figure's axes plain numbers, as many as fit."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            _tidy_ticks(axis)


def render(figure: Figure, kind: str = "svg") -> bytes:
    """The figure as ``svg``, ``png`` or ``pdf``."""
    tidy(figure)
    undated = {"svg": ("Date", "Creator", "Format", "Type"), "pdf": ("CreationDate",), "png": ()}
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=300, metadata=dict.fromkeys(undated[kind]))
    return stream.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format that the suffix of ``path`` names."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("svg", "png", "pdf"):
        raise InputError("is not a kind of figure", "End it in .svg, .png or .pdf.", str(path))
    write_whole(path, render(figure, kind))


def _tidy_ticks(axis: Axis) -> None:
    """Logarithmic axes label themselves in TeX, which is switched off; give them plain numbers."""
    if isinstance(axis.get_major_formatter(), ticker.LogFormatter):
        low, high = sorted(axis.get_view_interval())
        if high < 4 * low:
            axis.set_major_locator(ticker.MaxNLocator(5))
        elif high < 150 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(ticker.NullLocator())
    elif isinstance(locator := axis.get_major_locator(), ticker.AutoLocator):
        assert axis.axes is not None
        box = axis.axes.bbox
        across = axis is axis.axes.xaxis
        inches = (box.width if across else box.height) / axis.axes.figure.dpi
        locator.set_params(nbins=max(3, min(8, int(inches / (0.6 if across else 0.4)))))
