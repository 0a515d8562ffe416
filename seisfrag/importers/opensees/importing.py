"""A script as the text of a study."""

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.base.units import Units
from seisfrag.importers.opensees.check import MODES, check_study, spell_periods
from seisfrag.importers.opensees.damping import damping_of, isolated_damping
from seisfrag.importers.opensees.frames.recognising import recognise_frame
from seisfrag.importers.opensees.linear import TINY_MASS, Linear, Sway
from seisfrag.importers.opensees.materials import Laws
from seisfrag.importers.opensees.raw import Beam, Link, RawModel, X, Y, Z
from seisfrag.importers.opensees.recognised import Recognised, rounded
from seisfrag.importers.opensees.recording.replay import has_opensees, replay
from seisfrag.importers.opensees.recording.running import record
from seisfrag.importers.opensees.recording.tcl import NO_TCL
from seisfrag.importers.opensees.remarks import Place, Unsupported
from seisfrag.importers.opensees.sticks import recognise_stick
from seisfrag.importers.spelling import block, comment, flow, head

_LONGEST = 100.0  # s: a longer period is a mechanism's


@dataclass(frozen=True)
class Options:
    """The flags of ``seisfrag import`` that are for scripts."""

    call: str = ""
    heights: Sequence[float] = ()
    direction: str = "x"
    folder: Path | None = None
    timeout: float = 60.0
    partial: bool = False
    replays: bool = True  # in OpenSeesPy, if it is installed


@dataclass(frozen=True)
class Imported:
    """A study, ready to be written."""

    text: str
    type: str
    script_periods: list[float]
    study_periods: list[float]
    notes: list[tuple[str, Place | None]]


def import_script(script: Path, units: Units, options: Options) -> Imported:
    """Run a script, and make a study of the model that it builds.

    Raises:
        InputError: the script fails, holds something unsupported, or does not pass the check.
    """
    model = record(script, options.folder, options.call, options.timeout)
    return import_model(model, script, units, options)


def import_model(model: RawModel, script: Path, units: Units, options: Options) -> Imported:
    """`import_script`, for a script that has been recorded."""
    try:
        _check_run(model, script, options)
        found, periods = _recognise(model, units, options)
        if model.remarks.refused:
            raise InputError(_refusal(model), _way_out(script))
        assert found
        structure = rounded(found.structure)
        study = {"units": units.model_dump(), "structure": structure}
        try:
            own = check_study(study, found, periods)
        except InputError as error:
            raise InputError(error.cause, _way_out(script)) from None
    except InputError as error:
        raise error.in_file(str(script)) from None
    periods = periods[: len(own)]
    if options.replays and has_opensees():
        _compare_with_opensees(model, periods[0])
    notes = list(model.remarks.notes.items())
    source = f"{script.name}, after {options.call}" if options.call else script.name
    lines = [
        *comment(f"Imported from the OpenSees script {source}."),
        *comment(f"Periods: {spell_periods(periods)} in the script, {spell_periods(own)} here."),
        *(line for note in notes for line in comment(spell_note(*note))),
        *_own_analyses(model, found, units),
        *head(script.stem, units),
        "structure:",
        *block(structure),
    ]
    return Imported("\n".join(lines) + "\n", structure["type"], periods, own, notes)


def spell_note(text: str, place: Place | None) -> str:
    """A note with its place."""
    return f"{place}: {text}" if place else text


def _check_run(model: RawModel, script: Path, options: Options) -> None:
    built = bool(model.elements or model.remarks.refused)
    if model.error:
        text, place = model.error
        if text == NO_TCL:
            raise InputError(text)
        stopped = f"the script stopped{f' at {place}' if place else ''}: {text.rstrip('.')[:600]}"
        if not (options.partial and built):
            mend = "--partial imports what it had built by then" + (
                "." if built else ", which is nothing."
            )
            listing = f". Besides, {_refusal(model)}" if model.remarks.refused else ""
            raise InputError(stopped + listing, mend)
        model.remarks.note(f"This is only what had been built when {stopped}.", place)
    if not built:
        example = "'build 5 0.18'" if script.suffix.lower() == ".tcl" else "'build(5, 0.18)'"
        mend = f"If a function builds the model, call it, as in --call {example}."
        raise InputError("the script builds no elements before it ends or analyses", mend)


