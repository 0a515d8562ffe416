"""OpenSeesPy at its best: the quickest test, algorithm and system that give the same peaks."""

import os
import time
from dataclasses import dataclass, replace

import numpy as np
import openseespy.opensees as ops

ALGORITHMS = [("ModifiedNewton", "-factoronce"), ("ModifiedNewton",), ("KrylovNewton",)]
SYSTEMS = ["BandSPD", "BandGeneral", "FullGeneral"]  # SparseSYM can crash the process
SAME = 1e-3  # between the peaks of careful settings and of quicker ones
_RESCUES = [("Newton",), ("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial")]


class Abandoned(Exception):
    """Some settings do not converge, or are already slower than others."""


@dataclass(frozen=True)
class Settings:
    unbalance: float  # the residual at which a step has converged, in force
    algorithm: tuple = ("Newton",)
    system: str = "ProfileSPD"
    patience: float = np.inf  # s
    iterations: int = 25  # before a step is rescued

    def choose(self):
        """Make these the settings of the analysis that is set up."""
        ops.logFile(os.devnull, "-noEcho")
        ops.system(self.system)
        ops.test("NormUnbalance", self.unbalance, self.iterations)
        ops.algorithm(*self.algorithm)

    def push(self):
        """Take one step of a static analysis."""
        if ops.analyze(1):
            self._rescue()
            self.choose()

    def __call__(self, steps, dt):
        """Take the steps of a transient analysis, in one call unless one of them fails."""
        self.choose()
        start, begun = time.process_time(), ops.getTime()
        while left := steps - round((ops.getTime() - begun) / dt):
            ops.test("NormUnbalance", self.unbalance, self.iterations)
            ops.algorithm(*self.algorithm)
            if ops.analyze(left, dt):
                if time.process_time() - start > self.patience:
                    raise Abandoned
                self._rescue(dt)

    def _rescue(self, *dt):
        for algorithm in _RESCUES:
            ops.test("NormUnbalance", self.unbalance, 5000 if "-initial" in algorithm else 100)
            ops.algorithm(*algorithm)
            if not ops.analyze(1, *dt):
                return
        raise Abandoned


def at_its_best(run, weight, **start_from):
    """The quickest settings for ``run(settings)``, which gives some peaks and a cost.

    It tries algorithms, then looser tolerances, then systems, and keeps whatever is quicker.
    ``weight``, the structure's, sets the scale of the tolerances.
    """
    best, start = Settings(1e-6 * weight, **start_from), time.process_time()
    wanted, least = run(best)
    patience = time.process_time() - start
    changes = [{"algorithm": algorithm} for algorithm in ALGORITHMS]
    changes += [{"unbalance": share * weight} for share in (1e-5, 1e-4, 1e-3)]
    changes += [changes[0], *({"system": system} for system in SYSTEMS)]
    for change in changes:
        if (tried := replace(best, **change)) == best:
            continue
        try:
            peaks, cost = run(replace(tried, patience=patience))
        except Abandoned:
            continue
        if cost < least and np.allclose(_numbers(peaks), _numbers(wanted), rtol=SAME, atol=0):
            best, least = tried, cost
    chosen = " ".join(best.algorithm), best.system, best.unbalance / weight
    print("  OpenSeesPy is quickest with {}, {}, and NormUnbalance {:.0e} W".format(*chosen))
    return best


def _numbers(peaks):
    return list(peaks.values()) if isinstance(peaks, dict) else peaks
