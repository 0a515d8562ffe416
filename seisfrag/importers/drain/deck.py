"""What a deck holds, in its own terms, and what is to be said of it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from seisfrag.importers.drain.cards import Card, Values

MOST_NODES = 2_000
MOST_ELEMENTS = 6_000


class Remark(NamedTuple):
    """Something in the deck that the study does not have as it stands."""

    line: int
    text: str
    unsupported: bool  # the study would be another structure, or miss an analysis


@dataclass(frozen=True)
class Element:
    """A beam-column, or a truss bar, which has no yield surfaces."""

    line: int
    nodes: tuple[int, int]
    stiffness: Values
    surfaces: tuple[Values, Values] | None = None


@dataclass
class Group:
    """An element group."""

    line: int
    p_delta: bool
    damping: float  # β, s
    elements: dict[int, Element] = field(default_factory=dict)


@dataclass(frozen=True)
class Accelerogram:
    """An ``*ACCNREC`` block."""

    line: int
    file: str
    form: str  # a Fortran format
    control: Values


@dataclass(frozen=True)
class Shake:
    """An ``*ACCN`` analysis."""

    line: int
    record: Accelerogram
    scale: float
    time_scale: float
    duration: float  # s


@dataclass(frozen=True)
class Push:
    """A ``*STAT`` analysis."""

    line: int
    forces: dict[int, float]  # along x, by node
    target: tuple[int, float] | None  # a node and its displacement, or None under load control


Loads = dict[int, list[float]]  # by node: forces along x and y, and a moment
EndForces = dict[tuple[int, int], list[float]]  # by group and element, in the element's axes


@dataclass
class Deck:
    """Filled in as the blocks are read."""

    title: str = ""
    p_delta: bool = False
    nodes: dict[int, tuple[float, float]] = field(default_factory=dict)
    node_lines: dict[int, int] = field(default_factory=dict)
    restraints: dict[int, set[str]] = field(default_factory=dict)
    slavings: list[tuple[int, list[int]]] = field(default_factory=list)  # line, and nodes
    masses: dict[int, float] = field(default_factory=dict)
    mass_damping: dict[float, int] = field(default_factory=dict)  # each α, with its first line
    groups: list[Group] = field(default_factory=list)
    nodal_patterns: dict[str, Loads] = field(default_factory=dict)
    element_patterns: dict[str, EndForces] = field(default_factory=dict)
    records: dict[str, Accelerogram] = field(default_factory=dict)
    nodal_gravity: Loads = field(default_factory=dict)
    element_gravity: EndForces = field(default_factory=dict)
    shakes: list[Shake] = field(default_factory=list)
    pushes: list[Push] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def note(self, line: int, text: str) -> None:
        """Say how something was carried over, or why it is not needed."""
        self.remarks.append(Remark(line, text, False))

    def unsupported(self, line: int, text: str) -> None:
        """Say what cannot be carried over."""
        self.remarks.append(Remark(line, text, True))

    def node(self, card: Card, number: int) -> int:
        """``number``, which must be that of a node."""
        if number not in self.nodes:
            raise card.error(f"there is no node {number}", "Define it under *NODECOORDS.")
        return number

    def series(self, card: Card, values: Values) -> list[int]:
        """The nodes from a card's first to its last. With no step, all that lie between."""
        first = self.node(card, values["first node"])
        last, step = self.node(card, values["last node"] or first), abs(values["step"]) or 1
        low, high = sorted((first, last))
        return [n for n in self.nodes if low <= n <= high and (n - first) % step == 0]


def accumulate(total: dict, part: dict, factor: float) -> None:
    """Add ``factor`` times the forces of ``part`` to ``total``."""
    for place, forces in part.items():
        before = total.get(place, [0.0] * len(forces))
        total[place] = [old + factor * new for old, new in zip(before, forces, strict=True)]
