"""The way in to the kernels of yielding oscillators and storeys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.rules.contract import Spring
from seisfrag.solvers.rules.springs import new_springs
from seisfrag.solvers.rules.table import SpringTable, tabulate
from seisfrag.solvers.simd.lane_groups import deal, plain
from seisfrag.solvers.storeys.dashpots import Dashpots
from seisfrag.solvers.storeys.outcomes import OUTCOME_ROWS, OUTLINE_FIELDS, STOREY_ROWS, Outcome

_TAIL_PERIODS = 20
_TAIL_POINTS = 100_000


@dataclass(frozen=True, eq=False)
class Chain:
    """Masses on springs, from the ground up, in each of some samples."""

    springs: tuple[Spring, ...]  # one to a storey
    masses: Floats  # (samples, storeys)
    geometric: Floats  # (samples, storeys): the stiffness that P-Δ takes away
    damping: Floats  # (samples, storeys, storeys)
    periods: Floats  # (samples,) the longest, in s
    dashpots: Dashpots | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it has no dashpot and each spring is elastic, or evenly bilinear and uncapped."""
        return not self.dashpots and all(each.plain_hardening is not None for each in self.springs)

    @cached_property
    def table(self) -> SpringTable:
        """Its springs, for the kernels that take any rule."""
        return tabulate(self.springs, len(self.masses))

    @cached_property
    def outlines(self) -> Floats:
        """(samples, storeys, fields of `Outline`)."""
        table, is_plain = np.zeros((*self.masses.shape, OUTLINE_FIELDS)), self.is_plain
        for storey, spring in enumerate(self.springs):
            own = table[:, storey]
            own[:, 0:1], own[:, 1:2] = spring.parameters[0], np.minimum(*spring.yield_deformations)
            own[:, 2:3] = spring.plain_hardening if is_plain else 0.0
            own[:, 3] = (own[:, 0] - own[:, 2]) * own[:, 1]
            own[:, 4] = spring.unloads_softly
        return table


def integrate(
    chain: Chain,
    limits: Floats,
    excitation: Excitation,
    substeps: int,
    beta: float,
    histories: Floats | None = None,
) -> Outcome:
    """Integrate each run by Newmark's method with γ = 1/2.

    Args:
        limits: the deformations that mean collapse, positive and then negative. They are
            magnitudes, which broadcast to (2, samples, storeys).
        histories: (3, storeys, points), to be filled with a lone run's deformations, spring
            forces and absolute accelerations, up to its end.
    """
    storeys, runs = chain.masses.shape[1], len(excitation.samples)
    tails = np.minimum(_TAIL_PERIODS * chain.periods / excitation.dt + 1, _TAIL_POINTS)
    results = np.empty((OUTCOME_ROWS, storeys, runs))
    most, least = np.broadcast_to(limits, (2, *chain.masses.shape))
    _kernel_for(chain)(
        # With None, numba compiles a kernel that knows plain springs alone, and is far faster.
        None if chain.is_plain else new_springs(chain.table),
        chain.dashpots,
        chain.outlines,
        (plain(chain.masses), plain(chain.geometric), plain(most), plain(least)),
        plain(chain.damping),
        tails,
        plain(excitation.acceleration),
        plain(excitation.scales),
        (deal(np.arange(runs)), deal(excitation.samples), deal(excitation.columns)),
        (excitation.dt / substeps, int(substeps), beta),
        results,
        np.empty((0, 0, 0)) if histories is None else histories,
    )
    return Outcome(*results[:STOREY_ROWS], *results[STOREY_ROWS:, 0])


def _kernel_for(chain: Chain) -> Callable[..., None]:
    if len(chain.springs) == 1 and not chain.dashpots:
        from seisfrag.solvers.storeys.oscillator import shake_oscillators

        return shake_oscillators
    from seisfrag.solvers.storeys.building import shake_storeys

    return shake_storeys
