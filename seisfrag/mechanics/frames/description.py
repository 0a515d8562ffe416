"""What a report says and shows of a frame, whichever solver has it."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings, Series
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver, Yielded
from seisfrag.mechanics.frames.properties import describe_properties
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.mechanics.frames.strengths import end_strengths
from seisfrag.mechanics.pushing import Pushed
from seisfrag.solvers.hinges.backbones import in_plastic_terms

_TOUCHING = 1e-3  # of a member's length
_SLIVER = 0.02  # of the tallest storey


def describe_frame(frame: FrameSolver) -> Findings:
    """The outline of a single sample, and reasons to doubt its model."""
    model, skeleton, findings = frame.model, frame.model.skeleton, Findings()
    findings.series.append(_outline(model))
    findings.warnings.extend(layout_warnings(skeleton))
    leans = skeleton.leaning_loads is not None and skeleton.leaning_loads.any()
    weighed = any(storey.load for wall in model.walls for storey in wall.storeys)
    if model.p_delta and not (skeleton.loaded or leans or weighed):
        findings.warnings.append(
            "P-Δ has no effect, since the frame carries no gravity load: masses are not weights. "
            "Give 'beam_load', or loads on members or nodes."
        )
    if leans and not model.p_delta:
        findings.warnings.append(
            "The leaning load has no effect, since it acts only through P-Δ. Set 'p_delta: true'."
        )
    if len(model.places):
        findings.warnings.extend(_gravity_warnings(frame))
        findings.merge(describe_properties(frame))
    return findings


def describe_hinges(frame: FrameSolver, yielded: Yielded) -> Findings:
    """The ``hinges`` table of one sample, in order of yielding, and the series that draws it."""
    skeleton, count, findings = frame.model.skeleton, frame.hinges.in_members, Findings()
    listed = np.r_[:count, count : len(frame.hinges.places) : 2]  # of a panel zone, its web
    roof = yielded.roof_displacement[0]
    hinges = listed[np.argsort(roof[listed], kind="stable")][: np.isfinite(roof[listed]).sum()]
    order = np.searchsorted(roof[hinges], roof[hinges]) + 1  # those that form together tie
    rotations = (yielded.rotations + frame.under_gravity()[1])[0, hinges]
    members, nodes = frame.model.hinge_names()
    findings.add(
        "hinges",
        order=order,
        member=[members[hinge] for hinge in hinges],
        node=[nodes[hinge] for hinge in hinges],
        roof_displacement=roof[hinges],
        base_shear=yielded.base_shear[0, hinges],
        final_rotation=rotations,
    )
    own = hinges < count
    arrays = {
        "places": frame.hinges.places[hinges[own]],
        "order": order[own],
        "rotations": rotations[own],
    }
    if skeleton.panels:
        arrays["panels"] = skeleton.panels.nodes[(hinges[~own] - count) // 2]
    findings.series.append(Series("frame_hinges", arrays))
    return findings


def describe_mechanism(
    frame: FrameSolver, pushed: Pushed, yielded: Yielded, direction: float
) -> Findings:
    """The shape of one sample at the end of its push, if its sections' hinges can weaken."""
    skeleton, hinges, count = frame.model.skeleton, frame.hinges, frame.hinges.in_members
    if not hinges.own_rules:
        return Findings()
    rotations = (yielded.rotations + frame.under_gravity()[1])[0]
    caps = np.full((len(rotations), 2), np.inf)
    for own, spring in hinges.own_rules:
        if backbone := in_plastic_terms(spring, 1):
            lengths, slopes = np.moveaxis(backbone.segments[0], 3, 0)
            caps[own] = np.where(np.logical_or.accumulate(slopes < 0, axis=2), 0, lengths).sum(
                axis=2
            )
    turned, points = np.flatnonzero(rotations[:count]), skeleton.coordinates[0]
    moves = direction * np.r_[0.0, pushed.displacements[0, -1]]
    panels = skeleton.panels.nodes if skeleton.panels else turned[:0]
    arrays = {
        "coordinates": points,
        "ends": skeleton.ends,
        "sway": np.interp(points[:, 1], skeleton.levels[0], moves),
        "drift": pushed.final_drifts.max(axis=1),
        "places": hinges.places[turned],
        "rotations": rotations[turned],
        "capped": (rotations[:, None] * [1, -1] > caps).any(axis=1)[turned],
        "panels": panels[rotations[count::2] != 0],
    }
    return Findings(series=[Series("mechanism", arrays)])


