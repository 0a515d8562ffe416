"""The rule of Clough and Johnston (1966)."""

from typing import Literal

from seisfrag.components.hysteresis.rule import Capped, Setting
from seisfrag.solvers.rules import peak_oriented
from seisfrag.solvers.rules.contract import Spring


class Clough(Capped):
    """Reloads toward the furthest earlier excursion, and unloads with the initial stiffness."""

    type: Literal["clough"]

    def spring(self, setting: Setting) -> Spring:
        return peak_oriented.spring(self.backbone(setting))
