"""``seisfrag fit``: fragility curves from analyses made elsewhere."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seisfrag.base.errors import InputError
from seisfrag.cli.terminal import inform, print_json, print_table, warn

if TYPE_CHECKING:
    from seisfrag.base.conditions import Condition
    from seisfrag.base.findings import Findings, Row
    from seisfrag.base.tables import Sheet
    from seisfrag.fragility.options import Fragility
    from seisfrag.fragility.table_fits import TableFits

_NAMED = re.compile(r"\s*([A-Za-z_]\w*)\s*[:=](?!=)(.*)", re.ASCII | re.DOTALL)
_MEASURES = ("pga", "pgv", "sa", "sa_avg", "fiv3", "arias", "scale", "magnitude")


def _finite(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value < float("inf"):
        raise click.BadParameter(f"{value} is not a finite number.")
    return value


@click.command("fit", short_help="Fit fragility curves to analyses made elsewhere.")
@click.argument("table", type=click.Path(path_type=Path))
@click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="[NAME:] CONDITION",
    help="A limit state on the table's responses, such as 'severe: drift >= 0.02'. Repeatable.",
)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["stripes", "cloud", "ida"]),
    help="What a table of runs is. A column `stripe` or `return_period` means stripes.",
)
@click.option(
    "--runs", type=click.IntRange(1, 10**12), help="Runs at each level, if no column says."
)
@click.option(
    "--fit",
    type=click.Choice(["likelihood", "least_squares", "regression", "censored"]),
    help="By default, the one that suits the table.",
)
@click.option(
    "--censor-at",
    metavar="DEMAND",
    help="For --fit censored: the demand from which a run is known only to reach it.",
)
@click.option(
    "--collapse",
    type=click.Choice(["probit", "logistic"]),
    help="The curve of collapse in a regression [probit].",
)
@click.option(
    "--threshold-dispersion",
    type=float,
    help="A further dispersion of ln(demand/capacity), for regression and censored.",
)
@click.option("--added-dispersion", type=float, help="A further dispersion of ln(intensity).")
@click.option(
    "--confidence",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    callback=_finite,
    default=0.9,
    show_default=True,
    help="Of the band on each median.",
)
@click.option("--measure", type=click.Choice(_MEASURES), help="What the levels measure.")
@click.option("--unit", default="", help="The unit of the levels, which the medians keep.")
@click.option(
    "--period",
    type=click.FloatRange(0, min_open=True),
    callback=_finite,
    help="The measure's period, in s.",
)
@click.option(
    "--by", multiple=True, metavar="COLUMN", help="A curve for each value in it. Repeatable."
)
@click.option(
    "--hazard",
    type=click.Path(path_type=Path),
    help="A hazard curve, for each curve's annual rate and probability.",
)
@click.option(
    "--years",
    type=click.FloatRange(0, min_open=True),
    callback=_finite,
    help="The span of that probability [50].",
)
@click.option(
    "--hazard-key",
    "hazard_keys",
    multiple=True,
    metavar="KEY=VALUE",
    help="A key of a study's `hazard`, such as site=Oakland or values=rates. Repeatable.",
)
@click.option("--json", "as_json", is_flag=True, help="Print a list of `fragility` rows.")
def command(table: Path, as_json: bool, **given: Any) -> None:
    """Fit lognormal fragility curves to a TABLE of analyses made in another program.

    \b
    Its columns are one of:
      level, runs, exceedances         a row for each stripe
      level, <curve>, <curve>, …       probabilities; or counts, with --runs
      record, level, <responses>       a row for each run, with --limit
      record, <level>, <level>, …      one response at each level, with --limit
      record, capacity, censored       a row for each incremental analysis
      limit_state, median, dispersion  curves as they are, for --hazard

    A `limit_state` column puts several curves in one table. A run may also have `sample`,
    `collapsed` and `converged`.
    """
    from seisfrag.base.sources import read_bytes
    from seisfrag.base.tables import read_table

    findings = find_curves(read_table(read_bytes(table), str(table)), given)
    for warning in findings.warnings:
        warn(warning)
    for note in findings.notes:
        inform(f"note: {note}")
    curves, risks = list(findings.table("fragility")), list(findings.table("risk"))
    if as_json:
        print_json(fragility_rows(findings))
        return
    print_table("Fragility curves", ({**row, "note": None} for row in curves))
    if risks:
        print_table("Risk", risks)


def find_curves(sheet: "Sheet", given: dict[str, Any]) -> "Findings":
    """The curves of a table and their risk, under the command's options."""
    from seisfrag.fragility.table_fits import fit_table
    from seisfrag.motions.intensity import Gauge

    if given["limits"] and given["runs"]:
        raise InputError("--runs is for counts, and --limit for responses", "Keep one.")
    if given["kind"] and not given["limits"]:
        raise InputError("--as is for a table of runs, which needs --limit", "Add it.")
    if not given["hazard"] and (given["years"] or given["hazard_keys"]):
        raise InputError("--years and --hazard-key mean nothing without --hazard", "Add it.")
    fitted = fit_table(
        sheet,
        _options(given),
        Gauge(given["measure"] or "", given["unit"], given["period"]),
        _conditions(given["limits"]),
        given["runs"],
        given["by"],
        given["kind"],
    )
    findings = fitted.findings
    if given["hazard"]:
        findings.merge(_risk(fitted, given))
    return findings


