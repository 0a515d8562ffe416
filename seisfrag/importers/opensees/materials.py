"""OpenSees materials, each read as a `Law`."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from seisfrag.base.limits import SCRIPT_PARTS
from seisfrag.importers.opensees.laws import MODES, Law, Rule
from seisfrag.importers.opensees.raw import Definition, is_physical
from seisfrag.importers.opensees.remarks import Remarks, Unsupported

_NEVER = 1e15  # a MinMax limit this large is none


class Laws:
    """Reads each material when it is first used."""

    def __init__(self, materials: Mapping[int, Definition], remarks: Remarks) -> None:
        self._materials, self._remarks = materials, remarks
        self._read: dict[int, Law] = {}

    def __getitem__(self, tag: int) -> Law:
        """Raises `Unsupported`, for the material or for one of its options."""
        if tag not in self._read:
            material = self._materials[tag]
            try:
                self._read[tag] = self._law(material)
            except Unsupported as refusal:
                if refusal.place:
                    raise
                what = f"uniaxialMaterial {material.kind} {refusal.what}".strip()
                raise Unsupported(what, material.place) from None
            except (ValueError, IndexError, TypeError, KeyError, ArithmeticError, RecursionError):
                what = f"uniaxialMaterial {material.kind} with arguments that make no such material"
                raise Unsupported(what, material.place) from None
        return self._read[tag]

    def _law(self, material: Definition) -> Law:
        kind, words = material.kind, list(material.words)
        if kind == "Parallel":
            cut = words.index("-factors") if "-factors" in words else len(words)
            factors = words[cut + 1 :] or [1.0] * cut
            _require(min(factors) > 0, "with a factor that is not positive")
            parts = zip(words[:cut], factors, strict=True)
            law = Law()
            for tag, factor in parts:
                law += self[int(tag)].scaled(factor, 1.0)
                size = len(law.springs) + len(law.dampers)
                _require(size <= SCRIPT_PARTS, f"of more than the limit of {SCRIPT_PARTS} parts")
            return law
        if kind == "MinMax":
            limits = {"-min": -math.inf, "-max": math.inf} | dict(
                zip(words[1::2], words[2::2], strict=True)
            )
            return _failing(self[int(words[0])], limits["-max"], -limits["-min"])
        if kind not in _READERS:
            raise Unsupported("")
        if not all(map(is_physical, words[:-1] if kind == "Pinching4" else words)):
            raise ValueError
        law = _READERS[kind](*words)
        if kind in _SUCCESSORS:
            text = f"{kind} is imported as {_SUCCESSORS[kind]}, which has the same backbone."
            self._remarks.note(f"{text} Their cycles differ a little.", material.place)
        return law


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Unsupported(otherwise)


def _one(stiffness: float, kind: str, **keys: Any) -> Law:
    _require(stiffness > 0, "with no initial stiffness")
    return Law(((stiffness, {"type": kind, **keys}),))


def _failing(law: Law, most: float, least: float) -> Law:
    if min(most, least) >= _NEVER:
        return law
    _require(not law.dampers, "around a damper")
    limits, springs = (min(most, _NEVER), min(least, _NEVER)), []
    for stiffness, rule in law.merged():
        if rule is None:
            reach = min(limits) / 2
            rule = {
                "type": "bilinear",
                "yield_force": (reach * stiffness,) * 2,
                "hardening": 1 - 1e-9,
            }
        if rule["type"] == "bilinear" and len(set(rule["yield_force"])) == 1:
            force = rule["yield_force"][0]  # the same rule, in the form that can fail
            side = [
                [force / stiffness, force],
                [2 * force / stiffness, force * (1 + rule["hardening"])],
            ]
            rule = {"type": "multilinear", "backbone": (side, side)}
        _require("backbone" in rule or "precapping" in rule, f"around a {rule['type']} rule")
        own = rule.get("ultimate", limits)
        springs.append((stiffness, rule | {"ultimate": tuple(map(min, own, limits))}))
    return Law(tuple(springs))


def _elastic(stiffness: float, dashpot: float = 0.0, negative: float | None = None) -> Law:
    _require(negative in (None, stiffness), "with another stiffness in compression")
    return Law(((stiffness, None),), _viscous(dashpot, 1.0).dampers)


def _plastic(stiffness: float, most: float, least: float | None = None, start: float = 0) -> Law:
    _require(not start, "with an initial strain")
    strengths = stiffness * abs(most), stiffness * abs(least or most)
    return _one(stiffness, "bilinear", yield_force=strengths, hardening=0.0)


def _steel01(strength: float, stiffness: float, hardening: float, *growth: float) -> Law:
    _require(not any(growth[::2]), "with isotropic hardening")
    return _one(stiffness, "bilinear", yield_force=(strength, strength), hardening=hardening)


def _hardening(
    stiffness: float, strength: float, isotropic: float, slope: float, eta: float = 0
) -> Law:
    _require(not isotropic and not eta, "with isotropic hardening or viscosity")
    return _steel01(strength, stiffness, slope / (stiffness + slope))


def _steel02(strength: float, stiffness: float, hardening: float, *more: float) -> Law:
    _require(not any(more[7:]), "with an initial stress")
    keys: Rule = dict(zip(("r0", "cr1", "cr2"), more, strict=False))
    if any(more[3:7:2]):
        keys["isotropic"] = (list(more[3:7]), [*more[5:7], *more[3:5]])
    return _one(
        stiffness, "menegotto_pinto", yield_force=(strength,) * 2, hardening=hardening, **keys
    )


def _bouc_wen(
    ratio: float, stiffness: float, power: float, gamma: float, beta: float, *more: float
) -> Law:
    _require(more[0] == 1 and not any(more[1:4]), "with deterioration, or Ao other than 1")
    strength = stiffness * (gamma + beta) ** (-1 / power)
    shape = {"hardening": ratio, "exponent": power, "beta": beta / (gamma + beta)}
    return _one(stiffness, "bouc_wen", yield_force=(strength, strength), **shape)


def _self_centring(
    stiffness: float, slope: float, strength: float, beta: float, *more: float
) -> Law:
    _require(not any(more[:2]), "with slip or bearing")
    shape = {"hardening": slope / stiffness, "dissipation": beta}
    return _one(stiffness, "self_centring", yield_force=(strength, strength), **shape)


def _points(numbers: Sequence[float]) -> list[list[float]]:
    """From forces and deformations in turn."""
    return [[abs(d), abs(f)] for f, d in zip(numbers[::2], numbers[1::2], strict=True)]


def _pointwise(kind: str, positive: Sequence[float], negative: Sequence[float], **keys: Any) -> Law:
    sides = _points(positive), _points(negative)
    for side, sign in ((positive, 1), (negative, -1)):
        _require(all(sign * force >= 0 for force in side[::2]), "whose backbone passes zero force")
    return _one(sides[0][0][1] / sides[0][0][0], kind, backbone=sides, **keys)


def _multilinear(*numbers: float) -> Law:
    turned = [numbers[index ^ 1] for index in range(len(numbers))]
    return _pointwise("multilinear", turned, [-number for number in turned])


def _hysteretic(*numbers: float) -> Law:
    size = {12: 4, 13: 4, 16: 6, 17: 6}[len(numbers)]
    along, force, ductility, energy, exponent = (*numbers[2 * size :], 0.0)[:5]
    keys: Rule = (
        {"pinch_displacement": along, "pinch_force": force} if (along, force) != (1, 1) else {}
    )
    keys |= {"unloading_exponent": exponent} if exponent else {}
    keys |= (
        {"deterioration": {"ductility": ductility, "energy": energy}} if ductility or energy else {}
    )
    return _pointwise("hysteretic", numbers[:size], numbers[size : 2 * size], **keys)


def _pinching4(*words: Any) -> Law:
    if len(words) == 28:  # both sides alike
        words = (*words[:8], *(-number for number in words[:8]), *words[8:11], *words[8:])
    *numbers, capacity, by = words
    wear = {"unloading": numbers[22:27], "reloading": numbers[27:32], "strength": numbers[32:37]}
    kept: Rule = {mode: index for mode, index in wear.items() if index[4] and any(index[:2])}
    if kept:
        kept |= {"capacity": capacity, "by": {"energy": "energy", "cycle": "cycles"}[by.lower()]}
    names = "reload_displacement", "reload_force", "unload_force"
    pinching = dict(zip(names, zip(numbers[16:19], numbers[19:22], strict=True), strict=True))
    return _pointwise("pinching4", numbers[:8], numbers[8:16], **pinching, deterioration=kept)


def _imk(
    kind: str,
    stiffness: float,
    sides: Sequence[Sequence[float]],
    wear: Sequence[float],
    **keys: float,
) -> Law:
    """Each side is as IMKBilin takes it. ``wear`` has four Λ, four c, and each side's D."""
    _require(tuple(wear[8:]) == (1, 1), "with D other than 1")
    names = "precapping", "postcapping", "ultimate", "yield_force", "capping_ratio", "residual"
    pairs = {name: (abs(one), abs(other)) for name, one, other in zip(names, *sides, strict=True)}
    _require(all(pairs["yield_force"]), "with no strength")
    modes = [
        (mode, capacity, exponent)
        for mode, capacity, exponent in zip(MODES, wear, wear[4:], strict=False)
        if capacity and (mode, kind) != ("reloading", "imk_bilinear")
    ]
    exponents = {exponent for _, _, exponent in modes}
    _require(len(exponents) < 2, "with exponents c that differ among its modes")
    capacities = {mode: capacity for mode, capacity, _ in modes}
    capacities |= {"exponent": exponents.pop()} if exponents - {1} else {}
    ordered = {name: pairs[name] for name in (*names[3:5], *names[:3], names[5])}
    return _one(stiffness, kind, **ordered, deterioration=capacities, **keys)


