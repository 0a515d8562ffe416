"""The runs of a study in other intensity measures, and the ``measures`` table that compares them.

No new run is made: a fixed record's measures all follow from its scale factor.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.analyses.analysis import Setting
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Identifier, one_or_many, refusal
from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.base.findings import Findings, Row, Table
from seisfrag.base.runs import Runs, Status
from seisfrag.base.sources import File
from seisfrag.base.wording import some_of
from seisfrag.fragility.efficiency import regress, sufficiency
from seisfrag.fragility.options import Fragility
from seisfrag.methods.method import PLAIN_SAMPLES, Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.gauge import Gauge, Measure
from seisfrag.motions.pools.events import NO_EVENTS, Events, read_metadata
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.study.curves import fit_searched

_CELLS = ["runs", "median", "slope", "dispersion", "proficiency", "p_magnitude", "p_distance"]


class OtherMeasure(Measure):
    """A measure to compare with others, with the keys that it has under `intensity`."""

    measure: Literal["pga", "pgv", "sa", "sa_avg", "fiv3", "arias"]
    """As under `intensity`. Pairs are combined as they are there, unless `combine` is given."""
    name: Identifier | None = None
    """Its label in the table; the measure by default."""

    @property
    def label(self) -> str:
        """What the table calls it."""
        return self.name or self.measure


class Measures(Block):
    """Compares intensity measures by how well each predicts the runs already made."""

    compare: Annotated[
        tuple[OtherMeasure, ...], Field(min_length=1, max_length=200), one_or_many(OtherMeasure)
    ]
    """The measures."""
    response: Identifier | None = None
    """The response to regress on each. A search needs none: its capacities are compared."""
    metadata: File | None = None
    """A table of `record`, `magnitude` and `distance`, for the tests of sufficiency."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for label, count in Counter(each.label for each in self.compare).items():
            if count > 1:
                cause = f"{count} measures are called '{label}'"
                raise refusal(cause, "Give each a 'name' of its own.", ("compare",))
        return self


@dataclass(frozen=True, eq=False)
class Remeasured:
    """Another measure of a study's fixed records."""

    gauge: Gauge
    readings: Floats  # of each record, before any factor

    def of_runs(self, runs: Runs) -> Floats:
        """The measure of the motion that each run met."""
        factors = np.abs(runs.column("scale_factor"))
        return self.readings[runs.column("record")] * factors**self.gauge.exponent


def remeasure(measure: Measure, setting: Setting, key: Key) -> Remeasured:
    """Read a measure from each of a study's records.

    Raises:
        InputError: the study has no fixed records, or they cannot be measured so. It is at ``key``.
    """
    structure, own = setting.structure, setting.gauge
    fixed = [motion for motion in setting.motions if isinstance(motion, RecordedMotion)]
    if structure is None or not fixed or len(fixed) < len(setting.motions):
        mend = "Give the process a 'count'." if setting.motions else "Add 'records'."
        raise InputError("only fixed records can be measured again", mend, key=key)
    try:
        gauge = measure.gauge(setting.mean.units, lambda: structure.first_period(setting.mean))
        if own and "combine" not in measure.model_fields_set:
            gauge = replace(gauge, combine=own.combine)
        return Remeasured(gauge, np.array([motion.reading(gauge) for motion in fixed]))
    except InputError as error:
        raise replace(error, key=key) from None


