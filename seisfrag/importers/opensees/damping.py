"""The damping that OpenSees would apply, which is often not what a script seems to mean."""

from typing import Any

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.importers.opensees.linear import HELD, TINY_MASS, Linear, Sway
from seisfrag.importers.opensees.raw import Beam
from seisfrag.importers.opensees.remarks import Unsupported

_ALIKE = 0.01  # coefficients this near each other are one
_COUNTS = 1e-3  # of the strain energy: an element with less has no say


def damping_of(linear: Linear, sway: Sway, way: int, floors: int, is_frame: bool) -> Any:
    """A structure's ``damping``, with notes on what has no effect or is averaged."""
    model, note = linear.model, linear.model.remarks.note
    on_mass = _on_mass(linear, way)
    on_stiffness, basis = _on_stiffness(linear, sway, is_frame)
    if any(model.modal_ratios):
        if on_mass or on_stiffness:
            raise Unsupported("modalDamping together with Rayleigh damping", model.damping_place)
        return _modal(linear, np.sqrt(sway.eigenvalues[:floors]))
    if not on_mass and not on_stiffness:
        if not any(row.law and row.law.dampers for row in linear.rows):
            note("The model has no damping by its first analysis, so 'damping' is 0.")
        return 0
    damping: dict[str, Any] = {"type": "rayleigh"} | ({"mass": on_mass} if on_mass else {})
    if on_stiffness:
        damping |= {"stiffness": on_stiffness} | ({} if basis == "initial" else {"basis": basis})
    return damping


def isolated_damping(linear: Linear, above: Any, way: int) -> Any:
    """The damping that dashpots give the floors ``above`` an isolator, with any on stiffness.

    Raises:
        Unsupported: there is damping that is not that of the building above.
    """
    factors: set[tuple[float, ...]] = set()
    for row in (row for row in linear.rows if row.stiffness and row.element.takes_rayleigh):
        on_ground = any(linear.equations[linear.index[n], way] == HELD for n in row.element.nodes)
        if any(row.element.rayleigh) or not on_ground:
            factors.add((on_ground, *row.element.rayleigh[1:]))
    (grounded, current, initial, committed), *others = factors or {(False, 0.0, 0.0, 0.0)}
    total = current + initial + committed
    mixed = (
        others or grounded or initial not in (0, total) or (total and not isinstance(above, dict))
    )
    if mixed or _on_mass(linear, way) or any(linear.model.modal_ratios):
        raise Unsupported(
            "dashpots between floors beside other damping", linear.model.damping_place
        )
    if not total:
        return above
    return above | {"stiffness": total} | ({} if initial else {"basis": "tangent"})


def _on_mass(linear: Linear, way: int) -> float:
    masses, model = linear.masses[:, way], linear.model
    dashpots = np.array([node.alpha * node.mass[way] for node in linear.nodes])
    for element in model.elements.values():
        for node in element.nodes:
            dashpots[linear.index[node]] += (
                element.rayleigh[0] * element.density * element.length / 2
            )
    counted = masses > TINY_MASS * masses.max()
    each, mean = dashpots[counted] / masses[counted], dashpots[counted].sum() / masses.sum()
    given = any(node.alpha for node in linear.nodes) or any(
        e.rayleigh[0] for e in model.elements.values()
    )
    if given and not mean:
        text = "Mass damping is set only where there is no mass, and so has no effect."
        model.remarks.note(text, model.damping_place)
    elif np.ptp(each) > _ALIKE * mean:
        text = f"alphaM runs from {each.min():.4g} to {each.max():.4g}, and is averaged by mass."
        model.remarks.note(text, model.damping_place)
    return float(mean)


def _on_stiffness(linear: Linear, sway: Sway, is_frame: bool) -> tuple[float, str]:
    """a1, which gives the first mode the same damping, and its basis.

    Members damped beside springs that are not have (r − 1)/r of the energy, for hinges of ratio r.
    """
    note, rows = linear.model.remarks.note, linear.rows
    given = np.array([row.element.rayleigh[1:] for row in rows])
    acting = given * np.array([[row.element.takes_rayleigh] for row in rows])
    counts = np.abs(sway.energies) > _COUNTS / len(rows)
    for index in np.flatnonzero(given.any(axis=1) & ~acting.any(axis=1) & counts):
        element = rows[index].element
        text = f"Without -doRayleigh, {element.kind} elements take no stiffness damping."
        note(f"{text} It has no effect on them, here or in OpenSees.", element.place)
    current, initial, committed = sway.energies @ acting
    total, place = float(current + initial + committed), linear.model.damping_place
    if total <= 0:
        return 0.0, "initial"
    compared = counts & [isinstance(row.element, Beam) or not is_frame for row in rows]
    each, shares = acting.sum(axis=1)[compared], np.abs(sway.energies[compared])
    usual = each[np.argmax(shares)] if len(each) else 0.0
    if shares[np.abs(each - usual) > (0.15 if is_frame else _ALIKE) * usual].sum() > _ALIKE:
        text = (
            f"Stiffness damping runs from {each.min():.4g} to {each.max():.4g} among the elements"
        )
        note(f"{text}, and is averaged by their strain energy in the first mode.", place)
    if is_frame:
        for row, factors in zip(rows, acting, strict=True):
            if row.law and not row.law.elastic and factors[1]:
                text = "betaKinit on springs that yield holds them back in OpenSees, with forces"
                note(
                    f"{text} that are not real. Here only elastic deformation is damped.",
                    row.element.place,
                )
        return total, "members"
    basis = "initial" if initial >= current + committed else "tangent"
    if min(initial, current + committed) > _ALIKE * total:
        note(f"Damping on the initial and the tangent stiffness is all taken as {basis}.", place)
    return total, basis


def _modal(linear: Linear, frequencies: Floats) -> Any:
    model = linear.model
    ratios = np.array(model.modal_ratios[: len(frequencies)])
    if len(ratios) < len(frequencies):
        model.remarks.note(
            f"modalDamping acts only on the {len(ratios)} modes that eigen found. Here it acts on "
            f"all {len(frequencies)}.",
            model.damping_place,
        )
    if np.ptp(ratios) <= 1e-6:
        return float(ratios[0])
    terms = np.column_stack([1 / frequencies, frequencies])[: len(ratios)] / 2
    factors = np.maximum(np.linalg.lstsq(terms, ratios)[0], 0.0)
    if not np.allclose(terms @ factors, ratios, rtol=2 * _ALIKE):
        raise Unsupported(
            "modalDamping with ratios neither equal nor Rayleigh's", model.damping_place
        )
    return {"type": "rayleigh", "mass": float(factors[0]), "stiffness": float(factors[1])}
