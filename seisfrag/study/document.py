"""A study file's content, and where in the file each value came from."""

import copy
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from numpy.linalg import LinAlgError

from seisfrag.base.errors import InputError, Key
from seisfrag.base.text import as_typed
from seisfrag.study.overrides import apply_override
from seisfrag.study.toml_reader import looks_like_toml, read_toml
from seisfrag.study.yaml_reader import read_yaml

# A method may find fault with one of these, and then gives the key from the top of the file.
_SECTIONS = (
    "variables",
    "structure",
    "records",
    "analysis",
    "intensity",
    "derived",
    "limit_states",
)


class Row(NamedTuple):
    """Where a table or a grid lists a case."""

    file: str
    line: int | None
    header: int | None  # the line that says what its cells set


@dataclass(frozen=True)
class Document:
    """The keys and values of a study, before they are validated."""

    file: str
    content: dict[str, Any]
    lines: dict[Key, int]
    overridden: tuple[tuple[Key, int | None], ...] = ()  # with the case's line, or None for --set
    case: str = ""
    row: Row | None = None

    def changed(self, overrides: Iterable[tuple[str, Any]], case: str = "") -> "Document":
        """A copy with the overrides of ``--set``, or of a case, applied.

        The sections that they leave alone are this document's very own.
        """
        content, overridden = dict(self.content), list(self.overridden)
        for path, value in overrides:
            section = re.split(r"[.\[]", path)[0]
            if section in content and content[section] is self.content.get(section):
                content[section] = copy.deepcopy(content[section])
            line = self.row.line if self.row else case and self.line_of(("cases", case, path))
            try:
                overridden += [(key, line or None) for key in apply_override(content, path, value)]
            except InputError as error:
                if self.row:
                    raise self._at_row(self.row, error) from None
                origin = f"case '{case}'" if case else f"--set {path}"
                raise replace(error, file=f"{self.file}, {origin}", line=line or None) from None
        return replace(self, content=content, overridden=(*overridden,), case=case or self.case)

    @contextmanager
    def placing_errors(self, *within: str | int) -> Iterator[None]:
        """Give each input error raised inside its place here. Its key leads on from ``within``."""
        try:
            yield
        except InputError as error:
            raise self.place(error, within) from None
        except LinAlgError:
            cause = "a matrix of the model is singular, as when its stiffnesses differ vastly"
            mend = "Check their sizes. A part a million times as stiff as the rest is rigid enough."
            raise self.place(InputError(cause, mend), within) from None

    def place(self, error: InputError, within: Key) -> InputError:
        """The error at its place in this file, unless it names a file already."""
        if error.file:
            placed = self.row is None or error.file.startswith(self.row.file)
            whole = InputError(str(replace(error, mend="")), error.mend)
            return error if placed or self.row is None else self._at_row(self.row, whole)
        from_root = bool(error.key) and error.key[0] in _SECTIONS
        key = self.as_written(error.key if from_root else (*within, *error.key))
        if self.row:
            return self._at_row(self.row, replace(error, key=key))
        file = f"{self.file}, case '{self.case}'" if self.case else self.file
        for changed, line in reversed(self.overridden):
            if key[: len(changed)] == changed or (
                key and key not in self.lines and changed[: len(key)] == key
            ):
                return replace(error, file=file if line else f"{file}, --set", line=line, key=key)
        return replace(error, file=file, line=error.line or self.line_of(key), key=key)

    def _at_row(self, row: Row, error: InputError) -> InputError:
        key = error.key
        is_header = any(key == own[: len(key)] for own, _ in self.overridden)
        if is_header and error.cause.startswith(("unknown key", "the study has no variable")):
            return replace(error, file=row.file, line=row.header)
        return replace(error, file=f"{row.file}, case '{self.case}'", line=row.line)

    def as_written(self, key: Key) -> Key:
        """The key without the levels that a shorthand leaves out, as in ``damping: 0.05``."""
        written: list[str | int] = []
        value: Any = self.content
        for part in key:
            if isinstance(value, dict) and isinstance(part, str):
                written.append(part)
                value = value.get(part, {})
            elif isinstance(value, list) and isinstance(part, int) and part < len(value):
                written.append(part)
                value = value[part]
        return tuple(written)

    def line_of(self, key: Key) -> int | None:
        """The line of a key, or of the nearest block that it lies in."""
        prefixes = (key[:length] for length in range(len(key), 0, -1))
        return next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), None)


def read_document(text: str, file: str) -> Document:
    """Parse a study as YAML or TOML: by its suffix, or by its content if that says neither."""
    suffix = file.rpartition(".")[2].lower()
    is_toml = suffix == "toml" or (suffix not in ("yaml", "yml") and looks_like_toml(text))
    text = as_typed(text, file)
    if not is_toml and looks_like_toml(text):
        raise InputError("is written in TOML", "End its name in .toml.", file)
    try:
        content, lines = read_toml(text) if is_toml else read_yaml(text)
    except InputError as error:
        raise error.in_file(file) from None
    if not isinstance(content, dict) or not content:
        raise InputError(
            "is not a study: it has no keys" if content else "is empty",
            "A study has keys such as variables, structure and limit_states; see 'seisfrag init'.",
            file,
        )
    return Document(file, content, lines)
