"""The tables that say what a study was made of."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.base.blocks import Block
from seisfrag.base.findings import Findings
from seisfrag.base.sources import checksum
from seisfrag.base.wording import some_of
from seisfrag.methods.method import Method
from seisfrag.motions.targets.target import Target
from seisfrag.results.results import Provenance
from seisfrag.structures.common.structure import Structure
from seisfrag.study.case import Case
from seisfrag.study.run_tables.lookup import TabledRuns
from seisfrag.study.scaling import describe_scaling
from seisfrag.study.slips.checks import find_slips, shaking_slips, spell_slips
from seisfrag.study.slips.slip import Slip
from seisfrag.study.unserved import describe_unserved


class _Shaking(NamedTuple):
    """What is said of a case's records, which many cases may share."""

    slips: list[Slip]
    motions: Findings
    records: Findings
    scaling: Findings


def describe_cases(cases: Sequence[Case]) -> dict[str, Findings]:
    """Each case's structure, records, variables, limit states and intensity measure.

    It makes no run, so its warnings are those that ``seisfrag check`` prints. Of many cases, only
    the first to have some records lists them, and only the very first lists their scaling.
    """
    known: dict[Hashable, _Shaking] = {}
    listed: set[tuple[int, ...]] = set()
    described: dict[str, Findings] = {}
    for case in cases:
        with case.document.placing_errors():
            key = _shaking_key(case)
            if key not in known:
                known[key] = _describe_shaking(case, is_first=not described)
            shaking = known[key]
            if case.problem.setting.brief and described:
                own = shaking.records if _records_key(case) not in listed else Findings()
                shaking = shaking._replace(
                    motions=replace(shaking.motions, tables={}),
                    records=own,
                    scaling=replace(shaking.scaling, tables={}),
                )
            listed.add(_records_key(case))
            described[case.name] = _describe_inputs(case, shaking)
    return described


def _records_key(case: Case) -> tuple[int, ...]:
    return tuple(
        id(motion.records[0].acceleration if motion.records else motion)
        for motion in case.problem.setting.motions
    )


def _shaking_key(case: Case) -> Hashable:
    setting, site = case.problem.setting, case.assessment.site
    # Unless records are scaled to it, the period that a measure takes from each case is idle here.
    gauge = setting.gauge if setting.levels else id(case.file.intensity)
    uses = bool(case.problem.limit_states), setting.structure and setting.structure.spatial
    return setting.motions, gauge, id(case.file.intensity), setting.levels, site, uses


def _describe_shaking(case: Case, is_first: bool) -> _Shaking:
    setting, site, intensity = case.problem.setting, case.assessment.site, case.file.intensity
    motions = Findings()
    for motion in setting.motions:
        motions.merge(motion.describe())
    rescale, hazard = intensity is None or intensity.rescale, site.curve if site else None
    scaling = describe_scaling(setting, rescale, hazard, is_first or not setting.brief)
    return _Shaking(list(shaking_slips(case.problem)), motions, _list_records(setting), scaling)


def _list_records(setting: Setting) -> Findings:
    findings = Findings()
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
    return findings


def _describe_inputs(case: Case, shaking: _Shaking) -> Findings:
    findings = Findings()
    joint, setting, site = case.problem.joint, case.problem.setting, case.assessment.site
    slips = find_slips(case.file, case.numbers, case.problem, shaking.slips)
    findings.warnings += spell_slips(slips, case.document)
    if setting.structure:
        findings.merge(setting.structure.describe(setting.mean))
    findings.merge(shaking.motions)
    if isinstance(case.problem.evaluator, TabledRuns):
        findings.merge(case.problem.evaluator.remarks)
    findings.merge(case.losses.remarks)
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
    findings.merge(shaking.records)
    if site and (fit := site.fit):
        findings.add("hazard_fit", fit=fit.name, k0=fit.k0, k1=fit.k1, k2=fit.k2)
    findings.merge(shaking.scaling)
    findings.merge(case.consistency)
    findings.warnings += case.comparison.warnings if case.comparison else []
    findings.warnings += _doubts_of_targets(case.file)
    findings.warnings += _idle_inputs(case)
    findings.merge(describe_unserved(case))
    return findings


def _doubts_of_targets(part: object) -> Iterator[str]:
    """The warnings of every target spectrum in a block, or in any nest of them."""
    if isinstance(part, Target):
        yield from part.warnings
    elif isinstance(part, Block | tuple) and not isinstance(part, Structure):
        for member in part:
            yield from _doubts_of_targets(member)


def _idle_inputs(case: Case) -> list[str]:
    """What the study gives and nothing uses, which is usually a slip."""
    problem, setting = case.problem, case.problem.setting
    warnings = []
    amplitudes = [motion.amplitude for motion in setting.motions if motion.amplitude]
    used = problem.analysed | problem.random_names(setting.wanted)
    used = used.union(*(amplitude.random_names for amplitude in amplitudes))
    if unused := [name for name in problem.joint.names if name not in used]:
        warnings.append(f"Nothing in the study uses the random variable {some_of(unused)}.")
    return warnings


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
    seen: set[int] = set()  # cases mostly share their records
    for case, records in provenance.records.items():
        for record in (record for record in records if id(record.acceleration) not in seen):
            seen.add(id(record.acceleration))
            name = f"the record {record.name}" + (f" of case {case}" if case else "")
            parts[name] = checksum(repr(record.dt).encode() + record.acceleration.tobytes())
    return parts
