"""Fragility curves, the risk that follows from them, and collapse margins."""

from collections.abc import Iterator

from seisfrag.results.digest.sections import (
    WITH_FAILED,
    Section,
    grouped,
    only,
)
from seisfrag.results.results import Results


def fragility(results: Results) -> Section:
    """The fitted curves."""
    rows = []
    for row in grouped(results.table("fragility"), "limit_state"):
        measure = row["measure"] + (f"({row['period']:.3g} s)" if row["period"] else "")
        rows.append(
            {
                **only(row, "limit_state case method"),
                "measure": measure,
                "median": row["median"],
                WITH_FAILED: row.get("median_with_failed"),
                "unit": row["unit"],
                f"{row['confidence'] or 0.9:.0%} interval": _interval(
                    row["median_low"], row["median_high"]
                ),
                **only(row, "dispersion fit"),
                "extrapolated": "yes" if row.get("extrapolated") else "",
            }
        )
    footer = "Fitted lognormal curves; the dispersion is the standard deviation of ln(capacity)."
    return Section("Fragility curves", rows, f"{footer} {band_covers(results)}".strip())


def band_covers(results: Results) -> str:
    """A sentence on what the intervals of the curves take in; empty if they have none."""
    if not any(row["confidence"] and row["median"] for row in results.table("fragility")):
        return ""
    records = max(len(runs.records) for runs in results.stored_runs.values())
    formats = set(results.findings.table("records").columns.get("format", ()))
    sampled = any(row["type"] == "mc" for row in results.table("methods"))
    if formats == {"process"}:
        return "Intervals cover the sampling of motions and variables, and no error of the model."
    if records == 1:
        return "Intervals cover the samples alone: the curves hold for this one motion."
    both = " and of samples" * sampled
    return f"Intervals cover the choice of records{both}, and no error of the model."


def risk(results: Results) -> Iterator[Section]:
    """Annual rates, and the loss that the damage states give."""
    rows = [
        {
            **only(row, "limit_state case method event_probability event_beta annual_rate"),
            WITH_FAILED: row.get("annual_rate_with_failed"),
            "interval": _interval(row.get("annual_rate_low"), row.get("annual_rate_high")),
            **only(row, "return_period years probability beta"),
        }
        for row in grouped(results.table("risk"), "limit_state")
    ]
    footer = (
        "Return periods are in years; probability and reliability index are for the span of years."
    )
    if any(row["interval"] and not row["event_probability"] for row in rows):
        footer += (
            " Rates and intervals come from the fitted curves, with the hazard taken as exact."
        )
    yield Section("Risk", rows, footer)
    losses = [
        {
            **only(row, "case method expected_annual_loss"),
            WITH_FAILED: row.get("expected_annual_loss_with_failed"),
        }
        for row in results.table("loss")
    ]
    yield Section("Expected annual loss", losses, "As a ratio of the replacement cost.")


def collapse_margins(results: Results) -> Iterator[Section]:
    """The verdict of FEMA P-695, and the numbers behind it."""
    rows = results.table("p695")
    verdicts = {1: "passes", 0: "fails", None: "unknown"}
    shown = [
        {
            **only(row, "case"),
            **{name.upper(): row[name] for name in ("s_ct", "s_mt", "cmr", "ssf", "acmr")},
            "ACMR for 20%": row["acmr_20"],
            "verdict": verdicts[row["passes"]],
        }
        for row in rows
    ]
    footer = (
        "Intensities are in g. A case passes if its adjusted margin, ACMR, reaches that for 20%."
    )
    if rows and all(row["acmr"] for row in rows):
        mean, wanted = (sum(row[name] for row in rows) / len(rows) for name in ("acmr", "acmr_10"))
        footer += (
            f" A group needs a mean ACMR of {wanted:.2f}, for 10%: that of "
            f"{'these cases' if len(rows) > 1 else 'this case alone'} is {mean:.2f}, and "
            f"{verdicts[mean >= wanted]}."
        )
    yield Section("Collapse margin, by FEMA P-695", shown, footer)
    behind = [
        {
            **only(row, "case"),
            "T (s)": row["period"],
            "T1 (s)": row["period_1"],
            "S_NRT": row["s_nrt"],
            **only(row, "max_shear overstrength ductility"),
            "record-to-record dispersion": row["beta_rtr"],
            "total dispersion": row["beta_total"],
        }
        for row in rows
    ]
    yield Section("Behind that margin", behind)


def _interval(low: float | None, high: float | None) -> str:
    if low is None:
        return "" if high is None else f"below {high:.3g}"
    return f"above {low:.3g}" if high is None else f"{low:.3g} to {high:.3g}"
