"""TOML, with the line of each table and key."""

import re
import tomllib
from typing import Any

from seisfrag.base import limits
from seisfrag.base.errors import InputError, Key
from seisfrag.study.yaml_reader import TOO_DEEP

_NAME = r"""(?:[\w-]+|"[^"]*"|'[^']*')"""
_DOTTED = rf"{_NAME}(?:[ \t]*\.[ \t]*{_NAME})*"
_TABLE = re.compile(rf"[ \t]*(\[\[?)[ \t]*({_DOTTED})[ \t]*\]\]?[ \t]*(?:#.*)?$")
_ASSIGNMENT = re.compile(rf"[ \t]*({_DOTTED})[ \t]*=")
_TAGS = {"type", "dist", "synthetic"}


def looks_like_toml(text: str) -> bool:
    """Whether the first line that says anything is a TOML table or assignment."""
    first = re.search(r"^[ \t]*[^#\s].*", text, re.MULTILINE)
    return bool(first and (_TABLE.match(first[0]) or _ASSIGNMENT.match(first[0])))


def read_toml(text: str) -> tuple[Any, dict[Key, int]]:
    """The content of a TOML document, and the line of each key that starts a line."""
    # The parser takes quadratic time over a long dotted key, so that is measured first.
    if long_key := re.search(
        rf"(?:^|[{{,])[ \t\[]*+(?:{_NAME}[ \t]*\.[ \t]*){{{limits.STUDY_DEPTH}}}",
        text,
        re.MULTILINE,
    ):
        raise InputError(TOO_DEEP, line=text.count("\n", 0, long_key.start()) + 1)
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.search(r"line (\d+)", place)
        mend = "Text and expressions need quotes." if cause == "Invalid value" else ""
        if "overwrite" in cause or "twice" in cause:
            cause, mend = "a key is given twice", "Remove the duplicate."
        number = int(line[1]) if line else None
        if number:
            cause += f", in '{text.split(chr(10))[number - 1].strip()[:60]}'"
        raise InputError(
            f"is not valid TOML: {cause[:1].lower()}{cause[1:]}", mend, line=number
        ) from None
    if _measure(content, 0) > limits.STUDY_VALUES:
        raise InputError(f"holds more than the limit of {limits.STUDY_VALUES:,} values")
    if isinstance(cases := content.get("cases"), dict):
        for name, overrides in cases.items():
            cases[name] = _flatten(overrides) if isinstance(overrides, dict) else overrides
    return content, _find_lines(text)


def _measure(value: Any, depth: int) -> int:
    if depth > limits.STUDY_DEPTH:
        raise InputError(TOO_DEEP)
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return 1 + sum(_measure(item, depth + 1) for item in inside)


def _flatten(overrides: dict[str, Any]) -> dict[str, Any]:
    """TOML turns the override ``a.b = 1`` into a table. Undo that, unless it has a type."""
    flat: dict[str, Any] = {}
    for name, value in overrides.items():
        if isinstance(value, dict) and value and _TAGS.isdisjoint(value):
            flat |= {f"{name}.{rest}": inner for rest, inner in _flatten(value).items()}
        else:
            flat[name] = value
    return flat


def _find_lines(text: str) -> dict[Key, int]:
    lines: dict[Key, int] = {}
    last_entry: dict[Key, int] = {}  # of each array of tables
    table: Key = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if header := _TABLE.match(line):
            *parents, last = _names(header[2])
            table = ()
            for name in parents:
                table += (
                    (name, last_entry[(*table, name)]) if (*table, name) in last_entry else (name,)
                )
            table += (last,)
            if header[1] == "[[":
                last_entry[table] = last_entry.get(table, -1) + 1
                table += (last_entry[table],)
            key = table
        elif assignment := _ASSIGNMENT.match(line):
            key = (*table, *_names(assignment[1]))
        else:
            continue
        for length in range(1, len(key) + 1):
            lines.setdefault(key[:length], number)
    return lines


def _names(dotted: str) -> list[str]:
    return [name.strip("\"'") for name in re.findall(_NAME, dotted)]
