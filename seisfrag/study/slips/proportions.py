"""A structure's numbers against each other: its period, height, weight and strength."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisfrag.base.errors import InputError, Key
from seisfrag.base.units import Units
from seisfrag.structures.capacity_curve import CapacityCurve
from seisfrag.structures.common.structure import Structure, Vibrating
from seisfrag.structures.stick import Stick
from seisfrag.study.slips.ranges import DAMPING, STOREY_HEIGHT
from seisfrag.study.slips.slip import Numbers, Slip, and_others, figure

_PERIODS = (0.01, 15.0)  # s
_CURVE_PERIODS = (0.03, 8.0)  # s; a capacity curve always stands for a building
_CURVE_STRENGTH = 3.0  # g
# Of the period over that which the height suggests. Weights for masses multiply it by 3.1 or more.
_TOO_STIFF, _FLEXIBLE, _TOO_FLEXIBLE, _TOO_FLEXIBLE_SHED = 0.08, 2.5, 3.5, 6.0
_WEAK = 0.05  # of the weight: a slip only if the building is flexible too
_TOO_STRONG, _FAR_TOO_STRONG, _NEVER_YIELDS = 10.0, 30.0, 3000.0
_YIELD_CURVATURES = (2e-5, 0.5)  # 1/m: from a long wall to a small steel bar
_RADII_OF_GYRATION = (1.0, 150.0)  # m


@dataclass(frozen=True)
class _Building:
    """What any structure can be asked for. What it does not have is None."""

    period: float | None = None  # s
    heights: tuple[float, ...] = ()  # of the storeys, in the study's length
    isolated: bool = False  # its first mode bends the lowest storey and little else


def disproportions(structure: Structure, numbers: Numbers) -> Iterator[Slip]:
    """Slips that show only between numbers. Of those that may share a cause, it gives the first."""
    building, units = _survey(structure, numbers), numbers.mean.units
    heights: dict[Key, float] = {("structure", i): h for i, h in enumerate(building.heights)}
    if numbers.under(r"structure\.nodes\..+") and (
        slips := list(STOREY_HEIGHT.judge(heights, units))
    ):
        yield Slip(("structure", "nodes"), slips[0].cause, slips[0].mend)
        return
    if slips := list(_elevations(building, numbers)):
        yield from slips
        return
    if isinstance(structure, CapacityCurve | Stick):
        yield from _capacity_curve(structure, numbers)
        return
    related = (
        _period(building, numbers),
        _storey_strengths(building, numbers),
        _gravity_loads(numbers),
        _heavy_floor(numbers),
        _rayleigh_damping(building, numbers),
    )
    yield from [slip for check in related for slip in check][:1]
    yield from _yield_moments(numbers)
    yield from _floor_inertias(numbers)


def _survey(structure: Structure, numbers: Numbers) -> _Building:
    with suppress(InputError):  # a structure that is only pushed needs no masses
        if not isinstance(structure, Vibrating):
            return _Building(structure.first_period(numbers.mean))
        system = structure.linear_system(numbers.mean)
        heights = () if system.heights is None else tuple(system.heights[0].tolist())
        shape = np.abs(system.modes.shapes[0, :, 0])
        isolated = len(shape) == len(heights) > 1 and shape[0] > 0.8 * shape.max()
        return _Building(float(system.modes.periods[0, 0]), heights, isolated or structure.isolated)
    return _Building()


def _elevations(building: _Building, numbers: Numbers) -> Iterator[Slip]:
    """Storeys that each gain a storey's height on the one below are levels above the ground."""
    rises = np.diff(building.heights) * numbers.mean.units.metres
    if len(rises) >= 2 and rises.min() > 2:
        listed = ", ".join(map(figure, building.heights[:3]))
        yield Slip(
            ("structure",),
            f"The heights {listed} look like the floors' levels above the ground.",
            "Give each storey's own height, from the floor below.",
        )


def _mass_rule(units: Units) -> str:
    unit = f"{units.force}·s²/{units.length}"
    tonnes = " (tonnes)" if math.isclose(units.newtons / units.metres, 1000) else ""
    return f"A mass is in {unit}{tonnes}, not a weight: write 'W / g' for a weight W."


