"""What a building and a cyclic pushover ask of a structure."""

from abc import ABC, abstractmethod

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.networks.layout import Layout
from seisfrag.mechanics.networks.model import Model


class Planar(ABC):
    """A structure that can be a plane of a building."""

    @abstractmethod
    def plane_floors(self, of_building: int) -> int:
        """How many floors it reaches, in a building that has so many."""

    @abstractmethod
    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> Layout:
        """Each sample, as the plane ``name`` of a building with these storey heights."""


class Modelled(ABC):
    """A structure of storeys, members or walls, which the Newton solver can take."""

    @abstractmethod
    def model(self, inputs: Inputs) -> Model:
        """The structure of each sample, standing alone."""

    @property
    @abstractmethod
    def member_responses(self) -> dict[str, str]:
        """The name and unit of what its yielding members report; empty if it is elastic."""
