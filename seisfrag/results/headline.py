"""A study's answer in a few sentences, and what it rests on: the words of a report's first page."""

from collections.abc import Iterator

from seisfrag.base.findings import Row
from seisfrag.base.wording import rounded_number, some_of
from seisfrag.results.comparison import spell_measure
from seisfrag.results.digest.curves import band_covers
from seisfrag.results.digest.losses import loss_sentences
from seisfrag.results.digest.probabilities import spell_with_failed
from seisfrag.results.digest.responses import main_responses
from seisfrag.results.digest.sections import WITH_FAILED
from seisfrag.results.results import Results
from seisfrag.results.standings import Standing, Standings, main_methods, standings

_MOST_NAMED = 4
_NOUNS = {"annual_rate": "annual rate", "median": "median", "pf": "probability"}
_RESPONSES = {
    "sd": "spectral displacement at the performance point",
    "max_drift": "largest storey drift",
    "period_1": "first period",
    **{
        name: name.replace("_", " ")
        for name in ("damage_index", "roof_displacement", "displacement", "base_shear")
    },
    "yield_displacement": "displacement at yield",
    "yield_shear": "shear at yield",
}
_SYMBOLS = {"sa": "Sa", "sa_avg": "average Sa", "pga": "PGA", "pgv": "PGV", "arias": "Ia"}
_WAYS = {
    "count": "counted in {runs:,} runs",
    "normal": "with the margin taken as normal",
    "lognormal": "with demand and capacity taken as lognormal",
    "form": "by FORM",
    "sorm": "by SORM",
    "rsm": "by response surfaces",
    "importance_sampling": "by importance sampling",
    "subset": "by subset simulation",
    "rvt": "by random vibration",
}


def headline(results: Results) -> list[str]:
    """The answer for the severest limit state, then the cases or the other states, then loss.

    A loss from demands comes before them, since it is what an owner asks.
    """
    found = standings(results)
    if priced := loss_sentences(results):
        return [*priced, *(_answer(results, found) if found else ())]
    if found is None or (found.quantity == "pf" and results.table("performance")):
        checks = (_checked_cases(found) or _answer(results, found)) if found else ()
        return [*_responses(results), *checks]
    if checked := _checked_cases(found):
        return [*checked, *_responses(results)]
    state = found.governing
    sentences = [*_collapse_margin(results), *_answer(results, found)]
    sentences += _cases(found, state) or _other_states(found, state)
    sentences += _loss(results, found) or _other_methods(found, state)
    states = dict.fromkeys(row["limit_state"] for row in results.table("conditions"))
    if missing := [f"‘{name}’" for name in states if name not in found.by_state]:
        noun = _NOUNS[found.quantity]
        sentences.append(
            f"There is no {noun} for {some_of(missing, _MOST_NAMED)}: see the warnings."
        )
    return sentences


def assumptions(results: Results) -> list[str]:
    """What the answer rests on, before the notes of the analyses."""
    methods, found = results.table("methods"), standings(results)
    runs, collapsed, failed = (
        sum(row.get(name) or 0 for row in methods) for name in ("runs", "collapsed", "failed")
    )
    filed = [row for row in results.table("records") if row["format"] != "process"]
    # A record that is listed at several scales is one record.
    records = {(row.get("sha256") or row["record"], row.get("component")) for row in filed}
    random = dict.fromkeys(row["variable"] for row in results.table("variables") if row.get("std"))
    basis = f"The study made {_counted(runs, 'run')}"
    basis += f" on {_counted(len(records), 'record')}" * bool(records)
    basis += f", with {some_of(random, 6)} taken as random." if random else "."
    if collapsed:
        basis += f" {collapsed:,} collapsed{', and exceed every limit state' * bool(found)}."
    if failed:
        basis += f" {failed:,} failed to give an answer, and count neither way."
    texts = [basis]
    if found:
        first = found.of_cases(found.governing)[0].case
        rows = results.table("conditions", case=first)
        defined = [f"‘{row['limit_state']}’ when {row['condition']}" for row in rows]
        shown = defined[-_MOST_NAMED:]
        texts.append(f"{'Limit states' if shown == defined else 'Among the limit states'}: ")
        texts[-1] += "; ".join(shown) + "."
        if found.quantity != "pf" and (cover := band_covers(results)):
            texts.append(cover + " The hazard is taken as exact." * bool(results.table("risk")))
    return texts


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _per_cent(ratio: float) -> str:
    if 0.9995 <= ratio < 1:
        return "over 99.9%"
    return rounded_number(ratio) if 0 < ratio < 1e-5 else f"{100 * ratio:.3g}%"