def _outline(model: FrameModel) -> Series:
    skeleton, points = model.skeleton, model.skeleton.coordinates[0]
    outline = {
        "coordinates": points,
        "ends": skeleton.ends,
        "pins": skeleton.pins,
        "restrained": skeleton.restrained,
    }
    if model.bars:
        outline["bars"] = np.vstack(skeleton.bars)
    lines, filled = np.sort(points[list(skeleton.floors[0]), 0]), []
    for wall in model.walls:
        if wall.bay:
            height = wall.heights(model.inputs, skeleton.heights)[0].sum()
            left, right = lines[wall.bay - 1 : wall.bay + 1]
            filled.append((left, skeleton.levels[0, 0], right - left, height))
    return Series("frame", outline | ({"walls": np.array(filled)} if filled else {}))


def layout_warnings(skeleton: Skeleton) -> Iterator[str]:
    """Likely slips in typing a frame, each of which still leaves one that can be analysed."""
    nodes, members = skeleton.node_names, skeleton.member_names
    for member, node in _unjoined(skeleton)[:1]:
        yield (
            f"Members meet only at the nodes that they name, so {members[member]} is not joined to "
            f"{nodes[node]}, which it touches. To join them, end the member at that node."
        )
    _, first = np.unique(np.sort(skeleton.ends, axis=1), axis=0, return_index=True)
    if len(repeated := np.setdiff1d(np.arange(len(members)), first)):
        yield (
            f"Two members join the same nodes, as {_some(skeleton, repeated)}. Their stiffnesses, "
            "strengths and loads add up."
        )
    heights = skeleton.heights[0]
    for storey in np.flatnonzero(heights < _SLIVER * heights.max())[:1]:
        yield (
            f"Storey {storey + 1}, up to {nodes[skeleton.floors[storey][0]]}, is only "
            f"{heights[storey] / heights.max():.2%} as high as the tallest, so its drift means "
            "little. Nodes of one floor must be at the same height."
        )


def _unjoined(skeleton: Skeleton) -> Ints:
    """(pairs, 2) each member, and a node on its axis that is not one of its ends."""
    points = skeleton.coordinates[0] @ [1, 1j]
    starts, ends = points[skeleton.ends.T][:, :, None]
    places = (points - starts) / (ends - starts)  # along and across, over the member's length
    touching = np.abs(places - places.real.clip(0, 1)) < _TOUCHING
    np.put_along_axis(touching, skeleton.ends, False, axis=1)
    return np.argwhere(touching)


def _gravity_warnings(frame: FrameSolver) -> Iterator[str]:
    skeleton, places = frame.model.skeleton, frame.model.places
    moments, rotations = (values[0, : len(places)] for values in frame.under_gravity())
    if len(yielded := np.unique(places[rotations != 0, 0])):
        yield (
            f"Hinges yield under gravity alone, in {_some(skeleton, yielded)}. "
            "Their excess moment is passed on before the analysis starts."
        )
    if len(sagging := _overloaded_spans(frame, moments)):
        yield (
            f"Gravity alone exceeds the yield moment within the span of {_some(skeleton, sagging)}"
            ", where there is no hinge, so the frame seems stronger than it is. Check the loads, "
            "or add a node there."
        )


def _overloaded_spans(frame: FrameSolver, at_hinges: Floats) -> Ints:
    """The members whose moment under gravity peaks between their ends, above their strength."""
    skeleton, places, own = frame.model.skeleton, frame.model.places, np.s_[:1, : len(at_hinges)]
    moments = np.zeros(skeleton.ends.shape)
    moments[places[:, 0], places[:, 1]] = at_hinges / frame.hinges.shares[own][0]
    strengths = end_strengths(skeleton, places, frame.hinges.strengths.moments[own])[0].max(axis=1)
    loaded = np.flatnonzero((skeleton.free_moments[0] != 0) & ~skeleton.pins.all(axis=1))
    free, (start, end) = skeleton.free_moments[0, loaded], moments[loaded].T
    at = 0.5 + (end - start) / (8 * free)
    peak = start + (end - start) * at + 4 * free * at * (1 - at)
    strength = np.where(free > 0, *strengths[loaded].T)
    return loaded[(np.abs(at - 0.5) < 0.4) & (peak * np.sign(free) > strength)]


def _some(skeleton: Skeleton, members: Ints) -> str:
    others = f" and {len(members) - 1} more" if len(members) > 1 else ""
    return skeleton.member_names[members[0]] + others
