"""A study's variables: their order, their copies, and their ties to the numbers that name them."""

import graphlib
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block
from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.base.expressions import FUNCTIONS
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.base.units import Units
from seisfrag.base.wording import some_of
from seisfrag.probability.distributions import Distribution
from seisfrag.probability.joint import Joint, build_joint

_Value = TypeVar("_Value")
_GROUPS = {"sections": "", "storeys": "", "floors": "floor", "planes": "plane", "walls": "wall"}


def map_quantities(value: _Value, change: Callable[[Quantity, Key], Quantity], key: Key) -> _Value:
    """A copy of a block, or of any nest of them, with each quantity changed."""
    result: Any = value
    if isinstance(value, Quantity):
        result = change(value, key)
    elif isinstance(value, Block):
        fields = type(value).model_fields.items()
        result = value.model_copy(
            update={
                name: map_quantities(getattr(value, name), change, (*key, field.alias or name))
                for name, field in fields
            }
        )
        result.__pydantic_fields_set__ = value.model_fields_set
    elif isinstance(value, dict):
        result = {name: map_quantities(item, change, (*key, name)) for name, item in value.items()}
    elif type(value) in (tuple, list):
        result = type(result)(map_quantities(v, change, (*key, i)) for i, v in enumerate(result))
    return result


def outline(value: Any, quantities: list[Quantity]) -> Hashable:
    """A block, or any nest of them, but for its quantities, which are added to ``quantities``.

    They come in the order in which `map_quantities` meets them.
    """
    if isinstance(value, Quantity):
        quantities.append(value)
        return Quantity
    if isinstance(value, Block):
        parts = [getattr(value, name) for name in type(value).model_fields]
        return type(value), frozenset(value.model_fields_set), outline(parts, quantities)
    if isinstance(value, dict):
        return tuple(value), outline(list(value.values()), quantities)
    if type(value) in (tuple, list):
        return tuple([outline(item, quantities) for item in value])
    return value if isinstance(value, Hashable) else id(value)


def in_order(formulas: Mapping[str, Quantity], section: str) -> list[str]:
    """The names of some formulas, each after those that it uses."""
    graph = {name: sorted(q.expression.names & formulas.keys()) for name, q in formulas.items()}
    try:
        return list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError(
            f"the definitions are circular: {' → '.join(cycle[:12])}",
            "Give one of them a value that does not depend on the others.",
            key=(section, cycle[0]),
        ) from None


def check_name(name: str, key: Key) -> None:
    """Refuse a name that expressions already give a meaning."""
    if name in ("g", "pi", *FUNCTIONS):
        raise InputError(f"'{name}' is built into expressions", "Choose another name.", key=key)


@dataclass(frozen=True)
class Variables:
    """Every variable of a study, with those marked ``each`` replaced by their copies."""

    joint: Joint
    formulas: dict[str, Quantity]  # each after those that it names
    origins: dict[str, frozenset[str]]  # the random variables behind each variable
    copies: dict[str, tuple[str, ...]]  # of each declared random variable
    units: Units

    def inputs(self, points: Floats) -> Inputs:
        """All variables, from the random ones as (points, variables)."""
        columns = np.ascontiguousarray(points.T, dtype=float)
        values = dict(zip(self.joint.names, columns, strict=True))
        inputs = Inputs(len(points), values, self.units)
        for name, formula in self.formulas.items():
            values[name] = formula.evaluate(inputs)
        return inputs


