"""Axial bars in a frame: braces, ties and struts."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block, Count, Text, refusal
from seisfrag.base.quantities import Inputs, Positive
from seisfrag.components.hysteresis.rule import Hysteresis, Setting, elastic_stiffness
from seisfrag.components.materials import BarConcrete, BarSteel, SteelRatio, column
from seisfrag.solvers.newton.network import ABSENT, Network, Role

BAR_DUCTILITY = "bar_ductility"


class Bar(Block):
    """A pinned bar of steel, of concrete, of both side by side, or with any hysteresis rule."""

    nodes: tuple[Text, Text] | None = None
    """General form: the nodes that it joins."""
    bay: Count | None = None
    """Grid: the bay that it crosses, counted from 1 on the left."""
    storeys: tuple[Count, ...] = ()
    """Grid: the storeys that have it, counted from 1; by default all."""
    diagonal: Literal["both", "rising", "falling"] = "both"
    """Grid: which of the bay's diagonals have it, read from left to right."""
    area: Positive
    """Of the cross-section, length²."""
    steel: BarSteel | None = None
    """Its steel."""
    concrete: BarConcrete | None = None
    """Its concrete."""
    reinforcement: SteelRatio | None = None
    """With both materials: the area of steel over `area`."""
    hysteresis: Hysteresis | None = None
    """In place of materials: its axial force against its elongation, with tension positive."""
    E: Positive | None = None
    """With `hysteresis`: the modulus, force/length², which gives the initial stiffness E·area/L."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.nodes is None) == (self.bay is None):
            raise refusal("a bar is placed by 'nodes' or by 'bay'", "Give one of them.")
        for key in sorted({"storeys", "diagonal"} & self.model_fields_set) if self.nodes else ():
            raise refusal(f"a bar between nodes has no '{key}'", "Remove it.", (key,))
        if self.hysteresis and (self.steel or self.concrete):
            raise refusal("the bar has both a material and 'hysteresis'", "Keep one.")
        if not (self.steel or self.concrete or self.hysteresis):
            raise refusal("the bar has no material", "Add 'steel', 'concrete' or 'hysteresis'.")
        if self.hysteresis and not self.E:
            raise refusal("the key 'E' is missing", "A bar with 'hysteresis' needs its modulus.")
        if self.E and not self.hysteresis:
            raise refusal("only a bar with 'hysteresis' has 'E'", "Put it in the material.", ("E",))
        if bool(self.steel and self.concrete) != bool(self.reinforcement):
            cause = "'reinforcement' is given for a bar of both steel and concrete, and no other"
            raise refusal(cause, "It is the area of steel over 'area'.")
        return self

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of what it reports."""
        if self.hysteresis:
            rated = {"park_ang": ""} if self.hysteresis.ultimate_ductility else {}
            return {BAR_DUCTILITY: ""} | rated
        steel = self.steel.responses if self.steel else {}
        return steel | (self.concrete.responses if self.concrete else {})

    def grid_ends(self, lines: int, storeys: int) -> Ints:
        """(bars, 2) its nodes in a grid with so many column lines and storeys."""
        assert self.bay is not None
        foot = (np.array(sorted(set(self.storeys)) or range(1, storeys + 1)) - 1) * lines + self.bay
        rising = np.column_stack([foot - 1, foot + lines])
        falling = np.column_stack([foot, foot + lines - 1])
        return {"rising": rising, "falling": falling}.get(
            self.diagonal, np.vstack([rising, falling])
        )

    def add(self, network: Network, links: Ints, lengths: Floats, inputs: Inputs) -> None:
        """Put its materials on ``links``."""
        area = column(self.area, inputs)
        if self.hysteresis and self.E:
            stiffness = column(self.E, inputs) * area / lengths
            for each in stiffness.T if inputs.at_means else ():
                elastic_stiffness(self.hysteresis, each, self.E.key, inputs, "Make them agree.")
            spring = self.hysteresis.spring(Setting(inputs, stiffness))
            network.add_springs(links, spring)
            weight = 1 / np.asarray(spring.yield_deformations[0])
            if ultimate := self.hysteresis.ultimate_ductility:
                on_reach = weight / column(ultimate, inputs)
                beta = column(self.hysteresis.park_ang_beta, inputs)
                network.rate_damage(on_reach, on_reach * beta * weight / spring.parameters[0])
            network.add(Role.DEFORMATION, links, weight, -np.inf, np.inf, name=BAR_DUCTILITY)
        if self.concrete:
            self.concrete.add(network, links, area, lengths, inputs)
        if self.steel:
            share = column(self.reinforcement, inputs) if self.reinforcement else 1.0
            self.steel.add(network, links, share * area, lengths, inputs)


def chord_links(network: Network, start: Ints, end: Ints, along_x: Floats, along_y: Floats) -> Ints:
    """Links that are the move of ``end`` less that of ``start``, resolved in some direction.

    Both are (links, 2): the freedoms along x and y. One that the two ends share cancels.
    """
    shared = np.tile(start == end, 2)
    freedoms = np.where(shared, ABSENT, np.hstack([start, end]))
    return network.link(freedoms, -along_x, -along_y, along_x, along_y)
