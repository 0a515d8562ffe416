"""What the structures share that stand for a model of the user's own."""

from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from seisfrag.base.blocks import Identifier, Text
from seisfrag.base.sources import File
from seisfrag.structures.common.structure import Structure


def _with_units(given: Any) -> Any:
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        return dict.fromkeys(given, "")
    return given


class OwnModel(Structure):
    """It is given all the study's variables, and gives back responses by name."""

    responses: Annotated[
        dict[Identifier, Text],
        BeforeValidator(_with_units, json_schema_input_type=list[str] | dict[str, str]),
    ] = Field(default_factory=dict)
    """The responses that every run must give, as a list or with their units, beside those that
    limit states and `derived` name. With it, a misspelt name is found before any run."""

    spatial: ClassVar[bool] = True
    takes_all_variables: ClassVar[bool] = True

    def default_analysis(self, has_records: bool) -> str:
        return "external"


class OwnCode(OwnModel):
    """A model that seisfrag runs, each time in a folder that no other run is using."""

    files: tuple[File, ...] = ()
    """Further files that the model reads. They are copied into the folder it runs in, and a change
    in one bars `--resume`."""
    timeout: Annotated[float, Field(gt=0, le=4e6)] = 86_400.0
    """The time, in s, after which a run is stopped and counted as failed."""

    runs_code: ClassVar[bool] = True
