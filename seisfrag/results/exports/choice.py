"""Choosing, naming and ordering the curves of a finished study for an export."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from pathlib import PurePath
from typing import Any

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Row
from seisfrag.fragility.curve import Lognormal
from seisfrag.fragility.damage import UNDAMAGED
from seisfrag.fragility.measure_names import read_measure
from seisfrag.motions.intensity import Gauge
from seisfrag.results.comparison import spell_measure
from seisfrag.results.exports.model import CurveSet
from seisfrag.results.results import Results

BEST = "best"
_ID = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_./+:-]{0,74}")
_Source = tuple[str, str]  # a case and a method
_Curves = dict[str, Row]  # in one measure, by limit state


@dataclass(frozen=True)
class Choice:
    """What the command's flags ask for."""

    case: str | None = None
    method: str | None = None
    states: Sequence[str] = ()  # by default the damage states; or else all, by their medians
    name: str | None = None
    measure: str | None = None  # by default the main one
    skip_missing: bool = False
    as_losses: bool = False  # the curves stand for their vulnerability, whatever their order


class _NoCurve(InputError):
    """A limit state that is wanted has only a bound."""


def choose_curves(results: Results, choice: Choice) -> tuple[list[CurveSet], list[str]]:
    """A set of curves for each case and method, or for those named; and any warnings.

    Raises:
        InputError: there is no such curve, or the states are not in order of severity.
    """
    measures = _by_source(results, choice)
    ids = _ids(results, list(measures), choice.name)
    damage, levels = (
        _cells(results, *each) for each in (("damage", "state"), ("limit_states", "level"))
    )
    main = {row["case"]: row for row in results.table("intensity")}
    sets = []
    missing: list[str] = []
    for source, own in measures.items():
        states = [*(choice.states or (s for s in damage.get(source, ()) if s != UNDAMAGED))]
        rows = _in_measure(own, choice.measure, states, ids[source])
        try:
            curves = _ordered(
                rows, list(dict.fromkeys(states)), ids[source], choice, len(measures) > 1
            )
        except _NoCurve as error:
            if not choice.skip_missing or len(missing) + 1 == len(measures):
                raise InputError(error.cause, error.mend) from None
            missing.append(ids[source])
            continue
        first, stated = next(iter(rows.values())), main.get(source[0], {}) if rows is own[0] else {}
        periods = tuple(map(float, (stated.get("periods") or "").split()))
        gauge = Gauge(first["measure"], first["unit"], first["period"], first["damping"], periods)
        analysed = tuple(sorted(filter(None, levels.get(source, ()))))
        spelling = stated.get("openquake_name") or ""
        sets.append(CurveSet(ids[source], gauge, curves, analysed, spelling, source))
    left_out = f"Left out, for want of a curve: {', '.join(missing)}."
    return sets, [left_out] * bool(missing)


def _by_source(results: Results, choice: Choice) -> dict[_Source, list[_Curves]]:
    """The curves of each case and method in each of its measures, the main one first."""
    rows = results.table("fragility")
    if not rows:
        raise InputError(
            "holds no fragility curve to export",
            "A study gives curves with two or more intensity levels, a search, or a cloud.",
        )
    for column, wanted in (("case", choice.case), ("method", choice.method)):
        present = [cell for cell in dict.fromkeys(row[column] for row in rows) if cell]
        if wanted is not None and wanted not in present:
            raise InputError(f"has no curves for a {column} '{wanted}'", suggest(wanted, present))
        rows = [row for row in rows if wanted in (None, row[column])]
    found: dict[_Source, dict[tuple[object, ...], _Curves]] = {}
    for row in rows:
        measures = found.setdefault((row["case"], row["method"]), {})
        measures.setdefault((row["measure"], row["period"]), {})[row["limit_state"]] = row
    return {source: list(measures.values()) for source, measures in found.items()}


def _ids(results: Results, sources: list[_Source], name: str | None) -> dict[_Source, str]:
    """A case from a table or a grid is known by its name alone, as an exposure model knows it."""
    if name is not None and not _ID.fullmatch(name):
        raise InputError(
            f"'{name[:80]}' cannot be an identifier in another program",
            "Use up to 75 letters, digits and the signs _ . / + : -",
        )
    telling = [len(set(part)) > 1 for part in zip(*sources, strict=True)]
    if name is None and "cases" in results.tables:
        return {source: ".".join(source[: 1 + telling[1]]) for source in sources}
    stem = re.sub(r"\W+", "_", PurePath(results.provenance.file).stem, flags=re.ASCII)[:40]
    return {
        source: ".".join([name or stem or "structure", *compress(source, telling)])
        for source in sources
    }


def _cells(results: Results, table: str, column: str) -> dict[_Source, dict[Any, None]]:
    """The different cells of a column, for each case and method."""
    columns, found = results.findings.table(table).columns, dict[Any, dict[Any, None]]()
    names = "case", "method", column
    for case, method, cell in zip(*(columns.get(name, ()) for name in names), strict=True):
        found.setdefault((case, method), {})[cell] = None
    return found


def _in_measure(
    measures: list[_Curves], wanted: str | None, states: list[str], name: str
) -> _Curves:
    if wanted is None:
        return measures[0]
    if wanted.lower() == BEST:
        return min(measures, key=lambda rows: _mean_dispersion(rows, states))
    named = read_measure(wanted)
    kind, period = (named.measure, named.period) if named else (wanted.lower(), None)
    firsts = [next(iter(rows.values())) for rows in measures]
    found = [
        rows
        for rows, first in zip(measures, firsts, strict=True)
        if spell_measure(first) == wanted
        or (
            first["measure"] == kind
            and (period is None or math.isclose(first["period"] or 0, period, rel_tol=0.005))
        )
    ]
    if len(found) == 1 or (found and period):
        return min(
            found, key=lambda rows: abs((next(iter(rows.values()))["period"] or 0) - (period or 0))
        )
    cause = f"has {'several curves' if found else 'no curve'} in '{wanted[:40]}' for {name}"
    raise InputError(cause, f"Choose from {', '.join(map(spell_measure, firsts))} and {BEST}.")


def _mean_dispersion(rows: _Curves, states: list[str]) -> float:
    dispersions = [rows[state]["dispersion"] for state in states or rows if state in rows]
    return (
        math.inf if None in dispersions or not dispersions else sum(dispersions) / len(dispersions)
    )


def _ordered(
    rows: _Curves, states: list[str], name: str, choice: Choice, among_others: bool
) -> dict[str, Lognormal]:
    for state in states or rows:
        if state not in rows:
            raise InputError(f"has no limit state '{state}'", suggest(state, rows))
        if rows[state]["median"] is None:
            some = any(row["median"] for row in rows.values()) and not choice.as_losses
            mends = ["Leave it out with --states."] * some
            mends += ["--skip-missing leaves out such cases."] * among_others
            cause = f"the limit state '{state}' of {name} has {rows[state]['note']}"
            raise _NoCurve(cause, " ".join(mends))
    ordered = states or sorted(rows, key=lambda state: rows[state]["median"])
    curves = {
        state: Lognormal(rows[state]["median"], rows[state]["dispersion"]) for state in ordered
    }
    for milder, severer in pairwise(ordered):
        if curves[severer].median < curves[milder].median * (1 - 1e-9) and not choice.as_losses:
            raise InputError(
                f"'{severer}' has a lower median than '{milder}', which comes before it, in {name}",
                "List the states mildest first with --states.",
            )
    return curves
