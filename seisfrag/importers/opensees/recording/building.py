"""The commands that define a model. Each is the method ``do_`` and its name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from seisfrag.importers.opensees.raw import TURN, Definition, Link, Node, RawModel, Tie, Word
from seisfrag.importers.opensees.recording.elements import SUPPORTED, read_element
from seisfrag.importers.opensees.recording.words import CommandError, split
from seisfrag.importers.opensees.remarks import Place, Unsupported


class Building:
    """Nodes, materials, elements, ties and damping.

    Args:
        locate: gives the script's present line.
    """

    def __init__(self, locate: Callable[[], Place]) -> None:
        self.locate, self.model = locate, RawModel()
        self.clear()

    def clear(self) -> None:
        """Start again with nothing."""
        self.model = RawModel(remarks=self.model.remarks)
        self.transformations: dict[int, Definition] = {}
        self.sections: dict[int, Definition] = {}
        self.others: list[tuple[str, Place]] = []  # that matter only if some element is refused
        self.refused_elements: set[int] = set()
        self._freedoms: tuple[int, ...] = ()
        self._regions = False

    def note(self, text: str) -> None:
        """A note at the present line."""
        self.model.remarks.note(text, self.locate())

    def refuse(self, what: str) -> None:
        """Something unsupported at the present line. The script goes on, to complete the list."""
        self.model.remarks.refuse(what, self.locate())

    def node(self, tag: Word) -> Node:
        """The node of a tag."""
        if tag not in self.model.nodes:
            raise CommandError(f"there is no node {tag}")
        return self.model.nodes[tag]

    def nodes_if_any(self, command: str, *tags: Word) -> list[Node]:
        """None if one is missing: some versions of OpenSees only warn of that."""
        if all(tag in self.model.nodes for tag in tags):
            return [self.model.nodes[tag] for tag in tags]
        self.note(f"'{command}' names a node that does not exist, and so does nothing.")
        return []

    def define(
        self, table: dict[int, Definition], name: str, kind: str, tag: int, *words: Word
    ) -> None:
        """As in OpenSees, the first definition of a tag stands."""
        first = table.setdefault(int(tag), Definition(kind, words, self.locate()))
        if (first.kind, first.words) != (kind, words):
            self.note(f"A {name} is defined again with other values. The first definition stands.")

    def do_model(self, *words: Word) -> None:
        flags = split(words)[1]
        dimensions = int(flags["-ndm"][0])
        count = int(flags.get("-ndf", [dimensions * (dimensions + 1) // 2])[0])
        self.model.dimensions = max(self.model.dimensions, dimensions)
        self._freedoms = ((0, 1, TURN) if dimensions == 2 else tuple(range(6)))[:count]

    def do_node(self, tag: int, *words: Word) -> None:
        if not self._freedoms:
            raise CommandError("'model' has not been called")
        numbers, flags = split(words)
        x, y, z = map(float, [*numbers[: self.model.dimensions], 0, 0, 0][:3])
        freedoms = self._freedoms[: int(flags["-ndf"][0])] if "-ndf" in flags else self._freedoms
        node = self.model.nodes.setdefault(
            int(tag), Node(int(tag), (x, y, z), freedoms, self.locate())
        )
        if node.at != (x, y, z):
            raise CommandError(f"node {tag} already exists, at {node.place}")
        if "-mass" in flags:
            self.do_mass(tag, *flags["-mass"])

    def do_mass(self, tag: int, *masses: float) -> None:
        for node in self.nodes_if_any("mass", tag):
            node.mass = by_freedom(node, masses)

    def do_fix(self, tag: int, *held: int) -> None:
        for node in self.nodes_if_any("fix", tag):
            node.fixed |= {way for way, flag in enumerate(by_freedom(node, held)) if flag}

    def _fix_along(self, axis: int, level: float, *words: Word) -> None:
        held, flags = split(words)
        for node in self.model.nodes.values():
            if abs(node.at[axis] - level) <= flags.get("-tol", [1e-10])[0]:
                self.do_fix(node.tag, *held)

    def do_fixX(self, *words: Word) -> None:
        self._fix_along(0, *words)

    def do_fixY(self, *words: Word) -> None:
        self._fix_along(1, *words)

    def do_fixZ(self, *words: Word) -> None:
        self._fix_along(2, *words)

    def do_equalDOF(self, leader: int, follower: int, *numbers: int) -> None:
        if nodes := self.nodes_if_any("equalDOF", leader, follower):
            own = nodes[1].freedoms
            freedoms = tuple(own[int(n) - 1] for n in numbers if 1 <= n <= len(own))
            if len(freedoms) < len(numbers):
                self.note("'equalDOF' names a freedom that its nodes do not have.")
            self.model.ties.append(
                Tie(nodes[0], nodes[1], freedoms if numbers else own, self.locate())
            )

    def do_uniaxialMaterial(self, *words: Word) -> None:
        self.define(self.model.materials, "uniaxialMaterial", *words)

    def do_geomTransf(self, *words: Word) -> None:
        self.define(self.transformations, "geomTransf", *words)

    def do_section(self, kind: str, *words: Word) -> None:
        self.define(self.sections, "section", kind, *words)
        if kind != "Elastic":
            self.others.append((f"section {kind}", self.locate()))

    def do_nDMaterial(self, kind: str, *words: Word) -> None:
        self.others.append((f"nDMaterial {kind}", self.locate()))

    def do_element(self, kind: str, tag: int, *words: Word) -> None:
        model, place = self.model, self.locate()
        if tag in model.elements:
            raise CommandError(f"element {tag} already exists, at {model.elements[tag].place}")
        try:
            if kind.lower() not in SUPPORTED:
                raise Unsupported(f"element {kind}")
            nodes = self.node(words[0]), self.node(words[1])
            common: dict[str, Any] = {"tag": int(tag), "kind": kind, "nodes": nodes, "place": place}
            element = read_element(
                common, words[2:], model.dimensions, self.transformations, self.sections
            )
        except Unsupported as refusal:
            self.refused_elements.add(tag)
            model.remarks.refuse(refusal.what, refusal.place or place)
            return
        for spring in element.springs if isinstance(element, Link) else ():
            if spring.material not in model.materials:
                raise CommandError(f"there is no uniaxialMaterial {spring.material}")
        model.elements[int(tag)] = element

    def do_rayleigh(self, *factors: float) -> None:
        if self._regions:
            self.note("'rayleigh' overwrites the damping that earlier regions had set.")
        if not self.model.elements:
            self.note("'rayleigh' comes before the elements, and so does not damp them.")
        self._damp(list(self.model.nodes), list(self.model.elements), factors)

    def do_region(self, tag: int, *words: Word) -> None:
        model, flags = self.model, split(words)[1]
        if "rayleigh" in words:
            self.note("Without its dash, 'rayleigh' in a region has no effect.")
        if "-damp" in flags:
            self.refuse("region with -damp")
        if not any(factors := flags.get("-rayleigh", [])):  # OpenSees passes over four zeros
            return
        nodes, elements = (
            _listed(flags, "-node", model.nodes),
            _listed(flags, "-ele", model.elements),
        )
        alone = any("Only" in flag for flag in flags)
        if any(flag.startswith("-ele") for flag in flags):
            ends = (node.tag for each in elements for node in model.elements[each].nodes)
            nodes = set() if alone else set(ends)
            if not factors[0] and any(
                model.nodes[n].alpha and any(model.nodes[n].mass) for n in nodes
            ):
                self.note(
                    "This region sets its elements' nodes too, and so ends their mass damping."
                )
        elif not alone:
            each_one = model.elements.values()
            elements = {each.tag for each in each_one if all(n.tag in nodes for n in each.nodes)}
        self._regions = True
        self._damp(list(nodes), list(elements), factors)

    def do_setElementRayleighDampingFactors(self, tag: int, *factors: float) -> None:
        self._damp([], [tag] if tag in self.model.elements else [], factors)

    def _damp(
        self, nodes: Sequence[int], elements: Sequence[int], factors: Sequence[float]
    ) -> None:
        on_mass, current, initial, committed = map(float, factors[:4])
        self.model.damping_place = self.locate()
        for tag in nodes:
            self.model.nodes[tag].alpha = on_mass
        for tag in elements:
            self.model.elements[tag].rayleigh = on_mass, current, initial, committed


def _listed(flags: Mapping[str, list[Word]], stem: str, known: Collection[int]) -> set[int]:
    """The tags after the flags that start with ``stem``, one by one or as a range."""
    found: set[int] = set()
    for flag, tags in flags.items():
        if flag.startswith(stem) and "Range" in flag:
            found |= {tag for tag in known if min(tags[:2]) <= tag <= max(tags[:2])}
        elif flag.startswith(stem):
            found |= {tag for tag in tags if tag in known}
    return found


def by_freedom(node: Node, values: Sequence[float]) -> list[float]:
    """Six values, from one for each of a node's own freedoms."""
    spread = [0.0] * 6
    for way, value in zip(node.freedoms, values, strict=False):
        spread[way] = float(value)
    return spread
