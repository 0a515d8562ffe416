"""Every structure with every method and analysis: it runs, or is refused on loading."""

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
