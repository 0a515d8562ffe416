"""A structural wall on a fixed base."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import refusal
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs, Positive
from seisfrag.components.materials import column
from seisfrag.components.walls import Frontage, WallSection
from seisfrag.mechanics.networks.layout import Layout, lean
from seisfrag.mechanics.networks.model import Model, PlanarModel
from seisfrag.mechanics.recorders import Kind, floor_kinds
from seisfrag.solvers.newton.network import Network
from seisfrag.structures.common.networked import Networked
from seisfrag.structures.common.roles import Planar


class Wall(Networked, WallSection, Planar):
    """A rectangular wall on a fixed base, loaded in its own plane.

    With `E` it is an elastic cantilever. With `concrete`, `steel` and `reinforcement` it is a truss
    of struts and ties, which cracks, yields and crushes.
    """

    type: Literal["wall"]
    length: Positive
    """In plan, length."""
    p_delta: bool = False
    """Whether each storey loses the stiffness (`load` at and above it) / height."""

    @model_validator(mode="after")
    def _check_storeys(self) -> Self:
        for index, storey in enumerate(self.storeys):
            if storey.mass is None and any(other.mass for other in self.storeys):
                cause = f"storey {index + 1} has no 'mass', though others have"
                raise refusal(cause, key=("storeys", index))
        if self.p_delta and not any(storey.load for storey in self.storeys):
            mend = "Give the storeys a 'load': masses are not weights."
            raise refusal("P-Δ needs the wall's gravity loads", mend, ("p_delta",))
        return self

    @np.errstate(over="ignore", invalid="ignore")  # numbers out of all scale are named later
    def model(self, inputs: Inputs) -> Model:
        return PlanarModel(WallLayout(self, inputs), inputs)

    def plane_floors(self, of_building: int) -> int:
        return len(self.storeys) or of_building

    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> Layout:
        return WallLayout(self, inputs, heights, name)

    @property
    def kinds(self) -> dict[str, Kind]:
        return floor_kinds(len(self.storeys), drifts=True)

    @property
    def member_responses(self) -> dict[str, str]:
        return self.responses

    def describe(self, mean: Inputs) -> Findings:
        return WallLayout(self, mean).describe()


class WallLayout(Layout):
    """A wall alone, or as the plane ``name`` of a building whose storey heights are ``around``."""

    heights: Floats

    def __init__(
        self, wall: Wall, inputs: Inputs, around: Floats | None = None, name: str = "the wall"
    ) -> None:
        self._wall, self._inputs, self._name = wall, inputs, name
        self.length, self.heights = column(wall.length, inputs), wall.heights(inputs, around)
        self.floors, self.p_delta = self.heights.shape[1], wall.p_delta
        if masses := [column(storey.mass, inputs) for storey in wall.storeys if storey.mass]:
            self.masses = np.hstack(masses)

    def _frontage(self, floors: Ints) -> Frontage:
        return Frontage(self.length, self.heights, floors, None, self._name)

    def add(self, network: Network, floors: Ints) -> None:
        self._wall.add(network, self._frontage(floors), self._inputs)
        if self.p_delta:
            loads = self._wall.loads(self._inputs, self.floors)
            lean(network, floors, np.cumsum(loads[:, ::-1], axis=1)[:, ::-1] / self.heights)

    def describe(self) -> Findings:
        wall, length = self._wall, self.length[0, 0]
        findings = wall.doubts(self._frontage(np.arange(self.floors)))
        x = np.linspace(0, length, wall.panels + 1)
        y = np.cumsum(np.r_[0, np.repeat(self.heights[0] / wall.rows, wall.rows)])
        nodes = np.stack(np.meshgrid(x, y), axis=-1)
        pairs = [
            (nodes[:-1], nodes[1:]),
            (nodes[1:, :-1], nodes[1:, 1:]),
            (nodes[:-1, :-1], nodes[1:, 1:]),
            (nodes[:-1, 1:], nodes[1:, :-1]),
        ]
        bars = np.vstack([np.stack(pair, axis=-2).reshape(-1, 2, 2) for pair in pairs])
        outline = {
            "members": bars[:0],
            "bars": bars if wall.concrete else bars[:0],
            "walls": np.array([[0, 0, length, y[-1]]]),
        }
        findings.series.append(Series("elevation", outline))
        return findings
