"""Moment, curvature and axial force of rectangular reinforced-concrete sections.

Plane sections stay plane: at depth z below the top face the strain is ``top - curvature * z``, with
compression positive. Concrete follows a parabola and then straight lines, so two Gauss points on
each branch integrate it exactly; the result is that of a fibre section with infinitely many fibres.

A section is one row of numbers: the columns named below, then each layer's depth and area.
"""

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.solvers.jit import inlined, kernel

WIDTH, DEPTH, INSET = 0, 1, 2  # the core lies INSET inside each face
COVER, CORE = 3, 7  # each law: strength, its strain, residual stress, the strain it starts at
CRUSHING = 11  # the strain that ends the core
YIELD, MODULUS, HARDENING, RUPTURE = 12, 13, 14, 15  # of the bars
BLOCK = 16  # β1 of the rectangular stress block
LAYERS = 17

_BLOCK_STRAIN = 0.003
_BLOCK_STRESS = 0.85
# The limits of Priestley, Calvi and Kowalsky (2007) on the concrete's and the bars' strains.
_FIRST_YIELD_STRAIN = 0.002
_NOMINAL_STRAINS = (0.004, 0.0035, 0.003, 0.0025, 0.002)
_NOMINAL_BAR_STRAIN = 0.015
_RESIDUAL_STRENGTH = 0.8
_GAUSS = 0.5 / 3**0.5
_FLAT = 1e-12  # a strain difference over the depth that stands in for zero curvature

_State = tuple[float, float, float]  # top strain, curvature and axial force


@inlined
def _fibre() -> bool:
    """False for ``block``. A literal would have every function that takes it compiled twice."""
    return bool(np.bool_(False))


@inlined
def _concrete_stress(section: Floats, law: int, strain: float) -> float:
    strength, peak, residual, end = (
        section[law],
        section[law + 1],
        section[law + 2],
        section[law + 3],
    )
    if strain <= peak:
        ratio = max(strain, 0.0) / peak
        return strength * ratio * (2 - ratio)
    return strength + (residual - strength) * min((strain - peak) / (end - peak), 1.0)


@inlined
def _strip(
    section: Floats, law: int, top: float, curvature: float, start: float, end: float
) -> tuple[float, float]:
    """The force of a unit width of concrete between two depths, and its moment about the top."""
    force = moment = 0.0
    radius = 1 / curvature
    for branch in range(3):
        strain = section[law + 3] if branch == 0 else section[law + 1] if branch == 1 else 0.0
        stop = min(max((top - strain) * radius, start), end)
        if stop > start:
            length = stop - start
            for side in (-_GAUSS, _GAUSS):
                depth = start + length * (0.5 + side)
                share = 0.5 * length * _concrete_stress(section, law, top - curvature * depth)
                force += share
                moment += share * depth
        start = stop
    return force, moment


@kernel
def _forces(section: Floats, top: float, curvature: float, block: bool) -> tuple[float, float]:
    """Axial force, and moment about mid-depth."""
    width, depth, inset = section[WIDTH], section[DEPTH], section[INSET]
    curvature = max(curvature, _FLAT / depth)
    reach = min(section[BLOCK] * top / curvature, depth)
    if block:
        force = _BLOCK_STRESS * section[COVER] * width * reach
        moment = force * reach / 2
    else:
        force = moment = 0.0
        for part in range(3):  # all of it as cover; less the core as cover; plus the core
            edge = 0.0 if part == 0 else inset
            strip = _strip(
                section, CORE if part == 2 else COVER, top, curvature, edge, depth - edge
            )
            breadth = (width - 2 * edge) * (-1 if part == 1 else 1)
            force += breadth * strip[0]
            moment += breadth * strip[1]
    for layer in range(LAYERS, len(section), 2):
        strain = top - curvature * section[layer]
        elastic = section[MODULUS] * strain
        stress = min(max(elastic, -section[YIELD]), section[YIELD])
        if block:
            stress -= _BLOCK_STRESS * section[COVER] if section[layer] < reach else 0.0
        else:
            stress += section[HARDENING] * (elastic - stress)
            stress -= _concrete_stress(section, CORE, strain)
        force += stress * section[layer + 1]
        moment += stress * section[layer + 1] * section[layer]
    return force, force * depth / 2 - moment


@inlined
def _state(section: Floats, top: float, curvature: float, block: bool) -> _State:
    return top, curvature, _forces(section, top, curvature, block)[0]


@kernel
def _balance(
    section: Floats, axial: float, low: _State, high: _State, block: bool
) -> tuple[float, float]:
    """Curvature and moment under ``axial``, between two states whose forces bracket it.

    This is false position, with the weights of Anderson and Björck (1973).
    """
    tolerance = 1e-10 * section[COVER] * section[WIDTH] * section[DEPTH]
    old, new = 0.0, 1.0
    old_excess, excess = low[2] - axial, high[2] - axial
    curvature = moment = 0.0
    for _ in range(80):
        share = new - excess * (new - old) / (excess - old_excess)
        curvature = low[1] + share * (high[1] - low[1])
        force, moment = _forces(section, low[0] + share * (high[0] - low[0]), curvature, block)
        if abs(force - axial) <= tolerance or abs(new - old) < 1e-13:
            break
        if (force - axial) * excess < 0:
            old, old_excess = new, excess
        else:
            weight = 1 - (force - axial) / excess
            old_excess *= weight if weight > 0 else 0.5
        new, excess = share, force - axial
    return curvature, moment


