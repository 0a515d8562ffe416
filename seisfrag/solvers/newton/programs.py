"""Sparse linear algebra, written out once as a list of dot products and then replayed.

Every number lives in a slot of one array. Since all runs have the same pattern of zeros, a kernel
that replays the list needs no other knowledge of the matrices, and serves all lanes at once.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from seisfrag.solvers.jit import shared
from seisfrag.solvers.simd.lanes import LaneArray

# The first slots hold constants. As a scale, the last two stand for functions.
ZERO, ONE, MINUS_ONE, INVERSE_ROOT, INVERSE = range(5)

Slots = NDArray[np.uint32]
Term = tuple[int, int]  # the product of two slots


@dataclass
class Program:
    """Statements ``target = (first - Σ a·b) · scale``, in order."""

    statements: list[tuple[int, int, int, int]] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)

    def append(self, target: int, first: int, terms: list[Term], scale: int) -> None:
        """Add a statement."""
        self.terms += terms
        self.statements.append((target, first, scale, len(self.terms)))

    def arrays(self) -> tuple[Slots, Slots]:
        """The form that `replay` takes."""
        return slot_table(self.statements, 4), slot_table(self.terms, 2)


def slot_table(rows: Iterable[tuple[int, ...]], width: int) -> Slots:
    """Rows of slots. They are unsigned, which spares every look-up a test for negative indices."""
    return np.array(list(rows), dtype=np.uint32).reshape(-1, width)


class Workspace:
    """Hands out slots and records statements.

    What depends on constants alone goes to `setup`, which is replayed only a few times in a run.
    The elastic part of a structure is thus factorised ahead, with no code of its own.
    """

    def __init__(self) -> None:
        self.setup = Program()
        self.program = Program()  # the one being written
        self._constant = [True] * (INVERSE + 1)
        self._products: dict[Term, int] = {}

    def __len__(self) -> int:
        return len(self._constant)

    def slots(self, count: int, constant: bool = False) -> range:
        """New slots, which are zero until something writes them."""
        self._constant += [constant] * count
        return range(len(self) - count, len(self))

    def slot(self) -> int:
        """A new slot for a variable."""
        return self.slots(1)[0]

    def begin(self) -> Program:
        """Start the next program."""
        self.program = Program()
        return self.program

    def inputs(self) -> list[int]:
        """The variables that the program being written reads, and does not write."""
        statements, terms = self.program.statements, self.program.terms
        read = {slot for pair in (*terms, *(row[1:3] for row in statements)) for slot in pair}
        return sorted(s for s in read - {row[0] for row in statements} if not self._constant[s])

    def less(self, first: int, terms: Iterable[Term], scale: int = ONE) -> int:
        """The slot of ``(first - Σ a·b) · scale``."""
        constant = self._constant
        fixed: list[Term] = []
        varying: list[Term] = []
        for a, b in terms:
            if a != ZERO != b:
                (fixed if constant[a] and constant[b] else varying).append((a, b))
        if not fixed and not varying and (scale == ONE or first == ZERO):
            return first
        if not varying and constant[first] and constant[scale]:
            return self._write(self.setup, first, fixed, scale)
        if fixed and constant[first]:
            first, fixed = self._write(self.setup, first, fixed, ONE), []
        return self._write(self.program, first, fixed + varying, scale)

    def sum(self, terms: Iterable[Term]) -> int:
        """The slot of ``Σ a·b``."""
        return self.less(ZERO, terms, MINUS_ONE)

    def times(self, a: int, b: int) -> int:
        """The slot of ``a·b``. A product of constants is made only once."""
        if ZERO in (a, b):
            return ZERO
        if ONE in (a, b):
            return b if a == ONE else a
        if not (self._constant[a] and self._constant[b]):
            return self.less(a, (), b)
        pair = (min(a, b), max(a, b))
        if pair not in self._products:
            self._products[pair] = self.less(a, (), b)
        return self._products[pair]

    def _write(self, program: Program, first: int, terms: list[Term], scale: int) -> int:
        (target,) = self.slots(1, program is self.setup)
        program.append(target, first, terms, scale)
        return target


@shared
def replay(memory: LaneArray, program: tuple[Slots, Slots]) -> None:
    """Carry out a program."""
    statements, terms = program
    term = np.uint32(0)
    for statement in range(len(statements)):
        total = memory[statements[statement, 1]]
        scale, end = statements[statement, 2], statements[statement, 3]
        while term < end:
            total -= memory[terms[term, 0]] * memory[terms[term, 1]]
            term += np.uint32(1)
        if scale == INVERSE_ROOT:
            total = 1.0 / math.sqrt(abs(total))
        elif scale == INVERSE:
            total = 1.0 / total
        else:
            total *= memory[scale]
        memory[statements[statement, 0]] = total
