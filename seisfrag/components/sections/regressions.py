"""The properties of deteriorating hinges, from regressions on tests of steel and concrete members.

Arrays broadcast to (samples, hinges). Rotations are in rad, and are the member's unless noted.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seisfrag.base.arrays import Bools, Floats

_REFERENCE_DEPTH, _REFERENCE_STRESS = 533.0, 355.0  # mm and MPa

# Lignos and Krawinkler (2011). For θp, θpc and Λ: a factor, and the powers of h/tw, bf/2tf, Lb/ry,
# Ls/d, and of the depth and the yield stress over their references.
_CUT_BEAMS = (
    (0.19, -0.314, -0.100, -0.185, 0.113, -0.760, -0.070),
    (9.52, -0.513, -0.863, -0.108, 0.0, 0.0, -0.360),
    (585.0, -1.14, -0.632, -0.205, 0.0, 0.0, -0.391),
)
_DEEP_BEAMS = (
    (0.318, -0.550, -0.345, -0.023, 0.090, -0.330, -0.130),
    (7.50, -0.610, -0.710, -0.110, 0.0, -0.161, -0.320),
    (536.0, -1.26, -0.525, -0.130, 0.0, 0.0, -0.291),
)
_SHALLOW_BEAMS = (
    (0.0865, -0.365, -0.140, 0.0, 0.340, -0.721, -0.230),
    (5.63, -0.565, -0.800, 0.0, 0.0, -0.280, -0.430),
    (495.0, -1.34, -0.595, 0.0, 0.0, 0.0, -0.360),
)

Values = Floats | float
Span = tuple[str, Values, float, float]  # a ratio's name and values, and the range of the tests


@dataclass(frozen=True, eq=False)
class Fit:
    """What a regression gives an IMK hinge."""

    capping_ratio: Values
    precapping: Values  # in positive bending
    negative_precapping: Values
    postcapping: Values
    ultimate: Values
    residual: Values
    strength_capacity: Values  # Λ of each mode; infinite for one that does not deteriorate
    postcapping_capacity: Values
    reloading_capacity: Values
    unloading_capacity: Values
    # Of the member, on each side, where the rotations above take in its elastic one.
    yield_rotations: tuple[Values, Values] = (0.0, 0.0)

    def where(self, chosen: Bools, other: "Fit") -> "Fit":
        """This in the hinges ``chosen``, and ``other`` in the rest."""
        names = (field.name for field in fields(self)[:-1])
        mixed: dict[str, Any] = {
            n: np.where(chosen, getattr(self, n), getattr(other, n)) for n in names
        }
        return Fit(**mixed)


@dataclass(frozen=True, eq=False)
class SteelRatios:
    """Of an I shape in a member."""

    web: Floats  # h/tw
    flange: Floats  # bf/2tf
    bracing: Floats  # Lb/ry, with Lb the unbraced length
    shear_span: Floats  # Ls/d, with Ls half the length between the hinges
    depth: Floats  # mm
    fy: Floats  # MPa
    load: Floats  # P/(A·fy), zero in tension


def steel_beam(shape: SteelRatios, cut: bool) -> Fit:
    """Lignos and Krawinkler (2011), with a reduced beam section if ``cut``."""
    sizes = shape.depth / _REFERENCE_DEPTH, shape.fy / _REFERENCE_STRESS
    ratios = shape.web, shape.flange, shape.bracing, shape.shear_span, *sizes

    def product(factor: float, *powers: float) -> Floats:
        values = np.asarray(factor)
        for ratio, power in zip(ratios, powers, strict=True):
            values = values * ratio**power
        return values

    tables = (_CUT_BEAMS, _CUT_BEAMS) if cut else (_DEEP_BEAMS, _SHALLOW_BEAMS)
    rise, fall, capacity = (
        np.where(sizes[0] >= 1, product(*deep), product(*shallow))
        for deep, shallow in zip(*tables, strict=True)
    )
    return Fit(1.1, rise, rise, fall, 0.2, 0.4, capacity, capacity, capacity, capacity)


def steel_beam_spans(shape: SteelRatios) -> list[Span]:
    """What the tests of beams covered."""
    return [
        ("h/tw", shape.web, 20, 55),
        ("bf/2tf", shape.flange, 4, 8),
        ("Lb/ry", shape.bracing, 20, 80),
        ("Ls/d", shape.shear_span, 2.5, 7),
        ("the depth in mm", shape.depth, 100, 914),
        ("fy in MPa", shape.fy, 240, 450),
    ]


def steel_column_strength(load: Floats) -> Floats:
    """My over Z·fy (Lignos et al., 2019)."""
    return 1.15 * np.where(load <= 0.2, 1 - load / 2, 9 / 8 * (1 - load))


def steel_column(shape: SteelRatios) -> Fit:
    """Lignos et al. (2019)."""
    web, bracing, spare = shape.web, shape.bracing, 1 - shape.load
    ratio = np.clip(12.5 * web**-0.2 * bracing**-0.4 * spare**0.4, 1.0, 1.3)
    rise = np.minimum(294 * web**-1.7 * bracing**-0.7 * spare**1.6, 0.2)
    fall = np.minimum(90 * web**-0.8 * bracing**-0.8 * spare**2.5, 0.3)
    light = 25_500 * web**-2.14 * bracing**-0.53 * spare**4.92
    heavy = 268_000 * web**-2.3 * bracing**-1.3 * spare**1.19
    capacity = np.minimum(np.where(shape.load <= 0.35, light, heavy), 3.0)
    modes = capacity, 0.9 * capacity, capacity, 0.9 * capacity
    return Fit(ratio, rise, rise, fall, 0.15, 0.5 - 0.4 * shape.load, *modes)


def steel_column_spans(shape: SteelRatios) -> list[Span]:
    """What the tests and simulations of columns covered."""
    return [
        ("h/tw", shape.web, 3.7, 57.5),
        ("Lb/ry", shape.bracing, 38, 120),
        ("P/(A·fy)", shape.load, 0, 0.75),
    ]


@dataclass(frozen=True, eq=False)
class ConcreteRatios:
    """Of a reinforced rectangle in a member."""

    load: Floats  # ν = P/(b·h·f'c), zero in beams and in tension
    hoops: Floats  # ρsh
    bars: Floats  # ρ
    buckling: Floats  # sn = (s/db)·√(fy/100), in MPa
    fc: Floats  # MPa
    bottom: Floats  # ω = As·fy/(b·d·f'c) of each face
    top: Floats


def concrete_member(section: ConcreteRatios, bond_slip: bool) -> Fit:
    """Haselton, Liel, Taylor-Lange and Deierlein (2016). Its rotations are plastic ones."""
    confinement, load = 0.02 + 40 * section.hoops, section.load
    rise = 0.12 * (1 + 0.55 * bond_slip) * 0.16**load * confinement**0.43
    rise = rise * 0.54 ** (0.01 * section.fc) * 0.66 ** (0.1 * section.buckling)
    rise = rise * 2.27 ** (10 * section.bars)
    uneven = (np.maximum(0.01, section.top) / np.maximum(0.01, section.bottom)) ** 0.225
    fall = np.minimum(0.76 * 0.031**load * confinement**1.02, 0.1)
    capacity = 30 * 0.3**load * rise
    modes = capacity, capacity, np.inf, np.inf
    return Fit(1.13, rise * uneven, rise / uneven, fall, np.inf, 0.01, *modes)


def concrete_spans(section: ConcreteRatios) -> list[Span]:
    """What the tests covered."""
    return [
        ("P/(b·h·f'c)", section.load, 0, 0.7),
        ("the hoops' ratio", section.hoops, 0.002, 0.02),
        ("f'c in MPa", section.fc, 20, 120),
    ]


def concrete_cracking(load: Floats, shear_span: Floats) -> Floats:
    """The secant EI at 40% of yield over the gross (Haselton et al., 2016), given ν and Ls/h."""
    return np.clip(0.77 * (0.1 + load) ** 0.8 * shear_span**0.43, 0.35, 0.8)


def beyond_tests(spans: list[Span], chosen: Bools) -> list[str]:
    """Words on each ratio that some of the (1, hinges) ``chosen`` have outside its range."""
    words = []
    for name, given, low, high in spans:
        values = np.broadcast_to(given, chosen.shape)[chosen]
        # The ranges are known to two figures.
        for value in np.r_[values[values < 0.99 * low], values[values > 1.01 * high]][:1]:
            words.append(f"{name} is {value:.3g}, against {low:g} to {high:g}")
    return words
