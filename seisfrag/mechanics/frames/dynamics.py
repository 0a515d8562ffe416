"""Time histories of a frame on the hinge solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.frames.checks import MemberChecks
from seisfrag.mechanics.frames.model import FrameSolver
from seisfrag.mechanics.frames.rotations import hinge_groups, rotation_responses
from seisfrag.mechanics.members import COLUMNS, SHEARED
from seisfrag.mechanics.recorders import floor_kinds, peak_responses, unit_of
from seisfrag.mechanics.time_step import NEWMARK_BETA, STABILITY_LIMIT
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.hinges.complementarity import SETTLED, STUCK
from seisfrag.solvers.hinges.condensation import Condensed
from seisfrag.solvers.hinges.gauges import Gauges
from seisfrag.solvers.hinges.history import Extremes, integrate
from seisfrag.solvers.hinges.interaction import Diagrams
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.modes import ModalFrames
from seisfrag.solvers.simd.lane_groups import plain


@dataclass(frozen=True, eq=False)
class Gauged:
    """What is read from the members: the compressions of `Diagrams`, the shears, then the list."""

    checks: MemberChecks
    diagrams: Diagrams
    initial: Floats  # (samples, gauges)
    cases: Floats  # (samples, gauges, moves) per unit of each hinge's rotation, then of each floor
    limits: Floats  # (samples, gauges, 2)
    parts: Ints  # where the first two kinds end
    used: Floats  # (samples, hinges) rotations under gravity

    def in_modes(self, shapes: Floats) -> Gauges:
        """As the kernel takes them, given (samples, modes, floors) shapes."""
        hinges = self.used.shape[1]
        per_mode = shapes @ plain(self.cases[:, :, hinges:]).mT
        arrays = per_mode, self.cases[:, :, :hinges].mT, self.initial, self.limits.mT
        return Gauges(*map(plain, arrays))

    def responses(self, found: Extremes, samples: Ints) -> dict[str, Floats]:
        """Those of some runs, with the columns of the `members` table if they are listed."""
        _, shears, forces = np.split(found.readings, self.parts, axis=2)
        responses = self.checks.responses(shears[:, :2])
        beyond = (np.abs(shears[:, 2]) > self.limits[samples, slice(*self.parts), 1]).any(axis=1)
        responses[SHEARED] = beyond.astype(float)
        if forces.size:
            own, extremes = np.s_[:, : self.checks.hinge_count], forces[:, :2]
            turned = found.furthest[own], self.used[samples][own]
            responses |= self.checks.columns(samples, extremes, *turned)
        return responses


class FrameDynamics(Dynamics):
    """Integrates a frame in its floor displacements and hinge rotations.

    Args:
        moments: (samples, hinges) under gravity.
        elastic: the same frame with its hinges held rigid.
        lag: (samples,) Rayleigh's a1, if it acts on the members' elastic deformation.
        names: the responses to give.
    """

    integrators = ("average_acceleration", "linear_acceleration")

    def __init__(
        self,
        frame: FrameSolver,
        cases: Condensed,
        laws: Laws,
        moments: Floats,
        elastic: ElasticDynamics,
        lag: Floats | None,
        names: Sequence[str],
        gauged: Gauged,
    ) -> None:
        self.system = system = frame.system
        self._elastic, self._names, self._laws = elastic, names, laws
        self._units, self._toppling = frame.model.inputs.units, frame.model.toppling_drift
        modes, skeleton, ratios = system.modes, frame.model.skeleton, elastic.ratios
        hinges, floors = moments.shape[1], len(skeleton.floors)
        coupling = plain(cases.hinge_moments[:, :, hinges : hinges + ratios.shape[1]])
        self._gauged, self._floors = gauged, floors
        webs, watched = np.s_[:, frame.hinges.in_members :: 2], np.zeros_like(moments)
        watched[webs] = 1 / laws.scales[webs]
        shapes = plain(modes.shapes.mT)
        drifts = np.zeros_like(shapes)  # the kernel takes a joint's rotation as one more floor
        drifts[..., :floors] = (
            np.diff(shapes[..., :floors], prepend=0.0) / skeleton.heights[:, None]
        )
        terms = modes.eigenvalues, 2 * ratios * modes.frequencies, system.participation()
        self._frames = ModalFrames(
            terms=plain(np.stack([*terms, shapes[:, :, floors - 1]], axis=1)),
            shapes=plain(np.stack([drifts, shapes], axis=1)),
            coupling=plain(shapes @ coupling.mT),
            cases=cases.hinge_moments,
            initial=moments,
            groups=hinge_groups(frame),
            lags=np.zeros(len(moments)) if lag is None else plain(lag),
            watched=watched,
            gauges=gauged.in_modes(shapes),
            diagrams=gauged.diagrams,
        )
        self._kinds = floor_kinds(floors, drifts=True)
        held = sum(array[0].nbytes for array in cases) + 32 * coupling[0].size
        held += 4 * gauged.cases[0].nbytes
        self.bytes_per_sample = elastic.bytes_per_sample + held
        self.step_cost = (15 + (hinges + gauged.initial.shape[1]) * floors / 20) * (
            6 if laws.springs else 1
        )

    def longest_step(self, integrator: Integrator) -> Floats:
        return self._elastic.longest_step(integrator)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        found = self._integrate(excitation, stepping)
        drifts, accelerations = found.floors[..., : self._floors].transpose(1, 2, 0)
        peaks = [*drifts, found.base_shear, *accelerations / self._units.gravity]
        least, most = [found.roof[:, 0], *peaks], [found.roof[:, 1], *peaks]
        responses = peak_responses(zip(self._kinds, self._kinds.values(), least, most, strict=True))
        responses |= rotation_responses(
            found.rotations[:, : 2 * self._floors + 1], found.rotation_ratio
        )
        with np.errstate(invalid="ignore", over="ignore"):  # a failed run may hold anything
            responses |= self._at_rest(found.locked_loads, excitation)
            responses |= self._gauged.responses(found, excitation.samples)
        responses |= {"hysteretic_energy": found.energy, "panel_distortion": found.distortion}
        failed = (found.ending == STUCK) | ~np.isfinite(found.floors).all(axis=(1, 2))
        if stepping.integrator == "linear_acceleration":
            highest = self.system.modes.frequencies[excitation.samples, -1]
            failed |= highest * excitation.dt / stepping.substeps >= STABILITY_LIMIT
        collapsed = (found.ending != SETTLED) & ~failed
        names = *self._names, *(COLUMNS.keys() & responses.keys())
        return Peaks({name: responses[name] for name in names}, collapsed, failed)

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        floors = self.system.mass.shape[1]
        histories = np.full((len(excitation.acceleration), 3 + 2 * floors), np.nan)
        histories[0] = 0.0
        self._integrate(excitation.take(np.zeros(1, np.int64)), stepping, histories)
        roof, shear, energy, *others = histories[~np.isnan(histories[:, 0])].T
        accelerations = [floor / self._units.gravity for floor in others[floors:][: self._floors]]
        columns = [roof, *others[: self._floors], shear, *accelerations]
        traces = {
            name: (column, unit_of(kind, self._units))
            for (name, kind), column in zip(self._kinds.items(), columns, strict=True)
        }
        return traces | {"hysteretic_energy": (energy, self._units.moment)}

    def _integrate(
        self, excitation: Excitation, stepping: Stepping, histories: Floats | None = None
    ) -> Extremes:
        limits = np.where(
            np.isinf(stepping.collapse_drift), self._toppling, stepping.collapse_drift
        )
        settings = stepping.substeps, NEWMARK_BETA[stepping.integrator], limits
        return integrate(self._frames, self._laws, excitation, settings, histories)

    def _at_rest(self, loads: Floats, excitation: Excitation) -> dict[str, Floats]:
        """Where the frame comes to rest, given the loads that its hinges leave on the modes."""
        positions = loads / self.system.modes.eigenvalues[excitation.samples]
        roof, drifts = np.zeros(len(loads)), np.zeros(loads.shape)
        for mode, position in enumerate(positions.T):
            roof += position * self._frames.shapes[excitation.samples, 1, mode, self._floors - 1]
            drifts += position[:, None] * self._frames.shapes[excitation.samples, 0, mode]
        return {"residual_displacement": np.abs(roof), "residual_drift": np.abs(drifts).max(axis=1)}
