"""The demands that losses follow: their names, and their units in users' tables."""

import re
from collections.abc import Collection, Iterable

from seisfrag.base.tables import Sheet
from seisfrag.mechanics.recorders import ISOLATOR
from seisfrag.motions.formats.units import IN_G, unit_named

GROUND = "acceleration_0"
RESIDUAL = "residual_drift"
GREATEST_DRIFT = 1.0
PER_CENT = "It looks like per cent: write 0.02 for 2%, or put (%) in a table's header."

_RATIOS = {"": 1.0, "%": 0.01, "‰": 0.001, "mrad": 0.001, "pct": 0.01, "percent": 0.01}
_RATIOS |= dict.fromkeys(("-", "rad", "radians", "ratio", "unitless", "m/m", "in/in", "mm/mm"), 1.0)
_DEMAND = re.compile(r"(drift|acceleration|loss)(?:_?0*(\d{1,4}))?|(?:max|residual)_drift")


def kind_of_demand(name: str) -> str:
    """``drift`` or ``acceleration`` for a response that is one by its name; otherwise ""."""
    parts = _DEMAND.fullmatch(name)
    return (parts[1] or "drift") if parts else ""


def storey_count(responses: Iterable[str]) -> int:
    """The highest storey that has a drift, or else the highest floor that has an acceleration."""
    named = [parts for parts in map(_DEMAND.fullmatch, responses) if parts and parts[2]]
    drifts = [parts for parts in named if parts[1] == "drift"]
    return max((int(parts[2]) for parts in drifts or named), default=0)


def isolation_layers(responses: Collection[str]) -> int:
    """1 if the first storey is an isolation layer, which has no drift and no value; else 0."""
    isolated = any(name.endswith(ISOLATOR) for name in responses)
    return int(isolated and "drift_1" not in responses)


def name_and_unit(sheet: Sheet, column: int) -> tuple[str, str]:
    """A column's name and unit. A demand's unit needs no brackets: ``Drift 1 %``."""
    name, unit = sheet.names[column], sheet.units[column]
    parts = _DEMAND.match(name)
    if parts is None:
        return name, unit
    rest = name[parts.end() :].strip("_,").replace("per_cent", "%")
    rest = re.sub(r"(?<=[a-z])_(?=s)", "/", rest)
    if rest and (unit or not (rest in _RATIOS or unit_named(rest))):
        return name, unit
    return (f"{parts[1]}_{parts[2]}" if parts[2] else parts[0]), unit or rest


def demand_column(sheet: Sheet, name: str) -> int:
    """The column of a demand, however its unit is written."""
    found = [i for i in range(len(sheet.header)) if name_and_unit(sheet, i)[0] == name]
    if len(found) > 1:
        raise sheet.error(f"has {len(found)} columns of '{name}'", "Keep one.")
    return found[0] if found else sheet.column(name)


def demand_factor(sheet: Sheet, column: int, kind: str) -> float:
    """What turns a column's numbers into g if they are accelerations, and otherwise into ratios.

    Raises:
        InputError: its unit is of another kind.
    """
    unit = name_and_unit(sheet, column)[1]
    if kind == "acceleration":
        factor, mend = IN_G.get(unit_named(unit or "g") or ""), "Give it in g or m/s2."
    else:
        factor = _RATIOS.get(unit.lower().replace(" ", ""))
        mend = "Give a ratio or per cent." + " Divide by the storey's height." * (kind == "drift")
    if factor is None:
        raise sheet.error(f"'{unit}' is not a unit for '{sheet.header[column]}'", mend)
    if factor == 0.01 and sheet.units[column] != "%":
        # Under such a header, a cell that is written "5%" has been read as a ratio already.
        return 1.0 if any(cell.endswith("%") for cell in sheet.texts(column)) else factor
    return factor
