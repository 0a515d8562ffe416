"""Probabilities from counting the runs that exceed."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings
from seisfrag.methods.estimates import limit_state_row, upper_bound
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem


class Counting:
    """Exceedances over answered runs, with the standard error of a ratio (Cochran, 1977, §6.4).

    One observation is a replicate with all its samples and records: runs that share a sample, or
    a hypercube, are not independent.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._names = list(problem.limit_states)
        shape = len(self._names) + 1, len(problem.levels)  # the last row counts answered runs
        self._total, self._squares, self._products = np.zeros((3, *shape))
        self._replicates = 0
        self._samples = np.zeros(shape[1], int)
        self._asked = np.zeros(shape[1], int)  # runs at each level
        self._last, self._last_number = np.zeros(shape), -1  # the next chunk may continue it

    def add(self, evaluation: Evaluation, replicates: Ints) -> None:
        """Take in some runs. ``replicates`` numbers, in order, the replicate of each sample."""
        flags = [evaluation.exceeded(name, checked=True) for name in self._names]
        flags.append(evaluation.answered)
        counts = np.array([flag.sum(axis=1, dtype=float) for flag in flags])
        self._asked += np.count_nonzero(evaluation.asked, axis=(0, 1))
        self._samples += np.count_nonzero(counts[-1], axis=0)
        starts = np.flatnonzero(np.diff(replicates, prepend=-1))
        if len(starts) < len(replicates):
            counts = np.add.reduceat(counts, starts, axis=1)
        if replicates[0] == self._last_number:
            self._include(self._last[:, None], -1)
            counts[:, 0] += self._last
        self._include(counts, 1)
        self._last, self._last_number = counts[:, -1].copy(), int(replicates[-1])

    def _include(self, counts: Floats, sign: int) -> None:
        """Sums of whole numbers are exact, so a replicate can be taken out again."""
        self._replicates += sign * counts.shape[1]
        self._total += sign * np.einsum("ijk->ik", counts)
        self._squares += sign * np.einsum("ijk,ijk->ik", counts, counts)
        self._products += sign * np.einsum("ijk,jk->ik", counts, counts[-1])

    def estimate(self, name: str) -> tuple[Floats, Floats]:
        """The probability at each level, and its standard error."""
        row, count = self._names.index(name), self._replicates
        with np.errstate(all="ignore"):
            pf = self._total[row] / self._total[-1]
            scatter = self._squares[row] - 2 * pf * self._products[row] + pf**2 * self._squares[-1]
            correction = count / (count - 1) if count > 1 else np.nan
            return pf, np.sqrt(np.maximum(scatter, 0) * correction) / self._total[-1]

    def report(self, findings: Findings, sampled: bool) -> None:
        """Add the rows of ``limit_states``; with their errors and bounds if ``sampled``."""
        estimates = {name: self.estimate(name) for name in self._names}
        for slot, level in enumerate(self._problem.levels):
            runs, bound = int(self._total[-1, slot]), upper_bound(self._samples[slot])
            for row, (name, (pf, error)) in enumerate(estimates.items()):
                cells = limit_state_row(
                    level, name, pf[slot], "count", runs, exceedances=int(self._total[row, slot])
                )
                if sampled:
                    cells["std_error"] = error[slot]
                    cells["pf_upper"] = bound if pf[slot] == 0 else None
                    cells["pf_lower"] = 1 - bound if pf[slot] == 1 else None
                if (self._total[-1] < self._asked).any():
                    cells["failed"] = failed = self._asked[slot] - runs
                    cells["pf_with_failed"] = (cells["exceedances"] + failed) / self._asked[slot]
                findings.add("limit_states", **cells)
        never = [name for name, (pf, _) in estimates.items() if (pf == 0).all()]
        if sampled and never:
            samples = int(self._samples.min())
            findings.warnings.append(
                f"No run exceeded {', '.join(never)} in {samples:,} sample{'s' * (samples != 1)}, "
                f"so the probability is known only to be below {upper_bound(samples):.2g} (95% "
                "upper bound). For rarer events use importance_sampling or subset."
            )
