"""Hysteresis rules as OpenSees materials: tuples of a name and its arguments, which may nest."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.importers.opensees.export.script import Script
from seisfrag.solvers.rules import imk
from seisfrag.solvers.rules.failure import ULTIMATE

Material = tuple[Any, ...]
Pair = tuple[float, float]

LEAST_SLOPE = 1e-7  # of the first; with none, a joint whose hinges have all yielded is singular
_FAR = 1e4  # yield deformations: a corner that is never reached

_IMK = (
    "Ke, then Up, Upc, Uu, Fy, Fmax/Fy and Fres/Fy of each side, each mode's Lambda and c, D+, D-"
)
_ARGUMENTS = {
    "Elastic": "k, and a dashpot beside it",
    "Steel01": "Fy, k, b",
    "Steel02": "Fy, k, b, R0, cR1, cR2, a1, a2, a3, a4",
    "ElasticPP": "k, and the yield deformation of each side",
    "BoucWen": "alpha, k, n, gamma, beta, Ao, and three rates of deterioration",
    "Hysteretic": "(F, d) of each point of each side, pinchX, pinchY, damage1, damage2, beta",
    "MultiLinear": "(d, F) of each point",
    "Pinching4": "(F, d) of four points on each side, rDisp, rForce and uForce of each side, five "
    "each of gK, gD and gF, gE, the kind of damage",
    "SelfCentering": "k1, k2, the force at activation, beta",
    "IMKBilin": _IMK,
    "IMKPeakOriented": _IMK,
    "IMKPinching": f"{_IMK}, kappaF, kappaD",
    "Viscous": "C, alpha",
    "ViscousDamper": "K, C, alpha",
}
_DEPARTURES = {
    "IMKBilin": "A spring that overdraws its energy fails in seisfrag, and on both sides. IMKBilin "
    "may go on, and keeps the other side's residual strength.",
    "IMKPeakOriented": "A spring that overdraws its energy fails in seisfrag, and never falls "
    "below its floor. IMKPeakOriented may go on, and may fall below it.",
    "IMKPinching": "A spring that overdraws its energy fails in seisfrag, and never falls below "
    "its floor. IMKPinching may go on, and may fall below it.",
    "Hysteretic": "Hysteretic may unload more softly than the secant, which seisfrag does not.",
    "SelfCentering": "SelfCentering lags by a step where it meets its elastic line.",
    "Pinching4": "Pinching4 skips a level segment, so any such is given a slight slope here.",
}


def legend(materials: Iterable[Material], script: Script) -> list[str]:
    """The arguments of each kind among ``materials``. Known departures go to the script's notes."""

    def kinds(material: Material) -> Iterator[str]:
        yield material[0]
        for inner in material[1:]:
            yield from kinds(inner) if isinstance(inner, tuple) else ()

    used = dict.fromkeys(kind for material in materials for kind in kinds(material))
    for kind in used.keys() & _DEPARTURES.keys():
        script.note(_DEPARTURES[kind])
    return [f"{kind}: {_ARGUMENTS[kind]}" for kind in used if kind in _ARGUMENTS]


def bilinear(stiffness: float, strengths: Pair, hardening: float) -> Material:
    """Kinematic hardening, with strengths that may differ."""
    hardening = hardening or LEAST_SLOPE
    if strengths[0] == strengths[1]:
        return "Steel01", strengths[0], stiffness, hardening
    reaches = strengths[0] / stiffness, -strengths[1] / stiffness
    plastic = "ElasticPP", (1 - hardening) * stiffness, *reaches
    return "Parallel", plastic, ("Elastic", hardening * stiffness)


def peak_oriented(stiffness: float, strengths: Pair, exponent: float) -> Material:
    """Clough's or Takeda's rule, without hardening."""
    return _hysteretic([_corners(stiffness, each, 0.0, None) for each in strengths], exponent)


