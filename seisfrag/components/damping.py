"""The ``damping`` of a structure: one ratio in every mode, or Rayleigh's."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import TypeAdapter, model_validator
from pydantic_core import core_schema

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Count, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, NonNegative, Ratio, constant


class Rayleigh(Block):
    """Damping `a0 M + a1 K`: give `ratio`, or `mass` and `stiffness`."""

    type: Literal["rayleigh"]
    ratio: Ratio | None = None
    """The damping ratio in both of `modes`."""
    modes: tuple[Count, Count] | None = None
    """The two modes that have `ratio`, counted from 1. By default, the first two."""
    mass: NonNegative | None = None
    """The coefficient a0, in 1/s; zero if only `stiffness` is given."""
    stiffness: NonNegative | None = None
    """The coefficient a1, in s; zero if only `mass` is given."""
    basis: Literal["initial", "tangent", "members"] = "initial"
    """What K is: the `initial` stiffness, even in a mechanism; for storeys, each one's `tangent` at
    the last step; or for a frame, only the elastic deformation of its `members`."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        coefficients = self.mass is not None or self.stiffness is not None
        if coefficients == (self.ratio is not None) or (coefficients and self.modes):
            raise refusal(
                "Rayleigh damping is given in one of two ways",
                "Give 'ratio' and 'modes', or the coefficients 'mass' and 'stiffness'.",
            )
        return self

    def coefficients(self, inputs: Inputs, frequencies: Floats) -> tuple[Floats, Floats]:
        """Each sample's a0 (1/s) and a1 (s), given its elastic ``frequencies`` in rad/s."""
        if self.ratio is None:
            none = constant(0.0)
            return (self.mass or none).evaluate(inputs), (self.stiffness or none).evaluate(inputs)
        count = frequencies.shape[1]
        modes = self.modes or (1, min(2, count))
        if max(modes) > count:
            raise InputError(
                f"there is no mode {max(modes)}: the structure has {count}",
                f"Choose modes from 1 to {count}, or give damping as one ratio."
                if count > 1
                else "Leave 'modes' out, or give damping as one ratio.",
                key=(*self.ratio.key[:-1], "modes"),
            )
        one, other = (frequencies[:, mode - 1] for mode in modes)
        on_stiffness = 2 * self.ratio.evaluate(inputs) / (one + other)
        return on_stiffness * one * other, on_stiffness


_TAKERS = {"tangent": "storeys: an sdof, a shear building or planes of them", "members": "a frame"}


@dataclass(frozen=True)
class _RatioOrBlock:
    """Validates by the form given, so that an error speaks of that form alone."""

    basis: str | None = None  # that the structure takes besides the initial one

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(given: Any) -> Any:
            if isinstance(given, dict | Rayleigh):
                block = Rayleigh.model_validate(given)
                if block.basis not in ("initial", self.basis):
                    cause = f"'basis: {block.basis}' is only for {_TAKERS[block.basis]}"
                    mend = "Use 'initial'" + (f" or '{self.basis}'." if self.basis else ".")
                    raise refusal(cause, mend, ("basis",))
                return block
            if isinstance(given, list | tuple):
                raise refusal(
                    "damping cannot be a list or a matrix",
                    "Give one ratio for every mode, or {type: rayleigh, ratio: 0.05}.",
                )
            return TypeAdapter(Ratio).validate_python(given)

        return core_schema.no_info_plain_validator_function(
            validate, json_schema_input_schema=handler(source)
        )


Damping = Annotated[Ratio | Rayleigh, _RatioOrBlock()]
FrameDamping = Annotated[Ratio | Rayleigh, _RatioOrBlock("members")]
StoreyDamping = Annotated[Ratio | Rayleigh, _RatioOrBlock("tangent")]
DEFAULT_DAMPING = constant(0.05)