def _measure(row: Row) -> str:
    name = row["measure"]
    return str(_SYMBOLS.get(name, name)) + spell_measure(row).removeprefix(name)


def _span(row: Row) -> str:
    return "in a year" if row["years"] == 1 else f"in {row['years']:g} years"


def _level(results: Results, row: Row) -> str:
    """As `` at pga = 0.3 g``; empty without levels."""
    measures = results.table("intensity", case=row["case"])
    if row.get("level") is None or not measures:
        return ""
    return f" at {_measure(measures[0])} = {row['level']:g} {measures[0]['unit']}".rstrip()


def _between(low: float | None, high: float | None, confidence: float | None) -> str:
    if low is None or high is None:
        return ""
    return f" ({confidence or 0.9:.0%} interval {rounded_number(low)} to {rounded_number(high)})"


def _answer(results: Results, found: Standings) -> Iterator[str]:
    standing = found.of_cases(found.governing)[0]
    row, state = standing.row, f"‘{found.governing}’"
    place = {name: row[name] for name in ("case", "method", "limit_state")}
    curve = next((r for r in results.table("fragility", **place)[:1] if r["median"]), None)
    opening = f"In case ‘{row['case']}’, limit state" if row["case"] else "Limit state"
    if found.quantity == "annual_rate":
        yield f"{opening} {state} {_rate(standing, curve)}."
        if curve:
            yield f"Its fitted fragility curve has {_curve(curve)}."
    elif curve and found.quantity == "median":
        yield f"{opening} {state} has a fitted fragility curve with {_curve(curve)}."
    else:
        yield f"{opening} {state} {_probability(results, row)}."


def _checked_cases(found: Standings) -> list[str]:
    """Where each case is one run, it passes or fails, and there is no ratio to give."""
    own = found.of_cases(found.governing)
    if len(own) < 2 or not found.single_runs:
        return []
    parts = []
    for value, verb in ((1, "exceeded"), (0, "not exceeded")):
        if names := [f"‘{standing.case}’" for standing in own if standing.value == value]:
            parts.append(f"{verb} in {some_of(names, _MOST_NAMED)}")
    return [f"Limit state ‘{found.governing}’ is {', and '.join(parts)}."]


def _collapse_margin(results: Results) -> Iterator[str]:
    rows = results.table("p695")
    known = [row for row in rows if row["acmr"]]
    if not known:
        return
    least = min(known, key=lambda row: row["acmr"] / row["acmr_20"])
    if len(rows) == 1:
        verdict = f"the structure {'passes' if least['passes'] else 'fails'} as one archetype: its"
    else:
        passing = sum(row["passes"] == 1 for row in rows)
        verdict = f"{passing} of the {len(rows)} cases pass as archetypes: in ‘{least['case']}’ the"
    words = (
        f"By FEMA P-695 {verdict} adjusted collapse margin ratio is {least['acmr']:.2f}, against "
        f"the {least['acmr_20']:.2f} required"
    )
    if len(known) == len(rows):
        mean, wanted = (sum(row[name] for row in rows) / len(rows) for name in ("acmr", "acmr_10"))
        words += f". A performance group needs a mean of {wanted:.2f}"
        words += f", which {mean:.2f} {'meets' if mean >= wanted else 'does not meet'}"
    yield f"{words}."


def _rate(standing: Standing, curve: Row | None) -> str:
    row = standing.row
    if not row.get("return_period"):
        bound = f", and a 95% bound of {rounded_number(standing.high)}" if standing.high else ""
        return f"has an estimated annual rate of 0{bound}"
    interval = _between(standing.low, standing.high, curve["confidence"] if curve else None)
    words = (
        f"has a probability of {_per_cent(row['probability'])} of being exceeded {_span(row)}: "
        f"an annual rate of {rounded_number(standing.value)}{interval}, or once in "
        f"{rounded_number(row['return_period'])} years"
    )
    if most := row.get("annual_rate_with_failed"):
        words += f"; the rate is {rounded_number(most)} {WITH_FAILED}"
    return words


