"""Any structure that has modes, as an analysis under a spectrum sees it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.damping import DEFAULT_DAMPING
from seisfrag.mechanics.damping import modal_ratios
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.recorders import Kind, Recorder, floor_recorders, response_of, unit_of
from seisfrag.structures.common.networked import Networked
from seisfrag.structures.common.structure import Vibrating
from seisfrag.structures.matrices import Matrices

_MOST_DAMPING = 0.99  # Rayleigh's can pass critical in high modes, where no spectrum is defined
DEFORMATIONS = ("displacement", "deflection", "drift", "rotation")


@dataclass(frozen=True, eq=False)
class Elastic:
    """Some samples of a structure before it yields."""

    system: LinearSystem
    ratios: Floats  # (samples, modes) of damping
    influences: Floats  # (samples, directions, dofs): along, and across for a building
    kinds: Mapping[str, Kind]  # of the outputs
    rows: Floats  # (samples, outputs, dofs) on displacements, or on accelerations

    @classmethod
    def of(cls, structure: Vibrating, inputs: Inputs) -> "Elastic":
        """The outputs are those of its time histories, and the shear of each upper storey."""
        structure.refuse_devices("an elastic analysis by modes", "Use a time_history.")
        if isinstance(structure, Networked):
            model = structure.vibrating_model(inputs)
            system, recorders, across = model.system, model.recorders(), model.across
        else:
            system, across = structure.linear_system(inputs), None
            recorders = floor_recorders(system, getattr(structure, "roof", "roof_displacement"))
        samples, dofs = system.influence.shape
        if isinstance(structure, Matrices):
            for dof, row in enumerate(np.eye(dofs), start=1):
                recorders[f"displacement_{dof}"] = Recorder("displacement", row)
        storeys = 0 if system.heights is None else system.heights.shape[1]
        for storey in range(1, storeys):
            above = system.influence * (
                np.arange(dofs) >= storey * system.floor_freedoms // storeys
            )
            recorders[f"shear_{storey + 1}"] = Recorder(
                "force", (above[:, None] @ system.stiffness)[:, 0]
            )
        ratios = modal_ratios(getattr(structure, "damping", DEFAULT_DAMPING), inputs, system)
        return cls(
            system,
            np.minimum(ratios, _MOST_DAMPING),
            np.stack([system.influence] if across is None else [system.influence, across], axis=1),
            {name: recorder.kind for name, recorder in recorders.items()},
            np.stack([np.broadcast_to(p.row, (samples, dofs)) for p in recorders.values()], axis=1),
        )

    def having(self, *kinds: str) -> Bools:
        """Which outputs are of one of these kinds."""
        return np.isin(list(self.kinds.values()), kinds)

    def units(self, units: Units) -> dict[str, str]:
        """The name and unit of each response that `named` gives."""
        named = {response_of(name, kind): unit_of(kind, units) for name, kind in self.kinds.items()}
        return named | ({"max_drift": ""} if self.having("drift").any() else {})

    def named(self, peaks: Floats) -> dict[str, Floats]:
        """(runs, outputs) as responses."""
        responses: dict[str, Floats] = {}
        for (name, kind), peak in zip(self.kinds.items(), peaks.T, strict=True):
            own = response_of(name, kind)
            responses[own] = np.maximum(responses[own], peak) if own in responses else peak
        if (drifts := self.having("drift")).any():
            responses["max_drift"] = peaks[:, drifts].max(axis=1)
        return responses
