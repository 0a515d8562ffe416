"""Storey loss functions: the cost of repair, as a ratio of a storey's value, against its demand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Count, one_or_many, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.sources import File
from seisfrag.base.tables import Sheet, read_table
from seisfrag.base.wording import some_of
from seisfrag.risk.demands import GREATEST_DRIFT, PER_CENT, demand_column, demand_factor

Part = Literal["structural", "drift_sensitive", "acceleration_sensitive"]
REPAIRS: tuple[Part, ...] = get_args(Part)
StoreyCurve = Callable[[Floats], Floats]
"""From demands, none negative, to losses."""

_USUAL_ENDS = {"drift": 0.25, "acceleration": 10.0}  # a ratio, and g


def demand_of(part: Part) -> str:
    """What a part's damage follows: ``drift`` or ``acceleration``."""
    return "acceleration" if part == "acceleration_sensitive" else "drift"


@dataclass(frozen=True, eq=False)
class Polyline:
    """Straight between its points, and level after the last."""

    demands: Floats
    losses: Floats
    warnings: tuple[str, ...] = ()

    def __call__(self, demand: Floats) -> Floats:
        return np.interp(demand, self.demands, self.losses)


class LossFunction(Block):
    """A storey's loss against its demand. It is straight between its points, starts from (0, 0),
    and is level after its last point."""

    part: Part
    """`structural` and `drift_sensitive` follow the storey's peak drift ratio, and
    `acceleration_sensitive` the floor's peak acceleration in g."""
    points: tuple[tuple[float, float], ...] = Field((), max_length=limits.LOSS_POINTS)
    """Pairs of `[demand, loss]`. The loss is a ratio of the storey's own value."""
    file: File | None = None
    """In place of `points`: a table with the columns `drift` or `acceleration`, and `loss`."""
    storeys: Annotated[tuple[Count, ...], Field(min_length=1), one_or_many(int)] | None = None
    """The storeys that it holds for, from 1; all by default. Functions in one storey add up."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.points) == bool(self.file):
            raise refusal("give either 'points' or a 'file'")
        if self.storeys and len(set(self.storeys)) < len(self.storeys):
            raise refusal("a storey is listed twice", key=("storeys",))
        try:
            _ = self.curve
        except InputError as error:
            cause = str(replace(error, mend="", key=()))
            raise refusal(cause, error.mend, error.key or ("file",)) from None
        return self

    @cached_property
    def curve(self) -> Polyline:
        """The function itself."""
        kind = demand_of(self.part)
        if self.file is None:
            demands, losses = np.array(self.points).T
            return _polyline(kind, demands, losses, None)
        sheet = read_table(self.file.data, self.file.name)
        sheet.limit_rows(limits.LOSS_POINTS, "points")
        columns = {name: demand_column(sheet, name) for name in (kind, "loss")}
        demands, losses = (
            sheet.numbers(column) * demand_factor(sheet, column, name)
            for name, column in columns.items()
        )
        curve = _polyline(kind, demands, losses, sheet)
        warnings = [*curve.warnings, *sheet.warnings]
        if spare := [name for i, name in enumerate(sheet.header) if i not in columns.values()]:
            warnings.append(
                f"{sheet.file}: only '{kind}' and 'loss' are used, and not {some_of(spare, 8)}."
            )
        return replace(curve, warnings=tuple(warnings))


def _polyline(kind: str, demands: Floats, losses: Floats, sheet: Sheet | None) -> Polyline:
    faults = (
        ((demands < 0) | (losses < 0), "a demand or a loss cannot be negative", ""),
        (losses > 1, "a loss of {loss:g} is more than the storey's whole value", PER_CENT),
        (
            (demands > GREATEST_DRIFT) & (kind == "drift"),
            "a drift ratio of {demand:g} is beyond any building",
            PER_CENT,
        ),
        (
            np.diff(demands, prepend=-1) <= 0,
            "the demands must rise, but {demand:g} does not",
            "Put the demand first in each point, and the least demand first.",
        ),
        ((demands == 0) & (losses > 0), "there can be no loss at no demand", "Start from (0, 0)."),
    )
    for wrong, cause, mend in faults:
        for row in np.flatnonzero(wrong)[:1].tolist():
            cause = cause.format(demand=demands[row], loss=losses[row])
            raise (
                sheet.error(cause, mend, row)
                if sheet
                else InputError(cause, mend, key=("points", row))
            )
    warnings = []
    if demands[-1] > _USUAL_ENDS[kind]:
        mend = PER_CENT if kind == "drift" else "Accelerations are in g."
        warnings.append(f"its {kind}s reach {demands[-1]:g}, which no building survives. {mend}")
    start = [0.0] * bool(demands[0])
    return Polyline(np.r_[start, demands], np.r_[start, losses], tuple(warnings))
