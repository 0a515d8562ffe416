import json
import os
import shutil
from xml.etree import ElementTree

import pytest

from seisfrag.results.digest.sections import Section
from seisfrag.results.html_tables import tables
from tests.support import EL_CENTRO, cli, read_csv

TITLE = "=<b>A & B</b> $x_$ [red]<script>alert(1)</script>"
A4_WIDTH, LETTER_HEIGHT = 673, 920  # CSS pixels inside the margins: the smaller of each
RECORD = "=<b>&$x_$[red]"


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    shutil.copy(EL_CENTRO, folder / f"{RECORD}.AT2")
    storey = {"height": 3, "mass": 20, "stiffness": "k"}
    study = {
        "title": TITLE,
        "project": {"name": TITLE, "client": "x" * 200, "author": "A", "date": "2026-01-31"},
        "variables": {"k": {"dist": "lognormal", "mean": 9000, "cov": 0.3}},
        "structure": {"type": "shear_building", "storeys": [storey, storey]},
        "records": "*.AT2",
        "intensity": {
            "measure": "pga",
            "levels": [0.1, 0.2, 0.3],
            "labels": ["=VI", "$x_$", "<b>[red]"],
        },
        "limit_states": {"slight": "max_drift >= 0.005"},
        "damage": {"states": ["slight"]},
        "method": [{"type": "pem"}, {"type": "mc", "samples": 100}],
    }
    (folder / "study.yaml").write_text(json.dumps(study))
    result = cli("run", folder / "study.yaml", "--out", folder / "out")
    assert result.exit_code == 0
    return result.stdout, folder / "out"


def test_users_text_stays_text_in_the_terminal_tables_and_figures(outcome):
    printed, out = outcome
    assert TITLE in printed
    assert "<b>[red]" in printed
    assert read_csv(out / "tables" / "records.csv")[0]["record"] == f"'{RECORD}"
    assert read_csv(out / "tables" / "damage.csv")[0]["label"] == "'=VI"
    words = " ".join(
        "".join(ElementTree.parse(path).getroot().itertext()) for path in out.glob("figures/*.svg")
    )
    assert RECORD in words


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_api.sync_playwright() as playwright:
        # Chromium will not start its sandbox as root.
        yield playwright.chromium.launch(
            executable_path=chromium, chromium_sandbox=os.geteuid() != 0
        )


@pytest.mark.parametrize(
    ("media", "width"), [("screen", 1200), ("screen", 390), ("print", A4_WIDTH)]
)
def test_the_page_fits_a_browser_and_takes_nothing_from_outside(outcome, browser, media, width):
    out, requests, complaints = outcome[1], [], []
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, complaints.append)
    page.emulate_media(media=media)
    page.goto((out / "report.html").as_uri())
    heights = [figure.bounding_box()["height"] for figure in page.locator("figure svg").all()]
    assert page.title() == page.locator("h1").inner_text() == TITLE
    assert page.locator(".project dd").all_inner_texts()[:2] == [TITLE, "x" * 200]
    assert page.locator("header figure").count() == 1
    assert page.locator("script").count() == 0
    # On a screen a wide table scrolls in its own box. On paper it would widen the page, and be cut.
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "could not be drawn" not in page.content()
    if media == "print":
        blocks = page.locator("header, figure").all()
        assert max(block.bounding_box()["height"] for block in blocks) <= LETTER_HEIGHT
    page.close()
    assert len(heights) == len(list(out.glob("figures/*.svg"))) >= 7
    assert min(heights) > 50
    assert (requests, complaints) == ([(out / "report.html").as_uri()], [])


def test_a_table_too_wide_for_paper_comes_in_parts_that_each_name_their_rows():
    row = {"case": "a", **{f"column_{n}": 1234.5 + n for n in range(30)}}
    parts = tables([Section("Wide", [row])]).split("<table>")[1:]
    assert len(parts) > 1
    assert all("<td>a</td>" in part for part in parts)
    assert sum(part.count('<td class="number">') for part in parts) == 30
