"""What a release stored must open in every later version. The folders here are never rewritten."""

import json
from pathlib import Path

import pytest

import seisfrag
from tests.support import cli, read_csv

FOLDERS = sorted(Path(__file__).parent.glob("format_*"))
pytestmark = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def test_it_opens_whole(folder):
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    results = seisfrag.open_results(folder / "results.h5")
    assert results.tables == list(summary["tables"])
    for name, rows in summary["tables"].items():
        assert [{column: row[column] for column in rows[0]} for row in results.table(name)] == rows
    row = results.table("responses", method="mc", response="max_drift", level=0.2)[-1]
    runs = results.runs("mc", row["case"])
    drifts, levels = runs["max_drift"], runs.column("level")
    assert drifts[levels == 0.2].mean() == pytest.approx(row["mean"])


def test_it_shows_replays_reports_and_exports(folder, tmp_path):
    stored = folder / "results.h5"
    assert "Fragility curves" in cli("show", stored).stdout
    run = json.loads(
        cli("show", stored, "--run", 2, "--json", "--out", tmp_path / "run.csv").stdout
    )
    roof = max(abs(float(row["roof_displacement (m)"])) for row in read_csv(tmp_path / "run.csv"))
    assert roof == pytest.approx(run["responses"]["roof_displacement"], rel=0.02)
    assert cli("report", stored, "--out", tmp_path).exit_code == 0
    assert (tmp_path / "figures" / "fragility.svg").exists()
    assert "could not be drawn" not in (tmp_path / "report.html").read_text("utf-8")
    for kind in ("nrml", "pelicun"):
        assert cli("export", stored, "--format", kind, "--out", tmp_path / kind).exit_code == 0
        assert "mc" in (tmp_path / kind).read_text("utf-8")


def test_its_study_still_runs_to_the_same_curves(folder):
    then, now = seisfrag.open_results(folder), seisfrag.run(folder / "study.yaml")
    for name in then.tables:
        assert set(then.table(name)[0]) <= set(now.table(name)[0])
    medians = [
        [row["median"] for row in each.table("fragility", method="pem")] for each in (then, now)
    ]
    assert medians[1] == pytest.approx(medians[0], rel=0.02)
