"""Whether a lognormal curve follows the data that it was fitted to."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, rel_entr

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.findings import Findings
from seisfrag.probability.cross_checks import CHANCE, CrossCheck, beyond_chance, binomial_tail

_SUSPECT = 0.05  # chance of one level's miss, in a curve that misses as a whole
_UNCOUNTED_GAP = 0.15  # worked-out probabilities have errors of their own, which are not known

_LOGNORMAL = CrossCheck(
    "lognormal curve",
    "the lognormal curve does not fit its data: it gives {pf}{at}, where the analyses give "
    "{check}. Look for two modes of failure, or for records that change from level to level; or "
    "rely on the raw probabilities.",
    gap=0.1,
    factor=np.inf,
)


@dataclass(frozen=True, eq=False)
class Goodness:
    """A curve's probabilities beside the fractions that exceeded."""

    levels: Floats
    fitted: Floats
    fractions: Floats
    trials: Floats | None  # independent ones at each level; None if nothing was counted
    cumulative: bool = False  # each level counts the very same capacities

    def report(self, findings: Findings, limit_state: str) -> None:
        """Warn of a miss that is wide, and beyond the data's errors."""
        levels = self.levels.tolist()
        clear = (
            self._clear() if (np.abs(self.fitted - self.fractions) > _LOGNORMAL.gap).any() else True
        )
        _LOGNORMAL.report(findings, limit_state, levels, self.fitted, self.fractions, clear)

    def _clear(self) -> Bools:
        if self.trials is None:
            return np.abs(self.fitted - self.fractions) > _UNCOUNTED_GAP
        clear = beyond_chance(self.fitted, self.fractions, self.trials)
        if self.cumulative or len(self.levels) < 3:
            return clear
        fitted = np.clip(self.fitted, 1e-6, 1 - 1e-6)
        terms = rel_entr(self.fractions, fitted) + rel_entr(1 - self.fractions, 1 - fitted)
        if chdtrc(len(self.levels) - 2, 2 * self.trials @ terms) < CHANCE:  # the deviance
            clear |= binomial_tail(self.fitted, self.fractions, self.trials) < _SUSPECT
        return clear
