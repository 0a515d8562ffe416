"""Masing's rule on several slopes."""

from typing import ClassVar, Literal

from seisfrag.components.hysteresis.points import Pointwise, polyline
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.solvers.rules import multilinear
from seisfrag.solvers.rules.contract import Spring


class Multilinear(Pointwise):
    """Kinematic hardening on a backbone of 2 to 6 points: OpenSees' `MultiLinear`.

    The last slope goes on past the last point, whether it rises or falls.
    """

    most_points: ClassVar[int] = multilinear.MOST_POINTS

    type: Literal["multilinear"]

    def spring(self, setting: Setting) -> Spring:
        backbone = polyline(self.backbone, setting)
        return multilinear.spring(backbone, self.ultimates(setting, backbone, backbone))
