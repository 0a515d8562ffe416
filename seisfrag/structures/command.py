"""Any program as the structure."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo
from pydantic_core import core_schema

from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.sources import File, Sources, inside_folder
from seisfrag.structures.common.own_model import OwnCode


@dataclass(frozen=True)
class Arguments:
    """A program and its arguments, with the files among them that lie beside the study."""

    words: tuple[str, ...]
    folder: Path  # the study's
    files: tuple[File, ...]

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            _read_arguments,
            json_schema_input_schema=core_schema.list_schema(
                core_schema.any_schema(), min_length=1
            ),
        )


def _read_arguments(given: Any, info: ValidationInfo) -> Arguments:
    if not isinstance(given, list) or not given:
        raise refusal(
            "expected a list of the program and its arguments",
            "No shell is used, so write it as [opensees, model.tcl].",
        )
    for index, word in enumerate(given):
        if isinstance(word, dict | list) or word is None or "\0" in str(word):
            raise refusal("expected text", "Put quotes around one that holds {{ }}.", (index,))
        if isinstance(word, bool):
            raise refusal("expected text", "Put quotes around true and false.", (index,))
    words = tuple(getattr(word, "spelling", str(word)) for word in given)
    sources = info.context or Sources(Path())
    try:
        files = tuple(sources.read(word) for word in words if _is_local_file(word, sources))
    except InputError as error:
        raise refusal(f"{error.file}: {error.cause}", error.mend) from None
    return Arguments(words, sources.folder.absolute(), files)


def _is_local_file(word: str, sources: Sources) -> bool:
    try:
        return inside_folder(word) and sources.path(word).is_file()
    except OSError:  # too long for a name
        return False


def _check_inside(name: str) -> str:
    if not inside_folder(name):
        raise refusal(f"'{name}' is not a file inside the run's folder", "Give a plain name.")
    return name


def _check_path(name: str) -> str:
    if "\0" in name:
        raise refusal("a path cannot hold the character 0")
    return name


def _by_own_name(given: Any) -> Any:
    return {str(name): name for name in given} if isinstance(given, list) else given


Inside = Annotated[Text, AfterValidator(_check_inside)]


class CommandModel(OwnCode):
    """Any program that reads and writes files. It runs only with `--allow-code`."""

    type: Literal["command"]
    command: Arguments
    """The program and its arguments, as a list; no shell is used. `{{name}}` is filled in as in a
    template. An argument that names a file beside the study is copied into the run's folder."""
    templates: Annotated[
        dict[Inside, File],
        BeforeValidator(_by_own_name, json_schema_input_type=list[str] | dict[str, str]),
    ] = Field(default_factory=dict)
    """Input files, as a list or as `{file to write: template}`. In them `{{name}}` becomes a
    variable's value, or `motion.file`, `motion.dt`, `motion.points`, `motion.name` or
    `motion.level`."""
    output: Inside = "responses.json"
    """The JSON or CSV file in which the program leaves its responses."""
    keep_in: Annotated[Text, AfterValidator(_check_path)] | None = None
    """A folder beside the study in which to keep each run's folder; by default they are removed."""