@kernel
def _limit_state(
    section: Floats, axial: float, depth: float, concrete: float, bars: float, block: bool
) -> tuple[float, float, bool]:
    """Curvature and moment when the strain at ``depth`` or of the lowest bars reaches its limit.

    The flag tells whether the bars govern. The curvature is NaN if ``axial`` cannot be carried.
    """
    curvature = (concrete + bars) / (section[-2] - depth)
    low = _state(section, concrete + curvature * depth, curvature, block)
    if low[2] >= axial:
        curvature, moment = _balance(section, axial, _state(section, -bars, 0.0, block), low, block)
        return curvature, moment, True
    for _ in range(20):
        curvature *= 0.5
        high = _state(section, concrete + curvature * depth, curvature, block)
        if high[2] >= axial:
            curvature, moment = _balance(section, axial, low, high, block)
            return curvature, moment, False
        low = high
    return np.nan, 0.0, False


@inlined
def _nominal(section: Floats, axial: float, fibre: bool) -> tuple[float, float]:
    """Curvature and moment at the highest point of the curve, within the nominal strains."""
    strength = at_strength = 0.0
    for strain in _NOMINAL_STRAINS:
        curvature, moment, by_bars = _limit_state(
            section, axial, 0.0, strain, _NOMINAL_BAR_STRAIN, fibre
        )
        if moment > strength:
            strength, at_strength = moment, curvature
        elif strength > 0 and not by_bars:
            break
        if by_bars and _NOMINAL_BAR_STRAIN + section[COVER + 1] > curvature * section[-2]:
            break  # the top has not passed its peak stress, so the curve is still rising
    return at_strength, strength


@inlined
def _ultimate_curvature(
    section: Floats, axial: float, at_strength: float, strength: float, fibre: bool
) -> float:
    """The core crushes or a bar breaks, unless a fifth of the strength is lost sooner."""
    ultimate, sound, unsound = at_strength, 0.0, section[CRUSHING]
    for attempt in range(17):
        strain = unsound if attempt == 0 else (sound + unsound) / 2
        curvature, moment, _ = _limit_state(
            section, axial, section[INSET], strain, section[RUPTURE], fibre
        )
        if curvature <= at_strength or (curvature > 0 and moment >= _RESIDUAL_STRENGTH * strength):
            ultimate, sound = max(curvature, ultimate), strain
            if attempt == 0:
                break
        else:
            unsound = strain
    return ultimate


@kernel
def key_points(sections: Floats, axial: Floats, curved: Bools, block: bool) -> Floats:
    """(3, sections, forces): yield moment, yield curvature and ultimate curvature.

    ``axial`` is (sections, forces), and so is ``curved``: where it is false the curvatures, which
    cost the most, are left zero. With ``block`` the moment is that of the stress block.
    """
    fibre = _fibre()
    found = np.zeros((3, axial.shape[0], axial.shape[1]))
    for row in range(axial.shape[0]):
        section = sections[row]
        for point in range(axial.shape[1]):
            force, strength = axial[row, point], 0.0
            if curved[row, point] or not block:
                at_strength, strength = _nominal(section, force, fibre)
            if curved[row, point]:
                bars = section[YIELD] / section[MODULUS]
                curvature, moment, _ = _limit_state(
                    section, force, 0.0, _FIRST_YIELD_STRAIN, bars, fibre
                )
                extended = curvature * strength / moment if moment > 0 else at_strength
                found[1, row, point] = min(extended, at_strength)
                found[2, row, point] = _ultimate_curvature(
                    section, force, at_strength, strength, fibre
                )
            if block:
                strength = _limit_state(section, force, 0.0, _BLOCK_STRAIN, 0.1, block)[1]
            found[0, row, point] = max(strength, 0.0)
    return found


@kernel
def squash_loads(sections: Floats, block: bool) -> Floats:
    """The strength of each section in uniform compression."""
    loads = np.zeros(len(sections))
    for row in range(len(sections)):
        section = sections[row]
        # Between these strains the force is straight or, for a short way, nearly so.
        for strain in (section[COVER + 1], section[CORE + 1], section[YIELD] / section[MODULUS]):
            force = _forces(section, _BLOCK_STRAIN if block else strain, 0.0, block)[0]
            loads[row] = max(loads[row], force)
    return loads


@kernel
def moments_at(section: Floats, axial: float, curvatures: Floats) -> Floats:
    """The moment at each of some rising curvatures; NaN where ``axial`` cannot be carried."""
    fibre, step = _fibre(), 1e-4
    moments = np.full(len(curvatures), np.nan)
    top = -section[YIELD] / section[MODULUS]
    lowest = top
    for point in range(len(curvatures)):
        curvature = curvatures[point]
        while top < 1 and _forces(section, top, curvature, fibre)[0] < axial:
            top += step
        if top < 1:
            low = _state(section, lowest, curvature, fibre)
            high = _state(section, top, curvature, fibre)
            moments[point] = _balance(section, axial, low, high, fibre)[1]
    return moments
