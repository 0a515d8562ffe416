"""The keys that a case may change, and which of them a column's header means."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.study.document import Document
from seisfrag.study.schema import StudyFile

_SHARED = ("cases", "units", "project", "expect")
_OWN_NAMES = ("variables", "derived", "limit_states")  # sections whose keys the user chooses


def check_change(path: str, value: Any, document: Document, key: Key) -> None:
    """Refuse what no case may change, or what would lose other keys in silence."""
    if path.split(".")[0] in _SHARED:
        raise InputError(f"a case cannot change '{path}', which all cases share", key=key)
    # Every key of an analysis has a default, so one that was lost would never be missed.
    before = document.content.get("analysis")
    is_partial = path == "analysis" and isinstance(value, dict) and "type" not in value
    if is_partial and isinstance(before, dict) and (lost := before.keys() - value.keys()):
        raise InputError(
            f"this replaces the whole block, and would drop its {', '.join(sorted(lost))}",
            "Change one key as 'analysis.KEY: VALUE', or give the new block a 'type'.",
            key=key,
        )


def key_of_header(
    header: str, values: Sequence[Any], base: Document, taken: dict[str, str], shouted: bool = False
) -> str:
    """The key that a header sets. A variable's letter case counts, unless all are ``shouted``."""
    variables = base.content.get("variables")
    variables = variables if isinstance(variables, dict) else {}
    alike = [name for name in variables if name == header]
    alike = alike or [name for name in variables if shouted and name.upper() == header]
    if len(alike) == 1:
        path, law = f"variables.{alike[0]}", variables[alike[0]]
        if isinstance(law, dict) and any(not isinstance(v, dict | None) for v in values):
            centre = next((key for key in ("mean", "median") if key in law), "mean")
            raise InputError(
                f"'{header}' is a random variable, which this would replace by a number",
                f"Write '{path}.{centre}' to move it, or '{path}' to fix it.",
            )
    else:
        path = _as_key(header, base.content, shouted)
        if re.split(r"[.\[]", path)[0] not in StudyFile.model_fields:
            raise InputError(
                f"the header '{header}' is neither a variable nor a key",
                _nearest(header, variables, base.content),
            )
        check_change(path, None, base, ())
    for other, its_path in taken.items():
        if its_path == path:
            raise InputError(f"'{other}' and '{header}' both set {path}", "Keep one.")
    return path


def _as_key(header: str, content: Any, shouted: bool) -> str:
    """A dotted header with each part in the letter case that the study has for it."""
    parts: list[str] = []
    for part in map(str.strip, header.split(".")):
        known = content if isinstance(content, dict) else {}
        is_own = len(parts) == 1 and parts[0] in _OWN_NAMES
        alike = [key for key in known if key.casefold() == part.casefold()]
        if part not in known and len(alike) == 1 and (shouted or not is_own):
            part = alike[0]
        elif part not in known and not is_own and len(part) > 1:
            part = part.lower()
        parts.append(part)
        content = known.get(part)
        if isinstance(content, list) and content:
            content = None
    return ".".join(parts)


def _nearest(header: str, variables: Mapping[str, Any], content: dict[str, Any]) -> str:
    keys = {
        f"{section}.{key}": key
        for section, block in content.items()
        if isinstance(block, dict) and section not in (*_SHARED, "variables")
        for key in block
    }
    bare = re.sub(r"[(\[].{0,40}[)\]]$", "", header).rstrip()
    if bare != header and bare in (*variables, *keys):
        return f"Write '{bare}' with no unit: numbers are in the study's units."
    whole = [path for path, key in keys.items() if key == header.lower()]
    mend = f"Did you mean '{whole[0]}'?" if whole else suggest(header, [*variables, *keys])
    return f"{mend} List a column that sets nothing under 'ignore'.".strip()
