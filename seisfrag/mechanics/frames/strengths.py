"""The strength that each hinge and span of a frame takes from its section."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.components.sections.section import Interaction, Section
from seisfrag.mechanics.frames.skeleton import Skeleton


def hinge_places(skeleton: Skeleton, sections: Mapping[str, Section]) -> Ints:
    """(hinges, 2) the member of each hinge, and its end: 0 for the start. A pin is no hinge."""
    yields = [[sections[name].yields for name in pair] for pair in skeleton.end_sections]
    return np.ascontiguousarray(np.argwhere(np.array(yields, bool).reshape(-1, 2) & ~skeleton.pins))


@dataclass(frozen=True, eq=False)
class Strengths:
    """What each hinge of a frame can take. The last axis is positive, then negative bending."""

    moments: Floats  # (samples, hinges, 2) magnitudes, under the axial force of gravity
    rotations: Floats  # (samples, hinges, 2) capacities
    interactions: tuple[tuple[Ints, Interaction], ...]  # hinges, and the diagram that they share


def hinge_strengths(
    skeleton: Skeleton, sections: Mapping[str, Section], inputs: Inputs, compression: Floats
) -> Strengths:
    """The strengths at `hinge_places`, given each member's (samples, members) axial force."""
    places = hinge_places(skeleton, sections)
    names = np.array([skeleton.end_sections[member][end] for member, end in places.tolist()])
    moments, rotations = np.empty((2, inputs.count, len(places), 2))
    interactions = []
    for name in dict.fromkeys(names.tolist()):
        hinges = np.flatnonzero(names == name)
        members = places[hinges, 0]
        own = sections[name].strength(inputs, skeleton.placing(members, compression))
        moments[:, hinges, 0], moments[:, hinges, 1] = own.positive, own.negative
        rotations[:, hinges, 0] = own.positive_rotation
        rotations[:, hinges, 1] = own.negative_rotation
        if own.interaction and own.interaction.axial.shape[1] > 1 and not sections[name].hinge:
            interactions.append((hinges, own.interaction))
    return Strengths(moments, rotations, tuple(interactions))


def span_strengths(
    skeleton: Skeleton,
    sections: Mapping[str, Section],
    inputs: Inputs,
    compression: Floats,
    at_ends: Floats,
) -> Floats:
    """(samples, members, 2) the moments resisted within each span, given those at its ends.

    A span is as strong as its stronger end. Between two pins, its own section tells.
    """
    moments = at_ends.max(axis=2)
    for member in np.flatnonzero(skeleton.pins.all(axis=1)).tolist():
        section = sections[skeleton.sections[member]]
        moments[:, member] = np.inf
        if section.yields and skeleton.uniform_loads[:, member].any():
            own = section.strength(inputs, skeleton.placing(np.array([member]), compression))
            moments[:, member] = np.hstack([own.positive, own.negative])
    return moments


def end_strengths(skeleton: Skeleton, places: Ints, moments: Floats) -> Floats:
    """(samples, members, ends, 2) the hinges' moments, with zero at a pin and infinity if rigid."""
    ends = np.where(skeleton.pins[None, :, :, None], 0.0, np.full((len(moments), 1, 1, 2), np.inf))
    ends[:, places[:, 0], places[:, 1]] = moments
    return ends
