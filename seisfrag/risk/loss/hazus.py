"""Generic storey loss functions, from Hazus. hazus.json names its source and its licence."""

import functools
import json
from dataclasses import dataclass
from importlib import resources
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, model_validator
from scipy.special import ndtr

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Text, refusal
from seisfrag.base.errors import suggest
from seisfrag.risk.loss.functions import Part

CREDIT = (
    "are generic: they stand for a class of buildings, and not for this one. They are the "
    "storey-level figures that NHERI SimCenter derived from FEMA's Hazus 5.1 manual "
    "(simcenter-dlml, BSD-3-Clause)."
)
_DROPPED_BITS = 41  # of a float's 52, which leaves 2,048 cells an octave, and errors below 1e-7
_REACH = 7.5  # dispersions, beyond which Φ is within 1e-13 of 0 or 1


@dataclass(frozen=True)
class DamageSteps:
    """The mean cost over damage states with lognormal curves: Σ (cₖ − cₖ₋₁)·Φ(ln(d/θₖ)/β)."""

    medians: tuple[float, ...]
    dispersion: float
    costs: tuple[float, ...]

    def __call__(self, demand: Floats) -> Floats:
        first, intercepts, slopes = _chords(self)
        cells = (demand.view(np.int64) >> _DROPPED_BITS) - first
        return intercepts.take(cells, mode="clip") + slopes.take(cells, mode="clip") * demand


@functools.lru_cache(maxsize=12)
def _chords(curve: DamageSteps) -> tuple[int, Floats, Floats]:
    """The first cell's number, and a straight line for each cell. The two at the ends are level.

    A float's leading bits number its cell, so a run needs no logarithm and no Φ, which would cost
    as much as the whole analysis of an elastic building.
    """
    reach = np.exp(_REACH * curve.dispersion)
    ends = np.array([curve.medians[0] / reach, curve.medians[-1] * reach])
    first, last = (ends.view(np.int64) >> _DROPPED_BITS).tolist()
    edges = (np.arange(first, last + 1, dtype=np.int64) << _DROPPED_BITS).view(np.float64)
    scores = np.log(edges[:, None] / np.array(curve.medians)) / curve.dispersion
    losses = (ndtr(scores) * np.diff(curve.costs, prepend=0)).sum(axis=1)
    slopes = np.diff(losses) / np.diff(edges)
    intercepts = losses[:-1] - slopes * edges[:-1]
    return first - 1, np.r_[0, intercepts, curve.costs[-1]], np.r_[0, slopes, 0]


@functools.cache
def _figures() -> dict[str, Any]:
    return json.loads(resources.files(__package__).joinpath("hazus.json").read_text("utf-8"))


def _lower(given: Any) -> Any:
    return given.lower() if isinstance(given, str) else given


class Hazus(Block):
    """A class of buildings, whose generic loss functions SimCenter derived from Hazus 5.1."""

    building_type: Annotated[Text, AfterValidator(str.upper)]
    """The structural system, with no letter for its height: `W1`, `S1`, `C2`, `URM`, …"""
    code: Annotated[Literal["high", "moderate", "low", "pre"], BeforeValidator(_lower)]
    """The level of the seismic code that it was designed to."""
    occupancy: Annotated[Text, AfterValidator(str.upper)]
    """Its use, which divides its value among the parts: `RES1`, `COM4`, …"""

    @model_validator(mode="after")
    def _check(self) -> Self:
        codes: dict[str, list[str]] = {}
        for part, *rest in map(str.split, _figures()["curves"]):
            if part == "structural":
                codes.setdefault(rest[0], []).append(rest[1])
        for key, known in (("building_type", codes), ("occupancy", _figures()["costs"])):
            if (name := getattr(self, key)) not in known:
                mend = f"Choose from {', '.join(known)}."
                if name[:-1] in known and name[-1].isalpha():
                    mend = f"{suggest(name, [name[:-1]])} These figures are for one storey."
                raise refusal(f"Hazus has no {key} '{name}'", mend, (key,))
        if self.code not in codes[self.building_type]:
            raise refusal(
                f"Hazus has no {self.building_type} building of the code level '{self.code}'",
                f"Choose from {', '.join(codes[self.building_type])}.",
                ("code",),
            )
        return self

    def curve(self, part: Part) -> DamageSteps:
        """The function of one part."""
        name = {
            "structural": f"{part} {self.building_type} {self.code}",
            "acceleration_sensitive": f"{part} {self.code}",
        }.get(part, part)
        *medians, dispersion = _figures()["curves"][name]
        costs = _figures()["costs"][self.occupancy][part]
        return DamageSteps(tuple(medians), dispersion, tuple(costs))
