"""The table ``measures``, against scipy's regressions of the stored runs."""

import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from tests.support import ROOT, run_study

FILES = sorted(map(str, (ROOT / "records" / "p695_far_field").glob("0[1-5]*.gz")))
STUDY = {"structure": {"type": "sdof", "period": 1.0}, "records": FILES}
COMPARED = [{"measure": "pga"}, {"measure": "sa"}, {"measure": "arias"}]
MAGNITUDES, DISTANCES = np.linspace(6, 7.5, 10), np.array([9, 30, 12, 5, 44, 17, 8, 21, 60, 14])


@pytest.fixture
def metadata(tmp_path):
    names = [record.name for record in seisfrag.load(STUDY).cases[0].records]
    rows = [f"{n},{m},{r}\n" for n, m, r in zip(names, MAGNITUDES, DISTANCES, strict=True)]
    (tmp_path / "events.csv").write_text("record,magnitude,distance\n" + "".join(rows[::-1]))
    return str(tmp_path / "events.csv")


def test_a_response_is_regressed_on_each_measure_and_its_residuals_on_the_events(metadata):
    measures = {"compare": COMPARED, "response": "displacement", "metadata": metadata}
    intensity = {"measure": "pgv", "levels": [0.2, 0.5]}
    results = run_study({**STUDY, "intensity": intensity, "measures": measures})
    runs = results.runs("deterministic")
    x, y = np.log(runs.column("pga")), np.log(runs["displacement"])
    line = stats.linregress(x, y)
    residuals = y - line.intercept - line.slope * x
    by_record = residuals.reshape(-1, 2).mean(axis=1)
    pga, own, _ = results.table("measures")
    assert (pga["runs"], pga["slope"]) == (20, pytest.approx(line.slope))
    assert pga["dispersion"] == pytest.approx(residuals.std(ddof=2))
    assert pga["proficiency"] == pytest.approx(pga["dispersion"] / line.slope)
    assert pga["p_magnitude"] == pytest.approx(stats.linregress(MAGNITUDES, by_record).pvalue)
    assert pga["p_distance"] == pytest.approx(stats.linregress(np.log(DISTANCES), by_record).pvalue)
    assert (own["slope"], own["dispersion"]) == pytest.approx((1, 0), abs=0.003)


def test_a_searchs_capacities_are_those_of_a_search_in_the_other_measure():
    def searched(measure, **more):
        intensity = {"measure": measure, "search": {"up_to": 30, "tolerance": 0.001}}
        limits = {"moved": "displacement >= 0.1"}
        return run_study({**STUDY, "intensity": intensity, "limit_states": limits, **more})

    rows = searched("pgv", measures={"compare": COMPARED}).table("measures")
    assert rows[1]["median"] == pytest.approx(0.1 * (2 * np.pi) ** 2 / 9.80665, rel=0.005)
    for row in (rows[0], rows[2]):
        (direct,) = searched(row["measure"]).table("fragility")
        for name in ("median", "dispersion"):
            assert row[name] == pytest.approx(direct[name], rel=0.005)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"measures": {"compare": COMPARED}}, "'response' is missing"),
        ({"measures": {"compare": COMPARED, "response": "drif"}}, "is not a response"),
        ({"measures": {"compare": COMPARED[:1] * 2}}, "2 measures are called 'pga'"),
        ({"records": {"synthetic": "white_noise", "pga": 0.3, "duration": 2}}, "'count'"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_refused(changes, cause):
    measures = {"compare": COMPARED, "response": "displacement"}
    with pytest.raises(InputError, match=cause):
        seisfrag.load({**STUDY, "measures": measures, **changes})
