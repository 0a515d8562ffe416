"""The forces of an adaptive push, as part of a network's programs.

Each step's forces are the masses times the last step's moves. That is one round of inverse
iteration on the tangent stiffness, so they settle on the tangent first mode within two or three
steps, and Rayleigh's quotient of the step gives its frequency.
"""

from collections.abc import Mapping, Sequence

from seisfrag.solvers.newton.programs import INVERSE, MINUS_ONE, ONE, ZERO, Workspace


class AdaptiveForces:
    """It is made while the balance is written.

    Args:
        rows: by master, the slots of its mass, the least ω² allowed, and a trace of its force.
        first: by master, the slot of its force in the first step.
    """

    def __init__(
        self,
        workspace: Workspace,
        rows: Mapping[int, Sequence[int]],
        first: Mapping[int, int],
        moving: int,
    ) -> None:
        self._workspace, self._rows = workspace, rows
        self._starting = starting = workspace.less(ONE, [(moving, ONE)])
        self.applied = {dof: workspace.slot() for dof in rows}  # by the steps so far
        self._shapes, self._places = ({dof: workspace.slot() for dof in rows} for _ in range(2))
        self.pattern = {
            dof: workspace.sum([(ONE, self._shapes[dof]), (starting, first[dof])]) for dof in rows
        }

    def write_step(
        self, sways: Mapping[int, int], factor: int
    ) -> tuple[int, list[tuple[int, int]]]:
        """A slot that is positive while the frequency is high enough, and the step's commits.

        It tells of the step before. The last step thus lies wholly beyond the event that ends the
        push, and shows whether the structure is then stable.
        """
        workspace, rows = self._workspace, self._rows
        moves = {dof: workspace.less(sways[dof], [(self._places[dof], ONE)]) for dof in rows}
        # The trace of the first forces keeps them through the step of gravity, which moves nothing.
        momenta = {
            dof: workspace.sum([(rows[dof][0], moves[dof]), (ONE, rows[dof][2])]) for dof in rows
        }
        scale = workspace.less(workspace.sum((ONE, slot) for slot in momenta.values()), (), INVERSE)
        commits, spare = [], [(ONE, self._starting)]
        for dof, (_, softest, _) in rows.items():
            force = workspace.times(factor, self.pattern[dof])
            inertia = workspace.times(workspace.times(MINUS_ONE, softest), momenta[dof])
            spare += [(force, moves[dof]), (inertia, moves[dof])]
            commits += [
                (workspace.sum([(ONE, self.applied[dof]), (ONE, force)]), self.applied[dof]),
                (workspace.times(momenta[dof], scale), self._shapes[dof]),
                (sways[dof], self._places[dof]),
            ]
        earlier = workspace.slot()
        commits += [(workspace.sum(spare), earlier), (ZERO, factor)]
        return workspace.sum([(ONE, earlier), (ONE, self._starting)]), commits
