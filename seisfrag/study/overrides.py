"""Changing one value of a study, as ``--set`` and ``cases`` do."""

import copy
import difflib
import json
import re
from typing import Any

from seisfrag.base import limits
from seisfrag.base.blocks import Family
from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.study.yaml_reader import read_yaml

_METHODS = Family("seisfrag.methods")


def parse_override(text: str) -> tuple[str, Any]:
    """``method.samples=500`` as its path and its value, which is read as YAML."""
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise InputError(f"--set '{text}' is not KEY=VALUE", "Write it as method.samples=500.")
    if not value.strip():  # as an unset shell variable leaves it
        raise InputError(f"--set '{text}' has no value", "To remove the key, set it to null.")
    try:
        return path.strip(), read_value(value)
    except InputError as error:
        raise InputError(f"--set {path}: the value {error.cause}", error.mend) from None


def read_value(text: str) -> Any:
    """An override's value, which is YAML."""
    try:
        return read_yaml(text)[0]
    except InputError:
        if text.lstrip()[:1] in "[{\"'":
            raise
        return text.strip()  # text such as *.AT2, which YAML would want in quotes


def spell_value(value: Any) -> str:
    """A value as `read_value` takes it."""
    return json.dumps(value, default=str, ensure_ascii=False)


def apply_override(content: dict[str, Any], path: str, value: Any) -> list[Key]:
    """Set the value at a dotted ``path``, in place, or remove it if ``value`` is None.

    A list's entry is named by its index from 0, or by its ``name`` or ``type``. With none of
    these, the path goes on in every entry that has the next key. Returns the keys changed.
    """
    parts = re.sub(r"\[(-?\d+)\]", r".\1", path).split(".")
    if not all(parts) or len(parts) > limits.STUDY_DEPTH:
        raise InputError(f"'{path[:80]}' is not a key", "Join names and list indices with dots.")
    return _set(content, parts, value, ())


def _set(container: Any, parts: list[str], value: Any, key: Key) -> list[Key]:
    name, *rest = parts
    places: list[Any] = [name]
    if isinstance(container, list):
        places, named = _entries(container, name, key)
        rest = rest if named else parts
    elif (
        name == "0" and rest and key in (("method",), ("records",))
    ):  # a lone block is a list of one
        return _set(container, rest, value, key)
    changed = []
    for place in reversed(places):
        here = (*key, place)
        present = isinstance(container, list) or place in container
        if not rest:
            if value is not None:
                container[place] = copy.deepcopy(value)
            elif present:
                del container[place]
            elif difflib.get_close_matches(place, container, cutoff=0.8):
                cause = f"there is no '{place}' to remove"
                raise InputError(cause, suggest(place, container), key=key)
            changed.append(here)
            continue
        inner = container[place] if present else None
        if inner is None:
            inner = {}
        elif isinstance(inner, str) and here[0] == "records" and len(here) <= 2:
            inner = {"file": inner}
        elif not isinstance(inner, dict | list):
            raise InputError(
                f"is the single value '{inner}', which has no '{rest[0]}' to set",
                "Set it as a whole.",
                key=here,
            )
        container[place] = inner
        changed += _set(inner, rest, value, here)
    return changed


def _entries(entries: list[Any], name: str, key: Key) -> tuple[list[int], bool]:
    """The entries that ``name`` leads to, and whether it names them rather than a key of theirs."""
    if re.fullmatch(r"-?[0-9]{1,9}", name):
        if not -len(entries) <= int(name) < len(entries):
            cause = f"has no entry {name}; it has {len(entries)}, counted from 0"
            raise InputError(cause, key=key)
        return [int(name) % len(entries)], True
    blocks = {index: entry for index, entry in enumerate(entries) if isinstance(entry, dict)}
    if found := [i for i, block in blocks.items() if block.get("name", block.get("type")) == name]:
        return found, True
    if found := [i for i, block in blocks.items() if name in _keys(block, key)]:
        return found, False
    if len(entries) == 1 or (entries and key == ("records",)):
        return list(range(len(entries))), False
    known = dict.fromkeys(word for block in blocks.values() for word in _keys(block, key))
    mend = f"{suggest(name, known)} To add a key, name the entry by its index, counted from 0."
    raise InputError(f"no entry has a key '{name}'", mend.strip(), key=key)


def _keys(block: dict[str, Any], key: Key) -> list[str]:
    """Those that an entry has and, for a method, those that it may have."""
    method = _METHODS.find(str(block.get("type"))) if key == ("method",) else None
    return [*block, *(method.model_fields if method else ())]