class Binder:
    """Ties the quantities of a study's blocks to its variables."""

    def __init__(self, declared: Mapping[str, Distribution | Quantity]) -> None:
        self._declared = declared
        self._laws = {n: law for n, law in declared.items() if isinstance(law, Distribution)}
        self._origins = {name: frozenset({name}) for name in self._laws}
        self._formulas: dict[str, Quantity] = {}
        self._repeated = {name for name, law in self._laws.items() if law.each}
        self._with_g = {"g"}
        self._copies: dict[str, dict[str, str]] = {}  # by variable, then by section or storey
        self._ungrouped: list[Quantity] = []
        self.bound: list[Quantity] = []
        self.named: set[str] = set()  # by some block, or by another variable
        for name in declared:
            check_name(name, ("variables", name))
        formulas = {n: given for n, given in declared.items() if isinstance(given, Quantity)}
        for name in in_order(formulas, "variables"):
            names = formulas[name].expression.names
            self._check_known(names, ("variables", name))
            self._define(name, replace(formulas[name], key=("variables", name)))
            for marked in (self._repeated, self._with_g):
                if names & marked:
                    marked.add(name)

    def bind(self, value: _Value, *key: str | int) -> _Value:
        """A copy of ``value`` whose quantities know their place and their random variables."""
        return map_quantities(value, self._bind, key)

    def finish(self, correlation: Sequence[tuple[str, str, float]], units: Units) -> Variables:
        """The variables, once every block is bound."""
        copied = self._copies.keys() & self._laws.keys()
        gone = {name for name, origins in self._origins.items() if origins & copied}
        for quantity in self._ungrouped:
            self.refuse_ambiguous(quantity.expression.names, quantity.key)
        copies = {
            name: tuple(self._copies[name].values()) if name in copied else (name,)
            for name, law in self._declared.items()
            if isinstance(law, Distribution)
        }
        laws = {copy: self._laws[copy] for names in copies.values() for copy in names}
        if len(laws) > limits.VARIABLES:
            cause = f"'each' makes {len(laws):,} variables, and the limit is {limits.VARIABLES:,}"
            raise InputError(cause, key=("variables",))
        pairs = [(i, pair) for i, entry in enumerate(correlation) for pair in self._pairs(*entry)]
        try:
            joint = build_joint(laws, [pair for _, pair in pairs])
        except InputError as error:
            if len(error.key) > 1:
                entry = pairs[int(error.key[1])][0]
                error = replace(error, key=("correlation", entry, *error.key[2:]))
            raise error from None
        return Variables(
            joint,
            {name: formula for name, formula in self._formulas.items() if name not in gone},
            {name: origins for name, origins in self._origins.items() if name not in gone},
            copies,
            units,
        )

    def refuse_ambiguous(self, names: Iterable[str], key: Key) -> None:
        """Refuse, outside any section or storey, a variable that differs between them."""
        for name in sorted(names):
            for origin in sorted(self._origins.get(name, frozenset()) & self._copies.keys()):
                raise InputError(
                    f"'{name}' has no single value here, since '{origin}' is drawn for each "
                    "section or storey",
                    f"Name one copy: {some_of(self._copies[origin].values(), 6)}.",
                    key=key,
                )

    def _check_known(self, names: frozenset[str], key: Key) -> None:
        self.named |= names
        for name in sorted(names):
            if name != "g" and name not in self._declared and name not in self._origins:
                mend = suggest(name, self._declared) or "Define it under 'variables'."
                raise InputError(f"'{name}' is not a variable", mend, key=key)

    def _with_origins(self, quantity: Quantity) -> Quantity:
        found = (self._origins.get(name, ()) for name in quantity.expression.names)
        return replace(quantity, random_names=tuple(sorted(set().union(*found))))

    def _define(self, name: str, formula: Quantity) -> None:
        self._formulas[name] = self._with_origins(formula)
        self._origins[name] = frozenset(self._formulas[name].random_names)

    def _bind(self, quantity: Quantity, key: Key) -> Quantity:
        names = quantity.expression.names
        self._check_known(names, key)
        if quantity.range.in_g and not self._with_g.isdisjoint(names):
            raise InputError(
                f"accelerations are already in g, but '{quantity.expression.text}' is made from "
                "the constant g",
                "Write 0.3 for 0.3 g.",
                key=key,
            )
        group = _group(key)
        if group:
            quantity = self._within(quantity, group)
        quantity = self._with_origins(replace(quantity, key=key))
        if not group:
            self._ungrouped.append(quantity)
        self.bound.append(quantity)
        return quantity

    def _within(self, quantity: Quantity, group: str) -> Quantity:
        """The quantity in terms of a group's own copies, which are made as they are needed."""
        needed = set(quantity.expression.names & self._repeated)
        if not needed:
            return quantity
        ordered = [name for name in (*self._laws, *self._formulas) if name in self._repeated]
        for name in reversed(ordered):
            if name in needed and name in self._formulas:
                needed |= self._formulas[name].expression.names & self._repeated
        renaming = {name: f"{name}_{group}" for name in ordered if name in needed}
        for name, copy in renaming.items():
            if group in self._copies.setdefault(name, {}):
                continue
            if copy in self._origins:
                raise InputError(
                    f"the copy of '{name}' for {group} would be called '{copy}', which is taken",
                    "Rename one of them.",
                    key=("variables", name),
                )
            self._copies[name][group] = copy
            if name in self._laws:
                self._laws[copy], self._origins[copy] = self._laws[name], frozenset({copy})
            else:
                formula = self._formulas[name]
                self._define(copy, replace(formula, expression=formula.expression.rename(renaming)))
        return replace(quantity, expression=quantity.expression.rename(renaming))

    def _pairs(self, first: str, second: str, value: float) -> list[tuple[str, str, float]]:
        """Two variables with copies are correlated within each group that has both."""
        ones, others = (self._copies.get(n) if n in self._laws else None for n in (first, second))
        if ones and others:
            return [(ones[group], others[group], value) for group in ones if group in others]
        return [
            (one, other, value)
            for one in (ones.values() if ones else [first])
            for other in (others.values() if others else [second])
        ]


def _group(key: Key) -> str:
    """The section, storey, floor or plane that ``key`` lies in, as a suffix for a name."""
    if key[:1] != ("structure",):
        return ""
    labels = [
        f"{_GROUPS[part]}{entry + 1}"
        if isinstance(entry, int)
        else re.sub(r"\W", "_", entry, flags=re.ASCII)
        for part, entry in pairwise(key)
        if isinstance(part, str) and part in _GROUPS
    ]
    return "_".join(labels)
