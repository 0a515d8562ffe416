"""The two ways a study can go wrong: its input is bad, or an analysis cannot finish."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

Key = tuple[str | int, ...]
"""The way to a value in a study file, such as ``("structure", "storeys", 0, "mass")``."""


@dataclass(eq=False)
class InputError(Exception):
    """Something the user gave is wrong, and the user can mend it. The command exits with 2.

    Give what is known where it is raised. The study loader adds its own file, and finds the line
    of ``key``.
    """

    cause: str
    mend: str = ""
    file: str = ""
    line: int | None = None
    key: Key = ()

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else "", spell_key(self.key)]
        where = ", ".join(part for part in place if part)
        text = f"{where}: {self.cause}" if where else self.cause
        return f"{text.rstrip('.')}. {self.mend}" if self.mend else text

    def __reduce__(self) -> tuple[Any, ...]:
        # Exceptions pickle by their positional arguments alone, which would lose the place.
        return InputError, (self.cause, self.mend, self.file, self.line, self.key)

    def in_file(self, file: str) -> "InputError":
        """The same error, placed in ``file`` unless it already names one."""
        return self if self.file else replace(self, file=file)


class AnalysisError(Exception):
    """The input is valid, but the computation reached no answer. The command exits with 3."""


def spell_key(key: Key) -> str:
    """Write a key as ``--set`` reads it; list entries count from 0."""
    return ".".join(str(part) for part in key)


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest of ``choices``, or lists them when none is close."""
    known = [choice for choice in choices if choice]
    by_lower_case = {choice.lower(): choice for choice in known}
    close = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)
    if close:
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    if not known:
        return ""
    return f"Choose from {', '.join(known[:24])}{', …' if len(known) > 24 else '.'}"
