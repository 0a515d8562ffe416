"""Time histories of a model."""

from collections.abc import Collection, Mapping

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.units import Units
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.members import SHEAR_RATIO, SHEARED
from seisfrag.mechanics.networks.gauges import gauge_columns, peaks_of, watch
from seisfrag.mechanics.networks.model import COLLAPSE_DRIFT, Model, check_gravity
from seisfrag.mechanics.recorders import unit_of
from seisfrag.mechanics.time_step import LAG_SHARE
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.newton.iteration import Solved, solve_steps
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.schedule import STILL, Outcome

_TAIL_PERIODS = 20, 200  # the least and the most that a vibration is given to die down
_ENERGY = "hysteretic_energy"
_ROUNDING = 1e-9  # of a peak: all that is left, at rest, of a structure that never yielded


def elastic_dynamics(
    model: Model, ratios: Floats, units: Units, members: Collection[str]
) -> ElasticDynamics:
    """The model before it yields, given its modes' damping and what its members report."""
    recorders = model.recorders()
    if "concrete_strain" in members:
        # Cracks that close send spikes through the floors' accelerations, which no affordable step
        # resolves. The step is chosen for the other responses.
        recorders = {name: one for name, one in recorders.items() if one.kind != "acceleration"}
    return ElasticDynamics(model.system, ratios, recorders, units, model.across)


class NewtonDynamics(Dynamics):
    """Newmark's average acceleration, with Newton iteration on every freedom in each step.

    Args:
        network: the model's.
        damping: (samples, masters, masters).
        lag: (samples,) the a1 in ``damping``, if storeys have it on their tangent stiffness.
    """

    integrators = ("average_acceleration",)
    toppling_drift = COLLAPSE_DRIFT  # where the study sets none

    def __init__(
        self,
        model: Model,
        network: Network,
        elastic: ElasticDynamics,
        damping: Floats,
        units: Units,
        lag: Floats | None = None,
    ) -> None:
        self._lags = lag is not None
        network.set_moving(lag)
        self.system, self._model, self._elastic = model.system, model, elastic
        self._network, self._units = network, units
        modes = model.system.modes
        least, most = (count * modes.periods[:, 0] for count in _TAIL_PERIODS)
        with np.errstate(divide="ignore"):
            decay = -np.log(STILL) / (elastic.ratios * modes.frequencies).min(axis=1)
        self._tails = decay.clip(least, most)
        rows, columns = np.tril_indices(network.masters)
        network.add(Role.DAMPING, np.column_stack([rows, columns]), damping[:, rows, columns])
        network.add(Role.WORK, [0], 1.0, -np.inf, np.inf, name=_ENERGY)
        values = sum(part.values[0].size for part in network.parts)
        self.bytes_per_sample = elastic.bytes_per_sample + 24 * values
        self.step_cost = 12 * network.links + network.masters**3 / 20

    def longest_step(self, integrator: Integrator) -> Floats:
        step, braces = self._elastic.longest_step(integrator), self._model.braces()
        if braces is not None:
            step = np.minimum(step, self._elastic.stiffened(braces).longest_step(integrator))
        return step * (LAG_SHARE if self._lags else 1)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        network = self._moving(excitation, stepping)
        solved = self._iterate(network, excitation, stepping)
        responses = self.responses(solved, gauge_columns(network), excitation.samples)
        outcomes = solved.outcomes
        return Peaks(responses, outcomes == Outcome.COLLAPSED, outcomes == Outcome.FAILED)

    def responses(
        self, solved: Solved, columns: Mapping[str, Ints], samples: Ints
    ) -> dict[str, Floats]:
        """Those of some runs, given the sample of each."""
        readings = self._model.readings
        responses = peaks_of(solved, columns, readings)
        top = "displacement" if "displacement" in readings else "roof_displacement"
        last = {name: solved.last[:, own[0]] for name, own in columns.items()}
        roof, drifts = (
            responses[top],
            [n for n, r in readings.items() if r.kind == "drift"],
        )
        responses["residual_displacement"] = _beyond_rounding(abs(last[top]), roof)
        if drifts:
            worst = np.abs([last[name] for name in drifts]).max(axis=0)
            responses["residual_drift"] = _beyond_rounding(worst, responses["max_drift"])
        responses[_ENERGY] = _beyond_rounding(last[_ENERGY], roof * responses["base_shear"])
        if (shears := columns.get(SHEAR_RATIO)) is not None:
            allowed = self._network.limits()[:, shears, 1][samples]
            responses[SHEARED] = np.asarray(
                (np.abs(solved.last[:, shears]) >= allowed).any(axis=1), float
            )
        start = 0
        for part in (part for part in self._network.parts if part.role.is_element):
            own, start = np.s_[:, start : start + part.indices.size], start + part.indices.size
            if part.rating is not None:
                on_reach, on_energy = np.moveaxis(part.rating[samples], 2, 0)
                index = on_reach * solved.reach[own] + on_energy * solved.energy[own].clip(0)
                responses["park_ang"] = np.maximum(responses.get("park_ang", 0), index.max(axis=1))
        return responses

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        network, readings = self._moving(excitation, stepping), self._model.readings
        units = {name: unit_of(reading.kind, self._units) for name, reading in readings.items()}
        units[_ENERGY], columns = self._units.moment, gauge_columns(network)
        traced = np.concatenate([columns[name] for name in units])
        solved = self._iterate(network, excitation.take(np.zeros(1, np.int64)), stepping, traced)
        histories = solved.traces[0, : solved.points[0]].T
        return {
            name: (history, unit)
            for (name, unit), history in zip(units.items(), histories, strict=True)
        }

    def _moving(self, excitation: Excitation, stepping: Stepping) -> Network:
        network, system, limits = self._network.copy(), self.system, stepping.collapse_drift
        across = 0.0 if self._model.across is None else self._model.across
        masses, rate = system.mass.diagonal(axis1=1, axis2=2), 2 * stepping.substeps / excitation.dt
        network.add(Role.INERTIA, range(network.masters), masses, system.influence, across, rate)
        limits = np.where(np.isinf(limits), self.toppling_drift, limits)
        watch(network, self._model.readings, limits, self._units)
        return network

    def _iterate(
        self,
        network: Network,
        excitation: Excitation,
        stepping: Stepping,
        traced: Ints | None = None,
    ) -> Solved:
        tails = self._tails if traced is None else None  # a trace ends with its record
        solved = solve_steps(network, excitation, stepping.substeps, traced, tails)
        check_gravity(solved, network)
        return solved


def _beyond_rounding(values: Floats, scale: Floats) -> Floats:
    return np.where(values > _ROUNDING * scale, values, 0.0)
