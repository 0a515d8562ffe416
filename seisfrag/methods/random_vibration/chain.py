"""An oscillator or a shear building that yields, in the deformations of its springs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.bilinear import Bilinear
from seisfrag.components.hysteresis.bouc_wen import BoucWen
from seisfrag.components.hysteresis.rule import Rule
from seisfrag.mechanics.damping import damping_matrix
from seisfrag.methods.random_vibration.equations import Equations
from seisfrag.methods.random_vibration.model import Model, Reading
from seisfrag.solvers.stochastic.closures import BOUC_WEN, GAUSSIAN, KIMURA
from seisfrag.structures.common.storeyed import Storeyed

CLOSURES = {"kimura": KIMURA, "gaussian": GAUSSIAN}
_LOW_HARDENING = 0.1


@dataclass(frozen=True, eq=False)
class Chain:
    """Masses joined by springs from the ground up. Vectors have an entry for each storey."""

    masses: Floats
    damping: Floats  # (floors, floors)
    lasting: Floats  # the stiffness that is left after yield, less P-Δ's
    hysteretic: Floats  # the stiffness that is lost at yield
    springs: Floats  # (storeys, 4), as `closures.linearise` takes them

    @property
    def reaches(self) -> Floats:
        """The yield displacements, which are infinite where a storey is elastic."""
        return self.springs[:, 1]

    def equations(self) -> Equations:
        """The outputs are each storey's deformation, then the roof's displacement if it differs."""
        count = len(self.masses)
        matrix = np.zeros((3 * count, 3 * count))
        matrix[: 2 * count, : 2 * count] = self._matrix(self.lasting, np.zeros(count))
        matrix[count : 2 * count, 2 * count :] = -self._mobility * self.hysteretic
        matrix[2 * count :, count : 2 * count] = np.eye(count)
        outputs = np.pad(self._outputs, ((0, 0), (0, 2 * count)))
        return Equations(matrix, -np.eye(3 * count)[count], outputs, self.springs)

    def softened(self, output: int, barrier: float) -> Equations:
        """The linear system for harmonic motion halfway from yield to a barrier (Caughey, 1960).

        The storeys that make up the output take their secant stiffness, and a dashpot that loses
        as much in a cycle of the first mode as their loops would.
        """
        count, row = len(self.masses), self._outputs[output]
        softens = (row > 0) & np.isfinite(self.reaches)
        stiffness, dashpots = self.lasting + self.hysteretic, np.zeros(count)
        if softens.any():
            ductility = max(1.0, (1 + barrier / self.reaches[softens].sum()) / 2)
            angle = np.arccos(1 - 2 / ductility)
            lost = softens * self.hysteretic
            stiffness = stiffness - lost * (1 - (angle - np.sin(2 * angle) / 2) / np.pi)
            frequency = np.sqrt(np.linalg.eigvals(self._mobility * stiffness).real.min())
            dashpots = lost * 4 * (ductility - 1) / (np.pi * ductility**2 * frequency)
        forcing = -np.eye(2 * count)[count]
        return Equations(self._matrix(stiffness, dashpots), forcing, np.pad(row, (0, count))[None])

    @cached_property
    def _outputs(self) -> Floats:
        count = len(self.masses)
        return np.eye(count) if count == 1 else np.vstack([np.eye(count), np.ones(count)])

    @cached_property
    def _mobility(self) -> Floats:
        """The acceleration of each storey's deformation under a unit shear in each storey."""
        difference = np.eye(len(self.masses)) - np.eye(len(self.masses), k=-1)
        return difference / self.masses @ difference.T

    def _matrix(self, stiffness: Floats, dashpots: Floats) -> Floats:
        count = len(self.masses)
        total = np.tri(count)
        viscous = self._mobility @ (total.T @ self.damping @ total + np.diag(dashpots))
        return np.block(
            [[np.zeros((count, count)), np.eye(count)], [-self._mobility * stiffness, -viscous]]
        )


class ChainModel(Model):
    """A structure that is a chain, or has been reduced to one."""

    def __init__(self, chain: Chain) -> None:
        self.chain, self.equations = chain, chain.equations()
        self.readings, self.envelopes = {}, {}

    @property
    def yielding_springs(self) -> dict[str, int]:
        """In a taller chain, a name ends in its storey's number."""
        if len(self.chain.reaches) == 1:
            return {"elastic_displacement": 0}
        springs = np.flatnonzero(np.isfinite(self.chain.reaches)).tolist()
        return {f"elastic_displacement_{spring + 1}": spring for spring in springs}

    def safeguard(self, output: int, barrier: float) -> Equations | None:
        """A smooth spring has no yield point to match, and so no safeguard."""
        if (self.chain.springs[:, 0] == BOUC_WEN).any():
            return None
        return self.chain.softened(output, barrier)

    def still_elastic(self, output: int, barrier: float) -> bool:
        """In a taller chain, another storey may have yielded first."""
        springs = self.chain.springs
        return len(springs) == 1 and springs[0, 0] != BOUC_WEN and barrier <= self.chain.reaches[0]

    def doubts(self, narrow_band_period: float | None) -> list[str]:
        """Low hardening, and a period below that of a narrow-band motion."""
        chain, found = self.chain, []
        hardening = (chain.lasting / (chain.lasting + chain.hysteretic)).min()
        if hardening <= _LOW_HARDENING * (1 + 1e-9):
            found.append(
                f"its post-yield stiffness is only {hardening:.2g} of the initial, so it drifts to "
                "one side"
            )
        period = 2 * np.pi / abs(self.equations.roots[0])
        if narrow_band_period is not None and period < 0.9 * narrow_band_period:
            found.append(
                f"its period of {period:.2g} s is below the {narrow_band_period:.2g} s of a "
                "narrow-band motion, so yielding brings it towards resonance"
            )
        return found

    def describe(self) -> Findings:
        """Name the closure."""
        used = set(self.chain.springs[np.isfinite(self.chain.reaches), 0])
        names = {KIMURA: "Kimura's closure", GAUSSIAN: "the Gaussian closure"}
        closures = [names[kind] for kind in names if kind in used]
        closures += ["the Gaussian closure for Bouc–Wen springs"] * (BOUC_WEN in used)
        return Findings(notes=[f"Yielding is linearised with {' and '.join(closures)}."])


