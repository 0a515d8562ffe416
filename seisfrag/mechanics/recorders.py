"""What a time history reads from a structure, and the responses that are named after it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.units import Units
from seisfrag.mechanics.linear_system import LinearSystem

# A deflection is read at many places, as "<response>_at_<place>", and only the largest is reported.
ISOLATOR = "isolator_displacement"

Kind = Literal["displacement", "deflection", "drift", "rotation", "force", "moment", "acceleration"]


@dataclass(frozen=True, eq=False)
class Recorder:
    """A weighted sum of the displacements, or of the absolute accelerations."""

    kind: Kind
    row: Floats  # (samples, dofs) or (dofs,)


def unit_of(kind: Kind, units: Units) -> str:
    """The unit that a kind of response is reported in."""
    return {
        "displacement": units.length,
        "deflection": units.length,
        "drift": "",
        "rotation": "rad",
        "force": units.force,
        "moment": units.moment,
        "acceleration": "g",
    }[kind]


def response_of(name: str, kind: Kind) -> str:
    """The response that a recorder's peak is, or goes towards."""
    return name.rpartition("_at_")[0] if kind == "deflection" else name


def response_units(kinds: Mapping[str, Kind], units: Units) -> dict[str, str]:
    """The name and unit of each response that recorders of these names and kinds give."""
    responses: dict[str, str] = {}
    for name, kind in kinds.items():
        signs = ("", "_positive", "_negative") if kind == "displacement" else ("",)
        responses |= {response_of(name, kind) + sign: unit_of(kind, units) for sign in signs}
    return responses | ({"max_drift": ""} if "drift" in kinds.values() else {})


def damage_units(units: Units) -> dict[str, str]:
    """The name and unit of what any yielding frame, wall or building gives in a time history."""
    return {
        "residual_displacement": units.length,
        "residual_drift": "",
        "hysteretic_energy": units.moment,
    }


def peak_responses(extremes: Iterable[tuple[str, Kind, Floats, Floats]]) -> dict[str, Floats]:
    """The responses of `response_units`, from each recorder's name, kind, least and most."""
    responses: dict[str, Floats] = {}
    for name, kind, least, most in extremes:
        peak, own = np.maximum(most, np.abs(least)), response_of(name, kind)
        responses[own] = np.maximum(responses[own], peak) if own in responses else peak
        if kind == "displacement":
            responses[f"{name}_positive"], responses[f"{name}_negative"] = most, least
        if kind == "drift":
            responses["max_drift"] = np.maximum(responses.get("max_drift", 0.0), peak)
    return responses


def floor_kinds(floors: int, drifts: bool, roof: str = "roof_displacement") -> dict[str, Kind]:
    """The names and kinds of `floor_recorders`."""
    numbers = range(1, floors + 1)
    kinds: dict[str, Kind] = {roof: "displacement"}
    kinds.update((f"drift_{number}", "drift") for number in numbers if drifts)
    kinds["base_shear"] = "force"
    kinds.update((f"acceleration_{number}", "acceleration") for number in numbers)
    return kinds


def on_isolators(name: str, kind: Kind) -> tuple[str, Kind]:
    """A recorder's name and kind when the first storey is an isolator, which has no drift."""
    if kind == "drift" and name.endswith("drift_1"):
        return name.removesuffix("drift_1") + ISOLATOR, "displacement"
    return name, kind


def floor_recorders(system: LinearSystem, roof: str = "roof_displacement") -> dict[str, Recorder]:
    """The usual recorders of a planar building, whose first degrees of freedom are its floors."""
    floors = np.eye(system.floor_freedoms, system.mass.shape[1])
    rows = [floors[-1]]
    if system.heights is not None:
        storeys = floors - np.eye(*floors.shape, k=-1)
        rows += [
            row / height[:, None] for row, height in zip(storeys, system.heights.T, strict=True)
        ]
    rows += [(system.influence[:, None, :] @ system.stiffness)[:, 0], *floors]
    kinds = floor_kinds(len(floors), system.heights is not None, roof)
    return {
        name: Recorder(kind, row) for (name, kind), row in zip(kinds.items(), rows, strict=True)
    }
