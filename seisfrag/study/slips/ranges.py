"""Single numbers that lie outside all that real structures and earthquakes have.

A new key is checked by adding a row to `USUAL`. A new block with a key of the same name, such as
``E`` or ``damping``, is checked already.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from seisfrag.base.errors import Key
from seisfrag.base.units import Units
from seisfrag.study.slips.dimensions import (
    ACCELERATION,
    AREA,
    LENGTH,
    RATIO,
    ROTATION,
    SECOND_MOMENT,
    SPEED,
    STRESS,
    Dimension,
)
from seisfrag.study.slips.slip import Numbers, Slip, and_others, figure


@dataclass(frozen=True)
class Usual:
    """The range of one kind of number, in SI. It is wide: only a slip should leave it."""

    keys: str  # as `Numbers.under` takes them
    what: str
    dimension: Dimension
    low: float
    high: float
    # Modellers make some members rigid, or limp, on purpose. That is a slip only if all are so.
    extremes: Literal["none", "high", "both"] = "none"

    def judge(self, values: Mapping[Key, float], units: Units) -> Iterator[Slip]:
        """One slip for the values that are too low, and one for those too high. Zero is neither."""
        size = self.dimension.size(units)
        low = [key for key, value in values.items() if 0 < value * size < self.low]
        high = [key for key, value in values.items() if value * size > self.high]
        if len(low) + len(high) < len(values):
            low = [] if self.extremes == "both" else low
            high = high if self.extremes == "none" else []
        for keys, word in ((low, "small"), (high, "large")):
            if keys:
                value = values[keys[0]]
                spelt = self.dimension.spell(value, units)
                yield Slip(
                    keys[0],
                    f"{spelt} is implausibly {word} for {self.what}.{and_others(len(keys))}",
                    self.dimension.mend(value, units, self.low, self.high),
                )


_PART = r"structure\.(.+\.)?"
HIGHEST_PGA = 3.0  # g; the strongest horizontal motions on record are a little below it
STOREY_HEIGHT = Usual(
    _PART + r"((storeys|floors)\.height|heights)", "a storey's height", LENGTH, 0.4, 35
)
DAMPING = Usual(r"(.+\.)?damping(\.ratio)?", "a damping ratio", RATIO, 0.001, 0.4)

# A slip in these makes the periods and strengths wrong too.
SIZES = (
    STOREY_HEIGHT,
    Usual(r"structure\.height", "an oscillator's height", LENGTH, 0.1, 250),
    Usual(_PART + "bays", "a bay", LENGTH, 0.3, 100),
    Usual(_PART + "length", "a wall's length", LENGTH, 0.2, 150),
    Usual(_PART + "thickness", "a wall's thickness", LENGTH, 0.02, 5),
    Usual(_PART + "(width|depth)", "a section's side", LENGTH, 0.03, 15),
    Usual(_PART + "cover", "the cover", LENGTH, 0.003, 0.25),
    Usual(_PART + "diameter", "a bar's diameter", LENGTH, 0.002, 0.1),
    Usual(_PART + r"stirrups\.spacing", "the spacing of stirrups", LENGTH, 0.01, 2),
    Usual(_PART + "E", "a modulus of elasticity", STRESS, 3e8, 1e12, "high"),
    Usual(_PART + "I", "a second moment of area", SECOND_MOMENT, 1e-9, 500, "both"),
    Usual(_PART + r"bars\.area", "a bar's area", AREA, 0, 5, "high"),
    Usual(_PART + "fc", "a compressive strength", STRESS, 5e5, 3e8),
    Usual(_PART + r"steel\.fy", "a yield stress", STRESS, 1e6, 2.5e9),  # a strut may be masonry
)
USUAL = (
    DAMPING,
    Usual(_PART + r"reinforcement\.(vertical|horizontal)", "a steel ratio", RATIO, 0, 0.1),
    Usual(_PART + r"concrete\.(crushing|ultimate)_strain", "a concrete strain", RATIO, 0, 0.1),
    Usual(_PART + "rotation_capacity", "a rotation capacity", ROTATION, 0, 0.4),
    Usual(_PART + r"hinge\.precapping", "a plastic rotation to capping", ROTATION, 0, 0.5),
    Usual(_PART + r"hysteresis\.precapping", "a deformation to capping", LENGTH, 2e-4, 3),
    Usual(r"structure\.dy", "a spectral displacement at yield", LENGTH, 5e-4, 1.5),
    Usual(r"analysis\.(.+\.)?collapse_drift", "a drift at collapse", RATIO, 0, 0.5),
    Usual(r"analysis\.(.+\.)?max_roof_displacement", "a roof's displacement", LENGTH, 0.001, 20),
    Usual(r"analysis\.coefficient", "a seismic coefficient", RATIO, 0, 3),
    Usual(r".+\.pga", "a peak ground acceleration", ACCELERATION, 0, HIGHEST_PGA),
    Usual(r".+\.ag", "a design ground acceleration", ACCELERATION, 0, 1.2),
    Usual(r".+\.(sds|sd1)", "a design spectral acceleration", ACCELERATION, 0, 3.5),
    Usual(r"records\.(seed_)?stress_drop", "a stress drop", STRESS, 3e5, 3e8),
    Usual(r"records\.shear_velocity", "the shear velocity of rock", SPEED, 500, 6000),
)


def unusual_sizes(numbers: Numbers) -> Iterator[Slip]:
    """The structure's dimensions, moduli and strengths that are outside their ranges."""
    for usual in SIZES:
        yield from usual.judge(numbers.under(usual.keys), numbers.mean.units)


def unusual_numbers(numbers: Numbers) -> Iterator[Slip]:
    """All other numbers that are outside their ranges."""
    for usual in USUAL:
        yield from usual.judge(numbers.under(usual.keys), numbers.mean.units)


def angles_in_radians(numbers: Numbers) -> Iterator[Slip]:
    """An angle such as 1.57, which is a round one in radians."""
    for key, angle in numbers.under(_PART + "angle").items():
        for degrees in (30, 45, 60, 90, 135, 180, 270):
            if math.isclose(abs(angle), math.radians(degrees), rel_tol=0.002):
                mend = f"Angles are in degrees: write {math.copysign(degrees, angle):g}."
                yield Slip(key, f"{figure(angle)} looks like an angle in radians.", mend)
                return