class StackModel(ChainModel):
    """An oscillator or a shear building with bilinear or Bouc–Wen springs."""

    def __init__(self, structure: Storeyed, inputs: Inputs, closure: str) -> None:
        storeys, count = structure.evaluate(inputs), len(structure.rules)
        self._structure, stiffness = structure, storeys.stiffnesses[0]
        pairs = zip(structure.rules, stiffness, strict=True)
        table = np.array([_spring(rule, initial, inputs, closure) for rule, initial in pairs])
        lasting = table[:, 0] * stiffness - structure.geometric_stiffness(storeys, inputs.units)[0]
        for storey in np.flatnonzero(lasting < 0)[:1]:
            what = f"storey {storey + 1}" if count > 1 else "the oscillator"
            raise InputError(
                f"rvt cannot linearise {what}: its stiffness after yield is negative, P-Δ "
                "included, so the equivalent linear system is unstable",
                "Use the method mc.",
                key=("structure",),
            )
        damping = damping_matrix(structure.damping, inputs, structure.linear_system(inputs))[0]
        hysteretic, springs = (1 - table[:, 0]) * stiffness, table[:, 1:].copy()
        super().__init__(Chain(storeys.masses[0], damping, lasting, hysteretic, springs))

        roof = len(self.equations.outputs) - 1
        self.readings[structure.roof] = Reading(roof, 1.0, inputs.units.length)
        if storeys.heights is not None:
            drifts = [Reading(i, 1 / height, "") for i, height in enumerate(storeys.heights[0])]
            self.readings |= {f"drift_{drift.output + 1}": drift for drift in drifts}
            self.envelopes["max_drift"] = drifts
        self.envelopes["ductility"] = [
            Reading(i, 1 / reach, "")
            for i, reach in enumerate(self.chain.reaches)
            if reach < np.inf
        ]

    @property
    def spring_histories(self) -> list[str]:
        """The deformation and the shear of each storey that can yield."""
        return [name for spring in self.yielding_springs.values() for name in self._sources(spring)]

    def elastic_parts(self, histories: Mapping[str, Floats], inputs: Inputs) -> dict[str, Floats]:
        """A storey's shear is (α·k − P/h)·u + (1 − α)·k·z, with each sample's own α and k."""
        structure, found = self._structure, {}
        storeys = structure.evaluate(inputs)
        geometric = structure.geometric_stiffness(storeys, inputs.units)
        for name, spring in self.yielding_springs.items():
            rule, stiffness = structure.rules[spring], storeys.stiffnesses[:, spring]
            assert isinstance(rule, Bilinear | BoucWen)
            deformation, shear = (histories[source].T for source in self._sources(spring))
            if storeys.heights is not None:
                deformation = deformation * storeys.heights[:, spring]
            kept = rule.hardening.evaluate(inputs) * stiffness
            lasting = kept - geometric[:, spring]
            found[name] = ((shear - lasting * deformation) / (stiffness - kept)).T
        return found

    def _sources(self, spring: int) -> tuple[str, str]:
        deformation = f"drift_{spring + 1}" if self._structure.has_heights else self.roof
        return deformation, f"shear_{spring + 1}" if spring else "base_shear"


def _spring(rule: Rule | None, stiffness: float, inputs: Inputs, closure: str) -> list[float]:
    """Its hardening, then its row of `Chain.springs`."""
    if rule is None:
        return [1.0, GAUSSIAN, np.inf, 0.0, 0.0]
    if not isinstance(rule, Bilinear | BoucWen) or rule.capping:
        capped = isinstance(rule, Bilinear | BoucWen)
        what = "a spring with 'capping'" if capped else f"the hysteresis rule '{rule.type}'"
        raise InputError(
            f"rvt has no linearisation of {what}, whose force depends on its whole history",
            "Use the method mc, or a plain bilinear or bouc_wen spring.",
            key=(*rule.key, "capping" if capped else "type"),
        )
    hardening, reach = rule.hardening.evaluate(inputs)[0], rule.yield_force.evaluate(inputs)[0]
    if isinstance(rule, BoucWen):
        shape = rule.exponent.evaluate(inputs)[0], rule.beta.evaluate(inputs)[0]
        return [hardening, BOUC_WEN, reach / stiffness, *shape]
    return [hardening, CLOSURES[closure], reach / stiffness, 0.0, 0.0]
