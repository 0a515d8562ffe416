"""A static push sideways, to the capacity curve and its damage thresholds."""

from typing import ClassVar, Literal

import numpy as np

from seisfrag.analyses.analysis import Analysis, Batch, Evaluator, Pace, Responses, Setting
from seisfrag.analyses.capacity import Pushing, pushable
from seisfrag.analyses.member_table import member_table
from seisfrag.analyses.modal import ModalResponses
from seisfrag.analyses.stops import FAILURE, stop_responses, stop_units, summarise_stops
from seisfrag.analyses.thresholds import THRESHOLDS, describe_pushover
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Runs, Status
from seisfrag.mechanics.recorders import ISOLATOR
from seisfrag.structures.common.structure import Structure, Vibrating

_MODES = 3  # reported beside the curve's own responses


class Pushover(Pushing, Analysis):
    """Pushes the roof sideways after gravity, from one hinge event to the next.

    Drifts and rotations are those at the end of the push, and `base_shear` is the peak.
    """

    type: Literal["pushover"]

    takes_levels: ClassVar[bool] = False

    def prepare(self, setting: Setting) -> Evaluator:
        return _Pushovers(self, setting)


class _Pushovers(Evaluator):
    def __init__(self, options: Pushover, setting: Setting) -> None:
        self._options, self._structure, self._mean = options, setting.structure, setting.mean
        self._setting = setting
        pushed, units = pushable(setting.structure), setting.mean.units
        system = options.capacity(setting.structure, setting.mean).curves.system
        storeys = 0 if system.heights is None else system.heights.shape[1]
        self._modal = _modal_responses(setting)
        self._isolators = int(bool(setting.structure and setting.structure.isolated))
        self.responses = {
            "base_shear": units.force,
            "initial_stiffness": f"{units.force}/{units.length}",
            "yield_displacement": units.length,
            "yield_shear": units.force,
            "ultimate_displacement": units.length,
            "ultimate_shear": units.force,
            "ductility": "",
            **dict.fromkeys(THRESHOLDS, units.length),
            **({ISOLATOR: units.length} if self._isolators else {}),
            **{f"drift_{storey}": "" for storey in range(self._isolators + 1, storeys + 1)},
            **({"max_drift": ""} if storeys else {}),
            **pushed.push_responses(),
            **stop_units(options),
            **(self._modal.units if self._modal else {}),
        }
        self.pace = Pace(pushed.push_batch(), pushed.push_batch())

    def evaluate(self, batch: Batch) -> Responses:
        capacity = self._options.capacity(self._structure, batch.inputs)
        curves = capacity.curves
        values = {
            "base_shear": curves.base_shear.max(axis=1),
            "initial_stiffness": capacity.initial_stiffness,
            "yield_displacement": capacity.yield_displacement,
            "yield_shear": capacity.yield_shear,
            "ultimate_displacement": capacity.ultimate_displacement,
            "ultimate_shear": capacity.ultimate_shear,
            "ductility": capacity.ultimate_displacement / capacity.yield_displacement,
            **dict(zip(THRESHOLDS, capacity.thresholds.T, strict=True)),
            **curves.responses,
            **stop_responses(self._options, curves.stop),
        }
        if curves.system.heights is not None:
            drifts = curves.final_drifts[:, self._isolators :]
            values |= {f"drift_{n}": drift for n, drift in enumerate(drifts.T, self._isolators + 1)}
            values["max_drift"] = drifts.max(axis=1)
        if self._isolators:
            values[ISOLATOR] = np.abs(curves.displacements[:, -1, 0])
        values = {name: column[:, None, None] for name, column in values.items()}
        if self._modal:
            structure, system = self._structure, curves.system
            # It is pushed by its floors' sway in one plane, which may not be all that vibrates.
            if isinstance(structure, Vibrating) and self._modal.freedoms > system.mass.shape[1]:
                system = structure.linear_system(batch.inputs)
            values |= self._modal.of(system)
        status = np.where(capacity.failed, Status.FAILED, Status.SURVIVED).astype(np.int8)
        failures = (FAILURE,) if capacity.failed.any() else ()
        return Responses(values, status[:, None, None], failures=failures)

    def tabulate(self, batch: Batch) -> Findings:
        def runs(structure: Structure, _: int) -> dict[str, Floats]:
            curves = self._options.capacity(structure, batch.inputs).curves
            return curves.at(np.zeros(1, np.int64), np.full(1, np.inf))

        return member_table(self._setting, batch, self.records, runs)

    def describe(self) -> Findings:
        return describe_pushover(self._structure, self._mean, self._options)

    def summarise(self, runs: Runs) -> Findings:
        return summarise_stops(self._options, runs)


def _modal_responses(setting: Setting) -> ModalResponses | None:
    if not isinstance(setting.structure, Vibrating):
        return None
    try:
        system = setting.structure.linear_system(setting.mean)
    except InputError:  # it has just been pushed, so all that it can lack is mass
        return None
    return ModalResponses(system, _MODES, setting.wanted)
