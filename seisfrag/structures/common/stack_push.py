"""Pushing oscillators and shear buildings, whose storeys yield as hinges do."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.hinge_push import push_hinges
from seisfrag.mechanics.pushing import Loading, Pushable, Pushed
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.surfaces import StaticFrames
from seisfrag.solvers.simd.lane_groups import plain
from seisfrag.structures.common.storeyed import Storeyed


@dataclass(frozen=True)
class PushedStoreys(Pushable):
    """Each storey is an elastic spring of its post-yield stiffness, beside one that slides."""

    stack: Storeyed

    def why_not_pushable(self) -> str:
        if not any(self.stack.rules):
            return "the structure is elastic, so a pushover would never yield: give it 'hysteresis'"
        if any(rule and (rule.capping or rule.type == "bouc_wen") for rule in self.stack.rules):
            return (
                "a pushover goes from one yield to the next along bilinear backbones, so it cannot "
                "follow 'capping' or 'bouc_wen'"
            )
        return ""

    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        system, springs = self.stack.linear_system(inputs), self.stack.evaluate(inputs).stiffnesses
        rules = {storey: rule for storey, rule in enumerate(self.stack.rules) if rule}
        samples, floors, hinges = inputs.count, len(self.stack.rules), len(rules)
        sliding, strengths = np.empty((2, samples, hinges))
        capacities = np.full((samples, hinges), np.inf)
        forces = np.zeros((samples, hinges, hinges + floors))
        for hinge, (storey, rule) in enumerate(rules.items()):
            share, strength = 1 - rule.hardening.evaluate(inputs), rule.yield_force.evaluate(inputs)
            sliding[:, hinge], strengths[:, hinge] = share * springs[:, storey], share * strength
            if rule.ultimate_ductility:
                beyond_yield = rule.ultimate_ductility.evaluate(inputs) - 1
                capacities[:, hinge] = beyond_yield * strength / springs[:, storey]
            if storey:
                forces[:, hinge, hinges + storey - 1] = -sliding[:, hinge]
            forces[:, hinge, hinges + storey] = sliding[:, hinge]
            forces[:, hinge, hinge] = -sliding[:, hinge]
        frames = StaticFrames(
            moments=forces,
            floor_forces=plain(np.concatenate([-forces[:, :, hinges:].mT, system.stiffness], 2)),
            compression=np.zeros((samples, 0, 0)),
            initial_moments=np.zeros((samples, hinges)),
            initial_compression=np.zeros((samples, 0)),
            members=np.arange(hinges),
            shares=np.ones((samples, hinges)),
            diagrams=np.zeros((samples, 0, 3)),
            extents=np.zeros((hinges, 2), np.int64),
        )
        laws = Laws(
            strengths=np.stack([strengths, strengths], axis=2),
            capacities=np.stack([capacities, capacities], axis=2),
            scales=sliding,
            springs=sliding,
            exponents=np.zeros(samples),
            degrades=np.zeros(hinges, np.bool_),
        )
        return push_hinges(frames, laws, system, loading)[0]
