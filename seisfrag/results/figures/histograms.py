"""Histograms of the responses that limit states name, with the limits marked."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.conditions import parse_condition
from seisfrag.base.expressions import Expression, parse_expression
from seisfrag.base.runs import Status
from seisfrag.methods.method import PLAIN_SAMPLES
from seisfrag.results.digest.responses import named_responses
from seisfrag.results.digest.sections import measure_label
from seisfrag.results.figures.canvas import (
    DASHES,
    Plot,
    axis_label,
    join_labels,
    new_figure,
)
from seisfrag.results.figures.sources import colours_of
from seisfrag.results.results import Results
from seisfrag.results.run_store import StoredRuns

_MOST_RUNS = 100_000
_FEWEST_RUNS = 20
_MOST_PANELS = 4


@dataclass
class _Panel:
    unit: str
    samples: dict[str, Floats] = field(default_factory=dict)  # by case and method
    limits: dict[str, float] = field(default_factory=dict)  # by limit state


def draw(results: Results) -> Iterator[Plot]:
    """One panel for each demand, from the methods whose runs are a plain sample."""
    panels: dict[str, _Panel] = {}
    remarks: dict[str, None] = {}
    plain = [row for row in results.table("methods") if row["type"] in PLAIN_SAMPLES]
    for row in [] if "ida" in results.tables else plain[:6]:
        runs = results.runs(row["method"], row["case"])
        columns, remark = _sample(runs, measure_label(results))
        if columns is None:
            continue
        remarks[remark] = None
        for name, demand, capacity in _demands(results, row["case"], runs):
            values = demand.evaluate(columns)
            if np.ndim(values) and (values := values[np.isfinite(values)]).size and _varies(values):
                panel = panels.setdefault(demand.text, _Panel(runs.responses.get(demand.text, "")))
                panel.samples[join_labels(row["case"], row["method"])] = values
                if capacity is not None and np.isfinite(limit := capacity.evaluate(columns)).all():
                    panel.limits[name if np.ptp(limit) == 0 else f"{name} (mean)"] = limit.mean()
    if not panels:
        return
    shown = list(panels.items())[:_MOST_PANELS]
    figure, all_axes = new_figure(len(shown), height=2.7)
    for axes, (demand_text, panel) in zip(all_axes, shown, strict=True):
        _draw_panel(axes, demand_text, panel, colours_of(results, panel.samples))
    limited = any(panel.limits for _, panel in shown)
    caption = " ".join(
        filter(
            None, ["Runs that did not collapse.", "Dark lines mark the limits." * limited, *remarks]
        )
    )
    yield Plot("histograms", "Distribution of the responses", caption, figure, 50)


class _Columns(dict[str, Floats]):
    """Some of the runs, a column being read when an expression first names it."""

    def __init__(self, runs: StoredRuns, chosen: Bools) -> None:
        self._runs, self._chosen = runs, chosen

    def __missing__(self, name: str) -> Floats:
        self[name] = self._runs.values(name, len(self._chosen))[self._chosen]
        return self[name]


def _sample(runs: StoredRuns, measure: str) -> tuple[_Columns | None, str]:
    """The first runs that survived the middle level, and a sentence that says so."""
    levels = runs.column("level", _MOST_RUNS)
    chosen = runs.column("status", _MOST_RUNS) == Status.SURVIVED
    remark = (
        f"Drawn from the first {_MOST_RUNS:,} of {len(runs):,} runs."
        if len(runs) > _MOST_RUNS
        else ""
    )
    if chosen.any() and not np.isnan(levels).all():
        distinct = np.unique(levels[chosen])
        middle = distinct[(len(distinct) - 1) // 2]
        chosen &= levels == middle
        remark = f"At {measure} = {middle:.4g}. {remark}".strip()
    return (_Columns(runs, chosen) if chosen.sum() >= _FEWEST_RUNS else None), remark


def _demands(
    results: Results, case: str, runs: StoredRuns
) -> Iterator[tuple[str, Expression, Expression | None]]:
    rows = results.table("conditions", case=case)
    for row in rows:
        condition = parse_condition(row["condition"])
        demand, capacity = condition.demand, condition.capacity
        if not demand.names:  # written as a margin: R - S <= 0
            demand, capacity = capacity, demand
        yield row["limit_state"], demand, capacity
    for name in () if rows else named_responses(results):
        if name in runs.responses:
            yield name, parse_expression(name), None


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _middle(values: Floats) -> tuple[float, float]:
    """The range of the values, without a stray few that would squeeze the rest into one bin."""
    low, high = np.quantile(values, [0.0005, 0.9995])
    return (low, high) if high - low > 1e-9 * abs(high) else (values.min(), values.max())


def _draw_panel(axes: Axes, demand: str, panel: _Panel, shades: dict[str, str]) -> None:
    pooled = np.concatenate(list(panel.samples.values()))
    low, high = _middle(pooled)
    alone = len(panel.samples) == 1
    for label, values in panel.samples.items():
        bins = int(np.clip(np.sqrt(len(values)), 8, 50))
        counts, edges = np.histogram(values, bins, _middle(values))
        share = counts / counts.max()
        axes.stairs(
            share,
            edges,
            fill=alone,
            color=shades[label],
            label=label,
            alpha=0.8,
            linewidth=0 if alone else 1.4,
        )
    reach = 2 * (high - low)
    near = {n: at for n, at in panel.limits.items() if low - reach <= at <= high + reach}
    for index, (name, limit) in enumerate(near.items()):
        axes.axvline(limit, color="#222222", linestyle=DASHES[index % 4], linewidth=1.1, label=name)
    for name in panel.limits.keys() - near.keys():
        axes.plot([], [], " ", label=f"{name}: {panel.limits[name]:.3g}, off the scale")
    axes.set_xlabel(axis_label(demand if len(demand) < 45 else f"{demand[:42]}…", panel.unit))
    axes.set_ylabel("frequency, over the highest")
    axes.set_ylim(0, axes.get_ylim()[1] * 1.2)
    axes.legend(loc="upper right")
