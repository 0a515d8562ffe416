"""Reads a pushover curve or a capacity spectrum as ETABS, SAP2000 or OpenSees saves it."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.column_keys import Column, Columns, position
from seisfrag.base.errors import suggest
from seisfrag.base.findings import Findings
from seisfrag.base.sources import File
from seisfrag.base.tables import Sheet, parse_table
from seisfrag.base.text import table_text
from seisfrag.base.units import METRES, NEWTONS, STANDARD_GRAVITY, Units
from seisfrag.base.wording import some_of
from seisfrag.structures.common.single_push import single_push

# Names of columns in order of preference, without their spaces and punctuation.
_DISPLACEMENTS = (
    *(
        place + word
        for place in ("roof", "monitored", "top", "")
        for word in ("displacement", "displ", "disp")
    ),
    "desplazamiento",
)
_SHEARS = ("baseshear", "baseforce", "basereaction", "shear", "force", "cortantebasal", "cortante")
_SD = ("sdcapacity", "sd", "spectraldisplacement", "spectraldispl")
_SA = ("sacapacity", "sa", "spectralacceleration", "spectralaccel")
_CASES = ("loadcase", "loadcasecombo", "outputcase", "case")
_FORCES = {**NEWTONS, "daN": 10.0, "MN": 1e6}
# Both programs mean the metric tonne-force by "ton".
_SPELLINGS = {"tonf": "tf", "ton": "tf", "tnf": "tf", "lb": "lbf", "kips": "kip", "kg": "kgf"}
_UNITS = {unit.lower(): unit for unit in (*METRES, *_FORCES)} | _SPELLINGS
_TWO_WORDS = re.compile(r"\b(Base|Monitored) (Force|Shear|Displ)\b")
_LAST_WORD = re.compile(r"(?<=[ _,])(?:g|gal|\w{1,2}/s\S{1,4})$")
_NAME_THEM = "Say which they are with 'columns': {displacement: 2, shear: 1}, or {sd: 1, sa: 2}."


class CurveColumns(Block):
    """The columns of a capacity curve, each by its name or by its position from 1."""

    displacement: Column | None = None
    """The roof's displacement."""
    shear: Columns = ()
    """The base shear. A list, such as the reactions of the supports, is summed."""
    sd: Column | None = None
    """In place of those two: the spectral displacement."""
    sa: Column | None = None
    """The spectral acceleration, in g unless its header says otherwise."""

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        if {key for key, given in self if given} not in ({"displacement", "shear"}, {"sd", "sa"}):
            raise refusal("give 'displacement' and 'shear', or else 'sd' and 'sa'")
        return self


@dataclass(frozen=True, eq=False)
class PushoverTable:
    """A curve from the origin: a roof's displacement and the base shear, or else Sd and Sa."""

    displacement: Floats  # m
    resistance: Floats  # N, or g if spectral
    spectral: bool
    findings: Findings


def read_pushover(
    file: File,
    units: Units | None,
    case: str | None = None,
    columns: CurveColumns | None = None,
    shear_file: File | None = None,
    prefer_spectrum: bool = False,
) -> PushoverTable:
    """The curve in ``file``, whose shears may be in ``shear_file``.

    Raises:
        InputError: its columns or their units are unclear, or it is not one push.
    """
    sheet = _read(file)
    forces = _read(shear_file) if shear_file else sheet
    if len(forces) != len(sheet):
        raise forces.error(
            f"has {len(forces)} rows, but {file.name} has {len(sheet)}",
            "Record both in one analysis, from the same step.",
        )
    if columns:
        spectral, moving = (
            bool(columns.sd),
            position(sheet, columns.sd or columns.displacement or 0),
        )
        resisting = [position(forces, column) for column in columns.shear or (columns.sa or 0,)]
    else:
        spectral, moving, *resisting = _find_columns(sheet, forces, prefer_spectrum)
    picked = [*resisting, moving] if forces is sheet else resisting
    if len(set(picked)) < len(picked):
        raise forces.error("'columns' names one of its columns twice")
    if spectral and shear_file:
        raise forces.error("a spectrum has no shear", "Remove 'shear_file'.")
    findings = Findings(warnings=list(dict.fromkeys(sheet.warnings + forces.warnings)))
    if shear_file:
        _check_recorders(sheet, moving, forces, resisting, findings)
    given = {key: getattr(units, key) for key in units.model_fields_set} if units else {}
    displacement = sheet.numbers(moving) * _unit(sheet, moving, METRES, given.get("length"))
    resistance = np.zeros(len(sheet))
    for column in resisting:
        unit = (
            _in_g(sheet, column) if spectral else _unit(forces, column, _FORCES, given.get("force"))
        )
        resistance += forces.numbers(column) * unit
    rows = _rows_of_case(sheet, case)
    curve = single_push(sheet, rows, displacement[rows], resistance[rows], findings)
    return PushoverTable(*curve, spectral, findings)


def read_spectrum_points(file: File) -> tuple[list[list[float]], bool, list[str]]:
    """The rows [Sd, Sa] of a table, with Sa in g; whether Sd is in m; and any warnings.

    Sd is as it was written if the table states no unit. Two columns need no header.

    Raises:
        InputError: its columns or their units are unclear.
    """
    sheet = _read(file)
    sd, sa = (_find(sheet, _SD), _find(sheet, _SA)) if sheet.header else (0, 1)
    if sd is None or sa is None or (not sheet.header and sheet.width != 2):
        raise sheet.error("is no table of Sd and Sa", "Give two columns, and call them so.")
    stated = bool(_label(sheet, sd)[1])
    factors = _unit(sheet, sd, METRES, None) if stated else 1.0, _in_g(sheet, sa)
    points = np.column_stack([sheet.numbers(sd), sheet.numbers(sa)]) * factors
    return points.tolist(), stated, sheet.warnings


