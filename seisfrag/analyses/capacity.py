"""Capacity curves: how they are asked for, their bilinear form and their damage thresholds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.blocks import Block, Count, refusal
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.quantities import Inputs, Number, Positive
from seisfrag.mechanics.pushing import Loading, Pattern, Pushable, Pushed, Stop, inputs_of
from seisfrag.structures.common.structure import Structure

PATTERNS = ("triangular", "uniform", "modal", "adaptive")
_STRAIGHT = 1e-9  # a curve that ends this close to its initial line has not yielded


def yield_displacement(
    displacement: Floats, force: Floats, brittle: Bools | bool = False
) -> Floats:
    """The corner of the bilinear form that keeps a curve's initial slope, area and last point.

    Args:
        displacement, force: (curves, points), from the origin.
        brittle: which curves end by breaking. One that breaks before it bends has its corner there.

    Returns:
        (curves,) which is NaN for a curve that has no such corner between its ends.
    """
    # A running sum, unlike a pairwise one, is not changed by repeats of the last point.
    twice_area = np.cumsum(np.diff(displacement) * (force[:, 1:] + force[:, :-1]), axis=1)[:, -1]
    last, last_force = displacement[:, -1], force[:, -1]
    with np.errstate(divide="ignore", invalid="ignore"):
        shortfall = initial_slope(displacement, force) * last - last_force
        corner = (twice_area - last_force * last) / shortfall
    bent = shortfall > _STRAIGHT * np.abs(last_force)
    return np.where(bent & (corner > 0) & (corner < last), corner, np.where(brittle, last, np.nan))


def initial_slope(displacement: Floats, force: Floats) -> Floats:
    """(curves,) the slope up to each curve's first point beyond the origin."""
    curves, first = np.arange(len(force)), np.argmax(displacement > 0, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return force[curves, first] / displacement[curves, first]


def risk_ue_thresholds(yielding: Floats, ultimate: Floats) -> Floats:
    """(…, 4) the displacements of slight, moderate, severe and complete damage (RISK-UE, 2004)."""
    severe = yielding + 0.25 * (ultimate - yielding)
    return np.stack([0.7 * yielding, yielding, severe, ultimate], axis=-1)


@dataclass(frozen=True, eq=False)
class Capacity:
    """The capacity curves of some samples, and what follows. Arrays are (samples,) unless noted."""

    curves: Pushed

    @property
    def failed(self) -> Bools:
        """Where the solver gave no answer, so that nothing else here has meaning."""
        return self.curves.stop == Stop.FAILED

    @property
    def brittle(self) -> Bools:
        """Where a member broke in shear, which it may do before anything yields."""
        return self.curves.stop == Stop.SHEAR_FAILURE

    @cached_property
    def initial_stiffness(self) -> Floats:
        """Base shear over roof displacement, force/length."""
        return initial_slope(self.curves.roof_displacement, self.curves.base_shear)

    @cached_property
    def yield_displacement(self) -> Floats:
        """Of the roof, at the corner of the equal-area bilinear form."""
        return yield_displacement(
            self.curves.roof_displacement, self.curves.base_shear, self.brittle
        )

    @property
    def yield_shear(self) -> Floats:
        """At the corner of the bilinear form."""
        return self.initial_stiffness * self.yield_displacement

    @property
    def ultimate_displacement(self) -> Floats:
        """Of the roof, at the last point."""
        return self.curves.roof_displacement[:, -1]

    @property
    def ultimate_shear(self) -> Floats:
        """At the last point."""
        return self.curves.base_shear[:, -1]

    @property
    def thresholds(self) -> Floats:
        """(samples, 4) RISK-UE roof displacements."""
        return risk_ue_thresholds(self.yield_displacement, self.ultimate_displacement)

    @property
    def participation(self) -> Floats:
        """PF1: roof displacement over spectral displacement, in the elastic first mode."""
        return self._excitation * self.curves.system.modes.shapes[:, -1, 0]

    @property
    def modal_mass(self) -> Floats:
        """α1 times the total mass: base shear over spectral acceleration, force·s²/length."""
        return self._excitation**2

    @cached_property
    def _excitation(self) -> Floats:
        system = self.curves.system
        first = system.modes.shapes[:, None, :, 0]
        return (first @ system.mass @ system.influence[:, :, None])[:, 0, 0]


def _as_pattern(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return TypeAdapter(tuple[Number, ...]).validate_python(given)
    if given not in PATTERNS:
        mend = f"{suggest(str(given), PATTERNS)} Or list a force for each floor."
        raise refusal(f"'{given}' is not a load pattern", mend)
    return given


LoadPattern = Annotated[
    Pattern | tuple[Number, ...],
    PlainValidator(_as_pattern, json_schema_input_type=Pattern | tuple[Number, ...]),
]


class Pushing(Block):
    """How a structure is pushed to find its capacity curve."""

    pattern: LoadPattern = "triangular"
    """Floor forces in proportion to mass times height (`triangular`), to mass (`uniform`), to mass
    times the first mode (`modal`), or to a list of numbers from the ground up. With `adaptive`,
    each increment follows the tangent modes."""
    max_roof_displacement: Positive | None = None
    """Where the push ends, length. By default it ends at 4% of the height, or where base shear has
    fallen to 80% of its peak. A hinge that reaches its rotation capacity ends it sooner."""
    direction: Literal["positive", "negative"] = "positive"
    """The way along x. Results are positive either way."""
    stopping_ratio: Annotated[float, Field(gt=0, lt=1)] = 0.1
    """An adaptive push ends when the tangent first frequency falls below this fraction of its
    initial value."""
    modes: Count = 1
    """How many tangent modes an adaptive push combines by SRSS."""

    @model_validator(mode="after")
    def _check_adaptive_keys(self) -> Self:
        if self.pattern != "adaptive":
            for key in sorted({"stopping_ratio", "modes"} & self.model_fields_set):
                mend = "Remove it, or set 'pattern: adaptive'."
                raise refusal(f"only an adaptive pushover uses '{key}'", mend, (key,))
        return self

    def loading(self, inputs: Inputs) -> Loading:
        """These settings in numbers."""
        limit = self.max_roof_displacement
        pattern = self.pattern
        return Loading(
            pattern
            if isinstance(pattern, str)
            else np.array([force.evaluate(inputs) for force in pattern])
            .reshape(-1, inputs.count)
            .T,
            None if limit is None else limit.evaluate(inputs),
            self.stopping_ratio,
            self.modes,
            1.0 if self.direction == "positive" else -1.0,
        )

    def capacity(self, structure: Structure | None, inputs: Inputs) -> Capacity:
        """Push each sample.

        Raises:
            InputError: the structure cannot be pushed, or a push ends before it yields.
        """
        capacity = Capacity(pushable(structure).push(inputs, self.loading(inputs)))
        for sample in np.flatnonzero(np.isnan(capacity.yield_displacement) & ~capacity.failed):
            raise _no_corner(capacity, int(sample), inputs)
        return capacity


def pushable(structure: Structure | None) -> Pushable:
    """The structure, if it can be pushed.

    Raises:
        InputError: it cannot, and why.
    """
    if structure is None:
        raise InputError("a pushover needs a structure", "Add 'structure'.", key=("analysis",))
    if not isinstance(structure, Pushable):
        raise InputError(
            f"a structure of type '{structure.type}' cannot be pushed: it has no members or "
            "storeys that yield in turn under a lateral load",
            key=("analysis",),
        )
    if reason := structure.why_not_pushable():
        raise InputError(reason, key=("structure",))
    return structure


def _no_corner(capacity: Capacity, sample: int, inputs: Inputs) -> InputError:
    reached = f"{capacity.ultimate_displacement[sample]:.4g} {inputs.units.length}"
    which = inputs_of(inputs, sample)
    stop = Stop(capacity.curves.stop[sample])
    if stop == Stop.DISPLACEMENT_LIMIT:
        return InputError(
            f"the pushover never yields: it is still straight at a roof displacement of "
            f"{reached}, so it has no bilinear form{which}",
            "Raise 'max_roof_displacement', or check the strengths and their units.",
            key=("analysis",),
        )
    return InputError(
        f"the pushover ends by {stop.name.lower().replace('_', ' ')} at a roof displacement "
        f"of {reached}, before it yields enough to have a bilinear form{which}",
        "Use a fixed pattern, which goes on past a mechanism, or lower 'stopping_ratio'."
        if stop == Stop.FREQUENCY_RATIO
        else "Check the strengths and the gravity loads.",
        key=("analysis",),
    )
