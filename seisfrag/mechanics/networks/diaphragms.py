"""A floor that bends and shears in plan, as a Timoshenko beam (Tena-Colunga and Abrams, 1996).

It moves as a rigid body, plus a few shapes that carry no momentum. Those are the free beam's
deflections under the force of each plane and under a few smooth loads, made orthogonal in mass and
in stiffness. So statics are exact, no mesh is needed, and the mass matrix stays diagonal.

Within this module a *place* is a share of the span, from 0 to 1. A *field* lists the deflections at
some places, and then the sections' rotations there times the span.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from seisfrag.base.arrays import Floats
from seisfrag.mechanics.networks.plan import Line

DIVISIONS = 24  # of the span, for its mass and for reading its deflection
_FORCES, _MOMENTS = range(2, 6), range(3)  # the degrees of the smooth loads
_DEPENDENT = 1e-10  # an eigenvalue of the loads' flexibility, whose diagonal is 1
# A faster shape is given more mass. It keeps its flexibility, and the matrices keep their digits.
_FASTEST = 2 * np.pi * 500  # rad/s


def _gauss(pieces: int) -> Floats:
    """(1, points) equal masses that have the moments of an even one, up to the third."""
    pairs = np.arange(pieces)[:, None] + 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
    return pairs.reshape(1, -1) / pieces


_POINTS = _gauss(DIVISIONS)


@dataclass(frozen=True, eq=False)
class Beam:
    """Some samples of a flexible floor. Arrays are (samples,) unless noted."""

    axis: Floats  # (2,) of unit length
    centre: Floats  # (samples, 2)
    span: Floats
    mass: Floats
    gyration: Floats  # the radius of the sections' own inertia
    shear_stiffness: Floats
    bending_stiffness: Floats  # may be infinite

    @property
    def normal(self) -> Floats:
        """The direction in which it deflects."""
        return np.array([-self.axis[1], self.axis[0]])

    def place(self, point: Floats) -> Floats:
        """That of a (samples, 2) point in plan."""
        return 0.5 + ((point - self.centre) * self.axis).sum(axis=1) / self.span

    def lumps(self) -> Floats:
        """(points, samples, 2) in plan: equal masses that stand for its own."""
        along = (_gauss(4).T - 0.5) * self.span
        points = self.centre + along[..., None] * self.axis
        aside = self.gyration[:, None] * self.normal
        return np.vstack([points - aside, points + aside])


class Diaphragm:
    """The shapes of a `Beam`, each with the floor's mass as its own.

    Args:
        holds: (samples,) places at which planes hold it, each with whether by a moment or a force.
    """

    def __init__(self, beam: Beam, holds: Sequence[tuple[Floats, bool]]) -> None:
        self.beam, count = beam, _POINTS.size
        self.held = np.column_stack([place for place, _ in holds]).clip(0, 1)
        self._compliance = beam.span / beam.shear_stiffness, beam.span**3 / beam.bending_stiffness
        turning = (beam.gyration / beam.span)[:, None] ** 2
        masses = np.repeat(np.hstack([np.ones_like(turning), turning]), count, axis=1) / count
        rigid = _rigid(_POINTS)
        momenta = masses[..., None] * rigid
        self._mean = (momenta / (momenta * rigid).sum(axis=1, keepdims=True)).mT

        columns = len(holds) + len(_FORCES) + len(_MOMENTS)
        self._at_holds = np.zeros((1, 2 * len(holds), columns))
        for column, (_, by_moment) in enumerate(holds):
            self._at_holds[0, column + by_moment * len(holds), column] = 1.0
        spread = np.zeros((1, 2 * count, columns))
        smooth = legendre.legvander(2 * _POINTS[0] - 1, _FORCES[-1]) / count
        spread[0, :count, len(holds) : -len(_MOMENTS)] = smooth[:, _FORCES]
        spread[0, count:, -len(_MOMENTS) :] = smooth[:, _MOMENTS]
        resultants = rigid.mT @ spread + _rigid(self.held).mT @ self._at_holds
        self._spread = spread - self._mean.mT @ resultants  # the floor's inertia balances them

        field = self._bent(_POINTS)
        self._drift = self._mean @ field
        flexibility = self._spread.mT @ field + self._at_holds.mT @ self._bent(self.held)
        field = field - rigid @ self._drift
        inertia = beam.mass[:, None, None] * field.mT @ (masses[..., None] * field)
        self._mix, slowness = _orthogonal(flexibility, inertia)
        self._mix *= np.sqrt(beam.mass[:, None] / slowness)[:, None]
        self.stiffness = beam.mass[:, None] / slowness  # (samples, shapes)

    def weights(self, line: Line) -> Floats:
        """(samples, shapes) a line's move along itself for a unit of each shape."""
        beam = self.beam
        deflection, rotation = self._shapes(beam.place(line.point)[:, None].clip(0, 1)).swapaxes(
            0, 1
        )
        aside = ((line.point - beam.centre) * beam.normal).sum(axis=1) / beam.span
        across, along = ((line.direction * way).sum(axis=1) for way in (beam.normal, beam.axis))
        return across[:, None] * deflection - (along * aside)[:, None] * rotation

    def twist(self) -> Floats:
        """(samples, shapes) the rotation at mid-span."""
        return self._shapes(np.full((1, 1), 0.5))[:, 1] / self.beam.span[:, None]

    def sags(self) -> Floats:
        """(samples, places, shapes) from the line through its ends: evenly, then at the holds."""
        even = np.broadcast_to(np.linspace(0, 1, DIVISIONS + 1), (len(self.held), DIVISIONS + 1))
        places = np.hstack([even, self.held])
        moves = self._shapes(places)[:, : places.shape[1]]
        first, last = moves[:, :1], moves[:, [DIVISIONS]]
        return np.delete(moves - first - places[..., None] * (last - first), [0, DIVISIONS], axis=1)

    def _shapes(self, places: Floats) -> Floats:
        return (self._bent(places) - _rigid(places) @ self._drift) @ self._mix

    def _bent(self, places: Floats) -> Floats:
        """(samples, field, loads) with the start of the span clamped."""
        pairs = (_POINTS, self._spread), (self.held, self._at_holds)
        terms = (
            compliance[:, None, None] * (influence @ loads)
            for loaded, loads in pairs
            for compliance, influence in zip(
                self._compliance, _cantilever(places, loaded), strict=True
            )
        )
        return np.asarray(sum(terms))


