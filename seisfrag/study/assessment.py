"""What follows each method: its fragility curves, damage matrix and risk."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings, Row
from seisfrag.base.runs import Runs
from seisfrag.base.sources import Sources
from seisfrag.fragility.curve import Fit
from seisfrag.fragility.damage import Damage, damage_from_curves, damage_matrix
from seisfrag.fragility.options import LINES, Fragility
from seisfrag.fragility.reporting import report_fits
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.intensity import Gauge, Intensity
from seisfrag.risk.convolution import risk_from_curves, risk_from_events
from seisfrag.risk.hazard import Hazard, SiteHazard
from seisfrag.risk.hazard_measure import spell
from seisfrag.risk.vulnerability import Vulnerability
from seisfrag.study.curves import fit_curves
from seisfrag.study.other_measures import Remeasured, remeasure
from seisfrag.study.schema import StudyFile

_FOR_CURVES = "Give 'intensity' a measure with two or more levels, a search, or unscaled records."
_USUAL = Vulnerability()
_ROUND_NUMBERS = np.array([1, 1.5, 2, 3, 5, 7])


@dataclass(frozen=True, eq=False)
class Assessment:
    """The study's ``fragility``, ``damage`` and ``hazard``, checked against the rest of it."""

    fragility: Fragility
    damage: Damage | None
    vulnerability: Vulnerability
    hazard: Hazard | None
    site: SiteHazard | None
    problem: Problem
    labels: tuple[str, ...]  # of the study's levels
    also: tuple[Remeasured, ...]  # further measures of a cloud

    def assess(self, method: Method, findings: Findings, runs: Runs) -> Findings:
        """The tables that one method's findings and runs give."""
        fits, assessed = fit_curves(self.fragility, self.problem, method, findings, runs)
        gauge, confidence = self.problem.setting.gauge, self.fragility.confidence
        if fits and gauge:
            assessed.merge(self._curves(fits, gauge, not self.problem.setting.brief))
            for other in self.also:
                assessed.merge(self._in_measure(other, method, findings, runs))
        rows = list(findings.table("limit_states"))
        if self.damage:
            assessed.merge(self._damage(self.damage, fits, rows))
        if self.hazard and self.hazard.rate:
            assessed.merge(risk_from_events(rows, self.hazard.rate, self.hazard.years, self.damage))
        elif self.hazard and self.site and fits:
            years = self.hazard.years
            assessed.merge(risk_from_curves(fits, self.site.curve, years, self.damage, confidence))
        elif self.hazard and self.problem.limit_states:
            assessed.warnings.append("There is no fragility curve, and so no annual rate.")
        if self.site and (fits or findings.table("annual_loss") or findings.table("demand_hazard")):
            assessed.notes += self.site.notes
        return assessed

    def _curves(self, fits: Mapping[str, Fit], gauge: Gauge, drawn: bool) -> Findings:
        curves = report_fits(fits, gauge, self.fragility.confidence, drawn)
        if self.damage and self.damage.factors:
            curves.merge(self.vulnerability.table(self.damage, fits, gauge))
        return curves

    def _in_measure(
        self, other: Remeasured, method: Method, findings: Findings, runs: Runs
    ) -> Findings:
        intensity = other.of_runs(runs)
        fits, remarks = fit_curves(self.fragility, self.problem, method, findings, runs, intensity)
        curves = self._curves(fits, other.gauge, drawn=False) if fits else Findings()
        warnings = [
            f"{text} This is in {spell(other.gauge)}."
            for text in remarks.warnings + curves.warnings
        ]
        return Findings(curves.tables, warnings=warnings)

    def _damage(self, damage: Damage, fits: Mapping[str, Fit], rows: list[Row]) -> Findings:
        own = self.problem.setting.levels
        labels = damage.labels if damage.levels else self.labels
        if fits and (damage.probabilities == "fitted" or damage.levels or self.problem.search):
            levels = np.array(damage.levels or own)
            if not len(levels):
                levels = _spanning([fits[state] for state in damage.states])
            return damage_from_curves(damage, fits, levels, labels)
        found = {(row["limit_state"], row.get("level")): row["pf"] for row in rows}
        cells = self.problem.levels
        exceedance = [[found.get((state, level)) for level in cells] for state in damage.states]
        return damage_matrix(damage, np.array(exceedance, dtype=float), cells, self.labels)


def prepare_assessment(
    file: StudyFile, problem: Problem, intensity: Intensity | None, sources: Sources
) -> Assessment:
    """Check these blocks against the study, and read the hazard curve.

    Raises:
        InputError: they ask for what the study cannot give. Keys lead from the study's root.
    """
    fragility, damage, hazard = file.fragility, file.damage, file.hazard
    if problem.search:
        _check_search(problem)
    _check_fit(fragility, problem)
    if damage:
        _check_damage(damage, problem)
    if file.vulnerability:
        _check_vulnerability(damage, problem)
    site = _site_hazard(hazard, problem, bool(file.loss), sources) if hazard else None
    return Assessment(
        fragility,
        damage,
        file.vulnerability or _USUAL,
        hazard,
        site,
        problem,
        intensity.labels if intensity else (),
        _further_measures(intensity, problem) if intensity else (),
    )


def _gives_curves(problem: Problem) -> bool:
    return problem.setting.gauge is not None and len(problem.setting.levels) != 1


