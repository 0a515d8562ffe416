"""The page of every key of a study, from its JSON Schema. A shared key is described once."""

import re
from typing import NamedTuple

from seisfrag.study.json_schema import study_schema

FAMILIES = {
    "laws": ("Distributions", "dist", "distribution"),
    "structures": ("Structures", "type", "structure"),
    "sections": ("Sections of a frame", "type", "section"),
    "hysteresis": ("Hysteresis rules", "type", "rule"),
    "processes": ("Processes", "synthetic", "process"),
    "targets": ("Target spectra", "type", "spectrum"),
    "analyses": ("Analyses", "type", "analysis"),
    "methods": ("Methods", "type", "method"),
}
SCALARS = {"number": "number", "integer": "integer", "string": "text", "boolean": "true/false"}
USUAL = "number or expression"
# A pointer to keys that take fewer words than this costs the reader more than their repetition.
WORTH_A_POINTER = 12
# Keys that these share with other blocks are described here, wherever they come on the page.
HOMES = ("laws.normal", "structures.wall", "analyses.pushover", "analyses.time_history")
INTRODUCTION = """\
# Every key of a study

A key is optional unless it is marked **required**, and its brackets list the forms that it takes.
Where they list none, it takes an *expression*: a number, or a formula in the variables. A *number*
cannot be a formula, and a key that is a link takes that block.
[Study files](study-files.md) has the units, and the rules that all blocks share.
"""


class Key(NamedTuple):
    name: str
    required: bool
    line: str


def link(text, heading):
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


def _heading(definition):
    family, _, name = definition.rpartition(".")
    if family:
        return f"`{FAMILIES[family][1]}: {name}`"
    return re.sub(r"(?<!^)(?=[A-Z])", " ", definition).capitalize()


def _forms(node):
    """The forms that a value may take, in words."""
    if "$ref" in node:
        definition = node["$ref"].rpartition("/")[2]
        if family := definition.rpartition(".")[0]:
            return [link(FAMILIES[family][2], FAMILIES[family][0])]
        return [link(_heading(definition).lower(), _heading(definition))]
    if alternatives := node.get("anyOf") or node.get("oneOf"):
        kinds = [each.get("type") if len(each) == 1 else None for each in alternatives]
        forms = [
            form for each in alternatives if "x-unfinished" not in each for form in _forms(each)
        ]
        if "number" in kinds and "string" in kinds:
            words = USUAL if kinds.index("number") < kinds.index("string") else "text"
            forms = [words, *(form for form in forms if form not in ("number", "text"))]
        lists = {f"list of {form}": "list" for form in forms}
        return list(dict.fromkeys(lists.get(form, form) for form in forms))
    if "enum" in node or "const" in node:
        return [f"`{choice}`" for choice in node.get("enum") or [node["const"]]]
    kind = node.get("type")
    if kind == "array":
        inner = _forms(node.get("items", {}))
        return [f"list of {inner[0]}" if len(inner) == 1 and "](" in inner[0] else "list"]
    if kind == "object":
        inner = node.get("additionalProperties")
        forms = _forms(inner) if isinstance(inner, dict) else []
        return [f"names, each with {' or '.join(forms)}" if forms else "names and values"]
    return [SCALARS[kind]] if kind in SCALARS else []


def _spelt(default):
    if isinstance(default, list):
        return f"[{', '.join(map(_spelt, default))}]"
    if isinstance(default, bool):
        return str(default).lower()
    return str(default).removesuffix(".0")


def _key(name, node, required):
    meaning = " ".join(node.get("description", "").split())
    forms, default = _forms(node), node.get("default")
    notes = [] if forms == [USUAL] else [", ".join(forms).replace(USUAL, "expression")]
    if required:
        notes.append("**required**")
    elif default is not None:
        notes.append(f"default `{_spelt(default)}`")
    label, own_block = f"`{name}`", name.replace("_", " ")
    if forms == [link(own_block, own_block)]:
        label, notes = link(label, own_block), notes[1:]
    line = f"- {label}" + (f" ({'; '.join(notes)})" if notes else "")
    return Key(name, required, f"{line}: {meaning}" if meaning else line)


def _keys(block, tag=None):
    required = block.get("required", ())
    return [_key(k, node, k in required) for k, node in block["properties"].items() if k != tag]


def _inner_blocks(node):
    """The definitions of no family that a part of the schema refers to."""
    if isinstance(node, dict):
        if "$ref" in node and "." not in (definition := node["$ref"].split("/")[2]):
            yield definition
        node = list(node.values())
    for part in node if isinstance(node, list) else ():
        yield from _inner_blocks(part)


def _names(keys):
    required = ", ".join(f"`{key.name}`" for key in keys if key.required)
    optional = ", ".join(f"`{key.name}`" for key in keys if not key.required)
    if not required:
        return optional
    return f"**Required** {required}" + (f"; optional {optional}" if optional else "")


class _Page:
    def __init__(self, definitions):
        self.definitions, self.lines = definitions, []
        self.homes = {key: _heading(name) for name in HOMES for key in _keys(definitions[name])}
        self.written = set()

    def block(self, level, heading, block, keys):
        paragraphs = block.get("description", "").split("\n\n")
        self.lines += [f"{'#' * level} {heading}", ""]
        self.lines += [" ".join(paragraph.split()) + "\n" for paragraph in paragraphs]
        by_place = {}
        for key in keys:
            by_place.setdefault(self.homes.setdefault(key, heading), []).append(key)
        elsewhere = {
            place: there
            for place, there in by_place.items()
            if place != heading and sum(len(key.line.split()) for key in there) > WORTH_A_POINTER
        }
        lines = [key.line for key in keys if self.homes[key] not in elsewhere]
        lines += [f"- {_names(there)}: as in {link(at, at)}." for at, there in elsewhere.items()]
        self.lines += [*lines, ""] if lines else []

    def inner_blocks(self, level, owner):
        """Each comes after the first block that takes it."""
        for definition in _inner_blocks(owner):
            if definition not in self.written:
                self.written.add(definition)
                block = self.definitions[definition]
                self.block(level, _heading(definition), block, _keys(block))
                self.inner_blocks(4, block)

    def family(self, family):
        heading, tag, one = FAMILIES[family]
        members = sorted(name for name in self.definitions if name.startswith(f"{family}."))
        keys = {name: _keys(self.definitions[name], tag) for name in members}
        common = [key for key in keys[members[0]] if all(key in each for each in keys.values())]
        contents = (link(f"`{name.partition('.')[2]}`", _heading(name)) for name in members)
        self.lines += [f"## {heading}", "", ", ".join(contents), ""]
        if common:
            self.lines += [f"Every {one} takes:", "", *(key.line for key in common), ""]
        for name in members:
            own = [key for key in keys[name] if key not in common]
            self.block(3, _heading(name), self.definitions[name], own)
            self.inner_blocks(4, self.definitions[name])


def page():
    schema = study_schema()
    written = _Page(schema.pop("$defs"))
    written.block(2, "The top level", schema, _keys(schema))
    written.inner_blocks(3, schema)
    for family in FAMILIES:
        written.family(family)
    return "\n".join([INTRODUCTION, *written.lines])
