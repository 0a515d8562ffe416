"""A structure as degrees of freedom, the links between them, and what resists on each link."""

from dataclasses import dataclass, field, replace
from enum import IntEnum, auto

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.rules.contract import Rule, Spring

ABSENT = -1  # in place of a degree of freedom that is restrained


class Role(IntEnum):
    """What a part is. The comments give each row's indices, and then its values."""

    # Elements. Their links; their parameters, of which the initial stiffness comes first.
    SPRING = auto()
    PRELOADED_SPRING = auto()  # after the parameters, the force at no deformation
    HINGED_BEAM = auto()  # last, the moments that its ends carry besides those it gives

    TIE = auto()  # a degree of freedom and the masters that it follows; their weights
    LINK = auto()  # degrees of freedom; their weights in the link's deformation
    ELASTIC = auto()  # two links; the force on each for a unit deformation of the other
    VISCOUS = auto()  # two links; the force on each for a unit rate of the other
    LOAD = auto()  # a degree of freedom; its gravity load
    # A beam's axial link and one of its ends; the tension per unit elongation and at none, and then
    # for each point of a P–M diagram the compression and the end's least and greatest moment.
    DIAGRAM = auto()
    VITAL = auto()  # the link of a spring whose failure is a collapse
    DAMPER = auto()  # a link; C, α and the flexibility of its brace
    # A spring's link; its initial stiffness, the least that is damped, and a1. It takes away the
    # damping of the stiffness that the spring has lost.
    TANGENT_DASHPOT = auto()

    INERTIA = auto()  # a master; its mass, its influence along and across, and 2/dt
    DAMPING = auto()  # two masters; their coefficient
    PUSH = auto()  # a master; its force, its weight in the controlled displacement, a stiffness
    ADAPTIVE = auto()  # a pushed master; its mass, the least ω² allowed, and a trace of its force

    # Gauges. What they sum; the weights, and the least and greatest reading short of collapse.
    DISPLACEMENT = auto()  # masters or tied degrees of freedom, from the state under gravity
    ACCELERATION = auto()  # masters, absolute
    FORCE = auto()  # with which masters or tied degrees of freedom resist
    DEFORMATION = auto()  # links
    PLASTIC_DEFORMATION = auto()  # links
    LINK_FORCE = auto()  # links; after the weights, a constant that is added
    SPARE_STIFFNESS = auto()  # nothing: it is positive while an adaptive push may go on
    GAIN = auto()  # nothing: it reads what such a push's last step added to the forces
    DAMPER_FORCE = auto()  # links
    WORK = auto()  # nothing: it reads all that the elements have dissipated

    @property
    def is_element(self) -> bool:
        """Whether its force depends on its history."""
        return self < Role.TIE

    @property
    def needs_motion(self) -> bool:
        """Whether a push leaves it out."""
        return self in (Role.DAMPER, Role.TANGENT_DASHPOT, Role.DAMPER_FORCE)

    @property
    def is_gauge(self) -> bool:
        """Whether it is only read."""
        return self >= Role.DISPLACEMENT


@dataclass(frozen=True, eq=False)
class Part:
    """Rows of one role."""

    role: Role
    indices: Ints  # (rows, width)
    values: Floats  # (samples, rows, values), or (samples, 1, values) when the rows are alike
    name: str = ""  # of the response that a gauge goes towards
    rule: Rule | None = None  # of springs
    rating: Floats | None = None  # (samples, rows, 2) weights of reach and energy, for Park–Ang

    @property
    def gauges(self) -> int:
        """How many gauges it makes. The deformations of like links share one, for the worst."""
        if self.role == Role.DEFORMATION:
            return self.values.shape[1]
        return len(self.indices) if self.role.is_gauge else 0


