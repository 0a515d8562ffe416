"""The account of what is passed over on the way from files to records."""

from dataclasses import dataclass, field

from seisfrag.base.wording import some_of

LEFT_OUT = "left out as"


@dataclass
class Omissions:
    """Files, channels and columns that were not used, by the reason.

    Whatever skips one enters it here, and the account ends up in a record's notes.
    """

    by_reason: dict[str, list[str]] = field(default_factory=dict)

    def add(self, reason: str, name: str) -> None:
        """Enter ``name``. The ``reason`` completes the words "left out as"."""
        self.by_reason.setdefault(reason, []).append(name)

    def notes(self) -> tuple[str, ...]:
        """A note for each reason."""
        return tuple(
            f"{LEFT_OUT} {reason}: {some_of(names, 5)}" for reason, names in self.by_reason.items()
        )
