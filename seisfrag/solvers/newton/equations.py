"""A network's equations of equilibrium and motion, in the form that `iteration` replays."""

from typing import NamedTuple

from seisfrag.base.arrays import Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.newton.programs import Slots


@bundle
class Equations(NamedTuple):
    """All that a kernel knows of a network. Every number in it is a slot."""

    size: int
    given: Slots  # where each column of a sample's values goes
    setup: tuple[Slots, Slots]
    deform: tuple[Slots, Slots]  # from displacements to deformations
    resist: tuple[Slots, Slots]  # from the elements' forces to those at the freedoms
    balance: tuple[Slots, Slots]  # the masters' residuals
    observe: tuple[Slots, Slots]
    factorise: tuple[Slots, Slots]
    solve: tuple[Slots, Slots]
    tangents: Slots  # the variables that `factorise` reads, unless they are `ever_changing`
    ever_changing: bool
    beams: Slots | None  # as `elements` takes them; None spares compiling it
    dashpots: tuple[Slots, Slots] | None  # dampers, and those on the tangent; likewise
    springs: Slots
    vital: Ints  # not slots: the springs whose failure is a collapse
    rules: Ints  # not slots: the springs' `SpringTable.rows`, for the columns of a sample's values
    accounts: Slots  # as `keep_accounts` takes them; none without inertia
    diagrams: Slots
    unknowns: Slots  # displacement, residual, 1/stiffness, and the step that `solve` gives
    forces: Slots  # a force that sets the scale of the tolerance, and 1/stiffness
    commits: Slots  # from and to, when a step is accepted
    readings: Slots
    gauges: Slots  # where its readings start and end, their weight, and its least and greatest
    drive: int  # two slots: the ground's accelerations, or the displacement to reach
    moving: int  # 0 while gravity is applied, and then 1; `setup` must follow each change
    inertial: int  # likewise, but 0 again while a structure is brought to rest
    kinetic: int  # twice that energy
    work: int
    factor: int  # on the lateral forces of a push
    factor_step: int
    descent: int  # the residuals' work along the step that `solve` gives
