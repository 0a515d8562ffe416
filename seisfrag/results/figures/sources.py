"""The cases and methods that a figure sets side by side, and the intensity on its axis."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from seisfrag.base.findings import Row, Series
from seisfrag.results.figures.canvas import DASHES, axis_label, colour, join_labels
from seisfrag.results.results import Results

_MEASURES = {
    "pga": "peak ground acceleration",
    "pgv": "peak ground velocity",
    "sa": "Sa",
    "sa_avg": "average Sa",
    "fiv3": "FIV3",
    "arias": "Arias intensity",
    "scale": "scale factor",
}


class Source(NamedTuple):
    """One method of one case."""

    case: str
    method: str

    def rows(self, results: Results, table: str) -> list[Row]:
        """Its rows of a table."""
        return results.table(table, case=self.case, method=self.method)

    def series(self, results: Results, kind: str, **labels: object) -> list[Series]:
        """Its series of a kind that have these labels."""
        wanted = {**labels, **self._asdict()}
        return [
            series
            for series in results.findings.series
            if series.kind == kind and all(series.labels.get(k) == v for k, v in wanted.items())
        ]

    def label(self, among: Iterable["Source"]) -> str:
        """What tells it from the others: its case, its method, both or nothing."""
        cases, methods = map(set, zip(*among, strict=True))
        return join_labels(len(cases) > 1 and self.case, len(methods) > 1 and self.method)

    def colour(self, results: Results) -> str:
        """The same in every figure: its case's, or in a study of one case its method's."""
        return case_colour(results, self.case, self.method)

    def dash(self, among: Iterable["Source"]) -> str:
        """What tells the methods of one case apart, where colour tells the cases."""
        own = [source.method for source in among if source.case == self.case]
        return DASHES[own.index(self.method) % len(DASHES) if self.case else 0]

    def intensity_label(self, results: Results) -> str:
        """The study's intensity measure with its unit, for an axis; empty if it has none."""
        return next(map(_intensity_label, results.table("intensity", case=self.case)), "")


def case_colour(results: Results, case: object, method: object = None) -> str:
    """As `Source.colour`. Without a method, a study of one case has the first colour."""
    cases, methods = (
        list(dict.fromkeys(names)) for names in zip(*results.stored_runs, strict=True)
    )
    if len(cases) > 1:
        return colour(cases.index(case))
    return colour(methods.index(method) if method in methods else 0)


def colours_of(results: Results, labels: Iterable[str]) -> dict[str, str]:
    """By "case, method": each one's `Source.colour`, unless two would then look alike."""
    sources = {join_labels(*key): Source(*key) for key in results.stored_runs}
    own = {label: sources[label].colour(results) for label in labels}
    distinct = len(set(own.values())) == len(own)
    return own if distinct else {label: colour(index) for index, label in enumerate(own)}


def sources_of(rows: Iterable[Mapping[str, Any]], most: int) -> tuple[list[Source], str]:
    """The first ``most`` sources of some rows, and words for a caption if there are more."""
    sources = list(dict.fromkeys(Source(row["case"], row["method"]) for row in rows))
    left_out = f" The first {most} of {len(sources)} cases and methods are drawn."
    return sources[:most], left_out * (len(sources) > most)


def shared_intensity_label(rows: Sequence[Row]) -> str:
    """For rows of one measure, whose period may be each case's own."""
    if len({row["period"] for row in rows}) == 1:
        return _intensity_label(rows[0])
    return axis_label(f"{_MEASURES.get(rows[0]['measure'])} at each case's period", rows[0]["unit"])


def _intensity_label(row: Row) -> str:
    name = _MEASURES.get(row["measure"]) or str(row["measure"])
    if row["period"]:
        name += f" at {row['period']:.3g} s"
    if row["damping"] not in (None, 0.05):
        name += f", {100 * row['damping']:g}% damping"
    return axis_label(name, row["unit"])
