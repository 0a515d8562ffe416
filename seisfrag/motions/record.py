"""One component of a ground motion."""

from dataclasses import dataclass

from seisfrag.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly spaced ground accelerations, the first of them at time zero."""

    name: str
    dt: float  # s
    acceleration: Floats  # g
    component: str = ""
    vertical: bool = False
    file: str = ""
    checksum: str = ""  # SHA-256 of the file
    notes: tuple[str, ...] = ()  # what was done to it since the file, such as resampling
    format: str = ""  # of the file
    entry: int = -1  # the position under `records` of the entry that read it, if one did
    warnings: tuple[str, ...] = ()  # reasons to doubt it, each naming its file
