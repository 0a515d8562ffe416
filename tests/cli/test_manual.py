"""The manual's commands run, its studies load, and its links lead somewhere.

Blocks marked `sh` and `python` are run, in a page's order. One that starts with a comment naming a
file is saved as that file, and one that continues a file replaces its last line. Those marked
`shell` or `py` need what a test does not have.
"""

import json
import re
import shlex
import subprocess
import sys

import pytest
import write_reference

import seisfrag
from seisfrag.study.yaml_reader import read_yaml
from tests.support import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SLOW = ("steel_frame_p695.yaml", "money/retrofit.yaml", "demo/p695_risk.yaml")
FIELD_WORDS = {
    "Newmark": "structures",
    "Rayleigh": "structures",
    "multiple-stripe": "fragility",
    "IDA": "fragility",
    "cloud analysis": "fragility",
    "conditional spectrum": "selection",
    "FORM": "reliability",
    "EAL": "loss",
    "target displacement": "tasks/n2-check",
}


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(sh|yaml|python)\n", p.read_text("utf-8"))], ids=name
)
def test_what_a_page_shows_works(page, tmp_path, monkeypatch):
    here = tmp_path / "here"
    here.mkdir()
    for link in (here / "studies", here / "records", tmp_path / "records"):
        link.symlink_to(ROOT / link.name)
    monkeypatch.chdir(here)
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if file := re.match(r"# (\w+\.\w+)\n", text):
            (here / file[1]).write_text(text, "utf-8")
        elif file := re.match(r"# (\w+\.\w+), continued\n", text):
            *kept, _ = (here / file[1]).read_text("utf-8").splitlines(keepends=True)
            (here / file[1]).write_text("".join(kept) + text, "utf-8")
        if language == "yaml":
            content = read_yaml(text)[0]
            assert content
            if {"structure", "method"} <= set(content):
                assert seisfrag.load(content).title
        elif language == "python" and not file:
            exec(text, {})
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                words = shlex.split(line, comments=True)
                # The wheel's tests run and verify each shipped study already.
                if words[1:2] == ["run"] and len(words) == 3 and words[2].endswith(SLOW):
                    words[1] = "check"
                if words[:1] == ["seisfrag"] and not (words[1] == "verify" and len(words) == 3):
                    result = cli(*words[1:])
                    assert result.exit_code == 0, f"{line}\n{result.output}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_nothing_says_to_install_the_package_from_an_index():
    texts = (*PAGES, *(ROOT / "seisfrag").rglob("*.py"))
    hint = re.compile(r"install ['\"]?seisfrag\b(?!\S* @)")
    assert [name(path) for path in texts if hint.search(path.read_text("utf-8"))] == []


def test_the_index_leads_to_every_page():
    index = (ROOT / "docs" / "index.md").read_text("utf-8")
    pages = (name(page).removeprefix("docs/") for page in PAGES[1:])
    assert [page for page in pages if f"({page})" not in index] == ["index.md"]


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "tasks").glob("*.md")), ids=name)
def test_a_task_has_a_shipped_study_a_command_and_a_picture(page):
    text = page.read_text("utf-8")
    assert "seisfrag init " in text
    assert "](../pictures/" in text


def test_the_site_builds_and_its_search_knows_the_fields_words(tmp_path):
    pytest.importorskip("mkdocs")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(build, cwd=ROOT, capture_output=True, text=True, check=False)
    assert built.returncode == 0, built.stderr
    entries = json.loads((tmp_path / "search" / "search_index.json").read_bytes())["docs"]
    for word, page in FIELD_WORDS.items():
        own = (entry for entry in entries if entry["location"].startswith(f"{page}.html"))
        assert any(word in f"{entry['title']} {entry['text']}" for entry in own), word


@pytest.mark.parametrize("file", write_reference.PAGES)
def test_a_generated_page_is_current(file):
    written = write_reference.PAGES[file]().split()
    assert (ROOT / "docs" / file).read_text("utf-8").split() == written, "run `make docs`"
