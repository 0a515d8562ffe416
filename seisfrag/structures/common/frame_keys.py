"""A frame as it is typed: its keys, and the checks that need no numbers."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from seisfrag.base import limits
from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import Key, suggest
from seisfrag.base.quantities import NonNegative, Positive
from seisfrag.components.bars import Bar
from seisfrag.components.damping import DEFAULT_DAMPING, FrameDamping
from seisfrag.components.frame_parts import (
    AnyHinges,
    AnyJoints,
    AnyNode,
    FrameStorey,
    Hinges,
    Joints,
    Member,
    Names,
    Support,
)
from seisfrag.components.sections.section import AnySection
from seisfrag.components.walls import FrameWall
from seisfrag.mechanics.frames.layouts import (
    default_floors,
)
from seisfrag.structures.common.structure import Vibrating

_GRID_KEYS = ("bays", "storeys")
_GENERAL_KEYS = ("nodes", "members", "supports")
_FORMS = "Give either 'bays' and 'storeys', or 'nodes', 'members' and 'supports'."


class FrameKeys(Vibrating):
    """The keys of a `Frame`."""

    sections: dict[Text, AnySection] = Field(default_factory=dict)
    """Cross-sections, by name. One without a `type` is `plain`."""
    bays: tuple[Positive, ...] = ()
    """Grid: the width of each bay from the left, length."""
    storeys: tuple[FrameStorey, ...] = ()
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

    @property
    def _member_count(self) -> int:
        return len(self.members) or (2 * len(self.bays) + 1) * len(self.storeys)

    @property
    def checks_members(self) -> bool:
        return any(self.sections[name].shear_strength for name, _ in self._section_names())


def _require(name: str, known: Iterable[str], kind: str, key: Key) -> None:
    if name not in known:
        mend = suggest(name, known) or f"Define it under '{kind}s'."
        raise refusal(f"there is no {kind} '{name}'", mend, key)
