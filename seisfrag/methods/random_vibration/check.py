"""The check of random vibration by simulation of the same study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.methods.counting import Counting
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.random_vibration.instants import Instants
from seisfrag.methods.random_vibration.peak_density import PeakDensity
from seisfrag.probability.samplers import Sampler, motion_streams

_ERRORS = 3.0
_FACTOR = 1.5

Tally = Instants | PeakDensity


@dataclass(frozen=True, eq=False)
class Simulated:
    """One limit state's count. Arrays have an entry for each level."""

    pf: Floats
    std_error: Floats
    runs: int  # at each level

    def disagrees(self, pf: Floats) -> Bools:
        """Where another probability is both three standard errors and a factor of 1.5 away."""
        # A count of none has no scatter of its own, but would have some if the other were right.
        error = np.fmax(self.std_error, np.sqrt(pf * (1 - pf) / self.runs))
        apart = np.maximum(pf, self.pf) > _FACTOR * np.minimum(pf, self.pf)
        return apart & (np.abs(pf - self.pf) > _ERRORS * error)


def simulate(
    problem: Problem, samples: int, seed: int, tallies: Mapping[tuple[int, int], Sequence[Tally]]
) -> dict[str, Simulated]:
    """Count each limit state's exceedances in the samples that `mc` draws from the same seed.

    The ``tallies`` of each record and level, by their indices, are given the runs' histories.
    """
    names = dict.fromkeys(
        name for own in tallies.values() for each in own for name in each.histories
    )
    tracer = problem.tracer(list(names)) if names else None
    sampler = Sampler("random", problem.joint.names, samples, seed)

    def wanted() -> Iterator[Points]:
        for start in range(0, samples, problem.chunk):
            numbers = np.arange(start, min(start + problem.chunk, samples))
            values = problem.joint.from_standard(sampler.take(len(numbers)))
            yield Points(values, motion_streams(seed, numbers), numbers=numbers)

    counting = Counting(problem)
    for evaluation in problem.stream(wanted()):
        assert evaluation.numbers is not None
        counting.add(evaluation, evaluation.numbers)
        for traces in tracer.stream(evaluation.batch) if tracer else ():
            for tally in tallies[traces.record, traces.slot]:
                tally.add(traces.values, traces.inputs)
    runs = samples * len(problem.evaluator.records)
    return {name: Simulated(*counting.estimate(name), runs) for name in problem.limit_states}