def _curve(row: Row) -> str:
    median = f"{_measure(row)} = {rounded_number(row['median'])} {row['unit']}".rstrip()
    interval = _between(row["median_low"], row["median_high"], row["confidence"])
    beyond = ", beyond the intensities analysed," * bool(row.get("extrapolated"))
    return f"a median of {median}{interval}{beyond} and a dispersion of {row['dispersion']:.2f}"


def _probability(results: Results, row: Row) -> str:
    level, runs = _level(results, row), row["runs"] or 0
    if row["estimator"] == "count" and runs == 1:
        return f"is {'' if row['pf'] else 'not '}exceeded{level}, in the one run made"
    if row["estimator"] == "count" and (row["pf"] in (0, 1) or not row["std_error"]):
        bound = f": the probability is below {row['pf_upper']:.2g}" if row.get("pf_upper") else ""
        exceeding = round(row["pf"] * runs)
        words = f"is exceeded in {exceeding:,} of {runs:,} runs{level}"
        return words + (f"{bound}, with 95% confidence" if bound else "")
    error = f" ± {rounded_number(row['std_error'], 2)} (standard error)" if row["std_error"] else ""
    way = _WAYS.get(row["estimator"], "by {method}").format(runs=runs, method=row["method"])
    index = f"; its reliability index is {row['beta']:.2f}" if row["beta"] is not None else ""
    failed = spell_with_failed(row)
    chance = f"a probability of {rounded_number(row['pf'])}{error}"
    return f"is exceeded{level} with {chance}, {way}{index}{failed}"


def _value(found: Standings, standing: Standing) -> str:
    unit = standing.row["unit"] if found.quantity == "median" else ""
    return f"{rounded_number(standing.value)} {unit}".rstrip()


def _cases(found: Standings, state: str) -> list[str]:
    ranked, noun = found.ranked(state), _NOUNS[found.quantity]
    if len(ranked) < 2:
        return []
    if not found.comparable:
        return [
            "The cases have different intensity measures, so these numbers do not say which is "
            "better: give all one measure and period, or each its own hazard curve."
        ]
    first, best, worst = found.of_cases(state)[0], ranked[0], ranked[-1]
    if rounded_number(best.value) == rounded_number(worst.value):
        return [f"The {len(ranked)} cases have the same {noun}."]
    other = ranked[1] if best is first else first
    words = f"‘{best.case}’ is better" if len(ranked) == 2 else f"‘{best.case}’ is the best"
    words = f"Of the {len(ranked):,} cases, {words}: its {noun} is {_value(found, best)}, "
    if best.value and other.value:
        words += f"{rounded_number(best.value / other.value)} times that of ‘{other.case}’"
    else:
        words += f"against {_value(found, other)} in ‘{other.case}’"
    rest = [each for each in ranked if each is not best and each is not other]
    if 0 < len(rest) < _MOST_NAMED and other.value:
        ratios = [f"{rounded_number(each.value / other.value)} for ‘{each.case}’" for each in rest]
        words += f"; that ratio is {_listed(ratios)}"
    elif worst is not other:
        words += f". The worst is ‘{worst.case}’, with {_value(found, worst)}"
    if _overlap(best, ranked[1]):
        words += f". The intervals of ‘{best.case}’ and ‘{ranked[1].case}’ overlap"
    return [f"{words}."]


def _overlap(one: Standing, other: Standing) -> bool:
    lower, higher = sorted((one, other), key=lambda standing: standing.value)
    return lower.high is not None and higher.low is not None and lower.high > higher.low


def _other_states(found: Standings, state: str) -> list[str]:
    case = found.of_cases(state)[0].case
    others = [
        (name, standing)
        for name in found.by_state
        for standing in found.of_cases(name)
        if name != state and standing.case == case
    ][-_MOST_NAMED:]
    if not others:
        return []
    if found.quantity == "annual_rate":
        lead = f"The probability {_span(others[0][1].row)} is"
        values = [f"{_per_cent(s.row['probability'])} for ‘{name}’" for name, s in others]
    else:
        lead = f"The {_NOUNS[found.quantity]} is"
        values = [f"{_value(found, s)} for ‘{name}’" for name, s in others]
    return [f"{lead} {_listed(values)}."]