def _imk_bilin(stiffness: float, *n: float) -> Law:
    wear = [*n[12:14], 0.0, n[14], *n[15:17], 1.0, *n[17:20]]
    _require(len(n) == 20, f"with {len(n) + 1} arguments, as an earlier version took")
    return _imk("imk_bilinear", stiffness, (n[:6], n[6:12]), wear)


def _imk_peak_oriented(stiffness: float, *n: float) -> Law:
    return _imk("imk_peak_oriented", stiffness, (n[:6], n[6:12]), n[12:])


def _imk_pinching(stiffness: float, *n: float) -> Law:
    pinching = {"pinch_force": n[22], "pinch_displacement": n[23]}
    return _imk("imk_pinching", stiffness, (n[:6], n[6:12]), n[12:22], **pinching)


def _old_imk(kind: str) -> Callable[..., Law]:
    def read(stiffness: float, *n: float) -> Law:
        _require(not any(n[22:]), "with an nFactor other than 0")
        sides = []
        for slope, strength, rise, fall, floor, end in zip(
            *(n[at : at + 2] for at in (0, 2, 12, 14, 16, 18)), strict=True
        ):
            _require(slope >= 0, "with negative hardening")
            ratio = 1 + slope * stiffness * abs(rise / strength)
            sides.append((rise, fall, end, strength, ratio, floor))
        return _imk(kind, stiffness, sides, (*n[4:12], *n[20:22]))

    return read


