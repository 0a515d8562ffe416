"""How a method notices that it is outside its range.

A probability that rests on an assumption is set beside a second one that does not. The assumption
fails where the two are far apart, and further than chance explains. Every comparison is kept in
the table ``cross_checks``, and the worst of a limit state's is a warning.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.findings import Findings

CHANCE = 1e-3  # of a false alarm, for each limit state
_SMALLEST = 1e-9  # of a lone probability that any decision could turn on
SMALLEST_ON_A_CURVE = 0.01  # below this a level hardly moves a fitted curve


@dataclass(frozen=True)
class CrossCheck:
    """An assumption, and how far from the second probability it may leave the first."""

    assumption: str  # its name in the table
    warning: str  # says what is wrong and the mend, with {pf}, {check} and {at}
    gap: float = 0.15  # the largest difference
    factor: float = 2.0  # the largest ratio

    def far_apart(self, pf: Floats, check: Floats, on_a_curve: bool) -> Bools:
        """Where the difference would matter to an engineer."""
        larger, smaller = np.maximum(pf, check), np.minimum(pf, check)
        matters = larger > (SMALLEST_ON_A_CURVE if on_a_curve else _SMALLEST)
        return (larger - smaller > self.gap) | (matters & (larger / self.factor > smaller))

    def report(
        self,
        findings: Findings,
        limit_state: str,
        levels: Sequence[float | None],
        pf: Floats,
        check: Floats,
        beyond_chance: Bools | bool = True,
    ) -> bool:
        """Compare at each level where there is a ``check``. True if the assumption holds."""
        fails = self.far_apart(pf, check, len(levels) > 1) & beyond_chance
        made = np.flatnonzero(~np.isnan(check))
        if len(made):
            findings.add(
                "cross_checks",
                level=[levels[slot] for slot in made.tolist()],
                limit_state=limit_state,
                assumption=self.assumption,
                pf=pf[made],
                check=check[made],
                holds=~fails[made],
            )
        if not fails.any():
            return True
        worst = int(np.argmax(np.where(fails, np.abs(pf - check), -1)))
        words = self.warning.format(
            pf=f"{pf[worst]:.3g}",
            check=f"{check[worst]:.3g}",
            at="" if levels[worst] is None else f" at level {levels[worst]:.4g}",
        )
        findings.warnings.append(f"'{limit_state}': {words}")
        return False


def binomial_tail(pf: Floats, fraction: Floats, trials: Floats | float) -> Floats:
    """The two-sided chance that independent trials stray as far as ``fraction`` from ``pf``."""
    hits, misses = trials * fraction, trials * (1 - fraction)
    as_many = np.where(hits > 0, betainc(np.maximum(hits, 1e-9), misses + 1, pf), 1)
    as_few = np.where(misses > 0, betainc(np.maximum(misses, 1e-9), hits + 1, 1 - pf), 1)
    return np.minimum(2 * np.minimum(as_many, as_few), 1)


def beyond_chance(pf: Floats, fraction: Floats, trials: Floats | float) -> Bools:
    """At which of several levels a counted ``fraction`` contradicts ``pf``."""
    return binomial_tail(pf, fraction, trials) * len(pf) < CHANCE
