"""A whole structure as the Newton solver takes it, with the responses that are read from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks.layout import Layout, storey_pairs, upright
from seisfrag.mechanics.recorders import Kind, Recorder, floor_recorders, peak_responses
from seisfrag.solvers.newton.iteration import Outcome, Solved
from seisfrag.solvers.newton.network import Network, Role

# The drift that is a collapse where the study sets none. Past it, a theory of small displacements
# has nothing more to say of any building.
COLLAPSE_DRIFT = 0.2

_ONE_SIDED = ("steel_strain", "concrete_strain")  # peaks of stretching, and of shortening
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


class Model(ABC):
    """Some samples of a structure."""

    system: LinearSystem  # whose degrees of freedom are the masters
    along: Floats  # (samples, floors, masters): each floor's move in the direction of shaking
    across: Floats | None = None  # (samples, masters): the influence of a second component
    readings: Mapping[str, Reading]
    has_masses: bool = True  # if not, its floors have unit mass

    @abstractmethod
    def network(self) -> Network:
        """A new network of its parts, with its members' own gauges."""

    @abstractmethod
    def recorders(self) -> dict[str, Recorder]:
        """Its readings, for as long as it is elastic."""

    def freedoms_of(self, floor: int) -> Ints:
        """The masters that move a floor."""
        return np.array([floor])

    @property
    def loaded(self) -> Floats:
        """As `along`, for the mean move of each floor's mass, on which static forces work."""
        return self.along

    def planar_system(self) -> LinearSystem:
        """The structure as forces along one direction find it."""
        return self.system


class PlanarModel(Model):
    """A planar structure that stands alone."""

    def __init__(self, layout: Layout, inputs: Inputs, roof: str = "roof_displacement") -> None:
        self._layout, self._roof, floors = layout, roof, np.eye(layout.floors)
        ones = np.ones((inputs.count, layout.floors))
        masses = ones if layout.masses is None else layout.masses
        self.has_masses = layout.masses is not None
        stiffness = layout.stiffness(inputs.count)
        self.system = LinearSystem(masses[:, None] * floors, stiffness, ones, layout.heights)
        self.along = ones[:, None] * floors
        numbers, one = np.arange(layout.floors), np.ones(1)
        self.readings = {
            roof: Reading("displacement", numbers[-1:], one),
            **drift_readings("", numbers, layout.heights),
            "base_shear": Reading("force", numbers, ones),
            **{
                f"acceleration_{n + 1}": Reading("acceleration", numbers[[n]], one) for n in numbers
            },
        }

    def network(self) -> Network:
        network = upright(len(self.along), self._layout.floors)
        self._layout.add(network, np.arange(network.masters))
        return network

    def recorders(self) -> dict[str, Recorder]:
        return floor_recorders(self.system, self._roof)


def drift_readings(prefix: str, floors: Ints, heights: Floats | None) -> dict[str, Reading]:
    """The drift of each storey of a planar structure, if it has heights."""
    if heights is None:
        return {}
    return {
        f"{prefix}drift_{storey + 1}": Reading("drift", pair, [-1, 1] / heights[:, [storey]])
        for storey, pair in enumerate(storey_pairs(floors))
    }


def watch(
    network: Network, readings: Mapping[str, Reading], collapse_drift: Floats, units: Units
) -> None:
    """Add a gauge for each reading. Accelerations are read in g."""
    for name, reading in readings.items():
        weights = np.atleast_2d(reading.weights)
        weights = weights / units.gravity if reading.kind == "acceleration" else weights
        limit = np.where(np.isinf(collapse_drift), COLLAPSE_DRIFT, collapse_drift)[:, None]
        limit = limit if reading.kind == "drift" else np.full((1, 1), np.inf)
        role = _ROLES.get(reading.kind, Role.DISPLACEMENT)
        network.add(role, [reading.freedoms], *weights.T[:, :, None], -limit, limit, name=name)


def gauge_columns(network: Network) -> dict[str, Ints]:
    """Where the gauges of each name are among a run's results."""
    names = np.array([part.name for part in network.parts for _ in range(part.gauges)])
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names.tolist())}


def peaks_of(
    solved: Solved, columns: Mapping[str, Ints], readings: Mapping[str, Reading]
) -> dict[str, Floats]:
    """The responses of each run: those of the readings, and the worst of each kind of member."""
    least = {name: solved.least[:, own].min(axis=1) for name, own in columns.items()}
    most = {name: solved.most[:, own].max(axis=1) for name, own in columns.items()}
    responses = peak_responses(
        (name, r.kind, least[name], most[name]) for name, r in readings.items()
    )
    for name in columns:
        if name and name not in readings:
            responses[name] = (
                most[name] if name in _ONE_SIDED else np.maximum(most[name], -least[name])
            )
    return responses


def check_gravity(solved: Solved, network: Network) -> None:
    """Refuse a structure that failed before anything else acted on it."""
    fallen = (solved.points == 0) | ((solved.points == 1) & (solved.outcomes == Outcome.COLLAPSED))
    if network.having(Role.LOAD) and fallen.any():
        which = "" if fallen.all() else " in some samples"
        raise InputError(
            f"the structure cannot carry its gravity loads{which}",
            "Check the loads against the strengths, and the units of both.",
            key=("structure",),
        )