def _recognise(
    model: RawModel, units: Units, options: Options
) -> tuple[Recognised | None, list[float]]:
    """The structure and the periods of the script's sway modes, unless something is refused."""
    remarks, laws = model.remarks, Laws(model.materials, model.remarks)
    links = [element for element in model.elements.values() if isinstance(element, Link)]
    for tag in dict.fromkeys(spring.material for link in links for spring in link.springs):
        try:
            laws[tag]
        except Unsupported as refusal:
            remarks.refuse(refusal.what, refusal.place)
    if remarks.refused:
        return None, []
    is_frame = any(isinstance(element, Beam) for element in model.elements.values())
    if options.direction == "y" and model.dimensions < 3:
        raise InputError("--direction y is for a stick in 3D", "Leave it out.")
    if is_frame and options.heights:
        raise InputError("--heights is for a stick, and this is a frame", "Leave it out.")
    way = X if options.direction == "x" else Y + Z - (model.vertical or Z)
    try:
        linear = Linear(model)
    except Unsupported as refusal:
        remarks.refuse(refusal.what, refusal.place)
        return None, []
    _note_dropped(linear, way)
    sway = Sway.of(linear, way)
    if not linear.masses[:, way].any():
        raise InputError(
            f"the model has no mass that can move along {options.direction}",
            "The check of an import needs its periods: give the script its masses.",
        )
    if not len(sway.eigenvalues) or sway.eigenvalues[0] < (2 * math.pi / _LONGEST) ** 2:
        raise InputError("the model is a mechanism, or buckles under its gravity load")
    try:
        if is_frame:
            found = recognise_frame(linear, sway)
        else:
            found = recognise_stick(linear, way, options.heights, units.gravity)
        floors = len(set(found.floors.values()))
        if "damping" in found.structure:
            found.structure["damping"] = isolated_damping(linear, found.structure["damping"], way)
        elif floors:
            found.structure["damping"] = damping_of(linear, sway, way, floors, is_frame)
    except Unsupported as refusal:
        remarks.refuse(refusal.what, refusal.place)
        return None, []
    return found, (2 * np.pi / np.sqrt(sway.eigenvalues[:MODES])).tolist()


def _note_dropped(linear: Linear, way: int) -> None:
    model = linear.model
    others = [model.vertical, 3, 4, 5] if model.vertical is not None else []
    heavy = (
        linear.masses[:, others].max(axis=1, initial=0.0)
        > 100 * TINY_MASS * linear.masses[:, way].max()
    )
    for index in np.flatnonzero(heavy)[:1]:
        model.remarks.note(
            "Vertical and rotational masses are left out.", linear.nodes[index].place
        )
    followers = {(tie.follower, way) for tie in model.ties for way in tie.freedoms}
    for tie in model.ties if model.chained or model.handler == "Transformation" else ():
        if any((tie.leader, way) in followers for way in tie.freedoms):
            model.remarks.note(
                "An equalDOF leads from a node that is itself tied. The chain is followed here. "
                "The Transformation handler, the default of eigen, does not follow it, and so can "
                "give other periods.",
                tie.place,
            )


def _refusal(model: RawModel) -> str:
    listing = "".join(
        f"\n  {what} ({count}){f', first at {place}' if place else ''}"
        for what, (count, place) in model.remarks.refused.items()
    )
    return f"import does not support all that the script holds:{listing}\nNothing is written"


def _way_out(script: Path) -> str:
    kind = "command" if script.suffix.lower() == ".tcl" else "python"
    return f"A '{kind}' structure can run the script itself in a study, in OpenSees."


def _compare_with_opensees(model: RawModel, period: float) -> None:
    found = replay(model, 1 if model.dimensions < 3 else 2)
    if not found:
        model.remarks.note("OpenSeesPy is installed, but found no periods for the recorded model.")
        return
    nearest = min(found, key=lambda each: abs(each - period))
    text = f"In OpenSeesPy, the recorded model's first period is {nearest:.4g} s."
    if abs(nearest / period - 1) > 0.02:
        text += f" That is not the {period:.4g} s found here: compare a pushover too."
    model.remarks.note(text)


def _own_analyses(model: RawModel, found: Recognised, units: Units) -> Iterator[str]:
    """Comments with the options of ``seisfrag run`` that repeat the script's own analysis."""
    settings: dict[str, Any] = {}
    if model.push:
        (sign, reach), forces = model.push, np.zeros(max(found.floors.values()) + 1)
        for pattern in model.patterns.values():
            for node, load in pattern.nodal if not pattern.applied else ():
                forces[found.floors.get(node, 0)] += load[X] * (node in found.floors)
        if forces.sum():
            push: dict[str, Any] = {"type": "pushover", "pattern": (forces / forces.sum()).tolist()}
            push |= {"max_roof_displacement": reach} if reach else {}
            settings["analysis"] = push | ({"direction": "negative"} if sign < 0 else {})
    elif model.record:
        settings["records"] = model.record | {
            "units": "g",
            "scale": abs(model.record["scale"]) / units.gravity,
        }
    for key, value in settings.items():
        yield f"# For the script's own {'push' if key == 'analysis' else 'record'}, run with"
        yield f"#   --set {shlex.quote(f'{key}={flow(rounded(value))}')}"
