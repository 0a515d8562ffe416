"""Comparing the study that was built with the script's own model."""

from typing import Any

import numpy as np

from seisfrag.base.errors import InputError, spell_key
from seisfrag.importers.opensees.recognised import Recognised
from seisfrag.structures.frame import Frame
from seisfrag.study.loading import load

MODES = 3
_FIRST, _HIGHER, _TOTALS = 0.02, 0.05, 0.005


def spell_periods(periods: list[float]) -> str:
    """For a sentence."""
    return f"{', '.join(f'{period:.4g}' for period in periods)} s"


def check_study(study: dict[str, Any], found: Recognised, periods: list[float]) -> list[float]:
    """The study's first periods, given those of the script's sway modes.

    Raises:
        InputError: it does not load, or differs from the script in periods, mass or gravity.
    """
    try:
        setting = load(study).cases[0].problem.setting
        structure: Any = setting.structure
        system = structure.linear_system(setting.mean)
        is_frame = isinstance(structure, Frame)
        if not is_frame:  # modes alone would not check the numbers of the rules
            structure.mechanics(setting.mean)
        elif structure.yields:
            _ = structure.solver(setting.mean).hinges
    except InputError as error:
        place = f" ({spell_key(error.key)})" if error.key else ""
        raise InputError(f"the model does not make a study: {error.cause}{place}") from None
    own = system.modes.periods[0, :MODES].tolist()
    theirs = periods[: len(own)]
    limits = np.array([_FIRST, _HIGHER, _HIGHER])[: len(own)]
    if len(theirs) < len(own) or (np.abs(np.divide(own, theirs) - 1) > limits).any():
        raise InputError(
            f"the study would not be the script's model: its periods are {spell_periods(own)}, and "
            f"the script's are {spell_periods(theirs)}"
        )
    totals = {"horizontal mass": (np.trace(system.mass[0]), found.mass)}
    if is_frame:
        model = structure.mechanics(setting.mean)
        lifts, leaning = model.skeleton.freedoms[:, 1], model.skeleton.leaning_loads
        carried = -model.members.loads[0, lifts[lifts >= 0]].sum()
        totals["gravity load"] = (
            carried + (0.0 if leaning is None else leaning.sum()),
            found.gravity,
        )
    for name, (built, given) in totals.items():
        if abs(built - given) > _TOTALS * abs(given) + 1e-9 * found.mass:
            raise InputError(
                f"the study would not be the script's model: its {name} is {built:.6g}, and the "
                f"script's is {given:.6g}"
            )
    return list(own)