def imk_material(kind: str, parameters: Floats, *pinching: float) -> Material:
    """From the parameters of a spring, which hold what any regression gave."""
    stiffness, sides = parameters[0], []
    for side in range(2):
        strength, cap = parameters[imk.YIELD + side], parameters[imk.CAP_Y + side]
        reach, fall = parameters[imk.CAP_X + side], -cap / parameters[imk.FALL + side]
        ultimate = min(parameters[ULTIMATE + side], 1e3 * (reach + fall))
        floor = parameters[imk.FLOOR + side] / strength
        ratio = max(cap / strength, 1 + 1e-6)
        sides += [reach - strength / stiffness, fall, ultimate, strength, ratio, floor]
    modes = [imk.STRENGTH, imk.POSTCAPPING, imk.RELOADING, imk.UNLOADING]
    capacities = np.delete(parameters[modes], 2 if kind == "imk_bilinear" else [])
    capacities = np.where(np.isinf(capacities), 0.0, capacities / parameters[imk.YIELD])
    # OpenSees reads a capacity of 0 as no deterioration only if its exponent is 1.
    exponents = np.where(capacities > 0, parameters[imk.UNLOADING + 1], 1.0)
    numbers = map(float, (stiffness, *sides, *capacities, *exponents, 1.0, 1.0, *pinching))
    name = {"imk_bilinear": "IMKBilin", "imk_peak_oriented": "IMKPeakOriented"}
    return name.get(kind, "IMKPinching"), *numbers


class Materials:
    """Turns rules into materials, with every variable at its mean."""

    def __init__(self, mean: Inputs, script: Script) -> None:
        self._mean, self._script = mean, script

    def number(self, quantity: Quantity) -> float:
        """Its value."""
        return float(quantity.evaluate(self._mean)[0])

    def _numbers(self, quantities: Iterable[Quantity]) -> list[float]:
        return [self.number(quantity) for quantity in quantities]

    def of(
        self,
        rule: Any,
        stiffness: float,
        strengths: Pair | None = None,
        parameters: Floats | None = None,
    ) -> Material:
        """The material of a spring. A hinge gives its ``strengths`` and its ``parameters``.

        Raises:
            InputError: OpenSees has no such rule.
        """
        if rule is None:
            return "Elastic", stiffness
        if rule.type == "parallel":
            parts = (
                (s.hysteresis, float(s.elastic_stiffness(self._mean)[0])) for s in rule.springs
            )
            return "Parallel", *(self.of(*part, strengths) for part in parts)
        if rule.type.startswith("imk"):
            if parameters is None:
                setting = Setting(self._mean, np.full((1, 1), stiffness))
                parameters = rule.spring(setting).values(1)[0, 0]
            pinched = rule.type == "imk_pinching"
            pinching = (rule.pinch_force, rule.pinch_displacement) if pinched else ()
            return imk_material(rule.type, parameters, *self._numbers(pinching))
        if rule.type in ("multilinear", "hysteretic", "pinching4"):
            material = self._pointwise(rule)
            if rule.ultimate is None:
                return material
            most, least = self._numbers(rule.ultimate)
            return "MinMax", material, "-min", -least, "-max", most
        strength = self.number(rule.yield_force) if hasattr(rule, "yield_force") else 0.0
        return self._yielding(rule, stiffness, strengths or (strength, strength))

    def _yielding(self, rule: Any, stiffness: float, strengths: Pair) -> Material:
        hardening, capping = self.number(rule.hardening), getattr(rule, "capping", None)
        fall = capping and self._numbers((capping.ductility, capping.softening, capping.residual))
        if rule.type in ("clough", "takeda"):
            exponent = self.number(rule.unloading_exponent) if rule.type == "takeda" else 0.0
            sides = [_corners(stiffness, each, hardening, fall) for each in strengths]
            return _hysteretic(sides, exponent)
        if rule.type == "bilinear":
            if not fall:
                return bilinear(stiffness, strengths, hardening)
            return self._capped(stiffness, strengths, hardening, fall)
        if fall or strengths[0] != strengths[1]:
            what = "'capping'" if fall else "unequal strengths"
            raise InputError(f"OpenSees has no '{rule.type}' rule with {what}", key=rule.key)
        if rule.type == "menegotto_pinto":
            shape = self._numbers((rule.r0, rule.cr1, rule.cr2, *rule.isotropic))
            return "Steel02", strengths[0], stiffness, hardening, *shape
        if rule.type == "self_centring":
            slope = (hardening or LEAST_SLOPE) * stiffness
            return "SelfCentering", stiffness, slope, strengths[0], self.number(rule.dissipation)
        if rule.type != "bouc_wen":
            raise InputError(f"the rule '{rule.type}' cannot be written for OpenSees", key=rule.key)
        self._script.refinement = 10
        self._script.note("BoucWen is integrated to first order only, so its step is a tenth.")
        power, beta = self._numbers((rule.exponent, rule.beta))
        scale = (stiffness / strengths[0]) ** power
        shape = [(1 - beta) * scale, beta * scale, 1.0, 0.0, 0.0, 0.0]
        return "BoucWen", hardening, stiffness, power, *shape

    def _capped(
        self, stiffness: float, strengths: Pair, hardening: float, fall: list[float]
    ) -> Material:
        self._script.note(
            "IMKBilin stands for 'bilinear' with 'capping'. Their backbones are the same, but "
            "after the cap IMKBilin regains strength on reloading, and seisfrag's rule does not."
        )
        ductility, softening, floor = max(fall[0], 1 + 1e-6), *fall[1:]
        ratio, sides = 1 + max(hardening, LEAST_SLOPE) * (ductility - 1), []
        for strength in strengths:
            reach = strength / stiffness
            lengths = (ductility - 1) * reach, ratio * reach / softening, _FAR * reach
            sides += [*lengths, strength, ratio, floor]
        return "IMKBilin", stiffness, *sides, *[0.0] * 3, *[1.0] * 5

    def _pointwise(self, rule: Any) -> Material:
        given = rule.backbone, getattr(rule, "negative", None) or rule.backbone
        sides = [np.array([self._numbers(point) for point in points]) for points in given]
        if rule.type == "multilinear":
            last, before = sides[0][-1], sides[0][-2]
            far = last + _FAR * (last - before)  # MultiLinear has no slope past its last point
            return "MultiLinear", *np.vstack([sides[0][:-1], far]).ravel().tolist()
        wear = rule.deterioration
        if rule.type == "hysteretic":
            keys = rule.pinch_displacement, rule.pinch_force, wear.ductility, wear.energy
            return _hysteretic(sides, self.number(rule.unloading_exponent), self._numbers(keys))
        pinching = zip(rule.reload_displacement, rule.reload_force, rule.unload_force, strict=True)
        indices = [self._numbers(each) for each in (wear.unloading, wear.reloading, wear.strength)]
        for index in indices:
            if index[1] and not index[3] and not (index[0] and index[2]):
                # Before yield, Pinching4 counts a constant energy term or not by rounding.
                index[:3] = index[0] + index[1], 0.0, 0.0
        return (
            "Pinching4",
            *_signed([_four_points(side) for side in sides]),
            *(self.number(key) for side in pinching for key in side),
            *(number for index in indices for number in index),
            self.number(wear.capacity),
            "energy" if wear.by == "energy" else "cycle",
        )


