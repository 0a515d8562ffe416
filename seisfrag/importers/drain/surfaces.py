"""The yield surfaces of type 02 elements that depend on axial force, as P–M diagrams."""

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.importers.drain.cards import Values
from seisfrag.importers.drain.deck import Deck

STEEL, CONCRETE = WITH_AXIAL_FORCE = 2, 3
_STEEL_CORNER = 1.0, 0.15  # for blanks: its moment over My, and its axial force over Py


def diagram_of(deck: Deck, surface: Values) -> list[list[float]] | None:
    """Rows of compression and moments, or None with a remark if the surface is not convex."""
    line, steel = surface["line"], surface["shape code"] == STEEL
    squash, pull = abs(surface["compression"]), abs(surface["tension"])
    if not (squash and pull):
        cause = "a yield surface with axial force needs its strengths in compression and tension"
        raise InputError(cause, "Give both, or use shape code 1.", line=line)
    sides = []
    for way, pair in (("positive", "A"), ("negative", "B")):
        moment, (m, p) = abs(surface[way]), (surface[f"M{pair}"], surface[f"P{pair}"])
        if steel:
            m, p = m or _STEEL_CORNER[0], p or _STEEL_CORNER[1]
        if not (m > 0 and 0 < p < 1):
            cause = f"point {pair} of the yield surface has the ratios {m:g} and {p:g}"
            raise InputError(cause, "Give M/My above 0, and P/Py between 0 and 1.", line=line)
        points = [(-pull, 0), (0, moment), (p * squash, m * moment), (squash, 0)]
        sides.append(np.array(sorted(points + [(-p * pull, m * moment)] * steel)).T)
    if any((np.diff(np.diff(side[1]) / np.diff(side[0])) > 1e-12).any() for side in sides):
        text = "a yield surface that is not convex; its moments at no axial force would be used"
        deck.unsupported(line, text)
        return None
    if steel:
        text = (
            "shape code 2 is read with its corner points A and B in tension as in compression, "
            "and with M/My = 1 and P/Py = 0.15 where they are blank: check the 'diagram'"
        )
        deck.note(line, text)
    forces = np.union1d(sides[0][0], sides[1][0])
    positive, negative = (np.interp(forces, *side) for side in sides)
    columns = (
        (forces, positive) if np.array_equal(positive, negative) else (forces, positive, negative)
    )
    return [[float(f"{value:.10g}") for value in row] for row in zip(*columns, strict=True)]
