"""The pieces of a script, and how numbers, tables and comments are spelt in it."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import resources
from typing import Any

from seisfrag.importers.spelling import comment

WIDTH = 100


@dataclass
class Script:
    """What a structure and an analysis contribute."""

    tables: list[str] = field(default_factory=list)  # lines, ahead of `build`
    build: list[str] = field(default_factory=list)  # the lines of its body
    parts: set[str] = field(default_factory=lambda: {"material"})  # sections of parts.py.in
    notes: list[str] = field(default_factory=list)  # where the script departs from the study
    full_system: bool = False  # modal damping couples every equation
    refinement: int = 1  # how much finer than seisfrag's its step must be

    def constant(self, name: str, value: Any, about: str = "") -> None:
        """Add a line, with its comment beside it if that fits."""
        line = f"{name} = {literal(value)}"
        if about and len(line) + len(about) + 4 <= WIDTH:
            self.tables.append(f"{line}  # {about}")
        else:
            self.tables += [*comment(about), *wrapped(line)]

    def table(self, name: str, rows: Mapping[Any, Any], about: Iterable[str]) -> None:
        """Add a dictionary with a line for each entry."""
        self.tables += ["", *(line for text in about for line in comment(text)), f"{name} = {{"]
        for key, row in rows.items():
            self.tables += wrapped(f"    {literal(key)}: {literal(row)},")
        self.tables += ["}", ""]

    def call(self, function: str, *arguments: Any, **options: Any) -> None:
        """Add a call to `build`, without the options that are empty."""
        given = (f"{name}={literal(value)}" for name, value in options.items() if value)
        self.build.append(f"{function}({', '.join([*map(literal, arguments), *given])})")

    def note(self, text: str) -> None:
        """Say once where the script departs from the study."""
        if text not in self.notes:
            self.notes.append(text)


def literal(value: Any) -> str:
    """As Python reads it. A user's text cannot leave its quotes."""
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else ascii(value)
    if isinstance(value, dict):
        return f"{{{', '.join(f'{literal(k)}: {literal(v)}' for k, v in value.items())}}}"
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))}{',' if len(value) == 1 else ''})"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, float):
        return repr(float(f"{value + 0.0:.10g}")).replace("inf", "math.inf")
    return repr(value)


def wrapped(line: str) -> list[str]:
    """A line of code, broken after commas that are outside quotes."""
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    pieces = re.findall(r"""(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^,]|,(?! ))+(?:, )?""", line)
    if len(line) <= WIDTH or line.lstrip().startswith("#"):
        return [line]
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if len(lines[-1] + piece.rstrip()) > WIDTH:
            lines.append(indent)
        lines[-1] += piece
    return [each.rstrip() for each in lines]


def fixed_parts(wanted: Collection[str]) -> str:
    """The sections of parts.py.in that are ``wanted``. Each follows a line ``#: name``."""
    text = resources.files(__package__).joinpath("parts.py.in").read_text(encoding="utf-8")
    _, *pieces = re.split(r"^#: (\w+)\n", text, flags=re.MULTILINE)
    sections = zip(pieces[::2], pieces[1::2], strict=True)
    return "".join(code for name, code in sections if name in wanted)
