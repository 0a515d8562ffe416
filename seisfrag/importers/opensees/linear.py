"""The raw model's linear equations: its modes, and its state under gravity.

Every element is a few *rows*, each a stiffness on one sum of displacements. Freedom ``way`` of the
node at ``index`` is column ``6 * index + way``.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from seisfrag.base import limits
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.laws import Law
from seisfrag.importers.opensees.materials import Laws
from seisfrag.importers.opensees.raw import TURN, Beam, Element, Link, Node, RawModel, SpanLoad, Z
from seisfrag.importers.opensees.remarks import Remarks, Unsupported

HELD = -1  # the equation of a freedom that cannot move
TINY_MASS = 1e-6  # of the largest
# Against the stiffness that would give the whole mass a period of 1 s: a row is as good as a tie
# at the first, and any stiffer one would only cost digits. The second holds what nothing else does.
_STIFFEST, _SOFTEST = 1e7, 1e-11


@dataclass(frozen=True, eq=False)
class Row:
    """A spring, or one way in which a beam deforms."""

    element: Element
    weights: Floats  # (12,) on the freedoms of its two nodes
    stiffness: float
    law: Law | None = None  # of a spring


def classes(count: int, pairs: Iterable[tuple[int, int]]) -> Ints:
    """A label for each of ``count`` things, equal for those that ``pairs`` join in any chain."""
    first, second = np.array(list(pairs), int).reshape(-1, 2).T
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def holding_forces(load: SpanLoad) -> Floats:
    """(6,) the forces along x and y and the moment that hold each end of a loaded beam."""
    first, last = (np.array(node.at[:2]) for node in load.beam.nodes)
    length, force = load.beam.length, np.array(load.force)
    across = np.array([first[1] - last[1], last[0] - first[0]]) / length
    if (at := load.position) is None:
        shares, moments = (length / 2, length / 2), np.array([-1, 1]) * length**2 / 12
    else:
        shares, moments = (1 - at, at), np.array([at - 1, at]) * at * (1 - at) * length
    moments = moments * (force @ across)
    shear = across * moments.sum() / length
    return np.r_[shear - shares[0] * force, moments[0], -shear - shares[1] * force, moments[1]]


class Linear:
    """With ties and supports eliminated, and every spring at its initial stiffness.

    Raises:
        Unsupported: a material cannot be read, or too many freedoms have mass.
    """

    def __init__(self, model: RawModel, remarks: Remarks | None = None) -> None:
        self.model, self.nodes = model, list(model.nodes.values())
        self.index = {node: index for index, node in enumerate(self.nodes)}
        laws = Laws(model.materials, remarks or Remarks())
        self.rows = [row for each in model.elements.values() for row in _rows(each, laws)]
        self.equations = self.tied()
        self.masses = self._masses()
        self._size = 6 * len(self.nodes)
        free = np.flatnonzero(self.equations.ravel() != HELD)
        entries = np.ones(len(free)), (free, self.equations.ravel()[free])
        self._spread = sparse.csr_array(entries, shape=(self._size, self.equations.max() + 1))
        self.strains = self.matrix(self.rows)
        lengths = [length for each in model.elements.values() if (length := each.length)]
        arm = float(np.median(lengths)) if lengths else 1.0
        self._scales = np.tile(np.repeat([1.0, arm**-2], 3), len(self.nodes))
        if len(self._massive()) > limits.SCRIPT_MASSES:
            raise Unsupported(f"mass on more than the limit of {limits.SCRIPT_MASSES:,} freedoms")
        given = np.array([row.stiffness for row in self.rows])
        norms = np.maximum(self.strains**2 @ self._scales, 1e-300)
        self._usual = self.masses[:, :3].sum(axis=0).max() * 4 * math.pi**2
        self._usual = self._usual or 1e-3 * float(np.median(np.abs(given) * norms)) or 1.0
        self.stiffnesses = np.minimum(given, _STIFFEST * self._usual / np.maximum(norms, 1e-100))

    def tied(self, rigid: Iterable[tuple[int, int]] = ()) -> Ints:
        """(nodes, 6) the equation of each freedom, with ``rigid`` pairs of columns as ties too."""
        ground, pairs = 6 * len(self.nodes), list(rigid)
        for index, node in enumerate(self.nodes):
            held = (way for way in range(6) if way in node.fixed or way not in node.freedoms)
            pairs += [(6 * index + way, ground) for way in held]
        for tie in self.model.ties:
            leader, follower = 6 * self.index[tie.leader], 6 * self.index[tie.follower]
            pairs += [(leader + way, follower + way) for way in tie.freedoms]
        labels = classes(ground + 1, pairs)
        labels[labels == labels[ground]] = HELD
        return np.unique(labels, return_inverse=True)[1][:ground].reshape(-1, 6) - 1

    def _masses(self) -> Floats:
        masses = np.array([node.mass for node in self.nodes])
        for element in self.model.elements.values():
            for node in element.nodes if element.density else ():
                ways = [way for way in node.freedoms if way <= Z]
                masses[self.index[node], ways] += element.density * element.length / 2
        return np.where(self.equations == HELD, 0.0, masses)

    def columns(self, nodes: Iterable[Node]) -> Ints:
        """Those of every freedom of some nodes."""
        return (6 * np.array([self.index[node] for node in nodes])[:, None] + np.arange(6)).ravel()

    def matrix(self, rows: list[Row]) -> Any:
        """The sparse matrix that gives the deformations of ``rows``."""
        ends = np.array([[self.index[node] for node in row.element.nodes] for row in rows], int)
        columns = (6 * ends.reshape(-1, 2, 1) + np.arange(6)).ravel()
        weights = np.array([row.weights for row in rows]).ravel()
        places = np.repeat(np.arange(len(rows)), 12), columns
        found = sparse.csr_array((weights, places), shape=(len(rows), self._size))
        found.eliminate_zeros()
        return found

    def _solver(self, sways: list[Row]) -> Any:
        strains = sparse.vstack([self.strains, self.matrix(sways)]) @ self._spread
        slopes = np.r_[self.stiffnesses, [row.stiffness for row in sways]]
        slack = _SOFTEST * self._usual * (self._spread.T @ (1 / self._scales))
        whole = strains.T @ sparse.diags_array(slopes) @ strains + sparse.diags_array(slack)
        try:
            return splu(sparse.csc_array(whole))
        except RuntimeError:
            raise InputError("the model's stiffness is singular, as in a mechanism") from None

    @cached_property
    def _elastic(self) -> Any:
        return self._solver([])

    @cached_property
    def held(self) -> dict[Element, Floats]:
        """(12,) the forces that hold the nodes of each loaded beam."""
        found: dict[Element, Floats] = {}
        for load in self.model.span_gravity():
            forces = holding_forces(load)
            first, last = load.beam.nodes
            across = np.array([first.at[1] - last.at[1], last.at[0] - first.at[0]])
            freed = np.array(load.beam.released)
            moments = forces[[2, 5]] * freed
            moments += 0 if freed.all() else moments[::-1] / 2
            shear = across * moments.sum() / load.beam.length**2
            forces -= np.r_[shear, moments[0], -shear, moments[1]]
            found.setdefault(load.beam, np.zeros(12))[[0, 1, TURN, 6, 7, 6 + TURN]] += forces
        return found

    @cached_property
    def loads(self) -> Floats:
        """(nodes, 6) gravity, as forces on the nodes."""
        loads = np.zeros(self._size)
        for node, forces in self.model.nodal_gravity():
            loads[6 * self.index[node] :][:6] += forces
        for beam, held in self.held.items():
            loads[self.columns(beam.nodes)] -= held
        return loads.reshape(-1, 6)

    @cached_property
    def displacements(self) -> Floats:
        """(nodes, 6) under gravity, to first order."""
        if not self.loads.any() or not self._spread.shape[1]:
            return np.zeros_like(self.loads)
        solved = self._elastic.solve(self._spread.T @ self.loads.ravel())
        return np.asarray(self._spread @ solved).reshape(-1, 6)

    @cached_property
    def forces(self) -> Floats:
        """(rows,) under gravity."""
        return np.asarray(self.stiffnesses * (self.strains @ self.displacements.ravel()))

    @cached_property
    def sways(self) -> list[Row]:
        """The geometric stiffness under gravity: tension over length, on each chord's sway."""
        rows, seen = [], set()
        for row, tension in zip(self.rows, self.forces, strict=True):
            element = row.element
            if element.geometric and element not in seen and tension:
                along = np.subtract(element.nodes[1].at, element.nodes[0].at)
                for across in np.linalg.svd(along[None])[2][1:]:
                    weights = np.r_[-across, np.zeros(3), across, np.zeros(3)]
                    rows.append(Row(element, weights, tension / element.length))
            seen.add(element)  # its first row is the axial one
        return rows

    def _massive(self) -> Ints:
        """The equations that have mass, but for any that is there only to spare a solver."""
        sizes = self._spread.T @ (self.masses.ravel() * self._scales)
        return np.flatnonzero(sizes > TINY_MASS * sizes.max(initial=0.0))

    def modes(self, loaded: bool) -> tuple[Floats, Floats]:
        """Each ω², from the least, and (modes, nodes, 6) shapes of unit modal mass."""
        masses, massive = self._spread.T @ self.masses.ravel(), self._massive()
        if not len(massive):
            return np.zeros(0), np.zeros((0, len(self.nodes), 6))
        pushes = np.zeros((len(masses), len(massive)))
        pushes[massive, np.arange(len(massive))] = roots = np.sqrt(masses[massive])
        solver = self._solver(self.sways) if loaded and self.sways else self._elastic
        moves = solver.solve(pushes)
        inverses, vectors = np.linalg.eigh(roots[:, None] * moves[massive])
        order = np.flatnonzero(np.abs(inverses) > 1e-13 * np.abs(inverses).max())
        order = order[np.argsort(1 / inverses[order])]
        shapes = self._spread @ (moves @ (vectors[:, order] / inverses[order]))
        return 1 / inverses[order], shapes.T.reshape(len(order), -1, 6)


