"""Time histories of any elastic structure with classical damping."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.units import Units
from seisfrag.mechanics import time_step
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.recorders import Recorder, peak_responses, unit_of
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.linear.modal_history import superpose

_BRACED_DAMPING = 0.1  # the least that dampers on braces give
_ORDER = {"displacement": 0, "acceleration": 2}  # in which the kernel takes its outputs


class ElasticDynamics(Dynamics):
    """Superposes all the modes. Runs that differ only in scale share one integration.

    Args:
        ratios: (samples, modes), of damping.
        recorders: what to read, by name. `recorders.response_units` names the responses.
        across: (samples, dofs), the influence vector of a second horizontal component.
    """

    integrators = ("exact", "average_acceleration", "linear_acceleration")
    proportional = True

    def __init__(
        self,
        system: LinearSystem,
        ratios: Floats,
        recorders: Mapping[str, Recorder],
        units: Units,
        across: Floats | None = None,
    ) -> None:
        self.system, self.ratios, self._units = system, ratios, units
        self.recorders, self._across = recorders, across
        ordered = sorted(recorders.items(), key=lambda item: _ORDER.get(item[1].kind, 1))
        self._kinds = {name: recorder.kind for name, recorder in ordered}
        self._signed = list(self._kinds.values()).count("displacement")
        self._accelerations = list(self._kinds.values()).count("acceleration")
        modes = system.modes
        self._modes = np.stack([modes.eigenvalues, 2 * ratios * modes.frequencies], axis=1)
        rows = np.empty((len(ratios), len(recorders), ratios.shape[1]))
        for output, (_, recorder) in enumerate(ordered):
            rows[:, output] = (
                recorder.row / units.gravity if recorder.kind == "acceleration" else recorder.row
            )
        influences = [system.influence] if across is None else [system.influence, across]
        self._weights = [
            rows @ (modes.shapes * system.participation(vector)[:, None, :])
            for vector in influences
        ]
        count = ratios.shape[1]
        self.bytes_per_sample = 8 * count * (6 * count + 4 * len(recorders) * len(influences))
        self.step_cost = len(influences) * count * (0.5 + 0.05 * len(recorders))

    def longest_step(self, integrator: Integrator) -> Floats:
        modes = self.system.modes
        # A mode's displacement is its pseudo-acceleration over ω².
        shares = np.stack(self._weights, axis=1)
        shares[:, :, : len(self._kinds) - self._accelerations] /= modes.eigenvalues[:, None, None]
        shares = shares.reshape(len(shares), -1, shares.shape[-1])
        return time_step.longest_step(modes.frequencies, self.ratios, shares, integrator)

    def stiffened(self, added: Floats) -> "ElasticDynamics":
        """The same with a further stiffness matrix, that of the braces of locked dampers."""
        system = replace(self.system, stiffness=self.system.stiffness + added)
        ratios = np.maximum(self.ratios, _BRACED_DAMPING)
        return ElasticDynamics(system, ratios, self.recorders, self._units, self._across)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        samples, columns = excitation.samples, excitation.columns
        new = np.ones(len(samples), dtype=bool)
        new[1:] = (samples[1:] != samples[:-1]) | (columns[1:] != columns[:-1])
        extremes = self._integrate(excitation, stepping, samples[new], columns[new])
        if not new.all():
            extremes = extremes[:, :, np.cumsum(new) - 1]
        with np.errstate(over="ignore", invalid="ignore"):
            extremes *= excitation.scales
        if (excitation.scales < 0).any():
            extremes.sort(axis=0)
        responses = peak_responses(zip(self._kinds, self._kinds.values(), *extremes, strict=True))
        failed = ~np.asarray(np.isfinite(extremes).all(axis=(0, 1)))
        if stepping.integrator == "linear_acceleration":
            turn = self.system.modes.frequencies[samples, -1] * excitation.dt / stepping.substeps
            failed |= turn >= time_step.STABILITY_LIMIT
        collapsed = responses.get("max_drift", 0.0) >= stepping.collapse_drift[samples]
        return Peaks(responses, collapsed & ~failed, failed)

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        histories = np.zeros((len(self._kinds), len(excitation.acceleration)))
        self._integrate(
            excitation, stepping, excitation.samples[:1], excitation.columns[:1], histories
        )
        return {
            name: (history * excitation.scales[0], unit_of(kind, self._units))
            for (name, kind), history in zip(self._kinds.items(), histories, strict=True)
        }

    def _integrate(
        self,
        excitation: Excitation,
        stepping: Stepping,
        samples: Ints,
        columns: Ints,
        histories: Floats | None = None,
    ) -> Floats:
        components: tuple[Floats, ...] = (excitation.acceleration,)
        weights = self._weights[0]
        if excitation.across is not None and len(self._weights) == 2:
            components, weights = (*components, excitation.across), np.dstack(self._weights)
        step = (excitation.dt, stepping.substeps, time_step.NEWMARK_BETA.get(stepping.integrator))
        return superpose(
            self._modes,
            weights,
            self._signed,
            self._accelerations,
            components,
            (samples, columns),
            step,
            histories,
        )
