"""The P–M diagrams of a frame's hinges, as the hinge solver follows them."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames.checks import Gauging, MemberChecks
from seisfrag.mechanics.frames.model import FrameHinges, FrameSolver
from seisfrag.solvers.hinges.interaction import Diagrams, no_diagrams
from seisfrag.solvers.simd.lane_groups import plain


def stacked(hinges: FrameHinges) -> tuple[Floats, Ints]:
    """(samples, points, 3) all the diagrams, and (hinges, 2) each one's first and last point."""
    diagrams, start = [np.zeros((len(hinges.shares), 0, 3))], 0
    extents = np.zeros((len(hinges.places), 2), np.int64)
    for own, diagram in hinges.strengths.interactions:
        diagrams.append(np.stack([diagram.axial, diagram.positive, diagram.negative], axis=2))
        extents[own] = start, start + diagram.axial.shape[1] - 1
        start += diagram.axial.shape[1]
    return plain(np.concatenate(diagrams, axis=1)), extents


def followed(frame: FrameSolver, checks: MemberChecks) -> tuple[Diagrams, Gauging]:
    """The diagrams that a history follows, and the compressions that are to be its first gauges."""
    hinges, skeleton = frame.hinges, frame.model.skeleton
    if not frame.model.options.varying:
        return no_diagrams(len(hinges.shares)), checks.compressions(np.arange(0))
    points, extents = stacked(hinges)
    own = np.flatnonzero(extents[:, 1])
    start, end = skeleton.freedoms[skeleton.ends[hinges.places[own, 0]], 0].T
    own = own[(start != end) | (start < 0)]  # a beam within a floor keeps its length
    members, gauges = np.unique(hinges.places[own, 0], return_inverse=True)
    gauging, steepest = checks.compressions(members), np.zeros((len(points), len(own)))
    for first, last in np.unique(extents[own], axis=0):
        alike, diagram = extents[own, 0] == first, points[:, first : last + 1]
        sides = np.diff(diagram, axis=1)
        steepest[:, alike] = np.abs(sides[..., 1:] / sides[..., :1]).max(axis=(1, 2))[:, None]
        limits = gauging.limits[:, gauges[alike]]
        gauging.limits[:, gauges[alike]] = limits.clip(diagram[:, :1, :1], diagram[:, -1:, :1])
    strengths = plain(hinges.strengths.moments[:, own])
    steepest = plain(steepest * hinges.shares[:, own])
    return Diagrams(
        own, gauges.astype(np.int64), extents[own], points, strengths, steepest
    ), gauging