@dataclass(frozen=True, eq=False)
class Comparison:
    """The ``measures`` block, checked against the rest of the study."""

    problem: Problem
    measures: Mapping[str, Remeasured]
    response: str | None
    events: Events  # of each record
    warnings: list[str]

    def compare(self, method: Method, findings: Findings, runs: Runs, fit: Fragility) -> Findings:
        """One method's rows of the table."""
        found = Findings()
        if method.type not in PLAIN_SAMPLES:
            return found
        for name, other in self.measures.items():
            if self.response is None:
                rows = self._of_capacities(other, findings.table("ida"), runs, fit)
            else:
                rows = {self.response: self._of_response(other, self.response, runs, found)}
            for target, row in rows.items():
                place = {"name": name, "measure": other.gauge.name, "period": other.gauge.period}
                found.add("measures", **place, target=target, **{c: row.get(c) for c in _CELLS})
        found.warnings = list(dict.fromkeys(found.warnings))
        return found

    def _of_response(self, other: Remeasured, response: str, runs: Runs, found: Findings) -> Row:
        values, intensity = runs[response], other.of_runs(runs)
        survived = runs.column("status") == Status.SURVIVED
        kept = survived & (values > 0) & (intensity > 0)
        if lost := np.count_nonzero(survived & ~kept):
            found.warnings.append(
                f"Measures are compared without {lost:,} runs in which {response}, or the measure, "
                "is not above zero and so has no logarithm."
            )
        row: Row = {"runs": int(kept.sum())}
        if line := regress(np.log(intensity[kept]), np.log(values[kept])):
            row |= {"slope": line.slope, "dispersion": line.dispersion}
            row |= {"proficiency": line.dispersion / line.slope if line.slope > 0 else None}
            row |= self._sufficiency(runs.column("record")[kept], line.residuals)
        return row

    def _of_capacities(
        self, other: Remeasured, ida: Table, runs: Runs, fit: Fragility
    ) -> dict[str, Row]:
        own = self.problem.setting.gauge
        if own is None or not ida:
            return {}
        # A pair of a sample and a record has one ratio between the two measures in all its runs.
        power, count = other.gauge.exponent / own.exponent, len(runs.records)
        pairs, first = np.unique(runs.column("sample") * count + runs.column("record"), True)
        ratios = (other.of_runs(runs) / runs.column("level") ** power)[first]
        positions = {name: position for position, name in enumerate(runs.records)}
        record = np.array([positions[str(name)] for name in ida.columns["record"]])
        ratio = ratios[np.searchsorted(pairs, np.array(ida.columns["sample"]) * count + record)]
        ratio = np.where(ratio > 0, ratio, np.nan)
        ends = {
            c: ratio * np.array(ida.columns[c], float) ** power for c in ("capacity", "at_most")
        }
        converted = Table()
        converted.add(**{**ida.columns, **ends})
        states, rows = np.array(ida.columns["limit_state"]), {}
        for state, fitted in fit_searched(fit, self.problem, converted).items():
            counted = (states == state) & ~np.isnan(ends["capacity"])
            rows[state] = row = dict[str, float | None](runs=int(counted.sum()))
            if fitted.curve:
                exact = counted & ~np.array(ida.columns["censored"], bool) & (ends["capacity"] > 0)
                row |= {"median": fitted.curve.median, "dispersion": fitted.curve.dispersion}
                row |= self._sufficiency(record[exact], np.log(ends["capacity"][exact]))
        return rows

    def _sufficiency(self, record: np.ndarray, residuals: Floats) -> Row:
        distance = self.events.distance
        return {
            "p_magnitude": sufficiency(record, residuals, self.events.magnitude),
            "p_distance": sufficiency(
                record, residuals, np.log(np.where(distance > 0, distance, np.nan))
            ),
        }


def prepare_comparison(measures: Measures, problem: Problem) -> Comparison:
    """Read the measures and the metadata.

    Raises:
        InputError: the block asks for what the study cannot give.
    """
    others = {
        each.label: remeasure(each, problem.setting, ("measures", "compare", index))
        for index, each in enumerate(measures.compare)
    }
    response, key = measures.response, ("measures", "response")
    if problem.evaluator.records == ("",):
        cause = "this analysis does not use the records, so they predict nothing"
        raise InputError(cause, key=("measures",))
    if problem.search and response:
        raise InputError("a search compares its capacities, not a response", "Remove it.", key=key)
    if not problem.search and response not in problem.responses:
        cause = f"'{response}' is not a response" if response else "the key 'response' is missing"
        raise InputError(cause, suggest(response or "", problem.responses), key=key)
    events, warnings, names = NO_EVENTS, list[str](), problem.evaluator.records
    if file := measures.metadata:
        events, warnings = read_metadata(file.data, str(file.path))
        if absent := [name for name in names if name not in set(events.records)]:
            warnings.append(
                f"{file.name} has no row for {some_of(absent)}, so the tests of sufficiency are "
                "without them. Its 'record' must be the name in the table 'records'."
            )
    return Comparison(problem, others, response, events.of(names), warnings)
