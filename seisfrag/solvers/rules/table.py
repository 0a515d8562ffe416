"""Springs of any rules, as kernels take them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.rules.contract import Rule, Spring
from seisfrag.solvers.rules.walk import MEMORY
from seisfrag.solvers.simd.lanes import part

# Columns of `SpringTable.rows`: the rule's address and whether it is curved, the first of the
# spring's parameters and how many, and likewise its state among those of all the springs.
ADDRESS, CURVED, FIRST, COUNT, STATE, SIZE = range(6)


@bundle
class SpringTable(NamedTuple):
    """Some springs in each of some samples. It holds addresses, so serves one process only."""

    rows: Ints  # (springs, 6)
    parameters: Floats  # (samples, all the springs' parameters)

    @property
    def state_size(self) -> int:
        """Of all the springs together."""
        return int(self.rows[:, SIZE].sum())


def tabulate(springs: Sequence[Spring], samples: int) -> SpringTable:
    """The table of these springs, in order."""
    values = [spring.values(samples) for spring in springs]
    rules = [s.rule for s, own in zip(springs, values, strict=True) for _ in range(own.shape[1])]
    counts = [own.shape[2] for own in values for _ in range(own.shape[1])]
    firsts = np.cumsum([0, *counts])[:-1]
    parameters = np.hstack([np.empty((samples, 0)), *(own.reshape(samples, -1) for own in values)])
    return SpringTable(rows_of(zip(rules, firsts, counts, strict=True)), parameters)


def rows_of(springs: Iterable[tuple[Rule, int, int]]) -> Ints:
    """`SpringTable.rows`, from each spring's rule, first parameter and number of parameters."""
    rows, state = [], 0
    for rule, first, count in springs:
        size = rule.memory + (0 if rule.curved else MEMORY)
        rows.append((rule.address, rule.curved, first, count, state, size))
        state += size
    return np.array(rows, np.int64).reshape(-1, 6)


@inlined
def parameters_of(table: SpringTable, sample: int, spring: int) -> Floats:
    """Those of one spring in one sample."""
    return part(table.parameters[sample], table.rows[spring, FIRST], table.rows[spring, COUNT])
