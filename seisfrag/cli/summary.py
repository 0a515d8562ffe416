"""A study's results in the terminal."""

import textwrap
from collections.abc import Collection
from typing import TYPE_CHECKING

from seisfrag.cli.terminal import print_json, print_table, say, warn
from seisfrag.results import digest
from seisfrag.results.loss_digest import loss_sentences
from seisfrag.results.outputs import summary
from seisfrag.results.results import Results

if TYPE_CHECKING:
    from seisfrag.study.loading import Study


def print_results(results: Results, as_json: bool) -> None:
    """The answers and the main responses, or all of summary.json."""
    if as_json:
        print_json(summary(results))
        return
    say(f"{results.title}\n")
    answers = digest.answers(results)
    responses = digest.responses(results, 24 if answers else 60)
    for section in (responses, digest.importance(results), *reversed(answers)):
        if section.rows:
            print_table(section.title, section.rows, section.footer)
    if sentences := loss_sentences(results):
        say(textwrap.fill(" ".join(sentences), 100, break_on_hyphens=False) + "\n")


def print_warnings(source: "Results | Study", printed: Collection[str] = ()) -> None:
    """The warnings of a study or of its results, but for those ``printed`` already."""
    for text in source.warnings:
        if text not in printed:
            warn(text)