def _viscous(coefficient: float, exponent: float, *_: float) -> Law:
    return Law((), ({"coefficient": coefficient, "exponent": exponent},) if coefficient else ())


def _maxwell(
    stiffness: float, coefficient: float, exponent: float, gap: float = 0, *_: float
) -> Law:
    _require(not gap, "with a gap")
    return Law((), ({"coefficient": coefficient, "exponent": exponent, "stiffness": stiffness},))


_SUCCESSORS = {"Bilin": "imk_bilinear", "ModIMKPeakOriented": "imk_peak_oriented"}
_READERS: dict[str, Callable[..., Law]] = {
    "Elastic": _elastic,
    "ElasticPP": _plastic,
    "Steel01": _steel01,
    "Hardening": _hardening,
    "Steel02": _steel02,
    "BoucWen": _bouc_wen,
    "SelfCentering": _self_centring,
    "MultiLinear": _multilinear,
    "Hysteretic": _hysteretic,
    "Pinching4": _pinching4,
    "IMKBilin": _imk_bilin,
    "IMKPeakOriented": _imk_peak_oriented,
    "IMKPinching": _imk_pinching,
    "Viscous": _viscous,
    "ViscousDamper": _maxwell,
    **{old: _old_imk(new) for old, new in _SUCCESSORS.items()},
}
