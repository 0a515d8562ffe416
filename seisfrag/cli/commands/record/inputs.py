"""From the command line to records and study blocks."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from seisfrag.base.errors import InputError, spell_key
from seisfrag.base.quantities import refuse_variables
from seisfrag.base.sources import Sources
from seisfrag.motions.entries import RecordFile
from seisfrag.motions.files import distinctly_named
from seisfrag.motions.record import Record
from seisfrag.study.messages import explain
from seisfrag.study.overrides import apply_override, parse_override
from seisfrag.study.yaml_reader import read_yaml


def validate(kind: Any, content: dict[str, Any]) -> Any:
    """``content`` as a block of a study that has no variables."""
    try:
        block = TypeAdapter(kind).validate_python(content, context=Sources(Path()))
    except ValidationError as failure:
        error = explain(failure, content)
        if missing := re.fullmatch(r"the key '(\w+)' is missing", error.cause):
            error.mend = f"Add --set {spell_key((*error.key, missing[1]))}=VALUE."
        raise error from None
    refuse_variables(block, "Only a study has variables.")
    return block


def block_content(text: str, tag: str, settings: Sequence[str]) -> dict[str, Any]:
    """The keys of a block that is named, or written out in braces, and then ``--set``."""
    content = read_yaml(text)[0] if text.lstrip().startswith("{") else {tag: text}
    for setting in settings:
        apply_override(content, *parse_override(setting))
    return content


def entry_of(file: str, options: Mapping[str, Any]) -> RecordFile:
    """The entry that a study would have for ``file``, given a command's options."""
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return validate(RecordFile, {"file": file, **given})
    except InputError as error:
        raise InputError(f"--{spell_key(error.key[:1])}: {error.cause}", error.mend) from None


def read_records(patterns: Sequence[str], options: Mapping[str, Any]) -> list[Record]:
    """The records that a study would take, and a file's only channel even if it is vertical."""
    records = []
    for pattern in patterns:
        entry = entry_of(pattern, options)
        records += entry.read(Sources(Path()), lone_vertical=len(patterns) == 1)
    return distinctly_named(records)
