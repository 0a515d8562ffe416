"""Write the manual's generated pages: every key of a study, the commands, and the pairings."""

import re
import tempfile
from pathlib import Path

import command_page
import five_works
import key_page
import pairings

DOCS = Path(__file__).parents[1] / "docs"
NOTICE = "<!-- Written by `make docs`; change the code, not this page. -->"


def _pairing_table(corner, rows, columns, judge, with_reasons=True):
    """`judge` takes a folder, a row and a column, and gives an error or the cell's text."""
    lines = [
        f"| {corner} | {' | '.join(map(_label, columns))} |",
        "|---" * (len(columns) + 1) + "|",
    ]
    reasons = {}
    for row in rows:
        cells = []
        for column in columns:
            with tempfile.TemporaryDirectory() as folder:
                found = judge(folder, row, column) or "yes"
            if isinstance(found, str) or not with_reasons:
                cells.append(found if isinstance(found, str) else "no")
            else:
                cause = re.sub(r"the hysteresis rule '\w+'", "this rule", found.cause)
                cells.append(f"no ({reasons.setdefault(cause, len(reasons) + 1)})")
        lines.append(f"| {_label(row)} | {' | '.join(cells)} |")
    return [*lines, "", *(f"{n}. {cause}" for cause, n in reasons.items()), ""]


def _label(name):
    return f"`{name}`" if name.isidentifier() else name


def _with_method(folder, structure, method):
    return pairings.refusal(pairings.write_study(folder, structure, method))


def _with_analysis(folder, structure, analysis):
    return pairings.refusal(pairings.write_study(folder, structure, analysis=analysis))


def _in_use(folder, part, use):
    options, table = pairings.USES[use]
    path = pairings.write_study(folder, part, **options)
    return pairings.refusal(path, exported=not table) or "idle" * pairings.is_idle(path)


def _served(folder, block, method):
    path = pairings.write_block(folder, block, method)
    return pairings.refusal(path) or "idle" * pairings.is_idle(path)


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
            *_pairing_table("structure", pairings.STRUCTURES, pairings.METHODS, _with_method),
            "## Analyses",
            "",
            "Both tables are of structures that yield, `matrices` apart. An elastic one has no",
            "pushover or capacity spectrum, and `rvt` takes it whatever its type.",
            "",
            *_pairing_table(
                "structure", pairings.STRUCTURES, pairings.ANALYSES, _with_analysis, False
            ),
            "## Parts of structures",
            "",
            "Every hysteresis rule works in oscillators, storeys, planes, hinges and bars. Methods",
            "but `rvt` take whatever the analysis takes. `equivalent_static` is as",
            "`response_spectrum`, and `export` is to OpenSees. What is idle changes nothing.",
            "",
            *_pairing_table("structure", pairings.PARTS, pairings.USES, _in_use),
            "## Blocks",
            "",
            "An idle block gives nothing with that method. It is warned of, unless another of the",
            "study's methods serves it.",
            "",
            *_pairing_table("block", pairings.BLOCKS, pairings.METHODS, _served, False),
        ]
    )


PAGES = {
    "reference.md": lambda: f"{NOTICE}\n{key_page.page()}",
    "commands.md": lambda: f"{NOTICE}\n{command_page.page()}",
    "pairings.md": pairing_page,
    "validation/five-works.md": lambda: f"{NOTICE}\n{five_works.page()}",
}

if __name__ == "__main__":
    for file, write in PAGES.items():
        (DOCS / file).write_text(write().rstrip() + "\n", "utf-8")
