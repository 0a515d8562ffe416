"""Losses, and whether a retrofit pays, in tables and in words that an owner can read."""

from collections.abc import Iterator

from seisfrag.base.findings import Row
from seisfrag.base.wording import rounded_number
from seisfrag.results.digest.sections import (
    WITH_FAILED,
    Section,
    grouped,
    measure_label,
    only,
)
from seisfrag.results.results import Results

PART_NAMES = {
    "structural": "structural repairs",
    "drift_sensitive": "repairs to drift-sensitive parts",
    "acceleration_sensitive": "repairs to acceleration-sensitive parts",
    "demolition": "demolition",
    "collapse": "collapse",
}
_MOST_NAMED = 3


def losses(results: Results) -> Iterator[Section]:
    """Benefit and cost, annual loss, loss at each level, and the rates of demands."""
    parts = " ".join(PART_NAMES)
    several = len({row["method"] for row in results.table("loss_by_level")}) > 1
    source = "case method" if several else "case"
    money = "avoided_annual_loss benefit investment net_benefit ratio"
    rows = [only(row, f"{source} {money}") for row in results.table("benefit_cost")]
    footer = "Lives and lost use are not counted."
    yield Section("Benefit and cost", rows, footer)
    rows = [
        {
            **only(row, f"{source} {parts} total"),
            "if failed runs collapse": row.get("total_with_failed"),
            "amount": None if row["replacement_cost"] == 1 else row["amount"],
        }
        for row in results.table("annual_loss")
    ]
    footer = "As ratios of the replacement cost." + " The amount is money a year." * any(
        row["amount"] for row in rows
    )
    yield Section("Annual loss", rows, footer)
    label = measure_label(results)
    rows = [
        {
            **only(row, source),
            label: row["level"],
            **{
                name: None if loss is None else round(loss, 4)
                for name, loss in only(row, f"{parts} total std").items()
            },
            "runs": row["runs"],
        }
        for row in results.table("loss_by_level")
    ]
    yield Section(
        "Loss at each level", rows, "Means over the runs, as ratios of the replacement cost."
    )
    rows = [
        {
            **only(row, "response value case method annual_rate"),
            WITH_FAILED: row.get("annual_rate_with_failed"),
            "return_period": row["return_period"],
        }
        for row in grouped(results.table("demand_hazard"), "response")
    ]
    yield Section("Demand hazard", rows, "Return periods are in years.")


def loss_sentences(results: Results) -> list[str]:
    """What a year costs, and a verdict on the best of the other cases; none without a hazard."""
    rows = [row for row in results.table("annual_loss") if row["total"] is not None]
    if not rows:
        return []
    # Samples carry the variables' scatter, so they come before a run at the means.
    sampled = {row["method"] for row in results.table("methods", type="mc")}
    method = next((row["method"] for row in rows if row["method"] in sampled), rows[0]["method"])
    benefits = results.table("benefit_cost", method=method)
    several = len({row["method"] for row in rows}) > 1
    rows = [row for row in rows if row["method"] == method]
    first = next(
        (row for row in rows if benefits and row["case"] == benefits[0]["baseline"]), rows[0]
    )
    sentences = [_cost(first, several)]
    best = sorted(benefits, key=lambda row: -row["net_benefit"])[:_MOST_NAMED]
    sentences += [_verdict(row, first["case"]) for row in best]
    others = sorted((row for row in rows if row is not first), key=lambda row: row["amount"])
    if others and not benefits:
        costs = ", ".join(f"{_amount(row)} in ‘{row['case']}’" for row in others[:_MOST_NAMED])
        sentences.append(f"It is {costs}.")
    if (left_out := len(benefits or others) - _MOST_NAMED) > 0:
        sentences.append(f"The tables have {left_out:,} more, which do no better.")
    return sentences


def _amount(row: Row) -> str:
    is_money = row["replacement_cost"] != 1
    return rounded_number(row["amount"]) if is_money else f"{rounded_number(100 * row['total'])}%"


def _cost(row: Row, name_method: bool) -> str:
    share = f"{rounded_number(100 * row['total'])}% of its value"
    cost = (
        f"{_amount(row)} a year, or {share}" if row["replacement_cost"] != 1 else f"{share} a year"
    )
    building = f"the building in case ‘{row['case']}’" if row["case"] else "this building"
    words = f"On average, earthquakes are expected to cost {building} {cost}"
    words += f" (by {row['method']})" * name_method
    if row["total"]:
        part = max(PART_NAMES, key=row.__getitem__)
        words += f"; {row[part] / row['total']:.0%} of that is {PART_NAMES[part]}"
    return f"{words}."


def _verdict(row: Row, named: str) -> str:
    avoided, investment = row["avoided_annual_loss"], row["investment"]
    verdict = "pays" if row["net_benefit"] > 0 else "does not pay"
    verdict += f" beside ‘{row['baseline']}’" * (row["baseline"] != named)
    outlay = (
        f"{rounded_number(abs(investment))}{' less' * (investment < 0)}"
        if investment
        else "nothing"
    )
    words = (
        f"Case ‘{row['case']}’ {verdict}: it costs {outlay}, and "
        f"{'saves' if avoided >= 0 else 'loses a further'} {rounded_number(abs(avoided))} a year, "
        f"worth {rounded_number(abs(row['benefit']))} today over {row['years']:g} years at "
        f"{100 * row['discount_rate']:g}%"
    )
    if avoided > 0 and row["ratio"] is not None:
        words += f", or {row['ratio']:.2f} for each 1 spent"
    return f"{words}."
