"""report.html: one page that opens offline, with its figures inside it."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from importlib import resources

from seisfrag.base.findings import Row
from seisfrag.results import digest
from seisfrag.results.digest import Section
from seisfrag.results.gallery import Drawing, draw_all
from seisfrag.results.results import Results
from seisfrag.results.tables import COLUMNS, spell_cell

_ANSWER = 10  # the order of a figure that shows the answer itself; the first such leads the page
_NEAR_ANSWER = 30  # it leads when the study has no probabilities
_MOST_ROWS = 70  # of a table; the rest is in its CSV file
_MOST_FURTHER_ROWS = 30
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
_NUMERIC = re.compile(r"[-+<\d][-+\d.,e ±(<>)]*")


def report_files(results: Results, kind: str = "svg") -> dict[str, bytes]:
    """The report, and each of its figures in the format ``kind``, by their names in the folder."""
    drawings, troubles = draw_all(results, kind)
    files = {f"figures/{drawing.name}.{kind}": drawing.file for drawing in drawings}
    return {**files, "report.html": _page(results, drawings, troubles).encode(errors="replace")}


def _page(results: Results, drawings: list[Drawing], troubles: list[str]) -> str:
    answers = digest.answers(results)
    responses = [digest.responses(results, _MOST_ROWS), digest.importance(results)]
    figures = [_figure(number, drawing) for number, drawing in enumerate(drawings, start=1)]
    leads = drawings and drawings[0].order <= (_ANSWER if answers else _NEAR_ANSWER)
    leading = figures.pop(0) if leads else ""
    parts = {
        "Results": leading + _tables(answers or responses),
        "Figures": "".join(figures),
        "Details": _details(results, responses if answers else []),
        "Inputs": _inputs(results),
        "Records": _records(results),
        "Methods": _methods(results),
    }
    parts = {name: content for name, content in parts.items() if content}
    warnings = _list([*results.findings.warnings, *troubles])
    style = resources.files(__package__).joinpath("report.css").read_text("utf-8")
    runs = sum(map(len, results.stored_runs.values()))
    units = results.units
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            f"<title>{escape(results.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            f"<h1>{escape(results.title)}</h1>",
            f'<p class="soft">{escape(results.provenance.file)} · {runs:,} '
            f"{'run' if runs == 1 else 'runs'} · units {units.force}, {units.length} and s, "
            "accelerations in g</p>",
            "<nav>" + "".join(f'<a href="#{n.lower()}">{n}</a>' for n in parts) + "</nav>",
            f'<aside class="warnings"><h3>Warnings</h3>{warnings}</aside>' if warnings else "",
            *(
                f'<section id="{n.lower()}"><h2>{n}</h2>\n{part}</section>'
                for n, part in parts.items()
            ),
            "</body>\n</html>\n",
        ]
    )


def _list(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<ul>{items}</ul>" if items else ""


def _tables(sections: Iterable[Section]) -> str:
    return "".join(_table(section) for section in sections if section.rows)


def _table(section: Section) -> str:
    names = dict.fromkeys(name for row in section.rows for name in row)
    columns = {name: [spell_cell(row.get(name)) for row in section.rows] for name in names}
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    kinds = {name: _kind(cells) for name, cells in columns.items()}
    head = "".join(f"<th{kinds[name]}>{escape(name.replace('_', ' '))}</th>" for name in columns)
    body = "\n".join(
        "<tr>"
        + "".join(
            f"<td{kind}>{escape(cell)}</td>"
            for kind, cell in zip(kinds.values(), cells, strict=True)
        )
        + "</tr>"
        for cells in zip(*columns.values(), strict=True)
    )
    return (
        (f"<h3>{escape(section.title)}</h3>" if section.title else "")
        + f'<div class="scroll"><table><thead><tr>{head}</tr></thead>\n'
        + f"<tbody>{body}</tbody></table></div>\n"
        + (f'<p class="soft">{escape(section.footer)}</p>\n' if section.footer else "")
    )


def _kind(cells: list[str]) -> str:
    if all(_NUMERIC.fullmatch(cell) for cell in cells if cell):
        return ' class="number"'
    return ' class="long"' if max(map(len, cells)) > 34 else ""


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
    tables = _tables([*responses, *_further_tables(results)])
    units = f"{results.units.force}, {results.units.length}, s, rad and g"
    return (
        tables and f'<p class="soft">Numbers with no unit of their own are in {units}.</p>{tables}'
    )


def _further_tables(results: Results) -> Iterator[Section]:
    for name in results.tables:
        if name not in _SHOWN_ELSEWHERE | _CURVES:
            title = _TITLES.get(name) or name.replace("_", " ").capitalize()
            yield _capped(title, name, _shared(results, name), _MOST_FURTHER_ROWS)


def _shared(results: Results, name: str) -> list[Row]:
    """A table's rows, once and with no case if all cases have the same."""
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
    tables = _tables(_capped(title, name, _shared(results, name)) for name, title in titles.items())
    provenance = results.provenance
    # What `verify` checks is no input, and can be longer than the study.
    text = re.sub(r"(?m)^expect:.*\n(?:[ \t#-].*\n?|\n)*", "", provenance.text).rstrip()
    if len(text) > _MOST_STUDY_TEXT:
        text = text[:_MOST_STUDY_TEXT] + "\n… (the rest is in results.h5)"
    overrides = _list(f"--set {override}" for override in provenance.overrides)
    return f"{tables}<h3>The study file</h3><pre>{escape(text)}</pre>" + (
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
    return _tables([_capped("", "records", rows, 200)])


def _methods(results: Results) -> str:
    notes = _list(results.findings.notes)
    versions = ", ".join(f"{name} {version}" for name, version in results.versions.items())
    return (
        _tables([Section("", results.table("methods"))])
        + (f"<h3>Choices made</h3>{notes}" if notes else "")
        + f"<h3>Versions</h3><p>{escape(versions)}.</p>"
    )