@dataclass
class Network:
    """Some samples of one structure. Only the values of its parts differ between them.

    The first degrees of freedom are the masters, which alone have mass and damping.
    """

    samples: int
    masters: int
    names: list[str]  # of every degree of freedom, as a message would say it
    parts: list[Part] = field(default_factory=list)
    idle: list[Part] = field(default_factory=list)  # until `set_moving`
    links: int = 0
    one_way: bool = False  # whether it is built for a push that never turns back

    def copy(self) -> "Network":
        """A network that can be added to without changing this one."""
        return replace(self, names=list(self.names), parts=list(self.parts), idle=list(self.idle))

    def freedoms(self, names: list[str]) -> Ints:
        """New degrees of freedom."""
        self.names += names
        return np.arange(len(self.names) - len(names), len(self.names))

    def add(self, role: Role, indices: ArrayLike, *values: ArrayLike, name: str = "") -> None:
        """Add a part. Each of ``values`` broadcasts to (samples, rows)."""
        rows = np.asarray(indices, dtype=np.int64)
        if len(rows):
            *columns, _ = np.broadcast_arrays(*values, np.empty((self.samples, 1)))
            table = np.stack(columns, axis=-1, dtype=float)
            part = Part(role, rows.reshape(len(rows), -1), table, name)
            (self.idle if role.needs_motion else self.parts).append(part)

    def set_moving(self, lag: Floats | None) -> None:
        """Bring in its dampers, and with a ``lag`` (samples,) its dashpots on the tangent."""
        for part in self.idle:
            if part.role != Role.TANGENT_DASHPOT:
                self.parts.append(part)
            elif lag is not None:
                values = np.dstack([part.values, lag[:, None]])
                self.parts.append(replace(part, values=values))
        self.idle = []

    def add_springs(self, links: Ints, spring: Spring, preload: ArrayLike | None = None) -> None:
        """Put springs on ``links``. A ``preload`` is their force when the links are undeformed."""
        if len(links):
            role = Role.SPRING if preload is None else Role.PRELOADED_SPRING
            self.add(role, links, *spring.parameters, *([] if preload is None else [preload]))
            self.parts[-1] = replace(self.parts[-1], rule=spring.rule)

    def rate_damage(self, on_reach: ArrayLike, on_energy: ArrayLike) -> None:
        """Give the springs just added an index: their peak deformation and energy, so weighted."""
        part = self.parts[-1]
        *weights, _ = np.broadcast_arrays(
            on_reach, on_energy, np.empty((self.samples, len(part.indices)))
        )
        self.parts[-1] = replace(part, rating=np.stack(weights, axis=-1))

    def damp(self, start: int, lag: Floats) -> None:
        """Add dashpots of ``lag`` (samples,) times the stiffness of the parts from ``start``."""
        for part in self.parts[start:]:
            for first, second, column in couplings(part.role):
                viscosity = lag[:, None] * part.values[:, :, column]
                self.add(Role.VISCOUS, part.indices[:, [first, second]], viscosity)

    def link(self, freedoms: ArrayLike, *weights: ArrayLike) -> Ints:
        """New links, each a weighted sum of a row of ``freedoms``."""
        count = len(np.asarray(freedoms))
        self.add(Role.LINK, freedoms, *weights)
        self.links += count
        return np.arange(self.links - count, self.links)

    def couple(self, first: Ints, second: Ints, stiffness: ArrayLike) -> None:
        """Join links elastically. A link joined to itself is a linear spring."""
        self.add(Role.ELASTIC, np.column_stack([first, second]), stiffness)

    def having(self, role: Role) -> list[Part]:
        """The parts of one role."""
        return [part for part in self.parts if part.role == role]

    def limits(self) -> Floats:
        """(samples, gauges, 2) the least and greatest readings short of collapse."""
        limited = (part for part in self.parts if part.gauges)
        shaped = [np.broadcast_to(p.values[..., -2:], (self.samples, p.gauges, 2)) for p in limited]
        return np.concatenate([np.empty((self.samples, 0, 2)), *shaped], axis=1)

    def compatibility(self, samples: slice) -> Floats:
        """(samples, links, freedoms): deformations for unit displacements, with nothing tied."""
        matrix = np.zeros((len(range(self.samples)[samples]), self.links, len(self.names) + 1))
        start = 0
        for part in self.having(Role.LINK):
            rows = np.arange(start, start + len(part.indices))
            for column, freedoms in enumerate(part.indices.T):
                matrix[:, rows, freedoms] += part.values[samples, :, column]
            start += len(rows)
        return matrix[:, :, :ABSENT]

    def rigidity(self, samples: slice) -> Floats:
        """(samples, links, links): initial forces for unit deformations."""
        matrix = np.zeros((len(range(self.samples)[samples]), self.links, self.links))
        for part in self.parts:
            for first, second, column in couplings(part.role):
                a, b = part.indices[:, first], part.indices[:, second]
                stiffness = part.values[samples, :, column]
                matrix[:, a, b] += stiffness
                matrix[:, b, a] += stiffness * (a != b)
        return matrix

    def loads(self) -> Floats:
        """(samples, freedoms): gravity."""
        total = np.zeros((self.samples, len(self.names) + 1))
        for part in self.having(Role.LOAD):
            np.add.at(total.T, part.indices[:, 0], part.values[:, :, 0].T)
        return total[:, :ABSENT]


def couplings(role: Role) -> tuple[tuple[int, int, int], ...]:
    """Which two of a row's links each of its initial stiffnesses joins, and its column."""
    if role == Role.HINGED_BEAM:
        return (0, 0, 0), (0, 1, 1), (1, 1, 2)
    if role == Role.ELASTIC:
        return ((0, 1, 0),)
    return ((0, 0, 0),) if role.is_element else ()
