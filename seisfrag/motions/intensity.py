"""The ``intensity`` block: what measures a motion's strength, and the levels it is scaled to."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from seisfrag.base.blocks import Block, Text, one_or_many, refusal
from seisfrag.base.errors import Key
from seisfrag.motions.entries import Entries
from seisfrag.motions.gauge import IN_G, Gauge, Measure, Period

__all__ = ["Gauge", "Intensity", "Search", "Stripe"]

_HIGHEST_G = 100
_HIGHEST_MAGNITUDE = 10


_Level = Annotated[float, Field(gt=0, strict=True)]


class Search(Block):
    """Incremental dynamic analysis: find the intensity at which each run reaches each limit."""

    up_to: _Level
    """The highest intensity tried. A run that survives it has a censored capacity."""
    tolerance: float = 0.01
    """The relative width to which a capacity is bracketed."""

    @model_validator(mode="after")
    def _check_tolerance(self) -> Self:
        if not 1e-9 <= self.tolerance < 1:
            raise refusal(
                f"must be a ratio from 1e-9 to below 1, not {self.tolerance:g}",
                "Write 0.01 for 1%.",
                ("tolerance",),
            )
        return self


class SetTarget(Block):
    """The target that a set was selected for, which the report draws it against."""

    periods: Annotated[tuple[Period, ...], Field(min_length=2, max_length=200)]
    """In s."""
    psa: tuple[PositiveFloat, ...]
    """Its geometric mean at each, in g."""
    dispersion: tuple[NonNegativeFloat, ...]
    """The standard deviation of ln(psa) at each."""

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if not len(self.periods) == len(self.psa) == len(self.dispersion):
            raise refusal("'periods', 'psa' and 'dispersion' must be equally long")
        return self


class Stripe(Block):
    """A level with records of its own."""

    level: Annotated[_Level, Field(lt=1e12)] | None = None
    """The intensity; by default that of `return_period` on the hazard curve."""
    return_period: Annotated[float, Field(gt=0, le=1e12, strict=True)] | None = None
    """In years; by default that of `level` on the hazard curve, if the study has one."""
    records: Annotated[Entries, Field(min_length=1)]
    """As the study's `records`."""
    target: SetTarget | None = None
    """What `seisfrag record select` matched them to. It changes no result."""


class Intensity(Measure):
    """How records are measured and scaled. With no `levels`, `stripes` or `search`, they are only
    measured."""

    levels: Annotated[tuple[_Level, ...], one_or_many(_Level)] = ()
    """The intensities that every record is scaled to, rising."""
    labels: Annotated[tuple[Text, ...], one_or_many(Text)] = ()
    """A name for each level in the damage matrix, such as a Mercalli grade."""
    search: Search | None = None
    """In place of `levels`."""
    stripes: Annotated[
        tuple[Stripe | str, ...], Field(max_length=1000), one_or_many(Stripe | str)
    ] = ()
    """In place of `levels` and of the study's `records`: rising levels, each with its own records.
    A path stands for a set file that holds a stripe's keys."""
    rescale: bool = True
    """With `false`, a stripe's records keep their own `scale`, and `level` is only what the stripe
    is fitted at."""
    also: Annotated[tuple[Measure, ...], Field(max_length=200), one_or_many(Measure)] = ()
    """Further measures of unscaled records, each with its own fragility and vulnerability curves.
    Damage and risk use the main one."""

    @model_validator(mode="after")
    def _check_also(self) -> Self:
        if self.also and (self.levels or self.search or self.stripes):
            cause = "'also' is for records that are used as they are"
            raise refusal(cause, "Remove it, or the levels, stripes or search.", ("also",))
        seen = [(self.measure, self.period)]
        for index, other in enumerate(self.also):
            if other.measure in ("scale", "magnitude"):
                raise refusal(f"a record has no '{other.measure}' to read", key=("also", index))
            if (other.measure, other.period) in seen:
                cause = "an earlier measure has this name and period, which tell their rows apart"
                raise refusal(cause, "Keep one.", ("also", index))
            seen.append((other.measure, other.period))
        return self

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        ways = [key for key in ("levels", "search", "stripes") if getattr(self, key)]
        if len(ways) > 1:
            raise refusal(f"'{ways[0]}' and '{ways[1]}' cannot both be given", "Keep one.")
        if not (self.rescale or self.stripes):
            mend = "To use records as they are, leave 'levels' out."
            raise refusal("'rescale' is for 'stripes'", mend, ("rescale",))
        for index, (lower, upper) in enumerate(pairwise(self.levels), start=1):
            if upper <= lower:
                raise refusal(
                    f"levels must rise, but {upper:g} follows {lower:g}",
                    "List each level once, from the lowest.",
                    ("levels", index),
                )
        count = len(self.levels or self.stripes)
        if self.labels and len(self.labels) != count:
            raise refusal(
                f"there are {len(self.labels)} labels for {count} levels",
                "Give one label for each level.",
                ("labels",),
            )
        highest = self.search.up_to if self.search else max(self.levels, default=0)
        key: Key = ("search", "up_to") if self.search else ("levels",)
        for index, stripe in enumerate(self.stripes):
            if isinstance(stripe, Stripe) and stripe.level and stripe.level > highest:
                highest, key = stripe.level, ("stripes", index, "level")
        if self.measure in IN_G and highest > _HIGHEST_G:
            raise refusal(
                f"{highest:g} g is beyond any earthquake",
                "Accelerations are in g, whatever the study's units.",
                key,
            )
        if self.measure == "magnitude" and highest > _HIGHEST_MAGNITUDE:
            raise refusal(f"magnitude {highest:g} is beyond any earthquake", key=key)
        return self
