"""A frame as the tables and the ``build`` of a script."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.bars import Bar
from seisfrag.components.materials import STEEL_MODULUS
from seisfrag.importers.opensees.export.materials import (
    Material,
    Materials,
    bilinear,
    legend,
    peak_oriented,
)
from seisfrag.importers.opensees.export.script import Script, literal
from seisfrag.importers.spelling import comment
from seisfrag.structures.frame import Frame

_RIGID = 1e3  # a joint's bars, over the stiffest section


def write_frame(frame: Frame, mean: Inputs, script: Script, pushed: bool) -> None:
    """Add the mean frame to ``script``.

    Raises:
        InputError: it has something that cannot be written.
    """
    if frame.walls:
        raise InputError("walls cannot be written for OpenSees", key=("structure", "walls"))
    for name in (name for name, node in frame.nodes.items() if node.inertia):
        key = ("structure", "nodes", name, "inertia")
        raise InputError("rotary inertia cannot be written for OpenSees", key=key)
    if frame.checks_members:
        script.note("The script does not check members against their 'shear_strength'.")
    for name in (name for name, node in frame.nodes.items() if node.inertia):
        cause = "rotary inertia cannot be written for OpenSees"
        raise InputError(cause, "Leave it out.", key=("structure", "nodes", name, "inertia"))
    if frame.shear_failure == "collapse" and any(s.shear_strength for s in frame.sections.values()):
        script.note("The study ends a run where a member reaches its shear strength.")
    _Writer(frame, mean, script).write(pushed)


class _Table(dict[str, Any]):
    def name(self, stem: str, row: Any) -> str:
        """That of an equal row, or else a new one."""
        name, count = stem, 1
        while literal(self.setdefault(name, row)) != literal(row):
            count += 1
            name = f"{stem} ({count})"
        return name


class _Writer:
    def __init__(self, frame: Frame, mean: Inputs, script: Script) -> None:
        self.frame, self.mean, self.script = frame, mean, script
        self.solver = frame.solver(mean)
        self.model, self.skeleton = self.solver.model, self.solver.model.skeleton
        self.materials = Materials(mean, script)
        self.names = [name.removeprefix("node ") for name in self.skeleton.node_names]

    def write(self, pushed: bool) -> None:
        script, skeleton = self.script, self.skeleton
        script.parts.add("frame")
        masses = [] if skeleton.masses is None else skeleton.masses[0].tolist()
        script.constant("MASSES", masses, "of the floors, from the ground up")
        script.tables += [
            "LINEAR, P_DELTA = 1, 2  # transformations",
            f"COLUMNS = {'P_DELTA' if self.frame.p_delta else 'LINEAR'}",
        ]
        sections = self._sections()
        script.table("SECTIONS", sections, ["GAv is the rigidity in shear."])
        hinges = self._hinges(pushed)
        stiffest = {
            key: max(s[key] * s["E"] for s in sections.values()) for key in "AI" if sections
        }
        script.build.append("frame = Frame()")
        self._joints(stiffest)
        self._members(hinges)
        self._bars()
        if skeleton.leaning_loads is not None and self.frame.p_delta:
            script.parts.add("leaning")
            own = (
                (_RIGID * stiffest["A"], 1.0, 1e-9 * stiffest["I"]) if stiffest else (1e12, 1, 1e-9)
            )
            script.constant("LEANING", own, "A, E and I")
            beside = 1.25 * skeleton.coordinates[0, :, 0].max() + skeleton.heights[0, 0]
            levels, loads = skeleton.levels[0].tolist(), skeleton.leaning_loads[0].tolist()
            script.call("frame.leaning_column", float(beside), levels, loads)
        script.build += ["", "floors = frame.stand()"]
        if masses:
            self._damping()

    def _sections(self) -> dict[str, dict[str, float]]:
        skeleton, rows = self.skeleton, {}
        uppers = [top for _, top in skeleton.end_sections] if skeleton.splices else []
        for name in dict.fromkeys([*skeleton.sections, *uppers]):
            section = self.frame.sections[name]
            own = {
                key: float(value[0]) for key, value in vars(section.rigidities(self.mean)).items()
            }
            given = getattr(section, "E", None)
            modulus = self.materials.number(given) if given else 1.0
            row = {"E": modulus, "A": own["axial"] / modulus, "I": own["flexural"] / modulus}
            row |= {"GAv": own["shear"]} if np.isfinite(own["shear"]) else {}
            rows[name] = row | ({"hardening": own["hardening"]} if own["hardening"] else {})
        return rows

    def _hinges(self, pushed: bool) -> list[list[str | None]]:
        """Add their table, and give each member's two names in it."""
        skeleton, table = self.skeleton, _Table()
        names = [["pin" if pin else None for pin in pins] for pins in skeleton.pins]
        table["pin"] = None  # keeps the name from a section
        for (member, end), row in self._hinge_materials(pushed):
            names[member][end] = table.name(skeleton.end_sections[member][end], row)
        del table["pin"]
        about = "Each hinge's initial stiffness and its material, with sagging positive."
        kinds = legend((material for _, material in table.values()), self.script)
        self.script.table("HINGES", table, [about, *kinds])
        return names

    def _hinge_materials(self, pushed: bool) -> Iterator[tuple[Any, tuple[float, Material]]]:
        if not len(self.model.places):
            return
        hinges, rule, script = self.solver.hinges, self.frame.hinges, self.script
        for own, _ in hinges.strengths.interactions[:1] if pushed else ():
            member, end = hinges.places[own[0]]
            raise InputError(
                "these hinges follow a P–M diagram in a push, which cannot be written for OpenSees",
                "Export a time history, which keeps the strengths under gravity.",
                key=("structure", "sections", self.skeleton.end_sections[member][end]),
            )
        if np.isfinite(hinges.strengths.rotations).any() and not pushed:
            script.note("The study ends a run where a hinge reaches its rotation capacity.")
        if self.solver.under_gravity()[1].any():
            script.note("Hinges yield under gravity, so periods here are longer than elastic ones.")
        parameters = {
            int(hinge): row
            for own, spring in hinges.own_rules
            for hinge, row in zip(own, spring.values(1)[0], strict=True)
        }
        for hinge, place in enumerate(self.model.places):
            stiffness, (most, least) = (
                float(hinges.springs[0, hinge]),
                hinges.yield_moments[0, hinge],
            )
            strengths = float(most), float(least)
            if own_rule := self.model.section_of(hinge).hinge:
                material = self.materials.of(own_rule, stiffness, strengths, parameters[hinge])
            elif rule.type == "bilinear":
                material = bilinear(stiffness, strengths, 0.0)
            else:
                exponent = self.materials.number(rule.unloading_exponent) * (rule.type == "takeda")
                material = peak_oriented(stiffness, strengths, exponent)
            yield place, (stiffness, material)

    def _joints(self, stiffest: dict[str, float]) -> None:
        skeleton, script, panels = self.skeleton, self.script, _Table()
        floors = {node: n for n, floor in enumerate(skeleton.floors, start=1) for node in floor}
        sizes = np.zeros((len(self.names), 2))
        sides: list[list[str]] = [[] for _ in self.names]
        loads = skeleton.nodal_loads[0].copy()
        for member, arms in enumerate([] if skeleton.arms is None else skeleton.arms[0]):
            upright, ends = int(skeleton.upright[0, member]), skeleton.ends[member]
            sizes[ends, upright] = 2 * arms
            loads[ends, 1] -= skeleton.uniform_loads[0, member] * arms
            for node, side in zip(
                ends, (("right", "left"), ("top", "bottom"))[upright], strict=True
            ):
                sides[node].append(side)
        laws = dict(self._panel_materials())
        for node, name in enumerate(self.names):
            place = name, *skeleton.coordinates[0, node].tolist()
            load = tuple(loads[node].tolist()) if loads[node].any() else None
            options: dict[str, Any] = {"floor": floors.get(node), "load": load}
            if node in laws:
                law = panels.name("panel", laws[node])
                script.call("frame.panel_zone", *place, *sizes[node].tolist(), law, **options)
            elif sizes[node].any():
                script.parts |= {"rigid"}
                faces = tuple(sides[node])
                script.call("frame.rigid_joint", *place, *sizes[node].tolist(), faces, **options)
            else:
                held = (np.flatnonzero(skeleton.restrained[node]) + 1).tolist()
                idle = skeleton.freedoms[node, 2] < 0 and 3 not in held  # every member is pinned
                script.call("frame.joint", *place, fix=tuple(held + [3] * int(idle)), **options)
        if skeleton.arms is not None:
            script.parts.add("arms")
            rigid = _RIGID * stiffest["A"], 1.0, _RIGID * stiffest["I"]
            script.constant("RIGID", rigid, "A, E and I of a joint's bars")
        if panels:
            script.parts.add("panel")
            about = "Moment against distortion. The last point only carries the last slope on."
            script.table("PANELS", panels, [about, *legend(panels.values(), script)])

    def _panel_materials(self) -> Iterator[tuple[int, Material]]:
        if (panels := self.skeleton.panels) is None:
            return
        hinges = self.solver.hinges
        strengths = hinges.yield_moments[0, hinges.in_members :, 0].reshape(-1, 2)
        slopes = self.model.members.stiffness[0, self.model.panel_rows][:, [0, 1, 3]]
        for node, (elastic, *parts), moments in zip(panels.nodes, slopes, strengths, strict=True):
            corners = np.sort(moments / parts)
            points = [
                (at, elastic * at + np.minimum(np.multiply(parts, at), moments).sum())
                for at in (*corners, max(1.0, 2 * corners[-1]))
            ]
            yield int(node), ("MultiLinear", *np.ravel(points).tolist())

    def _members(self, hinges: list[list[str | None]]) -> None:
        skeleton, splices = self.skeleton, self.skeleton.splices
        distances = dict(zip(splices.members, splices.distances[0], strict=True)) if splices else {}
        self.script.build.append("")
        for member, (start, end) in enumerate(skeleton.ends):
            splice, held = None, skeleton.other_end_forces[0, member]
            if member in distances:
                level = float(skeleton.coordinates[0, start, 1] + distances[member])
                splice = level, skeleton.end_sections[member][1]
            self.script.call(
                "frame.member",
                *(self.names[start], self.names[end], skeleton.sections[member]),
                hinges=tuple(hinges[member]) if any(hinges[member]) else None,
                load=float(skeleton.uniform_loads[0, member]),
                offset=0.0 if skeleton.stubs is None else float(skeleton.stubs[0, member, 0]),
                splice=splice,
                held=held.tolist() if held.any() else None,
            )

    def _bars(self) -> None:
        table, places = _Table(), self.skeleton.coordinates[0]
        for index, (bar, pairs) in enumerate(zip(self.frame.bars, self.skeleton.bars, strict=True)):
            for start, end in pairs:
                length = float(np.hypot(*(places[end] - places[start])))
                law = table.name(f"bar {index + 1}", self._bar_material(bar, length, index))
                self.script.call("frame.bar", self.names[start], self.names[end], law)
        if table:
            self.script.parts.add("bar")
            about = "Axial force against elongation."
            self.script.table("BARS", table, [about, *legend(table.values(), self.script)])

    def _bar_material(self, bar: Bar, length: float, index: int) -> Material:
        number, steel, units = self.materials.number, bar.steel, self.mean.units
        area = number(bar.area)
        if bar.hysteresis and bar.E:
            return self.materials.of(bar.hysteresis, number(bar.E) * area / length)
        if bar.concrete or steel is None or steel.buckles:
            raise InputError(
                "OpenSees has no material that follows this bar's rule",
                "Give the bar steel that does not buckle, or a 'hysteresis'.",
                key=(
                    "structure",
                    "bars",
                    index,
                    *(["concrete"] if bar.concrete else ["steel", "buckles"]),
                ),
            )
        usual = STEEL_MODULUS * units.metres**2 / units.newtons
        stiffness = (number(steel.E) if steel.E else usual) * area / length
        if steel.fy is None:
            return "Elastic", stiffness
        strength, hardening = number(steel.fy) * area, number(steel.hardening)
        if steel.corner_strain and steel.final_hardening:
            reach, corner = strength / stiffness, number(steel.corner_strain) * length
            top = strength + hardening * stiffness * (corner - reach)
            last = top + number(steel.final_hardening) * stiffness * (length - corner)
            return "MultiLinear", reach, strength, corner, top, length, last
        if steel.type == "menegotto_pinto":
            return "Steel02", strength, stiffness, hardening, 20.0, 0.925, 0.15
        return bilinear(
            stiffness, (strength, number(steel.fy_compression or steel.fy) * area), hardening
        )

    def _damping(self) -> None:
        script, damping = self.script, self.frame.damping
        if isinstance(damping, Quantity):
            ratios = literal(self.materials.number(damping))
        else:
            found = damping.coefficients(self.mean, self.solver.system.modes.frequencies)
            on_mass, on_stiffness = (float(each[0]) for each in found)
            if not on_stiffness:
                return script.call("ops.rayleigh", on_mass, 0.0, 0.0, 0.0)
            if damping.basis == "members":
                script.parts.add("members")
                return script.call("frame.damp_members", on_mass, on_stiffness)
            script.build += comment(
                "Rayleigh damping of the floors is not betaKinit, which would resist the hinges' "
                "rotation too. So each mode is given Rayleigh's ratio.",
                indent=4,
            )
            ratios = f"({literal(on_mass)} / w + {literal(on_stiffness)} * w) / 2"
        script.full_system = True
        return script.build.append(
            f"ops.modalDamping(*[{ratios} for w in frequencies(len(floors))])"
        )