def _period(building: _Building, numbers: Numbers) -> Iterator[Slip]:
    period, units = building.period, numbers.mean.units
    if period is None:
        return
    typed = numbers.under(r"structure\.period")
    cause = f"The first period is {figure(period)} s"
    mend = f"{_mass_rule(units)} Stiffnesses and moduli are in {units.force} and {units.length}."
    if not _PERIODS[0] <= period <= _PERIODS[1]:
        mend = "It is in s, and is not a frequency." if typed else mend
        yield Slip(next(iter(typed), ("structure",)), f"{cause}, unlike any structure's.", mend)
        return
    if typed or not building.heights or building.isolated:
        return
    height = sum(building.heights) * units.metres
    suggested = 0.075 * height**0.75  # EN 1998-1, expression 4.6, for a concrete frame
    ratio = period / suggested
    cause += f", where a height of {figure(height)} m suggests about {figure(suggested, 2)} s"
    longest = _TOO_FLEXIBLE if len(building.heights) > 1 else _TOO_FLEXIBLE_SHED
    strength = min(_strength_ratios(numbers).values(), default=math.inf)
    loads = _load_ratios(numbers).values()
    if ratio > _FLEXIBLE and strength < _WEAK:
        cause += f", and a storey yields at {figure(strength, 2)} of the weight above it"
    elif ratio > _FLEXIBLE and loads and all(0.7 < x * units.gravity < 1.4 for x in loads):
        cause += ", and each floor's mass is about the number that its beams' loads add up to"
    elif _TOO_STIFF <= ratio <= longest:
        return
    yield Slip(("structure",), f"{cause}.", mend)


def _storey(key: Key) -> int:
    """The index of the storey or floor that a key lies in; 0 for an oscillator."""
    indices = [part for name, part in pairwise(key) if name in ("storeys", "floors")]
    return next((part for part in reversed(indices) if isinstance(part, int)), 0)


def _masses(numbers: Numbers) -> dict[int, float]:
    found = numbers.under(r"structure\.((storeys|floors)\.)?mass")
    return {_storey(key): mass for key, mass in found.items()}


def _heavy_floor(numbers: Numbers) -> Iterator[Slip]:
    """One weight among masses. The lowest floor may be a podium, or the slab on isolators."""
    masses = numbers.under(r"structure\.(storeys|floors)\.mass")
    if len(masses) > 2:
        *_, second, key = sorted(masses, key=masses.__getitem__)
        if _storey(key) and masses[key] > 7 * masses[second]:
            times = figure(masses[key] / masses[second], 2)
            cause = f"{figure(masses[key])} is {times} times the mass of any other floor."
            yield Slip(key, cause, _mass_rule(numbers.mean.units))


def _strengths(numbers: Numbers) -> dict[Key, float]:
    """Each spring's yield force, or its backbone's greatest, on the positive side."""
    spring = r"structure\.(.+\.)?hysteresis\."
    forces = {key: f for key, f in numbers.under(spring + "yield_force").items() if key[-1] != 1}
    for key, force in numbers.under(spring + "backbone").items():
        if key[-1] == 1:
            forces[key[:-2]] = max(force, forces.get(key[:-2], 0))
    return forces


def _strength_ratios(numbers: Numbers) -> dict[Key, float]:
    """Each storey's yield force, in all its planes, over the weight at and above it."""
    forces = _strengths(numbers)
    if not forces:
        return {}
    masses, planes = _masses(numbers), len(numbers.under(r"structure\.planes\.angle")) or 1
    by_storey: dict[int, list[Key]] = {}
    for key in forces:
        by_storey.setdefault(_storey(key), []).append(key)
    ratios = {}
    for storey, keys in by_storey.items():
        weight = numbers.mean.units.gravity * sum(m for i, m in masses.items() if i >= storey)
        if weight and len(keys) == planes:  # else planes of other kinds add an unknown strength
            ratios[keys[0]] = sum(forces[key] for key in keys) / weight
    return ratios


def _storey_strengths(building: _Building, numbers: Numbers) -> Iterator[Slip]:
    ratios, units = _strength_ratios(numbers), numbers.mean.units
    # Design forces fall with the period, and so may a sound building's strength.
    least = float(np.clip(0.04 / (building.period or math.inf), 0.008, 0.025))
    weak = [key for key, ratio in ratios.items() if ratio < least]
    strong = [key for key, ratio in ratios.items() if _FAR_TOO_STRONG < ratio < _NEVER_YIELDS]
    if all(ratio > _TOO_STRONG for ratio in ratios.values()):
        strong = list(ratios)
    for keys, word in ((weak, "weak"), (strong, "strong")):
        if keys:
            yield Slip(
                keys[0],
                f"A yield force of {figure(ratios[keys[0]], 2)} times the weight that it carries "
                f"is implausibly {word}.{and_others(len(keys))}",
                f"It is a force in {units.force}, not a coefficient. {_mass_rule(units)}",
            )


