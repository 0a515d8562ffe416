"""report.html: one page that opens offline, with its figures inside it."""

import itertools
import re
from collections.abc import Iterable, Iterator
from html import escape
from importlib import resources

from seisfrag.base.findings import Row
from seisfrag.results.digest.answers import answers
from seisfrag.results.digest.responses import driving_records, importance, responses
from seisfrag.results.digest.sections import Section
from seisfrag.results.gallery import Drawing, draw_all
from seisfrag.results.headline import assumptions, headline
from seisfrag.results.html_tables import tables
from seisfrag.results.results import Results
from seisfrag.results.tables import COLUMNS

_OF_INPUTS = 85  # the order from which figures show inputs, and so cannot lead the page
_LINE, _MOST_LINES = 105, 9  # characters in a printed line; lines of warnings, and of assumptions
_PROJECT = {
    "name": "Project",
    "client": "Client",
    "reference": "Reference",
    "date": "Date",
    "author": "Author",
    "checked_by": "Checked by",
}
_MOST_ROWS = 70  # of a table; the rest is in its CSV file
_MOST_FURTHER_ROWS = 30
_WORST_MEMBERS = 10
_TITLES = {
    "rvt": "Random vibration and its check",
    "failures": "Failed runs",
    "rvt_times": "Random vibration at the chosen instants",
    "peak_density": "Density of peaks",
}
_MOST_STUDY_TEXT = 60_000
_SHOWN_ELSEWHERE = {
    *COLUMNS,
    "loss",
    "project",
    "mean_damage",
    "variables",
    "conditions",
    "intensity",
    "records",
    "methods",
}
_CURVES = {"ida_curves", "histories"}  # long lists of points, which their figures show better
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report_files(results: Results, kind: str = "svg") -> dict[str, bytes]:
    """The report, and each of its figures in the format ``kind``, by their names in the folder."""
    drawings, troubles = draw_all(results, kind)
    files = {f"figures/{drawing.name}.{kind}": drawing.file for drawing in drawings}
    return {**files, "report.html": _page(results, drawings, troubles).encode(errors="replace")}


def _page(results: Results, drawings: list[Drawing], troubles: list[str]) -> str:
    answered = answers(results)
    behind = [
        responses(results, _MOST_ROWS),
        driving_records(results),
        importance(results),
    ]
    figures = [_figure(number, drawing) for number, drawing in enumerate(drawings, start=1)]
    leading = figures.pop(0) if drawings and drawings[0].order < _OF_INPUTS else ""
    warnings = [*results.findings.warnings, *troubles]
    parts = {
        "Warnings": _list(warnings) if _first_few(warnings, "Warnings") != warnings else "",
        "Results": tables(answered or behind),
        "Figures": "".join(figures),
        "Details": _details(results, behind if answered else []),
        "Inputs": _inputs(results),
        "Records": _records(results),
        "Methods": _methods(results),
    }
    parts = {name: content for name, content in parts.items() if content}
    style = resources.files(__package__).joinpath("report.css").read_text("utf-8")
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            f"<title>{escape(results.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            _first_page(results, leading, warnings),
            "<nav>" + "".join(f'<a href="#{n.lower()}">{n}</a>' for n in parts) + "</nav>",
            *(
                f'<section id="{n.lower()}"><h2>{n}</h2>\n{part}</section>'
                for n, part in parts.items()
            ),
            "</body>\n</html>\n",
        ]
    )


