"""Loading a study."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from seisfrag.base import limits
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings
from seisfrag.base.sources import Sources, read_bytes
from seisfrag.base.text import decode
from seisfrag.base.wording import some_of
from seisfrag.results.notebook import Glance
from seisfrag.results.results import Provenance
from seisfrag.risk.hazard import shared_between_cases
from seisfrag.study.case import Case, build_case
from seisfrag.study.case_list import CaseList, list_cases
from seisfrag.study.description import describe_cases
from seisfrag.study.document import Document, read_document
from seisfrag.study.gathering import side_by_side
from seisfrag.study.retrofits import check_baselines

Source = str | os.PathLike[str] | Mapping[str, Any]
Overrides = Mapping[str, Any] | Iterable[str]


@dataclass(frozen=True, eq=False, repr=False)
class Study(Glance):
    """A study that has been validated, with its records read. Nothing has been run."""

    name: str  # the file's name without its suffix
    title: str
    cases: tuple[Case, ...]
    provenance: Provenance
    listing: Findings  # of a table or a grid of cases

    @property
    def planned_runs(self) -> int | None:
        """How many analyses it takes, or None if a method finds out as it goes."""
        plans = [plan for case in self.cases for plan in case.plans]
        return None if None in plans else sum(plan or 0 for plan in plans)

    @property
    def is_listed(self) -> bool:
        """Whether its cases come from a table or a grid."""
        return bool(self.listing.tables)

    @property
    def by_kind(self) -> bool:
        """Whether each kind of warning is said once, for all the cases that have it."""
        return self.is_listed or len(self.cases) > limits.FEW_CASES

    @cached_property
    def inputs(self) -> dict[str, Findings]:
        """What each case is made of, by its name."""
        inputs = describe_cases(self.cases)
        sites = {case.name: site for case in self.cases if (site := case.assessment.site)}
        shared = shared_between_cases(sites)
        for name, site in sites.items():
            inputs[name].warnings += [*site.warnings, *shared]
        return inputs

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the study that need no run. The results repeat them."""
        doubts = ((name, Findings(warnings=own.warnings)) for name, own in self.inputs.items())
        return self.listing.warnings + side_by_side(doubts, self.by_kind).warnings

    def _glance(self) -> tuple[str, Mapping[str, str | Sequence[str]]]:
        file, problem, runs = self.cases[0].file, self.cases[0].problem, self.planned_runs
        return f"Study: {self.title}", {
            "structure": file.structure.type if file.structure else "",
            "analysis": file.analysis.type if file.analysis else "",
            "variables": some_of(problem.joint.names),
            "records": some_of((motion.name for motion in problem.setting.motions), 4),
            "limit states": some_of(problem.limit_states),
            "methods": some_of(method.label for method in file.method),
            "cases": some_of(case.name for case in self.cases),
            "runs": "as many as the method needs" if runs is None else f"{runs:,}",
            "warnings": self.warnings,
        }


def load(study: Source, overrides: Overrides = ()) -> Study:
    """Read and check a study. No code of the study's is imported or run.

    Args:
        study: the path of a YAML or TOML file, or a dictionary of the same keys, whose paths are
            then relative to the current folder.
        overrides: values by key, as ``{"method.samples": 500}`` or ``["method.samples=500"]``.

    Raises:
        InputError: the study is wrong. It names the file, the place and the cause.
    """
    if isinstance(overrides, Mapping):
        overrides = [f"{key}={_as_yaml(value, True)}" for key, value in overrides.items()]
    spelt = (overrides,) if isinstance(overrides, str) else tuple(overrides)
    if isinstance(study, Mapping):
        path, text = Path("study.yaml"), _as_yaml(study, None)
    else:
        path = Path(study)
        text = decode(read_bytes(path, limits.STUDY_BYTES), str(path), limits.STUDY_BYTES)
    return _assemble(Provenance(path.name, text, spelt), str(path), Sources(path.parent))


def reload(provenance: Provenance, case: str) -> Case:
    """One case of a study that results.h5 kept, with no need of the files it was read from."""
    sources = Sources(Path(), dict(provenance.files))
    written = read_document(provenance.text, provenance.file)
    document = list_cases(written, provenance.overrides, sources).document(case)
    return build_case(document, sources, provenance.records.get(case, ()))


def _as_yaml(value: Any, on_one_line: bool | None) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, Mapping):
            return dict(other)
        return other.tolist() if hasattr(other, "tolist") else str(other)

    text = json.dumps(value, default=plain, ensure_ascii=False)
    if on_one_line:
        return text
    return yaml.safe_dump(
        json.loads(text), sort_keys=False, allow_unicode=True, default_flow_style=None
    )


def _assemble(provenance: Provenance, file: str, sources: Sources) -> Study:
    written = read_document(provenance.text, file)
    listing = list_cases(written, provenance.overrides, sources)
    brief, built = len(listing.changes) > limits.FEW_CASES, list[Case]()
    runs = Counter[str]()
    for document in listing:
        try:
            built.append(build_case(document, sources, None, brief))
        except InputError as error:
            raise _of_the_study(error, listing, sources) or error from None
        if listing.rows:
            _check_size(built[-1], len(listing.rows), runs, file)
    cases = tuple(built)
    _refuse_stray_variables(written, cases)
    check_baselines(cases)
    name = Path(provenance.file).stem
    records = {case.name: case.records for case in cases}
    kept = replace(provenance, files=dict(sources.kept), records=records)
    return Study(name, cases[0].file.title or name, cases, kept, listing.findings)


def _check_size(case: Case, cases: int, runs: Counter[str], file: str) -> None:
    """Limits on a table or a grid as a whole. ``runs`` sums those of each method so far."""
    levels = len(case.file.vulnerability.levels) if case.file.vulnerability else 0
    if levels * cases > limits.VULNERABILITY_ROWS:
        raise InputError(
            f"{cases:,} cases at {levels:,} levels make a table of vulnerability with more than "
            f"the limit of {limits.VULNERABILITY_ROWS:,} rows",
            "Give 'vulnerability' fewer levels.",
            file,
        )
    for method, planned in zip(case.file.method, case.plans, strict=True):
        runs[method.label] += planned or 0
        if runs[method.label] > limits.RUNS:
            raise InputError(
                f"the cases take more than the limit of {limits.RUNS:,} runs of '{method.label}' "
                "between them",
                "Take fewer samples, or split the cases among several studies.",
                file,
            )


def _of_the_study(error: InputError, listing: CaseList, sources: Sources) -> InputError | None:
    """The same fault in the study's own file, if it is there and no row is to blame."""
    try:
        if listing.rows:
            build_case(listing.base, sources, None)
    except InputError as own:
        return own if own.cause in error.cause and error.key in ((), own.key) else None
    return None


def _refuse_stray_variables(written: Document, cases: tuple[Case, ...]) -> None:
    """An override with a misspelt name makes a new variable, and would change nothing."""
    declared = written.content.get("variables")
    known = set(declared if isinstance(declared, dict) else ())
    known = known.union(*(case.file.variables.keys() - case.idle for case in cases))
    for case in cases:
        for name in sorted(case.idle - known):
            with case.document.placing_errors():
                raise InputError(
                    f"the study has no variable '{name}', and nothing uses a new one",
                    suggest(name, sorted(known)),
                    key=("variables", name),
                )
