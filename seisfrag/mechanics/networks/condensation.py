"""The initial, elastic state of a planar network."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.solvers.newton.network import Network

_ENTRIES = 2**20  # of the dense matrices held at once
_SINGULAR = 1e-12  # a pivot over its diagonal term


def lateral_stiffness(network: Network, p_delta: bool = False) -> Floats:
    """(samples, masters, masters), with all other freedoms condensed out.

    Raises:
        InputError: the network is a mechanism, or buckles; it says where.
    """
    floors = network.masters
    matrices = []
    for _, stiffness, _ in _assemble(network, p_delta):
        coupling = stiffness[:, floors:, :floors]
        relief = coupling.mT @ np.linalg.solve(stiffness[:, floors:, floors:], coupling)
        matrices.append(stiffness[:, :floors, :floors] - relief)
    matrix = np.concatenate(matrices)
    return (matrix + matrix.mT) / 2


def gravity_forces(network: Network) -> Floats:
    """(samples, links) the force on each link under gravity, if nothing yields or cracks."""
    loads = network.loads()
    if not loads.any():
        return np.zeros((network.samples, network.links))
    forces = [
        (recovery @ np.linalg.solve(stiffness, loads[samples, :, None]))[:, :, 0]
        for samples, stiffness, recovery in _assemble(network, False)
    ]
    return np.concatenate(forces)


def check_size(count: int, what: str) -> None:
    """Refuse a network whose matrices would not fit in memory."""
    if count > limits.DEGREES_OF_FREEDOM:
        raise InputError(
            f"the structure has {count:,} {what}, and the limit is {limits.DEGREES_OF_FREEDOM:,}",
            "Give walls fewer 'panels' or 'rows', or merge planes that are alike.",
            key=("structure",),
        )


def _assemble(network: Network, p_delta: bool) -> Iterator[tuple[slice, Floats, Floats]]:
    """A few samples at a time: the stiffness, and the links' forces for unit displacements."""
    check_size(len(network.names), "degrees of freedom")
    check_size(network.links, "deformations of bars and members")
    size = max(1, _ENTRIES // max(network.links, len(network.names)) ** 2)
    for start in range(0, network.samples, size):
        samples = slice(start, start + size)
        compatibility = network.compatibility(samples)
        recovery = network.rigidity(samples) @ compatibility
        stiffness = compatibility.mT @ recovery
        if not _stands(stiffness):
            raise _instability(network, next(one for one in stiffness if not _stands(one)), p_delta)
        yield samples, stiffness, recovery


def _stands(stiffness: Floats) -> bool:
    try:
        pivots = np.linalg.cholesky(stiffness).diagonal(axis1=-2, axis2=-1) ** 2
    except np.linalg.LinAlgError:
        return False
    return bool((pivots > _SINGULAR * stiffness.diagonal(axis1=-2, axis2=-1)).all())


def _instability(network: Network, stiffness: Floats, p_delta: bool) -> InputError:
    if not np.isfinite(stiffness).all():
        cause = "the stiffness holds a number too large to compute with"
        return InputError(cause, "Check the magnitudes and the units.", key=("structure",))
    scale = np.sqrt(np.abs(stiffness.diagonal()))
    scale[scale == 0] = 1
    values, shapes = np.linalg.eigh(stiffness / scale / scale[:, None])
    place = network.names[int(np.argmax(np.abs(shapes[:, 0])))]
    if p_delta and values[0] < -_SINGULAR:
        cause = f"the structure buckles under gravity alone, most of all at {place}"
        return InputError(cause, "Check the loads and their units.", key=("structure",))
    cause = f"the structure is a mechanism: nothing holds {place}"
    return InputError(cause, "Add a member, a bar or a support there.", key=("structure",))
