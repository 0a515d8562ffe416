"""Time histories of a model."""

from collections.abc import Collection

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.damping import Rayleigh
from seisfrag.mechanics.damping import damping_matrix, modal_ratios
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.networks.model import Model, check_gravity, gauge_columns, peaks_of, watch
from seisfrag.mechanics.recorders import unit_of
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.newton.iteration import Outcome, Solved, solve_steps
from seisfrag.solvers.newton.network import Network, Role


def dynamics_of(
    model: Model, damping: Quantity | Rayleigh, inputs: Inputs, members: Collection[str]
) -> Dynamics:
    """Modes are superposed unless there are yielding members, whose responses ``members`` names."""
    ratios = modal_ratios(damping, inputs, model.system)
    recorders = model.recorders()
    if "concrete_strain" in members:
        # Cracks that close send spikes through the floors' accelerations, which no affordable step
        # resolves. The step is chosen for the other responses.
        recorders = {
            name: recorder
            for name, recorder in recorders.items()
            if recorder.kind != "acceleration"
        }
    elastic = ElasticDynamics(model.system, ratios, recorders, inputs.units, model.across)
    if not members:
        return elastic
    return NewtonDynamics(model, elastic, damping_matrix(damping, inputs, model.system), inputs)


class NewtonDynamics(Dynamics):
    """Newmark's average acceleration, with Newton iteration on every freedom in each step."""

    integrators = ("average_acceleration",)

    def __init__(self, model: Model, elastic: Dynamics, damping: Floats, inputs: Inputs) -> None:
        self.system, self._model, self._elastic = model.system, model, elastic
        self._units = inputs.units
        self._network = network = model.network()
        rows, columns = np.tril_indices(network.masters)
        network.add(Role.DAMPING, np.column_stack([rows, columns]), damping[:, rows, columns])
        values = sum(part.values[0].size for part in network.parts)
        self.bytes_per_sample = elastic.bytes_per_sample + 24 * values
        self.step_cost = 12 * network.links + network.masters**3 / 20

    def longest_step(self, integrator: Integrator) -> Floats:
        return self._elastic.longest_step(integrator)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        network = self._moving(excitation, stepping)
        solved = self._iterate(network, excitation, stepping)
        responses = peaks_of(solved, gauge_columns(network), self._model.readings)
        outcomes = solved.outcomes
        return Peaks(responses, outcomes == Outcome.COLLAPSED, outcomes == Outcome.FAILED)

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        network, readings = self._moving(excitation, stepping), self._model.readings
        columns = gauge_columns(network)
        traced = np.concatenate([columns[name] for name in readings])
        solved = self._iterate(network, excitation.take(np.zeros(1, np.int64)), stepping, traced)
        histories = solved.traces[0, : solved.points[0]].T
        return {
            name: (history, unit_of(reading.kind, self._units))
            for (name, reading), history in zip(readings.items(), histories, strict=True)
        }

    def _moving(self, excitation: Excitation, stepping: Stepping) -> Network:
        network, system = self._network.copy(), self.system
        across = 0.0 if self._model.across is None else self._model.across
        masses, rate = system.mass.diagonal(axis1=1, axis2=2), 2 * stepping.substeps / excitation.dt
        network.add(Role.INERTIA, range(network.masters), masses, system.influence, across, rate)
        watch(network, self._model.readings, stepping.collapse_drift, self._units)
        return network

    @staticmethod
    def _iterate(
        network: Network, excitation: Excitation, stepping: Stepping, traced: Ints | None = None
    ) -> Solved:
        solved = solve_steps(network, excitation, stepping.substeps, traced)
        check_gravity(solved, network)
        return solved