@dataclass(frozen=True, eq=False)
class Sway:
    """The modes under gravity that are mostly along the direction of shaking."""

    eigenvalues: Floats
    energies: Floats  # (rows,) each one's share of the strain energy in the first

    @classmethod
    def of(cls, linear: Linear, way: int) -> "Sway":
        """Masses along the other horizontal axis are left out, since equal modes would mix."""
        across = [other for other in range(3) if other not in (way, linear.model.vertical)]
        linear.masses[:, across] = 0.0
        eigenvalues, shapes = linear.modes(loaded=True)
        sways = np.flatnonzero(shapes[:, :, way] ** 2 @ linear.masses[:, way] > 0.5)
        if not len(sways):
            return cls(np.zeros(0), np.zeros(len(linear.rows)))
        energies = linear.stiffnesses * (linear.strains @ shapes[sways[0]].ravel()) ** 2
        return cls(eigenvalues[sways], energies / (energies.sum() or 1.0))


def _rows(element: Link | Beam, laws: Laws) -> Iterator[Row]:
    if isinstance(element, Link):
        for spring in element.springs:
            law = laws[spring.material].scaled(spring.area, spring.gauge)
            yield Row(element, np.array(spring.weights), law.stiffness, law)
        return
    length, (first, last) = element.length, element.nodes
    cos, sin = (last.at[0] - first.at[0]) / length, (last.at[1] - first.at[1]) / length
    stretch, start, end = np.zeros((3, 12))
    stretch[[0, 1, 6, 7]] = -cos, -sin, cos, sin
    start[[0, 1, 6, 7]] = end[[0, 1, 6, 7]] = np.array([-sin, cos, sin, -cos]) / length
    start[TURN] = end[6 + TURN] = 1.0
    yield Row(element, stretch, element.modulus * element.area / length)
    k11, k22, k12 = (k * element.modulus * element.inertia / length for k in element.bending)
    if not k11 * k22:
        return
    # The bending matrix as a sum of two squares, of which a release leaves one.
    if not any(element.released):
        yield Row(element, start + k12 / k11 * end, k11)
    if not element.released[1]:
        yield Row(element, end, k22 - k12**2 / k11)
    elif not element.released[0]:
        yield Row(element, start, k11 - k12**2 / k22)
