"""The ``loss`` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    FailFast,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    model_validator,
)

from seisfrag.base.blocks import Block, Identifier, one_or_many, refusal
from seisfrag.risk.loss.functions import LossFunction
from seisfrag.risk.loss.hazus import Hazus

_SHARES_WITHIN = 1e-3


def _not_per_cent(most: float, inclusive: bool, example: str) -> AfterValidator:
    def check(value: float) -> float:
        if value > most or (value == most and not inclusive):
            raise refusal(
                f"{value:g} looks like per cent, but this is a ratio, "
                f"{'at most' if inclusive else 'below'} {most:g}",
                f"Write {example}.",
            )
        return value

    return AfterValidator(check)


_Cost = Annotated[NonNegativeFloat, _not_per_cent(2, True, "1.1 for 110% of the replacement cost")]
_Money = Annotated[float, Field(ge=0, le=1e18)]


class Demolition(Block):
    """The chance that a building which stands is condemned is lognormal in its residual drift."""

    median: Annotated[PositiveFloat, _not_per_cent(0.5, False, "0.015 for 1.5%")] = 0.015
    """The residual drift ratio that condemns half of such buildings."""
    dispersion: Annotated[float, Field(ge=1e-6), _not_per_cent(2, True, "0.3 for 30%")] = 0.3
    """The standard deviation of that drift's logarithm."""
    cost: _Cost = 1.0
    """The loss, as a ratio of the replacement cost."""


class BenefitCost(Block):
    """Sets each case's investment against the losses that it avoids."""

    baseline: Identifier
    """The case that the others are compared with."""
    discount_rate: Annotated[NonNegativeFloat, _not_per_cent(0.5, False, "0.03 for 3%")]
    """A year, net of inflation."""
    years: PositiveFloat | None = None
    """The building's remaining life; the hazard's `years` by default."""


class Loss(Block):
    """Repair, demolition and collapse, from each run's drifts and floor accelerations. Losses are
    ratios of the building's replacement cost."""

    hazus: Hazus | None = None
    """Generic functions, for each part that has none under `functions`."""
    functions: Annotated[
        tuple[LossFunction, ...], FailFast(), Field(max_length=1000), one_or_many(LossFunction)
    ] = ()
    """Storey loss functions of your own."""
    storey_shares: tuple[NonNegativeFloat, ...] | None = None
    """Each storey's share of the building's value, from the ground up; equal by default."""
    floor: Literal["below", "above"] = "below"
    """Whose acceleration a storey feels: the floor that it stands on, or the one above."""
    demolition: Demolition | None = None
    """Demolition for residual drift; `{}` takes the defaults."""
    replace_above: Annotated[PositiveFloat, _not_per_cent(2, True, "0.4 for 40%")] | None = None
    """A repair dearer than this ratio is a demolition."""
    collapse_cost: _Cost = 1.0
    """The loss in a collapse."""
    replacement_cost: Annotated[_Money, Field(gt=0)] = 1.0
    """The building's value, in any currency."""
    investment: _Money = 0.0
    """What this case costs to carry out, in that currency."""
    benefit_cost: BenefitCost | None = None
    """Whether each case pays."""

    @model_validator(mode="before")
    @classmethod
    def _spell_out_demolition(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("demolition") is True:
            mend = "Write 'demolition: {}' for the defaults."
            raise refusal("expected a block of keys", mend, ("demolition",))
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.hazus or self.functions):
            raise refusal(
                "there is nothing to price the damage with",
                "Give 'functions', or 'hazus' with a building_type, a code and an occupancy.",
            )
        shares = self.storey_shares
        if shares is not None and abs(sum(shares) - 1) > _SHARES_WITHIN * (1 + 1e-9):
            mend = "They look like per cent: write 0.25 for 25%." * (abs(sum(shares) - 100) < 1)
            raise refusal(f"they add up to {sum(shares):g}, not to 1", mend, ("storey_shares",))
        return self
