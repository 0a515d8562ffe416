"""The findings of all cases, as one set of tables and one list of warnings."""

import re
from collections.abc import Iterable

from seisfrag.base.findings import Findings
from seisfrag.results.tables import COLUMNS, in_standard_form

_NAMED = 3
_WORDS = 9  # later ones give the mend, which may vary with the figures
# What differs between two warnings of a kind: names in quotes, and words with digits.
_PARTICULARS = re.compile(r"(?<!\w)'[^']*'|[^\s]*\d[^\s]*")


def side_by_side(by_case: Iterable[tuple[str, Findings]], by_kind: bool) -> Findings:
    """One set of tables, answers first. What is said of every case alike is said once.

    With ``by_kind``, so is each kind of warning, and the table ``case_warnings`` has them all.
    """
    together = Findings()
    warnings: dict[str, list[str]] = {}
    notes: dict[str, list[str]] = {}
    for name, findings in by_case:
        warnings[name], notes[name] = (
            list(dict.fromkeys(texts)) for texts in (findings.warnings, findings.notes)
        )
        together.merge(Findings(findings.tables, findings.series), case=name)
    together.notes = _said(notes, by_kind)
    together.warnings = _said(warnings, by_kind)
    if by_kind:
        for case, text in _particular(warnings):
            together.add("case_warnings", case=case, warning=text)
    names = sorted(together.tables, key=lambda name: name not in COLUMNS)
    together.tables = {name: in_standard_form(name, together.tables[name]) for name in names}
    return together


def _common(by_case: dict[str, list[str]]) -> list[str]:
    first = next(iter(by_case.values()))
    return [text for text in first if all(text in texts for texts in by_case.values())]


def _particular(by_case: dict[str, list[str]]) -> list[tuple[str, str]]:
    common = set(_common(by_case))
    return [(case, t) for case, texts in by_case.items() for t in texts if t not in common]


def _said(by_case: dict[str, list[str]], by_kind: bool) -> list[str]:
    kinds: dict[object, dict[str, str]] = {}
    for case, text in _particular(by_case):
        kind = kind_of(text) if by_kind else (case, text)
        kinds.setdefault(kind, {}).setdefault(case, text)
    said = _common(by_case)
    for texts in kinds.values():
        (case, text), *others = texts.items()
        if others:
            names = ", ".join(list(texts)[:_NAMED]) + ", …" * (len(texts) > _NAMED)
            case = f"{len(texts):,} of {len(by_case):,} cases ({names}), such as {case}"
        said.append(f"{case}: {text}")
    return said


def kind_of(text: str) -> tuple[str, ...]:
    """The first words of a warning, without its names and figures."""
    return tuple(re.findall(r"[^\W\d]+", _PARTICULARS.sub("", text)))[:_WORDS]
