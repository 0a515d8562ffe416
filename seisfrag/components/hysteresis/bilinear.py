"""Kinematic hardening."""

from typing import Literal

from seisfrag.components.hysteresis.rule import Capped, Setting
from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.contract import Spring


class Bilinear(Capped):
    """Elastic between two parallel lines: kinematic hardening, as in steel."""

    type: Literal["bilinear"]

    def spring(self, setting: Setting) -> Spring:
        return bilinear.spring(self.backbone(setting))
