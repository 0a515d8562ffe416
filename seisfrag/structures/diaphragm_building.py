"""A building of floors that sway and twist, tied by planar frames and walls."""

from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs, Number, Quantity, constant
from seisfrag.base.units import Units
from seisfrag.components.damping import DEFAULT_DAMPING, Rayleigh, StoreyDamping
from seisfrag.components.floors import Floor
from seisfrag.mechanics.members import MemberOptions
from seisfrag.mechanics.networks.building import (
    BuildingModel,
    Floors,
    PlacedPlane,
    building_kinds,
)
from seisfrag.mechanics.networks.plan import Line, check_restraint, heading
from seisfrag.mechanics.recorders import Kind, on_isolators
from seisfrag.mechanics.storeys.model import StoreyModel
from seisfrag.structures.common.flexible_floors import diaphragm_of, holds
from seisfrag.structures.common.networked import Networked
from seisfrag.structures.common.planes import Plane, inside_plane
from seisfrag.structures.common.storeyed import Storeyed
from seisfrag.structures.wall import WallLayout

MOST_FLOORS, MOST_PLANES = 60, 200  # its matrices are dense, since damping couples all floors


class DiaphragmBuilding(Networked):
    """Floors, each with two translations and a twist, tied by planes at any place and angle.

    The planes share nothing but the floors. A record's second component acts 90° counter-clockwise
    from its first.
    """

    spatial: ClassVar[bool] = True

    type: Literal["diaphragm_building"]
    floors: tuple[Floor, ...] = Field(min_length=1, max_length=MOST_FLOORS)
    """From the ground up."""
    planes: tuple[Plane, ...] = Field(min_length=1, max_length=MOST_PLANES)
    """The frames and walls."""
    angle: Number = constant(0.0)
    """The direction of shaking and of pushing: from the x axis, counter-clockwise, in degrees."""
    p_delta: bool = False
    """Whether the floors' weights act on the sway and the twist of the storeys beneath them."""
    damping: StoreyDamping = DEFAULT_DAMPING
    """The ratio in every elastic mode, or a `rayleigh` block. With isolators, it is that of the
    building above."""

    @model_validator(mode="after")
    def _check_planes(self) -> Self:
        labels, count = self.labels, len(self.floors)
        for index, plane in enumerate(self.planes):
            if labels[index] in labels[:index]:
                cause = f"two planes are called '{labels[index]}'"
                raise refusal(cause, key=("planes", index, "name"))
            if (reach := plane.floors(count)) > count:
                cause = f"plane {labels[index]} has {reach} floors, and the building has {count}"
                raise refusal(cause, key=("planes", index))
            if self.p_delta and getattr(plane.structure, "p_delta", False):
                raise refusal(
                    "P-Δ would count twice, in this plane and in the building",
                    "Keep the building's, which takes in all its weight.",
                    ("planes", index, "structure", "p_delta"),
                )
        return self

    @model_validator(mode="after")
    def _check_storey_keys(self) -> Self:
        tangent = isinstance(self.damping, Rayleigh) and self.damping.basis == "tangent"
        for index, (label, plane) in enumerate(zip(self.labels, self.planes, strict=True)):
            if self.isolated and not (plane.structure and plane.structure.isolated):
                raise refusal(
                    f"plane {label} has no 'isolator', and would tie the building to the ground",
                    "Make every plane a shear_building whose first storey has 'isolator: true'.",
                    ("planes", index),
                )
            if tangent and plane.member_responses and not isinstance(plane.structure, Storeyed):
                cause = f"'basis: tangent' is for storeys, and the members of plane {label} yield"
                raise refusal(cause, "Use 'initial'.", ("damping", "basis"))
        return self

    @property
    def isolated(self) -> bool:
        return any(plane.structure and plane.structure.isolated for plane in self.planes)

    def devices(self) -> dict[str, Key]:
        each = (plane.structure.devices() for plane in self.planes[::-1] if plane.structure)
        return {name: key for devices in each for name, key in devices.items()}

    def history_responses(self, units: Units) -> dict[str, str]:
        responses = super().history_responses(units)
        for label, plane in zip(self.labels, self.planes, strict=True):
            if isinstance(plane.structure, Storeyed):
                responses |= plane.structure.damper_responses(units, f"plane_{label}_")
        return responses

    @property
    def labels(self) -> list[str]:
        """What responses call each plane."""
        return [plane.name or str(number) for number, plane in enumerate(self.planes, start=1)]

    @property
    def kinds(self) -> dict[str, Kind]:
        count = len(self.floors)
        reaches = (plane.floors(count) for plane in self.planes)
        held = {n: len(holds(self.floors[n], planes)) for n, planes in self._flexible().items()}
        kinds = building_kinds(count, dict(zip(self.labels, reaches, strict=True)), held)
        return dict(on_isolators(*each) for each in kinds.items()) if self.isolated else kinds

    def _flexible(self) -> dict[int, dict[str, Plane]]:
        """The planes that reach each flexible floor, by label."""
        planes, count = list(zip(self.labels, self.planes, strict=True)), len(self.floors)
        return {
            index: {label: plane for label, plane in planes if plane.floors(count) > index}
            for index, floor in enumerate(self.floors)
            if floor.diaphragm
        }

    @property
    def member_responses(self) -> dict[str, str]:
        each = (plane.member_responses for plane in self.planes)
        return {name: unit for responses in each for name, unit in responses.items()}

    @property
    def has_diagrams(self) -> bool:
        return any(plane.structure and plane.structure.has_diagrams for plane in self.planes)

    def with_members(self, options: MemberOptions) -> Self:
        planes = [
            plane.model_copy(update={"structure": own.with_members(options)})
            if (own := plane.structure)
            else plane
            for plane in self.planes
        ]
        return self.model_copy(update={"planes": tuple(planes)})

    @np.errstate(over="ignore", invalid="ignore")  # numbers out of all scale are named later
    def model(self, inputs: Inputs) -> BuildingModel:
        table = np.stack(
            [_columns((f.height, f.mass, f.inertia, *f.centre), inputs) for f in self.floors],
            axis=1,
        )
        floors = Floors(table[..., 0], table[..., 1], table[..., 2], table[..., 3:], {})
        planes = [self._place(index, floors.heights, inputs) for index in range(len(self.planes))]
        size = np.sqrt(floors.inertias / floors.masses).max(axis=1)
        for floor in sorted({1} | {plane.layout.floors + 1 for plane in planes}):
            if floor <= len(self.floors):
                check_restraint([p.line for p in planes if p.layout.floors >= floor], floor, size)
        flexible = {n: diaphragm_of(self.floors[n], p, inputs) for n, p in self._flexible().items()}
        floors = replace(floors, flexible=flexible)
        gravity = inputs.units.gravity if self.p_delta else 0.0
        if gravity:
            _share_p_delta(
                planes, gravity * floors.masses[:, ::-1].cumsum(1)[:, ::-1] / floors.heights
            )
        return BuildingModel(floors, planes, heading(self.angle.evaluate(inputs)), gravity)

    def _place(self, index: int, heights: Floats, inputs: Inputs) -> PlacedPlane:
        plane, label = self.planes[index], self.labels[index]
        with inside_plane(index):
            layout = plane.layout(inputs, heights, label)
            stiffness = layout.stiffness(inputs.count)
        if layout.heights is not None:
            unlike = ~np.isclose(layout.heights, heights[:, : layout.floors], rtol=1e-6, atol=0)
            for sample, storey in np.argwhere(unlike):
                raise InputError(
                    f"storey {storey + 1} is {layout.heights[sample, storey]:.6g} high in plane "
                    f"{label}, but {heights[sample, storey]:.6g} in the building",
                    "Make them equal.",
                    key=("structure", "planes", index),
                )
        line = Line(_columns(plane.at, inputs), heading(plane.angle.evaluate(inputs)))
        damped = plane.structure and "dampers" in plane.structure.devices()
        return PlacedPlane(label, line, layout, stiffness, bool(plane.member_responses or damped))

    def describe(self, mean: Inputs) -> Findings:
        model, findings = self.model(mean), Findings()
        planes, system = model.planes, model.system
        for plane in planes:
            findings.warnings += plane.layout.describe().warnings
        # A plane's stiffness, as one number: under forces in proportion to mass times height.
        pattern = model.floors.masses[0] * np.cumsum(model.floors.heights[0])
        stiffnesses = []
        for plane in planes:
            forces = pattern[: plane.layout.floors]
            stiffnesses.append(forces.sum() / np.linalg.solve(plane.stiffness[0], forces)[-1])
        points = np.array([plane.line.point[0] for plane in planes])
        directions = np.array([plane.line.direction[0] for plane in planes])
        findings.add(
            "planes",
            plane=self.labels,
            x=points[:, 0],
            y=points[:, 1],
            angle=[plane.angle.evaluate(mean)[0] for plane in self.planes],
            stiffness=stiffnesses,
        )
        count = len(self.floors)
        shapes = system.modes.shapes[0, : 3 * count].T.reshape(-1, count, 3)
        masses = system.mass[0].diagonal()[: 3 * count].reshape(count, 3)
        shares = (shapes * masses).sum(axis=1) ** 2 / masses.sum(axis=0)
        shown = min(len(shapes), 20)
        findings.add(
            "plan_modes",
            mode=range(1, shown + 1),
            period=system.modes.periods[0, :shown],
            **{f"mass_ratio_{way}": shares[:shown, n] for n, way in enumerate(("x", "y", "twist"))},
        )
        walls = [p.layout.length[0, 0] if isinstance(p.layout, WallLayout) else 0 for p in planes]
        arrays = {
            "points": points,
            "directions": directions,
            "lengths": np.array(walls, dtype=float),
            "centres": model.floors.centres[0],
            "radius": np.sqrt(masses[-1:, 2] / masses[-1:, 0]),
            "shaking": model.direction[0],
            "roof_modes": shapes[:3, -1],
            "periods": system.modes.periods[0, :3],
        }
        findings.series.append(Series("plan", arrays, {"planes": self.labels}))
        return findings


def _share_p_delta(planes: list[PlacedPlane], geometric: Floats) -> None:
    """Share its P-Δ among the planes of storeys by their stiffness, for tangent damping."""
    stacks = [(p.layout, p.line.direction) for p in planes if isinstance(p.layout, StoreyModel)]
    for stack, direction in stacks:
        along = np.zeros_like(geometric)
        for other, way in stacks:
            cosine = (way * direction).sum(axis=1, keepdims=True)
            along[:, : other.floors] += other.springs.stiffnesses * cosine**2
        share = (geometric[:, : stack.floors] / along[:, : stack.floors]).clip(max=1)
        stack.leaning = share * stack.springs.stiffnesses


def _columns(quantities: tuple[Quantity, ...], inputs: Inputs) -> Floats:
    return np.column_stack([quantity.evaluate(inputs) for quantity in quantities])
