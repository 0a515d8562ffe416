"""Reads a pushover curve as ETABS, SAP2000 or a spreadsheet saves it."""

import re

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import suggest
from seisfrag.base.sources import File
from seisfrag.base.tables import Sheet, parse_table
from seisfrag.base.text import table_text
from seisfrag.base.units import METRES, NEWTONS, Units
from seisfrag.mechanics.pushing import DEFAULT_RESIDUAL_STRENGTH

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
_CASES = ("loadcase", "loadcasecombo", "outputcase", "case")
# Both programs mean the metric tonne-force by "ton".
_SPELLINGS = {"tonf": "tf", "ton": "tf", "tnf": "tf", "lb": "lbf", "kips": "kip", "kg": "kgf"}
_UNITS = {unit.lower(): unit for unit in (*METRES, *NEWTONS)} | _SPELLINGS
_TWO_WORDS = re.compile(r"\b(Base|Monitored) (Force|Shear|Displ)\b")
_SETTLED = 0.1  # of the peak; below it, rounding and slack would decide the initial slope


def read_pushover(file: File, units: Units | None, case: str | None) -> tuple[Floats, Floats]:
    """Roof displacement (m) and base shear (N), positive and from the state under gravity.

    Displacement never decreases, so a snap-back becomes a vertical drop. The curve ends where the
    shear has fallen to 80% of its peak.
    """
    sheet = parse_table(_with_names_joined(table_text(file.data, file.name)), file.name)
    moving, shearing = _find_columns(sheet)
    rows = _rows_of_case(sheet, case)
    length = _unit(sheet, moving, METRES, units.length if units else None)
    force = _unit(sheet, shearing, NEWTONS, units.force if units else None)
    roof, shear = sheet.numbers(moving)[rows] * length, sheet.numbers(shearing)[rows] * force
    if not shear.any():
        raise sheet.error("its base shear is zero throughout")
    peak = np.argmax(np.abs(shear))
    if abs(shear[0]) <= 1e-3 * abs(shear[peak]):
        roof, shear, rows = roof[1:] - roof[0], shear[1:] - shear[0], rows[1:]
        peak -= 1
    roof, shear = roof * np.sign(roof[peak]), shear * np.sign(shear[peak])
    _check_single_push(sheet, rows, roof, shear)
    roof = np.maximum.accumulate(roof)
    start = _end_of_initial_slope(roof, shear)
    return _up_to_strength_loss(np.r_[0, roof[start:]], np.r_[0, shear[start:]])


def _with_names_joined(text: str) -> str:
    """A printed table has spaces both between its columns and within their names."""
    return "\n".join(
        line if re.search(r"[,;\t]", line) else _TWO_WORDS.sub(r"\1\2", line)
        for line in text.split("\n")
    )


def _check_single_push(sheet: Sheet, rows: Ints, roof: Floats, shear: Floats) -> None:
    start = np.argmax(np.abs(shear) >= _SETTLED * shear.max())
    if not (roof[start] > 0 and shear[start] > 0):
        raise sheet.error(
            "the curve does not rise from its start, so it has no initial stiffness",
            "Export a single push in one direction, with enough decimals for its first step.",
            rows[start],
        )
    returned = roof <= _SETTLED * np.maximum.accumulate(roof)
    for back in start + np.flatnonzero(returned[start:])[:1]:
        if np.abs(roof[back:]).max() > 2 * _SETTLED * roof[:back].max():
            raise sheet.error(
                "the displacement returns to its start and sets out again, so this is not one push",
                "Keep a single push, or label each in a column 'Load Case' and give 'load_case'.",
                rows[back],
            )


def _end_of_initial_slope(roof: Floats, shear: Floats) -> int:
    """The settled point with the steepest secant, so that the curve never rises above its line."""
    settled = np.flatnonzero(shear >= _SETTLED * shear.max())
    return int(settled[np.argmax(shear[settled] / roof[settled])])


def _up_to_strength_loss(roof: Floats, shear: Floats) -> tuple[Floats, Floats]:
    peak = int(np.argmax(shear))
    floor = DEFAULT_RESIDUAL_STRENGTH * shear[peak]
    for fallen in peak + np.flatnonzero(shear[peak:] < floor)[:1]:
        before = fallen - 1
        share = (shear[before] - floor) / (shear[before] - shear[fallen])
        end = roof[before] + share * (roof[fallen] - roof[before])
        roof, shear = np.r_[roof[:fallen], end], np.r_[shear[:fallen], floor]
    # What follows the furthest point is the collapse itself, or unloading.
    kept = int(np.argmax(roof)) + 1
    return roof[:kept], shear[:kept]


def _label(sheet: Sheet, column: int) -> tuple[str, str]:
    """A column's bare name and its unit, which may be the name's last word: "Base Shear, kN"."""
    words, unit = re.findall(r"[^\W_]+", sheet.names[column]), sheet.units[column]
    if words and words[-1] in _UNITS and not unit:
        unit = words.pop()
    return "".join(words), unit


def _find(sheet: Sheet, wanted: tuple[str, ...]) -> int | None:
    names = [_label(sheet, column)[0] for column in range(len(sheet.header))]
    for name in (name for name in wanted if name in names):
        column = names.index(name)
        if names.count(name) > 1:
            cause = f"has {names.count(name)} columns called '{sheet.header[column]}'"
            raise sheet.error(cause, "Keep one curve.")
        return column
    return None


def _find_columns(sheet: Sheet) -> tuple[int, int]:
    moving, shearing = _find(sheet, _DISPLACEMENTS), _find(sheet, _SHEARS)
    if moving is not None and shearing is not None:
        return moving, shearing
    lacking = [
        name
        for name, column in (("roof displacement", moving), ("base shear", shearing))
        if column is None
    ]
    found = (
        f"its columns are {', '.join(sheet.header[:12])}" if sheet.header else "it has no header"
    )
    raise sheet.error(
        f"has no recognisable column of {' or '.join(lacking)}: {found}",
        "Call them 'Displacement' and 'Base Force', or 'roof_displacement' and 'base_shear'.",
    )


def _rows_of_case(sheet: Sheet, case: str | None) -> Ints:
    column = _find(sheet, _CASES)
    names = sheet.texts(column) if column is not None else [""] * len(sheet)
    for row in range(1, len(names)):  # a name may be written on its first row only
        names[row] = names[row] or names[row - 1]
    cases = list(dict.fromkeys(filter(None, names)))
    if case is None and len(cases) > 1:
        raise sheet.error(
            f"holds {len(cases)} load cases: {', '.join(cases[:12])}", "Name one with 'load_case'."
        )
    if case is not None and case not in cases:
        raise sheet.error(f"has no load case '{case}'", suggest(case, cases))
    return np.flatnonzero([case in (None, name) for name in names])


def _unit(sheet: Sheet, column: int, known: dict[str, float], given: str | None) -> float:
    spelt, name = _label(sheet, column)[1], sheet.header[column]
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
