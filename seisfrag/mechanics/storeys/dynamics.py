"""Time histories of oscillators and shear buildings that yield, or have dampers or isolators."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Status
from seisfrag.base.units import Units
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.mechanics.damping import Inherent
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.recorders import Kind, floor_kinds, on_isolators, peak_responses, unit_of
from seisfrag.mechanics.storeys.devices import damper_force
from seisfrag.mechanics.storeys.model import StoreyModel, shear_stiffness
from seisfrag.mechanics.time_step import LAG_SHARE, NEWMARK_BETA
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.solvers.storeys.dashpots import Dashpots
from seisfrag.solvers.storeys.history import Chain, integrate
from seisfrag.solvers.storeys.outcomes import Outcome

# Yielding puts corners in the acceleration, so it needs a shorter step than the elastic structure.
_STEP_SHARE = 0.75
_LONGEST_STEP = 0.012  # s
_SOFTEST_BEARING = 0.005  # of its stiffness: a flat slider has no period after yield
_ROUNDING = 1e-9  # of a deformation over that at yield, and of an energy over the most stored

DAMAGE_RESPONSES = frozenset(
    ("residual_displacement", "residual_drift", "ductility", "hysteretic_energy", "park_ang")
)


def damage_units(rules: Sequence[Rule | None], drifts: bool, units: Units) -> dict[str, str]:
    """The name and unit of each response that a structure has because it yields."""
    if not any(rules):
        return {}
    responses: dict[str, str] = {"residual_displacement": units.length}
    responses |= {"residual_drift": ""} if drifts else {}
    responses |= {"ductility": "", "hysteretic_energy": units.moment}
    rated = any(rule and rule.ultimate_ductility for rule in rules)
    return responses | ({"park_ang": ""} if rated else {})


def storey_kinds(floors: int, drifts: bool, isolated: bool, roof: str) -> dict[str, Kind]:
    """The names and kinds of what is read from storeys."""
    kinds = floor_kinds(floors, drifts, roof)
    return dict(on_isolators(*each) for each in kinds.items()) if isolated else kinds


def _chain_of(model: StoreyModel, system: LinearSystem, damping: Inherent) -> Chain:
    masses, matrix = np.diagonal(system.mass, axis1=1, axis2=2).copy(), damping.matrix()
    springs, devices, lags = model.springs, model.devices, np.zeros(masses.shape)
    if (lag := damping.lag()) is not None:  # a1·K leaves the matrix, for a dashpot in each storey
        lags[:, int(model.isolated) :] = lag[:, None]
        matrix = matrix - shear_stiffness(lags * (springs.stiffnesses - model.geometric))
    dashpots = None
    if lag is not None or len(devices.storeys):
        firsts = np.searchsorted(devices.storeys, np.arange(model.floors + 1))
        dashpots = Dashpots(firsts, plain(devices.laws), lags)
    periods = system.modes.periods[:, 0] * any(springs.rules)  # elastic ones rest where they began
    if model.isolated and springs.rules[0]:
        sliding = springs.second_slope(0) - model.geometric[:, 0]
        sliding = np.maximum(sliding, _SOFTEST_BEARING * springs.stiffnesses[:, 0])
        periods = np.maximum(periods, 2 * np.pi * np.sqrt(sum(masses.T) / sliding))
    return Chain(springs.each, masses, model.geometric, matrix, periods, dashpots)


class YieldingDynamics(Dynamics):
    """Integrates a chain of hysteretic springs by Newmark's method.

    Args:
        elastic: the same structure before it yields, and without its dampers.
        roof: the name of the top floor's displacement.
    """

    integrators = ("average_acceleration", "linear_acceleration")

    def __init__(
        self,
        elastic: ElasticDynamics,
        model: StoreyModel,
        damping: Inherent,
        inputs: Inputs,
        roof: str,
    ) -> None:
        self.system = system = elastic.system
        self._elastic, self._model, self._units = elastic, model, inputs.units
        springs, count = model.springs, model.floors
        self._kinds = storey_kinds(count, system.heights is not None, model.isolated, roof)
        self._chain = _chain_of(model, system, damping)
        self._limits = np.stack(
            [springs.collapse_deformations(model.geometric, way) for way in (1.0, -1.0)]
        )
        self._yield_deformations = springs.yield_deformations
        self._stiffnesses = springs.stiffnesses
        self._park_ang = springs.park_ang_weights()
        self._above = np.s_[int(model.isolated) :]  # the storeys that have drifts
        self._lags = damping.lag() is not None
        self.bytes_per_sample = elastic.bytes_per_sample + 8 * count * (count + 16)
        self.bytes_per_sample += 16 * sum(len(spring.parameters) for spring in springs.each)
        self.step_cost = count * (1 + count / 16) * (1 if self._chain.is_plain else 3)
        self.step_cost += 8 * len(model.devices.storeys)
        self.batch_cost = 4e5 * count

    def longest_step(self, integrator: Integrator) -> Floats:
        step, braces = self._elastic.longest_step(integrator), self._model.braces()
        if braces is not None:
            step = np.minimum(step, self._elastic.stiffened(braces).longest_step(integrator))
        return np.minimum(_STEP_SHARE * step, _LONGEST_STEP) * (LAG_SHARE if self._lags else 1)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        outcome = self._integrate(excitation, stepping)
        heights = self._gauge_lengths(excitation.samples)
        least, most = [outcome.roof_lowest], [outcome.roof_highest]
        if heights is not None:
            least, most = [*least, *outcome.lowest / heights], [*most, *outcome.highest / heights]
        unsigned = [outcome.base_shear, *outcome.acceleration / self._units.gravity]
        extremes = (self._kinds, self._kinds.values(), least + unsigned, most + unsigned)
        responses = peak_responses(zip(*extremes, strict=True))
        responses |= {damper_force(n): outcome.damper_force[n] for n in self._model.devices.storeys}
        with np.errstate(invalid="ignore", over="ignore"):  # a failed run may hold anything
            responses |= self._damage(outcome, excitation.samples, heights)
        return Peaks(responses, outcome.status == Status.COLLAPSED, outcome.status == Status.FAILED)

    def _gauge_lengths(self, samples: Ints) -> Floats | None:
        """(storeys, runs) what each deformation is divided by: its height, or 1 for an isolator."""
        if self.system.heights is None:
            return None
        heights = self.system.heights.T[:, samples]
        heights[: self._above.start] = 1.0
        return heights

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        chain, sample = self._chain, excitation.samples[0]
        histories = np.full((3, len(chain.springs), len(excitation.acceleration)), np.nan)
        histories[:, :, 0] = 0
        self._integrate(excitation.take(np.zeros(1, np.int64)), stepping, histories)
        deformations, forces, accelerations = histories[:, :, ~np.isnan(histories[0, 0])]
        shears = forces - chain.geometric[sample, :, None] * deformations
        columns = [deformations.sum(axis=0)]
        if (heights := self._gauge_lengths(excitation.samples[:1])) is not None:
            columns += [*deformations / heights]
        columns += [shears[0], *accelerations / self._units.gravity]
        traces = {
            name: (column, unit_of(kind, self._units))
            for (name, kind), column in zip(self._kinds.items(), columns, strict=True)
        }
        for storey, shear in enumerate(shears[1:], start=2):
            traces[f"shear_{storey}"] = (shear, self._units.force)
        return traces

    def _integrate(
        self, excitation: Excitation, stepping: Stepping, histories: Floats | None = None
    ) -> Outcome:
        limits = self._limits
        if self.system.heights is not None:
            drifts = stepping.collapse_drift[:, None] * self.system.heights
            drifts[:, : self._above.start] = np.inf
            limits = np.minimum(limits, drifts)
        beta = NEWMARK_BETA[stepping.integrator]
        return integrate(self._chain, limits, excitation, stepping.substeps, beta, histories)

    def _damage(self, outcome: Outcome, samples: Ints, heights: Floats | None) -> dict[str, Floats]:
        reach = np.maximum(outcome.highest, -outcome.lowest)
        positive, negative = self._yield_deformations[:, samples].mT
        ductility = np.maximum(outcome.highest / positive, -outcome.lowest / negative)
        stored = self._stiffnesses[samples].T * reach**2
        # Rounding would leave a trace of damage in a spring that never yielded.
        yielded = (ductility > 1) | (outcome.energy > _ROUNDING * stored)
        energy = np.where(yielded, np.maximum(outcome.energy, 0), 0.0)
        kept = np.abs(outcome.rest) > _ROUNDING * positive
        rest = np.where(kept | (outcome.status == Status.COLLAPSED), outcome.rest, 0.0)
        # The built-in sum adds storeys in one order, whereas numpy's order depends on the batch.
        responses = {
            "residual_displacement": np.abs(sum(rest)),
            "ductility": ductility[self._above].max(axis=0),
            "hysteretic_energy": np.asarray(sum(energy)),
        }
        if heights is not None:
            responses["residual_drift"] = (np.abs(rest) / heights)[self._above].max(axis=0)
        if self._park_ang is not None:
            on_reach, on_energy = self._park_ang[:, samples].mT
            responses["park_ang"] = (on_reach * reach + on_energy * energy).max(axis=0)
        return responses
