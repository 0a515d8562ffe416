"""The rule of Lowes, Mitra and Altoontash (2003)."""

from typing import Annotated, ClassVar, Literal

from seisfrag.base.blocks import Block
from seisfrag.base.quantities import NonNegative, Positive, Quantity, Range, constant
from seisfrag.components.hysteresis.points import TwoSided
from seisfrag.components.hysteresis.rule import JUST_OVER_ONE, Setting, Share, Shares, sided
from seisfrag.solvers.rules import pinching4
from seisfrag.solvers.rules.contract import Spring

_Signed = Annotated[Quantity, Range("from -1 to 1", -1, JUST_OVER_ONE, True)]
_Index = tuple[NonNegative, NonNegative, NonNegative, NonNegative, NonNegative]
_Loss = tuple[NonNegative, NonNegative, NonNegative, NonNegative, Share]
_NONE = (constant(0.0), constant(0.0), constant(0.0), constant(0.0), constant(0.0))


class Indices(Block):
    """Damage indices. Each is `[g1, g2, g3, g4, limit]`, for `min(limit, g1·δ^g3 + g2·e^g4)`.

    δ is the furthest deformation over that of the last point, and e the wear.
    """

    unloading: _Loss = _NONE
    """The share of unloading stiffness that is lost (gK)."""
    reloading: _Index = _NONE
    """The share by which the target of reloading moves out (gD)."""
    strength: _Loss = _NONE
    """The share of strength that is lost (gF)."""
    capacity: Positive = constant(10.0)
    """The energy at which all three reach their limits, over the area under the backbone (gE)."""
    by: Literal["energy", "cycles"] = "energy"
    """Whether wear is the share of that energy dissipated, or a count of cycles."""


class Pinching4(TwoSided):
    """Pinched loops on a backbone of 2 to 4 points, with cyclic damage: OpenSees' `Pinching4`."""

    most_points: ClassVar[int] = 4

    type: Literal["pinching4"]
    reload_displacement: Shares
    """Where pinching ends, over the target's deformation (rDisp); or `[positive, negative]`."""
    reload_force: Shares
    """The force there, over the target's (rForce); or `[positive, negative]`."""
    unload_force: Annotated[tuple[_Signed, _Signed], sided(_Signed)]
    """The force at which unloading ends, over the strength ahead (uForce); or a pair likewise."""
    deterioration: Indices = Indices()
    """Cyclic loss of stiffness and strength."""

    def spring(self, setting: Setting) -> Spring:
        sides, wear = self.sides(setting), self.deterioration
        pinching = self.reload_displacement, self.reload_force, self.unload_force
        return pinching4.spring(
            sides,
            self.ultimates(setting, *sides),
            [setting.sides(pair) for pair in pinching],
            [list(map(setting, g)) for g in (wear.unloading, wear.reloading, wear.strength)],
            setting(wear.capacity),
            wear.by == "cycles",
        )
