"""From a validated study file to the problem that its methods solve."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import ValidationError

from seisfrag.analyses.analysis import Analysis, Evaluator, Setting
from seisfrag.analyses.no_structure import NoStructure
from seisfrag.base import limits
from seisfrag.base.arrays import Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.base.sources import Sources
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.intensity import Intensity
from seisfrag.motions.motion import Motion, unpaired
from seisfrag.motions.record import Record
from seisfrag.motions.repeats import find_originals
from seisfrag.motions.stripes import RecordSet
from seisfrag.structures.common.structure import Structure
from seisfrag.structures.run_table import RunTable
from seisfrag.study.assessment import Assessment, prepare_assessment, site_of
from seisfrag.study.consistency import describe_consistency
from seisfrag.study.document import Document
from seisfrag.study.formulas import check_formulas
from seisfrag.study.losses import Losses, check_annual, prepare_losses
from seisfrag.study.messages import explain
from seisfrag.study.other_measures import Comparison, prepare_comparison
from seisfrag.study.record_sets import RecordSets
from seisfrag.study.run_tables.lookup import TabledRuns
from seisfrag.study.run_tables.parts import check_beside_table
from seisfrag.study.schema import StudyFile
from seisfrag.study.slips.checks import naming_slips
from seisfrag.study.slips.slip import Numbers
from seisfrag.study.variables import Binder, Variables

if TYPE_CHECKING:
    from seisfrag.study.collapse_margin import CollapseMargin


@dataclass(frozen=True)
class Case:
    """One variant of a study, ready to run. A study without ``cases`` has one, with no name."""

    document: Document
    file: StudyFile
    analysis: Analysis | None  # the file's, bound to its variables
    records: tuple[Record, ...]  # the fixed accelerograms, as they are analysed
    variables: Variables
    problem: Problem
    assessment: Assessment
    plans: tuple[int | None, ...]  # the runs of each method, where they are known beforehand
    idle: frozenset[str]  # variables that nothing names
    numbers: Numbers
    comparison: Comparison | None  # of intensity measures
    consistency: Findings  # of the stripes with the hazard
    losses: Losses
    margin: "CollapseMargin | None"

    @property
    def name(self) -> str:
        """The ``case`` cell of its rows."""
        return self.document.case


def validate(document: Document, sources: Sources) -> StudyFile:
    """Check every key and value on its own, with the analysis's type filled in."""
    content = dict(document.content)
    with document.placing_errors():
        try:
            analysis = content.pop("analysis", None)
            file = _validate_sections(content, sources)
            if analysis is None and file.structure is None:
                return file
            if file.structure is None:
                raise InputError("there is no structure to analyse", "Add one.", key=("analysis",))
            analysis = {} if analysis is None else analysis
            if isinstance(analysis, dict):
                analysis = {"type": file.structure.default_analysis(file.is_shaken), **analysis}
            content = {"analysis": analysis}
            found = StudyFile.model_validate(content, context=sources).analysis
            return file.model_copy(update={"analysis": found})
        except ValidationError as failure:
            raise explain(failure, content) from None


def _validate_sections(content: dict[str, Any], sources: Sources) -> StudyFile:
    """A section that cases share is validated once."""
    known: dict[str, tuple[Any, Any]] = sources.once("sections", dict)
    shared = {
        key: known[key][1]
        for key, given in content.items()
        if key in known and known[key][0] is given
    }
    own = {key: given for key, given in content.items() if key not in shared}
    file = StudyFile.model_validate(own, context=sources)
    known |= {key: (own[key], getattr(file, key)) for key in file.model_fields_set}
    return file.model_copy(update=shared)


