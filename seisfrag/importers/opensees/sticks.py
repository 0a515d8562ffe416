"""Recognising one chain of springs and masses: an oscillator or a shear building."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.linear import HELD, TINY_MASS, Linear, Row, classes
from seisfrag.importers.opensees.materials import Law, Rule, as_written
from seisfrag.importers.opensees.recognised import Recognised
from seisfrag.importers.opensees.remarks import Place, Unsupported

RIGID, FREE = 50.0, 1e-4  # a stiffness, over that which it is in series with
_FAR = 1e4  # yield deformations: a cap that is out of reach


@dataclass
class _Storey:
    """All the links between two equations. Their deformation is the upper's less the lower's."""

    below: int
    above: int
    law: Law
    geometric: float  # stiffness, from a gravity load
    place: Place


def recognise_stick(
    linear: Linear, way: int, heights: Sequence[float], gravity: float
) -> Recognised:
    """The structure that sways along ``way``, given the acceleration of ``gravity``.

    Raises:
        Unsupported: the model is not one chain.
        InputError: ``heights`` are needed, or do not fit it.
    """
    equations = linear.equations[:, way]
    masses = np.zeros(linear.equations.max() + 2)  # the last is the ground's, and stays zero
    np.add.at(masses, equations, linear.masses[:, way])
    masses[masses <= TINY_MASS * masses.max()] = 0.0
    levels = _levels(linear, way)
    storeys, floors = _without_rigid(_chain(linear, way, masses), masses, levels)
    floor_masses = np.array([masses[floor].sum() for floor in floors])
    if not storeys:
        raise Unsupported("a model whose masses are all rigidly held")
    tops = [levels[max(floor, key=masses.__getitem__)] for floor in floors]
    found = _heights(np.diff([levels[HELD], *tops]), heights, linear)
    p_delta = _takes_p_delta(storeys, floor_masses, found, gravity)
    if linear.loads[:, :3].any() and not p_delta:
        linear.model.remarks.note("The stick has no P-Delta, so its gravity loads are left out.")
    rows = [
        ({} if found is None else {"height": found[index]}) | {"mass": mass} | _keys(storey, linear)
        for index, (storey, mass) in enumerate(zip(storeys, floor_masses, strict=True))
    ]
    structure: dict[str, Any] = {"type": "shear_building", "storeys": rows}
    if len(rows) == 1:
        structure = {"type": "sdof", **rows[0]}
    numbers = {equation: index for index, floor in enumerate(floors) for equation in floor}
    nodes = {
        node: numbers[n] for node, n in zip(linear.nodes, equations, strict=True) if n in numbers
    }
    return Recognised(
        structure | ({"p_delta": True} if p_delta else {}), nodes, mass=floor_masses.sum()
    )


def _levels(linear: Linear, way: int) -> dict[int, float]:
    """The height of each equation's heaviest node, and of the lowest support."""
    up, equations = linear.model.vertical, linear.equations[:, way]
    heights = np.array([0.0 if up is None else node.at[up] for node in linear.nodes])
    levels = {int(equations[n]): heights[n] for n in np.argsort(linear.masses[:, way])}
    return levels | {HELD: heights[equations == HELD].min(initial=heights.max())}


def _chain(linear: Linear, way: int, masses: Floats) -> list[_Storey]:
    """From the ground up to the last mass."""
    groups: dict[tuple[int, int], _Storey] = {}
    _check_other_freedoms(linear, way)
    for row in (*linear.rows, *linear.sways):
        first, last = (int(linear.equations[linear.index[n], way]) for n in row.element.nodes)
        weight = row.weights[6 + way] * (1 if first < last else -1)
        if first == last or abs(weight) < 1e-9:
            continue
        ends = min(first, last), max(first, last)
        group = groups.setdefault(ends, _Storey(*ends, Law(), 0.0, row.element.place))
        if row.law:
            group.law += row.law.scaled(weight, 1 / weight)
        else:
            group.geometric += row.stiffness * weight**2
    left = [
        each for each in groups.values() if each.law.stiffness or each.law.dampers or each.geometric
    ]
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
    return chain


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


def _without_rigid(
    chain: list[_Storey], masses: Floats, levels: dict[int, float]
) -> tuple[list[_Storey], list[list[int]]]:
    """The storeys, and the equations of the floor above each."""
    rises = len(set(levels.values())) > 1
    storeys: list[_Storey] = []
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


def _heights(own: Floats, given: Sequence[float], linear: Linear) -> Floats | None:
    rises = bool((own > 0).all())
    if not given:
        if rises or len(own) == 1:
            return own if rises else None
        raise InputError(
            f"the nodes of this stick do not rise, so its {len(own)} storeys have no heights",
            "Give them from the ground up, or one for all, as in --heights 4,3,3.",
        )
    if len(given) not in (1, len(own)):
        mend = "Give one for each, from the ground up, or one for all."
        raise InputError(
            f"--heights has {len(given)} values, and the stick {len(own)} storeys", mend
        )
    heights = np.resize(np.array(given, float), len(own))
    if rises and not np.allclose(heights, own, rtol=1e-4):
        linear.model.remarks.note("--heights takes the place of the heights of the nodes.")
    return heights


def _takes_p_delta(
    storeys: list[_Storey], masses: Floats, heights: Floats | None, gravity: float
) -> bool:
    """Whether negative springs, or loaded bars, are the P-Δ of the floors' own weight."""
    lost = np.array([-each.geometric for each in storeys])
    for index, each in enumerate(storeys):
        lost[index] -= sum(stiffness for stiffness, _ in each.law.springs if stiffness < 0)
        each.law = Law(tuple(s for s in each.law.springs if s[0] > 0), each.law.dampers)
    if (np.abs(lost) <= 1e-6 * np.array([each.law.stiffness for each in storeys])).all():
        return False
    weights = gravity * np.cumsum(masses[::-1])[::-1]
    if heights is None or not np.allclose(lost, weights / heights, rtol=0.01):
        what = "P-Delta in a stick, other than the weight of its masses over its storeys' heights"
        raise Unsupported(what, storeys[0].place)
    return True


def _keys(storey: _Storey, linear: Linear) -> dict[str, Any]:
    springs = [_spring(*spring) for spring in storey.law.merged()]
    if not springs:
        raise Unsupported("a storey with no stiffness", storey.place)
    keys = (
        springs[0]
        if len(springs) == 1
        else {"hysteresis": {"type": "parallel", "springs": springs}}
    )
    return keys | ({"dampers": list(storey.law.dampers)} if storey.law.dampers else {})


def _spring(stiffness: float, rule: Rule | None) -> dict[str, Any]:
    if rule is None:
        return {"stiffness": stiffness}
    written = as_written(with_two_sides(rule, stiffness))
    return ({} if "backbone" in rule else {"stiffness": stiffness}) | {"hysteresis": written}


def with_two_sides(rule: Rule, stiffness: float) -> Rule:
    """A bilinear rule of unequal strengths as the one rule of that shape that takes them."""
    if rule["type"] != "bilinear" or math.isclose(*rule["yield_force"], rel_tol=1e-9):
        return rule
    reaches = tuple(_FAR * force / stiffness for force in rule["yield_force"])
    far = {
        "capping_ratio": 1 + _FAR * rule["hardening"],
        "precapping": reaches,
        "postcapping": reaches,
    }
    return {"type": "imk_bilinear", "yield_force": rule["yield_force"], **far}
