"""A study's ``loss`` and ``hazard.demands``, checked against the rest of it and fed its runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Findings
from seisfrag.methods.evaluation import Evaluation
from seisfrag.methods.mc import MonteCarlo
from seisfrag.methods.method import PLAIN_SAMPLES, Method
from seisfrag.methods.problem import Problem
from seisfrag.risk.annual import Seismicity
from seisfrag.risk.demand_hazard import DemandTally
from seisfrag.risk.demands import GROUND
from seisfrag.risk.hazard import SiteHazard
from seisfrag.risk.loss.model import LossModel, bind_loss
from seisfrag.risk.loss.tables import LossTally
from seisfrag.structures.common.structure import Vibrating
from seisfrag.structures.run_table import RunTable
from seisfrag.study.schema import StudyFile

_ELASTIC_ANALYSES = ("response_spectrum", "equivalent_static")
_WIDEST_STEP = 3.2  # between levels, as a factor


@dataclass(frozen=True, eq=False)
class Losses:
    """What a study asks of its runs' demands."""

    model: LossModel | None
    demands: Mapping[str, Sequence[float]]
    seismicity: Seismicity | None
    problem: Problem
    remarks: Findings  # that need no run


class LossCount:
    """Takes in the runs of one method as they are made."""

    def __init__(self, losses: Losses, method: Method) -> None:
        problem, self._seismicity = losses.problem, losses.seismicity
        self._tallies: list[LossTally | DemandTally] = []
        if method.type in PLAIN_SAMPLES and not problem.search:
            if losses.model:
                self._tallies.append(LossTally(losses.model, problem.levels))
            if losses.demands:
                self._tallies.append(DemandTally(losses.demands, len(problem.levels)))
        self._samples = method.base_samples(problem) if isinstance(method, MonteCarlo) else 1

    def add(self, evaluation: Evaluation) -> None:
        """Take in some runs, unless they serve Sobol indices alone."""
        if evaluation.numbers is not None and evaluation.numbers[0] < self._samples:
            for tally in self._tallies:
                tally.add(evaluation)

    def report(self, findings: Findings) -> None:
        """Add the tables."""
        for tally in self._tallies:
            findings.merge(tally.report(self._seismicity))


def check_annual(file: StudyFile, problem: Problem) -> None:
    """Refuse a hazard curve over which no loss or demand can be carried.

    Raises:
        InputError: the runs are a cloud, a search or a single level.
    """
    hazard, levels = file.hazard, problem.setting.levels
    if not hazard or hazard.rate or len(levels) > 1 or not (file.loss or hazard.demands):
        return
    runs = "a search" if problem.search else "at one level" if levels else "at no shared levels"
    tabled = isinstance(problem.setting.structure, RunTable)
    raise InputError(
        f"{'an annual loss' if file.loss else 'the rate of a demand'} needs two or more levels "
        f"under a hazard curve, but these runs are {runs}",
        "Give the table runs at levels that its records share."
        if tabled
        else "Give 'intensity' a measure and 'levels' or 'stripes'; or give 'hazard' a 'rate'.",
        key=("loss",) if file.loss else ("hazard", "demands"),
    )


def prepare_losses(file: StudyFile, problem: Problem, site: SiteHazard | None) -> Losses:
    """Bind the loss functions and the demands to the study's responses.

    Raises:
        InputError: they ask for what the study cannot give. Keys lead from the study's root.
    """
    demands = file.hazard.demands if file.hazard else {}
    remarks = Findings()
    if not (file.loss or demands):
        return Losses(None, {}, None, problem, remarks)
    responses = [*problem.responses, *[GROUND] * _meets_accelerograms(file, problem)]
    for name in demands:
        if name not in responses:
            key = ("hazard", "demands", name)
            raise InputError(f"'{name}' is not a response", suggest(name, responses), key=key)
    model = None
    if file.loss:
        model = bind_loss(file.loss, responses, _is_elastic(file, problem))
        remarks.merge(model.remarks)
    levels = np.array(problem.setting.levels)
    hazard = site.curve if site else file.hazard.rate if file.hazard else None
    if site and (step := (levels[1:] / levels[:-1]).max()) > _WIDEST_STEP:
        remarks.warnings.append(
            f"Some levels are a factor of {step:.2g} apart, and annual losses and demands are "
            "interpolated between them. Keep them within a factor of 2."
        )
    if problem.search:
        what = "Loss needs" if file.loss else "The demands' rates need"
        remarks.warnings.append(f"{what} levels, so a search gives none. Give 'levels'.")
    seismicity = None if hazard is None else Seismicity(hazard, levels)
    return Losses(model, demands, seismicity, problem, remarks)


def _meets_accelerograms(file: StudyFile, problem: Problem) -> bool:
    analysis = file.analysis
    shaken = problem.setting.motions and analysis and analysis.takes_levels
    return bool(shaken) and not getattr(analysis, "demand", None)


def _is_elastic(file: StudyFile, problem: Problem) -> bool:
    structure = problem.setting.structure
    if not isinstance(structure, Vibrating) or file.analysis is None:
        return False
    linear = file.analysis.type in _ELASTIC_ANALYSES
    return linear or structure.assemble(problem.setting.mean).proportional
