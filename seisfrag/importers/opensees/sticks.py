"""Recognising one chain of springs and masses: an oscillator or a shear building."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.chain import Storey, find_chain, without_rigid
from seisfrag.importers.opensees.isolators import above_isolator
from seisfrag.importers.opensees.laws import Law, Rule, as_written
from seisfrag.importers.opensees.linear import HELD, TINY_MASS, Linear
from seisfrag.importers.opensees.recognised import Recognised
from seisfrag.importers.opensees.remarks import Unsupported

_FAR = 1e4  # yield deformations: a cap that is out of reach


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
    chain, bridges = find_chain(linear, way, masses)
    storeys, floors = without_rigid(chain, masses, levels)
    floor_masses = np.array([masses[floor].sum() for floor in floors])
    if not storeys:
        raise Unsupported("a model whose masses are all rigidly held")
    tops = [levels[max(floor, key=masses.__getitem__)] for floor in floors]
    found = _heights(np.diff([levels[HELD], *tops]), heights, linear)
    p_delta = _takes_p_delta(storeys, floor_masses, found, gravity)
    if linear.loads[:, :3].any() and not p_delta:
        linear.model.remarks.note("The stick has no P-Delta, so its gravity loads are left out.")
    numbers = {equation: index for index, floor in enumerate(floors) for equation in floor}
    damping = None
    if bridges:
        weights = gravity * np.cumsum(floor_masses[::-1])[::-1]
        lost = weights / found if p_delta and found is not None else 0.0
        net = np.array([storey.law.stiffness for storey in storeys]) - lost
        damping = above_isolator(storeys, bridges, numbers, floor_masses, net)
    rows = [
        ({} if found is None else {"height": found[index]}) | {"mass": mass} | _keys(storey, linear)
        for index, (storey, mass) in enumerate(zip(storeys, floor_masses, strict=True))
    ]
    structure: dict[str, Any] = {"type": "shear_building", "storeys": rows}
    if len(rows) == 1:
        structure = {"type": "sdof", **rows[0]}
    if damping:
        rows[0]["isolator"], structure["damping"] = True, damping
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
    storeys: list[Storey], masses: Floats, heights: Floats | None, gravity: float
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


def _keys(storey: Storey, linear: Linear) -> dict[str, Any]:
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
