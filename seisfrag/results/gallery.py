"""Drawing whichever figures a study has data for."""

import importlib
import pkgutil
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from seisfrag.base.errors import InputError
from seisfrag.results import figures
from seisfrag.results.figures.canvas import Plot, render, styled
from seisfrag.results.results import Results
from seisfrag.results.tables import NOT_XML


@dataclass(frozen=True)
class Drawing:
    """A finished figure."""

    name: str  # unique, and safe as a file's name
    title: str
    caption: str
    svg: str
    order: int
    file: bytes  # in the format that was asked for


def plots(results: Results, troubles: list[str]) -> Iterator[Plot]:
    """What each module of `figures` draws, under unique names. Call it inside `styled`.

    Of many cases, only those that say they draw ``ACROSS_CASES`` are asked.
    A module that fails adds a sentence to ``troubles``.
    """
    names: Counter[str] = Counter()
    many = results.has_many_cases
    for found in pkgutil.iter_modules(figures.__path__):
        try:
            module = importlib.import_module(f"{figures.__name__}.{found.name}")
            asked = hasattr(module, "ACROSS_CASES" if many else "draw")
            for plot in module.draw(results) if asked else ():
                name = re.sub(r"\W+", "_", plot.name, flags=re.ASCII).strip("_").lower()[:100]
                names[name] += 1
                yield replace(plot, name=name + f"-{names[name]}" * (names[name] > 1))
        except InputError:
            raise
        except Exception as error:  # hours of analysis must not be lost to one figure
            troubles.append(_trouble(found.name, error))


def draw_all(results: Results, kind: str = "svg") -> tuple[list[Drawing], list[str]]:
    """Every figure, in the report's order, and a sentence for each that could not be drawn."""
    drawings: list[Drawing] = []
    troubles: list[str] = []
    with styled():
        for plot in plots(results, troubles):
            try:
                svg = NOT_XML.sub("\ufffd", render(plot.figure).decode(errors="replace"))
                file = svg.encode() if kind == "svg" else render(plot.figure, kind)
            except Exception as error:
                troubles.append(_trouble(plot.name, error))
            else:
                drawings.append(Drawing(plot.name, plot.title, plot.caption, svg, plot.order, file))
    return sorted(drawings, key=lambda drawing: drawing.order), troubles


def _trouble(name: str, error: Exception) -> str:
    return f"The figure '{name}' could not be drawn: {error!r}."
