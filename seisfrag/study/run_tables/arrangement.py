"""Laying the rows of a table of runs out as a study's records and levels."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.findings import Findings
from seisfrag.base.tables import Sheet
from seisfrag.fragility import columns
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.run_curves import stripe_marks

_MOST_CELLS = 20_000_000
_LONE_LEVELS = 0.5  # share of levels with one run, beyond which records have levels of their own
_FROM_THE_LOWEST = 0.9  # share of records that start there, if they were scaled up in turn


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A record with several samples is several of the study's records, which are not independent.

    Rows that share no levels are each a record of their own, used as it is.
    """

    kind: Literal["stripes", "cloud", "search"]
    names: tuple[str, ...]
    originals: Ints  # for each of those, the first of the same record
    levels: tuple[float, ...]  # empty unless they are stripes
    rows: Ints  # (records, levels): the table's row, or -1 where there is none


def arrange(sheet: Sheet, levels: Floats, collapsed: Bools, findings: Findings) -> Arrangement:
    """The layout of the rows that have a level above zero.

    Raises:
        InputError: a run is there twice.
    """
    rows = np.flatnonzero(levels > 0)
    if not len(rows):
        raise sheet.error("has no run at a level above zero")
    distinct, stripe = np.unique(levels[rows], return_inverse=True)
    experiment = columns.experiment(sheet, levels > 0, stripe, Fragility())
    record, sample = experiment.record, experiment.sample
    _, firsts, pair = np.unique(
        record * experiment.samples + sample, return_index=True, return_inverse=True
    )
    repeated = np.ones(len(rows), bool)
    repeated[np.unique(pair * len(distinct) + stripe, return_index=True)[1]] = False
    for row in rows[repeated][:1].tolist():
        raise sheet.error("this record, sample and level have a row already", "Keep one.", row)
    if experiment.samples > 1 and columns.origin_column(sheet, "sample") is None:
        findings.notes.append("Rows with the same record and level are taken as further samples.")
    column = columns.origin_column(sheet, "record")
    labels = [f"line {line}" for line in sheet.lines] if column is None else sheet.texts(column)

    def named(chosen: Ints) -> tuple[tuple[str, ...], Ints]:
        suffix = ", sample {}" * (experiment.samples > 1)
        names = (labels[rows[i]] + suffix.format(sample[i] + 1) for i in chosen.tolist())
        _, first, which = np.unique(record[chosen], return_index=True, return_inverse=True)
        return tuple(names), first[which]

    once = len(np.unique(record * len(distinct) + stripe)) == len(experiment.fresh)
    cloud = once and len(distinct) > 1 and len(experiment.fresh) < 2 * len(distinct)
    if cloud or (len(firsts) > 1 and np.mean(np.bincount(stripe) == 1) > _LONE_LEVELS):
        kind: Literal["cloud", "search"] = "cloud" if cloud else "search"
        return Arrangement(kind, *named(np.arange(len(rows))), (), rows[:, None])
    if len(firsts) * len(distinct) > _MOST_CELLS:
        raise sheet.error(
            f"has {len(firsts):,} records at {len(distinct):,} levels, and the limit on their "
            f"product is {_MOST_CELLS:,}"
        )
    grid = np.full((len(firsts), len(distinct)), -1)
    grid[pair, stripe] = rows
    if not stripe_marks(sheet):
        _carry_collapses(grid, collapsed, sheet.file, findings)
    return Arrangement("stripes", *named(firsts), tuple(distinct.tolist()), grid)


def _carry_collapses(grid: Ints, collapsed: Bools, file: str, findings: Findings) -> None:
    """Incremental analyses stop at a collapse, which would leave only the strong at high levels."""
    made = grid >= 0
    if made[:, 0].mean() < _FROM_THE_LOWEST:
        return
    last = grid.shape[1] - 1 - np.argmax(made[:, ::-1], axis=1)
    ends = grid[np.arange(len(grid)), last]
    beyond = np.arange(grid.shape[1]) > last[:, None]
    fallen, stood = (beyond.any(axis=1) & (collapsed[ends] == kind) for kind in (True, False))
    grid[:] = np.where(beyond & fallen[:, None], ends[:, None], grid)
    if fallen.any():
        findings.notes.append(
            f"{file}: {fallen.sum():,} records end in a collapse below the highest level, and are "
            "taken to collapse at every level above it."
        )
    if stood.any():
        findings.warnings.append(
            f"{file}: {stood.sum():,} of {len(grid):,} records end below the highest level with no "
            "collapse, so the higher levels are judged by the others alone. If they collapsed, add "
            "a row that says so."
        )
