"""What random vibration asks of a structure, and the answer for one that is linear."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.recorders import response_of, unit_of
from seisfrag.methods.random_vibration.equations import Equations

_SIDES = {"_positive": (1,), "_negative": (-1,)}


def split_sides(response: str) -> tuple[str, tuple[int, ...]]:
    """A response's name without its sign, and the sides of zero on which it counts peaks."""
    for suffix, sides in _SIDES.items():
        if response.endswith(suffix):
            return response.removesuffix(suffix), sides
    return response, (1, -1)


@dataclass(frozen=True)
class Reading:
    """A response that is ``factor`` times one of the equations' outputs."""

    output: int
    factor: float
    unit: str


class Model(ABC):
    """One sample of a structure."""

    equations: Equations
    readings: dict[str, Reading]  # by response; the first is the roof's displacement
    envelopes: dict[str, list[Reading]]  # responses that are the largest of several

    @property
    def roof(self) -> str:
        """The name of the roof's displacement."""
        return next(iter(self.readings))

    @property
    def yielding_springs(self) -> dict[str, int]:
        """Each spring that can yield, by the name that its elastic part z has in ``rvt_times``."""
        return {}

    @property
    def spring_histories(self) -> list[str]:
        """The histories that `elastic_parts` reads."""
        return []

    def elastic_parts(self, histories: Mapping[str, Floats], inputs: Inputs) -> dict[str, Floats]:
        """z of those springs in simulated runs, from histories that are (samples, times)."""
        return {}

    def gives(self, response: str) -> bool:
        """Whether a response is a peak of what the equations give."""
        return split_sides(response)[0] in self.readings or response in self.envelopes

    def barriers(self, response: str, limit: float) -> list[tuple[int, float]]:
        """Outputs with their barriers: the response passes its limit when any one is passed."""
        readings = self.envelopes.get(response) or [self.readings[split_sides(response)[0]]]
        return [(reading.output, limit / reading.factor) for reading in readings]

    @abstractmethod
    def safeguard(self, output: int, barrier: float) -> Equations | None:
        """A linear system matched to the cycles that reach a barrier, with that one output."""

    def still_elastic(self, output: int, barrier: float) -> bool:
        """Whether nothing can have yielded when an output first reaches a barrier."""
        return self.equations.springs is None

    def doubts(self, narrow_band_period: float | None) -> list[str]:
        """What it is about this structure, if it yields, that makes linearisation unsafe."""
        return []

    def describe(self) -> Findings:
        """What a report should show or say of the equations."""
        return Findings()


class LinearModel(Model):
    """All the modes of an elastic structure. Its states are each mode's ω·q, then each q'.

    It reads the displacements, the drifts, and those other responses that are ``wanted``.
    """

    def __init__(self, dynamics: ElasticDynamics, wanted: Collection[str], units: Units) -> None:
        system = dynamics.system
        frequencies, shapes = system.modes.frequencies[0], system.modes.shapes[0]
        turning, losing = np.diag(frequencies), np.diag(2 * dynamics.ratios[0] * frequencies)
        matrix = np.block([[np.zeros_like(turning), turning], [-turning, -losing]])
        forcing = np.concatenate([np.zeros_like(frequencies), -system.participation()[0]])
        unsigned = {split_sides(name)[0] for name in wanted}
        rows, self.readings = [], {}
        for name, recorder in sorted(
            dynamics.recorders.items(), key=lambda p: p[1].kind != "displacement"
        ):
            asked = response_of(name, recorder.kind) in unsigned
            if recorder.kind not in ("displacement", "drift") and not asked:
                continue
            modal = recorder.row.reshape(-1) @ shapes
            if recorder.kind == "acceleration":
                rows.append(modal @ matrix[len(modal) :] / units.gravity)
            else:
                rows.append(np.concatenate([modal / frequencies, np.zeros_like(modal)]))
            self.readings[name] = Reading(len(self.readings), 1.0, unit_of(recorder.kind, units))
        self.equations = Equations(matrix, forcing, np.array(rows))
        drifts = [
            self.readings[name] for name, p in dynamics.recorders.items() if p.kind == "drift"
        ]
        self.envelopes = {"max_drift": drifts} if drifts else {}
        for name, reading in self.readings.items():
            if (own := response_of(name, dynamics.recorders[name].kind)) != name:
                self.envelopes.setdefault(own, []).append(reading)

    def safeguard(self, output: int, barrier: float) -> None:
        """None is needed."""

    def describe(self) -> Findings:
        """Say that nothing is approximated but first passage."""
        return Findings(notes=["The structure is linear, so its variances are exact."])
