"""The three ways to write ``cases``: by name, in a table, or as a grid."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, GetPydanticSchema, TypeAdapter, ValidationInfo, model_validator
from pydantic_core import core_schema

from seisfrag.base import limits
from seisfrag.base.blocks import Block, Identifier, Text, one_or_many, refusal
from seisfrag.base.sources import File

NamedCases = Annotated[dict[Identifier, dict[str, Any] | None], Field(max_length=limits.CASES)]


class CaseTable(Block):
    """Cases from a table. A header is a variable, or a key as `--set` writes it."""

    file: File
    """A row for each case. An empty cell changes nothing."""
    id: Text | None = None
    """The column of names; by default the first there is of `taxonomy`, `id`, `case` and `name`."""
    ignore: Annotated[tuple[Text, ...], one_or_many(Text)] = ()
    """Columns that set nothing, such as notes."""


class Steps(Block):
    """Evenly spaced values along an axis of a grid."""

    start: float = Field(alias="from")
    """The first."""
    to: float
    """The last."""
    count: Annotated[int, Field(ge=2, le=limits.LISTED_CASES)]
    """How many."""
    spacing: Literal["linear", "log"] = "linear"
    """Even in the values, or in their logarithms."""

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.spacing == "log" and min(self.start, self.to) <= 0:
            raise refusal("steps in the logarithm need positive ends")
        return self

    def values(self) -> list[float]:
        """All of them, without the last digits that stepping leaves."""
        space = np.geomspace if self.spacing == "log" else np.linspace
        return [float(f"{value:.12g}") for value in space(self.start, self.to, self.count)]


def _read_values(given: Any) -> list[Any] | Steps:
    """Steps are not spelt out yet, since the grid may be too large."""
    if isinstance(given, dict):
        return Steps.model_validate(given)
    if not isinstance(given, list) or not given:
        raise refusal("expected a list of values, or {from: …, to: …, count: …}")
    return given


def _values_schema(source: Any, handler: Any) -> core_schema.CoreSchema:
    written = handler.generate_schema(list[Any] | Steps)
    return core_schema.no_info_plain_validator_function(
        _read_values, json_schema_input_schema=written
    )


_Values = Annotated[list[Any] | Steps, GetPydanticSchema(_values_schema)]


def _length(values: list[Any] | Steps) -> int:
    return values.count if isinstance(values, Steps) else len(values)


def too_many_cells(cases: int, keys: int) -> str:
    """Why a table or a grid of this size is refused, if it is."""
    if keys > limits.CASE_KEYS:
        return f"sets {keys:,} keys, and the limit is {limits.CASE_KEYS:,}"
    if cases > limits.LISTED_CASES:
        many = f"{cases:,}" if cases < 1e15 else "countless"
        return f"makes {many} cases, and the limit is {limits.LISTED_CASES:,}"
    if cases * keys > limits.CASE_CELLS:
        return (
            f"sets {keys:,} keys in each of {cases:,} cases, and the limit on their product is "
            f"{limits.CASE_CELLS:,}"
        )
    return ""


class CaseGrid(Block):
    """Cases for every crossing of some axes, called `case_1`, `case_2` and so on."""

    grid: tuple[dict[str, _Values], ...] = Field(min_length=1)
    """The axes, of which the last changes fastest. Each maps variables or keys to lists, which move
    together, or to `{from, to, count}` with `spacing: log` if wanted."""

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        for index, axis in enumerate(self.grid):
            if len(lengths := dict.fromkeys(map(_length, axis.values()))) != 1:
                counts = " and ".join(map(str, lengths)) or "no"
                raise refusal(
                    f"an axis's lists move together, but these have {counts} values",
                    "Make them equally long, or give each an axis of its own.",
                    ("grid", index),
                )
        if cause := too_many_cells(math.prod(self.shape), sum(map(len, self.grid))):
            raise refusal(cause, key=("grid",))
        return self

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return tuple(_length(next(iter(axis.values()))) for axis in self.grid)


_NAMED: TypeAdapter[dict[str, Any]] = TypeAdapter(NamedCases)


def is_listed(given: Any) -> bool:
    """Whether ``cases``, as written, is a table or a grid. A mapping is a case of that name."""
    return isinstance(given, dict) and (
        isinstance(given.get("file"), str) or isinstance(given.get("grid"), list)
    )


def _read_cases(given: Any, info: ValidationInfo) -> Any:
    if isinstance(given, str):
        raise refusal("expected a block of keys", "For a table, write {file: …}.")
    if not is_listed(given):
        if isinstance(given, dict) and len(given) > limits.CASES:
            cause = f"has {len(given):,} named cases, and the limit is {limits.CASES}"
            raise refusal(cause, "Put them in a table: {file: cases.csv}.")
        return _NAMED.validate_python(given)
    form = CaseTable if isinstance(given.get("file"), str) else CaseGrid
    for key, value in given.items():
        if key not in form.model_fields and (isinstance(value, dict) or key in ("file", "grid")):
            mend = "Keep one form: named cases, a table or a grid."
            raise refusal("the forms of 'cases' do not mix", mend, (key,))
    return form.model_validate(given, context=info.context)


def _cases_schema(source: Any, handler: Any) -> core_schema.CoreSchema:
    written = handler.generate_schema(NamedCases | CaseTable | CaseGrid)
    return core_schema.with_info_plain_validator_function(
        _read_cases, json_schema_input_schema=written
    )


AnyCases = Annotated[dict[str, Any] | CaseTable | CaseGrid, GetPydanticSchema(_cases_schema)]
