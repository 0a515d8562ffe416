"""From a flexible floor as it is typed, and the planes under it, to its shapes."""

from collections.abc import Mapping

import numpy as np

from seisfrag.base.quantities import Inputs
from seisfrag.components.floors import Floor
from seisfrag.mechanics.networks.diaphragms import Beam, Diaphragm
from seisfrag.mechanics.networks.plan import heading
from seisfrag.structures.common.planes import Plane

_ROUNDING = 1e-4  # of the span, and of its inertia


def holds(floor: Floor, planes: Mapping[str, Plane]) -> list[tuple[Plane, bool]]:
    """One plane for each place where a floor takes a force, or a moment, and whether it is that.

    It goes by what was typed, so that every sample has the same ones.
    """
    assert floor.diaphragm
    way, found = "xy".index(floor.diaphragm.along), {}
    for plane in planes.values():
        angle = plane.angle.expression
        fixed = np.ones(2) if angle.names else heading(np.full(1, angle.evaluate({})))[0]
        for by_moment, share in ((False, fixed[1 - way]), (True, fixed[way])):
            if share:
                found[plane.at[way].expression.text, by_moment] = plane, by_moment
    return list(found.values())


def diaphragm_of(floor: Floor, planes: Mapping[str, Plane], inputs: Inputs) -> Diaphragm:
    """That of each sample, given the planes that reach the floor, by label.

    Raises:
        InputError: a plane is beyond the span, or the inertia is less than the span's own.
    """
    given = floor.diaphragm
    assert given
    way, span = "xy".index(given.along), given.span.evaluate(inputs)
    mass, inertia = floor.mass.evaluate(inputs), floor.inertia.evaluate(inputs)
    least = mass * span**2 / 12
    for sample in np.flatnonzero(inertia < (1 - _ROUNDING) * least)[:1]:
        complaint = f"is less than mass·span²/12 = {least[sample]:.6g}, which the span alone has"
        error = floor.inertia.unphysical(complaint, inputs, sample)
        error.mend = "For a rectangle of sides a and b, write mass * (a^2 + b^2) / 12."
        raise error
    bending = given.bending_stiffness
    beam = Beam(
        axis=np.eye(2)[way],
        centre=np.column_stack([each.evaluate(inputs) for each in floor.centre]),
        span=span,
        mass=mass,
        gyration=np.sqrt(np.maximum(inertia - least, 0) / mass),
        shear_stiffness=given.shear_stiffness.evaluate(inputs),
        bending_stiffness=bending.evaluate(inputs) if bending else np.full_like(span, np.inf),
    )
    middle = beam.centre[:, way]
    for label, plane in planes.items():
        beyond = np.abs(plane.at[way].evaluate(inputs) - middle) > (0.5 + _ROUNDING) * span
        for sample in np.flatnonzero(beyond)[:1]:
            start, end = middle[sample] + np.array([-0.5, 0.5]) * span[sample]
            complaint = (
                f"puts plane {label} outside a flexible floor, which spans from "
                f"{given.along} = {start:.6g} to {end:.6g}"
            )
            error = plane.at[way].unphysical(complaint, inputs, sample)
            error.mend = "A plane holds the floor at its 'at'. Check 'along', 'span' and 'centre'."
            raise error
    places = [
        (0.5 + (plane.at[way].evaluate(inputs) - middle) / span, by_moment)
        for plane, by_moment in holds(floor, planes)
    ]
    return Diaphragm(beam, places)
