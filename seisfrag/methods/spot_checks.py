"""A few samples that an approximate method checks itself against, where runs are cheap.

They leave its results alone, and are neither counted nor stored.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.findings import Findings
from seisfrag.methods.counting import Counting
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.reliability.margin import Margin
from seisfrag.methods.reliability.mixture import MOST_CENTRES, Mixture
from seisfrag.probability.cross_checks import CHANCE, CrossCheck, beyond_chance

_MOMENTS = 2  # fractions of a second to spend, at the pace of the analysis
_FEWEST_SAMPLES = 200
_MOST_PLAIN_VALUES = 400_000  # samples times variables
_MOST_AIMED_SAMPLES = 4_000

COUNTED = CrossCheck(
    "law of the margin",
    "the law assumed for the margin gives a probability of {pf}{at}, but counting samples gives "
    "{check}. Count with mc, without 'assume'.",
)
_SAMPLED = CrossCheck(
    "shape of the limit surface",
    "the surface that stands for the limit state gives a probability of {pf}{at}, but sampling "
    "about its design point gives {check}. Use importance_sampling or subset.",
)


def check_by_counting(problem: Problem, findings: Findings) -> None:
    """Compare ``limit_states`` with plain Monte Carlo."""
    size = len(problem.joint.names)
    count = min(_spare_samples(problem), _MOST_PLAIN_VALUES // max(size, 4))
    if count < _FEWEST_SAMPLES or not size or not problem.limit_states:
        return
    counting = Counting(problem)
    u = np.random.default_rng(0).standard_normal((count, size))
    try:
        for start in range(0, count, problem.chunk):
            values = problem.joint.from_standard(u[start : start + problem.chunk])
            evaluation = _aside(problem).evaluate(Points(values))
            if evaluation.failed.any():
                return
            counting.add(evaluation, start + np.arange(len(values)))
    except (AnalysisError, InputError):
        return  # a sample can lie far out, where a normal variable is no longer physical
    for name in problem.limit_states:
        compare_with_count(problem, name, counting, count, findings)


def compare_with_count(
    problem: Problem, name: str, counting: Counting, samples: int, findings: Findings
) -> None:
    """Compare a limit state's rows of ``limit_states`` with the count in independent samples."""
    pf, counted = _stated(name, findings), counting.estimate(name)[0]
    COUNTED.report(findings, name, problem.levels, pf, counted, beyond_chance(pf, counted, samples))


def check_about_design_points(problem: Problem, findings: Findings) -> None:
    """Compare ``limit_states`` with importance sampling about the ``design_points``."""
    count = min(_spare_samples(problem) // len(problem.limit_states), _MOST_AIMED_SAMPLES)
    if count < _FEWEST_SAMPLES:
        return
    for name in problem.limit_states:
        margins = [Margin(_aside(problem), name, level) for level in problem.levels]
        sampled, error = np.array([_sample(margin, count, findings) for margin in margins]).T
        pf = _stated(name, findings)
        clear = np.abs(pf - sampled) > -ndtri(CHANCE / 2 / len(pf)) * error
        _SAMPLED.report(findings, name, problem.levels, pf, sampled, clear)


def _sample(margin: Margin, count: int, findings: Findings) -> tuple[float, float]:
    """The probability and its standard error, or NaN."""
    points: dict[object, list[float]] = {}
    rows = findings.table("design_points").where(limit_state=margin.limit_state, level=margin.level)
    for row in rows:
        if row["variable"] in margin.joint.names:
            points.setdefault((row["record"], row["point"]), []).append(row["standard"])
    if not points:
        return np.nan, np.nan
    centres = np.array(list(points.values()))[:MOST_CENTRES]
    ones, rng = np.ones(len(centres)), np.random.default_rng(0)
    # Plain samples find a region of failure that the search missed.
    mixture = Mixture.of(centres, ones, ones).with_component(np.zeros(margin.size), 0.25)
    u, weights = mixture.draw(rng, count)
    try:
        margins = margin.sample(u, rng.integers(2**63, size=count))
    except (AnalysisError, InputError):
        return np.nan, np.nan
    terms = weights * (margins <= 0).mean(axis=1)
    if np.isnan(margins).any() or not terms.any():
        return np.nan, np.nan
    return min(float(terms.mean()), 1.0), float(terms.std(ddof=1) / np.sqrt(count))


def _stated(name: str, findings: Findings) -> Floats:
    rows = findings.table("limit_states").where(limit_state=name)
    return np.array([row["pf"] for row in rows], dtype=float)


def _spare_samples(problem: Problem) -> int:
    """How many can be afforded. A user's own model, whose pace is one run, affords none."""
    evaluator = problem.evaluator
    if evaluator.made_beforehand:
        return 0
    return _MOMENTS * min(evaluator.pace.runs // problem.runs_per_point, evaluator.pace.samples)


def _aside(problem: Problem) -> Problem:
    return replace(problem, runner=None, observe=lambda evaluation: None)
