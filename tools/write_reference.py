"""Write the manual's generated pages: every key of a study, the commands, and the pairings."""

import re
import tempfile
from pathlib import Path

import click
import five_works
import pairings

from seisfrag.cli.group import seisfrag as commands
from seisfrag.study.json_schema import study_schema

DOCS = Path(__file__).parents[1] / "docs"
NOTICE = "<!-- Written by `make docs`; change the code, not this page. -->"
FAMILIES = {
    "laws": ("Distributions", "dist"),
    "structures": ("Structures", "type"),
    "sections": ("Sections of a frame", "type"),
    "hysteresis": ("Hysteresis rules", "type"),
    "processes": ("Processes", "synthetic"),
    "targets": ("Target spectra", "type"),
    "analyses": ("Analyses", "type"),
    "methods": ("Methods", "type"),
}
SCALARS = {
    "number": "number",
    "integer": "whole number",
    "string": "text",
    "boolean": "true or false",
}


def _name(key):
    """What the page calls a definition."""
    family, _, name = key.rpartition(".")
    return (
        f"{FAMILIES[family][1]}: {name}" if family else re.sub(r"(?<!^)(?=[A-Z])", " ", key).lower()
    )


def _link(text, heading):
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


def _forms(node):
    """The forms that a value may take, in words."""
    if "$ref" in node:
        key = node["$ref"].rpartition("/")[2]
        family = key.rpartition(".")[0]
        heading = FAMILIES[family][0] if family else _name(key)
        return [_link(f"one of the {heading.lower()}" if family else heading, heading)]
    if alternatives := node.get("anyOf") or node.get("oneOf"):
        kinds = [each.get("type") if len(each) == 1 else None for each in alternatives]
        forms = [
            form for each in alternatives if "x-unfinished" not in each for form in _forms(each)
        ]
        if "number" in kinds and "string" in kinds:
            words = (
                "number or expression" if kinds.index("number") < kinds.index("string") else "text"
            )
            forms = [words, *(form for form in forms if form not in ("number", "text"))]
        return list(dict.fromkeys(forms))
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


def _keys(block, tag=None, heading="", first_places=None):
    """A block's table. An optional key that is just as in an earlier block only points there."""
    lines = [" ".join(part.split()) + "\n" for part in block.get("description", "").split("\n\n")]
    rows, repeated = [], {}
    for key, node in block["properties"].items():
        if key == tag:
            continue
        default = node.get("default")
        default = (
            ""
            if default is None
            else f"`{str(default).lower() if isinstance(default, bool) else default}`"
        )
        cells = (
            f"`{key}`",
            "; ".join(_forms(node)),
            "required" if key in block.get("required", ()) else default,
            " ".join(node.get("description", "").split()).replace("|", "\\|"),
        )
        place = heading if first_places is None else first_places.setdefault(cells, heading)
        if place != heading and cells[2] != "required":
            repeated.setdefault(place, []).append(cells[0])
        else:
            rows.append(f"| {' | '.join(cells)} |")
    if rows:
        lines += ["| key | value | default | meaning |", "|---|---|---|---|", *rows, ""]
    also = [f"{', '.join(keys)} as in {_link(place, place)}" for place, keys in repeated.items()]
    return [*lines, f"It takes {'; '.join(also)}.", ""] if also else lines


def reference():
    schema = study_schema()
    definitions, first_places = schema["$defs"], {}
    lines = [
        NOTICE,
        "# Every key of a study",
        "",
        "[Study files](study-files.md) gives the rules that they share.",
        "",
    ]
    lines += ["## The top level", "", *_keys(schema)]
    for family, (heading, tag) in FAMILIES.items():
        lines += [f"## {heading}", ""]
        for key in sorted(key for key in definitions if key.startswith(f"{family}.")):
            name = f"`{_name(key)}`"
            lines += [f"### {name}", "", *_keys(definitions[key], tag, name, first_places)]
    lines += ["## Inner blocks", ""]
    for key in sorted(key for key in definitions if "." not in key):
        name = _name(key).capitalize()
        lines += [f"### {name}", "", *_keys(definitions[key], None, name, first_places)]
    return "\n".join(lines)


def _help(command, context):
    lines = [f"## `{context.command_path}`", "", "```text", command.get_help(context), "```", ""]
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            inner = command.get_command(context, name)
            lines += _help(inner, click.Context(inner, context, name))
    return lines


def command_page():
    context = click.Context(
        commands, info_name="seisfrag", terminal_width=96, **commands.context_settings
    )
    introduction = (
        "Results go to standard output. Progress, warnings and errors go to standard error."
    )
    return "\n".join([NOTICE, "# Commands", "", introduction, "", *_help(commands, context)])


def _pairing_table(keyword, names, with_reasons):
    lines = [
        f"| structure | {' | '.join(f'`{name}`' for name in names)} |",
        "|---" * (len(names) + 1) + "|",
    ]
    reasons = {}
    for structure in pairings.STRUCTURES:
        cells = []
        for name in names:
            with tempfile.TemporaryDirectory() as folder:
                error = pairings.refusal(pairings.write_study(folder, structure, **{keyword: name}))
            if error and with_reasons:
                cause = error.cause
                cells.append(f"no ({reasons.setdefault(cause, len(reasons) + 1)})")
            else:
                cells.append("no" if error else "yes")
        lines.append(f"| `{structure}` | {' | '.join(cells)} |")
    return [*lines, "", *(f"{n}. {cause}" for cause, n in reasons.items()), ""]


def pairing_page():
    return "\n".join(
        [
            NOTICE,
            "# What works with what",
            "",
            "A pairing that cannot work is refused when the study loads, with the reason.",
            "The tests run every other pairing on this page.",
            "",
            "## Methods",
            "",
            "Each has the structure's default analysis. `rvt` needs a process under `records`.",
            "`pem` and `form` need fixed motions, so a process must have a `count`. All but `rvt`",
            "work with no structure too. Only `deterministic` and `mc` can `search`.",
            "",
            *_pairing_table("method", pairings.METHODS, True),
            "## Analyses",
            "",
            "Both tables are of structures that yield, `matrices` apart. An elastic one has no",
            "pushover or capacity spectrum, and `rvt` takes it whatever its type.",
            "",
            *_pairing_table("analysis", pairings.ANALYSES, False),
        ]
    )


PAGES = {
    "reference.md": reference,
    "commands.md": command_page,
    "pairings.md": pairing_page,
    "validation/five-works.md": lambda: f"{NOTICE}\n{five_works.page()}",
}

if __name__ == "__main__":
    for file, write in PAGES.items():
        (DOCS / file).write_text(write().rstrip() + "\n", "utf-8")
