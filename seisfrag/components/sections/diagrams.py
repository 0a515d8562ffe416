"""P–M diagrams that are typed point by point."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.blocks import refusal
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.sections.section import Interaction

Rows = Sequence[Sequence[Quantity]]

_MOST_ROWS = 100
_ROUNDING = 0.005  # of the largest moment: a dent this shallow is in the typing of the numbers


def check_rows(rows: Rows) -> None:
    """Refuse a diagram of the wrong form."""
    if not 3 <= len(rows) <= _MOST_ROWS:
        mend = "Give at least pure tension, one point with a moment, and pure compression."
        cause = f"a diagram has from 3 to {_MOST_ROWS} rows, not {len(rows)}"
        raise refusal(cause, mend, ("diagram",))
    for index, row in enumerate(rows):
        if len(row) not in (2, 3):
            mend = "Write [compression, moment] or [compression, positive, negative]."
            raise refusal(f"this row has {len(row)} numbers", mend, ("diagram", index))


def interaction_of(rows: Rows, inputs: Inputs) -> Interaction:
    """The diagram of each sample.

    Raises:
        InputError: it does not rise, close at both ends, or bulge outwards.
    """
    table = [[row[0], row[1], row[-1]] for row in rows]
    values = np.array([[entry.evaluate(inputs) for entry in row] for row in table]).T
    axial, moments = values[:, 0], values[:, 1:]

    def refuse(wrong: np.ndarray, first: tuple[int, int], complaint: str, mend: str) -> None:
        for sample, column, row in np.argwhere(wrong)[:1]:
            error = table[first[0] + row][first[1] + column].unphysical(complaint, inputs, sample)
            error.mend = mend
            raise error

    order = "List the rows from pure tension, which is negative, to pure compression."
    refuse(np.diff(axial)[:, None] <= 0, (1, 0), "is no more than the compression before it", order)
    closing = "Start and end the diagram with [force, 0], at the strengths in pure axial force."
    for row in (0, len(rows) - 1):
        refuse(moments[..., [row]] != 0, (row, 1), "is a moment at an end of the diagram", closing)
    inner = moments[..., 1:-1]
    refuse(inner <= 0, (1, 1), "must be positive", "Give both moments as magnitudes.")
    share = ((axial[:, 1:-1] - axial[:, :-2]) / (axial[:, 2:] - axial[:, :-2]))[:, None]
    chord = moments[..., :-2] + share * (moments[..., 2:] - moments[..., :-2])
    dented = inner < chord - _ROUNDING * moments.max(axis=2, keepdims=True)
    complaint = "lies inside the line between its neighbours, so the diagram is not convex"
    refuse(dented, (1, 1), complaint, "Check this row, or remove it.")
    return Interaction(axial.copy(), moments[:, 0].copy(), moments[:, 1].copy())
