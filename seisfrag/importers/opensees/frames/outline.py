"""A frame's points and members, once coincident nodes are merged and springs are hinges."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.importers.opensees.chain import FREE, RIGID
from seisfrag.importers.opensees.laws import Law
from seisfrag.importers.opensees.linear import HELD, Linear, Row, classes, holding_forces
from seisfrag.importers.opensees.raw import TURN, Beam, Element, Node, X, Y
from seisfrag.importers.opensees.remarks import Place

_SAME_PLACE = 2e-6  # of the frame's size


@dataclass(eq=False)
class Point:
    """Nodes at one place that move together, though they may turn apart."""

    x: float
    y: float
    sway: int  # its equation along x
    lift: int  # and along y
    nodes: list[Node] = field(default_factory=list)
    turn_held: bool = False
    members: list["Member"] = field(default_factory=list)
    mass: float = 0.0
    weight: float = 0.0  # downward
    moment: float = 0.0
    faults: list[tuple[str, Place]] = field(default_factory=list)  # none matter in a leaning column


@dataclass(eq=False)
class Member:
    """A beam with the springs at its ends. It runs upwards, or else to the right."""

    beam: Beam
    ends: tuple[Point, Point]
    nodes: tuple[Node, Node]
    flexibility: Floats  # (2, 2) of its end rotations, springs included
    axial: float  # EA
    hinges: list[Law | None] = field(default_factory=lambda: [None, None])  # sagging is positive
    pins: list[bool] = field(default_factory=lambda: [False, False])
    load: float = 0.0  # downward, per length
    held: Floats = field(default_factory=lambda: np.zeros(6))  # any other, along x and y
    hardening: float = 0.0  # the share of it that a twin without hinges made up

    @property
    def upright(self) -> bool:
        """Whether it is steeper than 45°."""
        return abs(self.ends[1].y - self.ends[0].y) > abs(self.ends[1].x - self.ends[0].x)

    @property
    def rigidity(self) -> float:
        """EI of its element."""
        return self.beam.modulus * self.beam.inertia


@dataclass(frozen=True, eq=False)
class Bar:
    """A link that carries axial force alone."""

    element: Element
    ends: tuple[Point, Point]
    law: Law


class Outline:
    """Of a plane model with beams.

    Args:
        lateral: the mass times the first ω², against which a spring along x or y is rigid.
    """

    def __init__(self, linear: Linear, lateral: float) -> None:
        self.linear, self.remarks = linear, linear.model.remarks
        self._beams = [each for each in linear.model.elements.values() if isinstance(each, Beam)]
        lengths = np.array([beam.length for beam in self._beams])
        bendings = np.array([beam.modulus * beam.inertia for beam in self._beams]) / lengths
        yielding = {
            n for row in linear.rows if row.law and not row.law.elastic for n in row.element.nodes
        }
        hinged = np.array([not yielding.isdisjoint(beam.nodes) for beam in self._beams])
        weights = lengths**2 * np.where(hinged, 1.0, 0.1)
        # EI/L of an ordinary member: a joint's bars are short, and a leaning column has no hinges.
        self.bending = float(np.quantile(bendings, 0.5, weights=weights, method="inverted_cdf"))
        places = np.array([node.at[:2] for node in linear.nodes])
        self.tolerance = _SAME_PLACE * float(np.ptp(places, axis=0).max())
        self._places = np.column_stack([_snapped(axis, self.tolerance) for axis in places.T])
        self._faults: list[tuple[Node, str, Place]] = []
        self._turning: list[Row] = []
        self._axial: list[Row] = []
        self.equations = linear.tied(self._sort_springs(lateral))
        self.point_of = self._merge()
        self.points = list(dict.fromkeys(self.point_of.values()))
        self.members = [self._member(beam) for beam in self._beams]
        self.bars = [self._bar(row) for row in self._axial]
        self._find_hinges()
        self._add_loads()
        for node, what, place in self._faults:
            self.point_of[node].faults.append((what, place))

    def _sort_springs(self, lateral: float) -> list[tuple[int, int]]:
        """Set aside those that turn and those that are bars, and give the rigid ones as ties."""
        linear, ties, beside = self.linear, [], defaultdict(list)
        reach = np.ptp(self._places[:, Y]) / 10
        for beam in self._beams:
            for node in beam.nodes:
                beside[node].append(6 * beam.modulus * beam.inertia / beam.length)
        for row in (row for row in linear.rows if row.law):
            assert row.law
            nodes, weights, place = row.element.nodes, row.weights, row.element.place
            first, last = (linear.index[node] for node in nodes)
            ways = [way for way in (X, Y, TURN) if abs(weights[6 + way]) > 1e-9]
            span = self._places[last] - self._places[first]
            usual = least = lateral
            if ways == [TURN]:
                usual = min([*beside[nodes[0]], *beside[nodes[1]]], default=6 * self.bending)
                # Beside a rigid column, the spring that the whole structure stands on is not free.
                least = min(usual, 6 * self.bending, lateral * reach**2)
            free = abs(row.stiffness) <= FREE * least
            if not ways or (free and row.law.elastic):
                continue
            if row.law.dampers:
                self.remarks.refuse("a damper in a frame", place)
            elif (
                span.any()
                and TURN not in ways
                and abs(weights[6] * span[1] - weights[7] * span[0]) <= self.tolerance
            ):
                self._axial.append(row)
            elif row.law.elastic and row.stiffness >= RIGID * usual and len(ways) == 1:
                ties.append((6 * first + ways[0], 6 * last + ways[0]))
            elif ways == [TURN]:
                self._turning += [] if free else [row]
            elif any(linear.equations[first, way] != linear.equations[last, way] for way in ways):
                what = f"a {row.element.kind} spring along x or y that is neither rigid nor a bar"
                self._faults += [(node, what, place) for node in nodes[1:]]
        return ties

    def _merge(self) -> dict[Node, Point]:
        points: dict[tuple[float, float, int, int], Point] = {}
        found = {}
        for index, node in enumerate(self.linear.nodes):
            key = (*self._places[index].tolist(), *self.equations[index, :2].tolist())
            point = found[node] = points.setdefault(key, Point(*key))
            point.nodes.append(node)
            point.mass += self.linear.masses[index, X] * (point.sway != HELD)
        for way, name in ((Y, "y"), (TURN, "rotation")):
            first: dict[int, Point] = {}
            for node, equation in zip(self.linear.nodes, self.equations[:, way], strict=True):
                if equation != HELD and first.setdefault(equation, found[node]) is not found[node]:
                    what = f"a tie in {name} between nodes that do not move as one point"
                    places = (
                        tie.place
                        for tie in self.linear.model.ties
                        if node in (tie.leader, tie.follower) and way in tie.freedoms
                    )
                    self._faults.append((node, what, next(places, node.place)))
        return found

    def _member(self, beam: Beam) -> Member:
        (k11, k22, k12), nodes, pins = beam.bending, beam.nodes, list(beam.released)
        across, up = (nodes[1].at[axis] - nodes[0].at[axis] for axis in (X, Y))
        if (up if abs(up) > abs(across) else across) < 0:
            k11, k22, nodes, pins = k22, k11, (nodes[1], nodes[0]), pins[::-1]
        scale = beam.modulus * beam.inertia / beam.length or 1e-12 * (self.bending or 1.0)
        flexibility = np.linalg.inv(scale * np.array([[k11, k12], [k12, k22]]))
        ends = self.point_of[nodes[0]], self.point_of[nodes[1]]
        member = Member(beam, ends, nodes, flexibility, beam.modulus * beam.area, pins=pins)
        for point in ends:
            point.members.append(member)
        return member

    def _bar(self, row: Row) -> Bar:
        assert row.law
        first, last = row.element.nodes
        stretches = row.weights[6:8] @ np.subtract(last.at[:2], first.at[:2]) > 0
        law = row.law if stretches else row.law.scaled(1, -1)
        return Bar(row.element, (self.point_of[first], self.point_of[last]), law)

    def hub(self, node: Node) -> int:
        """The equation of a node's rotation."""
        return int(self.equations[self.linear.index[node], TURN])

    def _find_hinges(self) -> None:
        # By point, then by two hubs in order: the law of the second's turn against the first's.
        springs: dict[Point, dict[tuple[int, int], Law]] = defaultdict(dict)
        places: dict[Point, Place] = {}
        self._springs, self._spring_places = springs, places
        for row in self._turning:
            assert row.law
            point, other = (self.point_of[node] for node in row.element.nodes)
            first, last = map(self.hub, row.element.nodes)
            places[point] = row.element.place
            if point is not other:
                what = "a rotational spring whose nodes are not tied in x and y at one place"
                self._faults += [(row.element.nodes[1], what, row.element.place)]
            elif first != last:
                law = row.law.scaled(1, np.sign(row.weights[6 + TURN] * (last - first)))
                pair = min(first, last), max(first, last)
                springs[point][pair] = springs[point].get(pair, Law()) + law
        for point in self.points:
            if not self._settle(point, springs):
                what = "a rotational spring or pin that is not at the end of a single member"
                point.faults.append((what, places.get(point, point.nodes[-1].place)))

    def springs_at(self, point: Point) -> list[tuple[Law, Place]]:
        """Those that turn, and are neither rigid nor free."""
        return [(law, self._spring_places[point]) for law in self._springs.get(point, {}).values()]

    def _settle(self, point: Point, springs: dict[Point, dict[tuple[int, int], Law]]) -> bool:
        """Choose the hub that is the joint. Each other one must be the end of one member."""
        ends = defaultdict(list)
        for member in point.members:
            if not member.pins[end := member.ends.index(point)]:
                ends[self.hub(member.nodes[end])].append((member, end))
        own = dict(springs.get(point, {}))
        for pair in list(own):  # a spring that leads to nothing carries nothing
            if any(
                hub != HELD and not ends[hub] and sum(hub in p for p in own) == 1 for hub in pair
            ):
                del own[pair]
        sprung = [hub for pair in own for hub in pair]
        hubs = [hub for hub in dict.fromkeys([*ends, *sprung]) if ends[hub] or hub in sprung]
        if not hubs:
            return True

        def claim(hub: int) -> tuple[object, ...]:
            """To be the joint. Of two members, the hinge is that one's which has its like at its
            other end, or else the beam's, or else the more flexible one's."""
            count, like, stiffness = len(ends[hub]), False, 0.0
            if count == 1 and hub in sprung:
                member, end = ends[hub][0]
                far = springs.get(member.ends[1 - end], {})
                slopes = [
                    law.stiffness for p, law in far.items() if self.hub(member.nodes[1 - end]) in p
                ]
                like = any(law.stiffness in slopes for law in own.values())
                stiffness = member.rigidity / member.beam.length * (10 if member.upright else 1)
            return (
                hub == HELD,
                sprung.count(hub) > 1 or count > 1,
                hub in sprung,
                not like,
                stiffness,
            )

        joint = max(hubs, key=claim)
        point.turn_held = joint == HELD
        for hub in hubs:
            pair = min(hub, joint), max(hub, joint)
            if hub == joint and (len(hubs) == 1 or hub == HELD or len(ends[hub]) != 1 or own):
                continue
            if len(ends[hub]) != 1 or sprung.count(hub) != (pair in own):
                return False
            member, end = ends[hub][0]
            if (law := own.get(pair)) is None:
                member.pins[end] = True
                continue
            member.flexibility[end, end] += 1 / law.stiffness
            if not law.elastic:
                member.hinges[end] = law.scaled(1, (1 if hub > joint else -1) * (1 - 2 * end))
        return True

    def _add_loads(self) -> None:
        model, members = self.linear.model, {member.beam: member for member in self.members}
        for load in model.span_gravity():
            member = members[load.beam]
            if load.position is None and load.force[Y] <= 0:
                member.load -= load.force[Y]
            else:
                member.held += np.roll(holding_forces(load), 3 * (member.nodes != load.beam.nodes))
        for node, forces in model.nodal_gravity():
            point = self.point_of[node]
            point.weight -= forces[Y] * (point.lift != HELD)
            own = [member for member in point.members if node in member.nodes]
            end = own[0].nodes.index(node) if own else 0
            if forces[TURN] and len(own) == 1 and (own[0].hinges[end] or own[0].pins[end]):
                # A small one only gives a stiffened element the fixed-end moments of the whole.
                if abs(forces[TURN]) > 0.2 * own[0].load * own[0].beam.length ** 2 / 12:
                    own[0].held[2 + 3 * end] -= forces[TURN]
            elif self.hub(node) != HELD:
                point.moment += forces[TURN]

    def parts(self, links: set[Member | Bar]) -> dict[Point, int]:
        """A label for each point, equal for those that are joined by more than ``links``."""
        index = {point: number for number, point in enumerate(self.points)}
        joining: list[Member | Bar] = [*self.members, *self.bars]
        pairs = (
            (index[each.ends[0]], index[each.ends[1]]) for each in joining if each not in links
        )
        return dict(zip(self.points, classes(len(index), pairs).tolist(), strict=True))


def _snapped(values: Floats, tolerance: float) -> Floats:
    """With each value that is within ``tolerance`` of the one below it made equal to that."""
    order = np.argsort(values)
    starts = np.diff(values[order], prepend=-np.inf) > tolerance
    snapped = np.empty_like(values)
    snapped[order] = values[order][starts][np.cumsum(starts) - 1]
    return snapped
