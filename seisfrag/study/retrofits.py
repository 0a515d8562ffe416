"""Setting each case beside its baseline, for benefit and cost."""

from collections.abc import Iterable, Sequence

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings
from seisfrag.risk.loss.benefit_cost import benefit_cost
from seisfrag.study.case import Case

_KEY = ("loss", "benefit_cost")


def check_baselines(cases: Sequence[Case]) -> None:
    """Refuse a comparison that could not be made.

    Raises:
        InputError: a baseline is no case, or one of the two has no annual loss.
    """
    files = {case.name: case.file for case in cases if case.name}
    for case in cases:
        if not (case.file.loss and case.file.loss.benefit_cost):
            continue
        name = case.file.loss.benefit_cost.baseline
        with case.document.placing_errors():
            if name not in files:
                mend = suggest(name, files) or "Add 'cases': the building as it is, and a retrofit."
                raise InputError(f"there is no case '{name}'", mend, key=(*_KEY, "baseline"))
            if len(files) == 1:
                mend = "Add a case for the retrofit."
                raise InputError(f"there is no case to compare with '{name}'", mend, key=_KEY)
            for label, file in ((case.name, case.file), (name, files[name])):
                if not (file.loss and file.hazard):
                    mend = f"Give it '{'hazard' if file.loss else 'loss'}'."
                    raise InputError(f"the case '{label}' has no annual loss", mend, key=_KEY)


def with_benefits(
    cases: Sequence[Case], solved: Iterable[tuple[str, Findings]]
) -> Iterable[tuple[str, Findings]]:
    """Each case's name and findings, with ``benefit_cost`` if it has a baseline."""
    losses = {case.name: case.file.loss for case in cases}
    if not any(loss and loss.benefit_cost for loss in losses.values()):
        return solved
    findings = dict(solved)
    for case in cases:
        loss, hazard = case.file.loss, case.file.hazard
        if not (loss and hazard and loss.benefit_cost) or loss.benefit_cost.baseline == case.name:
            continue
        name = loss.benefit_cost.baseline
        own, before = (findings[each].table("annual_loss") for each in (case.name, name))
        baseline = losses[name]
        assert baseline
        findings[case.name].merge(benefit_cost(loss, own, baseline, before, hazard.years))
    return findings.items()
