"""Arithmetic typed in a study file. It is parsed into a tree here, and never run as code."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, suggest

_ONE_ARGUMENT = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "abs": np.abs,
}
_MANY_ARGUMENTS = {"min": np.minimum, "max": np.maximum}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
FUNCTIONS = (*_ONE_ARGUMENT, *_MANY_ARGUMENTS)

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<name>[A-Za-z_]\w*)|(?P<sign>\*\*|\S))",
    re.ASCII,
)
_GRAMMAR = f"Expressions hold numbers, names, + - * / ^ and {', '.join(FUNCTIONS)}."


class _Call(NamedTuple):
    function: str
    arguments: tuple["_Node", ...]


class _Chain(NamedTuple):
    """Operators applied from the left. Kept flat, so that a long sum is not a deep tree."""

    first: "_Node"
    rest: tuple[tuple[str, "_Node"], ...]


_Node = float | str | _Call | _Chain

Degrees = frozenset[tuple[float, float]]
"""The powers of two chosen quantities in each term of a formula."""

_PURE: Degrees = frozenset({(0, 0)})
_MOST_TERMS = 64


@dataclass(frozen=True)
class Expression:
    """A formula in named values, evaluated on whole arrays."""

    text: str
    tree: _Node

    @functools.cached_property
    def names(self) -> frozenset[str]:
        """The names that need a value. ``g`` is one of them, since it depends on the units."""
        return frozenset(_names(self.tree))

    def evaluate(self, values: Mapping[str, Any]) -> Floats:
        """The value, broadcast over ``values``. An undefined result is NaN or infinite."""
        if isinstance(self.tree, str):
            return np.asarray(values[self.tree], dtype=float)
        with np.errstate(all="ignore"):
            return np.asarray(_evaluate(self.tree, values), dtype=float)

    def over(self, divisor: "Expression") -> "Expression":
        """This formula divided by another."""
        tree = _Chain(self.tree, (("/", divisor.tree),))
        return Expression(f"({self.text}) / ({divisor.text})", tree)

    def branches(self) -> Iterator[list["Expression"]]:
        """For each ``max``, ``min`` or ``abs`` in it, the formulas that it switches between.

        They keep this formula's ``text``.
        """
        for trees in _branches(self.tree):
            yield [Expression(self.text, tree) for tree in trees]

    def degrees(self, of_names: Mapping[str, Degrees]) -> Degrees:
        """Its degrees, from those of its names. A name that is not given holds neither quantity."""
        return _degrees(self.tree, of_names)

    def rename(self, new_names: Mapping[str, str]) -> "Expression":
        """The same formula with some of its names replaced."""
        if not self.names & new_names.keys():
            return self

        def replace(token: re.Match[str]) -> str:
            name = token["name"]
            return token[0].replace(name, new_names[name]) if name in new_names else token[0]

        text = _TOKEN.sub(replace, self.text)
        return Expression(text, _Parser(text).parse())


@functools.lru_cache(maxsize=4096)  # the cases of a study repeat most of its expressions
def parse_expression(text: str) -> Expression:
    """Parse arithmetic.

    Raises:
        InputError: the text is anything else, is too large, or is a constant with no finite value.
    """
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(
            f"the expression is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters",
            "Name its parts as variables.",
        )
    expression = Expression(text.strip(), _Parser(text).parse())
    if not expression.names and not np.isfinite(expression.evaluate({})):
        raise InputError(f"'{expression.text}' is too large or has no value")
    return expression


class _Parser:
    """Recursive descent. Powers bind from the right, and tighter than a sign."""

    def __init__(self, text: str) -> None:
        self.shown = text.strip() if len(text) < 80 else f"{text[:60]}…"
        self.tokens = [
            (token.lastgroup, token[token.lastgroup or 0].replace("**", "^"))
            for token in _TOKEN.finditer(" ".join(text.replace("−", "-").split()))
        ]
        self.tokens.append((None, ""))
        self.position = 0
        self.depth = 0

    def parse(self) -> _Node:
        tree = self._sum()
        if self._next:
            raise self._unexpected()
        return tree

    @property
    def _next(self) -> str:
        return self.tokens[self.position][1]

    def _take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][1]

    def _unexpected(self) -> InputError:
        if not self._next:
            # YAML cuts {a: max(b, c)} at the comma, which leaves an open bracket behind.
            return InputError(
                f"the expression '{self.shown}' ends too early",
                "Inside braces or brackets, an expression with a comma needs quotes.",
            )
        mend = _GRAMMAR
        if re.fullmatch(r"[-+]?\d+,\d+", self.shown):
            mend = "Write decimals with a point, and no thousands separator."
        elif self._next == "%":
            mend = "Write a ratio such as 0.05, not a percentage."
        elif self.tokens[self.position][0] == "name":
            mend = "Numbers take the study's units with no suffix, and a product needs its *."
        return InputError(f"'{self._next}' is not allowed there in '{self.shown}'", mend)

    def _chain(self, operators: tuple[str, str], operand: Callable[[], _Node]) -> _Node:
        first = operand()
        rest = []
        while self._next in operators:
            rest.append((self._take(), operand()))
        return _Chain(first, tuple(rest)) if rest else first

    def _sum(self) -> _Node:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/"), self._signed))

    def _signed(self) -> _Node:
        self.depth += 1
        if self.depth > limits.EXPRESSION_DEPTH:
            raise InputError(
                f"'{self.shown}' is nested deeper than the limit of {limits.EXPRESSION_DEPTH}"
            )
        node: _Node
        if self._next in ("+", "-"):
            node = _Chain(0.0, ((self._take(), self._signed()),))
        else:
            node = self._atom()
            if self._next == "^":
                node = _Chain(node, ((self._take(), self._signed()),))
        self.depth -= 1
        return node

    def _atom(self) -> _Node:
        kind, text = self.tokens[self.position]
        if kind == "number":
            return float(self._take())
        if kind == "name":
            self._take()
            if self._next == "(":
                return self._call(text)
            return math.pi if text == "pi" else text
        if text != "(":
            raise self._unexpected()
        self._take()
        inner = self._sum()
        self._close()
        return inner

    def _call(self, function: str) -> _Node:
        if function not in FUNCTIONS:
            raise InputError(
                f"'{function}' is not a function that an expression may use",
                suggest(function, FUNCTIONS),
            )
        self._take()
        arguments = [self._sum()]
        while self._next == ",":
            self._take()
            arguments.append(self._sum())
        self._close()
        if (len(arguments) == 1) != (function in _ONE_ARGUMENT):
            wanted = "one argument" if function in _ONE_ARGUMENT else "two or more arguments"
            raise InputError(f"{function} takes {wanted}, in '{self.shown}'")
        return _Call(function, tuple(arguments))

    def _close(self) -> None:
        if self._next != ")":
            raise self._unexpected()
        self._take()


def _names(node: _Node) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, _Call):
        for argument in node.arguments:
            yield from _names(argument)
    elif isinstance(node, _Chain):
        yield from _names(node.first)
        for _, operand in node.rest:
            yield from _names(operand)


def _branches(node: _Node) -> Iterator[list[_Node]]:
    if isinstance(node, _Call):
        given = node.arguments
        if node.function in _MANY_ARGUMENTS:
            yield list(given)
        elif node.function == "abs":
            yield [given[0], _Chain(0.0, (("-", given[0]),))]
        for at, argument in enumerate(given):
            for trees in _branches(argument):
                yield [_Call(node.function, (*given[:at], t, *given[at + 1 :])) for t in trees]
    elif isinstance(node, _Chain):
        for trees in _branches(node.first):
            yield [_Chain(tree, node.rest) for tree in trees]
        for at, (operator, operand) in enumerate(node.rest):
            before, after = node.rest[:at], node.rest[at + 1 :]
            for trees in _branches(operand):
                yield [_Chain(node.first, (*before, (operator, t), *after)) for t in trees]


def _evaluate(node: _Node, values: Mapping[str, Any]) -> Any:
    if isinstance(node, str):
        return values[node]
    if isinstance(node, _Call):
        arguments = [_evaluate(argument, values) for argument in node.arguments]
        if node.function in _ONE_ARGUMENT:
            return _ONE_ARGUMENT[node.function](arguments[0])
        return functools.reduce(_MANY_ARGUMENTS[node.function], arguments)
    if isinstance(node, _Chain):
        result = _evaluate(node.first, values)
        for operator, operand in node.rest:
            result = _OPERATORS[operator](result, _evaluate(operand, values))
        return result
    return node


def _degrees(node: _Node, of_names: Mapping[str, Degrees]) -> Degrees:
    if isinstance(node, str):
        return of_names.get(node, _PURE)
    if isinstance(node, _Call):
        found = frozenset().union(*(_degrees(argument, of_names) for argument in node.arguments))
        return _raised(found, 0.5) if node.function == "sqrt" else found
    if not isinstance(node, _Chain):
        return _PURE
    found = _degrees(node.first, of_names)
    for operator, operand in node.rest:
        other = _degrees(operand, of_names)
        if operator in "+-":
            found |= other
        elif operator == "^":
            found = _raised(found, operand) if isinstance(operand, float) else _PURE
        else:
            other = _raised(other, -1 if operator == "/" else 1)
            found = frozenset((a + c, b + d) for a, b in found for c, d in other)
        found = frozenset(sorted(found)[:_MOST_TERMS])
    return found


def _raised(degrees: Degrees, power: float) -> Degrees:
    return frozenset((a * power, b * power) for a, b in degrees)
