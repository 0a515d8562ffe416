"""Frames that cannot stand, named by the node, member or storey at fault."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.mechanics.pushing import inputs_of
from seisfrag.solvers.hinges.condensation import Members

_MOTIONS = ("move sideways", "move up and down", "rotate", "rotate")
_LOST = 1e-11  # a lateral stiffness this far below the members' own is rounding error
_MECHANISM_ROTATION = 0.1  # rad; under gravity alone, only a mechanism turns a hinge so far
_LARGEST = 1e100
_CHECK_LOADS = "Check the gravity loads, the strengths and their units."


def _fault(cause: str, mend: str, inputs: Inputs, sample: int) -> InputError:
    return InputError(cause + inputs_of(inputs, sample), mend, key=("structure",))


def check_magnitudes(skeleton: Skeleton, members: Members, inputs: Inputs) -> None:
    """Refuse numbers that would overflow, and moments on nodes that cannot take one."""
    sizes = np.concatenate([members.stiffness, members.held_forces], axis=2)
    sound = (np.abs(sizes) < _LARGEST).all(axis=2) & (members.stiffness[..., 0] > 1 / _LARGEST)
    for sample, member in np.argwhere(~sound):
        cause = f"the stiffness or load of {skeleton.member_names[member]} is out of all scale"
        raise _fault(cause, "Check its numbers and their units.", inputs, sample)
    for sample, node, _ in np.argwhere(np.abs(skeleton.nodal_loads) >= _LARGEST):
        cause = f"the load on {skeleton.node_names[node]} is out of all scale"
        raise _fault(cause, "Check its units.", inputs, sample)
    pinned = (skeleton.freedoms[:, 2] < 0) & ~skeleton.restrained[:, 2]
    for sample, node in np.argwhere((skeleton.nodal_loads[..., 2] != 0) & pinned):
        cause = f"{skeleton.node_names[node]} carries a moment, but every member is pinned to it"
        raise _fault(cause, "Remove the moment or one of the pins.", inputs, sample)


def check_stiffness(
    skeleton: Skeleton, members: Members, weak_equation: Ints, stiffness: Floats, inputs: Inputs
) -> None:
    """Refuse a mechanism or, if the members have P-Δ, a frame that buckles."""
    if members.sway.any():
        fault, mend = "buckles under gravity alone", "Check the gravity loads and the sections."
    else:
        fault, mend = "is a mechanism", "Look for a missing member or support, or a pin too many."
    for sample in np.flatnonzero(weak_equation >= 0).tolist():
        node, way = np.argwhere(skeleton.freedoms == weak_equation[sample])[0]
        cause = f"the frame {fault}: {skeleton.node_names[node]} can {_MOTIONS[way]} freely"
        raise _fault(cause, mend, inputs, sample)
    swaying = np.abs(skeleton.spans[..., 1]) > 0
    own = members.stiffness[:, : len(skeleton.ends)]
    across = (own[..., 1] + own[..., 3]) / skeleton.lengths**2
    along = own[..., 0] * (skeleton.spans[..., 0] / skeleton.lengths) ** 2
    noise = _LOST * np.where(swaying, across + along, 0.0).max(axis=1)
    shifted = stiffness - noise[:, None, None] * np.eye(stiffness.shape[1])
    try:
        np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        values, shapes = np.linalg.eigh(shifted)
        sample = int(np.argmin(values[:, 0]))
        drifts = (
            np.diff(shapes[sample, : len(skeleton.floors), 0], prepend=0.0)
            / skeleton.heights[sample]
        )
        cause = f"the frame {fault}: storey {np.argmax(np.abs(drifts)) + 1} can sway freely"
        raise _fault(cause, mend, inputs, sample) from None


def check_crushing(
    skeleton: Skeleton, places: Ints, moments: Floats, compression: Floats, inputs: Inputs
) -> None:
    """Refuse a member that gravity crushes."""
    units, names = inputs.units, skeleton.member_names
    for sample, hinge in np.argwhere(~(moments > 0).all(axis=2)):
        member = places[hinge, 0]
        force = compression[sample, member]
        kind = "compression" if force > 0 else "tension"
        cause = (
            f"{names[member]} fails under gravity alone: its {kind}"
            f" of {abs(force):.4g} {units.force} leaves it no bending strength"
        )
        raise _fault(cause, _CHECK_LOADS, inputs, sample)


def sheared(
    skeleton: Skeleton, member: int, ratio: float, inputs: Inputs, sample: int
) -> InputError:
    """The refusal of a member whose shear under gravity is ``ratio`` times its strength."""
    why = f"its shear is {ratio:.3g} times its strength"
    why = why if np.isfinite(ratio) else "its tension leaves it no shear strength"
    cause = f"{skeleton.member_names[member]} fails under gravity alone: {why}"
    return _fault(cause, _CHECK_LOADS, inputs, sample)


def check_spans(skeleton: Skeleton, ends: Floats, in_span: Floats, inputs: Inputs) -> None:
    """Refuse a member that gravity breaks within its span, where no hinge is.

    Args:
        ends, in_span: as `end_strengths` and `span_strengths` give them.
    """
    units, names = inputs.units, skeleton.member_names
    free_moment, at_ends = skeleton.free_moments, ends.mean(axis=2)
    strength = np.where(
        free_moment > 0, in_span[..., 0] + at_ends[..., 1], in_span[..., 1] + at_ends[..., 0]
    )
    for sample, member in np.argwhere(np.abs(free_moment) > strength):
        cause = (
            f"{names[member]} fails under gravity alone: its load makes wL²/8 = "
            f"{abs(free_moment[sample, member]):.4g} {units.moment}, and its ends and "
            f"middle together resist {strength[sample, member]:.4g}"
        )
        raise _fault(cause, _CHECK_LOADS, inputs, sample)


def check_rotations(
    skeleton: Skeleton, places: Ints, rotations: Floats, capacities: Floats, inputs: Inputs
) -> None:
    """Refuse a frame whose hinges form a mechanism, or break, under gravity."""
    allowed = np.where(rotations > 0, capacities[..., 0], capacities[..., 1])
    used = np.nan_to_num(np.abs(rotations), nan=np.inf)
    beyond = used > np.minimum(allowed, _MECHANISM_ROTATION)
    for sample in np.flatnonzero(beyond.any(axis=1)).tolist():
        mechanism = used[sample].max() > _MECHANISM_ROTATION
        hinge = np.argmax(used[sample] if mechanism else used[sample] - allowed[sample])
        member, end = places[hinge]
        cause = (
            f"the frame fails under gravity alone: the hinge of {skeleton.member_names[member]} at "
            f"{skeleton.node_names[skeleton.ends[member, end]]} "
            f"{'turns freely' if mechanism else 'passes its rotation capacity'}"
        )
        raise _fault(cause, _CHECK_LOADS, inputs, sample)
