"""Like cases as the samples of one analysis, so that their runs fill the kernels' lanes.

Cases are alike if they differ only in physical numbers. Each such number becomes a variable of a
template, and each run's scale factor its level. A run's result never depends on the runs beside it,
so a case gives the numbers that it would give alone.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Responses
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError, Key
from seisfrag.base.expressions import parse_expression
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.base.runs import Status
from seisfrag.execution.engine import Engine
from seisfrag.execution.journal import Journal, digest
from seisfrag.execution.runner import Runner
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.recorded import RecordedMotion
from seisfrag.study.case import Case
from seisfrag.study.variables import map_quantities, outline

Made = dict[bytes, Responses]
"""The results of some of a case's batches, by their digests."""

_FEW_SAMPLES = 64  # with more, a case fills lanes by itself
_CASES = 512  # that are run together
_VALUES = 2**22  # of their responses, which wait in memory
_FACTORS = Gauge("scale", "")


@dataclass(frozen=True, eq=False)
class _Share:
    """One batch of one case."""

    case: Case
    batch: Batch
    quantities: list[Quantity]  # of its structure and analysis, in the template's order


class Lanes:
    """Runs cases' batches ahead of their methods."""

    def __init__(self, engine: Engine, journal: Journal | None) -> None:
        self._engine, self._journal = engine, journal
        self._runners: dict[Hashable, Runner] = {}

    def ahead_of(self, cases: Sequence[Case]) -> Iterator[tuple[Case, Made]]:
        """Each case in turn, while the workers are at later ones."""
        waiting: Callable[[], Iterator[tuple[Case, Made]]] = lambda: iter(())  # noqa: E731
        for window in _windows(cases):
            ready, waiting = waiting, self._begin(window)
            yield from ready()
        yield from waiting()

    def _begin(self, cases: list[Case]) -> Callable[[], Iterator[tuple[Case, Made]]]:
        # A case that raises an error here is left to run alone, and raises it under its own name.
        groups: dict[Hashable, list[_Share]] = {}
        for case in cases if len(cases) > 1 else ():
            with suppress(InputError, AnalysisError):
                for kind, share in _shares(case):
                    groups.setdefault(kind, []).append(share)
        started = []
        for kind, shares in groups.items():
            if shares[0].case is not shares[-1].case:
                with suppress(InputError, AnalysisError):
                    started.append(self._start(kind, shares))

        def finish() -> Iterator[tuple[Case, Made]]:
            made: dict[str, Made] = {case.name: {} for case in cases}
            for results in started:
                with suppress(InputError, AnalysisError):
                    for share, responses in results():
                        made[share.case.name][digest("", share.batch)] = responses
            return ((case, made.pop(case.name)) for case in cases)

        return finish

    def _start(
        self, kind: Hashable, shares: list[_Share]
    ) -> Callable[[], Iterator[tuple[_Share, Responses]]]:
        if kind not in self._runners:
            scope = f"lanes/{len(self._runners)}"
            self._runners[kind] = Runner(_template(shares[0]), self._engine, self._journal, scope)
        first = shares[0].case.problem.setting
        gauges = [gauge for share in shares if (gauge := share.case.problem.setting.gauge)]
        for motion in _recorded(shares[0].case):
            motion.read_ahead(gauges)
        known: dict[Hashable, tuple[Floats, Floats]] = {}
        factors, intensities = zip(*(_factors(share, known) for share in shares), strict=True)
        columns = [_columns(share, share.batch.inputs) for share in shares]
        values = {name: np.concatenate([own[name] for own in columns]) for name in columns[0]}
        ends = np.cumsum([len(own) for own in factors]).tolist()
        inputs, streams = Inputs(ends[-1], values, first.mean.units), np.zeros(ends[-1], np.int64)
        batch = Batch(inputs, streams, shares[0].batch.records, np.concatenate(factors))
        outcome = self._runners[kind].begin(batch)

        def results() -> Iterator[tuple[_Share, Responses]]:
            whole = outcome()
            for share, intensity, end in zip(shares, intensities, ends, strict=True):
                own = slice(end - len(intensity), end)
                status = whole.status[own]
                failures = whole.failures if (status == Status.FAILED).any() else ()
                responses = {name: column[own] for name, column in whole.values.items()}
                yield share, Responses(responses, status, intensity, failures)

        return results


def _windows(cases: Sequence[Case]) -> Iterator[list[Case]]:
    """They do not depend on the workers, so checkpoints serve a run resumed on any number."""
    window: list[Case] = []
    values = 0
    for case in cases:
        window.append(case)
        values += sum(_few_runs(case)) * len(case.problem.evaluator.responses)
        if len(window) == _CASES or values > _VALUES:
            yield window
            window, values = [], 0
    yield window


