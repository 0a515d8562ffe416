"""A limit state on a maximum, such as ``max_drift``, as a series system of its parts.

A few points cannot see the scatter of a maximum whose governing part changes between them: nearly
every point has some part at its worst. Each part is smooth, though, so its own moments are sound.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from seisfrag.base.arrays import Floats
from seisfrag.base.conditions import Condition
from seisfrag.base.errors import AnalysisError
from seisfrag.base.expressions import Expression, parse_expression
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.methods.assumed_law import AssumedLaw
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.problem import Problem
from seisfrag.probability.cross_checks import CrossCheck

_MOST_PARTS = 128
_MOST_TRIALS = 1_000  # of a way to split a formula
_DEMAND, _CAPACITY = "(demand)", "(capacity)"  # which cannot be a study's own names
_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_QUANTILES = (np.arange(32) + 0.5) / 32

_Formulas = dict[str, Expression]  # each after those that it names, and the two sides last

_SMOOTH = CrossCheck(
    "smooth maximum",
    "it is a maximum of several parts, whose scatter point estimates miss: they give a probability "
    "of {pf}{at}. The parts' probabilities combine to {check}, which is reported instead. Confirm "
    "it with mc.",
    gap=0.1,
    factor=1.5,
)


class SeriesSystem:
    """The parts of one limit state, which is exceeded when any of them is."""

    def __init__(self, problem: Problem, name: str, whole: AssumedLaw, first: Evaluation) -> None:
        """The parts are found from the ``first`` runs, and must account for all later ones."""
        self._name, self._whole, self._levels = name, whole, problem.levels
        condition = problem.limit_states[name]
        self._parts = _split(_formulas(problem, condition), first)
        self._conditions = {
            f"part_{number}": replace(
                condition,
                demand=parse_expression(f"demand_{number}"),
                capacity=parse_expression(f"capacity_{number}"),
            )
            for number in range(len(self._parts))
        }
        self._law = whole.alike(replace(problem, limit_states=self._conditions))
        self._origin: Floats | None = None
        # For each record and level, the weighted products of the parts' margins and of 1.
        self._products = np.zeros((problem.cells_per_point, *[len(self._parts) + 1] * 2))

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs."""
        if len(self._parts) < 2:
            return
        sides = [_sides(part, evaluation) for part in self._parts]
        margins = np.array([capacity - demand for demand, capacity in sides])
        if not _is_least(evaluation.margin(self._name), margins, evaluation):
            self._parts = []
            return
        values: dict[str, Floats] = {}
        for number, (demand, capacity) in enumerate(sides):
            values |= {f"demand_{number}": demand, f"capacity_{number}": capacity}
        self._law.add(replace(evaluation, responses=values, limit_states=self._conditions))
        survived = (evaluation.status == Status.SURVIVED).reshape(len(evaluation.weights), -1)
        margins = np.where(survived, margins.reshape(len(sides), *survived.shape), 0)
        if self._origin is None:
            self._origin = margins[:, :1]
        rows = (np.concatenate([margins - self._origin, [survived]]) * survived).transpose(2, 0, 1)
        self._products += (rows * evaluation.weights) @ rows.transpose(0, 2, 1)

    def correct(self, findings: Findings) -> bool:
        """Put the system's probability in place of the whole's, if they are far apart.

        It is false if the limit state has no parts to check it by.
        """
        if len(self._parts) < 2:
            return False
        try:
            indices = np.array([self._law.index(part) for part in self._conditions]).T
        except AnalysisError:  # a part, such as the negative side of abs(), is not lognormal
            return False
        sums = self._products
        with np.errstate(all="ignore"):
            covariance = (
                sums[:, :-1, :-1] - sums[:, :-1, -1:] * sums[:, -1:, :-1] / sums[:, -1:, -1:]
            )
            std = np.sqrt(np.einsum("cii->ci", covariance))
            correlation = np.nan_to_num(covariance / std[:, :, None] / std[:, None, :])
        index = -ndtri(union_probability(indices, correlation))
        pf = np.nan_to_num(self._whole.estimate(self._name)[0])
        combined = self._whole.probability_at(self._name, index)
        if not _SMOOTH.report(findings, self._name, self._levels, pf, combined):
            self._whole.replace_index(self._name, index)
        return True


