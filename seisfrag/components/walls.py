"""A structural wall, as an elastic cantilever or as a truss of struts and ties."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block, Count, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, NonNegative, Positive, Quantity, constant
from seisfrag.components.bars import chord_links
from seisfrag.components.materials import BarConcrete, BarSteel, SteelRatio, column
from seisfrag.components.sections.plain import Poisson
from seisfrag.solvers.newton.network import ABSENT, Network, Role

_SHEAR_AREA = 5 / 6  # of a rectangle
_STRUT_ANGLES = (30, 65)  # degrees
_TRUSS_KEYS = ("concrete", "steel", "reinforcement")
_FORMS = "Give 'E' for an elastic wall, or 'concrete', 'steel' and 'reinforcement' for a truss."


class Reinforcement(Block):
    """The steel in a wall."""

    vertical: SteelRatio
    """The area of vertical bars over that of the horizontal section."""
    horizontal: SteelRatio
    """The area of horizontal bars over that of the vertical section."""
    ends: NonNegative = constant(0.0)
    """A further area of vertical bars at each end of the wall, length²."""


class WallStorey(Block):
    """A storey of a wall, and the floor on top of it."""

    height: Positive | None = None
    """In length. A wall in a frame or a building takes it from there."""
    mass: Positive | None = None
    """Of the floor, force·s²/length. Only a wall that stands alone and vibrates needs it."""
    load: NonNegative | None = None
    """The weight that this floor puts on the wall, force."""
    thickness: Positive | None = None
    """In this storey, if it is not the wall's."""
    reinforcement: Reinforcement | None = None
    """In this storey, if it is not the wall's."""


@dataclass(frozen=True, eq=False)
class Frontage:
    """Where a wall stands."""

    length: Floats  # (samples, 1)
    heights: Floats  # (samples, storeys)
    floors: Ints  # the horizontal freedom of each floor
    edges: Ints | None = None  # (storeys, 2) vertical freedoms that a frame has at its ends
    name: str = "the wall"


# The links that carry a storey's weight, and the vertical share of the force on each.
Bearing = list[tuple[Ints, Floats | float]]


