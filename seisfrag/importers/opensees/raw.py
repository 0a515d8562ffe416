"""A model as its script defined it. Freedoms are numbered 0 to 5: x, y, z, and turns about them."""

import math
from dataclasses import dataclass, field
from typing import Any

from seisfrag.base.limits import TABLE_MAGNITUDE
from seisfrag.importers.opensees.remarks import Place, Remarks

Vector = tuple[float, float, float]
Word = Any  # an argument of a command: a number, or text
X, Y, Z, TURN = 0, 1, 2, 5


@dataclass(eq=False)
class Node:
    """A node, with what is attached to it alone."""

    tag: int
    at: Vector
    freedoms: tuple[int, ...]  # in the order of the script's own numbers
    place: Place
    mass: list[float] = field(default_factory=lambda: [0.0] * 6)
    fixed: set[int] = field(default_factory=set)
    alpha: float = 0.0  # Rayleigh's coefficient on its mass


@dataclass(frozen=True)
class Definition:
    """A material, section, transformation or series, which is read only if it is used."""

    kind: str
    words: tuple[Word, ...]
    place: Place


@dataclass(frozen=True)
class Tie:
    """An ``equalDOF``."""

    leader: Node
    follower: Node
    freedoms: tuple[int, ...]
    place: Place


@dataclass(eq=False, kw_only=True)
class Element:
    """What links and beams share."""

    tag: int
    kind: str
    nodes: tuple[Node, Node]
    place: Place
    density: float = 0.0  # mass per length
    geometric: str = ""  # PDelta or Corotational
    takes_rayleigh: bool = True
    rayleigh: tuple[float, ...] = (0.0,) * 4  # alphaM, betaK, betaKinit, betaKcomm

    @property
    def length(self) -> float:
        """Between its nodes."""
        return math.dist(self.nodes[0].at, self.nodes[1].at)


@dataclass(frozen=True)
class Spring:
    """One material of a link. Its deformation is a sum over the freedoms of the two nodes."""

    material: int
    weights: tuple[float, ...]  # twelve
    area: float = 1.0  # force over the material's stress
    gauge: float = 1.0  # deformation over the material's strain


@dataclass(eq=False, kw_only=True)
class Link(Element):
    """A ``zeroLength``, ``twoNodeLink`` or ``Truss``."""

    springs: tuple[Spring, ...]


@dataclass(eq=False, kw_only=True)
class Beam(Element):
    """An elastic beam in the plane."""

    area: float
    modulus: float
    inertia: float
    bending: Vector = (4.0, 4.0, 2.0)  # K11, K22 and K12, over EI/L
    released: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class SpanLoad:
    """A load within a beam, along x and y."""

    beam: Beam
    force: tuple[float, float]  # per length, unless it has a `position`
    position: float | None = None  # from the first node, over the length


@dataclass(eq=False)
class Pattern:
    """A ``Plain`` pattern."""

    series: Definition
    factor: float
    place: Place
    nodal: list[tuple[Node, list[float]]] = field(default_factory=list)
    spans: list[SpanLoad] = field(default_factory=list)
    imposes: bool = False  # a displacement
    applied: float = 0.0  # its load factor after the last static analysis
    constant: bool = False  # since a `loadConst`


@dataclass(eq=False)
class RawModel:
    """All that was recorded."""

    dimensions: int = 0
    nodes: dict[int, Node] = field(default_factory=dict)
    elements: dict[int, Link | Beam] = field(default_factory=dict)
    ties: list[Tie] = field(default_factory=list)
    materials: dict[int, Definition] = field(default_factory=dict)
    patterns: dict[int, Pattern] = field(default_factory=dict)
    stood: bool = False  # whether a static analysis has applied gravity
    modal_ratios: tuple[float, ...] = ()  # one for each mode that `eigen` had found
    damping_place: Place | None = None
    handler: str = "Transformation"  # of constraints; this is the default of `eigen`
    chained: bool = False  # whether `eigen` was called under a handler that follows no chains
    push: tuple[float, float | None] | None = None  # its direction, and how far if that is known
    record: dict[str, Any] | None = None  # the file, step and factor of its ground motion
    commands: list[tuple[str, tuple[Word, ...]]] = field(default_factory=list)  # for a replay
    remarks: Remarks = field(default_factory=Remarks)
    error: tuple[str, Place | None] | None = None  # that stopped the script

    @property
    def vertical(self) -> int | None:
        """The freedom that points up. In 3D it is z, unless the nodes rise along y alone."""
        if self.dimensions < 3:
            return Y if self.dimensions == 2 else None
        spread = [len({node.at[axis] for node in self.nodes.values()}) for axis in (Y, Z)]
        return Y if spread[0] > 1 and spread[1] == 1 else Z

    def gravity(self) -> list[tuple[Pattern, float]]:
        """Each pattern whose vertical loads are gravity, with its factor."""
        patterns = self.patterns.values()
        factors = [(each, each.applied if self.stood else each.factor) for each in patterns]
        return [(pattern, factor) for pattern, factor in factors if factor]

    def nodal_gravity(self) -> list[tuple[Node, list[float]]]:
        """The vertical forces and the moments on nodes."""
        kept = [way == self.vertical or way > Z for way in range(6)]
        return [
            (node, [factor * force * keep for force, keep in zip(forces, kept, strict=True)])
            for pattern, factor in self.gravity()
            for node, forces in pattern.nodal
            if self.stood or (self.vertical is not None and _weighs(pattern, self.vertical))
        ]

    def span_gravity(self) -> list[SpanLoad]:
        """The vertical loads within beams."""
        return [
            SpanLoad(load.beam, (0.0, factor * load.force[Y]), load.position)
            for pattern, factor in self.gravity()
            for load in pattern.spans
        ]


def _weighs(pattern: Pattern, vertical: int) -> bool:
    return bool(pattern.spans) or any(forces[vertical] for _, forces in pattern.nodal)


def is_physical(number: float) -> bool:
    """Whether products and quotients of a few such numbers stay finite."""
    return not number or 1 / TABLE_MAGNITUDE <= abs(number) <= TABLE_MAGNITUDE
