"""pelicun's table of fragility parameters."""

from seisfrag.base.errors import InputError
from seisfrag.base.findings import Table
from seisfrag.results.exports.model import CurveSet, Export, crossings
from seisfrag.results.tables import csv_text

_UNITS = {"pga": "g", "sa": "g", "pgv": "m/s"}
_UNIT_NAMES = {"g": "g", "m/s": "mps"}
_DEMANDS = {"pga": "Peak Ground Acceleration", "pgv": "Peak Ground Velocity"}


def write_pelicun(sets: list[CurveSet]) -> Export:
    """A row for each set of curves.

    Raises:
        InputError: pelicun has no such measure, or cannot take an identifier.
    """
    table = Table()
    for given in sets:
        if "-" in given.id:
            raise InputError(f"pelicun cannot take the hyphen in '{given.id}'", "Use a dot.")
        curves = given.converted("pelicun", _UNITS)
        demand = _DEMANDS.get(curves.gauge.name) or f"Peak Spectral Acceleration|{curves.period}"
        row: dict[str, object] = {
            "ID": curves.id,
            "Incomplete": 0,
            "Demand-Type": demand,
            "Demand-Unit": _UNIT_NAMES[curves.gauge.unit],
            "Demand-Offset": 0,
            # With 0, pelicun would multiply the demand by 1.2.
            "Demand-Directional": 1,
        }
        for number, curve in enumerate(curves.curves.values(), start=1):
            row[f"LS{number}-Family"] = "lognormal"
            row[f"LS{number}-Theta_0"] = curve.median
            row[f"LS{number}-Theta_1"] = curve.dispersion
            row[f"LS{number}-DamageStateWeights"] = None
        table.add(**row)
    outcome = "pelicun takes the more severe state there, as the damage matrix does."
    return Export(csv_text(table), tuple(crossings(sets, outcome)))
