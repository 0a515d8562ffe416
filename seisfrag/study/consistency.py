"""The ``consistency`` block: the stripes' records against hazard curves in other measures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.risk.consistency import check_consistency, measure_of
from seisfrag.risk.hazard import Hazard
from seisfrag.study.other_measures import remeasure


def describe_consistency(curves: Sequence[Hazard], setting: Setting) -> Findings:
    """The table ``consistency``, with every variable at its mean. It needs no run.

    Raises:
        InputError: the study has no stripes with return periods, or a curve is wrong.
    """
    findings, stripes, gauge = Findings(), setting.stripes, setting.gauge
    years = [stripe.return_period for stripe in stripes if stripe.return_period]
    if not curves:
        return findings
    if gauge is None or not stripes or len(years) < len(stripes):
        raise InputError(
            "the check of consistency needs stripes, each with a return period",
            "Give intensity.stripes their 'return_period', or a 'hazard' that covers their levels.",
            key=("consistency",),
        )
    fixed = [motion for motion in setting.motions if isinstance(motion, RecordedMotion)]
    for index, curve in enumerate(curves):
        if curve.demands:
            key = ("consistency", index, "demands")
            raise InputError("these belong to the study's own 'hazard'", "Move them.", key=key)
        try:
            other = remeasure(measure_of(curve), setting, ("hazard",))
            site = curve.curve(other.gauge)
        except InputError as error:
            if error.file:
                raise
            raise replace(error, key=("consistency", index, *error.key[1:])) from None
        values = []
        for stripe in stripes:
            factors = [
                fixed[i].factor_at(stripe.level, gauge, setting.mean) for i in stripe.records
            ]
            values.append(
                other.readings[list(stripe.records)] * np.power(factors, other.gauge.exponent)
            )
        findings.merge(check_consistency(site, years, values))
    return findings
