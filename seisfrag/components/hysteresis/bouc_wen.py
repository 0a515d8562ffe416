"""The smooth rule of Bouc (1967) and Wen (1976)."""

from typing import Annotated, Literal

from seisfrag.base.quantities import Quantity, Range, constant
from seisfrag.components.hysteresis.rule import JUST_OVER_ONE, Capped, FromOne, Setting
from seisfrag.solvers.rules import bouc_wen
from seisfrag.solvers.rules.contract import Spring


class BoucWen(Capped):
    """Yields smoothly: `dz/du = (1 − |z|ⁿ (β sgn(z du) + 1 − β)) / uy`, and z tends to ±1."""

    type: Literal["bouc_wen"]
    exponent: FromOne = constant(1.0)
    """The power n. The larger it is, the sharper the yield."""
    beta: Annotated[Quantity, Range("above 0 and at most 1", 0, JUST_OVER_ONE)] = constant(0.5)
    """The β of the loop's shape. At 0.5 the spring unloads with its initial stiffness."""

    @property
    def curved(self) -> bool:
        return True

    def spring(self, setting: Setting) -> Spring:
        return bouc_wen.spring(self.backbone(setting), setting(self.exponent), setting(self.beta))
