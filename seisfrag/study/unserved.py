"""The blocks that only some methods can serve, and what is said when a study has others."""

from collections.abc import Iterator

from seisfrag.base.findings import Findings
from seisfrag.methods.method import PLAIN_SAMPLES
from seisfrag.study.case import Case


def describe_unserved(case: Case) -> Findings:
    """A warning for a block that none of its methods serves, and a note if only some do."""
    findings, methods = Findings(), case.file.method
    for key, serving in _choosy_blocks(case):
        if others := [method.label for method in methods if method.type not in serving]:
            needed = f"{', '.join(serving[:-1])} or {serving[-1]}"
            text = f"'{key}' needs {needed}, and so there is none from {', '.join(others)}."
            (findings.notes if len(others) < len(methods) else findings.warnings).append(text)
    return findings


def _choosy_blocks(case: Case) -> Iterator[tuple[str, tuple[str, ...]]]:
    file = case.file
    plain = {
        "loss": file.loss,
        "hazard.demands": file.hazard and file.hazard.demands,
        "measures": file.measures,
        "intensity.also": file.intensity and file.intensity.also,
    }
    yield from ((key, PLAIN_SAMPLES) for key, given in plain.items() if given)
    if case.problem.evaluator.histories:
        yield "analysis.histories", (*PLAIN_SAMPLES, "pem")
