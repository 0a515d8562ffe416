"""A frame as the Newton solver runs it: with bars or walls, as a plane, or pushed to and fro."""

from typing import Any

import numpy as np

from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.networks.model import Model, PlanarModel
from seisfrag.mechanics.recorders import Kind, floor_kinds
from seisfrag.structures.common.frames import HINGE_ROTATION, FrameLayout
from seisfrag.structures.common.networked import Networked


class BracedFrame(Networked):
    """It stands in for a `Frame`, and is never typed in a study."""

    frame: Any

    @classmethod
    def of(cls, frame: Any) -> "BracedFrame":
        """The stand-in for ``frame``."""
        return cls.model_construct(type=frame.type, damping=frame.damping, frame=frame)

    @np.errstate(over="ignore", invalid="ignore")  # numbers out of all scale are named later
    def model(self, inputs: Inputs) -> Model:
        return PlanarModel(FrameLayout(self.frame, inputs), inputs)

    @property
    def kinds(self) -> dict[str, Kind]:
        return floor_kinds(self.frame.storey_count, drifts=True)

    @property
    def member_responses(self) -> dict[str, str]:
        responses = {HINGE_ROTATION: "rad"} if self.frame.yields else {}
        for part in (*self.frame.bars, *self.frame.walls):
            responses |= part.responses
        return responses

    def describe(self, mean: Inputs) -> Findings:
        return FrameLayout(self.frame, mean).describe()
