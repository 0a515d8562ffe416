"""Time histories of oscillators and shear buildings that yield."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Status
from seisfrag.base.units import Units
from seisfrag.components.hysteresis import Rule, Springs
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.recorders import floor_kinds, peak_responses, unit_of
from seisfrag.mechanics.time_step import NEWMARK_BETA
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.springs.spring import BOUC_WEN, PLAIN
from seisfrag.solvers.storeys.outcomes import Chain, Outcome, integrate

# Yielding puts corners in the acceleration, so it needs a shorter step than the elastic structure.
_STEP_SHARE = 0.75
_LONGEST_STEP = 0.012  # s
_ROUNDING = 1e-9  # of a deformation, over that at yield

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
        rules: Sequence[Rule | None],
        springs: Springs,
        geometric: Floats,
        damping: Floats,
        inputs: Inputs,
        roof: str,
    ) -> None:
        self.system = system = elastic.system
        self._elastic, self._units = elastic, inputs.units
        self._kinds = floor_kinds(len(rules), system.heights is not None, roof)
        masses = np.diagonal(system.mass, axis1=1, axis2=2).copy()
        periods = system.modes.periods[:, 0]
        self._chain = Chain(springs.rules, springs.table, masses, geometric, damping, periods)
        self._limits = springs.collapse_deformations(geometric)
        self._yield_deformations = springs.fields.yield_deformation.T
        self._park_ang = _park_ang_weights(rules, springs, inputs)
        count = len(rules)
        self.bytes_per_sample = elastic.bytes_per_sample + 8 * count * (count + 16)
        self.step_cost = count * (1 + count / 16) * (1 if (springs.rules == PLAIN).all() else 3)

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
        histories = np.full((3, len(chain.rules), len(excitation.acceleration)), np.nan)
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
        yield_deformations = self._yield_deformations[:, samples]
        ductility = reach / yield_deformations
        # Rounding would leave a trace of damage in a spring that never yielded.
        yielded = (ductility > 1) | (self._chain.rules == BOUC_WEN)[:, None]
        energy = np.where(yielded, np.maximum(outcome.energy, 0), 0.0)
        kept = np.abs(outcome.rest) > _ROUNDING * yield_deformations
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
            on_reach, on_energy = self._park_ang[:, :, samples]
            responses["park_ang"] = (on_reach * reach + on_energy * energy).max(axis=0)
        return responses


def _park_ang_weights(
    rules: Sequence[Rule | None], springs: Springs, inputs: Inputs
) -> Floats | None:
    """The factors (2, storeys, samples) in D = u/uu + β·E/(Fy·uu), of Park and Ang (1985)."""
    weights, fields = np.zeros((2, len(rules), inputs.count)), springs.fields
    for storey, rule in enumerate(rules):
        if rule and rule.ultimate_ductility:
            ultimate = (
                rule.ultimate_ductility.evaluate(inputs) * fields.yield_deformation[:, storey]
            )
            work = rule.yield_force.evaluate(inputs) * ultimate
            weights[:, storey] = 1 / ultimate, rule.park_ang_beta.evaluate(inputs) / work
    return weights if weights.any() else None