def _check_search(problem: Problem) -> None:
    gauge, key = problem.setting.gauge, ("intensity", "search")
    if not problem.limit_states:
        raise InputError("there is no limit state to search for", "Add limit_states.", key=key)
    if gauge and gauge.name == "magnitude":
        raise InputError(
            "a search scales one motion, but each magnitude has motions of its own",
            "Give 'levels' instead.",
            key=key,
        )


def _check_fit(fragility: Fragility, problem: Problem) -> None:
    of_a_line, is_cloud = fragility.key_of_a_line, not (problem.setting.levels or problem.search)
    given = (
        "fit" if fragility.fit else "added_dispersion" if fragility.added_dispersion else of_a_line
    )
    if given and not _gives_curves(problem):
        raise InputError("there is no curve to fit", _FOR_CURVES, key=("fragility", given))
    if of_a_line and fragility.fit not in LINES and not is_cloud:
        raise InputError(
            "this is for a line through a cloud of demands, and these runs are fitted otherwise",
            "Use 'added_dispersion'; or, with levels, 'fit: regression'.",
            key=("fragility", of_a_line),
        )
    if cut := fragility.censor_at:
        cut = replace(cut, key=("fragility", "censor_at"))
        for name in sorted(cut.expression.names - problem.setting.mean.scope.keys()):
            mend = suggest(name, problem.setting.mean.values)
            raise InputError(f"'{name}' is not a variable", mend, key=cut.key)
        cut.evaluate(problem.setting.mean)
    if fragility.fit is None:
        return
    key = ("fragility", "fit")
    if problem.search and fragility.fit != "likelihood":
        raise InputError(
            "the capacities of a search are fitted by likelihood", "Remove it.", key=key
        )
    if not problem.setting.levels and fragility.fit == "least_squares":
        raise InputError(
            "least squares needs a probability at each of several levels",
            "Add intensity.levels, or use regression.",
            key=key,
        )


def _check_damage(damage: Damage, problem: Problem) -> None:
    for position, state in enumerate(damage.states):
        if state not in problem.limit_states:
            raise InputError(
                f"'{state}' is not a limit state",
                suggest(state, problem.limit_states) or "Add limit_states.",
                key=("damage", "states", position),
            )
    if damage.levels and not _gives_curves(problem):
        raise InputError(
            "there are no curves to read at these levels", _FOR_CURVES, key=("damage", "levels")
        )


def _check_vulnerability(damage: Damage | None, problem: Problem) -> None:
    key = ("vulnerability",)
    if not (damage and damage.factors):
        raise InputError("a loss needs each state's cost", "Add damage.factors.", key=key)
    if not _gives_curves(problem):
        raise InputError("a vulnerability curve needs fragility curves", _FOR_CURVES, key=key)


def _further_measures(intensity: Intensity, problem: Problem) -> tuple[Remeasured, ...]:
    """Those of ``intensity.also``, but for one that this case's own period makes a repeat."""
    key, own = ("intensity", "also"), problem.setting.gauge
    if intensity.also and not problem.limit_states:
        raise InputError(
            "there is no curve to give in these measures", "Add limit_states.", key=key
        )
    found = {}
    for index, measure in enumerate(intensity.also):
        other = remeasure(measure, problem.setting, (*key, index))
        found[other.gauge.name, other.gauge.period] = other
    found.pop((own.name, own.period) if own else ("", None), None)
    return tuple(found.values())


def site_of(hazard: Hazard, gauge: Gauge, sources: Sources) -> SiteHazard:
    """The hazard curve, which is read once for all the cases that share it."""
    return sources.once(("hazard", id(hazard), gauge), lambda: (hazard, hazard.curve(gauge)))[1]


def _site_hazard(
    hazard: Hazard, problem: Problem, priced: bool, sources: Sources
) -> SiteHazard | None:
    """A study that is ``priced`` by a ``loss`` block has a use for it without limit states."""
    gauge = problem.setting.gauge
    if problem.setting.stripes and gauge and not hazard.rate:
        return site_of(
            hazard, gauge, sources
        )  # it places the stripes, whether or not they give curves
    if not (problem.limit_states or priced or hazard.demands):
        raise InputError(
            "there is no limit state to give a rate",
            "Add limit_states, 'demands' or 'loss'.",
            key=("hazard",),
        )
    if hazard.rate:
        if len(problem.setting.levels) > 1 or problem.search:
            raise InputError(
                "a rate of events does not say how often each intensity occurs",
                "Give a hazard curve; or remove the levels and make the records' pga a variable.",
                key=("hazard", "rate"),
            )
        return None
    if gauge is None or not _gives_curves(problem):
        raise InputError("a hazard curve needs fragility curves", _FOR_CURVES, key=("hazard",))
    return site_of(hazard, gauge, sources)


def _spanning(fits: list[Fit]) -> Floats:
    """Round intensities that take the curves from nearly 0 to nearly 1, or cover the analyses."""
    ends: list[float] = []
    for fit in fits:
        if fit.curve:
            ends += fit.curve.intensity(np.array([0.02, 0.98])).tolist()
        else:
            ends += fit.observed.levels.tolist()
    if not ends:
        return np.array([])
    decades = np.arange(np.floor(np.log10(min(ends))) - 1, np.ceil(np.log10(max(ends))) + 1)
    numbers = np.array([float(f"{m}e{power:.0f}") for power in decades for m in _ROUND_NUMBERS])
    first, last = np.searchsorted(numbers, [min(ends), max(ends)])
    numbers = numbers[max(first - 1, 0) : last + 1]
    for fit in fits:
        if fit.curve is None:
            numbers = numbers[fit.observed.covers(numbers)]
    return numbers
