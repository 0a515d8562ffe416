"""Responses that sum up the rotations of a frame's hinges."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames.model import FrameSolver


def rotation_units(storeys: int, has_capacity: bool) -> dict[str, str]:
    """The name and unit of each."""
    names = [f"hinge_rotation_{storey}" for storey in range(1, storeys + 1)]
    names += ["max_hinge_rotation", "beam_rotation", "column_rotation"]
    return dict.fromkeys(names, "rad") | ({"rotation_ratio": ""} if has_capacity else {})


def hinge_groups(frame: FrameSolver) -> Ints:
    """(samples, hinges) twice each hinge's storey, counted from 0, plus 1 if it is in a column.

    A member belongs to the storey that holds its middle, and a beam to the storey beneath it. The
    panel zones make one more group, the last.
    """
    skeleton, members = frame.model.skeleton, frame.model.places[:, 0]
    middles = skeleton.coordinates[:, skeleton.ends[members], 1].mean(axis=2)
    tops = skeleton.levels[:, 1:-1] + 1e-6 * skeleton.heights[:, :-1]
    storeys = (middles[:, :, None] > tops[:, None, :]).sum(axis=2)
    groups = np.full((len(middles), len(frame.hinges.places)), 2 * len(skeleton.floors))
    groups[:, : len(members)] = 2 * storeys + skeleton.upright[:, members]
    return groups


def peak_rotations(
    frame: FrameSolver, furthest: Floats, used: Floats, samples: Ints
) -> dict[str, Floats]:
    """The responses of some runs.

    Args:
        furthest: (runs, hinges, 2) how far the hinges turned each way from the state under gravity.
        used: (runs, hinges) their rotations in that state, which count against their capacities.
    """
    own = np.s_[samples, : furthest.shape[1]]
    capacities = frame.hinges.strengths.rotations[own] - used[:, :, None] * [1, -1]
    peaks = np.zeros((len(samples), 2 * len(frame.model.skeleton.floors) + 1))
    places = np.arange(len(samples))[:, None], hinge_groups(frame)[own]
    np.maximum.at(peaks, places, furthest.max(axis=2))
    return rotation_responses(peaks, (furthest / capacities).max(axis=(1, 2)))


def rotation_responses(peaks: Floats, ratio: Floats) -> dict[str, Floats]:
    """The responses, from the (runs, groups) peak rotations and the largest ratio to a capacity."""
    beams, columns = peaks[:, 0:-1:2], peaks[:, 1:-1:2]
    by_storey = np.maximum(beams, columns).T
    return {
        **{f"hinge_rotation_{n}": values for n, values in enumerate(by_storey, start=1)},
        "max_hinge_rotation": by_storey.max(axis=0),
        "beam_rotation": beams.max(axis=1),
        "column_rotation": columns.max(axis=1),
        "rotation_ratio": ratio,
    }
