"""A plane frame with plastic hinges."""

from dataclasses import replace
from typing import Literal, Self

from pydantic import PrivateAttr

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, Key
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.sections.section import Section
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.fallback import WithFallback, push_again
from seisfrag.mechanics.frames.condensed import CondensedFrame
from seisfrag.mechanics.frames.description import describe_hinges, describe_mechanism
from seisfrag.mechanics.frames.joints import with_joints
from seisfrag.mechanics.frames.layouts import (
    general_skeleton,
    grid_skeleton,
    with_inertias,
)
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver
from seisfrag.mechanics.frames.network import NetworkFrame
from seisfrag.mechanics.frames.rotations import rotation_units
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.members import SHEAR_RATIO, SHEARED, MemberOptions, shear_collapse_units
from seisfrag.mechanics.networks.gauges import HINGE_ROTATION, PANEL_DISTORTION
from seisfrag.mechanics.networks.layout import Layout
from seisfrag.mechanics.networks.model import Model
from seisfrag.mechanics.pushing import Loading, Pushable, Pushed, Stop
from seisfrag.mechanics.recorders import damage_units, floor_kinds, response_units
from seisfrag.structures.common.frame_keys import FrameKeys
from seisfrag.structures.common.roles import Modelled, Planar

_PUSH_BYTES = 64 * 2**20