def _load_ratios(numbers: Numbers) -> dict[Key, float]:
    """The load on each floor's beams, over the weight of its mass."""
    width, masses = sum(numbers.under(r"structure\.bays").values()), _masses(numbers)
    return {
        key: load * width / (masses[_storey(key)] * numbers.mean.units.gravity)
        for key, load in numbers.under(r"structure\.storeys\.beam_load").items()
        if load and _storey(key) in masses
    }


def _gravity_loads(numbers: Numbers) -> Iterator[Slip]:
    # The reverse is sound: a frame may brace floors that other columns hold up.
    units = numbers.mean.units
    for key, ratio in _load_ratios(numbers).items():
        if ratio > 5:
            yield Slip(
                key,
                f"The beams carry {figure(ratio, 2)} times the weight of the floor's mass.",
                f"The load is in {units.force}/{units.length}, and 'mass' is the whole floor's, "
                f"in {units.force}·s²/{units.length}.",
            )


def _rayleigh_damping(building: _Building, numbers: Numbers) -> Iterator[Slip]:
    given = numbers.under(r"structure\.damping\.(mass|stiffness)")
    if given and building.period:
        omega = 2 * math.pi / building.period
        ratio = sum(a / omega if key[-1] == "mass" else a * omega for key, a in given.items()) / 2
        if ratio > DAMPING.high:
            yield Slip(
                ("structure", "damping"),
                f"These coefficients give the first mode a damping ratio of {figure(ratio, 2)}.",
                "'mass' is a0 in 1/s, and 'stiffness' is a1 in s. Or give 'ratio' and 'modes'.",
            )


def _yield_moments(numbers: Numbers) -> Iterator[Slip]:
    """Judged by the curvature at yield, since a frame that is only pushed has no weight."""
    units, (low, high) = numbers.mean.units, _YIELD_CURVATURES
    given = numbers.under(r"structure\.(.+\.)?sections\..+\.(E|I|yield_moment)")
    sections = {key[:-2]: key for key in reversed(given) if key[-2] == "yield_moment"}
    rigidities = {
        section: given[*section, "E"] * given[*section, "I"]
        for section in reversed(sections)
        if (*section, "E") in given and (*section, "I") in given
    }
    odd = {}
    for section, rigidity in rigidities.items():
        curvature = given[sections[section]] / rigidity / units.metres
        rigid = rigidity > 100 * min(rigidities.values())  # and probably on purpose
        if high < curvature < 1e5 or (curvature < low and not rigid):
            odd[sections[section]] = curvature
    for key, curvature in list(odd.items())[:1]:
        yield Slip(
            key,
            f"{figure(given[key])} {units.moment} over EI gives a curvature at yield of "
            f"{figure(curvature, 2)} per metre, which is implausibly "
            f"{'small' if curvature < low else 'large'}.{and_others(len(odd))}",
            f"Check that 'yield_moment', 'E' and 'I' are all in {units.force} and {units.length}.",
        )


def _floor_inertias(numbers: Numbers) -> Iterator[Slip]:
    masses, (low, high) = _masses(numbers), _RADII_OF_GYRATION
    for key, inertia in numbers.under(r"structure\.floors\.inertia").items():
        radius = math.sqrt(inertia / masses.get(_storey(key), math.nan)) * numbers.mean.units.metres
        if radius < low or radius > high:
            yield Slip(
                key,
                f"It gives the floor a radius of gyration of {figure(radius, 2)} m.",
                "For a rectangle of sides a and b, write mass * (a^2 + b^2) / 12.",
            )
            return


def _capacity_curve(curve: CapacityCurve | Stick, numbers: Numbers) -> Iterator[Slip]:
    spectrum = curve.capacity.evaluate if isinstance(curve, Stick) else curve.spectrum
    period, strength = curve.first_period(numbers.mean), np.max(spectrum(numbers.mean)[1])
    if not _CURVE_PERIODS[0] <= period <= _CURVE_PERIODS[1] or strength > _CURVE_STRENGTH:
        yield Slip(
            ("structure",),
            f"The capacity curve has a period of {figure(period)} s and a strength of "
            f"{figure(strength)} g, which is unlike a building.",
            "Accelerations are in g, and the rest in the study's units.",
        )