def fragility_rows(findings: "Findings") -> "list[Row]":
    """Each curve's row, with its risk if it has any."""
    curves, risks = list(findings.table("fragility")), list(findings.table("risk"))
    rows = zip(curves, risks or [{}] * len(curves), strict=True)
    return [{"case": "", "method": "fit", **row, **risk} for row, risk in rows]


def _options(given: dict[str, Any]) -> "Fragility":
    from pydantic import ValidationError

    from seisfrag.fragility.options import Fragility
    from seisfrag.study.messages import explain

    keys = {key: given[key] for key in Fragility.model_fields if given.get(key) is not None}
    try:
        return Fragility.model_validate(keys)
    except ValidationError as failure:
        error = explain(failure, keys)
    cause, mend = error.cause, error.mend
    for key in Fragility.model_fields:
        flag = f"--{key.replace('_', '-')}"
        cause = (
            f"{flag} {cause}" if error.key == (key,) and f"'{key}'" not in cause + mend else cause
        )
        cause, mend = (text.replace(f"'{key}'", flag) for text in (cause, mend))
    raise InputError(cause, mend)


def _risk(fitted: "TableFits", given: dict[str, Any]) -> "Findings":
    from pydantic import ValidationError

    from seisfrag.base.sources import Sources
    from seisfrag.risk.convolution import risk_from_curves
    from seisfrag.risk.hazard import Hazard
    from seisfrag.study.messages import explain
    from seisfrag.study.overrides import parse_override

    keys = {"file": str(given["hazard"])} | ({"years": given["years"]} if given["years"] else {})
    try:
        keys |= dict(map(parse_override, given["hazard_keys"]))
        try:
            hazard = Hazard.model_validate(keys, context=Sources(Path()))
        except ValidationError as failure:
            raise explain(failure, keys) from None
        site = hazard.curve(fitted.gauge)
    except InputError as error:
        raise _in_flags(error, str(given["hazard"])) from None
    findings = risk_from_curves(fitted.fits, site.curve, hazard.years, None, given["confidence"])
    findings.warnings[:0] = map(_reworded, site.warnings)
    findings.notes += map(_reworded, site.notes)
    return findings


def _in_flags(error: InputError, file: str) -> InputError:
    """An error about a study's ``hazard``, in the terms of this command."""
    mend = _reworded(error.mend)
    if re.search(r"site|values|investigation_time|statistic|vs30|^Add (measure|period)", mend):
        mend += " Give a key as --hazard-key KEY=VALUE."
    if "intensity" in mend:
        mend = "Use a hazard curve of the table's measure."
    named = error.file or ("" if error.cause.startswith(file) else file)
    cause = _reworded(error.cause).replace("--set", "--hazard-key")
    return InputError(cause, mend, named, error.line)


def _reworded(text: str) -> str:
    return text.replace("the study's", "the table's")


def _conditions(limits: tuple[str, ...]) -> "dict[str, Condition]":
    from seisfrag.base.conditions import parse_condition

    conditions = {}
    for limit in limits:
        named = _NAMED.fullmatch(limit)
        name, text = named.groups() if named else (limit.strip(), limit)
        if name in conditions:
            raise InputError(f"--limit gives '{name}' twice")
        try:
            conditions[name] = parse_condition(text)
        except InputError as error:
            raise InputError(f"--limit: {error.cause}", error.mend) from None
    return conditions