def _few_runs(case: Case) -> list[int]:
    """Each method's runs, if they are known and too few to fill lanes; otherwise 0."""
    most = _FEW_SAMPLES * case.problem.runs_per_point
    return [plan if plan and plan < most else 0 for plan in case.plans]


def _recorded(case: Case) -> list[RecordedMotion]:
    return [m for m in case.problem.setting.motions if isinstance(m, RecordedMotion)]


def _shares(case: Case) -> Iterator[tuple[Hashable, _Share]]:
    """The batches that a case's methods will ask for, each with what like ones have in common."""
    problem, motions = case.problem, _recorded(case)
    if problem.evaluator.from_mean is None or len(motions) < len(problem.setting.motions):
        return
    quantities: list[Quantity] = []
    kind = (
        outline((problem.setting.structure, case.analysis), quantities),
        _stand_ins(quantities),
        tuple(id(record.acceleration) for motion in motions for record in motion.records),
        tuple(problem.evaluator.responses),
    )
    for method, runs in zip(case.file.method, _few_runs(case), strict=True):
        for points in (method.design(problem) if runs else None) or ():
            batch = problem.batch(points)
            yield (kind, batch.records, batch.shape[2]), _Share(case, batch, quantities)


def _stand_ins(quantities: Sequence[Quantity]) -> tuple[str, ...]:
    """What the template writes for each quantity: as a rule, a variable of its own.

    A model's form can go by what was typed. Planes at one place are one hold on a flexible floor,
    and like bars make a section symmetric, so these share a variable; and a fixed angle stays.
    """
    first: dict[str, str] = {}
    texts = []
    for number, quantity in enumerate(quantities):
        typed, text = quantity.expression, f"q{number}"
        if quantity.key[-1:] == ("angle",) and not typed.names:
            text = typed.text
        elif "at" in quantity.key or "diameter" in quantity.key:
            text = first.setdefault(typed.text, text)
        texts.append(text)
    return tuple(texts)


def _columns(share: _Share, inputs: Inputs) -> dict[str, Floats]:
    """The template's variables, in some samples of a case."""
    constants = share.case.problem.evaluator.from_mean or {}
    return {
        **{f"q{n}": quantity.evaluate(inputs) for n, quantity in enumerate(share.quantities)},
        **{name: np.full(inputs.count, value) for name, value in constants.items()},
    }


def _template(share: _Share) -> Evaluator:
    """The analysis of a case, with a variable for each of its numbers and records as they are."""
    texts = iter(_stand_ins(share.quantities))

    def variable(quantity: Quantity, key: Key) -> Quantity:
        expression = parse_expression(next(texts))
        return replace(quantity, expression=expression, random_names=tuple(expression.names))

    own = share.case.problem.setting
    structure, analysis = map_quantities((own.structure, share.case.analysis), variable, ())
    assert analysis is not None
    mean = replace(own.mean, values=own.mean.values | _columns(share, own.mean))  # type: ignore[operator]
    setting = replace(
        own,
        structure=structure,
        motions=tuple(motion.unscaled() for motion in _recorded(share.case)),
        gauge=_FACTORS,
        levels=(1.0,) * share.batch.shape[2],
        stripes=(),
        mean=mean,
    )
    evaluator = analysis.prepare(setting)
    # Samples part by their time steps, so a task needs many to fill the lanes of each.
    evaluator.fewest_samples = min(_CASES, max(evaluator.batch_runs, _FEW_SAMPLES))
    return evaluator


def _factors(share: _Share, known: dict[Hashable, tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Each run's factor on its record and its intensity, which are NaN if it is skipped."""
    batch, gauge, motions = share.batch, share.case.problem.setting.gauge, _recorded(share.case)
    amplitudes = {id(motion.amplitude): motion.amplitude for motion in motions if motion.amplitude}
    given = batch.levels, batch.amplitudes, *(a.evaluate(batch.inputs) for a in amplitudes.values())
    key = (
        *motions,
        gauge,
        batch.shape,
        *(None if each is None else each.tobytes() for each in given),
    )
    if key in known:
        return known[key]
    factors, intensities = np.full((2, *batch.shape), np.nan)
    for position, record in enumerate(batch.records):
        request, slots = batch.request(position, gauge)
        if len(slots):
            place = request.samples, position, slots
            factors[place], intensities[place] = motions[record].factors(request)
    return known.setdefault(key, (factors, intensities))
