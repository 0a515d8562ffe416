"""Figures of records outside a study: histories, spectra and a selected set."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Row
from seisfrag.base.units import METRES, STANDARD_GRAVITY
from seisfrag.motions.measures import running_integral
from seisfrag.motions.record import Record
from seisfrag.motions.selection import Selection
from seisfrag.results.figures.canvas import COLOURS, DASHES, GREY, axis_label, colour, new_figure
from seisfrag.results.figures.record_sets import draw_moments, implied_hazard
from seisfrag.results.record_spectra import Curve, Spectra

_MOST_PANELS = 8
_MOST_NAMED = 10  # curves in a legend


def histories(records: Sequence[Record], length: str) -> Figure:
    """The acceleration, velocity and displacement of each of the first few records."""
    shown = records[:_MOST_PANELS]
    figure, axes = new_figure(3 * len(shown), columns=3, height=1.9, fitted=True)
    for row, record in enumerate(shown):
        times = np.arange(len(record.acceleration)) * record.dt
        gravity = STANDARD_GRAVITY / METRES[length]
        velocity = running_integral(record.acceleration * gravity, record.dt)
        series = {
            "acceleration (g)": record.acceleration,
            f"velocity ({length}/s)": velocity,
            f"displacement ({length})": running_integral(velocity, record.dt),
        }
        for panel, (label, values) in zip(axes[3 * row :], series.items(), strict=False):
            panel.plot(times, values, color=colour(row), linewidth=0.6)
            panel.set(xlabel="time (s)", ylabel=label, xlim=(0, times[-1]))
        axes[3 * row].set_title(record.name[:80])
    _say_if_cut(figure, len(records))
    return figure


def spectra(found: Spectra) -> Figure:
    """A panel for each ordinate, with every curve in it; or a map for each surface."""
    abscissa, *ordinates = found.curves[0].columns
    if found.curves[0].columns[abscissa].ndim == 2:
        return _surfaces(found)
    figure, axes = new_figure(len(ordinates), columns=3, height=3, fitted=True)
    for panel, name in zip(axes, ordinates, strict=True):
        for index, curve in enumerate(found.curves):
            order = np.argsort(curve.columns[abscissa])
            x, y = curve.columns[abscissa][order], curve.columns[name][order]
            if abscissa == "frequency":
                x, y = x[1:], y[1:]
            style = DASHES[index // len(COLOURS) % len(DASHES)] + ("o" if len(x) < 10 else "")
            panel.plot(x, y, style, linewidth=0.6 if len(x) > 500 else 1.3)
        panel.set_xlabel(axis_label(abscissa, found.column_units[abscissa]))
        panel.set_ylabel(axis_label(name.replace("_", " "), found.column_units.get(name)))
        if x.min() > 0:
            panel.set_xscale("log")
        if abscissa == "frequency":
            panel.set_yscale("log")
        else:
            panel.set_ylim(bottom=0)
    figure.suptitle(found.title, x=0.01, ha="left")
    if len(found.curves) <= _MOST_NAMED:
        lines = axes[0].get_lines()
        labels = [_label(curve, found) for curve in found.curves]
        figure.legend(lines, labels, loc="outside lower center", ncols=2)
    return figure


def selection(chosen: Selection, target: str) -> Figure:
    """The scaled records' spectra, and their mean against the target; and so their dispersion."""
    if chosen.dispersion is not None:
        figure, (means, spreads) = new_figure(2, height=3.8, fitted=True)
        means.plot(chosen.periods, chosen.spectra.T, color=GREY, linewidth=0.4, alpha=0.6)
        moments = chosen.periods, chosen.target, chosen.dispersion, chosen.spectra
        draw_moments(means, spreads, *moments, 0, f"{len(chosen.rows)} scaled records")
        for panel in (means, spreads):
            panel.lines[-1].set(color=colour(1), linewidth=1.6, label="target")
        means.legend(loc="lower left")
        figure.suptitle(f"E = {chosen.error:.3g} against {target}", x=0.01, ha="left")
        return figure
    figure, (panel,) = new_figure(height=4, fitted=True)
    each = panel.plot(chosen.periods, chosen.spectra.T, color=GREY, linewidth=0.7)
    mean = panel.plot(chosen.periods, chosen.mean, color=colour(0), linewidth=2)
    wanted = panel.plot(chosen.periods, chosen.target, color=colour(1), linewidth=2, linestyle="--")
    labels = [f"{len(each)} scaled records", f"their mean (misfit {chosen.misfit:.3f})", target]
    panel.legend([each[0], *mean, *wanted], labels)
    panel.set(xscale="log", yscale="log", xlabel="period (s)", ylabel="psa at 5% damping (g)")
    return figure


def target(periods: Floats, psa: Floats, dispersion: Floats | None, title: str) -> Figure:
    """A target spectrum, with two standard deviations either way if it has a dispersion."""
    order = np.argsort(periods)
    figure, (panel,) = new_figure(height=3.6, fitted=True)
    panel.plot(periods[order], psa[order], "o-" if len(psa) < 20 else "-", label="mean")
    if dispersion is not None:
        low, high = (psa * np.exp(side * dispersion) for side in (-2, 2))
        panel.fill_between(periods[order], low[order], high[order], alpha=0.2, label="± 2σ")
        panel.set_yscale("log")
        panel.legend()
    panel.set(title=title, xlabel="period (s)", ylabel="psa at 5% damping (g)")
    panel.set_xscale("log" if periods.min() > 0 else "linear")
    return figure


def consistency(rows: Sequence[Row], years: Sequence[float]) -> Figure:
    """The hazard that stripes of these return periods imply, against the site's."""
    return implied_hazard(rows, years)


def _surfaces(found: Spectra) -> Figure:
    shown = found.curves[:_MOST_PANELS]
    figure, axes = new_figure(len(shown), columns=1, height=2.8, fitted=True)
    for panel, curve in zip(axes, shown, strict=True):
        times, frequencies, density = curve.columns.values()
        # Up to the frequency below which nearly all the power lies.
        power = density.sum(axis=0).cumsum()
        top = max(int(np.searchsorted(power, 0.995 * power[-1])) + 1, 2)
        mesh = panel.pcolormesh(
            times[:, :top], frequencies[:, :top], density[:, :top], cmap="magma_r", rasterized=True
        )
        panel.set(title=_label(curve, found), xlabel="time (s)", ylabel="frequency (Hz)")
        figure.colorbar(mesh, label=axis_label("density", found.column_units["density"]))
    _say_if_cut(figure, len(found.curves))
    return figure


def _label(curve: Curve, found: Spectra) -> str:
    """The record's name, and whatever else tells this curve from the others."""
    parts = [str(curve.labels["record"])[:60]]
    for name, value in curve.labels.items():
        if name != "record" and any(other.labels[name] != value for other in found.curves):
            parts.append(f"{name} {value:g}")
    return ", ".join(parts)


def _say_if_cut(figure: Figure, count: int) -> None:
    if count > _MOST_PANELS:
        figure.suptitle(f"The first {_MOST_PANELS} of {count} records")
