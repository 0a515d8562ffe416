"""Random vibration at each point estimate of a study's variables, and the average over them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.methods.problem import Points, Problem
from seisfrag.methods.random_vibration import translation
from seisfrag.methods.random_vibration.equations import Equations, Moments, Spread
from seisfrag.methods.random_vibration.first_passage import Formula, Response
from seisfrag.methods.random_vibration.model import Model, split_sides
from seisfrag.methods.random_vibration.thresholds import (
    find_threshold,
    limited_response,
    responses_behind,
)
from seisfrag.methods.random_vibration.uncertainty import PROBITS, Axes


@dataclass(frozen=True)
class Options:
    """The method's settings."""

    closure: str
    formula: Formula
    safeguard: bool
    coupled: bool


class Barrier(NamedTuple):
    """A height that one of a model's outputs may pass."""

    output: int
    height: float
    sides: tuple[int, ...]  # +1, -1, or both


@dataclass(frozen=True, eq=False)
class Point:
    """One set of values of the variables."""

    inputs: Inputs
    model: Model  # shared by points that differ only in their limits or amplitude
    barriers: dict[str, list[Barrier]]  # by limit state, which is exceeded when any is passed


@dataclass(frozen=True)
class Estimate:
    """A limit state's probability under one process at one level."""

    linearised: float
    safeguard: float  # NaN if there is none
    elastic: bool  # whether the limit comes before yield

    @property
    def pf(self) -> float:
        """The larger of the two, but before yield the safeguard is the structure itself."""
        if self.elastic and not np.isnan(self.safeguard):
            return self.safeguard
        return float(np.fmax(self.linearised, self.safeguard))


@dataclass(frozen=True, eq=False)
class Solution:
    """Under one process at one level. The lists have an entry for each of the axes' points."""

    axes: Axes
    models: list[Model]
    moments: list[Moments]
    grounds: list[Spread]  # of the ground's acceleration, in g
    estimates: dict[str, Estimate]  # by limit state, over all the points


def make_axes(problem: Problem, closure: str) -> Axes:
    """An axis for each variable that has any effect, turned so that one alone changes the period.

    Near resonance, the effects of a mass and a stiffness would be far from adding up.
    """
    joint, setting = problem.joint, problem.setting
    named = {name for condition in problem.limit_states.values() for name in condition.names}
    amplitudes = {n for m in setting.motions if m.amplitude for n in m.amplitude.random_names}
    effective = problem.analysed | amplitudes | problem.random_names(named)
    rows = [index for index, name in enumerate(joint.names) if name in effective]
    directions = np.eye(len(joint.names))[joint.factor[rows].any(axis=0)]
    if problem.analysed and len(directions) > 1:
        recorders = make_points(problem, closure, np.vstack([0 * directions[0], directions]))
        frequencies = np.log([abs(recorder.model.equations.roots[0]) for recorder in recorders])
        slopes = frequencies[1:] - frequencies[0]
        if (tuning := np.abs(slopes) > 1e-6).any():
            turn = np.linalg.qr(slopes[tuning, None], mode="complete").Q
            turned = turn.T @ directions[tuning]
            directions = np.vstack([turned[:1], directions[~tuning], turned[1:]])
    return Axes(directions)


def make_points(problem: Problem, closure: str, standard: Floats | None = None) -> list[Point]:
    """The study at each of some points of standard normal space; by default, at its origin."""
    joint, setting = problem.joint, problem.setting
    named = {name for condition in problem.limit_states.values() for name in condition.names}
    values = joint.from_standard(np.zeros((1, len(joint.names))) if standard is None else standard)
    moving, steady = responses_behind(problem, named)
    analysed = [index for index, name in enumerate(joint.names) if name in problem.analysed]
    models: dict[bytes, Model] = {}
    points = []
    for row in values:
        inputs, key = problem.inputs(row[None]), row[analysed].tobytes()
        if key not in models:
            models[key] = translation.build_model(setting.structure, inputs, closure, moving)
        model, barriers = models[key], {}
        scope = inputs.scope | _steady_responses(problem, row, steady)
        drift = problem.evaluator.collapse_drift
        collapse = _barriers(model, "max_drift", drift.evaluate(inputs)[0]) if drift else []
        for name in problem.limit_states:
            response = translation.readable(model, limited_response(problem, name), name)
            limit = find_threshold(problem, name, scope)
            barriers[name] = _barriers(model, response, limit) + collapse
        points.append(Point(inputs, model, barriers))
    return points


def _barriers(model: Model, response: str, limit: float) -> list[Barrier]:
    return [Barrier(*each, split_sides(response)[1]) for each in model.barriers(response, limit)]


