"""What a script takes for OpenSees: it records commands, and answers queries itself."""

import math
from typing import Any

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.linear import Linear
from seisfrag.importers.opensees.raw import TURN, Beam, Word, is_physical
from seisfrag.importers.opensees.recording import words as names
from seisfrag.importers.opensees.recording.loading import Loading
from seisfrag.importers.opensees.recording.words import CommandError
from seisfrag.importers.opensees.remarks import Unsupported

_REPLAYED = {"model", "node", "mass", "fix", "fixX", "fixY", "fixZ", "equalDOF"}
_REPLAYED |= {"uniaxialMaterial", "geomTransf", "section", "element"}
_CHANGING = _REPLAYED | {"wipe", "analyze", "remove", "sp", "imposedMotion"}
_BEYOND = 1e12  # ω², of the modes of masses that are next to nothing


class Recorder(Loading):
    """Answers from the linear model, or with placeholders once something is refused."""

    _linear: Linear | None = None
    _modes: tuple[Floats, Floats] | None = None

    @classmethod
    def commands(cls) -> list[str]:
        """Every name that it knows."""
        own = [name.removeprefix("do_") for name in dir(cls) if name.startswith("do_")]
        return [*own, *names.IDLE, *names.ZERO, *names.ZEROS, *names.REFUSED]

    def call(self, name: str, words: tuple[Word, ...]) -> Any:
        """Carry out a command.

        Raises:
            CommandError: its arguments are wrong.
        """
        if (method := getattr(self, f"do_{name}", None)) is None:
            if name not in names.IDLE + names.ZERO + names.ZEROS:
                self.refuse(name)
            return 0 if name in names.ZERO else [0.0] * 12 if name in names.ZEROS else None
        numbers = (word for word in words if isinstance(word, int | float))
        if name != "uniaxialMaterial" and not all(map(is_physical, numbers)):
            raise CommandError(f"{name}: one of its numbers is infinite, or of no physical size")
        try:
            answer = method(*words)
        except (CommandError, InputError) as error:
            raise CommandError(f"{name}: {error}") from None
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
            spelt = " ".join(map(str, (name, *words[:14])))
            raise CommandError(f"'{spelt}' does not have the arguments of that command") from None
        if name in _CHANGING:
            self._linear = None
        if name in _REPLAYED:
            self.model.commands.append((name, words))
            self._check_size()
        return answer

    def _check_size(self) -> None:
        """It ends the recording, since a script that never stops may catch any error."""
        for what, count, limit in (
            ("nodes", len(self.model.nodes), limits.SCRIPT_NODES),
            ("commands", len(self.model.commands), limits.SCRIPT_COMMANDS),
        ):
            if count > limit:
                cause = f"its model has more than the limit of {limit:,} {what}"
                self.finish((cause, self.locate()))

    def _equations(self) -> Linear | None:
        if self._linear is None and self.model.elements and not self.refused_elements:
            try:
                self._linear = Linear(self.model)
            except Unsupported:  # it is listed later, with the others
                return None
        return self._linear

    def _standing(self) -> Linear | None:
        return self._equations() if self.model.stood else None

    def _of_node(self, tag: int, values: Any, number: int | None) -> Any:
        own = [float(values[way]) for way in self.node(tag).freedoms]
        return own if number is None or number < 1 else own[int(number) - 1]

    def do_eigen(self, *words: Word) -> list[float]:
        if not 0 < (count := int(words[-1])) <= limits.DEGREES_OF_FREEDOM:
            raise CommandError(f"the number of modes is from 1 to {limits.DEGREES_OF_FREEDOM:,}")
        self.modes_found = count
        self.model.chained |= self._handler == "Transformation"
        if (linear := self._equations()) is None:
            self._modes = None
            return [(2 * math.pi * (2 * mode + 1)) ** 2 for mode in range(count)]
        values, shapes = linear.modes(self.model.stood)
        self._modes, self._rows = (values, shapes[:count].copy()), linear.index
        return [*values.tolist(), *[_BEYOND] * count][:count]

    def do_nodeEigenvector(self, tag: int, mode: int, number: int | None = None) -> Any:
        if not 1 <= mode <= self.modes_found:
            raise CommandError(f"'eigen' has not found mode {mode}")
        if self._modes is None or mode > len(self._modes[1]):
            return self._of_node(tag, np.ones(6), number)
        return self._of_node(tag, self._modes[1][mode - 1, self._rows[self.node(tag)]], number)

    def do_nodeDisp(self, tag: int, number: int | None = None) -> Any:
        linear = self._standing()
        values = linear.displacements[linear.index[self.node(tag)]] if linear else np.zeros(6)
        return self._of_node(tag, values, number)

    def do_nodeReaction(self, tag: int, number: int | None = None) -> Any:
        if (linear := self._standing()) is None:
            return self._of_node(tag, np.full(6, float(self.model.stood)), number)
        unbalanced = (linear.strains.T @ linear.forces).reshape(-1, 6) - linear.loads
        return self._of_node(tag, unbalanced[linear.index[self.node(tag)]], number)

    def _end_forces(self, tag: int) -> Floats:
        """(2, 6) in the global axes."""
        if (linear := self._standing()) is None:
            return np.full((2, 6), float(self.model.stood))
        element = self.model.elements[tag]
        rows = zip(linear.rows, linear.forces, strict=True)
        own = sum(row.weights * force for row, force in rows if row.element is element)
        return np.reshape(own + linear.held.get(element, np.zeros(12)), (2, 6))

    def do_eleForce(self, tag: int, number: int | None = None) -> Any:
        element = self.model.elements.get(tag)
        ways = list(element.nodes[0].freedoms if element else range(6))
        forces = self._end_forces(tag)[:, ways].ravel().tolist()
        return forces if number is None or number < 1 else forces[int(number) - 1]

    def do_eleResponse(self, tag: int, *what: Word) -> Any:
        element, kind = self.model.elements.get(tag), str(what[0]).lower().removesuffix("s")
        if kind in ("force", "globalforce"):
            return self.do_eleForce(tag)
        if isinstance(element, Beam) and kind in ("localforce", "basicforce"):
            cos, sin = np.subtract(element.nodes[1].at, element.nodes[0].at)[:2] / element.length
            turned = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
            local = (self._end_forces(tag)[:, [0, 1, TURN]] @ turned).ravel()
            return (local if kind == "localforce" else local[[3, 2, 5]]).tolist()
        if self._standing():
            self.note(f"'eleResponse {what[0]}' is answered with zeros.")
        return [0.0] * 12

    def do_basicForce(self, tag: int) -> Any:
        return self.do_eleResponse(tag, "basicForce")

    def do_nodeCoord(self, tag: int, axis: Word = None) -> Any:
        at = list(self.node(tag).at[: self.model.dimensions])
        number = "xyz".index(axis.lower()) + 1 if isinstance(axis, str) else axis
        return at if number is None or number < 1 else at[int(number) - 1]

    def do_nodeBounds(self) -> list[float]:
        places = np.array([node.at for node in self.model.nodes.values()])
        return [*places.min(axis=0).tolist(), *places.max(axis=0).tolist()]

    def do_nodeMass(self, tag: int, number: int | None = None) -> Any:
        return self._of_node(tag, self.node(tag).mass, number)

    def do_eleNodes(self, tag: int) -> list[int]:
        if tag in self.refused_elements:
            return list(self.model.nodes)[:2]
        return [node.tag for node in self.model.elements[tag].nodes]

    def do_getNodeTags(self, *_: Word) -> list[int]:
        return sorted(self.model.nodes)

    def do_getEleTags(self, *_: Word) -> list[int]:
        return sorted({*self.model.elements, *self.refused_elements})

    def do_getFixedNodes(self) -> list[int]:
        return sorted(tag for tag, node in self.model.nodes.items() if node.fixed)

    def do_getNDM(self, *_: Word) -> list[int]:
        return [self.model.dimensions]

    def do_getNDF(self, *tag: int) -> list[int]:
        return [len(self.node(*tag).freedoms if tag else self._freedoms)]

    def do_getTime(self) -> float:
        return self.time

    def do_getLoadFactor(self, tag: int) -> float:
        return self.model.patterns[tag].applied if tag in self.model.patterns else 0.0

    def do_getNP(self) -> int:
        return 1

    def do_version(self) -> str:
        return "3.7.1"
