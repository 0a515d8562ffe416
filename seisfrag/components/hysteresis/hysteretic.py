"""Pinched, peak-oriented loops with damage."""

from typing import ClassVar, Literal

from seisfrag.base.blocks import Block
from seisfrag.base.quantities import NonNegative, constant
from seisfrag.components.hysteresis.points import TwoSided
from seisfrag.components.hysteresis.rule import Setting, Share
from seisfrag.solvers.rules import hysteretic
from seisfrag.solvers.rules.contract import Spring


class CyclicDamage(Block):
    """How far each reversal pushes out the target of reloading, as a share of its deformation."""

    ductility: NonNegative = constant(0.0)
    """Times the other side's ductility, less one (damage1)."""
    energy: NonNegative = constant(0.0)
    """Times the energy dissipated, over the area under both backbones (damage2)."""


class Hysteretic(TwoSided):
    """Reloads toward its furthest excursion, on 2 or 3 points: OpenSees' `Hysteretic`."""

    most_points: ClassVar[int] = 3

    type: Literal["hysteretic"]
    pinch_displacement: Share = constant(1.0)
    """How far along the reloading its pinching point lies (pinchX)."""
    pinch_force: Share = constant(1.0)
    """The force at that point, over the target's (pinchY). At 1 and 1 there is no pinching."""
    unloading_exponent: Share = constant(0.0)
    """The unloading stiffness is the initial one times ductility to minus this power (beta)."""
    deterioration: CyclicDamage = CyclicDamage()
    """Cyclic damage."""

    def spring(self, setting: Setting) -> Spring:
        sides = self.sides(setting)
        return hysteretic.spring(
            sides,
            self.ultimates(setting, *sides),
            (setting(self.pinch_displacement), setting(self.pinch_force)),
            setting(self.unloading_exponent),
            (setting(self.deterioration.ductility), setting(self.deterioration.energy)),
        )