class WallSection(Block):
    """What a wall is made of, wherever it stands."""

    thickness: Positive
    """In length."""
    storeys: tuple[WallStorey, ...] = Field(default=(), max_length=100)
    """From the ground up. In a frame or a building, the wall by default runs to the roof."""
    E: Positive | None = None
    """Elastic wall: the modulus, force/length². Bending and shear then act in series."""
    poisson: Poisson = constant(0.2)
    """Elastic wall: Poisson's ratio, which gives the shear modulus."""
    concrete: BarConcrete | None = None
    """Truss: the concrete of its vertical, horizontal and diagonal bars."""
    steel: BarSteel | None = None
    """Truss: the steel of its vertical and horizontal bars."""
    reinforcement: Reinforcement | None = None
    """Truss: how much steel there is."""
    panels: Annotated[Count, Field(le=20)] = 4
    """Truss: how many crossed panels there are along the length."""
    rows: Annotated[Count, Field(ge=2, le=20)] = 2
    """Truss: how many rows of panels there are in each storey."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        foreign = {*_TRUSS_KEYS, "panels", "rows"} if self.E else {"poisson"}
        for key in sorted(foreign & self.model_fields_set):
            kind = "an elastic" if self.E else "a truss"
            raise refusal(f"{kind} wall has no '{key}'", _FORMS, (key,))
        for index, storey in enumerate(self.storeys if self.E else ()):
            if storey.reinforcement:
                raise refusal("an elastic wall has no 'reinforcement'", _FORMS, ("storeys", index))
        for key in () if self.E else _TRUSS_KEYS:
            if getattr(self, key) is None:
                raise refusal(f"the wall has no '{key}'", _FORMS)
        return self

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of what its bars report."""
        return (
            self.steel.responses | self.concrete.responses if self.steel and self.concrete else {}
        )

    def heights(self, inputs: Inputs, around: Floats | None) -> Floats:
        """(samples, storeys), given those of the frame or the building that it stands in."""
        if around is None:
            for storey in self.storeys or (WallStorey(),):
                if storey.height is None:
                    mend = "List them under 'storeys', each with its 'height'."
                    key = self.thickness.key[:-1]
                    raise InputError("the wall's storeys have no height", mend, key=key)
            return np.hstack([column(s.height, inputs) for s in self.storeys if s.height])
        if len(self.storeys) > around.shape[1]:
            cause = f"the wall has {len(self.storeys)} storeys, and stands in {around.shape[1]}"
            raise InputError(cause, key=(*self.thickness.key[:-1], "storeys"))
        for storey, height in zip(self.storeys, around.T, strict=False):
            check_height(storey.height, height, inputs)
        return around[:, : len(self.storeys) or None]

    def loads(self, inputs: Inputs, count: int) -> Floats:
        """(samples, storeys) the weight that each floor puts on the wall."""
        loads = [storey.load or constant(0.0) for storey in self._storeys(count)]
        return np.hstack([column(load, inputs) for load in loads])

    def doubts(self, frontage: Frontage) -> Findings:
        """A warning if the first sample's struts are too flat or too steep to stand for cracks."""
        findings = Findings()
        rise, run = frontage.heights[0] / self.rows, frontage.length[0] / self.panels
        angles = np.degrees(np.arctan2(rise, run))
        worst = angles[np.argmax(np.abs(angles - 45))]
        if self.concrete and not _STRUT_ANGLES[0] <= worst <= _STRUT_ANGLES[1]:
            findings.warnings.append(
                f"The struts of {frontage.name} lie at {worst:.0f}° to the horizontal, which "
                "distorts its shear strength. Set 'panels' and 'rows' for an angle near 45°."
            )
        return findings

    def add(self, network: Network, frontage: Frontage, inputs: Inputs) -> list[Bearing]:
        """Add the wall on a fixed base, and return what bears each storey."""
        lines = 2 if self.E else self.panels + 1
        shares = np.r_[0.5, np.ones(lines - 2), 0.5] / (lines - 1)
        below, bearings = np.full((lines, 2), ABSENT), []
        for index, storey in enumerate(self._storeys(len(frontage.floors))):
            above = _floor_nodes(network, frontage, index, lines)
            if storey.load:
                network.add(Role.LOAD, above[:, 1], -column(storey.load, inputs) * shares)
            size = _Size(
                frontage.length,
                frontage.heights[:, [index]],
                column(storey.thickness or self.thickness, inputs),
            )
            if self.E:
                bearings.append(self._add_beam(network, below, above, size, inputs))
            else:
                place = f"{frontage.name} in storey {index + 1}"
                inner = network.freedoms([f"a node of {place}"] * (2 * lines * (self.rows - 1)))
                nodes = np.vstack([below[None], inner.reshape(-1, lines, 2), above[None]])
                bearings.append(self._add_truss(network, nodes, size, storey, inputs))
            below = above
        return bearings

    def _storeys(self, count: int) -> tuple[WallStorey, ...]:
        return self.storeys or (WallStorey(),) * count

    def _add_beam(
        self, network: Network, below: Ints, above: Ints, size: "_Size", inputs: Inputs
    ) -> Bearing:
        """A Timoshenko beam between plane sections, which the wall's two edges move and turn."""
        assert self.E is not None
        modulus, area = column(self.E, inputs), size.length * size.thickness
        shear = modulus / (2 + 2 * column(self.poisson, inputs)) * _SHEAR_AREA * area
        near, across = bending_stiffness(modulus * area * size.length**2 / 12, shear, size.height)
        axial = network.link([[*below[:, 1], *above[:, 1]]], -0.5, -0.5, 0.5, 0.5)
        network.couple(axial, axial, modulus * area / size.height)
        sections = [[*edges[:, 1], below[0, 0], above[0, 0]] for edges in (below, above)]
        turn, lean = 1 / size.length, 1 / size.height
        ends = network.link(sections, -turn, turn, -lean, lean)
        network.couple(ends, ends, near)
        network.couple(ends[:1], ends[1:], across)
        return [(axial, 1.0)]

    def _add_truss(
        self, network: Network, nodes: Ints, size: "_Size", storey: WallStorey, inputs: Inputs
    ) -> Bearing:
        """Bars with tributary areas (Panagiotou et al., 2012). ``nodes`` is (levels, lines, 2)."""
        ratios = storey.reinforcement or self.reinforcement
        assert self.steel and self.concrete and ratios
        wide, high = size.length / self.panels, size.height / self.rows
        slant = np.hypot(wide, high)
        web, strip = wide * size.thickness, high * size.thickness
        vertical = column(ratios.vertical, inputs) * web
        edge = vertical / 2 + column(ratios.ends, inputs)
        bearing: Bearing = []
        for lines, area, steel in ((np.s_[1:-1], web, vertical), ([0, -1], web / 2, edge)):
            ends = np.stack([nodes[:-1, lines, 1], nodes[1:, lines, 1]], axis=-1)
            links = network.link(ends.reshape(-1, 2), -1.0, 1.0)
            self.concrete.add(network, links, area, high, inputs)
            self.steel.add(network, links, steel, high, inputs)
            bearing.append((links[: ends.shape[1]], 1.0))
        ends = np.stack([nodes[1:-1, :-1, 0], nodes[1:-1, 1:, 0]], axis=-1)
        links = network.link(ends.reshape(-1, 2), -1.0, 1.0)
        self.concrete.add(network, links, strip, wide, inputs)
        self.steel.add(network, links, column(ratios.horizontal, inputs) * strip, wide, inputs)
        left, right = nodes[:, :-1], nodes[:, 1:]
        for feet, heads, way in ((left[:-1], right[1:], 1), (right[:-1], left[1:], -1)):
            feet, heads = feet.reshape(-1, 2), heads.reshape(-1, 2)
            links = chord_links(network, feet, heads, way * wide / slant, high / slant)
            self.concrete.add(network, links, web * high / slant, slant, inputs)
            bearing.append((links[: self.panels], high / slant))
        return bearing