def _corners(stiffness: float, strength: float, slope: float, fall: list[float] | None) -> Floats:
    """(3, 2) the deformations and forces of a backbone that hardens, and may then fall."""
    points = [(1.0, 1.0)]  # over the yield point's
    if fall:
        ductility, softening, floor = fall
        top = 1 + slope * (ductility - 1)
        points += [(ductility, top)] if ductility > 1 else []
        points.append((ductility + (top - floor) / softening, floor))
    elif slope < 0:
        points.append((1 - 1 / slope, 0.0))
    else:
        points.append((_FAR, 1 + max(slope, LEAST_SLOPE) * (_FAR - 1)))
    if len(points) == 2:
        points.insert(1, ((1 + points[1][0]) / 2, (1 + points[1][1]) / 2))
    return np.array(points) * [strength / stiffness, strength]


def _hysteretic(
    sides: list[Floats], exponent: float, shape: Iterable[float] = (1.0, 1.0, 0.0, 0.0)
) -> Material:
    return "Hysteretic", *_signed(sides), *shape, exponent


def _signed(sides: list[Floats]) -> list[float]:
    """Force and deformation of each point: the positive side's, and then the negative's."""
    return [*sides[0][:, ::-1].ravel().tolist(), *(-sides[1][:, ::-1]).ravel().tolist()]


def _four_points(side: Floats) -> Floats:
    parts = 5 - len(side)
    points = np.vstack([side[:-2], np.linspace(side[-2], side[-1], parts + 1)])
    for index in range(1, 4):
        if math.isclose(points[index, 1], points[index - 1, 1], rel_tol=1e-7):
            points[index, 1] = points[index - 1, 1] * (1 - 1e-6)
    return points
