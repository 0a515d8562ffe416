"""The blocks that a frame is typed in."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from seisfrag.base.blocks import Block, Text, one_or_many, refusal
from seisfrag.base.errors import suggest
from seisfrag.base.quantities import NonNegative, Number, Positive, Quantity, Range, Ratio, constant
from seisfrag.components.hysteresis.points import Points

FREEDOMS = ("x", "y", "rotation")
_SUPPORTS = {"fixed": FREEDOMS, "pinned": ("x", "y"), "roller": ("y",)}
TAKEDA_EXPONENT = 0.4


def _as_freedoms(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if given not in _SUPPORTS:
        mend = f"{suggest(given, _SUPPORTS)} Or list what is held, such as [x, rotation]."
        raise refusal(f"'{given}' is not a kind of support", mend)
    return _SUPPORTS[given]


Names = Annotated[tuple[Text, ...], one_or_many(Text)]
Amounts = Annotated[tuple[NonNegative, ...], one_or_many(NonNegative)]
Support = Annotated[
    tuple[Literal["x", "y", "rotation"], ...],
    BeforeValidator(
        _as_freedoms,
        json_schema_input_type=Literal["fixed", "pinned", "roller"]
        | list[Literal["x", "y", "rotation"]],
    ),
]


Backbone = Annotated[Points, Field(min_length=2, max_length=3)]


def _as_backbones(given: Any) -> Any:
    first = given[0] if isinstance(given, list | tuple) and given else None
    many = isinstance(first, list | tuple) and first and isinstance(first[0], list | tuple)
    return given if many or given in ([], ()) else [given]


class Splice(Block):
    """A rigid change of the columns' section within a storey."""

    height: Positive
    """Above the centre line of the floor below, length."""
    column: Names
    """The section above the splice, or one for each column from the left."""


class FrameStorey(Block):
    """A storey of a grid frame: its columns, and the floor on top of them."""

    height: Positive
    """Between the centre lines of the beams, length."""
    mass: Positive | None = None
    """Of the whole floor, force·s²/length. A pushover, or a plane of a building, needs none."""
    column: Names
    """The section of the columns, or one for each column from the left."""
    beam: Names
    """The section of the beams, or one for each bay from the left."""
    beam_load: NonNegative | None = None
    """Gravity load on every beam of the floor, force/length."""
    column_load: Amounts = ()
    """A downward force on each column at this floor: one, or a list from the left."""
    leaning_load: NonNegative | None = None
    """The floor's gravity load that the rest of the building carries, force. It adds to P-Δ, and
    not to the members' axial forces or to the mass."""
    doubler: Amounts = ()
    """The thickness of plate added to the floor's panel zones: one, or a list from the left."""
    panels: Annotated[
        tuple[Backbone, ...],
        BeforeValidator(_as_backbones, json_schema_input_type=Backbone | tuple[Backbone, ...]),
    ] = ()
    """The backbone of the floor's panel zones, `[[distortion, moment], …]` with two or three
    points, or a list of them from the left. It replaces the law from the column's plates. The last
    slope goes on, and hardening is kinematic."""
    splice: Splice | None = None
    """Where the columns change their section."""


class Joints(Block):
    """The joints of a grid. The type alone is short for `{type: …}`."""

    type: Literal["centreline", "rigid", "panel_zone"] = "centreline"
    """Members meet at a point (`centreline`), or at the faces of a joint as wide as the column
    under it and as high as its deepest beam. That joint is `rigid`, or yields in shear."""
    hardening: Ratio = constant(0.03)
    """A panel zone's last slope, over its first."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.type != "panel_zone" and "hardening" in self.model_fields_set:
            mend = "Remove it, or set 'type: panel_zone'."
            raise refusal(f"{self.type} joints have no 'hardening'", mend, ("hardening",))
        return self


class Node(Block):
    """A joint. `[x, y]` alone is short for `{at: [x, y]}`."""

    at: tuple[Number, Number]
    """Horizontal and vertical position, length; y points up."""
    mass: Positive | None = None
    """Horizontal mass, force·s²/length. It is added to that of the node's floor."""
    inertia: Positive | None = None
    """Rotary inertia, force·s²·length. It adds a mode, which the ground does not shake directly."""
    load: tuple[Number, Number, Number] | None = None
    """Forces along x and y and a counter-clockwise moment, applied with gravity. A weight is
    negative."""


def _as_node(given: Any) -> Any:
    return {"at": given} if isinstance(given, list | tuple) else given


AnyNode = Annotated[
    Node, BeforeValidator(_as_node, json_schema_input_type=Node | tuple[Number, Number])
]


class Member(Block):
    """A straight beam, column or brace."""

    nodes: tuple[Text, Text]
    """Where it starts and ends. Its bottom face is on the right, looking from start to end."""
    section: Text
    """A name from `sections`."""
    end_sections: tuple[Text, Text] | None = None
    """Sections that give the hinges at the start and the end their strengths, where these differ
    from the member's own."""
    pins: Names = ()
    """The nodes at which the member is free to rotate."""
    load: NonNegative | None = None
    """Uniform downward load, force per length of member."""
    fixed_end_forces: tuple[Number, Number, Number, Number, Number, Number] | None = None
    """Any other gravity load, as the axial force, shear and counter-clockwise moment that hold
    the start and then the end. The axis runs from start to end, and shear points to its left."""

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        start, end = self.nodes
        if start == end:
            raise refusal(f"the member starts and ends at node {start}", key=("nodes",))
        for pin in self.pins:
            if pin not in self.nodes:
                mend = f"Choose from {start} and {end}."
                raise refusal(f"'{pin}' is not an end of this member", mend, ("pins",))
        return self


class Hinges(Block):
    """How hinges unload and reload. The type alone is short for `{type: …}`."""

    type: Literal["bilinear", "clough", "takeda"] = "bilinear"
    """`bilinear` hinges are rigid until they yield. `clough` hinges reload towards their furthest
    point so far, and `takeda` hinges also unload more softly as they are damaged."""
    stiffness_ratio: Annotated[Quantity, Range("above 1 and below 10000", 1, 1e4)] = constant(10.0)
    """A `clough` or `takeda` hinge, or one with a section's `hinge` rule, is a spring of this many
    times 6EI/L. Its flexibility is taken out of the member, so that periods do not change."""
    unloading_exponent: Ratio = constant(TAKEDA_EXPONENT)
    """A `takeda` spring unloads with its initial stiffness over its ductility to this power."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.type != "takeda" and "unloading_exponent" in self.model_fields_set:
            cause = f"{self.type} hinges have no 'unloading_exponent'"
            raise refusal(cause, "Remove it, or set 'type: takeda'.", ("unloading_exponent",))
        return self


def _as_block(given: Any) -> Any:
    return {"type": given} if isinstance(given, str) else given


AnyHinges = Annotated[
    Hinges,
    BeforeValidator(
        _as_block, json_schema_input_type=Hinges | Literal["bilinear", "clough", "takeda"]
    ),
]
AnyJoints = Annotated[
    Joints,
    BeforeValidator(
        _as_block, json_schema_input_type=Joints | Literal["centreline", "rigid", "panel_zone"]
    ),
]
