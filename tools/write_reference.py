"""Write the manual's generated pages: every key of a study, the commands, and the pairings."""

import tempfile
from pathlib import Path

import command_page
import five_works
import key_page
import pairings

DOCS = Path(__file__).parents[1] / "docs"
NOTICE = "<!-- Written by `make docs`; change the code, not this page. -->"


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
    "reference.md": lambda: f"{NOTICE}\n{key_page.page()}",
    "commands.md": lambda: f"{NOTICE}\n{command_page.page()}",
    "pairings.md": pairing_page,
    "validation/five-works.md": lambda: f"{NOTICE}\n{five_works.page()}",
}

if __name__ == "__main__":
    for file, write in PAGES.items():
        (DOCS / file).write_text(write().rstrip() + "\n", "utf-8")
