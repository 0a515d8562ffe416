"""The page that sets the five works' tables beside the `expect` entries that cite them."""

from collections import Counter
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
INVENTORY = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8"))
CHECKED = ("reproduced", "calibrated", "plausible")  # verdicts that an entry must back
INTRODUCTION = """\
# The five works, table by table

seisfrag implements the methods of five published works. This page has each of their numbered
tables, and each figure whose numbers their text quotes. Counts and tolerances are read from the
studies' `expect` blocks, which the tests verify. A study under `tests/works/` needs a record that
the project cannot ship, and is verified where [the third-party files](../developing.md) are.

- **Reproduced:** the published values follow from the published inputs.
- **Calibrated:** they are met only with inputs chosen to meet them. This validates nothing.
- **Plausible:** missing inputs are assumed, not tuned, and the values come near.
- **Drawn:** the report has the same kind of figure.
"""


def citations():
    """For each (work, item) that is cited, its entries with their studies."""
    found = {}
    for path in sorted([*ROOT.glob("studies/*.yaml"), *ROOT.glob("tests/works/*.yaml")]):
        for entry in yaml.safe_load(path.read_text("utf-8")).get("expect", ()):
            work, _, item = entry.get("source", "").partition(";")[0].partition(", ")
            if work in INVENTORY:
                found.setdefault((work, item), []).append((path, entry))
    return found


def _tolerance(entries):
    """The widest of each kind. An absolute one means something only beside its column's name."""
    widest = {}
    for _, entry in entries:
        for key, label in (("rtol", "%"), ("atol", entry["column"])):
            if key in entry:
                widest[label] = max(widest.get(label, 0), float(entry[key]))
    means = [entry for _, entry in entries if entry["column"] == "mean" and "atol" in entry]
    if means and all(entry["value"] for entry in means):  # of several units, so as a share
        share = max(float(entry["atol"]) / abs(float(entry["value"])) for entry in means)
        widest["%"] = max(widest.get("%", 0), share)
        del widest["mean"]
    return ", ".join(
        f"{100 * size:.2g}%" if label == "%" else f"{size:g} in `{label}`" if size else "exact"
        for label, size in widest.items()
    )


def _check(work, item, verdict, entries):
    if verdict in CHECKED and not entries:
        raise ValueError(f"{work}, {item}: it is called {verdict}, and no `expect` entry cites it")
    if entries and verdict not in (*CHECKED, "drawn"):
        raise ValueError(f"{work}, {item}: it is called '{verdict}', yet an entry cites it")


def _row(item, verdict, remark, entries):
    studies = Counter(path for path, _ in entries)
    links = [
        f"{n} in [{p.stem}](../../{p.relative_to(ROOT).as_posix()})" for p, n in studies.items()
    ]
    verdict = f"{verdict.capitalize()}. {remark}".strip()
    return f"| {item} | {verdict} | {', '.join(links)} | {_tolerance(entries)} |"


def _section(work, about, cited):
    """A table of what is met, a list of what is not, and the items that hold no result."""
    met, missed, given = [], [], []
    for item, verdict, remark in about["rows"]:
        entries = cited.pop((work, item), [])
        _check(work, item, verdict, entries)
        title = item[0].upper() + item[1:]
        if verdict == "no":
            missed.append(f"- **{title}.** {remark}")
        elif verdict in ("input", "quoted"):
            given.append(f"{item} ({remark})" if remark else item)
        else:
            met.append(_row(title, verdict, remark, entries))
    lines = [f"## [{work}]({about['page']})", ""]
    lines += ["| item | verdict | values | widest tolerance |", "|---" * 4 + "|", *met, ""]
    if missed:
        lines += ["Not reproduced:", "", *missed, ""]
    if given:
        lines += [f"Inputs, or quoted from other works: {'; '.join(given)}.", ""]
    return lines


def page():
    cited, lines = citations(), [INTRODUCTION]
    for work, about in INVENTORY.items():
        lines += _section(work, about, cited)
    if cited:
        raise ValueError(f"tools/five_works.yaml has no row for {list(cited)}")
    return "\n".join(lines)
