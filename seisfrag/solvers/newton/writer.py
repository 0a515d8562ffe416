"""Writes a network's equations of equilibrium and motion, as programs."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from seisfrag.solvers.newton.adaptive import AdaptiveForces
from seisfrag.solvers.newton.cholesky import Cholesky, Weighted
from seisfrag.solvers.newton.elements import ACCOUNT, BEAM_STATE
from seisfrag.solvers.newton.equations import Equations
from seisfrag.solvers.newton.network import ABSENT, Network, Role, couplings
from seisfrag.solvers.newton.programs import (
    INVERSE,
    MINUS_ONE,
    ONE,
    ZERO,
    Term,
    Workspace,
    slot_table,
)
from seisfrag.solvers.rules.contract import Rule
from seisfrag.solvers.rules.table import rows_of

# A part without its numbers: its role, indices, the shape of one sample's values, and its rule.
_Outline = tuple[Role, tuple[tuple[int, ...], ...], tuple[int, ...], Rule | None]
_Row = tuple[tuple[int, ...], range]  # indices, and the slots of values


def equations_of(network: Network) -> Equations:
    """The programs of a network. Networks of one outline share them."""
    outlines = tuple(
        (part.role, tuple(map(tuple, part.indices.tolist())), part.values.shape[1:], part.rule)
        for part in network.parts
    )
    return _write(len(network.names), network.masters, outlines)


@lru_cache(maxsize=8)
def _write(freedoms: int, masters: int, outlines: tuple[_Outline, ...]) -> Equations:
    return _Writer(freedoms, masters, outlines).equations()


def _weighted(indices: Sequence[int], slots: Sequence[int]) -> Weighted:
    return [(dof, slot) for dof, slot in zip(indices, slots, strict=False) if dof != ABSENT]


class _Writer:
    """Writes the programs in the order in which they run. It is used once."""

    def __init__(self, freedoms: int, masters: int, outlines: tuple[_Outline, ...]) -> None:
        self.workspace = workspace = Workspace()
        self.masters = range(masters)
        self.rows: list[tuple[Role, _Row]] = []
        first = len(workspace)
        self.rules: list[Rule] = []  # of each spring
        for role, indices, (distinct, width), rule in outlines:
            self.rules += [rule] * len(indices) if rule else []
            slots = [workspace.slots(width, constant=True) for _ in range(distinct)]
            self.rows += [(role, (row, slots[n % distinct])) for n, row in enumerate(indices)]
        self.given = range(first, len(workspace))
        self.moving, self.inertial = workspace.slots(2, constant=True)
        self.drive, self.factor = workspace.slots(2), workspace.slot()
        self.work, self.kinetic = workspace.slot(), ZERO
        self.rate = next((values[-1] for _, values in self.having(Role.INERTIA)), ZERO)
        self.ties = {row[0]: _weighted(row[1:], slots) for row, slots in self.having(Role.TIE)}
        self.links = [_weighted(row, slots) for row, slots in self.having(Role.LINK)]
        self.free = [dof for dof in range(freedoms) if dof not in self.ties]
        self.displacements = {dof: workspace.slot() for dof in self.free}
        self.matrix = Cholesky(workspace, freedoms, masters, self.ties)
        self.loads = dict.fromkeys(range(freedoms), ZERO)
        for (dof,), (load,) in self.having(Role.LOAD):
            if dof != ABSENT:
                self.loads[dof] = self.plus([self.loads[dof], load])
        self.has_gravity = any(load != ZERO for load in self.loads.values())
        self.commits: list[tuple[int, int]] = []
        self.beams: list[tuple[int, ...]] = []
        self.springs: list[tuple[int, ...]] = []
        self.spring_on: dict[int, int] = {}  # by link
        self.dampers: list[tuple[int, ...]] = []
        self.lagging: list[tuple[int, ...]] = []
        self.damper_forces: dict[int, list[int]] = defaultdict(list)  # by link
        self.parameters: list[range] = []  # of each spring
        self.tangents: dict[tuple[int, int], list[int]] = defaultdict(list)
        self.accounts: list[tuple[int, ...]] = []
        self.limits: dict[int, int] = {}  # of the ends of hinged beams, by link
        self.link_forces: list[list[int]] = []  # what adds up to each link's
        self.velocities: dict[int, int] = {}
        self.plastic: dict[int, list[Term]] = {}
        self.accelerations: dict[int, int] = {}
        self.demands: list[tuple[int, int]] = []  # forces that the drive would need, by master

    def having(self, role: Role) -> Iterator[_Row]:
        return (row for its_role, row in self.rows if its_role == role)

    def plus(self, slots: Sequence[int], terms: Sequence[Term] = ()) -> int:
        first, *rest = [slot for slot in slots if slot != ZERO] or [ZERO]
        negated = [(self.workspace.times(MINUS_ONE, weight), slot) for weight, slot in terms]
        return self.workspace.less(first, [(slot, MINUS_ONE) for slot in rest] + negated)

    def minus(self, first: int, second: int) -> int:
        return self.workspace.less(first, [(second, ONE)])

    def equations(self) -> Equations:
        workspace = self.workspace
        deform = workspace.begin()
        self.write_deformations()
        resist = workspace.begin()
        self.write_resistance()
        balance = workspace.begin()
        self.write_balance()
        static, dynamic = self.flexibilities()
        present = dynamic | {
            dof: self.plus([static[dof]], [(self.minus(dynamic[dof], static[dof]), self.inertial)])
            for dof in (self.masters if self.rate != ZERO else ())
        }
        observe = workspace.begin()
        readings, gauges = self.write_gauges()
        factorise = workspace.begin()
        self.write_factorisation()
        ever_changing = bool(self.dampers) or any(rule.curved for rule in self.rules)
        tangents = [] if ever_changing else workspace.inputs()
        solve = workspace.begin()
        steps, factor_step, descent = self.write_solution()
        forces = [(self.unbalanced[dof], static[dof]) for dof in (*self.masters, *self.ties)]
        forces += [(load, static[dof]) for dof, load in self.loads.items() if load != ZERO]
        forces += [(force, dynamic[dof]) for dof, force in self.demands]
        unknowns = [
            (self.displacements[dof], self.residuals[dof], present[dof], steps[dof])
            for dof in self.free
        ]
        rules = [
            (rule, own.start - self.given.start, len(own))
            for rule, own in zip(self.rules, self.parameters, strict=True)
        ]
        diagrams = [
            (self.deformations[axial], values.start, values.stop, self.limits[end])
            for (axial, end), values in self.having(Role.DIAGRAM)
        ]
        dashpots = slot_table(self.dampers, 5), slot_table(self.lagging, 5)
        return Equations(
            len(workspace),
            slot_table([(slot,) for slot in self.given], 1).ravel(),
            workspace.setup.arrays(),
            deform.arrays(),
            resist.arrays(),
            balance.arrays(),
            observe.arrays(),
            factorise.arrays(),
            solve.arrays(),
            slot_table([(slot,) for slot in tangents], 1).ravel(),
            ever_changing,
            slot_table(self.beams, 5) if self.beams else None,
            dashpots if self.dampers or self.lagging else None,
            slot_table(self.springs, 3),
            np.array([self.spring_on[link] for (link,), _ in self.having(Role.VITAL)], np.int64),
            rows_of(rules),
            slot_table(self.accounts, 5),
            slot_table(diagrams, 4),
            slot_table(unknowns, 4),
            slot_table(forces, 2),
            slot_table(self.commits, 2),
            slot_table([(slot,) for slot in readings], 1).ravel(),
            slot_table(gauges, 5),
            self.drive.start,
            self.moving,
            self.inertial,
            self.kinetic,
            self.work,
            self.factor,
            factor_step,
            descent,
        )

    def combine(self, weighted: Weighted) -> int:
        return self.workspace.sum((weight, self.displacements[dof]) for dof, weight in weighted)

    def write_deformations(self) -> None:
        workspace = self.workspace
        self.displacements |= {dof: self.combine(masters) for dof, masters in self.ties.items()}
        self.deformations = [self.combine(link) for link in self.links]
        self.strained = {  # the deformations of preloaded springs, by link
            link: self.plus([self.deformations[link]], [(values[-1], self.flexibility(values))])
            for (link,), values in self.having(Role.PRELOADED_SPRING)
        }
        self.sways = {dof: self.displacements[dof] for dof in (*self.masters, *self.ties)}
        for dof, displacement in self.sways.items() if self.has_gravity else ():
            origin = workspace.slot()
            self.sways[dof] = sway = workspace.less(displacement, [(origin, ONE)], self.moving)
            self.commits.append((workspace.less(displacement, [(sway, ONE)]), origin))

    def write_resistance(self) -> None:
        workspace = self.workspace
        forces: list[list[int]] = [[] for _ in self.links]
        elastic: list[list[Term]] = [[] for _ in self.links]
        for role, (links, values) in self.rows:
            if role.is_element:
                place = self.place_beam if role == Role.HINGED_BEAM else self.place_spring
                for link, force in zip(links, place(role, links, values), strict=True):
                    forces[link].append(force)
            elif role == Role.ELASTIC:
                self.tangents[links[0], links[1]].append(values[0])
                for link, other in sorted({links, links[::-1]}):
                    elastic[link].append((values[0], self.deformations[other]))
        terms: dict[int, list[Term]] = defaultdict(list)
        for weighted, own, linear in zip(self.links, forces, elastic, strict=True):
            self.link_forces.append([force := self.plus(own, linear)])
            for dof, weight in weighted:
                terms[dof].append((weight, force))
        self.unbalanced = {}
        for dof in reversed(self.loads):  # masters last
            self.unbalanced[dof] = workspace.less(self.loads[dof], terms[dof])
            for master, weight in self.ties.get(dof, ()):
                terms[master].append((workspace.times(MINUS_ONE, weight), self.unbalanced[dof]))

    def flexibility(self, parameters: range) -> int:
        return self.workspace.less(parameters[0], (), INVERSE)

    def place_spring(self, role: Role, links: tuple[int, ...], values: range) -> Sequence[int]:
        """Give a spring its slots, and return that of its force."""
        (link,), (force, tangent) = links, self.workspace.slots(2)
        preloaded = role == Role.PRELOADED_SPRING
        deformation = self.strained[link] if preloaded else self.deformations[link]
        self.spring_on[link] = len(self.springs)
        self.springs.append((deformation, values[0], force))
        self.parameters.append(values[:-1] if preloaded else values)
        self.tangents[link, link].append(tangent)
        recovery = self.workspace.times(MINUS_ONE, self.flexibility(values))
        self.plastic[link] = [(ONE, deformation), (recovery, force)]
        self.account(deformation, force, self.flexibility(values), ZERO)
        return [self.workspace.less(force, [(values[-1], ONE)]) if preloaded else force]

    def place_beam(self, role: Role, links: tuple[int, ...], values: range) -> Sequence[int]:
        """Give a hinged beam its slots, and return those of its moments."""
        workspace, pairs = self.workspace, couplings(role)
        state, trial = workspace.slots(BEAM_STATE), workspace.slots(BEAM_STATE)
        forces, tangents = workspace.slots(len(links)), workspace.slots(len(pairs))
        ends = self.deformations[links[0]], self.deformations[links[1]]
        self.beams.append((*ends, values.start, state.start, trial.start))
        self.commits += zip(trial, state, strict=True)
        for (a, b, _), tangent in zip(pairs, tangents, strict=True):
            self.tangents[links[a], links[b]].append(tangent)
        self.plastic |= {link: [(ONE, slot)] for link, slot in zip(links, trial, strict=True)}
        for end, link in enumerate(links):
            self.limits[link] = values[3 + 2 * end]
            self.account(trial[end], forces[end], ZERO, values[7 + end])
        return forces

    def account(self, *slots: int) -> None:
        if self.rate != ZERO:
            self.accounts.append((*slots, self.workspace.slots(ACCOUNT).start))

    def write_balance(self) -> None:
        terms = self.write_motion()
        self.write_viscosity(terms)
        self.place_dashpots(terms)
        if pushes := list(self.having(Role.PUSH)):
            # A spring to the displacement wanted keeps the matrix regular past a mechanism. The
            # factor on the forces is then found so that the spring carries nothing.
            control = [(values[1], self.sways[dof]) for (dof,), values in pushes]
            self.shortfall = self.workspace.less(self.drive[0], control, self.moving)
            self.pattern = {dof: values[0] for (dof,), values in pushes}
            if rows := {dof: values for (dof,), values in self.having(Role.ADAPTIVE)}:
                self.adaptive = AdaptiveForces(self.workspace, rows, self.pattern, self.moving)
                self.pattern = self.adaptive.pattern
                for dof, applied in self.adaptive.applied.items():
                    terms[dof].append((MINUS_ONE, applied))
            for (dof,), (_, weight, stiffness) in pushes:
                force = self.pattern[dof]
                pull = self.workspace.times(MINUS_ONE, self.workspace.times(weight, stiffness))
                terms[dof] += [(self.workspace.times(MINUS_ONE, force), self.factor)]
                terms[dof] += [(pull, self.shortfall)]
                self.demands.append((dof, self.workspace.times(pull, self.drive[0])))
        self.residuals = {
            dof: self.workspace.less(self.unbalanced[dof], terms[dof]) for dof in self.free
        }

    def write_motion(self) -> dict[int, list[Term]]:
        """The forces of inertia and damping, by Newmark's average acceleration."""
        workspace = self.workspace
        terms: dict[int, list[Term]] = defaultdict(list)
        velocities, grounds = self.velocities, []
        for now in self.drive:
            earlier = workspace.slot()
            self.commits.append((now, earlier))
            grounds.append(self.plus([now, earlier]))
        for (dof,), (mass, along, across, rate) in self.having(Role.INERTIA):
            before, back = workspace.slots(3), workspace.times(MINUS_ONE, rate)
            displacement = self.displacements[dof]
            moved = workspace.less(displacement, [(before[0], ONE)])
            velocity = workspace.less(ZERO, [(back, moved), (ONE, before[1])], self.inertial)
            change = [(back, velocity), (rate, before[1]), (ONE, before[2])]
            for influence, ground in zip((along, across), grounds, strict=True):
                change.append((workspace.times(MINUS_ONE, influence), ground))
            absolute = workspace.less(ZERO, change, self.inertial)
            self.commits += zip((displacement, velocity, absolute), before, strict=True)
            velocities[dof], self.accelerations[dof] = velocity, absolute
            terms[dof].append((mass, absolute))
            self.demands.append((dof, workspace.times(workspace.times(mass, along), self.drive[0])))
        for pair, (damping,) in self.having(Role.DAMPING):
            for dof, other in sorted({pair, pair[::-1]}):
                terms[dof].append((damping, velocities[other]))
        return terms

    def write_viscosity(self, terms: dict[int, list[Term]]) -> None:
        """Add the forces of dashpots on links, whose rates follow the same rule as velocities."""
        workspace, back = self.workspace, self.workspace.times(MINUS_ONE, self.rate)
        rates: dict[int, int] = {}
        forces: dict[int, list[Term]] = defaultdict(list)
        for links, (viscosity,) in self.having(Role.VISCOUS):
            for link, other in sorted({links, links[::-1]}):
                if other not in rates:
                    before, now = workspace.slots(2), self.deformations[other]
                    moved = [(back, now), (self.rate, before[0]), (ONE, before[1])]
                    rates[other] = workspace.less(ZERO, moved, self.inertial)
                    self.commits += zip((now, rates[other]), before, strict=True)
                forces[link].append((viscosity, rates[other]))
            stiffness = workspace.times(viscosity, self.rate)
            self.tangents[links[0], links[1]].append(workspace.times(stiffness, self.inertial))
        for link, own in forces.items():
            self.link_forces[link].append(force := workspace.sum(own))
            for dof, weight in self.links[link]:
                terms[dof].append((weight, force))

    def place_dashpots(self, terms: dict[int, list[Term]]) -> None:
        """Give slots to the dampers, and to the dashpots that follow a spring's tangent."""
        for role, table in ((Role.DAMPER, self.dampers), (Role.TANGENT_DASHPOT, self.lagging)):
            for (link,), values in self.having(role):
                state, answer = self.workspace.slots(3), self.workspace.slots(4)
                force, tangent, velocity, last = answer
                if role == Role.DAMPER:
                    self.damper_forces[link].append(force)
                else:
                    last = self.springs[self.spring_on[link]][2] + 1
                deformation = self.deformations[link]
                table.append((deformation, self.rate, values.start, state.start, answer.start))
                self.commits += zip((deformation, velocity, last), state, strict=True)
                self.tangents[link, link].append(tangent)
                for dof, weight in self.links[link]:
                    for master, share in self.ties.get(dof, [(dof, ONE)]):
                        terms[master].append((self.workspace.times(weight, share), force))

    def write_gauges(self) -> tuple[list[int], list[tuple[int, ...]]]:
        self.kinetic = self.workspace.sum(
            (self.workspace.times(mass, self.velocities[dof]), self.velocities[dof])
            for (dof,), (mass, *_) in self.having(Role.INERTIA)
        )
        readings: list[int] = []
        gauges: dict[Hashable, tuple[int, ...]] = {}
        for role, (indices, values) in self.rows:
            if role == Role.DEFORMATION:
                readings.append(self.deformations[indices[0]])
                start = gauges.get(values, (len(readings) - 1,))[0]
                gauges[values] = (start, len(readings), *values)
            elif role.is_gauge:
                terms = [
                    (weight, self.read(role, one)) for one, weight in _weighted(indices, values)
                ]
                terms += [(values[-3], ONE)] if role == Role.LINK_FORCE else []
                readings.append(self.workspace.sum(terms))
                weight = MINUS_ONE if role == Role.FORCE else ONE
                gauges[len(readings)] = (len(readings) - 1, len(readings), weight, *values[-2:])
        return readings, list(gauges.values())

    def read(self, role: Role, index: int) -> int:
        if role == Role.PLASTIC_DEFORMATION:
            return self.workspace.sum(self.plastic[index])
        if role == Role.LINK_FORCE:
            return self.plus(self.link_forces[index])
        if role == Role.SPARE_STIFFNESS:
            spare, commits = self.adaptive.write_step(self.sways, self.factor)
            self.commits += commits
            return spare
        if role in (Role.WORK, Role.GAIN):
            return self.work if role == Role.WORK else self.factor
        if role == Role.DAMPER_FORCE:
            return self.plus(self.damper_forces[index])
        sources = {Role.DISPLACEMENT: self.sways, Role.ACCELERATION: self.accelerations}
        return sources.get(role, self.unbalanced)[index]

    def motion_stiffnesses(self) -> Iterator[tuple[int, int, int]]:
        """What inertia and damping add to the matrix: two masters, and a slot."""
        times, rates = self.workspace.times, {}
        for (dof,), (mass, *_, rate) in self.having(Role.INERTIA):
            rates[dof] = rate
            yield dof, dof, times(times(mass, rate), rate)
        for (dof, other), (damping,) in self.having(Role.DAMPING):
            yield dof, other, times(damping, rates[dof])

    def write_factorisation(self) -> None:
        workspace, matrix = self.workspace, self.matrix
        moving = self.moving if self.has_gravity else ONE
        for (a, b), tangents in self.tangents.items():
            if self.links[a] and self.links[b]:
                matrix.add(self.plus(tangents), self.links[a], None if a == b else self.links[b])
        for a, b, stiffness in self.motion_stiffnesses():
            matrix.add(
                workspace.times(stiffness, self.inertial),
                [(a, ONE)],
                None if a == b else [(b, ONE)],
            )
        if pushes := {dof: values for (dof,), values in self.having(Role.PUSH)}:
            control = [(dof, values[1]) for dof, values in pushes.items()]
            matrix.add(workspace.times(pushes[0][2], moving), control)
        matrix.factorise()

    def write_solution(self) -> tuple[dict[int, int], int, int]:
        workspace, matrix = self.workspace, self.matrix
        control = {dof: values[1] for (dof,), values in self.having(Role.PUSH)}
        solved, factor_step = matrix.forward(self.residuals), ZERO
        if control:
            pushed = matrix.forward(self.pattern)
            read = matrix.forward(control)
            reach = workspace.less(
                workspace.sum((read[dof], pushed[dof]) for dof in control), (), INVERSE
            )
            missing = workspace.less(
                self.shortfall, [(read[d], solved[d]) for d in control], self.moving
            )
            factor_step = workspace.times(missing, reach)
            for dof in control:
                solved[dof] = self.plus([solved[dof]], [(pushed[dof], factor_step)])
        descent = workspace.sum((slot, slot) for slot in solved.values())
        return matrix.backward(solved), factor_step, descent

    def flexibilities(self) -> tuple[dict[int, int], dict[int, int]]:
        """The inverse of the initial matrix's diagonal, without and with inertia.

        They turn forces and moments alike into energies, so that one tolerance serves any units.
        """
        workspace = self.workspace
        terms: dict[int, list[Term]] = defaultdict(list)
        for role, (links, values) in self.rows:
            for a, b, column in couplings(role):
                for dof, weight in self.links[links[a]] if links[a] == links[b] else ():
                    terms[dof].append((values[column], workspace.times(weight, weight)))
        for tied, masters in self.ties.items():
            stiffness = workspace.sum(terms[tied])
            for master, weight in masters:
                terms[master].append((stiffness, workspace.times(weight, weight)))
        static = {dof: workspace.less(workspace.sum(terms[dof]), (), INVERSE) for dof in self.loads}
        for a, b, stiffness in self.motion_stiffnesses():
            terms[a] += [(stiffness, ONE)] if a == b else []
        dynamic = {
            dof: workspace.less(workspace.sum(terms[dof]), (), INVERSE) for dof in self.masters
        }
        return static, static | dynamic
