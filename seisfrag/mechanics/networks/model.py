"""A whole structure as the Newton solver takes it, with the responses that are read from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.linear_system import LinearSystem, planar_system
from seisfrag.mechanics.networks.gauges import Reading
from seisfrag.mechanics.networks.layout import Layout, storey_pairs, upright
from seisfrag.mechanics.recorders import Recorder, floor_recorders, on_isolators
from seisfrag.solvers.newton.iteration import Solved
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.schedule import Outcome

# The drift that is a collapse where the study sets none. Past it, a theory of small displacements
# has nothing more to say of any building.
COLLAPSE_DRIFT = 0.2


class Model(ABC):
    """Some samples of a structure."""

    system: LinearSystem  # whose degrees of freedom are the masters
    along: Floats  # (samples, floors, masters): each floor's move in the direction of shaking
    across: Floats | None = None  # (samples, masters): the influence of a second component
    readings: Mapping[str, Reading]
    has_masses: bool = True  # if not, its floors have unit mass

    @abstractmethod
    def network(self, one_way: bool = False) -> Network:
        """A new network of its parts, with its members' own gauges; ``one_way`` for a pushover."""

    @abstractmethod
    def recorders(self) -> dict[str, Recorder]:
        """Its readings, for as long as it is elastic."""

    def braces(self) -> Floats | None:
        """(samples, masters, masters) what its dampers' flexible braces add, if they lock."""
        return None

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
        self.system = planar_system(masses, layout.inertias, stiffness, layout.heights)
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
        if layout.isolated:
            self.readings = isolated_readings(self.readings, layout.heights)

    def network(self, one_way: bool = False) -> Network:
        network = upright(len(self.along), self._layout.floors, self._layout.joints)
        network.one_way = one_way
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


def isolated_readings(
    readings: Mapping[str, Reading], heights: Floats | None
) -> dict[str, Reading]:
    """With the first storey's drifts turned into the displacements of isolators."""
    assert heights is not None
    found = {}
    for name, reading in readings.items():
        new, kind = on_isolators(name, reading.kind)
        weights = reading.weights if kind == reading.kind else reading.weights * heights[:, :1]
        found[new] = Reading(kind, reading.freedoms, weights)
    return found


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
