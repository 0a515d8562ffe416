"""What every block of a study file shares, and how its ``type`` finds the code for it."""

import functools
import importlib
import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError, core_schema

from seisfrag.base.errors import Key, suggest

IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def refusal(cause: str, mend: str = "", key: Key = ()) -> PydanticCustomError:
    """The error for a validator to raise. ``key`` leads on from the value being validated."""
    return PydanticCustomError("refusal", "{cause}", {"cause": cause, "mend": mend, "key": key})


class Block(BaseModel):
    """A mapping in a study file.

    Its docstring and its fields' docstrings are written for users: they become the JSON Schema and
    the reference page.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    raise refusal(f"unknown key '{key}'", suggest(str(key), known), (key,))
        return given

    @field_validator("*", mode="wrap")
    @classmethod
    def _refuse_truth_for_a_number(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        """pydantic would read ``true`` as 1."""
        value = validate(given)
        many = isinstance(given, list) and isinstance(value, tuple) and len(given) == len(value)
        for typed, read in zip(given, value, strict=True) if many else [(given, value)]:
            if isinstance(typed, bool) and type(read) in (int, float):
                raise refusal(f"expected a number, not {str(typed).lower()}")
        return value


@dataclass(frozen=True)
class Family:
    """Annotates a field that holds any one of a package's blocks.

    The block for ``type: sdof`` is the class, in the package's module ``sdof``, whose ``type``
    field is ``Literal["sdof"]``. Only that module is imported, so a study pays for what it uses,
    and a new type needs no registration.
    """

    package: str
    tag: str = "type"
    partial: bool = False  # whether the place supplies some keys that its blocks require

    def find(self, name: str) -> type[Block] | None:
        """The block called ``name``, if there is one."""
        return _find(self.package, self.tag, name) if name in _modules(self.package) else None

    def members(self) -> dict[str, type[Block]]:
        """Every block of the family, by name."""
        return {name: block for name in _modules(self.package) if (block := self.find(name))}

    def validate(self, given: Any, info: ValidationInfo) -> Block:
        """Validate ``given`` as the block that its tag names."""
        if isinstance(given, Block):
            return given
        if not isinstance(given, dict):
            name = given if isinstance(given, str) and self.find(given) else "…"
            raise refusal("expected a block of keys", f"Write {{{self.tag}: {name}}}.")
        if self.tag not in given:
            raise refusal(f"the key '{self.tag}' is missing", suggest("", self.members()))
        name = str(given[self.tag])
        block = self.find(name)
        if block is None:
            raise refusal(f"'{name}' is not known", suggest(name, self.members()), (self.tag,))
        return block.model_validate(given, context=info.context)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self.validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        # Families nest (a building's planes are structures), so study/json_schema.py expands them.
        return {"x-family": [self.package, self.tag, self.partial]}


@functools.cache
def _modules(package: str) -> tuple[str, ...]:
    folders = importlib.import_module(package).__path__
    return tuple(module.name for module in pkgutil.iter_modules(folders))


@functools.cache
def _find(package: str, tag: str, name: str) -> type[Block] | None:
    for member in vars(importlib.import_module(f"{package}.{name}")).values():
        if isinstance(member, type) and issubclass(member, Block):
            field = member.model_fields.get(tag)
            if field is not None and get_args(field.annotation) == (name,):
                return member
    return None


def one_or_many(item: Any) -> BeforeValidator:
    """Annotates a tuple of ``item`` for which a study may write a lone one."""

    def as_list(given: Any) -> Any:
        return given if isinstance(given, list | tuple) else [given]

    return BeforeValidator(as_list, json_schema_input_type=item | list[item])


def _check_identifier(name: str) -> str:
    if not IDENTIFIER.fullmatch(name):
        raise refusal(
            f"'{name}' is not a plain name", "Use letters, digits and _, starting with a letter."
        )
    return name


def _as_text(given: Any) -> Any:
    """A number typed where text belongs is that text: ``component: 067`` stays ``067``."""
    if isinstance(given, int | float) and not isinstance(given, bool):
        return getattr(given, "spelling", str(given))
    return given


Identifier = Annotated[str, AfterValidator(_check_identifier)]
Text = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float)]
Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]
