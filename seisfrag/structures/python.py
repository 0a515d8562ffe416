"""A Python function as the structure. Its source is read here, and never imported."""

import ast
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationInfo
from pydantic_core import core_schema

from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError, suggest
from seisfrag.base.sources import File, Sources
from seisfrag.structures.common.own_model import OwnCode


@dataclass(frozen=True)
class Function:
    """``model.py:analyse``, with the source of the file and of the modules it imports beside it."""

    name: str
    source: File
    neighbours: dict[str, bytes]  # by path from the file's folder

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(given: Any, info: ValidationInfo) -> Function:
            try:
                return _read_function(given, info.context or Sources(Path()))
            except InputError as error:
                place = f"{error.file}, line {error.line}" if error.line else error.file
                raise refusal(
                    f"{place}: {error.cause}" if place else error.cause, error.mend
                ) from None

        return core_schema.with_info_plain_validator_function(
            validate, json_schema_input_schema=core_schema.str_schema()
        )


def _beside_study(name: str, info: ValidationInfo) -> str:
    """Links are not followed, since an environment's Python is often one to the system's."""
    path = (info.context or Sources(Path())).path(os.path.expanduser(name))  # noqa: PTH111
    is_path = "/" in name or "\\" in name or os.path.exists(path)  # noqa: PTH110 (never raises)
    return str(path.absolute()) if is_path else name


class PythonModel(OwnCode):
    """Your own function, such as an OpenSeesPy model. It runs only with `--allow-code`."""

    type: Literal["python"]
    function: Function
    """As `model.py:analyse`. It is called as `analyse(variables, motion)`, and returns a dict of
    numbers."""
    interpreter: Annotated[Text, Field(min_length=1), AfterValidator(_beside_study)] | None = None
    """The Python that runs it, 3.8 or later: a program on PATH, or the path of one or of its
    environment's folder. It needs no seisfrag. By default it is seisfrag's own."""


def _read_function(given: Any, sources: Sources) -> Function:
    path, _, name = str(given).rpartition(":")
    if not path or not name.isidentifier():
        raise InputError(
            f"'{given}' does not name a file and a function", "Write model.py:analyse."
        )
    source = sources.read(path)
    tree = _parse(source)
    bound = set(_bound_names(tree))
    if name not in bound and "*" not in bound:
        functions = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
        raise InputError(f"has no function '{name}'", suggest(name, functions), str(source.path))
    return Function(name, source, _neighbours(source, tree, sources))


def _parse(source: File) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source.data)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        cause = f"is not valid Python: {getattr(error, 'msg', error)}"
        raise InputError(cause, "", str(source.path), getattr(error, "lineno", None)) from None


def _bound_names(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.alias):
            yield node.asname or node.name


def _imported(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _neighbours(source: File, tree: ast.Module, sources: Sources) -> dict[str, bytes]:
    """The modules in the file's folder that it imports, however indirectly.

    They are part of the model: a cluster's workers need them, and a change in one bars resuming.
    """
    folder, prefix = source.path.parent, Path(source.name.replace("\\", "/")).parent
    found: dict[str, bytes] = {}
    waiting, seen = list(_imported(tree)), {source.path.stem}
    while waiting:
        module = waiting.pop()
        if module in seen:
            continue
        seen.add(module)
        is_package = (folder / module / "__init__.py").is_file()
        paths = sorted((folder / module).rglob("*.py")) if is_package else [folder / f"{module}.py"]
        for path in filter(Path.is_file, paths):
            neighbour = sources.read((prefix / path.relative_to(folder)).as_posix())
            found[path.relative_to(folder).as_posix()] = neighbour.data
            waiting += _imported(_parse(neighbour))
    return found
