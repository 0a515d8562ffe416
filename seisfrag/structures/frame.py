"""A plane frame with plastic hinges."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, NonNegative, Positive
from seisfrag.base.units import Units
from seisfrag.components.bars import Bar
from seisfrag.components.damping import DEFAULT_DAMPING, FrameDamping
from seisfrag.components.frame_parts import (
    AnyHinges,
    AnyJoints,
    AnyNode,
    Hinges,
    Joints,
    Member,
    Names,
    Support,
)
from seisfrag.components.sections.section import AnySection, Section
from seisfrag.components.walls import FrameWall
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.fallback import WithFallback, push_again
from seisfrag.mechanics.frames.condensed import CondensedFrame
from seisfrag.mechanics.frames.description import describe_hinges, describe_mechanism
from seisfrag.mechanics.frames.joints import with_joints
from seisfrag.mechanics.frames.layouts import (
    default_floors,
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
from seisfrag.structures.common.panel_laws import GridStorey, PanelledModel
from seisfrag.structures.common.roles import Modelled, Planar
from seisfrag.structures.common.structure import Vibrating

_PUSH_BYTES = 64 * 2**20
_GRID_KEYS = ("bays", "storeys")
_GENERAL_KEYS = ("nodes", "members", "supports")
_FORMS = "Give either 'bays' and 'storeys', or 'nodes', 'members' and 'supports'."


class Frame(Vibrating, Pushable, Modelled, Planar):
    """A plane frame of elastic members with a plastic hinge at each end.

    It is either a grid on fixed bases (`bays`, `storeys`) or in general form (`nodes`, `members`,
    `supports`). The joints of a floor move sideways together, and mass is horizontal only.
    """

    type: Literal["frame"] = "frame"
    sections: dict[Text, AnySection] = Field(default_factory=dict)
    """Cross-sections, by name. One without a `type` is `plain`."""
    bays: tuple[Positive, ...] = ()
    """Grid: the width of each bay from the left, length."""
    storeys: tuple[GridStorey, ...] = ()
    """Grid: the storeys, from the ground up."""
    nodes: dict[Text, AnyNode] = Field(default_factory=dict)
    """General form: the joints, by name."""
    members: tuple[Member, ...] = ()
    """General form: the beams, columns and braces."""
    supports: dict[Text, Support] = Field(default_factory=dict)
    """General form: for each supported node `fixed`, `pinned`, `roller`, or a list of what is held
    among `x`, `y` and `rotation`."""
    floors: tuple[Annotated[Names, Field(min_length=1)], ...] = ()
    """General form: for each floor, the nodes that move sideways together. By default these are
    all the nodes at each level that has mass, or at every level if there is no mass."""
    leaning_loads: tuple[NonNegative, ...] = ()
    """General form: for each floor from the ground up, the gravity load that the rest of the
    building carries, force. It adds to P-Δ alone."""
    joints: AnyJoints = Joints()
    """Grid: `centreline`, `rigid` or `panel_zone`."""
    bars: tuple[Bar, ...] = ()
    """Braces, ties and struts that carry axial force alone, and may yield or crack."""
    walls: tuple[FrameWall, ...] = Field(default=(), max_length=20)
    """Walls that share its floors."""
    hinges: AnyHinges = Hinges()
    """How the hinges unload and reload."""
    damping: FrameDamping = DEFAULT_DAMPING
    """The ratio in every elastic mode, or a `rayleigh` block. The damping matrix is constant."""
    p_delta: bool = False
    """Whether the members' axial forces under gravity act on their sway."""

    shear_failure: Literal["collapse", "report"] = "collapse"
    """Whether a member that reaches its `shear_strength` ends a push and is a `collapse`, or the
    analysis goes on as if it held, to `report` a `shear_ratio` above 1."""

    _options: MemberOptions = PrivateAttr(MemberOptions())

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_form()
        for name, key in self._section_names():
            _require(name, self.sections, "section", key)
        sprung = self.hinges.type != "bilinear" or any(s.hinge for s in self.sections.values())
        if "stiffness_ratio" in self.hinges.model_fields_set and not sprung:
            mend, key = "Remove it, or set 'type: takeda'.", ("hinges", "stiffness_ratio")
            raise refusal("bilinear hinges have no 'stiffness_ratio'", mend, key)
        if self.nodes:
            self._check_nodes()
            self._check_floors()
            self._check_gridless()
        else:
            self._check_grid()
            self._check_joints()
        self._check_bars()
        if "shear_failure" in self.model_fields_set and not self.checks_members:
            mend = "Give a section 'shear_strength', or remove it."
            raise refusal("no member can fail in shear", mend, ("shear_failure",))
        joints = len(self.nodes) or (len(self.bays) + 1) * len(self.storeys)
        freedoms = 3 * joints + 2 * (self._member_count + len(self.bars))
        if freedoms > limits.DEGREES_OF_FREEDOM:
            raise refusal(
                f"the frame has {freedoms:,} degrees of freedom (three to a joint, and two hinges "
                f"to a member), and the limit is {limits.DEGREES_OF_FREEDOM:,}"
            )
        return self

    def _check_form(self) -> None:
        general = [key for key in (*_GENERAL_KEYS, "floors", "leaning_loads") if getattr(self, key)]
        if general and (self.bays or self.storeys):
            raise refusal(f"a grid frame has no '{general[0]}'", _FORMS, (general[0],))
        for key in _GENERAL_KEYS if general else _GRID_KEYS:
            if not getattr(self, key) and not (key == "members" and self.bars):
                raise refusal(f"the frame has no '{key}'", _FORMS)

    def _section_names(self) -> Iterator[tuple[str, Key]]:
        for index, storey in enumerate(self.storeys):
            yield from ((name, ("storeys", index, "column")) for name in storey.column)
            yield from ((name, ("storeys", index, "beam")) for name in storey.beam)
            for name in storey.splice.column if storey.splice else ():
                yield name, ("storeys", index, "splice", "column")
        for index, member in enumerate(self.members):
            yield member.section, ("members", index, "section")
            for name in member.end_sections or ():
                yield name, ("members", index, "end_sections")

    def _check_grid(self) -> None:
        for index, storey in enumerate(self.storeys):
            for kind, wanted in (("column", len(self.bays) + 1), ("beam", len(self.bays))):
                given = len(getattr(storey, kind))
                if given not in (1, wanted):
                    raise refusal(
                        f"storey {index + 1} has {wanted} {kind}s, but names {given} sections",
                        f"Give one name for all, or {wanted} names.",
                        ("storeys", index, kind),
                    )
            lists = {(key,): getattr(storey, key) for key in ("column_load", "doubler", "panels")}
            spliced = {("splice", "column"): storey.splice.column} if storey.splice else {}
            for key, values in (*lists.items(), *spliced.items()):
                if len(values) not in (0, 1, lines := len(self.bays) + 1):
                    raise refusal(
                        f"storey {index + 1} has {lines} columns, but this lists {len(values)}",
                        f"Give one for all, or {lines}.",
                        ("storeys", index, *key),
                    )
            if storey.mass is None and any(other.mass for other in self.storeys):
                cause = f"storey {index + 1} has no 'mass', though others have"
                raise refusal(cause, key=("storeys", index))

    def _check_joints(self) -> None:
        kind = self.joints.type
        for index, storey in enumerate(self.storeys):
            if storey.doubler and kind != "panel_zone":
                mend = "Set 'joints: panel_zone', or remove it."
                cause = f"{kind} joints have no panel for a 'doubler' to thicken"
                raise refusal(cause, mend, ("storeys", index, "doubler"))
            if storey.panels and (kind != "panel_zone" or storey.doubler):
                cause = "'panels' is the whole law of a panel zone"
                mend = "Remove 'doubler'." if storey.doubler else "Set 'joints: panel_zone'."
                raise refusal(cause, mend, ("storeys", index, "panels"))
            tops = storey.splice.column if storey.splice else storey.column
            for name in tops if kind == "panel_zone" and not storey.panels else ():
                if self.sections[name].type != "steel":
                    raise refusal(
                        f"a panel zone is made of its column's web and flanges, and section {name} "
                        "has none",
                        "Give it 'type: steel' and its plates, give the storey 'panels', or use "
                        "'joints: rigid'.",
                        ("storeys", index, *(("splice",) if storey.splice else ()), "column"),
                    )
            for name in (*tops, *storey.beam) if kind != "centreline" else ():
                if self.sections[name].joint_depth is None:
                    cause = f"{kind} joints are sized by section {name}, which has no 'depth'"
                    mend = "Give it one, or use 'joints: centreline'."
                    raise refusal(cause, mend, ("sections", name))

    def _check_gridless(self) -> None:
        mend = "Type the frame by 'bays' and 'storeys', or add nodes where the hinges are."
        if self.joints.type != "centreline":
            raise refusal("only a grid's joints have a size", mend, ("joints",))
        for name, _ in self._section_names():
            if key := self.sections[name].offset_key:
                raise refusal(f"only a grid's beams take '{key}'", mend, ("sections", name, key))
        if len(self.leaning_loads) not in (0, floors := self.storey_count):
            cause = f"the frame has {floors} floors, but this lists {len(self.leaning_loads)}"
            raise refusal(cause, "Give one for each, from the ground up.", ("leaning_loads",))

    def _check_nodes(self) -> None:
        for index, member in enumerate(self.members):
            for name in member.nodes:
                _require(name, self.nodes, "node", ("members", index, "nodes"))
        for index, bar in enumerate(self.bars):
            for name in bar.nodes or ():
                _require(name, self.nodes, "node", ("bars", index, "nodes"))
        for name in self.supports:
            _require(name, self.nodes, "node", ("supports", name))
        joined = self._joined_nodes()
        for name in self.nodes:
            if name not in joined:
                mend = "Join it to a member, or remove it."
                raise refusal(f"node {name} is loose: no member reaches it", mend, ("nodes", name))
        rigid = {
            name for member in self.members for name in member.nodes if name not in member.pins
        }
        for name, node in self.nodes.items():
            if node.inertia and (name not in rigid or "rotation" in self.supports.get(name, ())):
                why = "its support holds it" if name in rigid else "no member is fixed to it"
                cause = f"node {name} has 'inertia' but no rotation, since {why}"
                raise refusal(cause, "Remove 'inertia'.", ("nodes", name, "inertia"))
        for way in ("x", "y"):
            if not any(way in held for held in self.supports.values()):
                cause = f"the frame is a mechanism: no support holds any node along {way}"
                raise refusal(cause, key=("supports",))

    def _joined_nodes(self) -> set[str]:
        barred = {name for bar in self.bars for name in bar.nodes or ()}
        return barred | {name for member in self.members for name in member.nodes}

    def _check_bars(self) -> None:
        for index, bar in enumerate(self.bars):
            if bool(bar.nodes) != bool(self.nodes):
                form, key = ("frame in general form", "nodes") if self.nodes else ("grid", "bay")
                raise refusal(f"in a {form}, a bar is placed by '{key}'", key=("bars", index))
            if bar.bay and bar.bay > len(self.bays):
                cause = f"there is no bay {bar.bay}: the frame has {len(self.bays)}"
                raise refusal(cause, key=("bars", index, "bay"))
            if max(bar.storeys, default=0) > len(self.storeys):
                cause = f"there is no storey {max(bar.storeys)}: the frame has {len(self.storeys)}"
                raise refusal(cause, key=("bars", index, "storeys"))

    def _check_floors(self) -> None:
        floors, tied = self._floor_nodes(), set()
        for index, floor in enumerate(floors):
            for name in floor:
                _require(name, self.nodes, "node", ("floors", index))
                if name in tied or "x" in self.supports.get(name, ()):
                    cause = f"node {name} is already held along x, by a floor or a support"
                    raise refusal(cause, key=("floors", index))
                tied.add(name)
        if not floors:
            mend = "Give 'mass' to nodes that can sway, or list them under 'floors'."
            raise refusal("the frame has no floor above its supports", mend, ("nodes",))
        massive = [name for name, node in self.nodes.items() if node.mass]
        for name in massive:
            if name not in tied:
                mend = "Add it to 'floors' if it can sway, or remove its mass."
                raise refusal(f"node {name} has mass but is on no floor", mend, ("nodes", name))
        for index, floor in enumerate(floors):
            if massive and not any(self.nodes[name].mass for name in floor):
                cause = f"the floor of node {floor[0]} has no mass, though others have"
                raise refusal(cause, key=("floors", index))

    def _floor_nodes(self) -> list[list[str]]:
        return [list(floor) for floor in self.floors] or default_floors(self.nodes, self.supports)

    @property
    def storey_count(self) -> int:
        """How many floors sway."""
        return len(self.storeys) or len(self._floor_nodes())

    def skeleton(self, inputs: Inputs) -> Skeleton:
        """The joints, members and gravity loads of each sample, in general form."""
        if self.storeys:
            grid = grid_skeleton(self.bays, self.storeys, self.bars, inputs)
            return with_joints(grid, self.storeys, self.joints, self.sections, inputs)
        parts = self.nodes, self.members, self.supports, self._floor_nodes(), self.bars
        return general_skeleton(*parts, self.leaning_loads, inputs)

    @property
    def _member_count(self) -> int:
        return len(self.members) or (2 * len(self.bays) + 1) * len(self.storeys)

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

    @property
    def checks_members(self) -> bool:
        return any(self.sections[name].shear_strength for name, _ in self._section_names())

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
        typed = any(storey.panels for storey in self.storeys)
        model: Any = partial(PanelledModel, self.storeys) if typed else FrameModel
        if any(section.stiffened_by_gravity for section in self.sections.values()):
            compression = self._solver_of(model(*parts, False, *asked)).compression
        return model(*parts, self.p_delta, *asked, compression)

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


def _require(name: str, known: Iterable[str], kind: str, key: Key) -> None:
    if name not in known:
        mend = suggest(name, known) or f"Define it under '{kind}s'."
        raise refusal(f"there is no {kind} '{name}'", mend, key)
