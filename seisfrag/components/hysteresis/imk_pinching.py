"""The pinching rule of Ibarra, Medina and Krawinkler (2005)."""

from typing import Literal

from seisfrag.components.hysteresis.imk import Imk
from seisfrag.components.hysteresis.rule import Setting, Share
from seisfrag.solvers.rules import imk_peak_oriented
from seisfrag.solvers.rules.contract import Spring


class ImkPinching(Imk):
    """As `imk_peak_oriented`, but reloads through a low point: OpenSees' `IMKPinching`."""

    type: Literal["imk_pinching"]
    pinch_force: Share
    """That point's force, over the force of unpinched reloading there (kappaF)."""
    pinch_displacement: Share
    """How far it lies from the furthest permanent deformation toward the origin (kappaD)."""

    def spring(self, setting: Setting) -> Spring:
        wear = self.deterioration.evaluate(setting)
        pinching = setting(self.pinch_force), setting(self.pinch_displacement)
        return imk_peak_oriented.spring(self.backbone(setting), wear, pinching)
