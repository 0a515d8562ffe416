"""Flag-shaped loops."""

from typing import Literal

from seisfrag.base.quantities import Positive, Ratio, constant
from seisfrag.components.hysteresis.rule import Rule, Setting, Share
from seisfrag.solvers.rules import self_centring
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring


class SelfCentring(Rule):
    """Comes back to the origin, as a rocking wall or a tendon brace: OpenSees' `SelfCentering`."""

    type: Literal["self_centring"]
    yield_force: Positive
    """The force at which the flag opens (sigAct)."""
    hardening: Ratio = constant(0.0)
    """The slope beyond it, over the initial stiffness (k2/k1)."""
    dissipation: Share
    """The flag's height, over the yield force (beta). At 0 it is elastic, on two slopes."""

    def spring(self, setting: Setting) -> Spring:
        strengths = setting.strengths or (setting(self.yield_force),)
        backbone = Backbone(setting.stiffness, strengths, setting(self.hardening))
        return self_centring.spring(backbone, setting(self.dissipation))
