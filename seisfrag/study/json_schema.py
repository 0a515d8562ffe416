"""The JSON Schema of a study file, for editors and for the reference page."""

import ast
import functools
import inspect
import itertools
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from seisfrag.base.blocks import Block, Family
from seisfrag.base.quantities import Quantity
from seisfrag.study.schema import ANALYSES, StudyFile

Schema = dict[str, Any]

# pydantic leaves its own names on bounds that follow a validator.
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


class _Generator(GenerateJsonSchema):
    ignored_warning_kinds = {"non-serializable-default", "skipped-choice"}  # noqa: RUF012

    def default_schema(self, schema: Any) -> Schema:
        inner = self.generate_inner(schema["schema"])
        default = _spell_default(schema.get("default"))
        return inner if default is None else {**inner, "default": default}

    def model_schema(self, schema: Any) -> Schema:
        described, block = super().model_schema(schema), schema["cls"]
        for name, field in block.model_fields.items():
            owner = next(one for one in block.__mro__ if name in inspect.get_annotations(one))
            if text := _docstrings(inspect.getmodule(owner)).get((owner.__name__, name)):
                described["properties"][field.alias or name]["description"] = text
        return described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        return value  # keys stay in the order that a study writes them


@functools.cache
def _docstrings(module: Any) -> dict[tuple[str, str], str]:
    """Those of a module's fields, by class and name.

    pydantic can read them itself, but does so on import, which slows a small study by a tenth.
    """
    found = {}
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        for pair in itertools.pairwise(node.body) if isinstance(node, ast.ClassDef) else ():
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[getattr(node, "name", ""), name] = inspect.cleandoc(text)
    return found


def _spell_default(default: Any) -> Any:
    if isinstance(default, Quantity):
        tree = default.expression.tree
        return tree if isinstance(tree, float) else default.expression.text
    if isinstance(default, tuple) and default:
        items = [_spell_default(item) for item in default]
        return None if None in items else items
    return default if isinstance(default, str | int | float) and default != "" else None


def study_schema() -> Schema:
    """The schema, with every family of blocks written out."""
    root = StudyFile.model_json_schema(schema_generator=_Generator)
    definitions: Schema = root.pop("$defs", {})
    root = _expand(root, definitions)
    for name in list(definitions):
        definitions[name] = _expand(definitions[name], definitions)
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        **root,
        "title": "seisfrag study",
        "$defs": definitions,
    }


def _expand(node: Any, definitions: Schema) -> Any:
    if isinstance(node, list):
        return [_expand(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    expanded = {
        _BOUNDS.get(key, key): _expand(value, definitions)
        for key, value in node.items()
        if key != "x-family"
    }
    if "x-family" in node:
        family = Family(*node["x-family"])
        members = family.members().items()
        expanded["anyOf"] = [_define(family, name, block, definitions) for name, block in members]
        if family.partial:
            expanded["anyOf"] += [
                _unfinished(family, definitions, one) for one in expanded["anyOf"]
            ]
    return expanded


def _unfinished(family: Family, definitions: Schema, member: Schema) -> Schema:
    """A block's keys, of which only its tag is required."""
    keys = definitions[member["$ref"].rpartition("/")[2]].get("properties", {})
    properties = {key: {"$ref": f"{member['$ref']}/properties/{key}"} for key in keys}
    closed = {"required": [family.tag], "additionalProperties": False}
    return {"type": "object", "properties": properties, **closed, "x-unfinished": True}


def _define(family: Family, name: str, block: type[Block], definitions: Schema) -> Schema:
    key = f"{family.package.rpartition('.')[2]}.{name}"
    if key not in definitions:
        definitions[key] = {}  # families nest, so it is named before it is filled
        schema = block.model_json_schema(schema_generator=_Generator)
        inner = schema.pop("$defs", {})
        for inner_name, definition in inner.items():
            if inner_name not in definitions:
                definitions[inner_name] = {}
                definitions[inner_name] = _expand(definition, definitions)
        if family == ANALYSES:  # the structure and the records imply a type
            schema["required"] = [field for field in schema.get("required", []) if field != "type"]
        definitions[key] = {**_expand(schema, definitions), "title": name}
    return {"$ref": f"#/$defs/{key}"}
