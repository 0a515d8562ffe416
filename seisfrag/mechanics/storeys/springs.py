"""The springs of an oscillator or a shear building, and what every solver asks of them."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import Rule, Setting, spring_of
from seisfrag.solvers.rules.paths import backbone, collapse_deformation


class StoreySprings:
    """One spring to a storey, in each of some samples. Arrays are (samples, storeys).

    Args:
        rules: None where a storey is elastic.
        ends: deformations that are a collapse, whatever strength is left.
    """

    def __init__(
        self,
        rules: Sequence[Rule | None],
        stiffnesses: Floats,
        inputs: Inputs,
        ends: Floats | None = None,
    ) -> None:
        self._ends = np.inf if ends is None else ends
        self.rules, self.stiffnesses, self._inputs = rules, stiffnesses, inputs
        self.each = tuple(
            spring_of(rule, Setting(inputs, stiffnesses[:, [storey]]))
            for storey, rule in enumerate(rules)
        )
        self.yield_deformations = np.empty((2, *stiffnesses.shape))  # positive, then negative
        for storey, spring in enumerate(self.each):
            for side, reach in enumerate(spring.yield_deformations):
                self.yield_deformations[side, :, storey : storey + 1] = reach

    def collapse_deformations(self, geometric: Floats, direction: float = 1.0) -> Floats:
        """Where each backbone, less P-Δ's ``geometric`` stiffness, has no strength left."""
        pairs = zip(self.each, geometric.T, strict=True)
        spent = np.column_stack([collapse_deformation(*pair, direction) for pair in pairs])
        return np.minimum(spent, self._ends)

    def second_slope(self, storey: int) -> Floats:
        """(samples,) of a storey's backbone, just after yield."""
        spring = self.each[storey].asymptote or self.each[storey]
        ends, _, slopes = backbone(spring, len(self.stiffnesses), 1.0)[:, 0].transpose(2, 0, 1)
        beyond = ends > 1.001 * self.yield_deformations[0][:, [storey]]
        return slopes[np.arange(len(slopes)), beyond.argmax(axis=1)]

    def ultimate_deformations(self) -> Floats:
        """Where a push stops."""
        return np.minimum(self._rated_deformations(), self._ends)

    def _rated_deformations(self) -> Floats:
        """From each rule's ``ultimate_ductility``; infinite without one."""
        ultimate = np.full(self.stiffnesses.shape, np.inf)
        for storey, rule in enumerate(self.rules):
            if rule and rule.ultimate_ductility:
                ultimate[:, storey] = rule.ultimate_ductility.evaluate(self._inputs)
        return ultimate * self.yield_deformations[0]

    def park_ang_weights(self) -> Floats | None:
        """The factors (2, samples, storeys) in D = u/uu + β·E/(Fy·uu), of Park and Ang (1985)."""
        on_reach, betas = 1 / self._rated_deformations(), np.zeros(self.stiffnesses.shape)
        for storey, rule in enumerate(self.rules):
            if rule:
                betas[:, storey] = rule.park_ang_beta.evaluate(self._inputs)
        on_energy = on_reach * betas / (self.stiffnesses * self.yield_deformations[0])
        return np.stack([on_reach, on_energy]) if on_reach.any() else None
