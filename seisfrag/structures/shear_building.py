"""A building whose floors only translate, joined by storey springs."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Positive
from seisfrag.components.dampers import Damper, Dampers
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.components.springs import SpringKeys
from seisfrag.mechanics.storeys.devices import Devices
from seisfrag.mechanics.storeys.model import StoreyModel
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.structures.common.storeyed import Storeyed, Storeys, prefix_of


class Storey(SpringKeys):
    """A storey, and the floor on top of it."""

    height: Positive | None = None
    """In length. Only a plane of a `diaphragm_building` may leave it out."""
    mass: Positive | None = None
    """The floor's, in force·s²/length. Only a plane of a `diaphragm_building` may leave it out."""
    dampers: Dampers = ()
    """One viscous damper across the storey, or a list. Adds `damper_force_N`, their peak force."""
    isolator: bool = False
    """Makes the first storey an isolation layer. It adds `isolator_displacement`, and counts in no
    drift or ductility. The building's `damping` then acts above it."""


class ShearBuilding(Storeyed):
    """Rigid floors that move in one direction, with a spring in each storey."""

    type: Literal["shear_building"]
    storeys: tuple[Storey, ...] = Field(min_length=1, max_length=limits.STOREYS)
    """From the ground up."""

    @model_validator(mode="after")
    def _check_isolator(self) -> Self:
        for index, storey in enumerate(self.storeys):
            key = "storeys", index, "isolator"
            if storey.isolator and index:
                mend = "List the isolation layer first. Higher up, write it as an ordinary storey."
                raise refusal("only the first storey can be an 'isolator'", mend, key)
            if storey.isolator and len(self.storeys) == 1:
                mend = "Add the storeys above it, or use an sdof for a rigid building on bearings."
                raise refusal("an 'isolator' needs a building on top", mend, key)
        return self

    @property
    def isolated(self) -> bool:
        return self.storeys[0].isolator

    @property
    def storey_dampers(self) -> tuple[tuple[Damper, ...], ...]:
        return tuple(storey.dampers for storey in self.storeys)

    def devices(self) -> dict[str, Key]:
        isolator = {"isolator": (*self.storeys[0].key, "isolator")} if self.isolated else {}
        return super().devices() | isolator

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
            return super().as_plane(inputs, heights, name)
        springs = StoreySprings(self.rules, self.column("stiffness", inputs), inputs)
        has_heights = all(storey.height for storey in self.storeys)
        own = self.column("height", inputs) if has_heights else None
        devices = Devices.of(self.storey_dampers, self.isolated, inputs)
        return StoreyModel(springs, None, None, own, devices, prefix_of(name))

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
