"""A table of the report, in parts narrow enough for a printed page."""

import re
from collections.abc import Iterable, Iterator
from html import escape

from seisfrag.results.digest.sections import Section
from seisfrag.results.tables import spell_cell

_NUMERIC = re.compile(r"[-+<\d][-+\d.,e ±(<>)]*")
_MOST_ROWS = 200
_PAGE = 120  # characters across A4, in the type that tables are printed in
_LONG, _WRAPPED = 26, 16  # a cell longer than the first wraps, in a column as wide as the second
_KEYS = {"case", "method", "limit_state", "level", "record", "response", "target", "variable"}
_HEADINGS = {
    "pf": "probability",
    "beta": "reliability index β",
    "event_beta": "event β",
    "std_error": "standard error",
    "std": "standard deviation",
    "cov": "CoV",
    "pf_upper": "95% upper bound",
}


def tables(sections: Iterable[Section]) -> str:
    """Each section that has rows, as HTML."""
    return "".join(_section(section) for section in sections if section.rows)


def _section(section: Section) -> str:
    rows, footer = section.rows[:_MOST_ROWS], section.footer
    if len(section.rows) > len(rows):
        footer += f" The first {len(rows)} of {len(section.rows):,} rows; tables/ has them all."
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: [spell_cell(row.get(name)) for row in rows] for name in names}
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    return (
        (f"<h3>{escape(section.title)}</h3>" if section.title else "")
        + "".join(_table({name: columns[name] for name in part}) for part in _parts(columns))
        + (f'<p class="soft">{escape(footer.strip())}</p>\n' if footer else "")
    )


def _parts(columns: dict[str, list[str]]) -> Iterator[list[str]]:
    """The columns of each part. Those that tell the rows apart are in all."""
    widths = {name: _width(name, cells) for name, cells in columns.items()}
    keys = [name for index, name in enumerate(columns) if index == 0 or name in _KEYS][:4]
    part: list[str] = []
    for name in columns:
        if sum(widths[each] for each in {*keys, *part, name}) > _PAGE and set(part) - set(keys):
            yield [each for each in columns if each in (*keys, *part)]
            part = []
        part.append(name)
    yield [each for each in columns if each in (*keys, *part)]


def _heading(name: str) -> str:
    return _HEADINGS.get(name) or name.replace("_", " ")


def _width(name: str, cells: list[str]) -> float:
    longest, word = max(map(len, cells)), max(map(len, _heading(name).split()), default=0)
    return 1.5 + max(_WRAPPED if longest > _LONG else longest, 1.1 * min(word, _LONG))


def _table(columns: dict[str, list[str]]) -> str:
    kinds = [_kind(name, cells) for name, cells in columns.items()]
    head = "".join(
        f"<th{kind}>{escape(_heading(name))}</th>"
        for kind, name in zip(kinds, columns, strict=True)
    )
    body = "\n".join(
        "<tr>"
        + "".join(f"<td{kind}>{escape(cell)}</td>" for kind, cell in zip(kinds, cells, strict=True))
        + "</tr>"
        for cells in zip(*columns.values(), strict=True)
    )
    return (
        f'<div class="scroll"><table><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>\n"
    )


def _kind(name: str, cells: list[str]) -> str:
    if max(map(len, (*cells, *_heading(name).split()))) > _LONG:
        return ' class="long"'
    return ' class="number"' if all(_NUMERIC.fullmatch(cell) for cell in cells if cell) else ""
