"""Every pairing in the manual's tables: it runs, or is refused on loading."""

import numpy as np
import pairings
import pytest

import seisfrag
from seisfrag.base.blocks import Family
from tests.support import cell, cli


def test_the_table_leaves_nothing_out():
    listed = {
        "structures": pairings.STRUCTURES,
        "methods": pairings.METHODS,
        "analyses": pairings.ANALYSES,
    }
    for package, names in listed.items():
        assert set(names) == set(Family(f"seisfrag.{package}").members())


def run(path):
    if '"worksheet"' in path.read_text():
        assert cli("worksheet", path).exit_code == 0
        header, *rows = path.with_name("runs.csv").read_text().splitlines()
        filled = [f"{row[:-2]}{0.01 / float(row.split(',')[1])},," for row in rows]
        path.with_name("runs.csv").write_text("\n".join([header, *filled]))
    return seisfrag.run(path, allow_code=True, workers=1)


@pytest.fixture(scope="module", params=pairings.STRUCTURES)
def structure_and_limit(request, tmp_path_factory):
    """The limit is a little above the mean structure's response, so it is neither sure nor rare."""
    results = run(pairings.write_study(tmp_path_factory.mktemp("mean"), request.param))
    return request.param, 1.1 * cell(
        results, "responses", "mean", response=pairings.response(request.param)
    )


@pytest.mark.parametrize("method", pairings.METHODS)
def test_a_method_gives_a_probability_or_a_reason(structure_and_limit, method, tmp_path):
    structure, limit = structure_and_limit
    path = pairings.write_study(tmp_path, structure, method, limit=limit)
    if error := pairings.refusal(path):
        assert method == "rvt" or structure in ("worksheet", "run_table")
        assert error.mend
    else:
        pf = cell(run(path), "limit_states", "pf")
        assert pf == 0 if method == "deterministic" else 0 < pf < 1


@pytest.mark.parametrize("analysis", pairings.ANALYSES)
@pytest.mark.parametrize("structure", pairings.STRUCTURES)
def test_an_analysis_gives_responses_or_a_reason(structure, analysis, tmp_path):
    path = pairings.write_study(tmp_path, structure, "pem", analysis)
    if error := pairings.refusal(path):
        assert error.key[0] in ("analysis", "structure")
    else:
        means = [row["mean"] for row in run(path).table("responses")]
        assert means
        assert np.isfinite(means).all()


@pytest.mark.parametrize("use", pairings.USES)
@pytest.mark.parametrize("part", pairings.PARTS)
def test_a_part_is_used_or_refused_with_a_reason(part, use, tmp_path):
    options, table = pairings.USES[use]
    path = pairings.write_study(tmp_path, part, **options)
    if error := pairings.refusal(path, exported=not table):
        assert error.key[0] in ("analysis", "structure", "loss", "p695")
        assert "time_history" not in use
    elif table and not pairings.is_idle(path):
        results = run(path)
        assert results.table(table)
        assert not any(row.get("failed") for row in results.table("methods"))
        assert all(np.isfinite(row["mean"]) for row in results.table("responses") if row["runs"])


@pytest.mark.parametrize("method", pairings.METHODS)
@pytest.mark.parametrize("block", pairings.BLOCKS)
def test_a_block_fills_its_table_or_says_why_not(block, method, tmp_path):
    path = pairings.write_block(tmp_path, block, method)
    if error := pairings.refusal(path):
        assert method not in ("deterministic", "mc")
        assert error.mend
    elif pairings.is_idle(path):
        assert any(f"none from {method}" in text for text in seisfrag.load(path).warnings)
    else:
        assert run(path).table(pairings.BLOCKS[block][1])


def test_rvt_refuses_a_hinge_that_reloads_toward_its_peaks(tmp_path):
    path = pairings.write_study(tmp_path, "a concrete frame with fitted hinges", "rvt")
    assert pairings.refusal(path).key == ("structure", "sections", "S", "hinge")


def test_thresholds_of_an_isolated_building_are_doubted(tmp_path):
    path = pairings.write_study(tmp_path, "storeys on an isolator", analysis="capacity_spectrum")
    assert any("takes in the isolators" in text for text in run(path).warnings)
