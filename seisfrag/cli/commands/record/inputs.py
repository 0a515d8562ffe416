"""From the command line to records and study blocks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from seisfrag.base import limits
from seisfrag.base.errors import InputError, spell_key
from seisfrag.base.quantities import refuse_variables
from seisfrag.base.sources import Sources
from seisfrag.base.text import as_typed, decode
from seisfrag.cli.terminal import warn
from seisfrag.motions.entries import RecordFile
from seisfrag.motions.files import distinctly_named
from seisfrag.motions.pairs import Combine
from seisfrag.motions.record import Record
from seisfrag.motions.targets.target import AnyTarget, Target
from seisfrag.study.document import Document
from seisfrag.study.messages import explain
from seisfrag.study.overrides import apply_override, parse_override
from seisfrag.study.yaml_reader import read_yaml


def validate(kind: Any, content: dict[str, Any], sources: Sources | None = None) -> Any:
    """``content`` as a block of a study that has no variables."""
    try:
        block = TypeAdapter(kind).validate_python(content, context=sources or Sources(Path()))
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
    return with_settings(content, settings)


def with_settings(content: dict[str, Any], settings: Sequence[str]) -> dict[str, Any]:
    """A block's keys, once ``--set`` has changed them."""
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
    return [motion[0] for motion in read_motions(patterns, options)]


def read_motions(patterns: Sequence[str], options: Mapping[str, Any]) -> list[tuple[Record, ...]]:
    """The same, each with its second component if the options have ``across``."""
    records = []
    for pattern in patterns:
        try:
            records += entry_of(pattern, options).read(Sources(Path()), len(patterns) == 1)
        except InputError as error:
            if error.key != ("across",):
                raise
            mend = f"{error.mend} Put a glob in quotes." if len(patterns) > 1 else error.mend
            raise InputError(f"--across: {replace(error, mend='', key=())}", mend) from None
    if options.get("across") is None:
        return [(record,) for record in distinctly_named(records)]
    return list(zip(distinctly_named(records[::2]), records[1::2], strict=True))


def way_to_combine(combine: Combine | None, options: Mapping[str, Any]) -> Combine:
    """What ``--combine`` comes to."""
    if options.get("across") is not None:
        return combine or "rotd50"
    if combine not in (None, "first"):
        raise InputError(f"--combine {combine} needs pairs of components", "Add --across.")
    return "first"


def read_target(text: str, settings: Sequence[str]) -> tuple[Target, list[str]]:
    """The target spectrum that an argument gives, and the files that it was read from.

    Its warnings are printed.
    """
    sources = Sources(Path())
    if text.lstrip().startswith("{") or "." not in text:
        target = validate(AnyTarget, block_content(text, "type", settings), sources)
    elif text.lower().endswith((".yaml", ".yml")):
        written = decode(sources.read(text).data, text, limits.STUDY_BYTES)
        try:
            content, lines = read_yaml(as_typed(written))
        except InputError as error:
            raise error.in_file(text) from None
        if not isinstance(content, dict):
            raise InputError("is no target", "Give it keys such as 'type: conditional'.", text)
        document = Document(text, content, lines).changed(map(parse_override, settings))
        with document.placing_errors():
            target = validate(AnyTarget, document.content, sources.within(str(Path(text).parent)))
    else:
        content = {"file": text, **block_content("table", "type", settings)}
        target = validate(AnyTarget, content, sources)
    for warning in dict.fromkeys(target.warnings):
        warn(warning)
    return target, list(sources.kept)
