"""Clough's rule with the unloading of Takeda, Sozen and Nielsen (1970)."""

from typing import Literal

from seisfrag.base.quantities import constant
from seisfrag.components.hysteresis.rule import Capped, Setting, Share
from seisfrag.solvers.rules import peak_oriented
from seisfrag.solvers.rules.contract import Spring


class Takeda(Capped):
    """As `clough`, but unloads more softly the further it has yielded, as concrete does."""

    type: Literal["takeda"]
    unloading_exponent: Share = constant(0.4)
    """The unloading stiffness is the initial one times ductility to minus this power."""

    def spring(self, setting: Setting) -> Spring:
        return peak_oriented.spring(self.backbone(setting), setting(self.unloading_exponent))