def _first_page(results: Results, figure: str, warnings: list[str]) -> str:
    """All that a client reads: whose it is, the answer, its figure, and what could change it."""
    doubts, answer = _first_few(warnings, "Warnings"), " ".join(headline(results))
    taken = _first_few([*assumptions(results), *results.findings.notes], "Methods")
    # On paper, the figure takes what the words leave of a Letter page. Heights are in mm.
    words = 7 * (len(results.title) // 45) + 5.2 * (len(answer) // 80) + 16 * bool(doubts)
    words += 3.8 * sum(map(_lines, (*doubts, *taken)))
    for project in results.table("project"):
        words += 34 + 0.12 * sum(len(text or "") for text in project.values())
    return "\n".join(
        [
            f'<header id="summary" style="--room: {min(max(178 - words, 40), 95):.0f}mm">',
            f"<h1>{escape(results.title)}</h1>",
            _title_block(results),
            f'<p class="answer">{escape(answer)}</p>',
            figure,
            f'<aside class="warnings"><h3>Warnings</h3>{_list(doubts)}</aside>' if doubts else "",
            f'<aside class="assumptions"><h3>Assumptions</h3>{_list(taken)}</aside></header>',
        ]
    )


def _title_block(results: Results) -> str:
    project = next(iter(results.table("project")), {})
    cells = "".join(
        f"<div><dt>{label}</dt><dd>{escape(project[key])}</dd></div>"
        for key, label in _PROJECT.items()
        if project.get(key)
    )
    if project.get("author") or project.get("checked_by"):
        cells += '<div class="signed"><dt>Signed</dt><dd></dd></div>'
    units = results.units
    return (f'<dl class="project">{cells}</dl>' if cells else "") + (
        f'<p class="soft">{escape(results.provenance.file)} · seisfrag '
        f"{escape(results.versions['seisfrag'])} · units {units.force}, {units.length} and s, "
        "accelerations in g</p>"
    )


def _lines(text: str) -> int:
    return 1 + len(text) // _LINE


def _first_few(texts: list[str], section: str) -> list[str]:
    """As many as the first page has room for, and where the others are."""
    lines = itertools.accumulate(map(_lines, texts))
    count = max(1, sum(total <= _MOST_LINES for total in lines))
    if count >= len(texts):
        return texts
    return [*texts[:count], f"{len(texts) - count:,} more, under {section}."]


def _list(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<ul>{items}</ul>" if items else ""


def _figure(number: int, drawing: Drawing) -> str:
    svg = drawing.svg[drawing.svg.index("<svg") :]
    # Figures share one page, so the names that matplotlib gives their parts must not meet.
    svg = re.sub(r"<[^>]+>", lambda tag: _rename(tag[0], f"f{number}-"), svg)
    svg = svg.replace("<svg ", f'<svg role="img" aria-label="{escape(drawing.title)}" ', 1)
    caption = f"<b>Figure {number}. {escape(drawing.title)}.</b> {escape(drawing.caption)}"
    svg = re.sub(r">\s*\n\s*<", "><", svg)
    return f"<figure>{svg}<figcaption>{caption}</figcaption></figure>\n"


def _rename(tag: str, prefix: str) -> str:
    if tag.startswith("<g id="):
        return re.sub(r' id="[^"]*"', "", tag)
    tag = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag) if tag.startswith("<svg") else tag
    return re.sub(r'( id="|url\(#|href="#)', rf"\g<1>{prefix}", tag)


def _capped(title: str, name: str, rows: list[Row], most: int = _MOST_ROWS) -> Section:
    footer = (
        f"The first {most} of the {len(rows):,} rows of {name}.csv." if len(rows) > most else ""
    )
    return Section(title, rows[:most], footer)


def _details(results: Results, responses: list[Section]) -> str:
    shown = tables([*responses, *_further_tables(results)])
    units = f"{results.units.force}, {results.units.length}, s, rad and g"
    return shown and f'<p class="soft">Numbers with no unit of their own are in {units}.</p>{shown}'


def _further_tables(results: Results) -> Iterator[Section]:
    for name in results.tables:
        if name == "members":
            yield _worst_members(results.table(name))
        elif name not in _SHOWN_ELSEWHERE | _CURVES:
            title = _TITLES.get(name) or name.replace("_", " ").capitalize()
            yield _capped(title, name, _shared(results, name), _MOST_FURTHER_ROWS)


def _worst_members(rows: list[Row]) -> Section:
    def use(row: Row) -> tuple[float, float]:
        return max(row["shear_ratio"] or 0, row["rotation_ratio"] or 0), row["rotation"] or 0

    worst = sorted(rows, key=use, reverse=True)[:_WORST_MEMBERS]
    footer = f"The {len(worst)} worst of the {len(rows):,} rows of members.csv."
    return Section("Members nearest to their capacity", worst, footer * (len(rows) > len(worst)))


def _shared(results: Results, name: str) -> list[Row]:
    """A table's rows, once and with no case if all cases have the same."""
    if results.has_many_cases and name == "records":  # listed under the first case that has them
        rows = results.table(name)
        return [row | {"case": ""} for row in rows] if len({r["case"] for r in rows}) == 1 else rows
    by_case: dict[str, list[Row]] = {case: [] for case, _ in results.stored_runs}
    for row in results.table(name):
        by_case[row["case"]].append({**row, "case": ""})
    first, *others = by_case.values()
    return first if all(rows == first for rows in others) else results.table(name)


def _inputs(results: Results) -> str:
    titles = {
        "variables": "Variables",
        "conditions": "Limit states",
        "intensity": "Intensity measure",
    }
    shown = tables(_capped(title, name, _shared(results, name)) for name, title in titles.items())
    provenance = results.provenance
    # What `verify` checks is no input, and can be longer than the study.
    text = re.sub(r"(?m)^expect:.*\n(?:[ \t#-].*\n?|\n)*", "", provenance.text).rstrip()
    if len(text) > _MOST_STUDY_TEXT:
        text = text[:_MOST_STUDY_TEXT] + "\n… (the rest is in results.h5)"
    overrides = _list(f"--set {override}" for override in provenance.overrides)
    return f"{shown}<h3>The study file</h3><pre>{escape(text)}</pre>" + (
        f"<h3>Overrides</h3>{overrides}" if overrides else ""
    )


def _records(results: Results) -> str:
    rows = [
        {
            **{name: row.get(name) for name in ("case", "record", "format", "component")},
            "dt (s)": row["dt"],
            "points": row["points"],
            "pga (g)": row.get("pga"),
            "SHA-256": f"{row['sha256'][:12]}…" if row.get("sha256") else "",
            "notes": row.get("notes"),
        }
        for row in _shared(results, "records")
    ]
    return tables([_capped("", "records", rows, 200)])


def _methods(results: Results) -> str:
    notes = _list(results.findings.notes)
    versions = ", ".join(f"{name} {version}" for name, version in results.versions.items())
    return (
        tables([_capped("", "methods", results.table("methods"), _MOST_FURTHER_ROWS)])
        + (f"<h3>Choices made</h3>{notes}" if notes else "")
        + f"<h3>Versions</h3><p>{escape(versions)}.</p>"
    )
