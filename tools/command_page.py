"""The page of the commands, from their help. An option that several share is described once."""

import inspect
import re

import click
from key_page import link

from seisfrag.cli.group import seisfrag

INTRODUCTION = """\
# Commands

Results go to standard output. Progress, warnings and errors go to standard error. Every command
takes `-h` or `--help`.
"""


def _contexts(context):
    yield context
    if isinstance(group := context.command, click.Group):
        for name in group.list_commands(context):
            yield from _contexts(click.Context(group.get_command(context, name), context, name))


def _prose(text):
    """Help as Markdown: options in code type, and no `<name>` to be taken for a tag."""
    parts = " ".join(text.split()).split("`")
    parts[::2] = [re.sub(r"--[a-z-]+", r"`\g<0>`", p).replace("<", "&lt;") for p in parts[::2]]
    return "`".join(parts)


def _paragraphs(command):
    for paragraph in inspect.cleandoc(command.help).split("\n\n"):
        if paragraph.startswith("\b"):  # click's mark of lines that must stay as they are
            yield f"```text{paragraph[1:]}\n```\n"
        else:
            yield _prose(paragraph) + "\n"


def _option_line(usage, meaning):
    return f"- `{usage.removesuffix(' RANGE')}`: {_prose(meaning)}"


def page():
    lines, first_places = [INTRODUCTION], {}
    for context in _contexts(click.Context(seisfrag, info_name="seisfrag")):
        command, heading = context.command, f"`{context.command_path}`"
        lines += [f"## {heading}", ""]
        arguments = [one for one in command.params if isinstance(one, click.Argument)]
        if arguments:
            usage = " ".join(piece for one in arguments for piece in one.get_usage_pieces(context))
            lines += [f"`{context.command_path} {usage}`", ""]
        lines += _paragraphs(command)
        records = [one.get_help_record(context) for one in command.params if one not in arguments]
        by_place = {}
        for record in records:
            by_place.setdefault(first_places.setdefault(record, heading), []).append(record)
        # Up to three options are as quickly read again as looked up.
        elsewhere = {
            at: there for at, there in by_place.items() if at != heading and len(there) > 3
        }
        options = [_option_line(*one) for one in records if first_places[one] not in elsewhere]
        for place, there in elsewhere.items():
            names = ", ".join(f"`{usage.split()[0]}`" for usage, _ in there)
            options.append(f"- {names}: as in {link(place, place)}.")
        lines += [*options, ""] if options else []
    return "\n".join(lines)
