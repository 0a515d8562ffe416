"""A study's results in the terminal."""

import textwrap
from collections.abc import Collection
from typing import TYPE_CHECKING

from seisfrag.cli.terminal import print_json, print_table, say, warn
from seisfrag.results.digest.answers import answers
from seisfrag.results.digest.losses import loss_sentences
from seisfrag.results.digest.responses import importance, responses
from seisfrag.results.outputs import summary
from seisfrag.results.results import Results

if TYPE_CHECKING:
    from seisfrag.study.loading import Study


def print_results(results: Results, as_json: bool) -> None:
    """The answers and the main means, or all of summary.json."""
    if as_json:
        print_json(summary(results))
        return
    say(f"{results.title}\n")
    answered = answers(results)
    means = responses(results, 24 if answered else 60)
    for section in (means, importance(results), *reversed(answered)):
        if section.rows:
            print_table(section.title, section.rows, section.footer)
    if sentences := loss_sentences(results):
        say(textwrap.fill(" ".join(sentences), 100, break_on_hyphens=False) + "\n")


def print_warnings(source: "Results | Study", printed: Collection[str] = ()) -> None:
    """The warnings of a study or of its results, but for those ``printed`` already."""
    for text in source.warnings:
        if text not in printed:
            warn(text)
