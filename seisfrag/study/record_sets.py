"""A study's entries of records, with its set files opened and its stripes resolved."""

import math
import posixpath
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise

from pydantic import ValidationError

from seisfrag.base import limits
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.base.sources import Sources
from seisfrag.base.text import as_typed, decode
from seisfrag.base.units import Units
from seisfrag.motions.entries import Entry, Listing, listed_motions, name_uniquely
from seisfrag.motions.gauge import Gauge, Measure
from seisfrag.motions.intensity import Intensity, Stripe
from seisfrag.motions.motion import Motion
from seisfrag.motions.record import Record
from seisfrag.motions.record_file import RecordFile
from seisfrag.motions.stripes import RecordSet, gather
from seisfrag.risk.hazard_curve import HazardCurve
from seisfrag.risk.hazard_measure import disagreement, named_by, spell
from seisfrag.study.document import Document
from seisfrag.study.messages import explain
from seisfrag.study.schema import StudyFile
from seisfrag.study.variables import Binder, outline
from seisfrag.study.yaml_reader import read_yaml

_STRIPES = ("intensity", "stripes")


@dataclass(frozen=True)
class _SetFile:
    """What ``seisfrag record select --out`` writes."""

    name: str
    stripe: Stripe
    measure: Measure | None  # that its level is in
    document: Document
    sources: Sources


class RecordSets:
    """The entries of the study's `records`, or of each of its stripes."""

    def __init__(self, file: StudyFile, sources: Sources, binder: Binder) -> None:
        self._binder, self._sources, self._listings = binder, sources, list[Listing]()
        self._stripes: list[tuple[Stripe, range, list[_SetFile]]] = []
        self._list(file.records, ("records",), sources)
        for index, given in enumerate(file.intensity.stripes if file.intensity else ()):
            start, key = len(self._listings), (*_STRIPES, index)
            if file.records:
                cause = "stripes have records of their own, so these would meet no level"
                raise InputError(cause, "Move them into a stripe.", key=("records",))
            if isinstance(given, str):
                opened = [self._open(given, key, sources)]
                given = opened[0].stripe
            else:
                opened = self._list(given.records, (*key, "records"), sources)
                given = _completed(given, opened)
            self._stripes.append((given, range(start, len(self._listings)), opened))

    def motions(self, mean: Inputs, stored: Sequence[Record] | None) -> list[Motion]:
        """The motions of all entries. ``stored`` records take the place of their files."""
        quantities: list[Quantity] = []
        entries = [(each.entry, each.key, each.sources.prefix) for each in self._listings]
        kind = outline(entries, quantities)
        values = [(q.expression.text, q.random_names, q.evaluate(mean)[0]) for q in quantities]
        key = "motions", kind, *values
        return self._sources.once(key, lambda: listed_motions(self._listings, mean, stored))

    def arrange(
        self,
        motions: list[Motion],
        intensity: Intensity | None,
        gauge: Gauge | None,
        hazard: HazardCurve | None,
    ) -> tuple[list[Motion], tuple[RecordSet, ...]]:
        """The distinct motions, each under a name of its own, and the stripes, if there are any."""
        if self._stripes and not intensity:  # no ground motion enters the analysis
            return [], ()
        if not (self._stripes and intensity and gauge):
            return self._sources.once(("named", id(motions)), lambda: name_uniquely(motions)), ()
        key = "stripes", id(motions), id(intensity), gauge, hazard
        return self._sources.once(key, lambda: self._striped(motions, intensity, gauge, hazard))

    def _striped(
        self, motions: list[Motion], intensity: Intensity, gauge: Gauge, hazard: HazardCurve | None
    ) -> tuple[list[Motion], tuple[RecordSet, ...]]:
        placed = []
        for index, (stripe, _, opened) in enumerate(self._stripes):
            try:
                for each in opened:
                    _check_measure(each, gauge)
                placed.append(_place(stripe, hazard))
            except InputError as error:
                raise replace(error, key=(*_STRIPES, index)) from None
        levels, years = zip(*placed, strict=True)
        _check_rising(levels, "levels")
        _check_rising(years, "return periods")
        sets = [[m for m in motions if m.entry in entries] for _, entries, _ in self._stripes]
        distinct, members = gather(sets, levels, intensity.rescale)
        targets = (stripe.target for stripe, _, _ in self._stripes)
        return name_uniquely(distinct), tuple(map(RecordSet, levels, years, members, targets))

    def _list(self, entries: Sequence[Entry], key: Key, sources: Sources) -> list[_SetFile]:
        opened = []
        for index, entry in enumerate(entries):
            if name := _set_file_named(entry, (*key, index)):
                opened.append(self._open(name, (*key, index), sources))
            else:
                bound = self._binder.bind(entry, *key, index)
                self._listings.append(Listing(bound, (*key, index), sources))
        return opened

    def _open(self, name: str, key: Key, sources: Sources) -> _SetFile:
        with _within(key):
            opened = _read_set_file(name, sources)

        for index, entry in enumerate(opened.stripe.records):

            def place(error: InputError, index: int = index) -> InputError:
                return opened.document.place(error, ("records", index))

            with _within(key), opened.document.placing_errors():
                if _set_file_named(entry, ("records", index)):
                    raise InputError("a set file cannot name another", key=("records", index))
            bound = self._binder.bind(entry, *key, "records", index)
            self._listings.append(Listing(bound, key, opened.sources, place))
        return opened


