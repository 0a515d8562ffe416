"""The model of a building: rigid floors, tied by planes."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks.condensation import check_size
from seisfrag.mechanics.networks.layout import Layout, MatrixLayout
from seisfrag.mechanics.networks.model import Model, Reading, drift_readings
from seisfrag.mechanics.networks.plan import Line, gravity_stiffness
from seisfrag.mechanics.recorders import Kind, Recorder, floor_kinds
from seisfrag.solvers.newton.network import ABSENT, Network, Role


@dataclass(frozen=True, eq=False)
class Floors:
    """Each is (samples, floors), from the ground up."""

    heights: Floats
    masses: Floats
    inertias: Floats
    centres: Floats  # (samples, floors, 2)


@dataclass(frozen=True, eq=False)
class PlacedPlane:
    """Some samples of a plane."""

    label: str
    line: Line
    layout: Layout
    stiffness: Floats  # (samples, its floors, its floors)
    yields: bool


def building_kinds(floors: int, planes: dict[str, int]) -> dict[str, Kind]:
    """The readings of a building, given how many floors each of its planes reaches."""
    kinds, numbers = floor_kinds(floors, drifts=True), range(1, floors + 1)
    kinds.update((f"acceleration_across_{floor}", "acceleration") for floor in numbers)
    kinds.update((f"roof_displacement_{axis}", "displacement") for axis in "xy")
    kinds.update((f"base_shear_{axis}", "force") for axis in "xy")
    kinds["base_torque"] = "moment"
    kinds.update((f"twist_{floor}", "rotation") for floor in numbers)
    for label, reach in planes.items():
        kinds[f"plane_{label}_displacement"], kinds[f"plane_{label}_shear"] = (
            "displacement",
            "force",
        )
        kinds.update((f"plane_{label}_drift_{storey}", "drift") for storey in numbers[:reach])
    return kinds


class BuildingModel(Model):
    """The masters are each floor's x, y and twist. The floors of the planes come next.

    Args:
        direction: (samples, 2) of the first component of shaking, and of a push.
        gravity: that P-Δ acts with; zero without P-Δ.
    """

    def __init__(
        self, floors: Floors, planes: list[PlacedPlane], direction: Floats, gravity: float
    ) -> None:
        self.floors, self.planes, self.direction = floors, planes, direction
        samples, count = floors.masses.shape
        self._masters = np.arange(3 * count).reshape(count, 3)
        self._weights = [plane.line.weights(floors.centres) for plane in planes]
        ends = 3 * count + np.cumsum([plane.layout.floors for plane in planes])
        self._tied = np.split(np.arange(3 * count, ends[-1]), ends[:-1] - 3 * count)
        self._ties = [
            self._spread(weights)[:, : len(tied)]
            for weights, tied in zip(self._weights, self._tied, strict=True)
        ]
        self._leaning = self._leaning_storeys(gravity) if gravity else []
        stiffness = sum(
            ties.mT @ plane.stiffness @ ties for plane, ties in zip(planes, self._ties, strict=True)
        )
        for freedoms, weights, geometric in self._leaning:
            row = self._row(freedoms, weights)
            stiffness = stiffness - geometric[:, :, None] * row[:, :, None] * row[:, None, :]
        normal = np.column_stack([-direction[:, 1], direction[:, 0]])
        self._normal, flat = normal, ((0, 0), (0, 1))
        self.along = self._spread(np.repeat(np.pad(direction, flat)[:, None], count, axis=1))
        self.across = np.tile(np.pad(normal, flat), count)
        masses = np.dstack([floors.masses, floors.masses, floors.inertias]).reshape(samples, 1, -1)
        influence = np.tile(np.pad(direction, flat), count)
        stiffness = (stiffness + np.asarray(stiffness).mT) / 2
        arms = np.sqrt(masses[:, 0] / np.repeat(floors.masses, 3, axis=1))
        mass = masses * np.eye(3 * count)
        self.system = LinearSystem(mass, stiffness, influence, floors.heights, arms)
        if (
            gravity
            and np.isfinite(stiffness).all()
            and not (np.linalg.eigvalsh(stiffness)[:, 0] > 0).all()
        ):
            raise InputError(
                "the building buckles under its own weight, by sway or by twist",
                "Check that masses are in force·s²/length, and are not weights.",
                key=("structure", "p_delta"),
            )
        self.readings = self._read_floors() | self._read_planes()

    def _spread(self, weights: Floats) -> Floats:
        """(samples, floors, 3) as rows over all the masters."""
        samples, count, _ = weights.shape
        return (weights[:, :, None] * np.eye(count)[:, :, None]).reshape(samples, count, -1)

    def _row(self, freedoms: Ints, weights: Floats) -> Floats:
        row = np.zeros((len(weights), self._masters.size + 1))
        row[:, freedoms] = weights
        return row[:, :ABSENT]

    def _shift(self, storey: int, weights: Floats) -> tuple[Ints, Floats]:
        """The terms of a floor's move less that of the floor below, given `Line.weights`."""
        if storey == 0:
            return self._masters[0], weights[:, 0]
        both = np.hstack([-weights[:, storey - 1], weights[:, storey]])
        return self._masters[storey - 1 : storey + 1].ravel(), both

    def _leaning_storeys(self, gravity: float) -> list[tuple[Ints, Floats, Floats]]:
        """The terms of each storey's sways and twist, with the stiffness that P-Δ takes away."""
        floors = self.floors
        centres, loads = gravity_stiffness(floors.masses, floors.inertias, floors.centres, gravity)
        twist = np.broadcast_to([0.0, 0.0, 1.0], (*floors.masses.shape, 3))
        leaning = []
        for storey, centre in enumerate(centres.swapaxes(0, 1)):
            sways = [Line(centre, axis[None]).weights(floors.centres) for axis in np.eye(2)]
            for way, weights in enumerate([*sways, twist]):
                geometric = loads[:, [storey], way] / floors.heights[:, [storey]]
                leaning.append((*self._shift(storey, weights), geometric))
        return leaning

    def _read_floors(self) -> dict[str, Reading]:
        floors, masters, one = self.floors, self._masters, np.ones(1)
        sideways, count = masters[:, :2], len(masters)
        readings = {"roof_displacement": Reading("displacement", sideways[-1], self.direction)}
        for storey in range(count):
            weights = Line(floors.centres[:, storey], self.direction).weights(floors.centres)
            freedoms, terms = self._shift(storey, weights / floors.heights[:, [storey], None])
            readings[f"drift_{storey + 1}"] = Reading("drift", freedoms, terms)
        readings["base_shear"] = Reading("force", sideways.ravel(), np.tile(self.direction, count))
        for name, way in (("acceleration", self.direction), ("acceleration_across", self._normal)):
            for floor, own in enumerate(sideways, start=1):
                readings[f"{name}_{floor}"] = Reading("acceleration", own, way)
        for index, axis in enumerate("xy"):
            readings[f"roof_displacement_{axis}"] = Reading(
                "displacement", masters[-1:, index], one
            )
            readings[f"base_shear_{axis}"] = Reading("force", masters[:, index], np.ones(count))
        offsets = floors.centres - floors.centres[:, :1]
        arms = np.dstack([-offsets[..., 1], offsets[..., 0], np.ones_like(floors.masses)])
        readings["base_torque"] = Reading("moment", masters.ravel(), arms.reshape(len(arms), -1))
        for floor in range(count):
            readings[f"twist_{floor + 1}"] = Reading("rotation", masters[floor, 2:], one)
        return readings

    def _read_planes(self) -> dict[str, Reading]:
        readings = {}
        for plane, tied in zip(self.planes, self._tied, strict=True):
            name = f"plane_{plane.label}_"
            readings[f"{name}displacement"] = Reading("displacement", tied[-1:], np.ones(1))
            readings[f"{name}shear"] = Reading("force", tied, np.ones(len(tied)))
            readings |= drift_readings(name, tied, self.floors.heights)
        return readings

    def network(self) -> Network:
        network = Network(len(self.along), self._masters.size, ["a floor"] * self._masters.size)
        for plane, weights in zip(self.planes, self._weights, strict=True):
            tied = network.freedoms([f"plane {plane.label}"] * plane.layout.floors)
            rows = np.column_stack([tied, self._masters[: len(tied)]])
            network.add(Role.TIE, rows, *np.moveaxis(weights[:, : len(tied)], 2, 0))
        for plane, tied in zip(self.planes, self._tied, strict=True):
            (plane.layout if plane.yields else MatrixLayout(plane.stiffness)).add(network, tied)
        for freedoms, weights, geometric in self._leaning:
            link = network.link([freedoms], *weights.T[:, :, None])
            network.couple(link, link, -geometric)
        check_size(len(network.names), "degrees of freedom")
        return network

    def recorders(self) -> dict[str, Recorder]:
        stiffness = self.system.stiffness
        moves = np.hstack(
            [np.broadcast_to(np.eye(self._masters.size), stiffness.shape), *self._ties]
        )
        pairs = zip(self.planes, self._ties, strict=True)
        forces = np.hstack([stiffness, *(plane.stiffness @ ties for plane, ties in pairs)])
        recorders = {}
        for name, reading in self.readings.items():
            rows = forces if reading.kind in ("force", "moment") else moves
            terms = zip(reading.freedoms, np.atleast_2d(reading.weights).T, strict=True)
            row = sum(weight[:, None] * rows[:, own] for own, weight in terms if own != ABSENT)
            recorders[name] = Recorder(reading.kind, np.asarray(row))
        return recorders

    def planar_system(self) -> LinearSystem:
        flexibility = self.along @ np.linalg.solve(self.system.stiffness, self.along.mT)
        stiffness, masses = np.linalg.inv(flexibility), self.floors.masses
        return LinearSystem(
            masses[:, None] * np.eye(masses.shape[1]),
            (stiffness + stiffness.mT) / 2,
            np.ones_like(masses),
            self.floors.heights,
        )
