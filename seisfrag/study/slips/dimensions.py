"""Physical dimensions, with the units that engineers type them in by mistake."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from seisfrag.base.units import METRES, NEWTONS, STANDARD_GRAVITY, Units
from seisfrag.study.slips.slip import figure


@dataclass(frozen=True)
class Dimension:
    """Powers of force and length, and the size in SI of each unit, the likeliest first."""

    unit: str  # the study's, with {force} and {length}
    mistaken: Mapping[str, float] = field(default_factory=dict)
    force: int = 0
    length: int = 0
    rule: str = "Check it against the study's 'units'."
    familiar: str = ""  # a unit to restate a figure in

    def size(self, units: Units) -> float:
        """The study's unit, in SI."""
        return units.newtons**self.force * units.metres**self.length

    def spell(self, value: float, units: Units) -> str:
        """A value in the study's units, with the unit."""
        unit = self.unit.format(force=units.force, length=units.length)
        text = f"{figure(value)} {unit}".strip()
        size = self.mistaken.get(self.familiar, self.size(units))
        if size == self.size(units):
            return text
        restated = f"{figure(value * self.size(units) / size)} {self.familiar}"
        return f"{text} ({restated.replace(' %', '%')})"

    def mend(self, value: float, units: Units, low: float, high: float) -> str:
        """The rule, and what to write if another unit brings the value within these SI bounds."""
        middle = math.sqrt(low * high) or high
        # The best guess is a likely unit that puts the value near the middle of its range.
        guesses = [
            (abs(math.log(value * size / middle)) + 0.7 * rank, name, size)
            for rank, (name, size) in enumerate(self.mistaken.items())
            if low <= value * size <= high
        ]
        if not guesses:
            return self.rule
        _, name, size = min(guesses)
        meant = f"{figure(value)} {name}".replace(" %", "%")
        return f"{self.rule} For {meant}, write {figure(value * size / self.size(units))}."


def _lengths(power: int, mark: str) -> Dimension:
    sizes = {name + mark: METRES[name] ** power for name in ("m", "mm", "cm", "in", "ft")}
    return Dimension("{length}" + mark, sizes, length=power)


_PSI = NEWTONS["lbf"] / METRES["in"] ** 2
_STRESSES = {"MPa": 1e6, "GPa": 1e9, "kPa": 1e3, "Pa": 1.0, "kgf/cm²": 1e4 * STANDARD_GRAVITY}

LENGTH, AREA, SECOND_MOMENT = _lengths(1, ""), _lengths(2, "²"), _lengths(4, "⁴")
STRESS = Dimension(
    "{force}/{length}²", _STRESSES | {"ksi": 1000 * _PSI, "psi": _PSI}, 1, -2, familiar="MPa"
)
SPEED = Dimension("{length}/s", {"m/s": 1.0, "cm/s": 0.01, "mm/s": 1e-3, "km/s": 1e3}, length=1)
RATIO = Dimension("", {"%": 0.01}, rule="It is a ratio, never per cent.", familiar="%")
ACCELERATION = Dimension(  # its SI unit is taken as g
    "g",
    {"m/s²": 1 / STANDARD_GRAVITY, "cm/s²": 0.01 / STANDARD_GRAVITY},
    rule="Accelerations are in g, whatever the study's units.",
)
ROTATION = Dimension("rad", {"%": 0.01}, rule="It is in radians, never per cent or degrees.")
