"""The tables that say what a study was made of."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seisfrag.base.findings import Findings
from seisfrag.base.sources import checksum
from seisfrag.methods.method import Method
from seisfrag.results.results import Provenance
from seisfrag.results.tables import COLUMNS, in_standard_form
from seisfrag.study.case import Case
from seisfrag.study.run_tables.lookup import TabledRuns
from seisfrag.study.scaling import describe_scaling
from seisfrag.study.slips.checks import find_slips, spell_slips


def describe_inputs(case: Case) -> Findings:
    """A case's structure, records, variables, limit states and intensity measure.

    It makes no run, so its warnings are those that ``seisfrag check`` prints.
    """
    findings = Findings()
    joint, setting = case.problem.joint, case.problem.setting
    with case.document.placing_errors():
        slips = find_slips(case.file, case.numbers, case.problem)
        findings.warnings += spell_slips(slips, case.document)
        if setting.structure:
            findings.merge(setting.structure.describe(setting.mean))
        for motion in setting.motions:
            findings.merge(motion.describe())
        if isinstance(case.problem.evaluator, TabledRuns):
            findings.merge(case.problem.evaluator.remarks)
        findings.merge(case.losses.remarks)
        site, intensity = case.assessment.site, case.file.intensity
        rescale = intensity is None or intensity.rescale
        scaling = describe_scaling(setting, rescale, site.curve if site else None)
    for index, name in enumerate(joint.names):
        law, mean, std = joint.laws[name].describe(), joint.means[index], joint.stds[index]
        findings.add("variables", variable=name, definition=law, mean=mean, std=std)
    for name, formula in case.variables.formulas.items():
        value = None if formula.random_names else setting.mean.values[name][0]
        findings.add("variables", variable=name, definition=formula.expression.text, mean=value)
    for name, condition in case.problem.limit_states.items():
        findings.add("conditions", limit_state=name, condition=condition.text)
    if gauge := setting.gauge:
        further = {
            "periods": " ".join(f"{period:.6g}" for period in gauge.periods),
            "cutoff": gauge.cutoff,
            "openquake_name": site and site.openquake_name,
        }
        findings.add(
            "intensity",
            measure=gauge.name,
            unit=gauge.unit,
            period=gauge.period,
            damping=gauge.damping,
            combine=gauge.combine,
            **{name: text for name, text in further.items() if text},
        )
    for motion in setting.motions:
        if motion.fresh:
            findings.add(
                "records", record=motion.name, format="process", dt=motion.dt, points=motion.points
            )
        for record in motion.records:
            findings.add(
                "records",
                record=record.name,
                format=record.format,
                dt=record.dt,
                points=len(record.acceleration),
                pga=np.abs(record.acceleration).max(),
                component=record.component,
                file=record.file,
                sha256=record.checksum,
                notes="; ".join(record.notes),
            )
    if site and (fit := site.fit):
        findings.add("hazard_fit", fit=fit.name, k0=fit.k0, k1=fit.k1, k2=fit.k2)
    findings.merge(scaling)
    findings.merge(case.consistency)
    findings.warnings += case.comparison.warnings if case.comparison else []
    findings.warnings += _idle_inputs(case)
    return findings


def _idle_inputs(case: Case) -> list[str]:
    """What the study gives and nothing uses, which is usually a slip."""
    problem, setting = case.problem, case.problem.setting
    warnings = []
    amplitudes = [motion.amplitude for motion in setting.motions if motion.amplitude]
    used = problem.analysed | problem.random_names(setting.wanted)
    used = used.union(*(amplitude.random_names for amplitude in amplitudes))
    if unused := [name for name in problem.joint.names if name not in used]:
        warnings.append(f"Nothing in the study uses the random variable {', '.join(unused[:12])}.")
    return warnings


def side_by_side(by_case: Mapping[str, Findings]) -> Findings:
    """One set of tables, answers first. What is said of every case alike is said once."""
    together = Findings(
        warnings=_in_all([findings.warnings for findings in by_case.values()]),
        notes=_in_all([findings.notes for findings in by_case.values()]),
    )
    said = {*together.warnings, *together.notes}
    for name, findings in by_case.items():
        warnings, notes = (
            [text for text in dict.fromkeys(texts) if text not in said]
            for texts in (findings.warnings, findings.notes)
        )
        together.merge(replace(findings, warnings=warnings, notes=notes), case=name)
    names = sorted(together.tables, key=lambda name: name not in COLUMNS)
    together.tables = {name: in_standard_form(name, together.tables[name]) for name in names}
    return together


def _in_all(lists: list[list[str]]) -> list[str]:
    return [text for text in dict.fromkeys(lists[0]) if all(text in other for other in lists)]


def describe_method(method: Method) -> dict[str, str | int | None]:
    """The cells of a method's row in ``methods``."""
    fields = type(method).model_fields
    given = {
        fields[n].alias or n: value for n, value in method if n not in ("type", "name", "seed")
    }
    return {
        "type": method.type,
        "settings": ", ".join(
            f"{name}: {value}" for name, value in given.items() if value not in (None, {}, ())
        ),
        "seed": str(getattr(method, "seed", "")),
        "source": method.source,
    }


def fingerprint(provenance: Provenance, version: str) -> dict[str, str]:
    """A checksum of each thing that the results depend on, by the name a message calls it."""
    parts = {
        "the version of seisfrag": version,
        "the study": checksum(provenance.text.encode(errors="replace")),
        "the --set values": checksum(ascii(provenance.overrides).encode()),
    }
    parts |= {f"the file {name}": checksum(data) for name, data in provenance.files.items()}
    for case, records in provenance.records.items():
        for record in records:
            name = f"the record {record.name}" + (f" of case {case}" if case else "")
            parts[name] = checksum(repr(record.dt).encode() + record.acceleration.tobytes())
    return parts
