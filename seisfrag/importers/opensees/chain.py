"""The links of a stick, in order from its support."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.importers.opensees.laws import Law
from seisfrag.importers.opensees.linear import HELD, Linear, Row, classes
from seisfrag.importers.opensees.remarks import Place, Unsupported

RIGID, FREE = 50.0, 1e-4  # a stiffness, over that which it is in series with


@dataclass(eq=False)
class Storey:
    """All the links between two equations. Their deformation is the upper's less the lower's."""

    below: int
    above: int
    law: Law
    geometric: float  # stiffness, from a gravity load
    place: Place


def find_chain(linear: Linear, way: int, masses: Floats) -> tuple[list[Storey], list[Storey]]:
    """From the ground up to the last mass; and the dampers that pass over a floor."""
    groups: dict[tuple[int, int], Storey] = {}
    _check_other_freedoms(linear, way)
    for row in (*linear.rows, *linear.sways):
        first, last = (int(linear.equations[linear.index[n], way]) for n in row.element.nodes)
        weight = row.weights[6 + way] * (1 if first < last else -1)
        if first == last or abs(weight) < 1e-9:
            continue
        ends = min(first, last), max(first, last)
        group = groups.setdefault(ends, Storey(*ends, Law(), 0.0, row.element.place))
        if row.law:
            group.law += row.law.scaled(weight, 1 / weight)
        else:
            group.geometric += row.stiffness * weight**2
    left = [
        each for each in groups.values() if each.law.stiffness or each.law.dampers or each.geometric
    ]
    bridges = [
        each for each in left if not each.law.stiffness and masses[[each.below, each.above]].all()
    ]
    left = [each for each in left if each not in bridges]
    while True:  # links that lead to no mass carry nothing
        ends_of = [end for each in left for end in (each.below, each.above)]
        loose = {n for n in ends_of if n != HELD and not masses[n] and ends_of.count(n) == 1}
        if not loose:
            break
        left = [each for each in left if not loose & {each.below, each.above}]
    chain, top = [], HELD
    while left:
        onward = [each for each in left if top in (each.below, each.above)]
        if len(onward) != 1:
            raise Unsupported(
                "springs that do not make one chain from a support", (onward or left)[-1].place
            )
        left.remove(storey := onward[0])
        if storey.below != top:
            storey.below, storey.above, storey.law = top, storey.below, storey.law.scaled(1, -1)
        chain.append(storey)
        top = storey.above
    return chain, bridges


def _check_other_freedoms(linear: Linear, way: int) -> None:
    """Springs on other freedoms may be dropped if they are elastic, or play no part in the sway."""

    def moved(row: Row) -> Ints:
        ends = linear.equations.ravel()[linear.columns(row.element.nodes)]
        net = np.bincount(ends + 1, row.weights)[1:]
        return np.flatnonzero(np.abs(net) > 1e-9)

    own, rows = set(linear.equations[:, way]), [(row, moved(row)) for row in linear.rows]
    joined = ((int(ends[0]), int(other)) for _, ends in rows for other in ends[1:])
    labels = classes(int(linear.equations.max()) + 1, joined)
    swaying = {labels[equation] for equation in own - {HELD}}
    for row, ends in rows:
        if row.law and not row.law.elastic and len(ends) and own.isdisjoint(ends):
            if labels[ends[0]] in swaying:
                raise Unsupported(
                    "a yielding spring that turns or lifts a stick", row.element.place
                )
            text = "Springs across the direction of the import are left out. --direction chooses."
            linear.model.remarks.note(
                text if linear.model.dimensions == 3 else "Vertical springs are left out.",
                row.element.place,
            )


def without_rigid(
    chain: list[Storey], masses: Floats, levels: dict[int, float]
) -> tuple[list[Storey], list[list[int]]]:
    """The storeys, and the equations of the floor above each."""
    rises = len(set(levels.values())) > 1
    storeys: list[Storey] = []
    floors: list[list[int]] = []
    softest = min((each.law.stiffness for each in chain), default=0.0)
    for each in chain:
        massless = not masses[each.above] or (
            each.below != HELD and not masses[floors[-1]].any() if floors else False
        )
        flat = rises and levels[each.below] == levels[each.above]
        # Between two floors, a storey may well be 50 times as stiff as an isolator.
        least = RIGID if massless or flat else 1 / FREE
        if each.law.elastic and softest > 0 and each.law.stiffness >= least * softest:
            (floors or [[]])[-1].append(each.above)
        elif floors and not masses[floors[-1]].any():
            last = storeys[-1]
            if not (last.law.elastic and each.law.elastic):
                raise Unsupported("springs in series with no mass between them", each.place)
            last.law = Law(((1 / (1 / last.law.stiffness + 1 / each.law.stiffness), None),))
            floors[-1].append(each.above)
        else:
            storeys.append(each)
            floors.append([each.above])
    return storeys, floors
