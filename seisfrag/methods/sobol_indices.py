"""Sobol's first-order and total indices, by the design and estimators of Saltelli et al. (2010)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.moments import Moments
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.sensitivity import Targets

_ROUGH = 0.1  # a standard error with which an index cannot even rank the variables
_MANY_LOST = 0.05  # share of the samples


def check_sobol(problem: Problem, adaptive: bool) -> None:
    """Refuse a study whose variance has no such parts."""
    joint, key = problem.joint, ("sensitivity",)
    if adaptive:
        raise InputError(
            "Sobol indices need a fixed number of samples, at fixed intensities",
            "Give 'samples' without 'target_cov', and 'levels' in place of a search.",
            key=key,
        )
    if not joint.names:
        raise InputError("Sobol indices need random variables", "Give a variable a dist.", key=key)
    for first, second in np.argwhere(np.triu(joint.correlation, 1))[:1]:
        raise InputError(
            f"Sobol indices need independent variables, but '{joint.names[first]}' and "
            f"'{joint.names[second]}' are correlated",
            "Leave 'sensitivity' out: the shares of a regression allow for correlation.",
            key=key,
        )


def saltelli_design(first: Points, second: Points) -> Iterator[Points]:
    """Two independent sets A and B; and then A with each variable in turn taken from B."""
    assert first.numbers is not None and second.numbers is not None
    yield first
    yield second
    for column in range(first.values.shape[1]):
        values = first.values.copy()
        values[:, column] = second.values[:, column]
        numbers = second.numbers + (column + 1) * (second.numbers - first.numbers)
        yield replace(first, values=values, numbers=numbers)


class SobolIndices:
    """The measures ``sobol_first`` and ``sobol_total``, from the runs of `saltelli_design`.

    A target is averaged over the records. A fresh motion acts as one more variable, with no index.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._targets = problem, Targets(problem)
        self._shape = len(problem.levels), len(self._targets.names)
        columns = self._shape[0] * self._shape[1]
        self._spread = Moments(columns)
        self._effects = [(Moments(columns), Moments(columns)) for _ in problem.joint.names]
        self._pair: list[Floats] = []
        self._centre: Floats | None = None
        self._added = self._samples = 0

    def add(self, evaluation: Evaluation) -> None:
        """Take in the next set of runs, in the order of the design."""
        position = self._added % (len(self._effects) + 2)
        self._added += 1
        with np.errstate(all="ignore"):
            means = [
                np.where(usable, values, np.nan).mean(axis=1, where=evaluation.asked)
                for values, usable in self._targets.of(evaluation)
            ]
            values = np.array(means).transpose(1, 2, 0).reshape(len(evaluation.weights), -1)
            if position < 2:
                self._pair = [*self._pair[:position], values]
                self._samples += len(values) * position
                self._spread.add(values, None, np.isfinite(values))
                return
            if self._centre is None:  # a large mean would drown the first-order effect in noise
                self._centre = np.nan_to_num(self._spread.result(False)[2])
            first, second = self._pair
            change = values - first
            terms = (second - self._centre) * change, change**2 / 2
        for moments, term in zip(self._effects[position - 2], terms, strict=True):
            moments.add(term, None, np.isfinite(terms[0]))

    def report(self, findings: Findings) -> None:
        """Add rows to ``sensitivity``, for the targets that vary."""
        _, _, centre, variance = self._spread.result(True)
        results = np.array([[moments.result(True) for moments in pair] for pair in self._effects])
        count, _, mean, scatter = results.transpose(2, 3, 1, 0)  # (columns, 2, variables)
        watched = self._problem.setting.wanted | {*self._problem.derived, *self._targets.states}
        errors, losses = {}, {}
        for column, (slot, position) in enumerate(np.ndindex(self._shape)):
            target, level = self._targets.names[position], self._problem.levels[slot]
            place = f"'{target}'" + ("" if level is None else f" at level {level:.4g}")
            if target in watched and target != "collapsed":
                losses[place] = 1 - count[column].min() / self._samples
            if count[column].min() < 2 or not variance[column] > (1e-11 * centre[column]) ** 2:
                continue
            error = np.sqrt(scatter[column] / count[column]) / variance[column]
            if target in watched and target != "collapsed":
                errors[place] = error.max()
            for order, measure in enumerate(("sobol_first", "sobol_total")):
                findings.add(
                    "sensitivity",
                    level=level,
                    target=target,
                    variable=self._problem.joint.names,
                    measure=measure,
                    value=mean[column, order] / variance[column],
                    std_error=error[order],
                )
        findings.warnings += _doubts(errors, losses)


def _doubts(errors: dict[str, float], losses: dict[str, float]) -> Iterator[str]:
    if max(losses.values(), default=0) > _MANY_LOST:
        place = max(losses, key=losses.__getitem__)
        yield (
            f"The Sobol indices of {place} leave out {losses[place]:.0%} of the samples, in which "
            "a run collapsed or failed. The variables are not independent among the rest, so read "
            "the indices at a lower intensity, or those of 'collapsed'."
        )
    if max(errors.values(), default=0) > _ROUGH:
        place = max(errors, key=errors.__getitem__)
        yield (
            f"The Sobol indices of {place} have standard errors of up to {errors[place]:.2g}. "
            "Raise 'samples'."
        )
