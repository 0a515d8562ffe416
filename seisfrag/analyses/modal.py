"""Periods and mode shapes."""

import re
from collections.abc import Iterable
from typing import ClassVar, Literal

import numpy as np

from seisfrag.analyses.analysis import Analysis, Batch, Evaluator, Pace, Responses, Setting
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Count
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.runs import Status
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.structures.common.structure import Vibrating

_NAME = re.compile(r"(period|eigenvalue)_([1-9]\d{0,5})|shape_([1-9]\d{0,5})_([1-9]\d{0,5})")
_MOST_SHAPE_ENTRIES = 1_000  # as responses; further ones come when a study names them


class Modal(Analysis):
    """The periods and mode shapes of the initial, elastic structure."""

    type: Literal["modal"]
    modes: Count = 20
    """The most modes to report. One that a limit state or `derived` names is always found."""

    takes_levels: ClassVar[bool] = False

    def prepare(self, setting: Setting) -> Evaluator:
        return _ModalEvaluator(vibrating(setting, "modal"), setting, self.modes)


def vibrating(setting: Setting, analysis: str) -> Vibrating:
    """The study's structure, which must have mass and stiffness."""
    structure = setting.structure
    if not isinstance(structure, Vibrating):
        assert structure is not None
        raise InputError(
            f"a {analysis} analysis needs masses and stiffnesses, which a '{structure.type}' "
            "structure does not give",
            "Leave out the analysis type to take this structure's own.",
            key=("analysis", "type"),
        )
    return structure


class ModalResponses:
    """``period_1…``, ``eigenvalue_1…`` and ``shape_<floor>_<mode>`` for the first modes."""

    def __init__(self, mean: LinearSystem, modes: int, wanted: Iterable[str]) -> None:
        dofs, available = mean.modes.shapes.shape[1:]
        self.freedoms = dofs
        numbers = range(1, min(modes, available) + 1)
        names = [f"{kind}_{mode}" for kind in ("period", "eigenvalue") for mode in numbers]
        if dofs > 1:
            shaped = numbers[: _MOST_SHAPE_ENTRIES // dofs]
            names += [f"shape_{dof}_{mode}" for mode in shaped for dof in range(1, dofs + 1)]
        self._places: dict[str, tuple[str, int, int]] = {}
        for name in (*names, *sorted(wanted)):
            if found := _NAME.fullmatch(name):
                dof, mode = int(found[3] or 1), int(found[2] or found[4])
                if dof <= dofs and mode <= available:
                    self._places[name] = found[1] or "shape", dof - 1, mode - 1

    @property
    def units(self) -> dict[str, str]:
        """The name and unit of each."""
        units = {"period": "s", "eigenvalue": "1/s²", "shape": ""}
        return {name: units[kind] for name, (kind, _, _) in self._places.items()}

    def of(self, system: LinearSystem) -> dict[str, Floats]:
        """Their values, each of shape (samples, 1, 1)."""
        modes = system.modes
        periods = modes.periods
        shapes: dict[int, Floats] = {}
        values = {}
        for name, (kind, dof, mode) in self._places.items():
            if kind == "shape":
                if mode not in shapes:
                    shapes[mode] = _unit_shape(system.sways(mode))
                column = shapes[mode][dof]
            else:
                column = (periods if kind == "period" else modes.eigenvalues)[:, mode]
            values[name] = column[:, None, None]
        return values


def _unit_shape(shapes: Floats) -> Floats:
    """(samples, dofs) as (dofs, samples), of unit length and with a positive first entry."""
    rows = np.ascontiguousarray(shapes.T)
    # Summed a row at a time, since numpy's own order of addition depends on the number of samples.
    length = np.sqrt(sum(row * row for row in rows))
    leading = rows[0]
    for row in rows[1:]:  # an entry that symmetry makes zero has no sign to go by
        unsigned = np.abs(leading) < 1e-9 * length
        if not unsigned.any():
            break
        leading = np.where(unsigned, row, leading)
    return rows / np.copysign(length, leading)


def describe_modes(mean: LinearSystem) -> Findings:
    """The ``modes`` table of the mean structure, and its shapes for a figure."""
    shapes, periods = mean.modes.shapes[0], mean.modes.periods[0]
    loads = mean.mass[0] @ mean.influence[0]
    total = mean.influence[0] @ loads
    shown = min(len(periods), 20)
    findings = Findings()
    findings.add(
        "modes",
        mode=range(1, shown + 1),
        period=periods[:shown],
        mass_ratio=(loads @ shapes[:, :shown]) ** 2 / total if total else None,
    )
    if len(shapes) > 1:
        sways = np.array([mean.sways(mode)[0] for mode in range(min(4, len(periods)))])
        arrays = {"shapes": _unit_shape(sways)[: mean.floor_freedoms], "periods": periods[:4]}
        if mean.heights is not None:
            arrays["heights"] = mean.heights[0]
        findings.series.append(Series("mode_shapes", arrays))
    return findings


class _ModalEvaluator(Evaluator):
    def __init__(self, structure: Vibrating, setting: Setting, modes: int) -> None:
        self._structure = structure
        self._mean = structure.linear_system(setting.mean)
        self._modal = ModalResponses(self._mean, modes, setting.wanted)
        self.responses = self._modal.units
        dofs = self._mean.mass.shape[1]
        size = max(1, min(2**15, 2**17 // dofs**2))
        self.pace = Pace(size, size)

    def evaluate(self, batch: Batch) -> Responses:
        values = self._modal.of(self._structure.linear_system(batch.inputs))
        return Responses(values, np.array(Status.SURVIVED, np.int8))

    def describe(self) -> Findings:
        return describe_modes(self._mean)
