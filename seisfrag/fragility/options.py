"""The ``fragility`` block."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from seisfrag.base.blocks import Block, refusal
from seisfrag.base.quantities import Positive

FitName = Literal["likelihood", "least_squares", "regression", "censored"]
LINES = ("regression", "censored")  # the fits that go through a cloud's demands
DEFAULT_CONFIDENCE = 0.90
_WIDEST = 2.0


def _check_confidence(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise refusal(f"must be between 0 and 1, not {confidence:g}", "Write 0.9 for 90%.")
    return confidence


def _check_dispersion(dispersion: float) -> float:
    if not 0 <= dispersion <= _WIDEST:
        raise refusal(f"must be from 0 to {_WIDEST:g}, not {dispersion:g}", "Write 0.3 for 30%.")
    return dispersion


_Dispersion = Annotated[float, AfterValidator(_check_dispersion)]


class Fragility(Block):
    """How lognormal curves are fitted. Levels, a search or a cloud give curves without it."""

    fit: FitName | None = None
    """By default `likelihood` for counted runs and for capacities, `least_squares` for the
    probabilities of other methods, and `regression` for unscaled records."""
    confidence: Annotated[float, AfterValidator(_check_confidence)] = DEFAULT_CONFIDENCE
    """The confidence of the two-sided bands on curves, medians and annual rates, as a ratio."""
    censor_at: Positive | None = None
    """For `censored`: the demand from which a run, like a collapse, is known only to reach it."""
    collapse: Literal["probit", "logistic"] = "probit"
    """The curve of collapse in `regression`."""
    threshold_dispersion: _Dispersion = 0.0
    """A further dispersion of ln(demand/capacity), for `regression` and `censored`."""
    added_dispersion: _Dispersion = 0.0
    """A further dispersion of ln(intensity), for any fit: building to building, or modelling."""

    @property
    def key_of_a_line(self) -> str | None:
        """One of the keys given that only a line through a cloud has a use for."""
        given = {"threshold_dispersion": self.threshold_dispersion > 0}
        given |= {"collapse": self.collapse != "probit", "censor_at": self.censor_at is not None}
        return next((key for key, is_given in given.items() if is_given), None)

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.fit == "censored" and self.censor_at is None:
            raise refusal("a censored fit needs 'censor_at'", "Give it, in the demand's unit.")
        if self.censor_at is not None and self.fit != "censored":
            raise refusal("'censor_at' is for the fit 'censored'", "Choose that.", ("censor_at",))
        if self.collapse != "probit" and self.fit not in (None, "regression"):
            cause = f"the fit '{self.fit}' has no curve of collapse"
            raise refusal(cause, "Remove 'collapse', or use regression.", ("collapse",))
        if self.threshold_dispersion and self.fit not in (None, *LINES):
            raise refusal(
                f"the fit '{self.fit}' has no line of demands for 'threshold_dispersion' to widen",
                "Use regression or censored, or 'added_dispersion'.",
                ("threshold_dispersion",),
            )
        return self