@contextmanager
def _within(key: Key) -> Iterator[None]:
    """Puts an error in a set file at the study's key that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(str(replace(error, mend="")), error.mend, key=key) from None


def _set_file_named(entry: Entry, key: Key) -> str:
    if not (
        isinstance(entry, RecordFile) and (entry.file or "").lower().endswith((".yaml", ".yml"))
    ):
        return ""
    for other in sorted(entry.model_fields_set - {"file"}):
        cause = f"'{other}' cannot be given for a whole set file"
        raise InputError(cause, "Give it to the entries in that file.", key=(*key, other))
    return entry.file or ""


def _read_set_file(name: str, sources: Sources) -> _SetFile:
    text = decode(sources.read(name).data, name, limits.STUDY_BYTES)
    try:
        content, lines = read_yaml(as_typed(text))
    except InputError as error:
        raise error.in_file(name) from None
    if not isinstance(content, dict) or "records" not in content:
        raise InputError("has no 'records'", "'seisfrag record select --out' writes one.", name)
    document = Document(name, content, lines)
    own = sources.within(posixpath.dirname(name.replace("\\", "/")))
    given = {key: value for key, value in content.items() if value is not None}
    measured = {key: given.pop(key) for key in Measure.model_fields if key in given}
    with document.placing_errors():
        try:
            stripe = Stripe.model_validate(given, context=own)
            measure = Measure.model_validate(measured) if "measure" in measured else None
        except ValidationError as failure:
            raise explain(failure, content) from None
    return _SetFile(name, stripe, measure, document, own)


def _completed(stripe: Stripe, opened: list[_SetFile]) -> Stripe:
    """A stripe that states neither key takes them from the set file that it names."""
    if stripe.level or stripe.return_period or len(opened) != 1:
        return stripe
    return opened[0].stripe


def _check_measure(opened: _SetFile, gauge: Gauge) -> None:
    if opened.measure is None:
        return
    own = opened.measure.gauge(Units(), lambda: gauge.period or math.nan)
    if disagreement(named_by(own), gauge):
        raise InputError(
            f"{opened.name} was chosen for {spell(own)}, but the study's measure is {spell(gauge)}",
            "Give 'intensity' the set's measure and period, or select the records again.",
        )
    if "combine" in opened.measure.model_fields_set and own.combine != gauge.combine:
        raise InputError(
            f"{opened.name} was chosen with combine: {own.combine}, but the study has "
            f"{gauge.combine}",
            f"Add 'combine: {own.combine}' to 'intensity', or select the records again.",
        )


def _place(stripe: Stripe, hazard: HazardCurve | None) -> tuple[float, float | None]:
    """A stripe's level and return period."""
    if stripe.level:
        rate = hazard.rate_at(stripe.level) if hazard else None
        return stripe.level, stripe.return_period or (1 / rate if rate else None)
    if not (stripe.return_period and hazard):
        mend = "Give 'level', or 'return_period' and a hazard curve under 'hazard'."
        raise InputError("this stripe has no level", mend)
    return hazard.level_at(1 / stripe.return_period), stripe.return_period


def _check_rising(values: Sequence[float | None], what: str) -> None:
    known = [(index, value) for index, value in enumerate(values) if value]
    for (_, lower), (index, upper) in pairwise(known):
        if upper <= lower:
            raise InputError(
                f"the stripes' {what} must rise, but {upper:.5g} follows {lower:.5g}",
                "List each stripe once, from the lowest.",
                key=(*_STRIPES, index),
            )
