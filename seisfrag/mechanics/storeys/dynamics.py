"""Time histories of oscillators and shear buildings that yield."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Status
from seisfrag.base.units import Units
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.recorders import floor_kinds, peak_responses, unit_of
from seisfrag.mechanics.storeys.springs import StoreySprings
from seisfrag.mechanics.time_step import NEWMARK_BETA
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.storeys.history import Chain, integrate
from seisfrag.solvers.storeys.outcomes import Outcome

# Yielding puts corners in the acceleration, so it needs a shorter step than the elastic structure.
_STEP_SHARE = 0.75
_LONGEST_STEP = 0.012  # s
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


class YieldingDynamics(Dynamics):
    """Integrates a chain of hysteretic springs by Newmark's method.

    Args:
        elastic: the same structure before it yields.
        geometric: (samples, storeys), the stiffness that P-Δ takes away.
        damping: (samples, floors, floors).
        roof: the name of the top floor's displacement.
    """

    integrators = ("average_acceleration", "linear_acceleration")

    def __init__(
        self,
        elastic: ElasticDynamics,
        springs: StoreySprings,
        geometric: Floats,
        damping: Floats,
        inputs: Inputs,
        roof: str,
    ) -> None:
        self.system = system = elastic.system
        self._elastic, self._units = elastic, inputs.units
        self._kinds = floor_kinds(len(springs.each), system.heights is not None, roof)
        masses = np.diagonal(system.mass, axis1=1, axis2=2).copy()
        periods = system.modes.periods[:, 0]
        self._chain = Chain(springs.each, masses, geometric, damping, periods)
        self._limits = springs.collapse_deformations(geometric)
        self._yield_deformations = springs.yield_deformations
        self._stiffnesses = springs.stiffnesses
        self._park_ang = springs.park_ang_weights()
        count = len(springs.each)
        self.bytes_per_sample = elastic.bytes_per_sample + 8 * count * (count + 16)
        self.step_cost = count * (1 + count / 16) * (1 if self._chain.is_plain else 3)

    def longest_step(self, integrator: Integrator) -> Floats:
        return np.minimum(_STEP_SHARE * self._elastic.longest_step(integrator), _LONGEST_STEP)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        outcome = self._integrate(excitation, stepping)
        heights = (
            None if self.system.heights is None else self.system.heights.T[:, excitation.samples]
        )
        least, most = [outcome.roof_lowest], [outcome.roof_highest]
        if heights is not None:
            least, most = [*least, *outcome.lowest / heights], [*most, *outcome.highest / heights]
        unsigned = [outcome.base_shear, *outcome.acceleration / self._units.gravity]
        extremes = (self._kinds, self._kinds.values(), least + unsigned, most + unsigned)
        responses = peak_responses(zip(*extremes, strict=True))
        with np.errstate(invalid="ignore", over="ignore"):  # a failed run may hold anything
            responses |= self._damage(outcome, excitation.samples, heights)
        return Peaks(responses, outcome.status == Status.COLLAPSED, outcome.status == Status.FAILED)

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        chain, sample = self._chain, excitation.samples[0]
        histories = np.full((3, len(chain.springs), len(excitation.acceleration)), np.nan)
        histories[:, :, 0] = 0
        self._integrate(excitation.take(np.zeros(1, np.int64)), stepping, histories)
        deformations, forces, accelerations = histories[:, :, ~np.isnan(histories[0, 0])]
        shears = forces - chain.geometric[sample, :, None] * deformations
        columns = [deformations.sum(axis=0)]
        if self.system.heights is not None:
            columns += [*deformations / self.system.heights[sample, :, None]]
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
            limits = np.minimum(limits, stepping.collapse_drift[:, None] * self.system.heights)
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
            "ductility": ductility.max(axis=0),
            "hysteretic_energy": np.asarray(sum(energy)),
        }
        if heights is not None:
            responses["residual_drift"] = (np.abs(rest) / heights).max(axis=0)
        if self._park_ang is not None:
            on_reach, on_energy = self._park_ang[:, samples].mT
            responses["park_ang"] = (on_reach * reach + on_energy * energy).max(axis=0)
        return responses
