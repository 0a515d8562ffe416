"""The curves of a finished study, as a damage model for another program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.wording import some_of
from seisfrag.fragility.curve import Lognormal
from seisfrag.fragility.damage import NOTICEABLE, untangle
from seisfrag.fragility.measure_names import conversion
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.spectra import DAMPING

# Five dispersions from its median, a curve is within 3e-7 of 0 or of 1.
_SCORES = np.linspace(-5, 5, 51)
_NAMED = 3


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
    source: tuple[str, str] = ("", "")  # its case and method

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

    def factor_to(self, unit: str) -> float:
        """From its measure's unit to another of that kind."""
        factor = conversion(self.gauge.unit, unit)
        assert factor is not None
        return factor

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
        factor = self.factor_to(units[gauge.name])
        return replace(
            self,
            gauge=replace(gauge, unit=units[gauge.name]),
            curves={n: Lognormal(factor * c.median, c.dispersion) for n, c in self.curves.items()},
            levels=tuple(factor * level for level in self.levels),
        )


def spell_period(period: float) -> str:
    """A period in s, as both programs spell it: ``1.0``, ``0.6283``."""
    return repr(float(f"{period:.4g}"))


def crossings(sets: Sequence[CurveSet], outcome: str) -> list[str]:
    """Warnings of states that a more severe one overtakes; of many, the first and a count."""
    found = {curves.id: own for curves in sets if (own := curves.crossings())}
    texts = [f"{text} {outcome}" for own in found.values() for text in own]
    if len(found) <= _NAMED:
        return texts
    return [f"{texts[0]} Curves also cross in {some_of(list(found)[1:], _NAMED)}."]
