"""Kolmogorov's test of whether a sampled response is normal, or lognormal."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.expressions import Expression
from seisfrag.base.findings import Findings, Series
from seisfrag.base.runs import Status
from seisfrag.methods.assumed_law import Law
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem

_FEWEST_RUNS = 5  # for which the critical value holds
_LILLIEFORS = 0.895  # the 5% point of Stephens's (1974) modified distance
# The logarithm of the chance of passing a modified distance z is −a·z² + b·z + c (Dallal and
# Wilkinson, 1986). These are a and b.
_TAIL = 7.01256, 2.99587
_POINTS_DRAWN = 200
_VALUES_KEPT = 2**20  # of each demand, for the test of an assumed law


@dataclass(frozen=True)
class Fit:
    """How far a sample is from the normal law that has its mean and deviation."""

    skewness: float
    kurtosis: float  # 3 for a normal law
    distance: float  # the largest gap between the two distribution functions
    critical: float  # the distance that a normal sample passes one time in twenty

    @property
    def accepted(self) -> bool:
        """Whether the law stands at the 5% level."""
        return self.distance <= self.critical


def critical_distance(runs: int, tests: int = 1) -> float:
    """Lilliefors's 5% value, or the one that any of several ``tests`` passes with that chance."""
    a, b = _TAIL
    vertex = b / (2 * a)
    modified = vertex + np.sqrt((_LILLIEFORS - vertex) ** 2 + np.log(tests) / a)
    return float(modified / (np.sqrt(runs) - 0.01 + 0.85 / np.sqrt(runs)))


def fit_law(values: Floats, law: Law, tests: int = 1) -> Fit | None:
    """Test a sample, or its logarithm. It must have five finite values that are not all alike."""
    from scipy.special import ndtr

    count = len(values)
    if count < _FEWEST_RUNS or not np.isfinite(values).all():
        return None
    if np.ptp(values) <= 1e-12 * np.abs(values).max() or (law == "lognormal" and values.min() <= 0):
        return None
    ordered = np.sort(np.log(values) if law == "lognormal" else values / np.abs(values).max())
    standard = (ordered - ordered.mean()) / ordered.std()
    gaps = ndtr(standard * np.sqrt(1 - 1 / count)) - np.arange(count) / count
    squares = standard * standard
    return Fit(
        float(np.mean(squares * standard)),
        float(np.mean(squares * squares)),
        float(max(gaps.max(), 1 / count - gaps.min())),
        critical_distance(count, tests),
    )


class Normality:
    """The ``normality`` table: each level's test, over the samples and records that survived."""

    def __init__(self, problem: Problem, responses: Sequence[str], sampling: str) -> None:
        self._problem, self._sampling = problem, sampling
        self._kept: dict[str, list[list[Floats]]] = {
            name: [[] for _ in problem.levels] for name in responses
        }

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        for name, by_level in self._kept.items():
            for slot, parts in enumerate(by_level):
                survived = evaluation.status[:, :, slot] == Status.SURVIVED
                parts.append(evaluation.responses[name][:, :, slot][survived])

    def report(self, findings: Findings) -> None:
        """Add the table, and the distributions for its figure."""
        untested: dict[str, None] = {}
        for slot, level in enumerate(self._problem.levels):
            for name, by_level in self._kept.items():
                values = np.concatenate(by_level[slot])
                positive = len(values) and values.min() > 0
                laws: tuple[Law, ...] = ("normal", "lognormal") if positive else ("normal",)
                fits = {law: fit_law(values, law) for law in laws}
                for law, fit in fits.items():
                    cells = asdict(fit) if fit else dict.fromkeys(Fit.__dataclass_fields__)
                    place = {"level": level, "response": name, "law": law, "runs": len(values)}
                    findings.add("normality", **place, **cells, accepted=fit and int(fit.accepted))
                if fits["normal"]:
                    labels = {"level": level, "response": name}
                    labels["unit"] = self._problem.responses[name]
                    findings.series.append(Series("normality", _distributions(values), labels))
                else:
                    untested[name] = None
        if untested:
            findings.warnings.append(
                f"The test of normality is left empty for {', '.join(untested)} where fewer than "
                f"{_FEWEST_RUNS} runs survived, or their values are all alike or not finite."
            )
        if self._kept:
            findings.notes += self._dependence()

    def _dependence(self) -> Iterator[str]:
        opening = "The test of normality takes runs as independent, and they are not:"
        if len(self._problem.evaluator.records) > 1:
            yield f"{opening} they share samples and records, so its verdict is only a guide."
        if self._sampling != "random":
            yield (
                f"{opening} {self._sampling} spreads them evenly, so a true law is rejected less "
                "than one time in twenty."
            )


