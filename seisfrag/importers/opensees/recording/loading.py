"""The commands that load and analyse a model. They decide where the recording ends."""

from collections.abc import Callable
from typing import NoReturn

from seisfrag.importers.opensees.raw import Beam, Definition, Pattern, RawModel, SpanLoad, Word, X
from seisfrag.importers.opensees.recording.building import Building, by_freedom
from seisfrag.importers.opensees.recording.words import CommandError, from_text, split
from seisfrag.importers.opensees.remarks import Place

_CONSTANT = ("Constant", "ConstantSeries", "Const")
_LINEAR = ("Linear", "LinearSeries")


class Loading(Building):
    """Patterns, gravity, and the first analysis that is not of gravity.

    Args:
        deliver: takes the model and ends the process, since a script may catch any exception.
    """

    def __init__(
        self, locate: Callable[[], Place], deliver: Callable[[RawModel], NoReturn]
    ) -> None:
        self._deliver = deliver
        super().__init__(locate)

    def clear(self) -> None:
        super().clear()
        self.time, self.modes_found = 0.0, 0
        self._series: dict[int, Definition] = {}
        self._pattern: Pattern | None = None
        self.do_wipeAnalysis()

    def finish(self, error: tuple[str, Place | None] | None = None) -> NoReturn:
        """End the recording."""
        self.model.error = error
        for what, place in self.others if self.refused_elements else ():
            self.model.remarks.refuse(what, place)
        for pattern in self.model.patterns.values() if self.model.stood else ():
            if (
                not pattern.applied
                and not self._is_lateral(pattern)
                and (pattern.nodal or pattern.spans)
            ):
                text = "This pattern was not applied with gravity, and is left out."
                self.model.remarks.note(text, pattern.place)
        self._deliver(self.model)

    def do_wipe(self, *_: Word) -> None:
        if self.model.elements or self.refused_elements:
            self.finish()
        self.clear()

    def do_wipeAnalysis(self) -> None:
        self._transient, self._handler = False, "Transformation"
        self._integrator: tuple[Word, ...] = ("LoadControl", 1.0)

    def do_constraints(self, handler: str, *_: Word) -> None:
        self._handler = self.model.handler = handler

    def do_integrator(self, *words: Word) -> None:
        self._integrator = words

    def do_analysis(self, kind: str, *_: Word) -> None:
        self._transient = kind != "Static"

    def do_timeSeries(self, *words: Word) -> None:
        self.define(self._series, "timeSeries", *words)

    def _find_series(self, given: Word) -> Definition:
        if isinstance(given, str):  # Tcl may spell it out in place
            kind, *words = given.split()
            return Definition(kind, tuple(map(from_text, words)), self.locate())
        if given not in self._series:
            raise CommandError(f"there is no timeSeries {given}")
        return self._series[given]

    def do_pattern(self, kind: str, tag: int, *words: Word) -> None:
        flags, self._pattern = split(words)[1], None
        factor = (flags.get("-fact") or flags.get("-factor") or [1.0])[0]
        if kind == "Plain":
            series = self._find_series(words[0])
            factor *= split(series.words)[1].get("-factor", [1.0])[0]
            if tag in self.model.patterns:
                raise CommandError(f"pattern {tag} already exists")
            self._pattern = self.model.patterns[int(tag)] = Pattern(series, factor, self.locate())
        elif kind == "UniformExcitation" and flags.get("-accel"):
            path = split(self._find_series(flags["-accel"][0]).words)[1]
            if path.get("-filePath") and path.get("-dt"):
                factor *= path.get("-factor", [1.0])[0]
                file, step = str(path["-filePath"][0]), path["-dt"][0]
                self.model.record = {"file": file, "dt": step, "scale": factor}

    def _current(self, flags: dict[str, list[Word]]) -> Pattern:
        pattern = (
            self.model.patterns[flags["-pattern"][0]] if "-pattern" in flags else self._pattern
        )
        if pattern is None:
            raise CommandError("there is no Plain pattern to hold the load")
        return pattern

    def do_load(self, tag: int, *words: Word) -> None:
        forces, flags = split(words)
        for node in self.nodes_if_any("load", tag):
            self._current(flags).nodal.append((node, by_freedom(node, forces)))

    def do_sp(self, tag: int, number: int, value: float, *words: Word) -> None:
        node = self.node(tag)
        if value:
            self._current(split(words)[1]).imposes = True
        else:
            node.fixed.add(node.freedoms[int(number) - 1])

    def do_imposedMotion(self, tag: int, number: int, *_: Word) -> None:
        self.do_sp(tag, number, 0.0)
        self.note("Supports with an imposed motion are taken to move as one.")

    def do_eleLoad(self, *words: Word) -> None:
        spelt = [f"-{w}" if str(w).lower() in ("beamuniform", "beampoint") else w for w in words]
        flags = {flag.lower(): values for flag, values in split(spelt)[1].items()}
        low, high = flags.get("-range", (1, 0))
        tags = [*flags.get("-ele", ()), *(t for t in self.model.elements if low <= t <= high)]
        position = None
        if "-beampoint" in flags:
            across, position, along = [*flags["-beampoint"], 0.0][:3]
        elif 0 < len(flags.get("-beamuniform", ())) < 3:
            across, along = [*flags["-beamuniform"], 0.0][:2]
        else:
            if not self.refused_elements.issuperset(tags):
                self.refuse("eleLoad other than -beamUniform over a whole beam, or -beamPoint")
            return
        for tag in (tag for tag in tags if tag not in self.refused_elements):
            if not isinstance(beam := self.model.elements.get(tag), Beam):
                self.note("'eleLoad' names an element that is no beam, and so does nothing there.")
                continue
            first, last = beam.nodes
            cos, sin = ((last.at[axis] - first.at[axis]) / beam.length for axis in (0, 1))
            force = along * cos - across * sin, along * sin + across * cos
            self._current({}).spans.append(SpanLoad(beam, force, position))

    def do_loadConst(self, *words: Word) -> None:
        for pattern in self.model.patterns.values():
            pattern.constant = True
        self.time = float(split(words)[1].get("-time", [self.time])[0])

    def do_setTime(self, time: float) -> None:
        self.time = float(time)

    def do_reset(self) -> None:
        self.time = 0.0

    def do_remove(self, what: str, *tags: Word) -> None:
        if what in ("loadPattern", "pattern"):
            self.model.patterns.pop(tags[0], None)
        elif what == "timeSeries":
            self._series.pop(tags[0], None)
        elif not what.startswith("recorder"):
            self.refuse(f"remove {what}")

    def do_modalDamping(self, *ratios: float) -> None:
        if not self.modes_found:
            raise CommandError("'eigen' must be called before 'modalDamping'")
        each = (
            ratios[: self.modes_found]
            if len(ratios) >= self.modes_found
            else ratios[:1] * self.modes_found
        )
        self.model.modal_ratios, self.model.damping_place = tuple(map(float, each)), self.locate()

    do_modalDampingQ = do_modalDamping

    def _is_lateral(self, pattern: Pattern) -> bool:
        up = self.model.vertical
        forces = [forces[:3] for _, forces in pattern.nodal] + [
            [*s.force, 0] for s in pattern.spans
        ]
        sideways = sum(abs(each[way]) for each in forces for way in range(3) if way != up)
        return pattern.imposes or sideways > 1e-6 * sum(abs(f) for each in forces for f in each)

    def do_analyze(self, steps: int = 1, *dt: float) -> int:
        model, (integrator, *settings) = self.model, self._integrator
        if self._transient:
            self.finish()
        growing = [pattern for pattern in model.patterns.values() if not pattern.constant]
        lateral = [pattern for pattern in growing if self._is_lateral(pattern)]
        if lateral or integrator != "LoadControl":
            total = sum(forces[X] for pattern in lateral for _, forces in pattern.nodal)
            led = integrator == "DisplacementControl"
            reach = abs(steps * settings[2]) if led and steps > 1 else None
            model.push = (settings[2] if led else total, reach) if total else None
            if model.stood:
                for pattern in (
                    each for each in growing if each.applied and each.series.kind in _LINEAR
                ):
                    text = "Without 'loadConst' this gravity would change in the push. It is held."
                    model.remarks.note(text, pattern.place)
            self.finish()
        self.time += steps * settings[0]
        for pattern in growing:
            if pattern.series.kind not in _CONSTANT + _LINEAR:
                self.refuse(f"gravity that follows a {pattern.series.kind} series")
            pattern.applied = pattern.factor * (
                self.time if pattern.series.kind in _LINEAR else 1.0
            )
        model.stood = model.stood or any(pattern.applied for pattern in growing)
        return 0