class FrameWall(WallSection):
    """A wall that shares a frame's floors."""

    bay: Count | None = None
    """The bay that it fills, counted from 1 on the left. Its edges are joined to the frame's
    joints at every floor."""
    length: Positive | None = None
    """In place of `bay`: the length of a wall that only the floors tie to the frame."""

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if (self.bay is None) == (self.length is None):
            raise refusal("a wall in a frame has a 'bay' or a 'length'", "Give one of them.")
        for index, storey in enumerate(self.storeys):
            if storey.mass:
                mend = "Add it to the frame's floor."
                raise refusal("a wall in a frame has no mass", mend, ("storeys", index, "mass"))
        return self


@dataclass(frozen=True)
class _Size:
    """A storey of wall. Each is (samples, 1)."""

    length: Floats
    height: Floats
    thickness: Floats


def _floor_nodes(network: Network, frontage: Frontage, storey: int, lines: int) -> Ints:
    """(lines, 2) the freedoms along x and y of the wall's nodes on a floor."""
    name = f"{frontage.name} at floor {storey + 1}"
    if frontage.edges is None:
        vertical = network.freedoms([name] * lines)
    else:
        left, right = frontage.edges[storey]
        vertical = np.r_[left, network.freedoms([name] * (lines - 2)), right]
    return np.column_stack([np.full(lines, frontage.floors[storey]), vertical])


def bending_stiffness(flexural: Floats, shear: Floats, length: Floats) -> tuple[Floats, Floats]:
    """A Timoshenko beam's end moments for a unit rotation of the same end, and of the other."""
    slenderness = 12 * flexural / (shear * length**2)
    scale = flexural / (length * (1 + slenderness))
    return (4 + slenderness) * scale, (2 - slenderness) * scale


def check_height(given: Quantity | None, wanted: Floats, inputs: Inputs) -> None:
    """Refuse a storey whose own height is not that of the storey it stands in."""
    if given is not None:
        for sample in np.flatnonzero(
            ~np.isclose(given.evaluate(inputs), wanted, rtol=1e-6, atol=0)
        ):
            raise InputError(
                f"'{given.expression.text}' is not the height of the storey that it stands in, "
                f"which is {wanted[sample]:.6g}",
                "Make them equal, or leave this one out.",
                key=given.key,
            )
