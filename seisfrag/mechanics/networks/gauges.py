"""What is read from a network as it is solved, and the responses that follow."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.units import Units
from seisfrag.mechanics.recorders import Kind, peak_responses
from seisfrag.solvers.newton.iteration import Solved
from seisfrag.solvers.newton.network import Network, Role

# Gauges whose names start with an underscore give no response of their own.
HINGE_ROTATION, PANEL_DISTORTION = "max_hinge_rotation", "panel_distortion"
PANEL_ROTATION, COMPRESSION = "_panel_rotation", "_compression"
MEMBER_FORCES = "_member_forces"
BEARING = "_bearing"  # an isolator's ductility

_ONE_SIDED = ("steel_strain", "concrete_strain", "ductility")  # whose gauges each face one way
_ROLES: dict[Kind, Role] = {
    "force": Role.FORCE,
    "moment": Role.FORCE,
    "acceleration": Role.ACCELERATION,
}


@dataclass(frozen=True, eq=False)
class Reading:
    """A weighted sum, over some masters or tied freedoms, of what its kind names."""

    kind: Kind
    freedoms: Ints
    weights: Floats  # (samples, freedoms) or (freedoms,)


def watch(
    network: Network, readings: Mapping[str, Reading], collapse_drift: Floats, units: Units
) -> None:
    """Add a gauge for each reading. Accelerations are read in g."""
    for name, reading in readings.items():
        weights = np.atleast_2d(reading.weights)
        weights = weights / units.gravity if reading.kind == "acceleration" else weights
        limit = collapse_drift[:, None] if reading.kind == "drift" else np.full((1, 1), np.inf)
        role = _ROLES.get(reading.kind, Role.DISPLACEMENT)
        network.add(role, [reading.freedoms], *weights.T[:, :, None], -limit, limit, name=name)


def gauge_columns(network: Network) -> dict[str, Ints]:
    """Where the gauges of each name are among a run's results."""
    names = np.array([part.name for part in network.parts for _ in range(part.gauges)])
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names.tolist())}


def furthest_rotations(solved: Solved, columns: Mapping[str, Ints]) -> Floats:
    """(runs, hinges, 2) how far each turned either way from the state under gravity."""
    own = np.s_[:, columns[HINGE_ROTATION]]
    return np.dstack([solved.most[own] - solved.first[own], solved.first[own] - solved.least[own]])


def peaks_of(
    solved: Solved, columns: Mapping[str, Ints], readings: Mapping[str, Reading]
) -> dict[str, Floats]:
    """The responses of each run: those of the readings, and the worst of each kind of member."""
    least = {name: solved.least[:, own].min(axis=1, initial=0) for name, own in columns.items()}
    most = {name: solved.most[:, own].max(axis=1, initial=0) for name, own in columns.items()}
    responses = peak_responses(
        (name, r.kind, least[name], most[name]) for name, r in readings.items()
    )
    for name in columns:
        if not name.startswith("_") and name not in readings:
            responses[name] = (
                most[name] if name in _ONE_SIDED else np.maximum(most[name], -least[name])
            )
    if HINGE_ROTATION in columns:
        responses[HINGE_ROTATION] = furthest_rotations(solved, columns).max(axis=(1, 2))
    return responses
