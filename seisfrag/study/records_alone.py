"""Reading records with no study around them."""

import os
import warnings
from pathlib import Path

from pydantic import ValidationError

from seisfrag.base.sources import Sources
from seisfrag.motions.files import distinctly_named
from seisfrag.motions.record import Record
from seisfrag.motions.record_file import RecordFile
from seisfrag.study.messages import explain


def read_records(
    path: str | os.PathLike[str],
    units: str | None = None,
    dt: float | None = None,
    component: str | int | None = None,
) -> list[Record]:
    """The records of a file, an archive or a glob, as a study would read them.

    Args:
        units: of the file's accelerations, such as "cm/s2", where it does not say.
        dt: its time step, in s, where it does not say.
        component: a channel's name or position from 1; "horizontal" takes each horizontal one.

    Raises:
        InputError: a file cannot be read, or not in one way only. Doubts are Python warnings.
    """
    keys = {"file": os.fspath(path), "units": units, "dt": dt, "component": component}
    sources = Sources(Path())
    try:
        entry = RecordFile.model_validate(keys, context=sources)
    except ValidationError as failure:
        raise explain(failure, keys) from None
    records = distinctly_named(entry.read(sources, lone_vertical=True))
    for text in dict.fromkeys(text for record in records for text in record.warnings):
        warnings.warn(text, stacklevel=2)
    return records
