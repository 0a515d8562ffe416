"""The sparse Cholesky factorisation of a network's tangent matrix, written as a program."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence

from seisfrag.solvers.newton.programs import INVERSE_ROOT, MINUS_ONE, ZERO, Term, Workspace

Weighted = Sequence[tuple[int, int]]  # degrees of freedom, each with the slot of its weight


class Cholesky:
    """Eliminates each plane's inner freedoms, moves what is left onto the masters, and ends there.

    A negative pivot is replaced by its magnitude. A step then always leads downhill in energy,
    towards a stable equilibrium.
    """

    def __init__(
        self, workspace: Workspace, freedoms: int, masters: int, ties: Mapping[int, Weighted]
    ) -> None:
        self._workspace, self._freedoms, self._masters, self._ties = (
            workspace,
            freedoms,
            masters,
            ties,
        )
        self._entries: dict[tuple[int, int], list[Term]] = defaultdict(list)  # negated
        self._neighbours: list[set[int]] = [set() for _ in range(freedoms)]
        self._pivots: dict[int, int] = {}  # the inverse of each, in the order of elimination
        self._columns: dict[int, list[tuple[int, int]]] = {}

    def add(self, stiffness: int, first: Weighted, second: Weighted | None = None) -> None:
        """Add ``k a aᵀ``, or ``k (a bᵀ + b aᵀ)``."""
        workspace = self._workspace
        for rows, columns in ((first, second), (second, first)) if second else ((first, first),):
            for row, a in rows:
                for column, b in columns:
                    if row >= column:
                        weight = workspace.times(MINUS_ONE, workspace.times(a, b))
                        self._subtract(row, column, (stiffness, weight))

    def factorise(self) -> None:
        """Write the factorisation."""
        inner = {dof for dof in range(self._masters, self._freedoms) if dof not in self._ties}
        # By minimum degree. Ties go to the latest freedom, since working down from a structure's
        # free top takes a third less arithmetic than working up from its base.
        queue = sorted((len(self._neighbours[dof]), -dof, dof) for dof in inner)
        while queue:
            degree, _, dof = heapq.heappop(queue)
            if dof in inner and degree == len(self._neighbours[dof]):
                inner.remove(dof)
                for other in inner.intersection(self._eliminate(dof)):
                    heapq.heappush(queue, (len(self._neighbours[other]), -other, other))
        for row, column in [pair for pair in self._entries if pair[0] in self._ties]:
            stiffness = self._workspace.less(ZERO, self._entries.pop((row, column)))
            self.add(stiffness, self._ties[row], None if row == column else self._ties[column])
        for dof in range(self._masters):
            self._eliminate(dof)

    def forward(self, forces: Mapping[int, int]) -> dict[int, int]:
        """Write ``L y = forces``, which act on masters and inner freedoms."""
        workspace = self._workspace
        terms: dict[int, list[Term]] = defaultdict(list)
        solved = {}
        for dof, pivot in self._pivots.items():
            if dof == 0:  # the first master
                for tied, masters in self._ties.items():
                    carried = workspace.sum(terms[tied])
                    for master, weight in masters:
                        terms[master].append((carried, weight))
            solved[dof] = workspace.less(forces.get(dof, ZERO), terms[dof], pivot)
            for other, entry in self._columns[dof]:
                terms[other].append((entry, solved[dof]))
        return solved

    def backward(self, solved: Mapping[int, int]) -> dict[int, int]:
        """Write ``Lᵀ x = solved``."""
        workspace = self._workspace
        moves: dict[int, int] = {}
        for dof, pivot in reversed(self._pivots.items()):
            column = self._columns[dof]
            for tied in (other for other, _ in column if other not in moves):
                moves[tied] = workspace.sum((moves[master], w) for master, w in self._ties[tied])
            terms = [(entry, moves[other]) for other, entry in reversed(column)]
            moves[dof] = workspace.less(solved[dof], terms, pivot)
        return moves

    def _subtract(self, row: int, column: int, term: Term) -> None:
        self._entries[row, column].append(term)
        if row != column:
            self._neighbours[row].add(column)
            self._neighbours[column].add(row)

    def _eliminate(self, dof: int) -> list[int]:
        workspace, others = self._workspace, sorted(self._neighbours[dof])
        pivot = self._pivots[dof] = workspace.less(
            ZERO, self._entries.pop((dof, dof)), INVERSE_ROOT
        )
        column = self._columns[dof] = []
        for other in others:
            self._neighbours[other].remove(dof)
            terms = self._entries.pop((max(dof, other), min(dof, other)))
            entry = workspace.less(ZERO, terms, pivot)
            column.append((other, entry))
            for earlier, earlier_entry in column:
                self._subtract(other, earlier, (entry, earlier_entry))
        return others