class Frame(FrameKeys, Pushable, Modelled, Planar):
    """A plane frame of elastic members with a plastic hinge at each end.

    It is either a grid on fixed bases (`bays`, `storeys`) or in general form (`nodes`, `members`,
    `supports`). The joints of a floor move sideways together, and mass is horizontal only.
    """

    type: Literal["frame"] = "frame"

    _options: MemberOptions = PrivateAttr(MemberOptions())

    def skeleton(self, inputs: Inputs) -> Skeleton:
        """The joints, members and gravity loads of each sample, in general form."""
        if self.storeys:
            grid = grid_skeleton(self.bays, self.storeys, self.bars, inputs)
            return with_joints(grid, self.storeys, self.joints, self.sections, inputs)
        parts = self.nodes, self.members, self.supports, self._floor_nodes(), self.bars
        return general_skeleton(*parts, self.leaning_loads, inputs)

    def _hinge_sections(self) -> list[Section]:
        """The section of every hinge, or of every group of hinges in a grid."""
        names = [name for storey in self.storeys for name in (*storey.column, *storey.beam)]
        names += [name for storey in self.storeys if storey.splice for name in storey.splice.column]
        for member in self.members:
            ends = zip(member.nodes, member.end_sections or [member.section] * 2, strict=True)
            names += [name for node, name in ends if node not in member.pins]
        return [self.sections[name] for name in names if self.sections[name].yields]

    @property
    def yields(self) -> bool:
        """Whether any member has a hinge."""
        return bool(self._hinge_sections())

    @property
    def has_diagrams(self) -> bool:
        return any(section.has_diagram for section in self._hinge_sections())

    def hinge_rules(self) -> dict[Key, str]:
        """The type of each rule that its hinges follow, by the key that gives it."""
        rules: dict[Key, str] = {}
        for name, _ in self._section_names():
            if hinge := self.sections[name].hinge:
                rules["structure", "sections", name, "hinge"] = hinge.type
            elif self.sections[name].yields:
                rules["structure", "hinges"] = self.hinges.type
        return rules

    def member_list(self, mean: Inputs) -> list[tuple[str, str]]:
        skeleton = self.skeleton(mean)
        return list(zip(skeleton.member_names, skeleton.sections, strict=True))

    def with_members(self, options: MemberOptions) -> Self:
        for name, _ in self._section_names() if options.varying else ():
            if self.sections[name].hinge and self.sections[name].has_diagram:
                raise InputError(
                    f"the 'hinge' rule of section {name} cannot follow its axial force",
                    "Use the frame's bilinear, clough or takeda hinges, or 'axial_force: gravity'.",
                    key=("analysis", "axial_force"),
                )
        frame = self.model_copy()
        frame._options = options
        return frame

    def mechanics(self, inputs: Inputs, turning: bool = False) -> FrameModel:
        """The model of each sample. Only a ``turning`` one has the nodes' rotary inertia."""
        skeleton = self.skeleton(inputs)
        skeleton = with_inertias(skeleton, self.nodes, inputs) if turning else skeleton
        parts = skeleton, self.sections, self.hinges, self.bars, self.walls
        asked, compression = (inputs, self._options, self.shear_failure == "collapse"), None
        if any(section.stiffened_by_gravity for section in self.sections.values()):
            compression = self._solver_of(FrameModel(*parts, False, *asked)).compression
        return FrameModel(*parts, self.p_delta, *asked, compression)

    @property
    def _needs_newton(self) -> bool:
        curved = any(section.hinge and section.hinge.curved for section in self._hinge_sections())
        return bool(self.bars or self.walls or curved)

    def _solver_of(self, model: FrameModel) -> FrameSolver:
        return NetworkFrame(model) if self._needs_newton else CondensedFrame(model)

    def solver(self, inputs: Inputs, turning: bool = False) -> FrameSolver:
        """The hinge solver, which is the faster, unless there are bars, walls or curved rules."""
        return self._solver_of(self.mechanics(inputs, turning))

    def network(self, inputs: Inputs, turning: bool = False) -> NetworkFrame:
        """The Newton solver, which takes any frame."""
        return NetworkFrame(self.mechanics(inputs, turning))

    def _vibrating(self, inputs: Inputs) -> FrameSolver:
        frame = self.solver(inputs, turning=True)
        if frame.model.skeleton.masses is None:
            raise InputError(
                "the frame has no mass, and so no modes",
                f"Give 'mass' to its {'storeys' if self.storeys else 'nodes'}.",
                key=("structure",),
            )
        return frame

    def plane_floors(self, of_building: int) -> int:
        return self.storey_count

    def as_plane(self, inputs: Inputs, heights: Floats, name: str) -> Layout:
        return self.network(inputs)

    def model(self, inputs: Inputs) -> Model:
        return self.network(inputs).planar

    @property
    def member_responses(self) -> dict[str, str]:
        responses = {HINGE_ROTATION: "rad"} if self.yields else {}
        responses |= {PANEL_DISTORTION: "rad"} if self.joints.type == "panel_zone" else {}
        responses |= {SHEAR_RATIO: ""} if self.checks_members else {}
        for own in (*(bar.responses for bar in self.bars), *(w.responses for w in self.walls)):
            responses |= own
        return responses

    def linear_system(self, inputs: Inputs) -> LinearSystem:
        return self._vibrating(inputs).system

    def history_responses(self, units: Units) -> dict[str, str]:
        responses = response_units(floor_kinds(self.storey_count, drifts=True), units)
        if members := self.member_responses:
            responses |= damage_units(units) | self.push_responses()
            return responses | members | shear_collapse_units(members)
        return responses

    def key_for(self, response: str) -> str | None:
        return {
            "rotation_ratio": "a 'rotation_capacity' in a section",
            "park_ang": "an 'ultimate_strain' in the steel of a bar or a wall",
            SHEAR_RATIO: "a 'shear_strength' in a section",
            SHEARED: "a 'shear_strength' in a section",
            PANEL_DISTORTION: "'joints: panel_zone'",
        }.get(response)

    def assemble(self, inputs: Inputs) -> Dynamics:
        frame, names = self._vibrating(inputs), tuple(self.history_responses(inputs.units))
        dynamics = frame.dynamics(self.damping, names)
        if isinstance(frame, NetworkFrame) or not self.yields or self._options.varying:
            return dynamics
        return WithFallback(
            dynamics, lambda some: self.network(some, True).dynamics(self.damping, names), inputs
        )

    def why_not_pushable(self) -> str:
        if self.member_responses:
            return ""
        return "the frame is elastic, so a pushover would never yield: give it 'yield_moment'"

    def push_batch(self) -> int:
        fitting = max(1, _PUSH_BYTES // (64 * self._member_count * (self._member_count + 32) or 1))
        return min(fitting, 64) if self._needs_newton else fitting

    def push_responses(self) -> dict[str, str]:
        breaks = any(section.has_rotation_capacity for section in self._hinge_sections())
        panels = {PANEL_DISTORTION: "rad"} if self.joints.type == "panel_zone" else {}
        rotations = rotation_units(self.storey_count, breaks) | panels if self.yields else {}
        return rotations | ({SHEAR_RATIO: ""} if self.checks_members else {})

    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        frame = self.solver(inputs)
        pushed, _ = frame.push(loading)
        if not isinstance(frame, NetworkFrame):
            pushed = push_again(
                pushed, lambda some, how: self.network(some).push(how)[0], inputs, loading
            )
        return replace(pushed, responses={n: pushed.responses[n] for n in self.push_responses()})

    def describe_push(self, mean: Inputs, loading: Loading) -> Findings:
        if not self.yields:
            return Findings()
        frame = self.solver(mean)
        pushed, yielded = frame.push(loading)
        if pushed.stop[0] == Stop.FAILED and loading.modes == 1:
            pushed, yielded = self.network(mean).push(loading)
        findings = describe_hinges(frame, yielded)
        findings.merge(describe_mechanism(frame, pushed, yielded, loading.direction))
        return findings

    def describe(self, mean: Inputs) -> Findings:
        findings = self.solver(mean).describe()
        for name in dict.fromkeys(name for name, _ in self._section_names()):
            findings.merge(self.sections[name].describe(name, mean))
        return findings
