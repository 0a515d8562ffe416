"""A table that the user fills in, as the structure."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from seisfrag.base.sources import File, Sources
from seisfrag.structures.common.own_model import OwnModel


def _may_be_unwritten(given: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo) -> File:
    sources = info.context or Sources(Path())
    is_new = isinstance(given, str) and "\0" not in given and given not in sources.kept
    if is_new and not os.path.exists(sources.path(given)):  # noqa: PTH110 (it never raises)
        return File(given, sources.path(given), b"")
    return read(given)


class Worksheet(OwnModel):
    """For a program that cannot be scripted. `seisfrag worksheet` lists the runs that the study
    needs; fill in their responses, and `seisfrag run` finishes the study."""

    type: Literal["worksheet"]
    file: Annotated[File, WrapValidator(_may_be_unwritten)]
    """The CSV file to write, and then to read."""
