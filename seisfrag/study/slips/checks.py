"""Every check of plausibility, and how their slips are told."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from seisfrag.base.errors import InputError, spell_key
from seisfrag.methods.problem import Problem
from seisfrag.study.document import Document
from seisfrag.study.schema import StudyFile
from seisfrag.study.slips.intensities import unusual_intensities, unusual_records
from seisfrag.study.slips.limit_states import unusual_limits
from seisfrag.study.slips.proportions import disproportions
from seisfrag.study.slips.ranges import angles_in_radians, unusual_numbers, unusual_sizes
from seisfrag.study.slips.scatter import unusual_scatter
from seisfrag.study.slips.slip import Numbers, Slip, figure

_OF_DEMANDS = ("time_history", "response_spectrum", "equivalent_static")
_MOST_EVENTS = 25  # a year


def find_slips(
    file: StudyFile, numbers: Numbers, problem: Problem, of_shaking: Iterable[Slip]
) -> Iterator[Slip]:
    """What looks wrong in one case, judged in SI with every variable at its mean.

    ``of_shaking`` are its `shaking_slips`, which cases share.
    """
    setting = problem.setting
    sizes = list(unusual_sizes(numbers))
    if setting.structure and setting.structure.isolated:  # a layer of bearings is low
        sizes = [slip for slip in sizes if slip.key[-2:] != (0, "height")]
    yield from sizes
    if setting.structure and not sizes:  # else these would only repeat them
        yield from disproportions(setting.structure, numbers)
    yield from unusual_numbers(numbers)
    yield from angles_in_radians(numbers)
    behind = {n for q in numbers.quantities if q.key[0] == "structure" for n in q.random_names}
    structural = [name for name, copies in setting.copies.items() if behind.intersection(copies)]
    yield from unusual_scatter(file.variables, structural)
    yield from of_shaking
    if file.hazard and (rate := file.hazard.rate or 0) >= _MOST_EVENTS:
        yield Slip(
            ("hazard", "rate"),
            f"{figure(rate)} earthquakes a year looks like a return period.",
            f"For one in {figure(rate)} years, write {figure(1 / rate)}.",
        )
    yield from unusual_limits(problem, bool(file.analysis and file.analysis.type in _OF_DEMANDS))


def shaking_slips(problem: Problem) -> Iterator[Slip]:
    """What looks wrong in a case's records and levels."""
    yield from unusual_intensities(problem.setting)
    yield from unusual_records(problem.setting, bool(problem.limit_states))


def spell_slips(slips: Iterable[Slip], document: Document) -> list[str]:
    """Each slip as a warning, which starts with its key."""
    return [f"{spell_key(document.as_written(s.key))}: {s.cause} {s.mend}" for s in slips]


@contextmanager
def naming_slips(numbers: Numbers, document: Document) -> Iterator[None]:
    """A structure that is refused, say for buckling, is told the slips that may be the cause."""
    try:
        yield
    except InputError as error:
        slips = spell_slips((s for s in unusual_sizes(numbers) if s.key != error.key), document)
        if error.file or error.key[:1] != ("structure",) or not slips:
            raise
        mend = f"{error.mend} The cause may be {' Or '.join(slips[:3])}"
        raise replace(error, mend=mend.strip()) from None
