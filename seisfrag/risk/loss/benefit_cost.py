"""Whether a case's investment is repaid by the losses that it avoids."""

import math

from seisfrag.base.findings import Findings, Table
from seisfrag.risk.loss.options import Loss


def present_worth(rate: float, years: float) -> float:
    """What 1 a year is worth today, discounted continuously, as in OpenQuake's `classical_bcr`."""
    return -math.expm1(-rate * years) / rate if rate else years


def benefit_cost(
    case: Loss, losses: Table, baseline: Loss, baseline_losses: Table, years: float
) -> Findings:
    """The table ``benefit_cost`` of one case, from its ``annual_loss`` and its baseline's."""
    assert case.benefit_cost
    findings, options = Findings(), case.benefit_cost
    before = {row["method"]: row["amount"] for row in baseline_losses}
    investment, years = case.investment - baseline.investment, options.years or years
    for row in losses:
        if before.get(row["method"]) is None or row["amount"] is None:
            findings.warnings.append(
                f"There is no benefit by {row['method']}, which must give an annual loss both in "
                f"this case and in '{options.baseline}'."
            )
            continue
        avoided = before[row["method"]] - row["amount"]
        benefit = avoided * present_worth(options.discount_rate, years)
        findings.add(
            "benefit_cost",
            method=row["method"],
            baseline=options.baseline,
            avoided_annual_loss=avoided,
            benefit=benefit,
            investment=investment,
            net_benefit=benefit - investment,
            ratio=benefit / investment if investment > 0 else None,
            discount_rate=options.discount_rate,
            years=years,
        )
    return findings
