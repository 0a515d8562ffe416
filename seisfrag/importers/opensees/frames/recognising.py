"""From a raw model with beams to a study's ``frame``."""

from typing import Any

import numpy as np

from seisfrag.importers.opensees.frames.general import general_form
from seisfrag.importers.opensees.frames.grid import Grid
from seisfrag.importers.opensees.frames.outline import Outline
from seisfrag.importers.opensees.frames.standing import Standing, find_standing
from seisfrag.importers.opensees.linear import HELD, Linear, Sway
from seisfrag.importers.opensees.raw import X, Y
from seisfrag.importers.opensees.recognised import Recognised
from seisfrag.importers.opensees.remarks import Unsupported


def recognise_frame(linear: Linear, sway: Sway) -> Recognised:
    """A grid where one fits, and otherwise the general form.

    Raises:
        Unsupported: neither holds it. Other things may be refused in the model's remarks.
    """
    outline = Outline(linear, linear.masses[:, X].sum() * sway.eigenvalues[0])
    frame = find_standing(outline, sway)
    if outline.remarks.refused:
        return Recognised({})
    structure = _form(frame, outline) | ({"p_delta": True} if frame.p_delta else {})
    floors = {
        node: int(np.argmin(np.abs(frame.floors - frame.level[point])))
        for node, point in outline.point_of.items()
    }
    gravity = -linear.loads[outline.equations[:, Y] != HELD, Y].sum() - frame.uncounted
    mass = linear.masses[outline.equations[:, X] != HELD, X].sum()
    return Recognised(structure, floors, float(gravity), float(mass))


def _form(frame: Standing, outline: Outline) -> dict[str, Any]:
    remarks = outline.remarks
    try:
        grid = Grid(frame, outline)
        keys = grid.keys()
    except Unsupported as misfit:
        if frame.panels:
            what = f"panel zones, which need a regular grid, in a frame with {misfit.what}"
            raise Unsupported(what, misfit.place) from None
        return general_form(frame, remarks)
    if grid.approximations.notes and not frame.panels:
        return general_form(frame, remarks)
    remarks.notes |= grid.approximations.notes | grid.remarks.notes
    return keys
