"""The curves of a finished study, chosen and ordered as a damage model for another program."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from pathlib import PurePath

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Row
from seisfrag.fragility.curve import Lognormal
from seisfrag.fragility.damage import NOTICEABLE, UNDAMAGED, untangle
from seisfrag.fragility.measure_names import conversion
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.spectra import DAMPING
from seisfrag.results.results import Results

# Five dispersions from its median, a curve is within 3e-7 of 0 or of 1.
_SCORES = np.linspace(-5, 5, 51)
_ID = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_./+:-]{0,74}")


@dataclass(frozen=True)
class Export:
    """A file's text, and what its user should be told."""

    text: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # on using the file


@dataclass(frozen=True)
class CurveSet:
    """One case's and one method's curves, mildest first."""

    id: str
    gauge: Gauge
    curves: dict[str, Lognormal]
    levels: tuple[float, ...] = ()  # that were analysed
    openquake_name: str = ""  # of the measure, in the study's hazard file

    @property
    def period(self) -> str:
        """The measure's period, as text."""
        return spell_period(self.gauge.period or 0)

    def grid(self) -> Floats:
        """Levels so close that straight lines follow every curve, the analysed ones among them."""
        spread = [c.median * np.exp(c.dispersion * _SCORES) for c in self.curves.values()]
        for one, other in combinations(self.curves.values(), 2):
            # Where two curves cross, the higher of them has a corner.
            gap, spreading = np.log(other.median / one.median), one.dispersion - other.dispersion
            if abs(gap) < _SCORES[-1] * abs(spreading):
                spread.append(one.median * np.exp([one.dispersion * gap / spreading]))
        rounded = [float(f"{level:.5g}") for level in np.concatenate(spread)]
        return np.union1d(rounded, self.levels)

    def exceedance(self, levels: Floats) -> Floats:
        """Each curve's own probabilities, with the shape (states, levels)."""
        return np.array([curve.probability(levels) for curve in self.curves.values()])

    def crossings(self) -> list[str]:
        """A sentence for each state that a more severe one overtakes."""
        exceedance = self.exceedance(self.grid())
        raised = (untangle(exceedance) - exceedance).max(axis=1)
        return [
            f"{self.id}: a more severe curve rises above '{state}', by up to {amount:.2g}."
            for state, amount in zip(self.curves, raised, strict=True)
            if amount > NOTICEABLE
        ]

    def converted(self, program: str, units: dict[str, str]) -> "CurveSet":
        """The same curves in the unit that ``units`` gives for their measure.

        Raises:
            InputError: the program has no such measure.
        """
        gauge = self.gauge
        if gauge.name not in units:
            raise InputError(
                f"{program} has no intensity measure for '{gauge.name}'",
                f"Run the study against {', '.join(list(units)[:-1])} or {list(units)[-1]}.",
            )
        if gauge.damping not in (None, DAMPING):
            raise InputError(
                f"{program} knows spectral accelerations at 5% damping only, not {gauge.damping:g}",
                "Run the study without intensity.damping.",
            )
        factor = conversion(gauge.unit, units[gauge.name])
        assert factor is not None
        return replace(
            self,
            gauge=replace(gauge, unit=units[gauge.name]),
            curves={n: Lognormal(factor * c.median, c.dispersion) for n, c in self.curves.items()},
            levels=tuple(factor * level for level in self.levels),
        )


def spell_period(period: float) -> str:
    """A period in s, as both programs spell it: ``1.0``, ``0.6283``."""
    return repr(float(f"{period:.4g}"))


def choose_curves(
    results: Results,
    case: str | None = None,
    method: str | None = None,
    states: Sequence[str] = (),
    name: str | None = None,
) -> list[CurveSet]:
    """A set of curves for each case and method, or for those named.

    Their states are ``states``; or else the damage states; or else all, in order of their medians.

    Raises:
        InputError: there is no such curve, or the states are not in order of severity.
    """
    if name is not None and not _ID.fullmatch(name):
        raise InputError(
            f"'{name[:80]}' cannot be an identifier in another program",
            "Use up to 75 letters, digits and the signs _ . / + : -",
        )
    name = name or re.sub(r"\W+", "_", PurePath(results.provenance.file).stem, flags=re.ASCII)[:40]
    rows = results.table("fragility")
    if not rows:
        raise InputError(
            "holds no fragility curve to export",
            "A study gives curves with two or more intensity levels, a search, or a cloud.",
        )
    for column, wanted in (("case", case), ("method", method)):
        present = [cell for cell in dict.fromkeys(row[column] for row in rows) if cell]
        if wanted is not None and wanted not in present:
            raise InputError(f"has no curves for a {column} '{wanted}'", suggest(wanted, present))
        rows = [row for row in rows if wanted in (None, row[column])]
    sources = list(dict.fromkeys((row["case"], row["method"]) for row in rows))
    telling = [len(set(part)) > 1 for part in zip(*sources, strict=True)]
    sets = []
    for source in sources:
        own = {row["limit_state"]: row for row in rows if (row["case"], row["method"]) == source}
        parts = [part for part, tells in zip(source, telling, strict=True) if tells]
        sets.append(_curve_set(results, ".".join([name or "structure", *parts]), own, states))
    return sets


def _curve_set(
    results: Results, name: str, rows: dict[str, Row], states: Sequence[str]
) -> CurveSet:
    first = next(iter(rows.values()))
    source = {"case": first["case"], "method": first["method"]}
    damage = [row["state"] for row in results.table("damage", **source)]
    ordered = list(dict.fromkeys(states or [state for state in damage if state != UNDAMAGED]))
    for state in ordered or rows:
        if state not in rows:
            raise InputError(f"has no limit state '{state}'", suggest(state, rows))
        if rows[state]["median"] is None:
            some = any(row["median"] for row in rows.values())
            raise InputError(
                f"the limit state '{state}' of {name} has {rows[state]['note']}",
                "Leave it out with --states." * some,
            )
    ordered = ordered or sorted(rows, key=lambda state: rows[state]["median"])
    curves = {
        state: Lognormal(rows[state]["median"], rows[state]["dispersion"]) for state in ordered
    }
    for milder, severer in pairwise(ordered):
        if curves[severer].median < curves[milder].median * (1 - 1e-9):
            raise InputError(
                f"'{severer}' has a lower median than '{milder}', which comes before it",
                "List the states mildest first with --states.",
            )
    analysed = {row.get("level") for row in results.table("limit_states", **source)}
    measure = next(iter(results.table("intensity", case=first["case"])), {})
    periods = tuple(map(float, (measure.get("periods") or "").split()))
    gauge = Gauge(first["measure"], first["unit"], first["period"], first["damping"], periods)
    levels = tuple(sorted(filter(None, analysed)))
    return CurveSet(name, gauge, curves, levels, measure.get("openquake_name") or "")