def _steady_responses(problem: Problem, values: Floats, names: set[str]) -> dict[str, Any]:
    """Periods and pushover thresholds, which the analysis gives whatever the motion."""
    if not names:
        return {}
    levels = np.array(problem.setting.levels[:1]) if problem.setting.levels else None
    batch = problem.batch(Points(values[None], records=(0,), levels=levels))
    found = problem.evaluator.evaluate(batch).values
    return {name: found[name].ravel()[0] for name in names}


class Solver:
    """Solves under one process; a linear system only once for all levels that scale it."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        process: translation.Gaussian,
        axes: Axes,
        points: list[Point],
    ) -> None:
        self._problem, self._options, self._process = problem, options, process
        self._axes, self._points = axes, points
        self._solved: dict[Hashable, Moments] = {}
        self._grounds: dict[Model, Spread] = {}

    def at(self, level: float | None) -> Solution:
        """The moments at each point, and each limit state's probability over all of them."""
        gauge, points = self._problem.setting.gauge, self._points
        if gauge and gauge.name == "magnitude":
            self._solved.clear()
            self._grounds.clear()
        yielding: dict[Hashable, Moments] = {}
        scaled = cache(Moments.scaled)  # so that points that differ only in limits share peaks
        moments: list[Moments] = []
        grounds: list[Spread] = []
        guards: list[dict[str, list[Moments]]] = []
        for point in points:
            excitation = translation.excitation_at(self._process, point.inputs, gauge, level)
            factor = translation.factor_at(self._process, point.inputs, gauge, level)
            model, equations = point.model, point.model.equations
            if model not in self._grounds:
                self._grounds[model] = excitation.ground()
            grounds.append(self._grounds[model].scaled(factor / point.inputs.units.gravity))
            if equations.springs is None:
                moments.append(scaled(self._linear(model, equations, excitation), factor))
            else:
                if (model, factor) not in yielding:
                    found = excitation.linearised(equations, factor, self._options.coupled)
                    yielding[model, factor] = found
                moments.append(yielding[model, factor])
            guards.append({name: [] for name in point.barriers})
            for name, barriers in point.barriers.items() if self._options.safeguard else ():
                for output, height, _ in barriers:
                    if (softened := model.safeguard(output, height)) is not None:
                        found = self._linear((model, output, height), softened, excitation)
                        guards[-1][name].append(scaled(found, factor))
        estimates = {
            name: self._estimate(name, moments, [each[name] for each in guards])
            for name in self._problem.limit_states
        }
        return Solution(self._axes, [point.model for point in points], moments, grounds, estimates)

    def _linear(
        self, key: Hashable, equations: Equations, under: translation.Excitation
    ) -> Moments:
        if key not in self._solved:
            self._solved[key] = under.linear(equations)
        return self._solved[key]

    def _estimate(self, name: str, moments: list[Moments], guards: list[list[Moments]]) -> Estimate:
        linearised, guarded, centre = [], [], self._points[0]
        for point, own, softened in zip(self._points, moments, guards, strict=True):
            barriers = point.barriers[name]
            linearised.append([(own, each) for each in barriers])
            pairs = zip(softened, barriers, strict=False)
            guarded.append([(found, each._replace(output=0)) for found, each in pairs])
        # The first barrier is the limit state's own, and one of collapse can only be lower.
        first = centre.barriers[name][0]
        lowest = min(each.height for each in centre.barriers[name] if each.output == first.output)
        return Estimate(
            self._average(linearised),
            self._average(guarded) if guarded[0] else np.nan,
            centre.model.still_elastic(first.output, lowest),
        )

    def _average(self, points: Sequence[Sequence[tuple[Moments, Barrier]]]) -> float:
        """Storeys move nearly together, so the likeliest to pass its barrier stands for all."""
        formula, coupled = self._options.formula, self._options.coupled
        if len(points) == 1:
            return max(
                Response(moments, output, sides, coupled).probability(formula, height)
                for moments, (output, height, sides) in points[0]
            )

        @cache
        def peaks(moments: Moments, output: int, sides: tuple[int, ...]) -> Floats:
            return Response(moments, output, sides, coupled).quantiles(formula, PROBITS)

        ratios = np.array(
            [
                np.max([peaks(own, b.output, b.sides) / b.height for own, b in point], axis=0)
                for point in points
            ]
        )
        if not ratios.any():
            return 0.0
        if not ratios[0].all():
            raise InputError(
                "rvt averages about the variables' medians, and there the motion is zero",
                translation.USE_MC,
                key=("records",),
            )
        return self._axes.probability(ratios)