def _read(file: File) -> Sheet:
    return parse_table(_with_names_joined(table_text(file.data, file.name)), file.name)


def _with_names_joined(text: str) -> str:
    """A printed table has spaces both between its columns and within their names."""
    return "\n".join(
        line if re.search(r"[,;\t]", line) else _TWO_WORDS.sub(r"\1\2", line)
        for line in text.split("\n")
    )


def _check_recorders(
    sheet: Sheet, moving: int, forces: Sheet, resisting: list[int], findings: Findings
) -> None:
    """With OpenSees's -time, both files begin with the load factor."""
    timed = min(sheet.width, forces.width) > 1 and sheet.texts(0) == forces.texts(0)
    if timed and 0 in (moving, *resisting):
        findings.warnings.append(
            f"{sheet.file} and {forces.file} have the same first column, which must be the time or "
            "the load factor, yet 'columns' takes it. Count it as column 1."
        )
    if spare := [str(i + 1) for i in range(timed, forces.width) if i not in resisting]:
        findings.notes.append(
            f"{forces.file}: the base shear leaves out column {some_of(spare, 24)}."
        )


def _label(sheet: Sheet, column: int) -> tuple[str, str]:
    """A column's bare name and its unit, which may be the name's last word: "Base Shear, kN"."""
    if not sheet.header:
        return "", ""
    name, unit = sheet.names[column], sheet.units[column]
    if not unit and (last := _LAST_WORD.search(name)):
        name, unit = name[: last.start()], last[0]
    words = re.findall(r"[^\W_]+", name)
    if words and words[-1] in _UNITS and not unit:
        unit = words.pop()
    return "".join(words), unit


def _find(sheet: Sheet, wanted: tuple[str, ...]) -> int | None:
    names = [_label(sheet, column)[0] for column in range(len(sheet.header))]
    for name in (name for name in wanted if name in names):
        column = names.index(name)
        if names.count(name) > 1:
            cause = f"has {names.count(name)} columns called '{sheet.header[column]}'"
            raise sheet.error(cause, "Keep one curve, or choose with 'columns'.")
        return column
    return None


def _find_columns(sheet: Sheet, forces: Sheet, prefer_spectrum: bool) -> tuple[bool, int, int]:
    """Whether the curve is a spectrum, and its two columns."""
    for spectral in (prefer_spectrum, not prefer_spectrum):
        moving = _find(sheet, _SD if spectral else _DISPLACEMENTS)
        resisting = _find(forces, _SA if spectral else _SHEARS)
        if moving is not None and resisting is not None:
            return spectral, moving, resisting
    lacking = ["roof displacement"] * (_find(sheet, _DISPLACEMENTS) is None)
    at_fault = sheet if lacking else forces
    lacking += ["base shear"] * (at_fault is forces and _find(forces, _SHEARS) is None)
    names = some_of(at_fault.header)
    found = f"its columns are {names}" if names else "it has no header"
    raise at_fault.error(
        f"has no recognisable column of {' or '.join(lacking)}: {found}", _NAME_THEM
    )


def _rows_of_case(sheet: Sheet, case: str | None) -> Ints:
    column = _find(sheet, _CASES)
    names = sheet.texts(column) if column is not None else [""] * len(sheet)
    for row in range(1, len(names)):  # a name may be written on its first row only
        names[row] = names[row] or names[row - 1]
    cases = list(dict.fromkeys(filter(None, names)))
    if case is None and len(cases) > 1:
        raise sheet.error(
            f"holds {len(cases)} load cases: {some_of(cases)}", "Name one with 'load_case'."
        )
    if case is not None and case not in cases:
        raise sheet.error(f"has no load case '{case}'", suggest(case, cases))
    return np.flatnonzero([case in (None, name) for name in names])


def _unit(sheet: Sheet, column: int, known: dict[str, float], given: str | None) -> float:
    spelt = _label(sheet, column)[1]
    name = sheet.header[column] if sheet.header else f"column {column + 1}"
    if not spelt:
        if given is None:
            raise sheet.error(
                f"does not say what unit '{name}' is in",
                "Add 'units', such as {force: kN, length: mm}, or keep the export's row of units.",
            )
        return known[given]
    stated = _UNITS.get(spelt.lower(), "")
    if stated not in known:
        raise sheet.error(f"'{spelt}' is not a unit for '{name}'", suggest(spelt, known))
    if given not in (None, stated):
        raise sheet.error(f"says that '{name}' is in {stated}, not in {given}", "Remove 'units'.")
    return known[stated]


def _in_g(sheet: Sheet, column: int) -> float:
    spelt = _label(sheet, column)[1]
    unit = spelt.lower().replace(" ", "").replace("gal", "cm/s2")
    if unit in ("", "-", "unitless", "g", "%g"):
        return 0.01 if unit == "%g" else 1.0
    length = re.fullmatch(r"(\w+)/s(?:ec)?(?:\^?2|²|/s(?:ec)?)", unit)
    if not (length and length[1] in METRES):
        raise sheet.error(f"'{spelt}' is not a unit for '{sheet.header[column]}'", "Give Sa in g.")
    return METRES[length[1]] / STANDARD_GRAVITY
