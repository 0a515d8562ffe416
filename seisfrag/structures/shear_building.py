"""A building whose floors only translate, joined by storey springs."""

from typing import Literal

import numpy as np
from pydantic import Field

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Positive
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.components.springs import SpringKeys
from seisfrag.mechanics.storeys.model import StoreyModel
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.structures.common.storeyed import Storeyed, Storeys


class Storey(SpringKeys):
    """A storey, and the floor on top of it."""

    height: Positive | None = None
    """In length. Only a plane of a `diaphragm_building` may leave it out."""
    mass: Positive | None = None
    """The floor's, in force·s²/length. Only a plane of a `diaphragm_building` may leave it out."""


class ShearBuilding(Storeyed):
    """Rigid floors that move in one direction, with a spring in each storey."""

    type: Literal["shear_building"]
    storeys: tuple[Storey, ...] = Field(min_length=1, max_length=limits.STOREYS)
    """From the ground up."""

    @property
    def rules(self) -> tuple[Rule | None, ...]:
        return tuple(storey.hysteresis for storey in self.storeys)

    @property
    def has_heights(self) -> bool:
        return True

    def evaluate(self, inputs: Inputs) -> Storeys:
        return Storeys(*(self.column(key, inputs) for key in ("mass", "stiffness", "height")))

    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> StoreyModel:
        if self.p_delta:
            return self.mechanics(inputs)
        springs = StoreySprings(self.rules, self.column("stiffness", inputs), inputs)
        has_heights = all(storey.height for storey in self.storeys)
        own = self.column("height", inputs) if has_heights else None
        return StoreyModel(springs, None, None, own)

    def column(self, key: Literal["mass", "stiffness", "height"], inputs: Inputs) -> Floats:
        """One key of every storey, (samples, storeys)."""
        values = np.empty((inputs.count, len(self.storeys)))
        for index, storey in enumerate(self.storeys):
            if key == "stiffness":
                values[:, index] = storey.elastic_stiffness(inputs)
                continue
            quantity = getattr(storey, key)
            if quantity is None:
                raise InputError(
                    f"the key '{key}' is missing",
                    "Every storey needs 'height', 'mass' and 'stiffness'.",
                    key=storey.key,
                )
            values[:, index] = quantity.evaluate(inputs)
        return values
