"""The peak-oriented rule of Ibarra, Medina and Krawinkler (2005)."""

from typing import Literal

from seisfrag.components.hysteresis.imk import Imk
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.solvers.rules import imk_peak_oriented
from seisfrag.solvers.rules.contract import Spring


class ImkPeakOriented(Imk):
    """Reloads toward earlier peaks and deteriorates, as concrete: OpenSees' `IMKPeakOriented`."""

    type: Literal["imk_peak_oriented"]

    def spring(self, setting: Setting) -> Spring:
        wear = self.deterioration.evaluate(setting)
        return imk_peak_oriented.spring(self.backbone(setting), wear)
