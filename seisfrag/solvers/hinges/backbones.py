"""The backbones that a push follows, in plastic rotations."""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.rules.contract import Spring
from seisfrag.solvers.rules.paths import backbone

_ROUNDING = 1e-9


@bundle
class Backbones(NamedTuple):
    """Of some hinges. The third axis is the positive side, and then the negative."""

    strengths: Floats  # (samples, hinges, 2) at which they start to turn
    segments: Floats  # (samples, hinges, 2, segments, 2) the rotation along each, and its slope
    capacities: Floats  # (samples, hinges, 2) rotations at which they snap or have no strength

    def rotation_at(self, deformation: Floats, stiffness: Floats) -> Floats:
        """(samples, hinges, 2) the plastic part of a (samples, hinges) ``deformation``."""
        lengths, slopes = np.moveaxis(self.segments, 4, 0)
        left = deformation[..., None] - self.strengths / stiffness[..., None]
        rotation, gearing = np.zeros_like(left), 1 + slopes / stiffness[..., None, None]
        with np.errstate(invalid="ignore"):  # infinity less itself leaves nothing
            for length, gear in zip(*np.moveaxis(np.stack([lengths, gearing]), 4, 1), strict=True):
                turn = np.minimum(np.fmax(left, 0.0) / gear, length)
                rotation, left = rotation + turn, left - turn * gear
        return rotation


def in_plastic_terms(spring: Spring, samples: int) -> Backbones | None:
    """Those of springs, less their elastic rotation.

    None if they cannot be put so: the rule is curved, or regains its first slope after leaving it.
    """
    if spring.rule.curved:
        return None
    ends, intercepts, slopes = np.moveaxis(
        joined([backbone(spring, samples, way)[:, :, None] for way in (1.0, -1.0)], axis=2), 4, 0
    )
    initial = spring.values(samples)[:, :, :1, None]
    starts = np.concatenate([np.zeros_like(ends[..., :1]), ends[..., :-1]], axis=3)
    elastic = np.logical_and.accumulate(np.abs(slopes / initial - 1) < _ROUNDING, axis=3)
    if (~elastic & (slopes >= initial)).any():
        return None
    with np.errstate(invalid="ignore", divide="ignore"):
        forces, finals = intercepts + slopes * starts, intercepts + slopes * ends
        strengths = np.where(elastic, finals, 0.0).max(axis=3)
        scale = _ROUNDING * strengths.sum(axis=2)[:, :, None, None]
        lengths = np.where(elastic, 0.0, np.nan_to_num(ends - starts, nan=np.inf, posinf=np.inf))
        lengths *= np.where(elastic, 0.0, 1 - slopes / initial)
        hardening = np.where(elastic, 0.0, slopes / (1 - slopes / initial))
        # How far into each segment a hinge lasts, if it does not outlast it.
        lasts = np.where(hardening < 0, forces / -hardening, np.inf)
        lasts[lasts > lengths * (1 + _ROUNDING)] = np.inf
        lasts[..., 1:][forces[..., 1:] < finals[..., :-1] - 1e3 * scale] = 0.0
        lasts[..., 1:] += np.cumsum(lengths, axis=3)[..., :-1]
    # The elastic pieces are left out, by moving the others forward.
    order = np.arange(ends.shape[3]) + elastic.sum(axis=3, keepdims=True)
    order = np.minimum(order, ends.shape[3] - 1)[..., : -1 if elastic[..., 0].all() else None, None]
    segments = np.take_along_axis(np.stack([lengths, hardening], axis=4), order, axis=3)
    return Backbones(strengths, segments, lasts.min(axis=3))


def level(samples: int, hinges: int) -> Floats:
    """The `Backbones.segments` of plain hinges."""
    return np.tile([np.inf, 0.0], (samples, hinges, 2, 1, 1))


def joined(parts: list[Floats], axis: int) -> Floats:
    """Tables of segments, side by side. Those with fewer than the others repeat their last."""
    count = np.arange(max(part.shape[3] for part in parts))
    return np.concatenate([part.take(count, axis=3, mode="clip") for part in parts], axis=axis)