def build_case(
    document: Document, sources: Sources, stored: tuple[Record, ...] | None, brief: bool = False
) -> Case:
    """Read the records, assemble the mean structure and check that the parts fit together.

    ``stored`` records, from an earlier run, take the place of their files. A ``brief`` case is one
    of many, and gets no figures of its own.
    """
    file = validate(document, sources)
    with document.placing_errors():
        _check_parts(file)
        binder = Binder(file.variables)
        structure = binder.bind(file.structure, "structure")
        sets = RecordSets(file, sources, binder)
        analysis = binder.bind(file.analysis, "analysis")
        p695 = binder.bind(file.p695, "p695")
        variables = binder.finish(file.correlation, file.units)
        mean = replace(variables.inputs(variables.joint.means[None]), at_means=True)
        for quantity in binder.bound:
            quantity.evaluate(mean)
        numbers = Numbers(binder.bound, mean)
        # An absurd number overflows on its way to the check that refuses it.
        with naming_slips(numbers, document), np.errstate(over="ignore"):
            motions = sets.motions(mean, stored)
            intensity = file.intensity if analysis and analysis.takes_levels else None
            if p695:
                from seisfrag.study import collapse_margin

                intensity = collapse_margin.set_measure(file)
            gauge = margin = None
            if intensity and structure:
                gauge = intensity.gauge(file.units, lambda: structure.first_period(mean))
            site = None
            if intensity and intensity.stripes and gauge and file.hazard and not file.hazard.rate:
                site = site_of(file.hazard, gauge, sources)
            motions, stripes = sets.arrange(motions, intensity, gauge, site.curve if site else None)
            if p695 and gauge:
                margin = collapse_margin.CollapseMargin.of(p695, analysis, motions, gauge, mean)
                motions = margin.motions
            setting = _setting(file, structure, motions, intensity, gauge, stripes, mean)
            originals, records = sources.once(
                ("suite", setting.motions), partial(_survey, setting.motions)
            )
            setting = replace(setting, copies=variables.copies, originals=originals, brief=brief)
            setting, evaluator = _evaluator(file, analysis, setting)
        if stripes and len(evaluator.records) < len(motions):
            mend = "Leave 'demand' out, or give 'levels'."
            key = ("intensity", "stripes")
            raise InputError("this analysis does not use the stripes' records", mend, key=key)
        amplitudes = {motion.amplitude.key for motion in motions if motion.amplitude}
        reaching = (q.random_names for q in binder.bound if q.key not in amplitudes)
        analysed = frozenset[str]().union(*reaching)
        if structure and structure.takes_all_variables:
            analysed = frozenset(variables.joint.names)
        problem = Problem(
            joint=variables.joint,
            limit_states=file.limit_states,
            derived=check_formulas(file, binder, variables, evaluator.responses, analysis),
            setting=setting,
            evaluator=evaluator,
            search=intensity.search if intensity else None,
            analysed=analysed,
            inputs=variables.inputs,
            origins=variables.origins,
        )
        check_annual(file, problem)
        assessment = prepare_assessment(file, problem, intensity, sources)
        losses = prepare_losses(file, problem, assessment.site)
        comparison = prepare_comparison(file.measures, problem) if file.measures else None
        if margin:
            margin.check(problem)
        consistency = describe_consistency(file.consistency, setting)
    plans = tuple(
        _plan(document, index, method, problem) for index, method in enumerate(file.method)
    )
    used = file.variables if structure and structure.takes_all_variables else binder.named
    idle = frozenset(file.variables).difference(used, setting.wanted)
    return Case(
        document,
        file,
        analysis,
        records,
        variables,
        problem,
        assessment,
        plans,
        idle,
        numbers,
        comparison,
        consistency,
        losses,
        margin,
    )


def _evaluator(
    file: StudyFile, analysis: Analysis | None, setting: Setting
) -> tuple[Setting, Evaluator]:
    """What makes the runs. A table of runs brings its own levels to the setting."""
    if isinstance(setting.structure, RunTable):
        demands = file.hazard.demands if file.hazard else {}
        table = TabledRuns(setting.structure, setting, file.loss, demands)
        return table.bound(setting), table
    return setting, analysis.prepare(setting) if analysis else NoStructure()


def _survey(motions: tuple[Motion, ...]) -> tuple[Ints, tuple[Record, ...]]:
    return find_originals(motions), tuple(record for each in motions for record in each.stored)


def _check_parts(file: StudyFile) -> None:
    if isinstance(file.structure, RunTable):
        check_beside_table(file)
    if file.structure is None:
        for key in ("records", "intensity"):
            if getattr(file, key):
                raise InputError("there is no structure to shake", "Add one.", key=(key,))
        if not (file.limit_states or file.derived):
            raise InputError("has nothing to compute", "Add a 'structure' or 'limit_states'.")
    for label, count in Counter(method.label for method in file.method).items():
        if count > 1:
            last = max(i for i, method in enumerate(file.method) if method.label == label)
            raise InputError(
                f"{count} methods are called '{label}'",
                "Give each a 'name' of its own.",
                key=("method", last),
            )


def _setting(
    file: StudyFile,
    structure: Structure | None,
    motions: list[Motion],
    intensity: Intensity | None,
    gauge: Gauge | None,
    stripes: tuple[RecordSet, ...],
    mean: Inputs,
) -> Setting:
    levels = tuple(stripe.level for stripe in stripes) or (intensity.levels if intensity else ())
    if gauge and gauge.combine != "first":
        key = ("intensity", "combine")
        if not motions:
            raise InputError("there are no pairs of records to combine", "Remove it.", key=key)
        for motion in (each for each in motions if len(each.records) < 2):
            raise replace(unpaired(motion, gauge), key=key)
    top = intensity.search.up_to if intensity and intensity.search else None
    prepared = []
    for motion in motions:
        try:
            prepared.append(motion.prepared(gauge, (top,) if top else levels))
        except InputError as error:
            raise replace(error, key=(*motion.key, *error.key)) from None
    wanted = [condition.names for condition in file.limit_states.values()]
    wanted += [formula.expression.names for formula in file.derived.values()]
    example = (
        None if top is None or gauge is None else top if gauge.name == "magnitude" else top / 4
    )
    names = frozenset[str]().union(*wanted).difference(file.derived)
    return Setting(
        structure,
        tuple(prepared),
        gauge,
        levels,
        mean,
        names,
        example,
        derived=frozenset(file.derived),
        stripes=stripes,
    )


def _plan(document: Document, index: int, method: Method, problem: Problem) -> int | None:
    with document.placing_errors("method", index):
        if isinstance(problem.evaluator, TabledRuns):
            problem.evaluator.check_method(method, problem)
        runs = method.plan(problem)
        if problem.evaluator.made_beforehand and method.design(problem) is None:
            raise InputError(
                "this method chooses its runs as it goes, so they cannot be listed in a worksheet",
                "Use deterministic, pem, or mc without target_cov; give levels, not a search.",
            )
        least = runs or (getattr(method, "samples", None) or 1) * problem.runs_per_point
        if least > limits.RUNS:
            raise InputError(
                f"this takes {least:,} runs, and the limit is {limits.RUNS:,}",
                "Take fewer; importance_sampling and subset need far fewer for rare events.",
            )
    return runs