def _distributions(values: Floats) -> dict[str, Floats]:
    """The empirical distribution function, and the mean and deviation of each law's variable."""
    ranks = np.unique(np.linspace(0, len(values) - 1, _POINTS_DRAWN).round().astype(int))
    arrays = {"value": np.sort(values)[ranks], "empirical": (ranks + 1) / len(values)}
    arrays["normal"] = np.array([values.mean(), values.std(ddof=1)])
    if values.min() > 0:
        arrays["lognormal"] = np.array([np.log(values).mean(), np.log(values).std(ddof=1)])
    return arrays


class AssumptionTest:
    """Tests each limit state's demand against the law that `assume` gives it.

    The law is assumed under each record at each level, and is tested there. The critical value
    allows for their number, so that a true law draws a warning one time in twenty.
    """

    def __init__(self, problem: Problem, law: Law) -> None:
        self._law = law
        self._demands: dict[str, Expression] = {}
        self._states: dict[str, list[str]] = {}
        for name, condition in problem.limit_states.items():
            # Written as a margin, `R - S <= 0`, the side that varies is the other one.
            random = condition.demand.names & problem.responses.keys() or problem.random_names(
                condition.demand.names
            )
            demand = condition.demand if random else condition.capacity
            self._demands[demand.text] = demand
            self._states.setdefault(demand.text, []).append(name)
        self._kept: dict[str, list[Floats]] = {text: [] for text in self._demands}
        self._room = max(_VALUES_KEPT // problem.cells_per_point, 100)  # samples

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs, while there is room."""
        if self._room <= 0:
            return
        survived, scope = evaluation.status == Status.SURVIVED, evaluation.scope
        for text, demand in self._demands.items():
            values = np.where(survived, demand.evaluate(scope), np.nan)[: self._room]
            self._kept[text].append(values.reshape(len(values), -1))
        self._room -= len(survived)

    def report(self, findings: Findings) -> None:
        """Warn of each demand that rejects the law."""
        for text, parts in self._kept.items():
            samples = [column[~np.isnan(column)] for column in np.concatenate(parts).T]
            samples = [sample for sample in samples if len(sample)]  # a stripe skips other records
            tests = len(samples) * len(self._kept)
            fits = [fit_law(sample, self._law, tests) for sample in samples]
            if rejected := [fit for fit in fits if fit and not fit.accepted]:
                worst = max(rejected, key=lambda fit: fit.distance / fit.critical)
                share = f" in {len(rejected)} of {len(fits)} pairs of record and level"
                reason = (
                    f"Kolmogorov's test rejects that law for {text}{share * (len(fits) > 1)}: a "
                    f"distance of {worst.distance:.3g}, where {worst.critical:.3g} is critical"
                )
            elif self._law == "lognormal" and any((sample <= 0).any() for sample in samples):
                reason = f"that law is rejected for {text}, which is not always positive"
            else:
                continue
            findings.warnings.append(
                f"The probability of {', '.join(self._states[text])} rests on 'assume: "
                f"{self._law}', and {reason}. Leave 'assume' out to count exceedances."
            )
