"""One case of a study, with its variables at their means, as a script for OpenSeesPy."""

from dataclasses import dataclass
from pathlib import Path

from seisfrag.analyses.pushover import Pushover
from seisfrag.analyses.time_history import TimeHistory
from seisfrag.base import limits
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.sources import read_bytes
from seisfrag.base.version import __version__
from seisfrag.importers.opensees.export.analyses import write_histories, write_pushover
from seisfrag.importers.opensees.export.frames import write_frame
from seisfrag.importers.opensees.export.script import Script, fixed_parts, wrapped
from seisfrag.importers.opensees.export.sticks import write_stick
from seisfrag.importers.spelling import comment
from seisfrag.structures.common.storeyed import Storeyed
from seisfrag.structures.frame import Frame
from seisfrag.study.case import Case
from seisfrag.study.loading import Study

_SIGNATURE = "Written by seisfrag"
_TOLERANCE = 1e-8  # m, on the norm of a correction


@dataclass(frozen=True)
class Exported:
    """A script, ready to be written."""

    text: str
    records: dict[str, str]  # the text of each, by its path from the script's folder
    notes: list[str]  # where it departs from the study


def export_study(study: Study, case: str | None, stem: str) -> Exported:
    """The script of a study's only case, or of the one named. Its file will be ``stem``.py.

    Raises:
        InputError: there is something that it cannot write, which is named by its key.
    """
    chosen = _choose(study, case)
    with chosen.document.placing_errors():
        return _export(study, chosen, stem)


def may_replace(path: Path) -> bool:
    """Whether nothing of the user's own would be lost by writing a script there."""
    if not path.is_file():
        return True
    text = read_bytes(path, limits.STUDY_BYTES)
    return not text.strip() or f"# {_SIGNATURE}".encode() in text


def _choose(study: Study, name: str | None) -> Case:
    cases = {case.name: case for case in study.cases}
    if name is None and len(cases) == 1:
        return study.cases[0]
    if name in cases:
        return cases[name]
    file = study.cases[0].document.file
    if "" in cases:
        raise InputError("the study has no cases", "Leave --case out.", file)
    cause = f"there is no case '{name}'" if name else "a script holds one case: add --case"
    raise InputError(cause, suggest(name or "", cases), file)


def _export(study: Study, case: Case, stem: str) -> Exported:
    setting, script = case.problem.setting, Script()
    structure, mean, analysis = setting.structure, setting.mean, case.analysis
    script.constant("G", mean.units.gravity)
    if isinstance(structure, Frame):
        write_frame(structure, mean, script, isinstance(analysis, Pushover))
    elif isinstance(structure, Storeyed):
        write_stick(structure, mean, script)
    else:
        kind = f"a '{structure.type}' structure" if structure else "a study without a structure"
        mend = "Only sdof, shear_building, stick and frame can."
        key = ("structure", "type") if structure else ()
        raise InputError(f"{kind} cannot be written for OpenSees", mend, key=key)
    main: list[str] = []
    records: dict[str, str] = {}
    script.tables.append("")
    if isinstance(analysis, Pushover):
        main = write_pushover(analysis, setting, script)
    elif isinstance(analysis, TimeHistory):
        if analysis.axial_force == "varying" and structure.has_diagrams:
            cause = "hinges that follow their axial force cannot be written for OpenSees"
            raise InputError(cause, "Use 'gravity'.", key=("analysis", "axial_force"))
        main, records = write_histories(analysis, setting, script, f"{stem}_records")
    elif analysis and analysis.type != "modal":
        script.note(f"The analysis '{analysis.type}' is not written: the script finds the periods.")
    script.tables.append("")
    if script.full_system and records:
        script.constant("SYSTEM", "FullGeneral", "modal damping couples every equation")
    else:
        script.constant("SYSTEM", "ProfileSPD")
    script.constant("ALGORITHM", ("Newton",))
    script.constant("TEST", ("NormDispIncr", _TOLERANCE / mean.units.metres, 15))
    script.tables.append("TAGS = itertools.count(10)")
    return Exported(_text(study, case, script, main), records, script.notes)


def _text(study: Study, case: Case, script: Script, main: list[str]) -> str:
    units, of_case = case.file.units, f", case {case.name}" if case.name else ""
    about = [
        f"{_SIGNATURE} {__version__} from {study.provenance.file}{of_case}, with every "
        f"variable at its mean. Units are {units.force}, {units.length} and s. It needs only "
        "OpenSeesPy, and prints its results as JSON.",
        *(f"With --set {override}" for override in study.provenance.overrides),
    ]
    modules = ["itertools", "json", "math", "os"]
    shaken = "history" in script.parts
    lines = [
        # On either of the first two lines, a title could pass for a declaration of the encoding.
        "#!/usr/bin/env python3",
        "#",
        *comment(study.title),
        "#",
        *(line for text in about for line in comment(text)),
        *(["#", "# Where the two programs can differ:"] if script.notes else []),
        *(line for note in sorted(script.notes) for line in comment(f"- {note}")),
        "",
        *(f"import {name}" for name in modules + ["struct", "tempfile"] * shaken),
        *["from pathlib import Path"] * shaken,
        "",
        "import openseespy.opensees as ops",
        "",
        *_single_blanks(script.tables),
        "\n\ndef build():",
        '    """The damped structure under gravity. Gives the nodes of its floors."""',
        *_body([*script.build, "return floors"]),
        "\n",
        fixed_parts(script.parts).strip(),
        "\n\ndef main():",
        "    floors = build()",
        "    modes = frequencies(len(floors)) if MASSES else []",
        '    found = {"periods": [2 * math.pi / frequency for frequency in modes]}',
        *_body([*main, "print(json.dumps(found))"]),
        '\n\nif __name__ == "__main__":',
        "    main()\n",
    ]
    return "\n".join(lines)


def _body(lines: list[str]) -> list[str]:
    return [piece for line in lines for piece in wrapped(f"    {line}" if line else "")]


def _single_blanks(lines: list[str]) -> list[str]:
    return [line for line, before in zip(lines, ["", *lines], strict=False) if line or before]