def _other_methods(found: Standings, state: str) -> list[str]:
    main = found.of_cases(state)[0]
    others = [
        standing
        for standing in found.by_state[state]
        if standing.case == main.case and standing is not main and standing.row.get("runs") != 1
    ]
    if not others:
        return []
    values = [f"{_value(found, s)} by {s.row['method']}" for s in others[:_MOST_NAMED]]
    where = f" in case ‘{main.case}’" * bool(main.case)
    return [
        f"The method quoted is {main.row['method']}; the {_NOUNS[found.quantity]} of ‘{state}’"
        f"{where} is {_listed(values)}."
    ]


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _loss(results: Results, found: Standings) -> list[str]:
    losses = {
        row["case"]: row["expected_annual_loss"]
        for row in results.table("loss")
        if row["method"] == found.methods.get(row["case"]) and row["expected_annual_loss"]
    }
    if not losses:
        return []
    first, least = next(iter(losses)), min(losses, key=losses.__getitem__)
    words = f"The expected annual loss is {_per_cent(losses[first])} of the replacement cost"
    words += f" in ‘{first}’" * bool(first)
    return [words + f", and {_per_cent(losses[least])} in ‘{least}’" * (least != first) + "."]


def _responses(results: Results) -> Iterator[str]:
    """For a study that gives no probability: its main responses, at its highest level."""
    rows = [row for row in results.table("responses") if row["mean"] is not None]
    methods = main_methods(results, rows)
    rows = [row for row in rows if row["method"] == methods[row["case"]]]
    if not rows:
        yield "The study reached no value to sum it up by: see its warnings."
        return
    own = [row for row in rows if row["case"] == rows[0]["case"]]
    names = main_responses([row["response"] for row in own])[:3]
    level = max((row["level"] for row in own if row["response"] in names), key=lambda x: x or 0)
    shown = [r for name in names for r in own if (r["response"], r["level"]) == (name, level)]
    first = shown[0]
    averaged = any(row["runs"] > 1 for row in shown)
    values = [f"the {'mean ' * averaged}{_response(row)} is {_mean(row)}" for row in shown]
    place = f" in case ‘{first['case']}’" * bool(first["case"]) + _level(results, first)
    words = f"{place.strip()}, " * bool(place) + _listed(values)
    yield f"{words[0].upper()}{words[1:]}."
    there = results.table("responses", case=first["case"], method=first["method"], level=level)
    if fell := max(row.get("collapsed") or 0 for row in there):
        total = _counted(max(row["runs"] + (row.get("collapsed") or 0) for row in there), "run")
        yield f"Of {total}, {fell:,} collapsed or passed the capacity, and no mean peak has them."
    elif averaged and first["cov"]:
        over = _counted(first["runs"], "run")
        yield f"The first has a coefficient of variation of {first['cov']:.2g}, over {over}."
    same = [r for r in rows if (r["response"], r["level"]) == (first["response"], level)]
    others = [row for row in same if row["case"] != first["case"]]
    if 0 < len(others) <= _MOST_NAMED:
        values = [f"{_mean(row)} in ‘{row['case']}’{_times(row, first)}" for row in others]
        yield f"In the other cases the {_response(first)} is {_listed(values)}."
    elif others:
        low, *_, high = sorted(same, key=lambda row: row["mean"])
        yield (
            f"Over the {len(same):,} cases the {_response(first)} runs from {_mean(low)} in "
            f"‘{low['case']}’ to {_mean(high)} in ‘{high['case']}’."
        )


def _response(row: Row) -> str:
    return _RESPONSES.get(row["response"]) or f"‘{row['response']}’"


def _mean(row: Row) -> str:
    return f"{rounded_number(row['mean'])} {row['unit']}".rstrip()


def _times(row: Row, first: Row) -> str:
    return (
        f" ({rounded_number(row['mean'] / first['mean'])} times)"
        if first["mean"] and row["mean"] != first["mean"]
        else ""
    )
