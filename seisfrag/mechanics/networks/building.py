"""The model of a building: floors, tied by planes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks.condensation import check_size
from seisfrag.mechanics.networks.diaphragms import DIVISIONS, Diaphragm
from seisfrag.mechanics.networks.gauges import Reading
from seisfrag.mechanics.networks.layout import Layout, MatrixLayout
from seisfrag.mechanics.networks.model import Model, drift_readings, isolated_readings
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
    flexible: Mapping[int, Diaphragm]  # by floor, counted from 0


@dataclass(frozen=True, eq=False)
class PlacedPlane:
    """Some samples of a plane."""

    label: str
    line: Line
    layout: Layout
    stiffness: Floats  # (samples, its floors, its floors)
    yields: bool  # or has dampers


def building_kinds(floors: int, planes: dict[str, int], holds: dict[int, int]) -> dict[str, Kind]:
    """The readings of a building.

    Args:
        planes: how many floors each reaches.
        holds: how many each flexible floor has.
    """
    kinds, numbers = floor_kinds(floors, drifts=True), range(1, floors + 1)
    kinds.update((f"acceleration_across_{floor}", "acceleration") for floor in numbers)
    kinds.update((f"roof_displacement_{axis}", "displacement") for axis in "xy")
    kinds.update((f"base_shear_{axis}", "force") for axis in "xy")
    kinds["base_torque"] = "moment"
    kinds.update((f"twist_{floor}", "rotation") for floor in numbers)
    for floor, count in holds.items():
        kinds.update((_sag(floor, place), "deflection") for place in range(DIVISIONS - 1 + count))
    for label, reach in planes.items():
        kinds[f"plane_{label}_displacement"], kinds[f"plane_{label}_shear"] = (
            "displacement",
            "force",
        )
        kinds.update((f"plane_{label}_drift_{storey}", "drift") for storey in numbers[:reach])
    return kinds


def _sag(floor: int, place: int) -> str:
    return f"diaphragm_deflection_{floor + 1}_at_{place + 1}"


class BuildingModel(Model):
    """The masters are each floor's x, y and twist, and then the shapes of the flexible ones. The
    floors of the planes come next.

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
        self._shapes, self._size = dict.fromkeys(range(count), np.arange(0)), 3 * count
        for floor, diaphragm in floors.flexible.items():
            self._shapes[floor] = self._size + np.arange(diaphragm.stiffness.shape[1])
            self._size += len(self._shapes[floor])
        check_size(self._size, "degrees of freedom with mass")
        ends = self._size + np.cumsum([plane.layout.floors for plane in planes])
        self._tied = np.split(np.arange(self._size, ends[-1]), ends[:-1] - self._size)
        self._ties = [self._moves(plane.line, plane.layout.floors) for plane in planes]
        self._leaning = self._leaning_storeys(gravity) if gravity else []
        self._own = self._floor_stiffness(gravity) if floors.flexible else None
        stiffness = sum(
            ties.mT @ plane.stiffness @ ties for plane, ties in zip(planes, self._ties, strict=True)
        )
        for freedoms, weights, geometric in self._leaning:
            row = self._row(freedoms, weights)
            stiffness = stiffness - geometric[:, :, None] * row[:, :, None] * row[:, None, :]
        stiffness = stiffness if self._own is None else stiffness + self._own
        self._normal = np.column_stack([-direction[:, 1], direction[:, 0]])
        middles = (Line(centre, direction) for centre in floors.centres.swapaxes(0, 1))
        self.along = np.stack(
            [self._row(*self._move(*pair)) for pair in enumerate(middles)], axis=1
        )
        extras = self._size - 3 * count
        influence, self.across = (
            np.pad(np.tile(np.pad(way, ((0, 0), (0, 1))), count), ((0, 0), (0, extras)))
            for way in (direction, self._normal)
        )
        owners = np.repeat(range(count), [len(own) for own in self._shapes.values()])
        rigid = np.dstack([floors.masses, floors.masses, floors.inertias]).reshape(samples, -1)
        masses = np.hstack([rigid, floors.masses[:, owners]])
        stiffness = (stiffness + np.asarray(stiffness).mT) / 2
        arms = np.sqrt(masses / floors.masses[:, np.r_[np.repeat(range(count), 3), owners]])
        mass = masses[:, None] * np.eye(self._size)
        self.system = LinearSystem(mass, stiffness, influence, floors.heights, arms, extras)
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
        if any(plane.layout.isolated for plane in planes):
            self.readings = isolated_readings(self.readings, floors.heights)

    def braces(self) -> Floats | None:
        pairs = ((p.layout.braces(), ties) for p, ties in zip(self.planes, self._ties, strict=True))
        each = [ties.mT @ braces @ ties for braces, ties in pairs if braces is not None]
        return np.asarray(sum(each)) if each else None

    def freedoms_of(self, floor: int) -> Ints:
        return np.r_[self._masters[floor], self._shapes[floor]]

    @property
    def loaded(self) -> Floats:
        return self.along * (np.arange(self._size) < self._masters.size)

    def _move(self, floor: int, line: Line) -> tuple[Ints, Floats]:
        """The terms of a line's move along itself, at a floor."""
        weights = line.weights(self.floors.centres[:, [floor]])[:, 0]
        if diaphragm := self.floors.flexible.get(floor):
            weights = np.hstack([weights, diaphragm.weights(line)])
        return self.freedoms_of(floor), weights

    def _moves(self, line: Line, floors: int) -> Floats:
        """(samples, floors, masters) those of the lowest floors, as rows."""
        return np.stack([self._row(*self._move(floor, line)) for floor in range(floors)], axis=1)

    def _floor_stiffness(self, gravity: float) -> Floats:
        """Of the flexible floors' shapes, less what P-Δ takes beyond that of rigid floors."""
        floors, rigid = self.floors, np.s_[: self._masters.size]
        matrix = np.zeros((len(floors.masses), self._size, self._size))
        for floor in range(len(self._masters) if gravity else 0):
            lumps = self._lumps(floor)
            weights = gravity * floors.masses[:, [floor]] / floors.heights[:, : floor + 1]
            for line in (Line(point, axis[None]) for point in lumps for axis in np.eye(2)):
                shifts = np.diff(self._moves(line, floor + 1), axis=1, prepend=0.0)
                matrix -= shifts.mT @ (weights[..., None] / len(lumps) * shifts)
        matrix[:, rigid, rigid] = 0.0
        for floor, diaphragm in floors.flexible.items():
            matrix[:, self._shapes[floor], self._shapes[floor]] += diaphragm.stiffness
        return matrix

    def _lumps(self, floor: int) -> Floats:
        """(points, samples, 2) equal masses that stand for a floor's."""
        floors = self.floors
        if floor in floors.flexible:
            return floors.flexible[floor].beam.lumps()
        radius = np.sqrt(floors.inertias[:, [floor]] / floors.masses[:, [floor]])
        return floors.centres[:, floor] + radius * np.vstack([np.eye(2), -np.eye(2)])[:, None]

    def _row(self, freedoms: Ints, weights: Floats) -> Floats:
        row = np.zeros((len(weights), self._size + 1))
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
        floors, masters = self.floors, self._masters
        sideways, count = masters[:, :2], len(masters)
        middles = floors.centres.swapaxes(0, 1)

        def middle(kind: Kind, floor: int, way: Floats) -> Reading:
            return Reading(kind, *self._move(floor, Line(middles[floor], way)))

        readings = {"roof_displacement": middle("displacement", count - 1, self.direction)}
        for storey in range(count):
            line, height = Line(middles[storey], self.direction), floors.heights[:, [storey]]
            freedoms, terms = self._move(storey, line)
            if storey:
                below, weights = self._move(storey - 1, line)
                freedoms, terms = np.r_[below, freedoms], np.hstack([-weights, terms])
            readings[f"drift_{storey + 1}"] = Reading("drift", freedoms, terms / height)
        readings["base_shear"] = Reading("force", sideways.ravel(), np.tile(self.direction, count))
        for name, way in (("acceleration", self.direction), ("acceleration_across", self._normal)):
            for floor in range(count):
                readings[f"{name}_{floor + 1}"] = middle("acceleration", floor, way)
        for index, axis in enumerate("xy"):
            way = np.eye(2)[[index]]
            readings[f"roof_displacement_{axis}"] = middle("displacement", count - 1, way)
            readings[f"base_shear_{axis}"] = Reading("force", masters[:, index], np.ones(count))
        offsets = floors.centres - floors.centres[:, :1]
        arms = np.dstack([-offsets[..., 1], offsets[..., 0], np.ones_like(floors.masses)])
        readings["base_torque"] = Reading("moment", masters.ravel(), arms.reshape(len(arms), -1))
        for floor in range(count):
            turns = [floors.flexible[floor].twist()] if floor in floors.flexible else []
            weights = np.hstack([np.ones((len(arms), 1)), *turns])
            own = self.freedoms_of(floor)[2:]
            readings[f"twist_{floor + 1}"] = Reading("rotation", own, weights)
        for floor, diaphragm in floors.flexible.items():
            for place, weights in enumerate(diaphragm.sags().swapaxes(0, 1)):
                readings[_sag(floor, place)] = Reading("deflection", self._shapes[floor], weights)
        return readings

    def _read_planes(self) -> dict[str, Reading]:
        readings = {}
        for plane, tied in zip(self.planes, self._tied, strict=True):
            name = f"plane_{plane.label}_"
            readings[f"{name}displacement"] = Reading("displacement", tied[-1:], np.ones(1))
            readings[f"{name}shear"] = Reading("force", tied, np.ones(len(tied)))
            readings |= drift_readings(name, tied, self.floors.heights)
        return readings

    def network(self, one_way: bool = False) -> Network:
        network = Network(len(self.along), self._size, ["a floor"] * self._size, one_way=one_way)
        for plane, ties in zip(self.planes, self._ties, strict=True):
            tied = network.freedoms([f"plane {plane.label}"] * plane.layout.floors)
            for _, alike in groupby(range(len(tied)), lambda floor: len(self._shapes[floor])):
                floors = np.array(list(alike))
                own = np.array([self.freedoms_of(floor) for floor in floors])
                weights = np.moveaxis(ties[:, floors[:, None], own], 2, 0)
                network.add(Role.TIE, np.column_stack([tied[floors], own]), *weights)
        if self._own is not None:
            MatrixLayout(self._own).add(network, np.arange(self._size))
        for plane, tied in zip(self.planes, self._tied, strict=True):
            (plane.layout if plane.yields else MatrixLayout(plane.stiffness)).add(network, tied)
        for freedoms, weights, geometric in self._leaning:
            link = network.link([freedoms], *weights.T[:, :, None])
            network.couple(link, link, -geometric)
        check_size(len(network.names), "degrees of freedom")
        return network

    def recorders(self) -> dict[str, Recorder]:
        stiffness = self.system.stiffness
        moves = np.hstack([np.broadcast_to(np.eye(self._size), stiffness.shape), *self._ties])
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
        flexibility = self.along @ np.linalg.solve(self.system.stiffness, self.loaded.mT)
        stiffness, masses = np.linalg.inv(flexibility), self.floors.masses
        return LinearSystem(
            masses[:, None] * np.eye(masses.shape[1]),
            (stiffness + stiffness.mT) / 2,
            np.ones_like(masses),
            self.floors.heights,
        )
