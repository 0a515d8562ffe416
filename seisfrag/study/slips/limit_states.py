"""Limit states that no structure could reach, or that a structure at rest exceeds."""

import re
from collections.abc import Iterator

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.conditions import Condition
from seisfrag.methods.problem import Problem
from seisfrag.study.slips.dimensions import ACCELERATION, LENGTH, RATIO, Dimension
from seisfrag.study.slips.ranges import Usual
from seisfrag.study.slips.slip import Slip

# Here `keys` match the names of responses.
_LIMITS = (
    Usual(r"(\w+_)?drift(_\w+)?", "a drift limit", RATIO, 1.5e-4, 0.199),
    Usual(r"(\w+_)?acceleration(_\d+)?", "a limit on acceleration", ACCELERATION, 0, 4),
    Usual(r"(roof_)?displacement(_\d+)?", "a limit on displacement", LENGTH, 5e-4, 8),
    Usual(
        r"(max_)?ductility(_\d+)?", "a ductility", Dimension("", rule="It is 1 at yield."), 0, 99
    ),
)
_DECADES = np.geomspace(1e-9, 1e9, 19)


def unusual_limits(problem: Problem, shaken: bool) -> Iterator[Slip]:
    """Judges each limit state that rests on one kind of response, however it is written.

    ``shaken`` says that the responses are demands, and so that only large ones can be failures.
    """
    structure, units = problem.setting.structure, problem.setting.mean.units
    if structure is None or structure.takes_all_variables:  # a user's model has its own units
        return
    for name, condition in problem.limit_states.items():
        key, responses = ("limit_states", name), _responses(problem, condition)
        for usual in _LIMITS:
            if not responses or not all(re.fullmatch(usual.keys, each) for each in responses):
                continue
            exceeded = _exceeded(problem, condition, responses, _DECADES)
            if exceeded[0] and not exceeded[-1] and shaken:
                yield Slip(
                    key,
                    f"'{condition.text}' holds for a structure at rest.",
                    "A limit state is true when it is exceeded: turn the comparison round.",
                )
            elif exceeded[-1] and not exceeded[0]:
                values = _DECADES
                for _ in range(4):  # each round narrows the bracket a hundredfold
                    first = max(int(np.argmax(exceeded)), 1)
                    values = np.linspace(values[first - 1], values[first], 101)
                    exceeded = _exceeded(problem, condition, responses, values)
                limit = float(f"{values[np.argmax(exceeded)]:.5g}")
                yield from usual.judge({key: limit}, units)


def _responses(problem: Problem, condition: Condition) -> set[str]:
    """The analysis's responses behind a condition, through any derived ones."""
    names = set(condition.names)
    for name, expression in reversed(list(problem.derived.items())):
        if name in names:
            names |= expression.names
    return names - problem.derived.keys() - problem.setting.mean.scope.keys()


def _exceeded(problem: Problem, condition: Condition, responses: set[str], at: Floats) -> Bools:
    """Whether the mean structure exceeds the limit state when all its responses are ``at``."""
    scope = problem.setting.mean.scope | dict.fromkeys(responses, at)
    with np.errstate(all="ignore"):
        for name, expression in problem.derived.items():
            if expression.names <= scope.keys():
                scope[name] = expression.evaluate(scope)
        return np.broadcast_to(condition.holds(condition.margin(scope)), at.shape)
