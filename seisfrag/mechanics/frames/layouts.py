"""The two ways to type a frame, each turned into a `Skeleton`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.bars import Bar
from seisfrag.components.frame_parts import FREEDOMS, FrameStorey, Member, Node
from seisfrag.mechanics.frames.skeleton import Skeleton, Splices

_SAME_PLACE = 1e-9  # of the frame's size


def grid_skeleton(
    bays: Sequence[Quantity], storeys: Sequence[FrameStorey], bars: Sequence[Bar], inputs: Inputs
) -> Skeleton:
    """A regular frame on fixed bases. Nodes run from left to right, and then upwards."""
    lines, levels = len(bays) + 1, len(storeys) + 1
    x = np.cumsum(table([None, *bays], inputs), axis=1)
    y = np.cumsum(table([None, *(storey.height for storey in storeys)], inputs), axis=1)
    names, sections, spliced = [], [], {}
    ends: list[tuple[int, int]] = []
    nodal_loads = np.zeros((inputs.count, levels * lines, 3))
    for level, storey in enumerate(storeys, start=1):
        first = level * lines
        if storey.column_load:
            nodal_loads[:, first : first + lines, 1] = -table(storey.column_load, inputs)
        for line in range(lines):
            if splice := storey.splice:
                spliced[len(ends)] = splice.height, splice.column[line % len(splice.column)]
            names.append(f"column {line + 1} of storey {level}")
            ends.append((first - lines + line, first + line))
            sections.append(storey.column[line % len(storey.column)])
        for bay in range(lines - 1):
            names.append(f"beam {bay + 1} of floor {level}")
            ends.append((first + bay, first + bay + 1))
            sections.append(storey.beam[bay % len(storey.beam)])
    floor_loads = table([storey.beam_load for storey in storeys], inputs)
    is_beam = np.arange(2 * lines - 1) >= lines
    masses = [storey.mass for storey in storeys]
    leaning = [storey.leaning_load for storey in storeys]
    distances = table([height for height, _ in spliced.values()], inputs)
    return Skeleton(
        node_names=tuple(
            f"joint {line + 1} of floor {level}" for level in range(levels) for line in range(lines)
        ),
        coordinates=np.stack([np.tile(x, levels), np.repeat(y, lines, axis=1)], axis=-1),
        restrained=np.repeat(np.arange(levels * lines)[:, None] < lines, 3, axis=1),
        nodal_loads=nodal_loads,
        floors=tuple(tuple(range(n * lines, (n + 1) * lines)) for n in range(1, levels)),
        masses=None if None in masses else table(masses, inputs),
        member_names=tuple(names),
        ends=np.array(ends),
        pins=np.zeros((len(ends), 2), dtype=bool),
        sections=tuple(sections),
        end_sections=tuple(
            (name, spliced[n][1] if n in spliced else name) for n, name in enumerate(sections)
        ),
        uniform_loads=(floor_loads[:, :, None] * is_beam).reshape(inputs.count, -1),
        other_end_forces=np.zeros((inputs.count, len(ends), 6)),
        loaded=any(storey.beam_load or storey.column_load for storey in storeys),
        bars=tuple(bar.grid_ends(lines, len(storeys)) for bar in bars),
        leaning_loads=table(leaning, inputs) if any(leaning) else None,
        splices=Splices(np.array(list(spliced)), distances) if spliced else None,
    )


def default_floors(
    nodes: Mapping[str, Node], supports: Mapping[str, Sequence[str]]
) -> list[list[str]]:
    """The nodes at each level that has mass, or at every level if none has, in no set order.

    The floors are counted before any variable has a value, so heights that depend on variables
    are one level only if they are written alike.
    """
    levels: dict[object, list[str]] = {}
    for name, node in nodes.items():
        height = node.at[1].expression
        level = height.tree if height.names else float(f"{height.evaluate({}):.10g}")
        levels.setdefault(level, []).append(name)
    if any(node.mass for node in nodes.values()):
        free = [
            [name for name in names if "x" not in supports.get(name, ())]
            for names in levels.values()
        ]
        return [names for names in free if any(nodes[name].mass for name in names)]
    return [names for names in levels.values() if not any(name in supports for name in names)]


def general_skeleton(
    nodes: Mapping[str, Node],
    members: Sequence[Member],
    supports: Mapping[str, Sequence[str]],
    floors: Sequence[Sequence[str]],
    bars: Sequence[Bar],
    leaning_loads: Sequence[Quantity],
    inputs: Inputs,
) -> Skeleton:
    """A frame typed node by node. Nodes and members keep their order.

    Raises:
        InputError: a member has no length, or the floors are not level and one above another.
    """
    index = {name: position for position, name in enumerate(nodes)}
    coordinates = _vectors([node.at for node in nodes.values()], 2, inputs)
    tied = sorted(
        (tuple(index[name] for name in floor) for floor in floors),
        key=lambda floor: coordinates[0, floor[0], 1],
    )
    nodal_masses = table([node.mass for node in nodes.values()], inputs)
    masses = np.column_stack([sum(nodal_masses[:, node] for node in floor) for floor in tied])
    skeleton = Skeleton(
        node_names=tuple(f"node {name}" for name in nodes),
        coordinates=coordinates,
        restrained=np.array(
            [[way in supports.get(name, ()) for way in FREEDOMS] for name in nodes]
        ),
        nodal_loads=_vectors([node.load for node in nodes.values()], 3, inputs),
        floors=tuple(tied),
        masses=masses if masses.all() else None,
        member_names=tuple("member {}–{}".format(*member.nodes) for member in members),
        ends=np.array([[index[end] for end in m.nodes] for m in members], int).reshape(-1, 2),
        pins=np.array([[end in m.pins for end in m.nodes] for m in members], bool).reshape(-1, 2),
        sections=tuple(member.section for member in members),
        end_sections=tuple(m.end_sections or (m.section, m.section) for m in members),
        uniform_loads=table([member.load for member in members], inputs),
        other_end_forces=_vectors([member.fixed_end_forces for member in members], 6, inputs),
        loaded=any(node.load for node in nodes.values())
        or any(member.load or member.fixed_end_forces for member in members),
        bars=tuple(np.array([[index[name] for name in bar.nodes or ()]]) for bar in bars),
        leaning_loads=table(leaning_loads, inputs) if leaning_loads else None,
    )
    _check_geometry(skeleton)
    return skeleton


def with_inertias(skeleton: Skeleton, nodes: Mapping[str, Node], inputs: Inputs) -> Skeleton:
    """The same, with the rotations of its nodes that have inertia as degrees of freedom."""
    given = {index: node.inertia for index, node in enumerate(nodes.values()) if node.inertia}
    if not given or skeleton.masses is None:
        return skeleton
    return replace(skeleton, turning=tuple(given), inertias=table(list(given.values()), inputs))


def _check_geometry(skeleton: Skeleton) -> None:
    names = skeleton.node_names
    tolerance = _SAME_PLACE * np.ptp(skeleton.coordinates, axis=1).max(axis=1, keepdims=True)
    for member in np.flatnonzero((skeleton.lengths <= tolerance).any(axis=0)):
        start, end = skeleton.ends[member]
        raise InputError(
            f"{skeleton.member_names[member]} has no length: {names[start]} and {names[end]} are "
            "at the same place",
            "Move one of them, or use one node for both.",
            key=("structure", "members", int(member)),
        )
    for bar, ((start, end),) in enumerate(skeleton.bars):
        span = skeleton.coordinates[:, end] - skeleton.coordinates[:, start]
        if (np.abs(span) <= tolerance).all(axis=1).any():
            cause = f"the bar has no length: {names[start]} and {names[end]} are at the same place"
            raise InputError(cause, key=("structure", "bars", bar))
    for level, floor in enumerate(skeleton.floors, start=1):
        offsets = skeleton.coordinates[:, floor, 1] - skeleton.levels[:, [level]]
        for position in np.flatnonzero((np.abs(offsets) > tolerance).any(axis=0)):
            raise InputError(
                f"{names[floor[position]]} is not at the height of {names[floor[0]]}, with which "
                "it shares a floor",
                key=("structure", "floors"),
            )
    for storey in np.flatnonzero((skeleton.heights <= tolerance).any(axis=0)):
        below = (
            f"that of {names[skeleton.floors[storey - 1][0]]}" if storey else "the lowest support"
        )
        raise InputError(
            f"storey {storey + 1} has no height: the floor of {names[skeleton.floors[storey][0]]} "
            f"is not above {below}",
            "List the nodes of each level together under 'floors'.",
            key=("structure", "nodes"),
        )


def table(quantities: Sequence[Quantity | None], inputs: Inputs) -> Floats:
    """(samples, quantities), with zero for those left out."""
    values = np.zeros((inputs.count, len(quantities)))
    for column, quantity in enumerate(quantities):
        if quantity is not None:
            values[:, column] = quantity.evaluate(inputs)
    return values


def _vectors(vectors: Sequence[Sequence[Quantity] | None], size: int, inputs: Inputs) -> Floats:
    absent: Sequence[Quantity | None] = [None] * size
    parts = [part for vector in vectors for part in (absent if vector is None else vector)]
    return table(parts, inputs).reshape(inputs.count, len(vectors), size)
