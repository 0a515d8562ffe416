"""The rounded loops of Menegotto and Pinto (1973)."""

from typing import Literal

from seisfrag.base.quantities import NonNegative, Positive, Ratio, constant
from seisfrag.components.hysteresis.rule import FromOne, Rule, Setting
from seisfrag.solvers.rules import menegotto_pinto
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring

_NO_GROWTH = (constant(0.0), constant(1.0), constant(0.0), constant(1.0))


class MenegottoPinto(Rule):
    """Steel, with the Bauschinger effect and isotropic hardening: OpenSees' `Steel02`."""

    type: Literal["menegotto_pinto"]
    yield_force: Positive
    """Where the elastic and the hardening line meet (Fy)."""
    hardening: Ratio = constant(0.0)
    """Post-yield over initial stiffness (b)."""
    r0: FromOne = constant(15.0)
    """The sharpness of the first yield."""
    cr1: Ratio = constant(0.925)
    """The share of that sharpness which a long plastic excursion takes away."""
    cr2: Positive = constant(0.15)
    """The excursion that takes away half of that share, in yield deformations."""
    isotropic: tuple[NonNegative, Positive, NonNegative, Positive] = _NO_GROWTH
    """`[a1, a2, a3, a4]`. The negative yield force grows by the share a1 once the range of
    deformation is 2·a2 yield deformations, and the positive one likewise with a3 and a4."""

    @property
    def curved(self) -> bool:
        return True

    def spring(self, setting: Setting) -> Spring:
        strengths = setting.strengths or (setting(self.yield_force),)
        return menegotto_pinto.spring(
            Backbone(setting.stiffness, strengths, setting(self.hardening)),
            [setting(key) for key in (self.r0, self.cr1, self.cr2)],
            [setting(key) for key in self.isotropic],
        )
