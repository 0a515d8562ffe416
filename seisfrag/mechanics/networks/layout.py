"""A planar structure as it is added to a network: alone, or as one plane of a building."""

from abc import ABC, abstractmethod

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings
from seisfrag.mechanics.networks.condensation import lateral_stiffness
from seisfrag.solvers.newton.network import ABSENT, Network


class Layout(ABC):
    """Some samples of a planar structure."""

    floors: int
    heights: Floats | None = None  # (samples, floors), where it has its own
    masses: Floats | None = None
    inertias: Floats | None = None  # (samples, joints) of rotations, which are masters too
    p_delta: bool = False
    isolated: bool = False  # whether its first storey is an isolation layer

    @property
    def joints(self) -> int:
        """How many rotations have inertia. They follow the floors in `add`."""
        return 0 if self.inertias is None else self.inertias.shape[1]

    @abstractmethod
    def add(self, network: Network, floors: Ints) -> None:
        """Add its parts and its inner freedoms. ``floors`` are the freedoms with which it sways."""

    def stiffness(self, samples: int) -> Floats:
        """(samples, floors, floors) before anything yields or cracks."""
        network = upright(samples, self.floors)
        self.add(network, np.arange(self.floors))
        return lateral_stiffness(network, self.p_delta)

    def braces(self) -> Floats | None:
        """(samples, floors, floors) what its dampers' flexible braces add, if they lock."""
        return None

    def describe(self) -> Findings:
        """What a report should show or say of its first sample."""
        return Findings()


class MatrixLayout(Layout):
    """An elastic structure, given by its lateral stiffness."""

    def __init__(self, matrix: Floats) -> None:
        self._matrix, self.floors = matrix, matrix.shape[1]

    def add(self, network: Network, floors: Ints) -> None:
        links, (rows, columns) = network.link(floors, 1.0), np.tril_indices(self.floors)
        network.couple(links[rows], links[columns], self._matrix[:, rows, columns])

    def stiffness(self, samples: int) -> Floats:
        return self._matrix


def upright(samples: int, floors: int, joints: int = 0) -> Network:
    """An empty network whose masters are a planar structure's floors, then some joints."""
    names = [f"floor {floor + 1} sideways" for floor in range(floors)]
    return Network(samples, floors + joints, names + ["a joint with inertia"] * joints)


def storey_pairs(floors: Ints) -> Ints:
    """(storeys, 2) the freedoms below and above each storey."""
    return np.column_stack([np.r_[ABSENT, floors[:-1]], floors])


def lean(network: Network, floors: Ints, geometric: Floats) -> None:
    """Add P-Δ, which takes the stiffness ``geometric`` (samples, storeys) from each storey."""
    links = network.link(storey_pairs(floors), -1.0, 1.0)
    network.couple(links, links, -geometric)
