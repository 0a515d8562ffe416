"""A scenario's spectrum from a table, for a ground-motion model that was evaluated elsewhere."""

import numpy as np

from seisfrag.base import limits
from seisfrag.base.tables import read_table
from seisfrag.motions.formats.units import IN_G, unit_named
from seisfrag.motions.scenarios.conditioning import Prediction
from seisfrag.motions.scenarios.correlation import PERIOD_RANGE

_HIGHEST_MEDIAN = 10.0  # g
_WIDEST = 2.0


def read_prediction(data: bytes, file: str) -> tuple[Prediction, list[str]]:
    """The columns `period` (s), `median` (g) and `dispersion`, and warnings about the table.

    A period of 0 is the PGA, which stands for 0.01 s unless that is given too.
    """
    sheet = read_table(data, file)
    sheet.limit_rows(limits.SCENARIO_PERIODS, "periods")
    columns = [
        sheet.column("period", "periods", "t"),
        sheet.column("median", "median_sa", "psa", "sa"),
        sheet.column("dispersion", "sigma", "sigma_ln", "beta"),
    ]
    seconds, stated, of_logarithm = (sheet.units[column].strip("-") for column in columns)
    unit = unit_named(stated or "g")
    if unit is None or seconds.lower() not in ("", "s", "sec") or of_logarithm in ("%", "log10"):
        raise sheet.error(
            "its units are not those of a scenario",
            "Give periods in s, medians in g, and the standard deviation of ln Sa.",
        )
    periods, medians, dispersions = (sheet.numbers(column) for column in columns)
    medians = medians * IN_G[unit]
    order = np.argsort(periods, kind="stable")
    repeated = np.isin(np.arange(len(order)), order[1:][np.diff(periods[order]) == 0])
    for wrong, cause, mend in (
        (periods < 0, "a period cannot be negative", "Remove the row, if it is that of PGV."),
        (repeated, "this period is there twice", "Give each scenario a file of its own."),
        (medians <= 0, "a median must be above zero", "Give it, not its logarithm."),
        (medians > _HIGHEST_MEDIAN, "no median is so high in g", "State its unit: 'median (gal)'."),
        (
            (dispersions < 1e-3) | (dispersions > _WIDEST),
            "a dispersion is the standard deviation of ln Sa, which is about 0.5 to 0.9",
            "",
        ),
    ):
        sheet.refuse(wrong, cause, mend)
    if len(order) > 1 and periods[order[0]] == 0 and periods[order[1]] <= PERIOD_RANGE[0]:
        order = order[1:]
    if len(order) < 2:
        raise sheet.error("a spectrum needs at least two periods")
    periods = np.where(periods > 0, periods, PERIOD_RANGE[0])
    return Prediction(periods[order], np.log(medians[order]), dispersions[order]), sheet.warnings
