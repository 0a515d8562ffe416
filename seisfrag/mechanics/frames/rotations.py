"""Responses that sum up the rotations of a frame's hinges."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames.skeleton import Skeleton


def rotation_units(storeys: int, has_capacity: bool) -> dict[str, str]:
    """The name and unit of each."""
    names = [f"hinge_rotation_{storey}" for storey in range(1, storeys + 1)]
    names += ["max_hinge_rotation", "beam_rotation", "column_rotation"]
    return dict.fromkeys(names, "rad") | ({"rotation_ratio": ""} if has_capacity else {})


def hinge_groups(skeleton: Skeleton, places: Ints) -> Ints:
    """(samples, hinges) twice each hinge's storey, counted from 0, plus 1 if it is in a column.

    A member belongs to the storey that holds its middle, and a beam to the storey beneath it.
    Whatever is steeper than 45° is a column.
    """
    members, levels = places[:, 0], skeleton.levels
    middles = skeleton.coordinates[:, skeleton.ends[members], 1].mean(axis=2)
    tops = levels[:, 1:-1] + 1e-6 * skeleton.heights[:, :-1]
    storeys = (middles[:, :, None] > tops[:, None, :]).sum(axis=2)
    spans = np.abs(skeleton.spans[:, members])
    return np.ascontiguousarray(2 * storeys + (spans[..., 1] > spans[..., 0]))


def rotation_responses(peaks: Floats, ratio: Floats) -> dict[str, Floats]:
    """The responses, from the (runs, groups) peak rotations and the largest ratio to a capacity."""
    beams, columns = peaks[:, 0::2], peaks[:, 1::2]
    by_storey = np.maximum(beams, columns).T
    return {
        **{f"hinge_rotation_{n}": values for n, values in enumerate(by_storey, start=1)},
        "max_hinge_rotation": peaks.max(axis=1),
        "beam_rotation": beams.max(axis=1),
        "column_rotation": columns.max(axis=1),
        "rotation_ratio": ratio,
    }