def union_probability(indices: Floats, correlation: Floats) -> Floats:
    """The probability that any of some normal margins is negative, for each of several systems.

    ``indices`` is (systems, parts), and ``correlation`` (systems, parts, parts). Parts are taken
    from the weakest, each given that the earlier one most like it is safe: Hunter's (1976) tree, as
    a product. That is exact for two parts, and for parts that are independent or move as one.
    """
    systems, order = np.arange(len(indices))[:, None], np.argsort(indices, axis=1)
    indices = np.clip(indices[systems, order], -37, 37)
    correlation = correlation[systems[:, :, None], order[:, :, None], order[:, None, :]]
    with np.errstate(divide="ignore"):
        log_safe = np.log1p(-ndtr(-indices[:, 0]))
        for part in range(1, indices.shape[1]):
            alone = ndtr(-indices[:, part])
            beyond = -ndtri(np.maximum(alone[:, None] * _QUANTILES, 1e-300))[:, None, :]
            rho = np.clip(correlation[:, part, :part, None], -1 + 1e-12, 1 - 1e-12)
            others = indices[:, :part]
            spared = ndtr((others[:, :, None] - rho * beyond) / np.sqrt(1 - rho**2)).mean(axis=2)
            given_safe = alone * (spared / ndtr(others))[systems[:, 0], rho[:, :, 0].argmax(axis=1)]
            log_safe += np.log1p(-np.minimum(given_safe, 1))
    return -np.expm1(log_safe)


def _formulas(problem: Problem, condition: Condition) -> _Formulas:
    needed = set(condition.names)
    for name, expression in reversed(list(problem.derived.items())):
        if name in needed:
            needed |= expression.names
    derived = {name: formula for name, formula in problem.derived.items() if name in needed}
    return {**derived, _DEMAND: condition.demand, _CAPACITY: condition.capacity}


def _sides(formulas: _Formulas, evaluation: Evaluation) -> tuple[Floats, Floats]:
    scope, shape = evaluation.scope, evaluation.status.shape
    for name, formula in formulas.items():
        scope[name] = formula.evaluate(scope)
    return np.broadcast_to(scope[_DEMAND], shape), np.broadcast_to(scope[_CAPACITY], shape)


def _margin(formulas: _Formulas, evaluation: Evaluation) -> Floats:
    demand, capacity = _sides(formulas, evaluation)
    with np.errstate(invalid="ignore"):
        return capacity - demand


def _is_least(whole: Floats, parts: Floats, evaluation: Evaluation) -> bool:
    survived = evaluation.status == Status.SURVIVED
    return bool(np.isfinite(parts[:, survived]).all()) and np.allclose(
        parts.min(axis=0)[survived], whole[survived], rtol=1e-9, atol=0
    )


def _split(whole: _Formulas, evaluation: Evaluation) -> list[_Formulas]:
    """Split again and again, wherever the margin is the least of its parts' margins."""
    waiting, parts, trials = [whole], list[_Formulas](), 0
    while waiting:
        formulas = waiting.pop()
        margin = _margin(formulas, evaluation)
        for pieces in _ways_to_split(formulas, evaluation):
            trials += 1
            if trials > _MOST_TRIALS or len(parts) + len(waiting) + len(pieces) > _MOST_PARTS:
                return [*parts, *waiting, formulas]
            if _is_least(margin, np.array([_margin(p, evaluation) for p in pieces]), evaluation):
                waiting += pieces
                break
        else:
            parts.append(formulas)
    return parts


def _ways_to_split(formulas: _Formulas, evaluation: Evaluation) -> Iterator[list[_Formulas]]:
    used = {_DEMAND, _CAPACITY}
    for name, formula in reversed(formulas.items()):
        if name in used:
            used |= formula.names
            for branches in formula.branches():
                yield [{**formulas, name: branch} for branch in branches]
    # A numbered response is a part itself.
    wholes = {name for name in used & evaluation.responses.keys() if name == _stem(name)}
    for name in sorted(wholes - formulas.keys()):
        if family := _family_under(name, formulas, evaluation):
            yield [{name: parse_expression(member), **formulas} for member in family]


def _family_under(name: str, excluded: Container[str], evaluation: Evaluation) -> list[str]:
    """The responses that this one is the largest of, such as ``drift_1…`` for ``max_drift``."""
    survived = evaluation.status == Status.SURVIVED
    top = evaluation.responses[name][survived]
    gaps = {
        other: top - values[survived]
        for other, values in evaluation.responses.items()
        if other not in excluded and _stem(other) != _stem(name) and _NAME.fullmatch(other)
    }
    rounding = 1e-9 * np.abs(top)
    under = [other for other, gap in gaps.items() if (gap >= -rounding).all()]
    # A part that governs in no run counts too, if it is named like one that does.
    stems = {_stem(other) for other in under if (gaps[other] <= rounding).any()}
    family = [other for other in under if _stem(other) in stems]
    return family if len(family) > 1 else []


def _stem(name: str) -> str:
    return re.sub(r"\d+", "#", name)
