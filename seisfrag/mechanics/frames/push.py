"""Pushovers of a frame, and the order in which its hinges form."""

from dataclasses import replace

import numpy as np

from seisfrag.base.findings import Findings, Series
from seisfrag.mechanics.frames.model import HingedFrame
from seisfrag.mechanics.frames.rotations import hinge_groups, rotation_responses
from seisfrag.mechanics.hinge_push import push_hinges
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.solvers.hinges.pushover import Paths
from seisfrag.solvers.hinges.surfaces import StaticFrames
from seisfrag.solvers.simd.lane_groups import plain


def push_frame(frame: HingedFrame, loading: Loading) -> tuple[Pushed, Paths]:
    """The capacity curves with the rotations at their ends, and what the hinges did on the way."""
    pushed, paths = push_hinges(_static_frames(frame), frame.laws, frame.elastic.system, loading)
    skeleton, rotations = frame.elastic.skeleton, np.abs(paths.rotations)
    peaks = np.zeros((len(rotations), 2 * len(skeleton.floors)))
    samples = np.arange(len(rotations))[:, None]
    np.maximum.at(peaks, (samples, hinge_groups(skeleton, frame.places)), rotations)
    ratios = rotations / np.where(paths.rotations > 0, *frame.laws.capacities.transpose(2, 0, 1))
    return replace(pushed, responses=rotation_responses(peaks, ratios.max(axis=1))), paths


def _static_frames(frame: HingedFrame) -> StaticFrames:
    members, condensed = frame.places[:, 0].copy(), frame.condensed
    diagrams, start = [np.zeros((len(frame.gravity_moments), 0, 3))], 0
    extents = np.zeros((len(members), 2), np.int64)
    for hinges, diagram in frame.strengths.interactions:
        diagrams.append(np.stack([diagram.axial, diagram.positive, diagram.negative], axis=2))
        extents[hinges] = start, start + diagram.axial.shape[1] - 1
        start += diagram.axial.shape[1]
    return StaticFrames(
        moments=condensed.hinge_moments,
        floor_forces=condensed.floor_forces,
        compression=condensed.compression,
        initial_moments=frame.gravity_moments,
        initial_compression=frame.elastic.compression,
        members=members,
        shares=plain(frame.elastic.members.yielding[:, members]),
        diagrams=plain(np.concatenate(diagrams, axis=1)),
        extents=extents,
    )


def describe_hinges(frame: HingedFrame, loading: Loading) -> Findings:
    """The ``hinges`` table of one sample, in order of yielding, and the series that draws it."""
    pushed, paths = push_frame(frame, loading)
    skeleton = frame.elastic.skeleton
    points = np.where(frame.gravity_rotations[0] != 0, 0, paths.yielded_at[0])
    hinges = np.argsort(points, kind="stable")[(points < 0).sum() :]
    members, ends = frame.places[hinges].T
    order = np.searchsorted(points[hinges], points[hinges]) + 1  # those that form together tie
    rotations = (paths.rotations + frame.gravity_rotations)[0, hinges]
    findings = Findings()
    findings.add(
        "hinges",
        order=order,
        member=[skeleton.member_names[member] for member in members],
        node=[skeleton.node_names[node] for node in skeleton.ends[members, ends]],
        roof_displacement=pushed.roof_displacement[0, points[hinges]],
        base_shear=pushed.base_shear[0, points[hinges]],
        final_rotation=rotations,
    )
    arrays = {"places": frame.places[hinges], "order": order, "rotations": rotations}
    findings.series.append(Series("frame_hinges", arrays))
    return findings
