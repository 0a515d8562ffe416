import pickle
from pathlib import Path

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.sources import Sources
from seisfrag.motions.entries import RecordFile
from seisfrag.motions.pools.pool import RecordPool
from seisfrag.motions.pools.screening import Limits
from seisfrag.motions.selection import record_spectra, select
from seisfrag.motions.targets.target import AnyTarget

ROOT = Path(__file__).parents[2]
FEW = "records/p695_far_field/0[1-4]a*"
EC8 = {"type": "ec8", "spectrum": 1, "ground": "D", "ag": 0.2}


def target(folder=ROOT, **keys):
    return TypeAdapter(AnyTarget).validate_python(keys, context=Sources(folder))


@pytest.fixture(scope="module")
def records():
    return RecordFile(file=FEW).read(Sources(ROOT))


def test_eurocode_8_follows_each_branch():
    shape = [1, 1.75, 2.5, 2.5, 2.5 * 0.8 / 1.6, 2.5 * 0.8 * 2 / 16]
    found = target(**EC8).acceleration([0, 0.1, 0.2, 0.8, 1.6, 4])
    assert found[0] == pytest.approx(0.2 * 1.35 * np.array(shape))


def test_eurocode_8_corrects_for_damping_down_to_its_floor():
    found = target(**EC8).acceleration([0, 0.5, 0.5], damping=[0.2, 0.2, 0.6])
    assert found[0] == pytest.approx(0.27 * np.array([1, 2.5 * 0.4**0.5, 2.5 * 0.55]))


def test_eurocode_8_design_spectrum_has_its_lower_bound():
    design = target(**EC8, behaviour_factor=4)
    assert design.acceleration([0, 0.5, 4])[0] == pytest.approx([0.18, 0.27 * 2.5 / 4, 0.04])
    assert design.reduction([0.5])[0] == pytest.approx(4)


def test_a_pga_level_of_eurocode_8_is_on_rock():
    shape = target(type="ec8", spectrum=2, ground="D")
    assert shape.at_unit_pga([0])[0] == pytest.approx(1.8)
    with pytest.raises(InputError, match="no 'ag'"):
        shape.acceleration([1])


def test_ntc_2004_gives_the_ordinates_of_roldan():
    # Roldán Islas (2016), Appendix B.
    periods = 2 * np.pi / np.array([36.328, 209.761, 344.283])
    found = target(type="ntc2004", zone="IIIb").acceleration([*periods, 2, 6])[0]
    assert found == pytest.approx([0.179, 0.122, 0.117, 0.45, 0.45 / 4], abs=5e-4)


def test_ntc_2004_reduces_by_less_at_short_periods():
    reduced = target(type="ntc2004", zone="IIIb", behaviour_factor=3, irregularity=0.8)
    assert reduced.reduction([0, 0.425, 2])[0] == pytest.approx([1, 1.6, 2.4])
    assert reduced.acceleration([2])[0] == pytest.approx(0.45 / 2.4)


def test_asce_7_follows_each_branch_in_each_sample():
    inputs = Inputs(2, {"s": np.array([1.0, 2.0])})
    spectrum = target(type="asce7", sds="s", sd1="0.6 * s", tl=8)
    expected = np.array([0.4, 0.7, 1, 0.3, 0.6 * 8 / 100])
    found = spectrum.acceleration([0, 0.06, 0.5, 2, 10], inputs)
    assert found == pytest.approx(np.outer([1, 2], expected))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("period (s),sa (g)\n0,0.2\n0.5,0.5\n2,0.1\n", {}),
        ("Espectro\nT;Sa [m/s2]\n0;1,96133\n0,5;4,903325\n2;0,980665\n", {}),
        ("0 0.2\n0.5 0.5\n2 0.1\n", {"units": "g"}),
        ("sd,psa,period\n0,0.2,0\n1,0.5,0.5\n2,0.1,2\n", {"units": "g"}),
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, text, keys):
    (tmp_path / "site.csv").write_text(text)
    table = target(tmp_path, type="table", file="site.csv", **keys)
    assert table.acceleration([0.25, 1.25])[0] == pytest.approx([0.35, 0.3])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("period,sa\n0,0.2\n1,0.5\n", "does not say what unit"),
        ("period,sa (g)\n0,0.2\n1,0.5\n0.5,0.3\n", "line 4: periods must rise"),
        ("period,sa (g)\n0,200\n1,500\n", "below 100 g"),
        ("frequency,sa (g)\n1,0.2\n2,0.5\n", "no column 'period'"),
        ("period,sd\n1,0.2\n2,0.5\n", "not accelerations"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, words):
    (tmp_path / "site.csv").write_text(text)
    with pytest.raises(ValidationError, match=words):
        target(tmp_path, type="table", file="site.csv")


def test_a_table_is_not_extrapolated():
    with pytest.raises(InputError, match="needed at 3 s"):
        target(type="table", periods=[0, 2], values=[0.2, 0.1]).acceleration([1, 3])


def test_a_record_set_adds_deviations_to_its_mean(records):
    periods = np.array([0, 0.3, 1, 3])
    spectra = record_spectra(records, periods)
    spectra *= 0.3 / spectra[:, :1]
    spectrum = target(type="record_set", records=FEW, pga=0.3, deviations=1.645)
    expected = spectra.mean(axis=0) + 1.645 * spectra.std(axis=0, ddof=1)
    travelled = pickle.loads(pickle.dumps(spectrum))
    assert travelled.acceleration(periods)[0] == pytest.approx(expected, rel=0.01)


def pool(records):
    return RecordPool([(record,) for record in records])


def test_selection_finds_the_record_that_made_the_target(records):
    own = target(type="record_set", records=[{"file": "records/p695_far_field/03a*", "scale": 2}])
    chosen = select(pool(records), own, (0.2, 2), count=3)
    assert chosen.rows[0] == 2
    assert chosen.scales[0] == pytest.approx(2, rel=0.002)
    assert chosen.misfits[0] < 0.005 < chosen.misfits[1] <= chosen.misfits[2]


def test_each_scaling_meets_the_target_where_it_should(records):
    spectrum = target(**EC8)
    fitted = select(pool(records), spectrum, (0.2, 2))
    assert np.log(fitted.spectra / fitted.target).mean(axis=1) == pytest.approx(0, abs=1e-12)
    by_pga = select(pool(records), spectrum, (0.2, 2), scaling="pga")
    peaks = np.array([np.abs(records[row].acceleration).max() for row in by_pga.rows])
    assert peaks * by_pga.scales == pytest.approx(0.27)
    by_sa = select(pool(records), spectrum, (0.2, 2), scaling="sa", period=2)
    assert by_sa.spectra[:, -1] == pytest.approx(0.27)


def test_selection_says_when_too_few_records_qualify(records):
    with pytest.raises(
        InputError, match=r"only 0 of the 4 records .* 4 with a scale factor beyond 2"
    ):
        select(
            pool(records), target(**{**EC8, "ag": 5}), (0.2, 2), count=2, limits=Limits(max_scale=2)
        )
