"""A yielding frame, reduced by pushover to a bilinear oscillator in its first mode."""

import numpy as np

from seisfrag.analyses.capacity import Pushing
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.damping import modal_ratios
from seisfrag.methods.random_vibration.chain import CLOSURES, Chain, ChainModel
from seisfrag.methods.random_vibration.model import Reading, split_sides
from seisfrag.structures.frame import Frame

_FULL_LOOPS = ("bilinear", "bouc_wen", "imk_bilinear", "menegotto_pinto", "multilinear")
_ROUNDING = 1e-9  # of the initial stiffness: a plateau's slope may come out this far below zero


class ReducedFrame(ChainModel):
    """The oscillator has the first mode's effective mass and damping, and the equal-area bilinear
    form of the capacity curve under forces in proportion to that mode."""

    def __init__(self, frame: Frame, inputs: Inputs, closure: str) -> None:
        for key, rule in frame.hinge_rules().items():
            if rule not in _FULL_LOOPS:
                raise InputError(
                    f"rvt has no linearisation of '{rule}' hinges, whose moment depends on their "
                    "whole history",
                    "Use the method mc, or bilinear hinges.",
                    key=key,
                )
        if frame.bars:
            raise InputError(
                "rvt cannot reduce a yielding frame with bars to a bilinear oscillator, since "
                "bars buckle and crack",
                "Use the method mc.",
                key=("structure", "bars"),
            )
        if frame.checks_members:
            raise InputError(
                "rvt follows the frame as one oscillator, and so cannot check its members in shear",
                "Use the method mc, or remove 'shear_strength'.",
                key=("structure", "sections"),
            )
        try:
            capacity = Pushing(pattern="modal").capacity(frame, inputs)
        except InputError as error:
            if error.key != ("analysis",):
                raise
            cause = f"rvt cannot reduce the frame to an oscillator, since {error.cause}"
            mend = "Check the strengths and their units, or use the method mc."
            raise InputError(cause, mend, key=("structure",)) from None
        if capacity.failed[0]:
            raise AnalysisError("The pushover that reduces the frame for rvt did not converge.")
        curves, system = capacity.curves, capacity.curves.system
        assert system.heights is not None
        points = curves.points[0]
        self._floors, self._shear = curves.displacements[0, :points], curves.base_shear[0, :points]
        self._masses, self._heights = np.diagonal(system.mass[0]), system.heights[0]
        self._units = inputs.units

        self._participation = float(capacity.participation[0])
        self._corner = float(capacity.yield_displacement[0]), float(capacity.yield_shear[0])
        slope = (self._shear[-1] - self._corner[1]) / (self._floors[-1, -1] - self._corner[0])
        self._fitted_hardening = float(slope / capacity.initial_stiffness[0])
        self._hardening = max(self._fitted_hardening, 0.0)
        self._damping = float(
            modal_ratios(frame.damping, inputs, frame.linear_system(inputs))[0, 0]
        )
        mass, reach = capacity.modal_mass, self._corner[0] / self._participation
        stiffness = np.array([self._corner[1] / reach])
        super().__init__(
            Chain(
                mass,
                2 * self._damping * np.sqrt(stiffness * mass)[None],
                self._hardening * stiffness,
                (1 - self._hardening) * stiffness,
                np.array([[CLOSURES[closure], reach, 0.0, 0.0]]),
            )
        )
        self.readings["roof_displacement"] = Reading(0, self._participation, inputs.units.length)
        storeys = np.arange(len(self._heights))
        self._storeys = {"max_drift": storeys} | {f"drift_{i + 1}": storeys[[i]] for i in storeys}

    def gives(self, response: str) -> bool:
        """The roof's displacement, and drifts."""
        return super().gives(response) or response in self._storeys

    def barriers(self, response: str, limit: float) -> list[tuple[int, float]]:
        """A drift limit is reached in the shape that the pushover has when it reaches it, whose
        own participation factor gives the oscillator's displacement."""
        if split_sides(response)[0] in self.readings:
            return super().barriers(response, limit)
        floors = self._shape_at(self._storeys[response], limit)
        return [(0, float(self._masses @ floors**2 / (self._masses @ floors)))]

    def describe(self) -> Findings:
        """The oscillator, and the curve that it was fitted to."""
        findings, chain = super().describe(), self.chain
        period = 2 * np.pi * np.sqrt(chain.masses[0] / (chain.lasting + chain.hysteretic)[0])
        findings.add(
            "equivalent_oscillator",
            period=period,
            mass=chain.masses[0],
            participation=self._participation,
            yield_displacement=chain.reaches[0],
            yield_force=self._corner[1],
            hardening=self._hardening,
            damping=self._damping,
        )
        findings.notes.append(
            f"The frame is reduced by pushover to an oscillator with a period of {period:.3g} s, "
            f"which yields at {chain.reaches[0]:.3g} {self._units.length} and hardens by "
            f"{self._hardening:.3g}. Its higher modes are left out."
        )
        if self._fitted_hardening < -_ROUNDING:
            findings.warnings.append(
                f"The frame loses strength after yield, at {self._fitted_hardening:.2g} of its "
                "initial stiffness. A negative slope cannot be linearised, so the oscillator has "
                "none, which is unsafe beyond yield. Use the method mc."
            )
        arrays = {"roof_displacement": self._floors[:, -1], "base_shear": self._shear}
        roof, shear = self._corner
        last = shear * (1 + self._hardening * (self._floors[-1, -1] / roof - 1))
        arrays["bilinear"] = np.array([[0, roof, self._floors[-1, -1]], [0, shear, last]])
        findings.series.append(Series("rvt_reduction", arrays, {"factor": self._participation}))
        return findings

    def _shape_at(self, storeys: Ints, limit: float) -> Floats:
        """The floors' displacements when any of some storeys first reaches a drift.

        Past the end of the pushover, its last shape grows in proportion.
        """
        drifts = np.abs(np.diff(self._floors, prepend=0) / self._heights)[:, storeys]
        limit = max(limit, 1e-12)
        reached = np.flatnonzero(drifts.max(axis=1) >= limit)
        if not len(reached):
            return self._floors[-1] * limit / drifts[-1].max()
        after = reached[0]
        low, high = (drifts[point][drifts[after] >= limit] for point in (after - 1, after))
        share = ((limit - low) / (high - low)).min()
        return (1 - share) * self._floors[after - 1] + share * self._floors[after]
