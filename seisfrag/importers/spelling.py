"""The text of an imported study: a line for each section, node, storey and member."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from seisfrag.base.units import Units

_WIDTH = 100


def head(title: str, units: Units) -> list[str]:
    """The lines ahead of ``structure``."""
    return [
        f"title: {json.dumps(printable(title), ensure_ascii=False)}",
        f"units: {{force: {units.force}, length: {units.length}}}",
        "",
    ]


def block(structure: Mapping[str, Any]) -> Iterator[str]:
    """The lines under ``structure``."""
    for key, value in structure.items():
        if isinstance(value, list) and not all(isinstance(entry, float) for entry in value):
            yield f"  {key}:"
            yield from (f"    - {flow(entry)}" for entry in value)
        elif key in ("sections", "nodes", "supports"):
            yield f"  {key}:"
            yield from (f"    {name}: {flow(entry)}" for name, entry in value.items())
        else:
            yield f"  {key}: {flow(value)}"


def flow(value: Any) -> str:
    """On one line."""
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {flow(entry)}' for key, entry in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(flow, value))}]"
    if isinstance(value, str):
        return value if value.replace("/", "_").isidentifier() else json.dumps(value)
    return str(value).lower() if isinstance(value, int) else f"{value + 0.0:.12g}"


def printable(text: str) -> str:
    """With a blank for anything that could end a line."""
    return "".join(character if character.isprintable() else " " for character in text)


def comment(text: str, indent: int = 0) -> list[str]:
    """Lines that YAML and Python skip, whatever ``text`` holds, with room for an ``indent``."""
    width = _WIDTH - indent
    return textwrap.wrap(printable(text), width, initial_indent="# ", subsequent_indent="#   ")
