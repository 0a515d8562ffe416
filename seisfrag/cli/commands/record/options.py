"""The options that the record commands share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]


class Numbers(click.ParamType):
    """Finite numbers between commas: ``count`` of them, or any number."""

    name = "numbers"

    def __init__(self, count: int | None = None) -> None:
        self.count = count

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[float, ...]:
        try:
            numbers = tuple(float(part) for part in value.split(","))
        except ValueError:
            numbers = (math.nan,)
        if not all(map(math.isfinite, numbers)) or self.count not in (None, len(numbers)):
            wanted = f"{self.count} numbers" if self.count else "numbers"
            self.fail(f"expected {wanted} between commas, such as 0.2,1; not '{value}'")
        return numbers


class Columns(click.ParamType):
    """A record's ``columns``, as in ``time=1,acceleration=2,3``."""

    name = "columns"

    def convert(self, value: Any, param: Any, ctx: Any) -> dict[str, Any]:
        columns: dict[str, list[int | str]] = {}
        key = "acceleration"
        for part in value.split(","):
            if "=" in part:
                key, part = (each.strip() for each in part.split("=", 1))
            position = part.isdecimal() and len(part) < 9
            columns.setdefault(key, []).append(int(part) if position else part.strip())
        return {key: found[0] if len(found) == 1 else found for key, found in columns.items()}


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


describing = _together(
    click.option("--units", metavar="UNIT", help="g, m/s2, cm/s2, …, if the file does not say."),
    click.option("--dt", type=float, help="The time step in s, if the file does not say."),
    click.option("--component", metavar="NAME", help="A channel's name or position; 'horizontal'."),
    click.option(
        "--sensors",
        type=click.Choice(["ground", "any"]),
        help="With any, roofs and boreholes count too.  [default: ground]",
    ),
    click.option("--columns", type=Columns(), help="Such as time=4,acceleration=3."),
)
processing = _together(
    describing,
    click.option(
        "--baseline",
        type=click.Choice(["mean", "linear", "quadratic", "cubic"]),
        help="Subtract the polynomial that best fits.",
    ),
    click.option("--highpass", type=float, metavar="HZ", help="Remove lower frequencies."),
    click.option("--lowpass", type=float, metavar="HZ", help="Remove higher frequencies."),
    click.option("--resample", type=float, metavar="DT", help="Change the time step, in s."),
    click.option("--trim", type=Numbers(2), metavar="A,B", help="Keep these Arias fractions."),
)
"""Its options are the keys of a file entry under ``records``."""
reading = _together(click.argument("files", nargs=-1, required=True), processing)
pairing = _together(
    click.option("--across", metavar="NAME", help="The second component, or a glob of its files."),
    click.option(
        "--combine",
        type=click.Choice(["first", "geometric_mean", "rotd50", "rotd100"], case_sensitive=False),
        help="How a pair is measured.  [default: rotd50]",
    ),
)
csv_out = click.option("--out", type=Path, metavar="FILE", help="Write the rows as CSV.")
showing = _together(
    click.option("--json", "as_json", is_flag=True, help="Print the rows as JSON."),
    click.option("--plot", type=Path, metavar="FILE", help="Draw an .svg, .png or .pdf figure."),
)
writing = _together(
    click.option(
        "--to",
        type=click.Choice(["at2", "csv", "txt"], case_sensitive=False),
        help="The format; txt is bare values. By default --out's suffix, or at2.",
    ),
    click.option("--to-units", metavar="UNIT", help="The unit written.  [default: g]"),
)
length = click.option(
    "--length",
    type=click.Choice(["m", "cm", "mm", "in", "ft"]),
    default="m",
    show_default=True,
    help="The unit of length.",
)
settings = click.option(
    "--set", "settings", multiple=True, metavar="KEY=VALUE", help="Set a key, as in a study file."
)
