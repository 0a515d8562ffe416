"""What an import has to say: notes on what it changed, and the things that it refuses."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Place:
    """A line of a script. Within a procedure, it has the line that called it too."""

    file: str
    line: int
    caller: "Place | None" = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" + (f", called from {self.caller}" if self.caller else "")


class Unsupported(Exception):
    """One thing that a study cannot hold, named as OpenSees names it where it has a name."""

    def __init__(self, what: str, place: Place | None = None) -> None:
        super().__init__(what, place)
        self.what, self.place = what, place


@dataclass
class Remarks:
    """Each kind is kept once, with its first place."""

    notes: dict[str, Place | None] = field(default_factory=dict)
    refused: dict[str, tuple[int, Place | None]] = field(default_factory=dict)  # with a count

    def note(self, text: str, place: Place | None = None) -> None:
        """Something that was approximated or dropped, as a sentence."""
        self.notes.setdefault(text, place)

    def refuse(self, what: str, place: Place | None) -> None:
        """One more of a kind that is unsupported."""
        count, first = self.refused.get(what, (0, place))
        self.refused[what] = count + 1, first
