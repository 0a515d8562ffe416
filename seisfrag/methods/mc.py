"""Monte Carlo simulation."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Count, Identifier, Seed, one_or_many
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings
from seisfrag.methods.assumed_law import AssumedLaw, Law
from seisfrag.methods.counting import Counting
from seisfrag.methods.method import Method
from seisfrag.methods.moments import ResponseStatistics
from seisfrag.methods.normality import AssumptionTest, Normality
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.sensitivity import Sensitivity
from seisfrag.methods.sobol_indices import SobolIndices, check_sobol, saltelli_design
from seisfrag.methods.spot_checks import compare_with_count
from seisfrag.probability.samplers import REPLICATES, Sampler, Sampling, motion_streams

_DEFAULT_SAMPLES = 1_000
_DEFAULT_CAP = 10_000_000  # runs, when `target_cov` is given without `samples`
_FIRST_LOOK = 128  # samples before the first look at `target_cov`
_STOPPING_REPLICATE = 64  # points; small, so that a stop need not wait for sixteen large ones
_GROUPS = 32  # of the jackknife


class MonteCarlo(Method):
    """Draws samples of the variables. Each meets every record at every level."""

    type: Literal["mc"]
    samples: Count | None = None
    """How many: 1,000 by default. With `target_cov`, the most to draw (ten million runs' worth)."""
    seed: Seed = 0
    """The same seed gives the same numbers."""
    sampling: Sampling = "random"
    """`lhs` (Latin hypercube) and `sobol` spread the samples more evenly than `random`."""
    target_cov: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Stop once every probability's standard error is within this fraction of it. With several
    levels, a probability under 0.01 is held to the error allowed at 0.01."""
    assume: Law | None = None
    """Take probabilities from the samples' moments and this law, instead of by counting. A warning
    follows if a limit state's demand fails the test of that law."""
    normality: Annotated[tuple[Identifier, ...], one_or_many(Identifier)] = ()
    """Responses to test against the normal and lognormal laws, at each level."""
    sensitivity: Literal["regression", "sobol"] = "regression"
    """`sobol` adds first-order and total Sobol indices, which hold for nonlinear responses too.
    For n independent variables it takes n + 2 times the runs."""

    representative: ClassVar[bool] = True
    source: ClassVar[str] = "McKay et al. (1979) for hypercubes; Owen (1997) for scrambled nets"

    def plan(self, problem: Problem) -> int | None:
        for key in ("target_cov", "assume"):
            if getattr(self, key) and problem.search:
                raise InputError(
                    f"'{key}' works on probabilities at levels, not in a search",
                    "Leave it out, or give 'levels'.",
                    key=(key,),
                )
        if self.normality and problem.search:
            raise InputError(
                "'normality' tests responses at levels, and a search has none",
                "Leave it out, or give 'levels'.",
                key=("normality",),
            )
        for name in self.normality:
            if name not in problem.responses:
                hint = suggest(name, problem.responses)
                if name in problem.origins:
                    hint = "To test a variable, make a response of it under 'derived'."
                raise InputError(f"'{name}' is not a response", hint, key=("normality",))
        if self.target_cov and not problem.limit_states:
            raise InputError(
                "there is no probability for 'target_cov' to watch",
                "Add a limit state.",
                key=("target_cov",),
            )
        if self.sensitivity == "sobol":
            check_sobol(problem, adaptive=bool(self.target_cov or problem.search))
        runs = self.base_samples(problem) * self._sets(problem) * problem.runs_per_point
        return None if problem.search else runs

    def design(self, problem: Problem) -> Iterator[Points] | None:
        adapts = self.target_cov or problem.search
        return None if adapts else self._chunks(problem, self._sampler(problem))

    def solve(self, problem: Problem) -> Findings:
        sampler = self._sampler(problem)
        chunks = self._chunks(problem, sampler)
        if problem.search:
            from seisfrag.methods.search import search_capacities

            return search_capacities(problem, chunks)
        responses = ResponseStatistics(problem, weighted=False, unbiased=True)
        sensitivity = Sensitivity(problem)
        counting = Counting(problem)
        estimator = AssumedLaw(problem, self.assume, True, _GROUPS) if self.assume else counting
        sobol = SobolIndices(problem) if self.sensitivity == "sobol" else None
        tests: list[Normality | AssumptionTest] = [
            Normality(problem, self.normality, self.sampling)
        ]
        tests += [AssumptionTest(problem, self.assume)] if self.assume else []
        drawn = 0
        for position, evaluation in enumerate(problem.stream(chunks)):
            if sobol:
                sobol.add(evaluation)
            if position % self._sets(problem):
                continue
            assert evaluation.numbers is not None
            drawn += len(evaluation.numbers)
            responses.add(evaluation)
            sensitivity.add(evaluation)
            for test in tests:
                test.add(evaluation)
            for tally in {estimator, counting}:
                tally.add(evaluation, evaluation.numbers // sampler.replicate_size)
            enough_to_judge = drawn >= max(_FIRST_LOOK, REPLICATES * sampler.replicate_size)
            if self.target_cov and enough_to_judge and not self._short(problem, estimator, drawn):
                break
        findings = Findings()
        responses.report(findings)
        if isinstance(estimator, Counting):
            estimator.report(findings, sampled=True)
        else:
            estimator.report(findings)
            for name in problem.limit_states:
                compare_with_count(problem, name, counting, drawn, findings)
        sensitivity.report(findings)
        sensitivity.doubt_few_samples(findings)
        if sobol:
            sobol.report(findings)
        for test in tests:
            test.report(findings)
        self._comment(problem, estimator, drawn, findings)
        return findings

    def base_samples(self, problem: Problem) -> int:
        """The most that it draws. Those numbered from here on serve Sobol indices alone."""
        if self.target_cov:
            return self.samples or max(_FIRST_LOOK, _DEFAULT_CAP // problem.runs_per_point)
        return self.samples or _DEFAULT_SAMPLES

    def _sampler(self, problem: Problem) -> Sampler:
        largest = _STOPPING_REPLICATE if self.target_cov else 2**16
        names = problem.joint.names
        if self.sensitivity == "sobol":
            names += tuple(f"{name}'" for name in names)
        return Sampler(self.sampling, names, self.base_samples(problem), self.seed, largest)

    def _sets(self, problem: Problem) -> int:
        """How many sets of points each chunk of samples takes."""
        return len(problem.joint.names) + 2 if self.sensitivity == "sobol" else 1

    def _chunks(self, problem: Problem, sampler: Sampler) -> Iterator[Points]:
        start, total = 0, self.base_samples(problem)
        while start < total:
            size = problem.chunk
            if self.target_cov:  # look again after each tenth more, at the end of a replicate
                size = min(size, max(_FIRST_LOOK, start // 10))
                size = size - size % sampler.replicate_size or size
            numbers = np.arange(start, min(start + size, total))
            own, second = np.hsplit(sampler.take(len(numbers)), [len(problem.joint.names)])
            points = self._points(problem, own, numbers)
            if self.sensitivity == "sobol":
                yield from saltelli_design(points, self._points(problem, second, numbers + total))
            else:
                yield points
            start += size

    def _points(self, problem: Problem, u: Floats, numbers: Ints) -> Points:
        streams = motion_streams(self.seed, numbers) if problem.setting.fresh else None
        return Points(problem.joint.from_standard(u), streams, numbers=numbers)

    def _short(self, problem: Problem, estimator: Counting | AssumedLaw, drawn: int) -> list[str]:
        """The limit states that have not met the target."""
        assert self.target_cov is not None
        floor = 0.01 if len(problem.levels) > 1 else 0.0
        short = []
        for name in problem.limit_states:
            pf, error = estimator.estimate(name)
            if not self.assume:  # equal counts so far show no scatter, but one more run could
                error = np.maximum(error, 1 / drawn)
            if not (error <= self.target_cov * np.maximum(pf, floor)).all():
                short.append(name)
        return short

    def _comment(
        self, problem: Problem, estimator: Counting | AssumedLaw, drawn: int, findings: Findings
    ) -> None:
        if self.target_cov:
            if short := self._short(problem, estimator, drawn):
                findings.warnings.append(
                    f"target_cov {self.target_cov:g} was not reached for {', '.join(short)} in "
                    f"{drawn:,} samples. Raise 'samples', or use importance_sampling or subset."
                )
            else:
                findings.notes.append(f"target_cov was met after {drawn:,} samples.")
        if not problem.joint.names and not problem.setting.fresh:
            findings.warnings.append(
                "Nothing in the study is random, so all samples are alike; use deterministic."
            )
        elif sum(not motion.fresh for motion in problem.setting.motions) > 1:
            findings.notes.append(
                "Standard errors are those of sampling the variables, for these very records."
            )
