"""Taking each method of a case through its runs, curves and risk."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from seisfrag.base.errors import AnalysisError
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Runs
from seisfrag.execution.engine import Engine
from seisfrag.execution.journal import Journal
from seisfrag.execution.runner import Runner
from seisfrag.methods.by_record import RecordMeans
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.histories import Histories
from seisfrag.methods.method import Method
from seisfrag.results.writing import ResultsWriter
from seisfrag.study.case import Case
from seisfrag.study.description import describe_method
from seisfrag.study.failed_runs import RunCount
from seisfrag.study.lanes import Made
from seisfrag.study.losses import LossCount
from seisfrag.study.scaling import stripe_spectra

Progress = Callable[[str, int | None], Callable[[int], None]]
"""Told that a method starts, with its runs if they are known; gives what to tell as runs finish."""


@dataclass(frozen=True)
class Solver:
    """What all the cases of a study share while it runs."""

    engine: Engine
    writer: ResultsWriter
    journal: Journal | None
    progress: Progress

    def solve(self, case: Case, inputs: Findings, made: Made) -> Findings:
        """Everything that one case gives, with ``inputs``, its description, and runs ``made``."""
        problem = case.problem
        # A slip in the study comes first, since it is often the cause of the other warnings.
        findings = Findings(warnings=list(inputs.warnings))
        representative: dict[str, Runs] = {}
        with case.document.placing_errors():
            for method, plan in zip(case.file.method, case.plans, strict=True):
                label = ", ".join(filter(None, (case.name, method.label)))
                try:
                    found, runs = self._solve_method(case, method, self.progress(label, plan), made)
                except AnalysisError as error:
                    raise AnalysisError(f"{case.document.file}, {label}: {error}") from None
                if method.representative and not problem.search:
                    representative[method.label] = runs
                    found.merge(problem.evaluator.summarise(runs))
                findings.merge(found, method=method.label)
            findings.merge(problem.evaluator.compare(representative))
            findings.merge(problem.evaluator.describe())
            findings.series += stripe_spectra(problem.setting)
        findings.merge(replace(inputs, warnings=[]))
        return _briefly(findings) if problem.setting.brief else findings

    def _solve_method(
        self, case: Case, method: Method, advance: Callable[[int], None], made: Made
    ) -> tuple[Findings, Runs]:
        store = self.writer.start_runs(case.name, method.label, case.problem)
        count = RunCount(case.problem)

        def observe(evaluation: Evaluation) -> None:
            store.add(evaluation)
            count.add(evaluation)
            for gatherer in gatherers:
                gatherer.add(evaluation)

        # With no structure there is no analysis to save, and checkpoints would only cost time.
        journal = self.journal if case.problem.setting.structure else None
        scope = f"{case.name}/{method.label}"
        runner = Runner(case.problem.evaluator, self.engine, journal, scope, advance, made)
        problem = replace(case.problem, runner=runner, observe=observe)
        gatherers: list[Histories | RecordMeans | LossCount] = [LossCount(case.losses, method)]
        if problem.evaluator.histories and method.representative:
            gatherers.append(Histories(problem))
        by_record = len(problem.evaluator.records) > 1 and not problem.setting.brief
        by_record &= bool(problem.setting.motions)  # a table of runs is such a list already
        if method.representative and by_record and not problem.search:
            gatherers.append(RecordMeans(problem))
        try:
            findings = method.solve(problem)
        except AnalysisError:
            count.check()  # the better reason, if it is one
            raise
        count.check()
        runs = self.writer.end_runs(case.name, method.label, store)
        count.report(findings)
        for gatherer in gatherers:
            gatherer.report(findings)
        findings.merge(case.assessment.assess(method, findings, runs))
        if case.margin:
            findings.merge(case.margin.assess(problem, method, findings))
        if case.comparison:
            findings.merge(case.comparison.compare(method, findings, runs, case.file.fragility))
        findings.add("methods", **describe_method(method), **count.counts)
        return findings, runs


def _briefly(findings: Findings) -> Findings:
    """One of many cases keeps no data for figures, and only the cross-checks that fail."""
    checks = findings.tables.pop("cross_checks", None)
    for row in checks.where(holds=False) if checks else ():
        findings.add("cross_checks", **row)
    return replace(findings, series=[])
