"""The bilinear rule of Ibarra, Medina and Krawinkler (2005)."""

from typing import Any, Literal

from pydantic import model_validator

from seisfrag.base.blocks import refusal
from seisfrag.components.hysteresis.imk import Imk
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.solvers.rules import imk_bilinear
from seisfrag.solvers.rules.contract import Spring


class ImkBilinear(Imk):
    """Full loops that deteriorate, as in steel: OpenSees' `IMKBilin`."""

    type: Literal["imk_bilinear"]

    @model_validator(mode="before")
    @classmethod
    def _refuse_reloading(cls, given: Any) -> Any:
        modes = given.get("deterioration") if isinstance(given, dict) else None
        if isinstance(modes, dict) and "reloading" in modes:
            mend = "Remove it, or use imk_peak_oriented."
            key = ("deterioration", "reloading")
            raise refusal("'imk_bilinear' has no 'reloading' mode", mend, key)
        return given

    def spring(self, setting: Setting) -> Spring:
        return imk_bilinear.spring(self.backbone(setting), self.deterioration.evaluate(setting))