def _rigid(places: Floats) -> Floats:
    """(samples, field, 2) a shift, and a turn about mid-span."""
    ones = np.ones_like(places)
    return np.dstack([np.hstack([ones, 0 * ones]), np.hstack([places - 0.5, ones])])


def _cantilever(places: Floats, loaded: Floats) -> tuple[Floats, Floats]:
    """The field under unit forces and moments, by shear and by bending, for unit rigidities."""
    s, t = places[:, :, None], loaded[:, None, :]
    near = np.minimum(s, t)
    bending = [
        [near * (s * t - (s + t) * near / 2 + near * near / 3), near * (s - near / 2)],
        [near * (t - near / 2), near],
    ]
    return np.block([[near, 0 * near], [0 * near, 0 * near]]), np.block(bending)


def _orthogonal(stiffness: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Mixtures of unit stiffness that the mass does not couple, and the 1/ω² of each.

    One that the others already span is left as zero, so every sample has as many.
    """
    scale = 1 / np.sqrt(np.maximum(stiffness.diagonal(axis1=1, axis2=2), 1e-300))
    values, vectors = np.linalg.eigh(scale[:, :, None] * stiffness * scale[:, None, :])
    kept = (values > _DEPENDENT) / np.sqrt(np.maximum(values, _DEPENDENT))
    basis = scale[:, :, None] * vectors * kept[:, None, :]
    slowness, turned = np.linalg.eigh(basis.mT @ mass @ basis)
    return basis @ turned[:, :, ::-1], np.maximum(slowness[:, ::-1], _FASTEST**-2)
