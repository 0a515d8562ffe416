"""One set of values for the variables, under every record at every level."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisfrag.base.blocks import Identifier, Seed
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings
from seisfrag.methods.counting import Counting
from seisfrag.methods.method import Method
from seisfrag.methods.moments import ResponseStatistics
from seisfrag.methods.problem import Points, Problem
from seisfrag.probability.samplers import motion_streams


class Deterministic(Method):
    """Variables at their means, or at fractiles. `pf` is the fraction of records that exceed."""

    type: Literal["deterministic"] = "deterministic"
    fractiles: dict[Identifier, Annotated[float, Field(gt=0, lt=1)]] = Field(default_factory=dict)
    """Variables to take at a fractile instead of the mean, such as `{fc: 0.05}`."""
    seed: Seed = 0
    """Picks the one motion that is drawn from a process with no `count`."""

    representative: ClassVar[bool] = True

    def plan(self, problem: Problem) -> int | None:
        self.points(problem)
        return None if problem.search else problem.runs_per_point

    def design(self, problem: Problem) -> list[Points] | None:
        return None if problem.search else [self.points(problem)]

    def solve(self, problem: Problem) -> Findings:
        points = self.points(problem)
        if problem.search:
            from seisfrag.methods.search import search_capacities

            return search_capacities(problem, [points])
        evaluation = problem.evaluate(points)
        findings = Findings()
        responses = ResponseStatistics(problem, weighted=False, unbiased=True)
        responses.add(evaluation)
        responses.report(findings)
        counting = Counting(problem)
        counting.add(evaluation, np.zeros(1, np.int64))
        counting.report(findings, sampled=False)
        findings.merge(problem.evaluator.tabulate(evaluation.batch))
        if problem.setting.fresh:
            findings.warnings.append(
                "Only one motion was drawn from the process. Give it a 'count', or use mc."
            )
        return findings

    def points(self, problem: Problem) -> Points:
        """The one set of values."""
        joint, copies = problem.joint, problem.setting.copies
        point = joint.means.copy()
        for name, fractile in self.fractiles.items():
            if name not in copies:
                raise InputError(
                    f"'{name}' is not a random variable",
                    suggest(name, copies),
                    key=("fractiles", name),
                )
            for copy in copies[name]:
                point[joint.names.index(copy)] = joint.quantile(copy, fractile)
        first = np.zeros(1, np.int64)
        return Points(point[None], motion_streams(self.seed, first), numbers=first)
