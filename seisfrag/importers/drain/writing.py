"""A deck as the text of a study."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from seisfrag.base import limits
from seisfrag.base.errors import InputError, spell_key
from seisfrag.base.sources import read_bytes
from seisfrag.base.text import decode
from seisfrag.base.units import Units
from seisfrag.importers.drain.deck import Deck, Push, Remark, Shake
from seisfrag.importers.drain.frame import Mapping, frame_of
from seisfrag.importers.drain.reading import read_deck
from seisfrag.importers.drain.record import find_record, overall_scale, read_record, time_step
from seisfrag.importers.spelling import block, comment, flow, head
from seisfrag.structures.frame import Frame


@dataclass(frozen=True)
class Imported:
    """A study, ready to be written."""

    text: str
    record: str  # the text of its record file, if it has one
    remarks: list[Remark]  # by line
    summary: str


def import_deck(path: Path, units: Units, record_name: str, partial: bool = False) -> Imported:
    """Convert a deck. The study calls its record ``record_name``.

    Raises:
        InputError: the deck cannot be read or, unless ``partial``, holds something unsupported.
    """
    try:
        deck = read_deck(decode(read_bytes(path, limits.STUDY_BYTES), str(path)))
        frame = frame_of(deck)
        analysis, record = _analysis(deck, frame, path.parent, units, record_name)
        remarks = sorted(dict.fromkeys(deck.remarks), key=lambda remark: remark.line)
        if (unsupported := [remark for remark in remarks if remark.unsupported]) and not partial:
            listing = "".join(f"\n  line {line}: {text}" for line, text, _ in unsupported)
            mend = "Add --partial to write the study without these, each noted in a comment."
            raise InputError(f"import does not support all that the deck holds:{listing}\n{mend}")
        _check(frame)
    except InputError as error:
        raise error.in_file(str(path)) from None
    lines = [
        *comment(f"Imported from the DRAIN-2DX deck {path.name}."),
        *(line for remark in remarks for line in comment(spell_remark(remark))),
        *head(deck.title or path.stem, units),
        "structure:",
        *block(frame),
        "",
        *analysis,
    ]
    counts = (f"{len(frame[key])} {key}" for key in ("nodes", "members", "bars") if key in frame)
    return Imported("\n".join(lines) + "\n", record, remarks, ", ".join(counts))


def spell_remark(remark: Remark) -> str:
    """A remark as a sentence."""
    return f"Line {remark.line}: {'NOT IMPORTED: ' if remark.unsupported else ''}{remark.text}."


def _check(frame: Mapping) -> None:
    try:
        Frame.model_validate(frame)
    except ValidationError as error:
        first = error.errors()[0]
        place = f" ({spell_key(first['loc'])})" if first["loc"] else ""
        raise InputError(f"does not make a frame: {first['msg']}{place}") from None


def _analysis(
    deck: Deck, frame: Mapping, folder: Path, units: Units, record_name: str
) -> tuple[list[str], str]:
    """The study's last lines, and its record. A study has one analysis: a time history first."""
    shake = deck.shakes[0] if deck.shakes and deck.masses else None
    push = deck.pushes[0] if deck.pushes and not shake else None
    analyses: list[Shake | Push] = [*deck.shakes, *deck.pushes]
    for other in analyses:
        if other not in (shake, push):
            deck.unsupported(other.line, "a further analysis: a study holds one")
    if push:
        return [f"analysis: {flow(_pushover(deck, frame['floors']))}"], ""
    if shake is None:
        return [f"analysis: {{type: {'modal' if deck.masses else 'pushover'}}}"], ""
    unit, file = f"{units.length}/s2", find_record(shake, folder)
    entry: Mapping = {"file": record_name, "units": unit, "scale": abs(overall_scale(shake))}
    history: Mapping = {"type": "time_history"}
    if any("diagram" in section for section in frame.get("sections", {}).values()):
        history["axial_force"] = "varying"
    if file is None:
        return _without_record(deck, shake, entry, history), ""
    dt, ground = read_record(shake, file)
    ground = ground if overall_scale(shake) > 0 else -ground
    deck.note(shake.record.line, f"the values of {file.name} are copied to {record_name}")
    text = "".join(f"{point * dt:.10g} {value:.10g}\n" for point, value in enumerate(ground))
    return ["records:", f"  - {flow(entry)}", f"analysis: {flow(history)}"], text


def _without_record(deck: Deck, shake: Shake, entry: Mapping, history: Mapping) -> list[str]:
    file = shake.record.file
    deck.note(
        shake.record.line,
        f"the record {file} is not beside the deck, so the study is modal. To add it, put it there "
        "and import again, or follow the comment at the study's end",
    )
    entry |= {"file": file} | ({"dt": time_step(shake)} if time_step(shake) else {})
    return [
        "analysis: {type: modal}",
        "",
        "# For the time history, put the record beside this file and replace the line above by:",
        "# records:",
        f"#   - {flow(entry)}",
        f"# analysis: {flow(history)}",
    ]


def _pushover(deck: Deck, floors: list[list[int]]) -> Mapping:
    push, levels = deck.pushes[0], [deck.nodes[floor[0]][1] for floor in floors]
    forces = [0.0] * len(floors)
    for node, force in push.forces.items():
        if deck.nodes[node][1] in levels:
            forces[levels.index(deck.nodes[node][1])] += force
        else:
            deck.unsupported(push.line, f"a lateral force on node {node}, which is on no floor")
    way = -1 if sum(forces) < 0 else 1
    analysis: Mapping = {"type": "pushover", "pattern": [way * force for force in forces]}
    if push.target and levels and deck.nodes[push.target[0]][1] == levels[-1]:
        analysis["max_roof_displacement"] = push.target[1]
    elif push.target:
        deck.unsupported(push.line, "control by a node that is not on the roof")
    return analysis | ({"direction": "negative"} if way < 0 else {})
