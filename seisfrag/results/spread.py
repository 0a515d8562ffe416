"""A quantity across many cases: its least, its fractiles and its most, in place of a row each."""

from collections.abc import Iterable

import numpy as np

from seisfrag.base.findings import Row
from seisfrag.results.comparison import spell_measure

FOOTER = "Each row sums up the cases that have a value; {table}.csv has them all."


def spread(rows: Iterable[Row], by: str, column: str) -> list[Row]:
    """A row for each group of ``rows`` that are alike in the columns ``by``."""
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in by.split()), []).append(row)
    several = len({row["method"] for group in groups.values() for row in group}) > 1
    summed = []
    for group in groups.values():
        known = sorted((r for r in group if r.get(column) is not None), key=lambda r: r[column])
        line = {name: group[0].get(name) for name in by.split() if several or name != "method"}
        line |= {"cases": len(known), "without": len(group) - len(known) or None}
        if known:
            values = [row[column] for row in known]
            low, middle, high = np.percentile(values, [16, 50, 84], method="nearest").tolist()
            line |= {"least": values[0], "16%": low, "50%": middle, "84%": high, "most": values[-1]}
            if values[0] != values[-1]:
                line |= {"least in": known[0]["case"], "most in": known[-1]["case"]}
        summed.append(line)
    return summed


def with_measures(curves: list[Row]) -> list[Row]:
    """Rows of ``fragility``, each with a label for its measure that like rows of all cases share.

    Where each case has its own period, the label says so.
    """
    seen: dict[tuple[object, ...], int] = {}
    kinds = []
    for row in curves:
        key = row["case"], row["method"], row["limit_state"]
        seen[key] = seen.get(key, 0) + 1
        kinds.append((seen[key], row["measure"], row["unit"]))
    spelt: dict[tuple[object, ...], set[str]] = {}
    for kind, row in zip(kinds, curves, strict=True):
        spelt.setdefault(kind, set()).add(spell_measure(row))
    return [
        row | {"measure": min(spelt[kind]) if len(spelt[kind]) == 1 else f"{kind[1]}(its period)"}
        for kind, row in zip(kinds, curves, strict=True)
    ]
