"""What a report says and shows of a frame under gravity."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.arrays import Ints
from seisfrag.base.findings import Findings, Series
from seisfrag.mechanics.frames.members import end_strengths
from seisfrag.mechanics.frames.model import ElasticFrame, HingedFrame
from seisfrag.mechanics.frames.skeleton import Skeleton

_TOUCHING = 1e-3  # of a member's length
_SLIVER = 0.02  # of the tallest storey


def describe_frame(elastic: ElasticFrame, hinged: HingedFrame | None) -> Findings:
    """The outline of a single sample, and reasons to doubt its model."""
    skeleton, findings = elastic.skeleton, Findings()
    outline = {
        "coordinates": skeleton.coordinates[0],
        "ends": skeleton.ends,
        "pins": skeleton.pins,
        "restrained": skeleton.restrained,
    }
    findings.series.append(Series("frame", outline))
    findings.warnings.extend(layout_warnings(skeleton))
    if elastic.p_delta and not elastic.compression.any():
        findings.warnings.append(
            "P-Δ has no effect, since the frame carries no gravity load: masses are not weights. "
            "Give 'beam_load', or loads on members or nodes."
        )
    if hinged is not None:
        findings.warnings.extend(_gravity_warnings(hinged))
    return findings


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


def _gravity_warnings(frame: HingedFrame) -> Iterator[str]:
    skeleton = frame.elastic.skeleton
    if len(yielded := np.unique(frame.places[frame.gravity_rotations[0] != 0, 0])):
        yield (
            f"Hinges yield under gravity alone, in {_some(skeleton, yielded)}. "
            "Their excess moment is passed on before the analysis starts."
        )
    if len(sagging := _overloaded_spans(frame)):
        yield (
            f"Gravity alone exceeds the yield moment within the span of {_some(skeleton, sagging)}"
            ", where there is no hinge, so the frame seems stronger than it is. Check the loads, "
            "or add a node there."
        )


def _overloaded_spans(frame: HingedFrame) -> Ints:
    """The members whose moment under gravity peaks between their ends, above their strength."""
    skeleton, (members, ends) = frame.elastic.skeleton, frame.places.T
    moments = np.zeros(skeleton.ends.shape)
    moments[members, ends] = frame.gravity_moments[0] / frame.elastic.members.yielding[0, members]
    strengths = end_strengths(skeleton, frame.places, frame.strengths.moments)[0].max(axis=1)
    loaded = np.flatnonzero((skeleton.free_moments[0] != 0) & ~skeleton.pins.all(axis=1))
    free, (start, end) = skeleton.free_moments[0, loaded], moments[loaded].T
    at = 0.5 + (end - start) / (8 * free)
    peak = start + (end - start) * at + 4 * free * at * (1 - at)
    strength = np.where(free > 0, *strengths[loaded].T)
    return loaded[(np.abs(at - 0.5) < 0.4) & (peak * np.sign(free) > strength)]


def _some(skeleton: Skeleton, members: Ints) -> str:
    others = f" and {len(members) - 1} more" if len(members) > 1 else ""
    return skeleton.member_names[members[0]] + others
